/* The loops of small.h. The common widths of a row get code of their own. */

#undef LANES
#define LANES ((int)(sizeof(doubles) / sizeof(double)))
#define ROW(k) ((doubles *)b->rows[k])
#define STAR(k) ((doubles *)b->stars[k])
#define BY_WIDTH(n, function, ...)                         \
    switch ((n + LANES - 1) / LANES) {                     \
    case 1: return OWN(function)(b, 1, __VA_ARGS__);       \
    case 2: return OWN(function)(b, 2, __VA_ARGS__);       \
    case 3: return OWN(function)(b, 3, __VA_ARGS__);       \
    default: return OWN(function)(b, (n + LANES - 1) / LANES, __VA_ARGS__); \
    }

#define GAIN 0.9      /* a swap must shorten a Gram–Schmidt vector's square by this factor */
#define EXACT 0x1p100 /* the square of 2^50 */
#define ONE_STEP_BITS 40
/* From this dimension on, pruning by linear programming pays once a tree has so many nodes. */
#define LP_DIMENSION 11
#define NODES_BEFORE_LP 1000
#define MOST_COSINE 0x1p-40
#define MOST_SKEW 0x1p18
#define WIDER (1 + 0x1p-12) /* the radius that makes up for those two */

typedef int64_t OWN(masks) __attribute__((vector_size(sizeof(doubles))));

INLINE TARGET double OWN(nearest)(double x) { return x + 0x1.8p52 - 0x1.8p52; }

INLINE TARGET double OWN(dot)(const doubles *x, const doubles *y, int vectors)
{
    doubles sum = x[0] * y[0];
    for (int i = 1; i < vectors; i++)
        sum = multiply_add(x[i], y[i], sum);
    return doubles_sum(sum);
}

/* Exact if it is below 2^53. */
INLINE TARGET double OWN(weight)(const doubles *x, int vectors)
{
    doubles sum = {0};
    EACH_VECTOR sum += (doubles)((OWN(masks))x[i] & INT64_MAX);
    return doubles_sum(sum);
}

/* Row k loses the integer q times row j. That is exact if `peak` stays below EXACT, for then
 * every product and difference is below 2^50, and so is q, which `nearest` made an integer. */
INLINE TARGET void OWN(subtract)(Small *b, int vectors, int k, int j, double q, doubles *peak)
{
    EACH_VECTOR {
        doubles product = q * ROW(j)[i], rest = ROW(k)[i] - product;
        ROW(k)[i] = rest;
        *peak += multiply_add(product, product, rest * rest);
    }
    for (int i = 0; i < j; i++)
        b->mu[k][i] -= q * b->mu[j][i];
    b->mu[k][j] -= q;
}

INLINE TARGET void OWN(orthogonalise_with)(Small *b, int vectors, int n)
{
    double inverses[MOST_COORDINATES];
    for (int k = 0; k < n; k++) {
        doubles star[MOST_COORDINATES / LANES];
        star[0] = ROW(k)[0];
        for (int i = 1; i < vectors; i++)
            star[i] = ROW(k)[i];
        for (int j = 0; j < k; j++) {
            double mu = b->mu[k][j] = OWN(dot)(ROW(k), STAR(j), vectors) * inverses[j];
            EACH_VECTOR star[i] = multiply_subtract(splat(mu), STAR(j)[i], star[i]);
        }
        EACH_VECTOR STAR(k)[i] = star[i];
        inverses[k] = 1 / (b->squares[k] = OWN(dot)(star, star, vectors));
    }
}

/* Compute the stars, their squares and μ from the rows. */
static TARGET void OWN(orthogonalise)(Small *b)
{
    int vectors = (b->n + LANES - 1) / LANES;
    switch (vectors) {
    case 1: return OWN(orthogonalise_with)(b, 1, b->n);
    case 2: return OWN(orthogonalise_with)(b, 2, b->n);
    case 3: return OWN(orthogonalise_with)(b, 3, b->n);
    default: return OWN(orthogonalise_with)(b, vectors, b->n);
    }
}

