/* A small lattice wholly in machine numbers: its reduction, and its exact least weight.
 *
 * The rows are integers, held exactly in doubles. The Gram–Schmidt data are rounded. They steer
 * LLL, and `is_accurate` checks them before they may prune the Schnorr–Euchner enumeration.
 * docs/methods/degree.md has the proof.
 */
#include "schnorr_euchner.h"

#define MOST_COORDINATES 32
#define DIGIT_BITS 16 /* a long component enters by at most so many bits at a time */
#define UNDECIDED 0 /* in place of a weight: past a limit of precision or work */

typedef struct {
    _Alignas(64) double rows[MOST_COORDINATES][MOST_COORDINATES]; /* padded with zeros */
    _Alignas(64) double stars[MOST_COORDINATES][MOST_COORDINATES];
    double mu[MOST_COORDINATES][MOST_COORDINATES]; /* b_k = b*_k + Σ_{j<k} mu[k][j]·b*_j */
    double squares[MOST_COORDINATES];              /* of the lengths of the stars */
    int n, isa;
    int64_t nodes; /* that the last enumeration took */
} Small;

/* One enumeration: what it looks for, and the memory that its Tree and its Path point to. */
typedef struct {
    int64_t best;   /* the least weight so far */
    int64_t floor;  /* a weight below this ends the search */
    int64_t radius; /* at the start; it is the unit of length */
    int64_t step;   /* every weight is a multiple of this */
    Tree tree;
    Path path;
    Level levels[MOST_COORDINATES + 1];
    double caps[MOST_COORDINATES];
    double mu[MOST_COORDINATES * MOST_COORDINATES];
    double sums[MOST_COORDINATES * (MOST_COORDINATES + 1)];
    _Alignas(64) float stars[MOST_COORDINATES * MOST_COORDINATES];
    _Alignas(64) float w[(MOST_COORDINATES + 1) * MOST_COORDINATES];
    _Alignas(64) float t[(MOST_COORDINATES + 1) * MOST_COORDINATES];
    _Alignas(64) float projectors[(MOST_COORDINATES + 1) * MOST_COORDINATES * MOST_COORDINATES];
} Search;

typedef struct {
    void (*orthogonalise)(Small *);
    int64_t (*reduce)(Small *, int, int64_t);
    int (*append)(Small *, uint64_t);
    int64_t (*lightest)(Small *, int64_t, int64_t);
} SmallLoops;

#define LOOP "short_vectors/enumeration/small_loop.h"
#include "each.h"

/* Wider lanes would idle, and slow the clock. */
static inline const SmallLoops *small_loops(const Small *b)
{
    return FOR_ISA(&small, b->isa == AVX512 && b->n <= 8 ? AVX2 : b->isa);
}

/* The dual lattice of (N; 1, g) by Euclid's algorithm, where N = 0 stands for 2^64 and g < N.
 * It will grow to s coordinates. Returns 0 if an entry is too long for a double. */
static inline int small_start(Small *b, int s, uint64_t N, uint64_t g)
{
    __int128 r0 = N ? N : (__int128)1 << 64, t0 = 0, r1 = g, t1 = -1; /* r + t·g ≡ 0 */
    while (r1 > (t1 < 0 ? -t1 : t1)) {
        __int128 q = r0 >> 64 ? r0 / r1 : (uint64_t)r0 / (uint64_t)r1;
        __int128 r = r0 - q * r1, t = t0 - q * t1;
        r0 = r1, t0 = t1, r1 = r, t1 = t;
    }
    if ((r0 | (t1 < 0 ? -t1 : t1)) >> 52) /* r falls and |t| rises */
        return 0;
    for (int k = 0; k < s; k++)
        for (int j = 0; j < s; j += 8)
            memset(&b->rows[k][j], 0, 8 * sizeof(double));
    b->n = 2;
    b->rows[0][0] = (double)(int64_t)r1, b->rows[0][1] = (double)(int64_t)t1;
    b->rows[1][0] = (double)(int64_t)r0, b->rows[1][1] = (double)(int64_t)t0;
    small_loops(b)->orthogonalise(b);
    return 1;
}

/* Copy a lattice that will grow to s coordinates. */
static inline void small_copy(Small *to, const Small *from, int s)
{
    size_t size = (size_t)(s + 7) / 8 * 8 * sizeof(double);
    for (int k = 0; k < s; k++) {
        memcpy(to->rows[k], from->rows[k], size);
        memcpy(to->stars[k], from->stars[k], size);
        memcpy(to->mu[k], from->mu[k], size);
        to->squares[k] = from->squares[k];
    }
    to->n = from->n, to->isa = from->isa;
}

