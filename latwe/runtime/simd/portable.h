/* The primitives of each.h in the compiler's generic 16-byte vectors, for any CPU. */
#pragma once

typedef double doubles __attribute__((vector_size(16), may_alias));
typedef float floats __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint8_t bytes __attribute__((vector_size(16), aligned(1), may_alias));
typedef int32_t float_bits __attribute__((vector_size(16)));

INLINE doubles splat(double x) { return (doubles){x, x}; }
INLINE double doubles_sum(doubles a) { return a[0] + a[1]; }
INLINE doubles multiply_add(doubles a, doubles b, doubles c) { return a * b + c; }
INLINE doubles multiply_subtract(doubles a, doubles b, doubles c) { return c - a * b; }

INLINE doubles square_root(doubles a)
{
    return (doubles){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])};
}

INLINE floats floats_choose(float_bits first, floats a, floats b)
{
    return (floats)(((float_bits)a & first) | ((float_bits)b & ~first));
}

INLINE floats floats_max(floats a, floats b) { return floats_choose(a > b, a, b); }
INLINE floats floats_min(floats a, floats b) { return floats_choose(a < b, a, b); }
INLINE float floats_sum(floats a) { return (a[0] + a[2]) + (a[1] + a[3]); }

INLINE float floats_largest(floats a)
{
    float even = a[0] > a[2] ? a[0] : a[2], odd = a[1] > a[3] ? a[1] : a[3];
    return even > odd ? even : odd;
}

INLINE bytes bytes_less(bytes a, bytes b) { return (a - b) & (bytes)(a > b); }
INLINE bytes bytes_max(bytes a, bytes b) { return bytes_less(a, b) + b; }
