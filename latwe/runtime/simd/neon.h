/* The primitives of each.h in NEON, which every aarch64 CPU has. */
#pragma once

typedef double doubles __attribute__((vector_size(16), may_alias));
typedef float floats __attribute__((vector_size(16), aligned(4), may_alias));
typedef uint8_t bytes __attribute__((vector_size(16), aligned(1), may_alias));

INLINE doubles splat(double x) { return (doubles)vdupq_n_f64(x); }
INLINE double doubles_sum(doubles a) { return a[0] + a[1]; }
INLINE doubles square_root(doubles a) { return (doubles)vsqrtq_f64((float64x2_t)a); }

INLINE doubles multiply_add(doubles a, doubles b, doubles c)
{
    return (doubles)vfmaq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}

INLINE doubles multiply_subtract(doubles a, doubles b, doubles c)
{
    return (doubles)vfmsq_f64((float64x2_t)c, (float64x2_t)a, (float64x2_t)b);
}

INLINE floats floats_max(floats a, floats b)
{
    return (floats)vmaxq_f32((float32x4_t)a, (float32x4_t)b);
}

INLINE floats floats_min(floats a, floats b)
{
    return (floats)vminq_f32((float32x4_t)a, (float32x4_t)b);
}

INLINE float floats_sum(floats a) { return vaddvq_f32((float32x4_t)a); }
INLINE float floats_largest(floats a) { return vmaxvq_f32((float32x4_t)a); }
INLINE bytes bytes_max(bytes a, bytes b) { return (bytes)vmaxq_u8((uint8x16_t)a, (uint8x16_t)b); }

INLINE bytes bytes_less(bytes a, bytes b)
{
    return (bytes)vqsubq_u8((uint8x16_t)a, (uint8x16_t)b);
}
