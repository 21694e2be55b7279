/* One coordinate's factor of the paper's formula, for a block of terms n at once.
 *
 * With c_m = ω^(m·n·g) + ω^(−m·n·g), the factor is
 *
 *     (1 − z² − c_{d+1}·z^(d+1) + c_d·z^(d+2)) / (1 − c₁·z + z²).
 *
 * For Lee weights, where k = d and −d are one residue, the last two terms of the numerator are
 * −σ·z^d + σ·z^(d+2) with σ = c_d/2.
 *
 * Dividing by the denominator is a recurrence, whose cost does not depend on d. For d ≤ 3 it is
 * quicker to multiply by the factor as it stands, 1 + c₁·z + … + c_d·z^d.
 *
 * A *block* is STREAMS vectors, with one term in each lane. `traces` has two blocks for each of
 * c₁, −c_{d+1} and c_d: the values for these terms, and for the terms one stride earlier.
 */
#include "fields/field.h"

/* Move a trace on by one stride: c(n + t) = c(t)·c(n) − c(n − t). */
INLINE TARGET void OWN(advance)(Modulus f, int wide, residues *trace, Word stride)
{
    EACH_STREAM {
        residues now = trace[i];
        trace[i] = dot1(f, wide, broadcast(stride), now, -trace[STREAMS + i]);
        trace[STREAMS + i] = now;
    }
}

/* B = A · factor, to `length` coefficients. A is zero from index −2 to −1 and after its end.
 * B starts d+2 blocks before A, so B_w replaces A_{w−d−2} just after its last use:
 *
 *     B_w = c₁·B_{w−1} − B_{w−2} + A_w − A_{w−2} − c_{d+1}·A_{w−d−1} + c_d·A_{w−d−2}.
 */
INLINE TARGET void OWN(factor)(Modulus f, int wide, residues *A, ptrdiff_t length, ptrdiff_t d,
                               int shape, residues *traces, const Word *strides)
{
    residues *B = A - (d + 2) * STREAMS;
    residues c1[STREAMS], outer[STREAMS], inner[STREAMS], last[STREAMS], before[STREAMS];
    ptrdiff_t w = 0, lee = shape == LEE, lag = (1 + lee) * STREAMS;
    EACH_STREAM {
        c1[i] = traces[i];
        last[i] = before[i] = (residues){0};
    }
    OWN(advance)(f, wide, traces, strides[0]);
    for (; w < length && w <= d - lee; w++, A += STREAMS, B += STREAMS)
        EACH_STREAM {
            residues next = dot1(f, wide, c1[i], last[i], A[i] - A[i - 2 * STREAMS] - before[i]);
            before[i] = last[i];
            B[i] = last[i] = next;
        }
    if (shape == NO_BOX) /* no weight passes d, and the other two traces are not kept */
        return;
    EACH_STREAM {
        outer[i] = traces[2 * STREAMS + i];
        inner[i] = traces[4 * STREAMS + i];
    }
    OWN(advance)(f, wide, traces + 2 * STREAMS, strides[1]);
    OWN(advance)(f, wide, traces + 4 * STREAMS, strides[2]);
    _Pragma("GCC unroll 2")
    for (; w < length; w++, A += STREAMS, B += STREAMS)
        EACH_STREAM {
            residues next = dot3(f, wide, inner[i], B[i], outer[i], B[lag + i], c1[i], last[i],
                                 A[i] - A[i - 2 * STREAMS] - before[i]);
            before[i] = last[i];
            B[i] = last[i] = next;
        }
}

/* One coordinate's factor 1 + c₁·z + c₂·z² + c₃·z³, with zeros past c_d. For Lee weights, c_d is
 * multiplied by `half`, which is otherwise NULL. `trace` holds c₁, and moves on a stride. */
INLINE TARGET void OWN(short_factor)(Modulus f, int wide, residues (*c)[STREAMS], int d,
                                     const Word *half, residues *trace, Word stride)
{
    const residues zero = {0};
    EACH_STREAM {
        c[1][i] = trace[i];
        c[2][i] = d < 2 ? zero : dot1(f, wide, c[1][i], c[1][i], -f.one - f.one);
        c[3][i] = d < 3 ? zero : dot1(f, wide, c[1][i], c[2][i], -c[1][i]);
    }
    if (half)
        EACH_STREAM c[d][i] = dot1(f, wide, broadcast(*half), c[d][i], zero);
    OWN(advance)(f, wide, trace, stride);
}

