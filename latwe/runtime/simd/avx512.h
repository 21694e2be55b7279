/* The primitives of each.h in AVX-512. */
#pragma once

typedef __m512d doubles;
typedef float floats __attribute__((vector_size(64), aligned(4), may_alias));
typedef uint8_t bytes __attribute__((vector_size(64), aligned(1), may_alias));

INLINE TARGET doubles splat(double x) { return _mm512_set1_pd(x); }
INLINE TARGET double doubles_sum(doubles a) { return _mm512_reduce_add_pd(a); }
INLINE TARGET doubles square_root(doubles a) { return _mm512_sqrt_pd(a); }

INLINE TARGET doubles multiply_add(doubles a, doubles b, doubles c)
{
    return _mm512_fmadd_pd(a, b, c);
}

INLINE TARGET doubles multiply_subtract(doubles a, doubles b, doubles c)
{
    return _mm512_fnmadd_pd(a, b, c);
}

INLINE TARGET floats floats_max(floats a, floats b) { return _mm512_max_ps(a, b); }
INLINE TARGET floats floats_min(floats a, floats b) { return _mm512_min_ps(a, b); }
INLINE TARGET float floats_sum(floats a) { return _mm512_reduce_add_ps(a); }
INLINE TARGET float floats_largest(floats a) { return _mm512_reduce_max_ps(a); }

INLINE TARGET bytes bytes_max(bytes a, bytes b)
{
    return (bytes)_mm512_max_epu8((__m512i)a, (__m512i)b);
}

INLINE TARGET bytes bytes_less(bytes a, bytes b)
{
    return (bytes)_mm512_subs_epu8((__m512i)a, (__m512i)b);
}