INLINE TARGET int64_t OWN(reduce_with)(Small *b, int vectors, int k, int64_t floor)
{
    const int n = b->n;
    double light = INFINITY;
    doubles peak = {0};
    for (int patience = 200 * n * n; k < n; patience--) { /* rounding could make it cycle */
        if (patience < 0)
            return UNDECIDED;
        OWN(subtract)(b, vectors, k, k - 1, OWN(nearest)(b->mu[k][k - 1]), &peak);
        double mu = b->mu[k][k - 1], before = b->squares[k - 1];
        double after = b->squares[k] + mu * mu * before;
        if (!(after < GAIN * before)) {
            for (int j = k - 2; j >= 0; j--)
                OWN(subtract)(b, vectors, k, j, OWN(nearest)(b->mu[k][j]), &peak);
            if (floor && (light = OWN(weight)(ROW(k), vectors)) < floor)
                break;
            k++;
            continue;
        }
        double share = before / after, new_mu = b->mu[k][k - 1] = mu * share;
        b->squares[k] *= share;
        b->squares[k - 1] = after;
        EACH_VECTOR {
            doubles row = ROW(k)[i];
            ROW(k)[i] = ROW(k - 1)[i];
            ROW(k - 1)[i] = row;
        }
        for (int j = 0; j < k - 1; j++) {
            double entry = b->mu[k][j];
            b->mu[k][j] = b->mu[k - 1][j];
            b->mu[k - 1][j] = entry;
        }
        for (int i = k + 1; i < n; i++) {
            double entry = b->mu[i][k];
            b->mu[i][k] = b->mu[i][k - 1] - mu * entry;
            b->mu[i][k - 1] = entry + new_mu * b->mu[i][k];
        }
        if (k == 1 && floor && (light = OWN(weight)(ROW(0), vectors)) < floor)
            break;
        k -= k > 1;
    }
    if (!(doubles_sum(peak) < EXACT))
        return UNDECIDED;
    if (light < floor)
        return (int64_t)light;
    OWN(orthogonalise)(b);
    return INT64_MAX;
}

/* LLL from row `from` on. It returns the weight of a row as soon as that is below `floor`, and
 * INT64_MAX once it is done. */
static TARGET int64_t OWN(reduce)(Small *b, int from, int64_t floor)
{
    BY_WIDTH(b->n, reduce_with, from, floor)
}

/* Add a coordinate with the component g, where the first has 1. The new row is (−g, 0, …, 0, 1),
 * less a lattice vector near it, which Horner's rule finds digit by digit. */
static TARGET int OWN(append)(Small *b, uint64_t g)
{
    const int k = b->n, vectors = (k + LANES - 1) / LANES;
    doubles peak = {0};
    for (int shift = g >> ONE_STEP_BITS ? 2 * DIGIT_BITS : 0, first = 1; shift >= 0;
         shift -= DIGIT_BITS, first = 0) {
        EACH_VECTOR {
            ROW(k)[i] *= 1 << DIGIT_BITS;
            peak += ROW(k)[i] * ROW(k)[i];
        }
        double top = b->rows[k][0] -= (double)(first ? g >> shift : g >> shift & 0xFFFF);
        for (int j = 0; j < k; j++)
            b->mu[k][j] =
                (first ? top * b->stars[j][0] : OWN(dot)(ROW(k), STAR(j), vectors)) / b->squares[j];
        for (int j = k - 1; j >= 0; j--)
            OWN(subtract)(b, vectors, k, j, OWN(nearest)(b->mu[k][j]), &peak);
    }
    b->rows[k][k] = b->squares[k] = 1;
    b->n++;
    return doubles_sum(peak) < EXACT;
}

/* Whether the rounded stars are so near to orthogonal, and the basis so little skew, that every
 * vector within a radius has the coefficients of a vector within WIDER times it, in a lattice whose
 * exact Gram–Schmidt data these are. */