/* P = the product of the short factors of `count` coordinates, where count·d ≤ GROUP_DEGREE.
 * P has room from index −2 on. */
INLINE TARGET void OWN(group)(Modulus f, int wide, residues (*P)[STREAMS], int d, int count,
                              const Word *half, residues *traces, const Word *strides)
{
    residues c[4][STREAMS];
    EACH_STREAM {
        P[-2][i] = P[-1][i] = P[4][i] = P[5][i] = P[6][i] = (residues){0};
        P[0][i] = f.one;
    }
    OWN(short_factor)(f, wide, P, d, half, traces, strides[0]);
    for (int j = 1; j < count; j++) {
        OWN(short_factor)(f, wide, c, d, half, traces + 2 * j * STREAMS, strides[j]);
        for (int w = (j + 1) * d; w > 0; w--)
            EACH_STREAM P[w][i] = dot3(f, wide, c[1][i], P[w - 1][i], c[2][i], P[w - 2][i], c[3][i],
                                       P[w - 3][i], P[w][i]);
    }
}

/* A_w gains Σ_{k=1..6} P_k·A_{w−k}, for w = 0, −1, …, 1 − RUN and one stream. With `at_once`,
 * p < SIX_PRODUCTS_LIMIT. Every partial sum is then an integer of size at most 6H² + H < 2^53, as
 * `reduce_sum` needs. The RUN sums are interleaved, since each waits for its own last step. */
INLINE TARGET void OWN(run)(Modulus f, int wide, int at_once, const residues *P, residues *A)
{
#define EACH_SUM UNROLLED for (int r = 0; r < RUN; r++)
#define BELOW(k) A[-(r + (k)) * STREAMS]
    residues sum[RUN];
    EACH_SUM sum[r] = BELOW(0);
    if (HAS_FMA && at_once) {
#if HAS_FMA
        UNROLLED for (int k = 1; k <= 6; k++)
            EACH_SUM sum[r] = multiply_add(P[k * STREAMS], BELOW(k), sum[r]);
        EACH_SUM sum[r] = reduce_sum(f, sum[r]);
#endif
    } else {
        _Pragma("GCC unroll 1")
        for (int k = 1; k <= 6; k += 3)
            EACH_SUM sum[r] = dot3(f, wide, P[k * STREAMS], BELOW(k), P[(k + 1) * STREAMS],
                                   BELOW(k + 1), P[(k + 2) * STREAMS], BELOW(k + 2), sum[r]);
    }
    EACH_SUM BELOW(0) = sum[r];
#undef EACH_SUM
#undef BELOW
}

/* A ← A · (the factors of a group of coordinates), to `length` coefficients and in place. Unlike
 * the recurrence, no coefficient waits for another, and one pass serves several coordinates.
 * A is zero after its end, and for GROUP_DEGREE + RUN blocks before its start, and stays so. */
INLINE TARGET void OWN(grouped)(Modulus f, int wide, int at_once, residues *A, ptrdiff_t length,
                                int d, int count, const Word *half, residues *traces,
                                const Word *strides)
{
    residues room[2 + GROUP_DEGREE + 1][STREAMS], (*P)[STREAMS] = room + 2;
    OWN(group)(f, wide, P, d, count, half, traces, strides);
    for (ptrdiff_t w = length - 1; w > 0; w -= RUN)
        _Pragma("GCC unroll 1")
        for (int i = 0; i < STREAMS; i++)
            OWN(run)(f, wide, at_once, (residues *)P + i, A + w * STREAMS + i);
}

/* product ← product · D_d, where D_d = 1 + c₁ + … + c_d is the factor at z = 1, and d ≥ 1.
 * It takes one step for each bit of d:
 *
 *     D_2k = c_k·D_k − 1,   D_{2k+1} = c_{k+1}·D_k + 1,   c_{j+k} = c_j·c_k − c_{j−k}.
 */
