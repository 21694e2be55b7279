/* The primitives of each.h in AVX2 with FMA. */
#pragma once

typedef __m256d doubles;
typedef float floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint8_t bytes __attribute__((vector_size(32), aligned(1), may_alias));

INLINE TARGET doubles splat(double x) { return _mm256_set1_pd(x); }
INLINE TARGET doubles square_root(doubles a) { return _mm256_sqrt_pd(a); }

INLINE TARGET doubles multiply_add(doubles a, doubles b, doubles c)
{
    return _mm256_fmadd_pd(a, b, c);
}

INLINE TARGET doubles multiply_subtract(doubles a, doubles b, doubles c)
{
    return _mm256_fnmadd_pd(a, b, c);
}

INLINE TARGET double doubles_sum(doubles a)
{
    __m128d x = _mm256_castpd256_pd128(a) + _mm256_extractf128_pd(a, 1);
    return x[0] + x[1];
}

INLINE TARGET floats floats_max(floats a, floats b) { return _mm256_max_ps(a, b); }
INLINE TARGET floats floats_min(floats a, floats b) { return _mm256_min_ps(a, b); }

INLINE TARGET float floats_sum(floats a)
{
    __m128 x = _mm256_castps256_ps128(a) + _mm256_extractf128_ps(a, 1);
    x += _mm_movehl_ps(x, x);
    return x[0] + x[1];
}

INLINE TARGET float floats_largest(floats a)
{
    __m128 x = _mm_max_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    x = _mm_max_ps(x, _mm_movehl_ps(x, x));
    return _mm_max_ss(x, _mm_movehdup_ps(x))[0];
}

INLINE TARGET bytes bytes_max(bytes a, bytes b)
{
    return (bytes)_mm256_max_epu8((__m256i)a, (__m256i)b);
}

INLINE TARGET bytes bytes_less(bytes a, bytes b)
{
    return (bytes)_mm256_subs_epu8((__m256i)a, (__m256i)b);
}