static inline void small_orthogonalise(Small *b) { small_loops(b)->orthogonalise(b); }

static inline int64_t small_reduce(Small *b, int from, int64_t floor)
{
    return small_loops(b)->reduce(b, from, floor);
}

static inline int small_append(Small *b, uint64_t g) { return small_loops(b)->append(b, g); }

static inline int64_t small_lightest(Small *b, int64_t floor, int64_t nodes)
{
    return small_loops(b)->lightest(b, floor, nodes);
}

/* The largest weight among the first `count` rows. It is exact if it is below 2^53. */
static inline double small_heaviest(const Small *b, int count)
{
    double most = 0;
    for (int k = 0; k < count; k++) {
        double weight = 0;
        for (int j = 0; j < b->n; j++)
            weight += fabs(b->rows[k][j]);
        most = weight > most ? weight : most;
    }
    return most;
}

/* The `count` ≤ 16 bits that follow the first `start` bits. It reads three bytes. */
static inline double small_digit(const uint8_t *bytes, int start, int count)
{
    const uint8_t *at = bytes + start / 8;
    return (at[0] << 16 | at[1] << 8 | at[2]) >> (24 - start % 8 - count) & ((1 << count) - 1);
}

/* The dual lattice of any (N; g) with N ≤ 2^bits and s < MOST_COORDINATES, by gradual feeding: LLL
 * sees the fractions g_j/N a few binary digits at a time, so no long number is ever needed.
 * `fractions` has the first `length` bytes of each, where 8·length ≥ bits + 80. Returns 0 if an
 * entry is too long for a double.
 *
 * After m digits, the rows are a basis of the lattice of all (k, r) with integers k_j and t, and
 *
 *     r = Σ k_j·⌊2^m·g_j/N⌋ − 2^m·t.
 *
 * Now 2^m·(k·g − t·N)/N is within ‖k‖₁ of r. So a row of weight below 2^(m − bits) has k·g = t·N.
 * The vectors with k·g = t·N are a sublattice of rank s, one for each dual vector k. If s rows of
 * a basis lie in it, then the last row does not, and so they span it. */
static inline int small_feed(Small *b, int s, int bits, const uint8_t *fractions, int length)
{
    b->n = s + 1;
    for (int k = 0; k <= s; k++) {
        memset(b->rows[k], 0, sizeof b->rows[k]);
        b->rows[k][k] = 1;
    }
    for (int m = 0; m <= bits || !(small_heaviest(b, s) < ldexp(1, m - bits));) {
        /* The new entries stay below 2^47, which leaves LLL room for its exact steps. */
        int count = 46 - ilogb(small_heaviest(b, s + 1));
        count = count < DIGIT_BITS ? count : DIGIT_BITS;
        if (count < 1 || m >= bits + 48)
            return 0;
        double digits[MOST_COORDINATES];
        for (int j = 0; j < s; j++)
            digits[j] = small_digit(fractions + j * length, m, count);
        for (int k = 0; k <= s; k++) {
            double r = b->rows[k][s] * (1 << count);
            for (int j = 0; j < s; j++)
                r += b->rows[k][j] * digits[j];
            b->rows[k][s] = r;
        }
        m += count;
        small_orthogonalise(b);
        if (small_reduce(b, 1, 0) == UNDECIDED)
            return 0;
    }
    b->n = s;
    for (int k = 0; k < s; k++)
        b->rows[k][s] = 0;
    small_orthogonalise(b);
    return 1;
}

/* Arithmetic modulo N, where 0 stands for 2^64. */
static inline uint64_t small_times(uint64_t a, uint64_t b, uint64_t N)
{
    if ((N & (N - 1)) == 0)
        return a * b & (N - 1);
    return (a | b) >> 32 ? (uint64_t)((unsigned __int128)a * b % N) : a * b % N;
}

/* 1/a for a < N and N > 1, or 0 if a is no unit. The cofactors of Euclid's algorithm alternate in
 * sign, and their sizes stay below N until the remainder is 1. */
static inline uint64_t small_inverse(uint64_t a, uint64_t N)
{
    if (a <= 1)
        return a;
    uint64_t r0 = a, r1 = (N - a) % a, t0 = 1, t1 = (N - a) / a + 1;
    int negative = 1;
    for (; r1 > 1; negative = !negative) {
        uint64_t q = r0 / r1, r = r0 - q * r1, t = t0 + q * t1;
        r0 = r1, t0 = t1, r1 = r, t1 = t;
    }
    return r1 == 0 ? 0 : negative ? N - t1 : t1;
}