INLINE TARGET void OWN(total)(Modulus f, int wide, residues *product, ptrdiff_t d, residues *trace,
                              const Word *strides)
{
    residues one = f.one, two = one + one, D[STREAMS], low[STREAMS], high[STREAMS];
    EACH_STREAM {
        low[i] = trace[i];
        high[i] = dot1(f, wide, low[i], low[i], -two);
        D[i] = reduce_sum(f, low[i] + one);
    }
    for (int bit = 62 - __builtin_clzll((uint64_t)d); bit >= 0; bit--) {
        int odd = d >> bit & 1;
        EACH_STREAM {
            residues c = odd ? high[i] : low[i];
            D[i] = dot1(f, wide, c, D[i], odd ? one : -one);
            if (bit > 0) {
                residues middle = dot1(f, wide, low[i], high[i], -trace[i]);
                residues square = dot1(f, wide, c, c, -two);
                low[i] = odd ? middle : square;
                high[i] = odd ? square : middle;
            }
        }
    }
    EACH_STREAM product[i] = dot1(f, wide, D[i], product[i], (residues){0});
    OWN(advance)(f, wide, trace, strides[0]);
}

/* The entry points make `wide` a constant, so that each kind of prime gets its own loop. */
#define WITH_WIDTH(function, ...)                               \
    if (HAS_FMA && field->p >= NARROW_LIMIT)                    \
        OWN(function)(modulus_of(field), 1, __VA_ARGS__);       \
    else                                                        \
        OWN(function)(modulus_of(field), 0, __VA_ARGS__)

static TARGET void OWN(times_factor)(const Field *field, Word *A, ptrdiff_t length, ptrdiff_t d,
                                     int shape, Word *traces, const Word *strides)
{
    if (shape == LEE) { /* a constant, so that the loop can keep what it has loaded */
        WITH_WIDTH(factor, (residues *)A, length, d, LEE, (residues *)traces, strides);
    } else {
        WITH_WIDTH(factor, (residues *)A, length, d, shape ? BOX : NO_BOX, (residues *)traces,
                   strides);
    }
}

static TARGET void OWN(times_group)(const Field *field, Word *A, ptrdiff_t length, int d, int count,
                                    const Word *half, Word *traces, const Word *strides)
{
    if (HAS_FMA && field->p < SIX_PRODUCTS_LIMIT) {
        OWN(grouped)(modulus_of(field), 0, 1, (residues *)A, length, d, count, half,
                     (residues *)traces, strides);
    } else {
        WITH_WIDTH(grouped, 0, (residues *)A, length, d, count, half, (residues *)traces, strides);
    }
}

static TARGET void OWN(times_total)(const Field *field, Word *product, ptrdiff_t d, Word *trace,
                                    const Word *strides)
{
    WITH_WIDTH(total, (residues *)product, d, (residues *)trace, strides);
}

/* sums[w] += the streams of block w, for every `step`-th w. Each sum is one vector. */
static TARGET void OWN(accumulate)(const Field *field, Word *sums, const Word *blocks,
                                   ptrdiff_t length, ptrdiff_t step)
{
    Modulus f = modulus_of(field);
    for (ptrdiff_t w = 0; w < length; w += step) {
        residues sum = ((residues *)sums)[w];
        EACH_STREAM sum += ((const residues *)blocks)[w * STREAMS + i];
        ((residues *)sums)[w] = reduce_sum(f, sum);
    }
}

/* For the tests of the ranges: x[0] ← dot3(x[0..6]) and x[1] ← dot1(x[0], x[1], x[6]). x[2] becomes
 * x[0] plus the three products of that dot3 twice over, by `run`. */
INLINE TARGET void OWN(each_product)(Modulus f, int wide, int at_once, residues *x)
{
    residues P[7 * STREAMS] = {0}, room[(6 + RUN) * STREAMS] = {0}, *A = room + (5 + RUN) * STREAMS;
    A[0] = x[0];
    for (int k = 1; k <= 6; k++)
        P[k * STREAMS] = x[k % 3 * 2], A[-k * STREAMS] = x[k % 3 * 2 + 1];
    OWN(run)(f, wide, at_once, P, A);
    residues three = dot3(f, wide, x[0], x[1], x[2], x[3], x[4], x[5], x[6]);
    x[1] = dot1(f, wide, x[0], x[1], x[6]);
    x[0] = three, x[2] = A[0];
}

static TARGET void OWN(products)(const Field *field, Word *x)
{
    WITH_WIDTH(each_product, field->p < SIX_PRODUCTS_LIMIT, (residues *)x);
}

static const Loops OWN(loops) = {
    STREAMS * sizeof(residues) / sizeof(Word),
    OWN(times_factor),
    OWN(times_group),
    OWN(times_total),
    OWN(accumulate),
    OWN(products),
};
