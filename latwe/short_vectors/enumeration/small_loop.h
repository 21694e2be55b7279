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

#define GAIN 0.9        /* a swap must shorten a Gram–Schmidt vector's square by this factor */
#define EXACT 0x1p100   /* the square of 2^50 */
#define DIGIT_BITS 16   /* a long component enters by so many bits at a time */
#define ONE_STEP_BITS 40
#define SHARP_DIMENSION 11 /* from here, the stronger test pays once a walk has so many nodes: */
#define PLAIN_NODES 1000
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
INLINE TARGET int OWN(fit_for_walk)(Small *b, int vectors, const double *lengths)
{
    double reach[MOST_COORDINATES], skew = 0;
    int fit = 1;
    for (int k = b->n - 1; k >= 0; k--) {
        double extent = lengths[k];
        for (int j = 0; j < k; j++) {
            fit &= fabs(OWN(dot)(STAR(k), STAR(j), vectors)) <= MOST_COSINE * lengths[k] * lengths[j];
            extent += fabs(b->mu[k][j]) * lengths[j];
        }
        reach[k] = 1 / lengths[k];
        for (int j = k + 1; j < b->n; j++)
            reach[k] += fabs(b->mu[j][k]) * reach[j];
        skew += reach[k] * extent;
    }
    return fit && skew <= MOST_SKEW;
}

/* The projection P_k = Σ_{i≥k} b*_i·b*_iᵀ/‖b*_i‖² of each level, for the walk's stronger test. */
static TARGET void OWN(project)(const Small *b, int n, int stride, float *projectors)
{
    const int s = b->n, width = (s + LANES - 1) / LANES * LANES;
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
}

INLINE TARGET int64_t OWN(lightest_with)(Small *b, int vectors, int64_t floor, int64_t nodes)
{
    const int s = b->n, stride = (s + WIDEST - 1) / WIDEST * WIDEST;
    double lengths[MOST_COORDINATES], caps[MOST_COORDINATES], least = INFINITY;
    int64_t odd = 0;
    b->nodes = 0;
    for (int k = 0; k < s; k++) {
        double weight = OWN(weight)(ROW(k), vectors);
        least = weight < least ? weight : least;
        odd |= weight < 0x1p53 ? (int64_t)weight : 1;
        lengths[k] = sqrt(b->squares[k]);
    }
    if (!(least < 0x1p53))
        return UNDECIDED;
    int64_t best = (int64_t)least, step = 2 - (odd & 1); /* if all rows are even, so is any sum */
    int64_t radius = floor ? (floor - 1) / step * step : best - step;
    if (best < floor || radius < 1)
        return best;
    if (!OWN(fit_for_walk)(b, vectors, lengths))
        return UNDECIDED;

    const double scale = 1 / (WIDER * (double)radius);
    int n = s;
    while (n > 0 && lengths[n - 1] * scale > 1)
        n--;
    if (n == 0)
        return best;
    _Alignas(64) float stars[MOST_COORDINATES * MOST_COORDINATES];
    _Alignas(64) float w[(MOST_COORDINATES + 1) * MOST_COORDINATES];
    _Alignas(64) float t[(MOST_COORDINATES + 1) * MOST_COORDINATES];
    _Alignas(64) float projectors[(MOST_COORDINATES + 1) * MOST_COORDINATES * MOST_COORDINATES];
    double mu[MOST_COORDINATES * MOST_COORDINATES], sums[MOST_COORDINATES * (MOST_COORDINATES + 1)];
    Level levels[MOST_COORDINATES + 1];
    for (int k = 0; k < n; k++) {
        for (int j = 0; j < stride; j += WIDEST)
            memset(stars + k * stride + j, 0, WIDEST * sizeof(float));
        for (int j = 0; j < vectors * LANES; j++)
            stars[k * stride + j] = (float)(b->stars[k][j] * scale);
        for (int j = k + 1; j < n; j++)
            mu[k * n + j] = b->mu[j][k];
        lengths[k] *= scale;
        sums[k * (n + 1) + n] = 0;
        levels[k] = (Level){.limit = 1, .stale = n};
    }
    for (int j = 0; j < stride; j += WIDEST)
        memset(w + n * stride + j, 0, WIDEST * sizeof(float));
    levels[n] = (Level){.zero_above = 1};
    Tree tree = {s, n, stride, stars, mu, caps, NULL, 0, 0};
    Path path = {n - 1, n, 0, 0, levels, sums, w, t, s < SHARP_DIMENSION ? nodes : PLAIN_NODES};
    if (!set_margins(&tree, lengths, caps))
        return UNDECIDED;
    enter(&tree, &path, n - 1);
    int status;
    for (nodes -= b->nodes = path.nodes; (status = OWN(walk)(&tree, &path)) != FINISHED;) {
        if (status == PAUSED && nodes > 0) {
            OWN(project)(b, n, stride, projectors);
            memset(t, 0, (size_t)(n + 1) * stride * sizeof(float));
            tree.projectors = projectors;
            b->nodes += path.nodes = nodes, nodes = 0;
            continue;
        }
        if (status != LEAF)
            break;
        int64_t weight = 0;
        for (int j = 0; j < s; j++) { /* a leaf is below twice the radius, so mod 2^64 gives it */
            uint64_t entry = 0;
            for (int k = 0; k < n; k++)
                entry += (uint64_t)(int64_t)levels[k].x * (uint64_t)(int64_t)b->rows[k][j];
            weight += llabs((int64_t)entry);
        }
        if (weight < best) {
            best = weight;
            if (best < floor || best == step)
                break;
            for (int k = 0; k < n && best - step < radius; k++)
                levels[k].limit = (float)((double)(best - step) / (double)radius);
        }
    }
    b->nodes -= path.nodes;
    return status == FINISHED || status == LEAF ? best : UNDECIDED;
}

/* The least weight in a reduced lattice, if at most `nodes` nodes settle it. With a `floor`, it is
 * only the weight of some vector, which is below the floor if any is. */
static TARGET int64_t OWN(lightest)(Small *b, int64_t floor, int64_t nodes)
{
    BY_WIDTH(b->n, lightest_with, floor, nodes)
}

static const SmallLoops OWN(small) = {OWN(orthogonalise), OWN(reduce), OWN(append), OWN(lightest)};
