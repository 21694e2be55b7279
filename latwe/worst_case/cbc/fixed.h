/* The loops of _fixed.pyx, each over `count` numbers. terms.py has their error bounds.
 * t is the table of ω/ω(0), and at[i] is the place in it that goes with number i. */
#include "worst_case/cbc/limbs.h"

#define EACH_NUMBER for (ptrdiff_t i = 0; i < count; i++)

/* t = 16·Σ c_k·v^k with v = (1 − 2n/N)².
 * `reciprocal` is 1/N² with one more limb after the point. */
INLINE void tabulate(int K, ptrdiff_t count, limb *t, const uint32_t *n, limb N,
                     const limb *reciprocal, const limb *c, ptrdiff_t degree)
{
    EACH_NUMBER {
        limb v[ROOM], sum[ROOM], distance = N - 2 * (limb)n[i];
        EACH_LIMB v[l] = 0;
        v[K] = 0;
        add_multiple(K + 1, v, reciprocal, distance * distance);
        assign(K, sum, c + degree * K);
        for (ptrdiff_t k = degree - 1; k >= 0; k--) {
            multiply(K, sum, sum, v + 1);
            add(K, sum, sum, c + k * K, 0);
        }
        shift_left(K, sum, 4);
        assign(K, t + i * K, sum);
    }
}

/* factor = 1 − b + b·t */
INLINE void factor_of(int K, limb *factor, const limb *b, const limb *t)
{
    multiply(K, factor, b, t);
    add(K, factor, factor, b, ~(limb)0);
    factor[K - 1] += ONE_AT_TOP;
}

INLINE void extend_products(int K, ptrdiff_t count, limb *restrict x, const limb *t,
                            const uint32_t *at, const limb *restrict b)
{
    EACH_NUMBER {
        limb factor[ROOM];
        factor_of(K, factor, b, t + (size_t)at[i] * K);
        multiply(K, x + i * K, x + i * K, factor);
    }
}

/* The same for balls (x ± radius)·2^−exponent, with `error` units of error in each factor. Each
 * ball is doubled while x stays below 1 and the radius below 2^61. Returns the least exponent. */
INLINE int32_t extend_balls(int K, ptrdiff_t count, limb *restrict x, double *restrict radii,
                            int32_t *restrict exponents, const limb *t, const uint32_t *at,
                            const limb *b, int64_t error)
{
    int32_t least = INT32_MAX;
    EACH_NUMBER {
        limb factor[ROOM], y[ROOM];
        factor_of(K, factor, b, t + (size_t)at[i] * K);
        multiply(K, y, x + i * K, factor);
        /* The true factor is at most `size`, and |x| < 2. The last factor covers the roundings. */
        double size = (double)((int64_t)(factor[K - 1] ^ sign_of(K, factor)) + 1 + error) * 0x1p-61;
        double radius = (radii[i] * size + (double)(2 * error + 1)) * (1 + 0x1p-48);
        int room = __builtin_clzll((y[K - 1] ^ sign_of(K, y)) | (limb)(int64_t)radius) - 3;
        room = room > 0 ? room : 0;
        shift_left(K, y, room);
        assign(K, x + i * K, y);
        radii[i] = radius * (double)((int64_t)1 << room);
        exponents[i] += room;
        least = exponents[i] < least ? exponents[i] : least;
    }
    return least;
}

/* Write the centres with the exponent `least`, rounded down. Returns a bound on their radii. */
INLINE int64_t align_balls(int K, ptrdiff_t count, limb *restrict out, const limb *x,
                           const double *radii, const int32_t *exponents, int32_t least)
{
    int64_t largest = 0;
    EACH_NUMBER {
        int64_t down = exponents[i] - least, radius = (int64_t)radii[i] >> (down < 63 ? down : 63);
        EACH_LIMB out[i * K + l] = window(K, x + i * K, down + 64 * l);
        largest = radius > largest ? radius : largest;
    }
    return largest + 1;
}

/* Each point has `stored` symmetric sums e_1, e_2, …, and e_0 = 1. The first `active` become
 * e_k + b_k·(t·e_(k−1) − e_k), and then x = Σ c_k·e_k. */
