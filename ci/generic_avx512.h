/* The primitives of avx512.h in the compiler's generic 64-byte vectors, for ci/avx512.sh.
 *
 * Each has the alignment and the rounding of the real one, and sums its lanes in the same order.
 */
#pragma once

typedef double doubles __attribute__((vector_size(64), aligned(64), may_alias));
typedef float floats __attribute__((vector_size(64), aligned(4), may_alias));
typedef uint8_t bytes __attribute__((vector_size(64), aligned(1), may_alias));

/* Return the vector whose lane i is `lane`. */
#define BY_LANES(type, lane)                                                                      \
    type result = {0};                                                                            \
    for (size_t i = 0; i < sizeof result / sizeof result[0]; i++)                                 \
        result[i] = (lane);                                                                       \
    return result

/* Return what is left of `a` when its upper half is joined to its lower, again and again. */
#define BY_HALVES(joined)                                                                         \
    for (size_t half = sizeof a / sizeof a[0] / 2; half; half /= 2)                               \
        for (size_t i = 0; i < half; i++)                                                         \
            a[i] = (joined);                                                                      \
    return a[0]

/* Inlined, these loops would make the build several times as long. */
#define GENERIC static TARGET __attribute__((noinline, unused))

GENERIC doubles splat(double x) { BY_LANES(doubles, x); }
GENERIC double doubles_sum(doubles a) { BY_HALVES(a[i] + a[i + half]); }
GENERIC doubles square_root(doubles a) { BY_LANES(doubles, __builtin_sqrt(a[i])); }

GENERIC doubles multiply_add(doubles a, doubles b, doubles c)
{
    BY_LANES(doubles, __builtin_fma(a[i], b[i], c[i]));
}

GENERIC doubles multiply_subtract(doubles a, doubles b, doubles c)
{
    BY_LANES(doubles, __builtin_fma(-a[i], b[i], c[i]));
}

GENERIC floats floats_max(floats a, floats b) { BY_LANES(floats, a[i] > b[i] ? a[i] : b[i]); }
GENERIC floats floats_min(floats a, floats b) { BY_LANES(floats, a[i] < b[i] ? a[i] : b[i]); }
GENERIC float floats_sum(floats a) { BY_HALVES(a[i] + a[i + half]); }
GENERIC float floats_largest(floats a) { BY_HALVES(a[i] > a[i + half] ? a[i] : a[i + half]); }
GENERIC bytes bytes_max(bytes a, bytes b) { BY_LANES(bytes, a[i] > b[i] ? a[i] : b[i]); }
GENERIC bytes bytes_less(bytes a, bytes b) { BY_LANES(bytes, a[i] > b[i] ? a[i] - b[i] : 0); }
