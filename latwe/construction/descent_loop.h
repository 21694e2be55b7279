/* Move one entry of a basis by `step`. Each listed vector has x times that entry in `column`.
 * Returns how far the vectors then fall short of the weight δ, in all. The compiler vectorises it.
 */
static TARGET int32_t OWN(shift)(int32_t *restrict weights, int32_t *restrict column,
                                 const int32_t *restrict x, int32_t step, int32_t delta,
                                 ptrdiff_t count)
{
    uint32_t fine = 0; /* it may wrap round while a basis is being filled in */
    for (ptrdiff_t i = 0; i < count; i++) {
        int32_t entry = column[i] + step * x[i], weight = weights[i] + abs(entry) - abs(column[i]);
        column[i] = entry;
        weights[i] = weight;
        fine += weight < delta ? delta - weight : 0;
    }
    return (int32_t)fine;
}