INLINE void extend_orders(int K, ptrdiff_t count, limb *restrict x, limb *restrict sums,
                          ptrdiff_t stored, ptrdiff_t active, const limb *t, const uint32_t *at,
                          const limb *b, const limb *c)
{
    EACH_NUMBER {
        limb own[ROOM], next[ROOM], step[ROOM], total[ROOM], *e = sums + i * stored * K;
        assign(K, own, t + (size_t)at[i] * K);
        assign(K, next, own);
        assign(K, total, c);
        for (ptrdiff_t k = 0; k < active; k++, e += K) {
            add(K, step, next, e, ~(limb)0);
            multiply(K, next, own, e);
            multiply(K, step, step, b + k * K);
            add(K, e, e, step, 0);
            multiply(K, step, e, c + (k + 1) * K);
            add(K, total, total, step, 0);
        }
        assign(K, x + i * K, total);
    }
}

/* Σ x·t, in K + 1 limbs. */
INLINE void dot(int K, ptrdiff_t count, limb *out, const limb *x, const limb *t, const uint32_t *at)
{
    limb total[ROOM], product[ROOM];
    EACH_LIMB total[l] = 0;
    total[K] = 0;
    EACH_NUMBER {
        multiply(K, product, x + i * K, t + (size_t)at[i] * K);
        accumulate(K, total, product, 0);
    }
    assign(K + 1, out, total);
}

/* Σ x or Σ |x|, in K + 1 limbs. */
INLINE void add_up(int K, ptrdiff_t count, limb *restrict total, const limb *x, int absolute)
{
    EACH_NUMBER accumulate(K, total, x + i * K, absolute ? sign_of(K, x + i * K) : 0);
}

/* Σ (|y| + 1)² for y = ⌊(x − centre)/2^bit⌋, which must fit in one limb. */
INLINE double squares(int K, ptrdiff_t count, const limb *x, const limb *centre, int64_t bit)
{
    double total = 0;
    EACH_NUMBER {
        limb y[ROOM];
        add(K, y, x + i * K, centre, ~(limb)0);
        double size = __builtin_fabs((double)(int64_t)window(K, y, bit)) + 1;
        total += size * size;
    }
    return total;
}

/* ⌊(x − centre)/2^bit⌋ in `length` digits of 62 bits, of which the last has the sign. */
INLINE void cut(int K, ptrdiff_t count, int64_t *restrict digits, ptrdiff_t length, const limb *x,
                const limb *centre, int64_t bit)
{
    if (length == 1) { /* the usual case, without an inner loop */
        EACH_NUMBER {
            limb y[ROOM];
            add(K, y, x + i * K, centre, ~(limb)0);
            digits[i] = (int64_t)window(K, y, bit);
        }
        return;
    }
    EACH_NUMBER {
        limb y[ROOM];
        add(K, y, x + i * K, centre, ~(limb)0);
        for (ptrdiff_t k = 0; k < length - 1; k++)
            *digits++ = (int64_t)(window(K, y, bit + 62 * k) << 2 >> 2);
        *digits++ = (int64_t)window(K, y, bit + 62 * (length - 1));
    }
}

/* What Cython calls: the same loops, with the number of limbs known only at run time. */
#define fixed_tabulate(limbs, ...) WITH_LIMBS(limbs, tabulate(K, __VA_ARGS__))
#define fixed_extend_products(limbs, ...) WITH_LIMBS(limbs, extend_products(K, __VA_ARGS__))
#define fixed_extend_balls(limbs, out, ...) WITH_LIMBS(limbs, *(out) = extend_balls(K, __VA_ARGS__))
#define fixed_align_balls(limbs, out, ...) WITH_LIMBS(limbs, *(out) = align_balls(K, __VA_ARGS__))
#define fixed_extend_orders(limbs, ...) WITH_LIMBS(limbs, extend_orders(K, __VA_ARGS__))
#define fixed_dot(limbs, ...) WITH_LIMBS(limbs, dot(K, __VA_ARGS__))
#define fixed_add_up(limbs, ...) WITH_LIMBS(limbs, add_up(K, __VA_ARGS__))
#define fixed_squares(limbs, out, ...) WITH_LIMBS(limbs, *(out) = squares(K, __VA_ARGS__))
#define fixed_cut(limbs, ...) WITH_LIMBS(limbs, cut(K, __VA_ARGS__))
