/* The annealer's list of vectors, as one entry of the basis moves by `step`. Each vector has x
 * times that entry in `column`. The *penalty* is how far they fall short of the weight δ, in all.
 * The compiler vectorises these loops. */

#define SHORTFALL(weight) ((weight) < delta ? delta - (weight) : 0)

/* Make the move, and return the penalty. */
static TARGET int32_t OWN(shift)(int32_t *restrict weights, int32_t *restrict column,
                                 const int32_t *restrict x, int32_t step, int32_t delta,
                                 ptrdiff_t count)
{
    uint32_t penalty = 0; /* it may wrap round while a basis is being filled in */
    for (ptrdiff_t i = 0; i < count; i++) {
        int32_t entry = column[i] + step * x[i], weight = weights[i] + abs(entry) - abs(column[i]);
        column[i] = entry;
        weights[i] = weight;
        penalty += SHORTFALL(weight);
    }
    return (int32_t)penalty;
}

/* The penalty that two moves would leave. */
static TARGET int32_t OWN(trial)(const int32_t *weights, const int32_t *column, const int32_t *x,
                                 int32_t step, const int32_t *other, const int32_t *y,
                                 int32_t other_step, int32_t delta, ptrdiff_t count)
{
    uint32_t penalty = 0;
    if (column == other)
        for (ptrdiff_t i = 0; i < count; i++)
            penalty += SHORTFALL(weights[i] - abs(column[i]) +
                              abs(column[i] + step * x[i] + other_step * y[i]));
    else
        for (ptrdiff_t i = 0; i < count; i++)
            penalty += SHORTFALL(weights[i] - abs(column[i]) + abs(column[i] + step * x[i]) -
                              abs(other[i]) + abs(other[i] + other_step * y[i]));
    return (int32_t)penalty;
}