INLINE TARGET int OWN(is_accurate)(Small *b, int vectors, const double *lengths)
{
    double reach[MOST_COORDINATES], skew = 0;
    int fit = 1;
    for (int k = b->n - 1; k >= 0; k--) {
        double extent = lengths[k];
        for (int j = 0; j < k; j++) {
            fit &= fabs(OWN(dot)(STAR(k), STAR(j), vectors)) <=
                   MOST_COSINE * lengths[k] * lengths[j];
            extent += fabs(b->mu[k][j]) * lengths[j];
        }
        reach[k] = 1 / lengths[k];
        for (int j = k + 1; j < b->n; j++)
            reach[k] += fabs(b->mu[j][k]) * reach[j];
        skew += reach[k] * extent;
    }
    return fit && skew <= MOST_SKEW;
}

/* Switch on the pruning by linear programming, which needs the projection
 * P_k = Σ_{i≥k} b*_i·b*_iᵀ/‖b*_i‖² of each level k. */
static TARGET void OWN(add_projections)(const Small *b, Search *search)
{
    const int s = b->n, width = (s + LANES - 1) / LANES * LANES;
    const int n = search->tree.n, stride = search->tree.stride;
    float *projectors = search->projectors;
    memset(search->t, 0, (size_t)(n + 1) * stride * sizeof(float));
    memset(projectors, 0, (size_t)(n + 1) * s * stride * sizeof(float));
    for (int row = 0; row < s; row++) {
        double sum[MOST_COORDINATES] = {0};
        for (int k = s - 1; k >= 0; k--) {
            double factor = b->stars[k][row] / b->squares[k];
            for (int j = 0; j < width; j++)
                sum[j] += factor * b->stars[k][j];
            for (int j = 0; j < width && k < n; j++)
                projectors[(k * s + row) * stride + j] = (float)sum[j];
        }
    }
    search->tree.projectors = projectors;
}

/* The least weight of a row, or UNDECIDED if it is not exact. `step` becomes 2 if every row has
 * even weight, for then so has every lattice vector, and otherwise 1. */
INLINE TARGET int64_t OWN(lightest_row)(Small *b, int vectors, int64_t *step)
{
    double least = INFINITY;
    int64_t odd = 0;
    for (int k = 0; k < b->n; k++) {
        double weight = OWN(weight)(ROW(k), vectors);
        least = weight < least ? weight : least;
        odd |= weight < 0x1p53 ? (int64_t)weight : 1;
    }
    *step = 2 - (odd & 1);
    return least < 0x1p53 ? (int64_t)least : UNDECIDED;
}

/* Set up the enumeration of the first n rows, in units that make the radius 1. `lengths` are those
 * of the stars, which are scaled too. Returns 0 if the basis is too skew for the margins. */
INLINE TARGET int OWN(set_up)(const Small *b, int vectors, int n, double scale, double *lengths,
                              Search *search)
{
    const int s = b->n, stride = (s + WIDEST - 1) / WIDEST * WIDEST;
    for (int k = 0; k < n; k++) {
        for (int j = 0; j < stride; j += WIDEST)
            memset(search->stars + k * stride + j, 0, WIDEST * sizeof(float));
        for (int j = 0; j < vectors * LANES; j++)
            search->stars[k * stride + j] = (float)(b->stars[k][j] * scale);
        for (int j = k + 1; j < n; j++)
            search->mu[k * n + j] = b->mu[j][k];
        lengths[k] *= scale;
        search->sums[k * (n + 1) + n] = 0;
        search->levels[k] = (Level){.limit = 1, .stale = n};
    }
    for (int j = 0; j < stride; j += WIDEST)
        memset(search->w + n * stride + j, 0, WIDEST * sizeof(float));
    search->levels[n] = (Level){.zero_above = 1};
    search->tree = (Tree){.s = s, .n = n, .stride = stride,
                          .stars = search->stars, .mu = search->mu, .caps = search->caps};
    search->path = (Path){.level = n - 1, .top = n, .levels = search->levels,
                          .sums = search->sums, .w = search->w, .t = search->t};
    if (!set_margins(&search->tree, lengths, search->caps))
        return 0;
    enter(&search->tree, &search->path, n - 1);
    return 1;
}

