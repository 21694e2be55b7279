/* One coordinate's factor of the paper's formula, for a block of terms n at once.
 *
 * With c_m = ω^(m·n·g) + ω^(−m·n·g), the factor is
 *
 *     (1 − z² − c_{d+1}·z^(d+1) + c_d·z^(d+2)) / (1 − c₁·z + z²).
 *
 * For Lee weights, where k = d and −d are one residue, the last two terms of the numerator are
 * −σ·z^d + σ·z^(d+2) with σ = c_d/2.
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
        WITH_WIDTH(factor, (residues *)A, length, d, shape ? BOX : NO_BOX, (residues *)traces, strides);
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

/* For the tests of the ranges: x[0] ← dot3(x[0..6]) and x[1] ← dot1(x[0], x[1], x[6]). */
INLINE TARGET void OWN(both)(Modulus f, int wide, residues *x)
{
    residues three = dot3(f, wide, x[0], x[1], x[2], x[3], x[4], x[5], x[6]);
    x[1] = dot1(f, wide, x[0], x[1], x[6]);
    x[0] = three;
}

static TARGET void OWN(products)(const Field *field, Word *x) { WITH_WIDTH(both, (residues *)x); }

static const Loops OWN(loops) = {
    STREAMS * sizeof(residues) / sizeof(Word),
    OWN(times_factor),
    OWN(times_total),
    OWN(accumulate),
    OWN(products),
};