/* The exact weight of the vector at a leaf. It is below twice the radius, so arithmetic modulo
 * 2^64 gives its entries, however large the terms are. */
INLINE TARGET int64_t OWN(leaf_weight)(const Small *b, const Search *search)
{
    int64_t weight = 0;
    for (int j = 0; j < b->n; j++) {
        uint64_t entry = 0;
        for (int k = 0; k < search->tree.n; k++)
            entry += (uint64_t)(int64_t)search->levels[k].x * (uint64_t)(int64_t)b->rows[k][j];
        weight += llabs((int64_t)entry);
    }
    return weight;
}

/* Go on with the enumeration for so many nodes, and lower `best` to the weight of each lighter
 * leaf. Returns FINISHED once `best` is below the floor or is the least weight, PAUSED if the
 * nodes ran out first, or OVERFLOWED. */
static TARGET int OWN(enumerate_for)(Small *b, Search *search, int64_t nodes)
{
    const int64_t step = search->step, radius = search->radius;
    int status;
    search->path.nodes = nodes;
    while ((status = OWN(descend)(&search->tree, &search->path)) == LEAF) {
        int64_t weight = OWN(leaf_weight)(b, search);
        if (weight >= search->best)
            continue;
        search->best = weight;
        if (weight < search->floor || weight == step) {
            status = FINISHED;
            break;
        }
        if (weight - step < radius) /* from now on, look only for lighter vectors */
            for (int k = 0; k < search->tree.n; k++)
                search->levels[k].limit = (float)((double)(weight - step) / (double)radius);
    }
    b->nodes += nodes - search->path.nodes;
    return status;
}

INLINE TARGET int64_t OWN(lightest_with)(Small *b, int vectors, int64_t floor, int64_t nodes)
{
    /* The lightest row is the answer unless some vector lies within this radius. */
    int64_t step, best = OWN(lightest_row)(b, vectors, &step);
    int64_t radius = floor ? (floor - 1) / step * step : best - step;
    b->nodes = 0;
    if (best == UNDECIDED || best < floor || radius < 1)
        return best;

    double lengths[MOST_COORDINATES];
    for (int k = 0; k < b->n; k++)
        lengths[k] = sqrt(b->squares[k]);
    if (!OWN(is_accurate)(b, vectors, lengths))
        return UNDECIDED;

    /* A vector is at least as long as the star of its last row, so the last rows may drop out. */
    const double scale = 1 / (WIDER * (double)radius);
    int n = b->n;
    while (n > 0 && lengths[n - 1] * scale > 1)
        n--;
    if (n == 0)
        return best;

    Search search;
    search.best = best, search.floor = floor, search.radius = radius, search.step = step;
    if (!OWN(set_up)(b, vectors, n, scale, lengths, &search))
        return UNDECIDED;

    int64_t first = b->n < LP_DIMENSION ? nodes : NODES_BEFORE_LP;
    int status = OWN(enumerate_for)(b, &search, first);
    if (status == PAUSED && nodes > first) {
        OWN(add_projections)(b, &search);
        status = OWN(enumerate_for)(b, &search, nodes - first);
    }
    return status == FINISHED ? search.best : UNDECIDED;
}

/* The least weight in a reduced lattice, if at most `nodes` nodes settle it. With a `floor`, it is
 * only the weight of some vector, which is below the floor if any is. */
static TARGET int64_t OWN(lightest)(Small *b, int64_t floor, int64_t nodes)
{
    BY_WIDTH(b->n, lightest_with, floor, nodes)
}

static const SmallLoops OWN(small) = {OWN(orthogonalise), OWN(reduce), OWN(append), OWN(lightest)};
