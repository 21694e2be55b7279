/* Fixed-point numbers of K limbs: two's complement, least limb first, with 64K − 3 bits after the
 * point. So they lie in [−4, 4). Sums are exact, and a product is rounded down by under one unit.
 * Everything is in integers, so it is the same on every machine.
 */
#pragma once
#include "isa.h"

typedef uint64_t limb;
typedef unsigned __int128 two_limbs;

/* One more than search.py's MOST_LIMBS. Only arrays of a fixed length are kept in registers. */
#define ROOM 1025
#define ONE_AT_TOP ((limb)1 << 61)
#define EACH_LIMB UNROLLED for (int l = 0; l < K; l++)

/* Run a statement with K as a constant where it is small, so that the loops over limbs unroll. */
#define WITH_LIMBS(limbs, ...)                        \
    switch (limbs) {                                  \
    case 1: { enum { K = 1 }; __VA_ARGS__; break; }   \
    case 2: { enum { K = 2 }; __VA_ARGS__; break; }   \
    case 3: { enum { K = 3 }; __VA_ARGS__; break; }   \
    default: { const int K = limbs; __VA_ARGS__; }    \
    }

/* All ones for a negative number, and otherwise 0. */
INLINE limb sign_of(int K, const limb *a) { return (limb)((int64_t)a[K - 1] >> 63); }

INLINE void assign(int K, limb *out, const limb *a) { EACH_LIMB out[l] = a[l]; }

/* out = a + b, or a − b if `minus` is all ones. Returns the carry. */
INLINE limb add(int K, limb *out, const limb *a, const limb *b, limb minus)
{
    limb carry = minus & 1;
    EACH_LIMB {
        limb part, sum, first = __builtin_add_overflow(a[l], b[l] ^ minus, &part);
        carry = first + __builtin_add_overflow(part, carry, &sum);
        out[l] = sum;
    }
    return carry;
}

/* Add a, or subtract it, in a total of K + 1 limbs. */
INLINE void accumulate(int K, limb *total, const limb *a, limb minus)
{
    total[K] += add(K, total, total, a, minus) + (sign_of(K, a) ^ minus);
}

/* out += a·b for unsigned numbers, where b has one limb. Returns the limb that is carried out. */
INLINE limb add_multiple(int K, limb *out, const limb *a, limb b)
{
    limb carry = 0;
    EACH_LIMB {
        two_limbs product = (two_limbs)a[l] * b;
        limb part, sum, high = (limb)(product >> 64);
        high += __builtin_add_overflow((limb)product, out[l], &part);
        carry = high + __builtin_add_overflow(part, carry, &sum);
        out[l] = sum;
    }
    return carry;
}

/* One limb of a product, which has three bits too few after the point. */
INLINE limb shifted_in(limb high, limb low)
{
    high <<= 3;
    __asm__("" : "+r"(high)); /* or the compiler makes one double shift, which is slow on AMD */
    return high | low >> 61;
}

/* a·b + c, where only a is signed. It fits in two limbs, and the upper one is returned. */
INLINE limb signed_product(limb *low, limb a, limb b, limb c)
{
    two_limbs product = (two_limbs)a * b;
    limb high = (limb)(product >> 64) - (b & sign_of(1, &a));
    return high + __builtin_add_overflow((limb)product, c, low);
}

INLINE void multiply(int K, limb *out, const limb *a, const limb *b)
{
    if (K == 1) {
        two_limbs product = (two_limbs)((__int128)(int64_t)a[0] * (int64_t)b[0]);
        out[0] = shifted_in((limb)(product >> 64), (limb)product);
        return;
    }
    if (K == 2) {
        limb middle = (limb)((two_limbs)a[0] * b[0] >> 64);
        limb first = signed_product(&middle, a[1], b[0], middle);
        limb second = signed_product(&middle, b[1], a[0], middle);
        two_limbs product = (two_limbs)((__int128)(int64_t)a[1] * (int64_t)b[1]);
        limb low = (limb)product, high = (limb)(product >> 64);
        high += sign_of(1, &first) + __builtin_add_overflow(low, first, &low);
        high += sign_of(1, &second) + __builtin_add_overflow(low, second, &low);
        out[0] = shifted_in(low, middle);
        out[1] = shifted_in(high, low);
        return;
    }
    limb whole[2 * ROOM], excess[ROOM];
    EACH_LIMB whole[l] = 0;
    EACH_LIMB whole[K + l] = add_multiple(K, whole + l, a, b[l]);
    /* Read as unsigned, a negative factor was 2^(64K) too large. */
    EACH_LIMB excess[l] = b[l] & sign_of(K, a);
    add(K, whole + K, whole + K, excess, ~(limb)0);
    EACH_LIMB excess[l] = a[l] & sign_of(K, b);
    add(K, whole + K, whole + K, excess, ~(limb)0);
    EACH_LIMB out[l] = shifted_in(whole[K + l], whole[K - 1 + l]);
}

/* Multiply by 2^bits, for bits < 64. */
INLINE void shift_left(int K, limb *a, int bits)
{
    for (int l = K - 1; l > 0; l--)
        a[l] = a[l] << bits | a[l - 1] >> 1 >> (63 - bits);
    a[0] <<= bits;
}

/* The lowest limb of ⌊a/2^bit⌋, for any bit ≥ 0. */
INLINE limb window(int K, const limb *a, int64_t bit)
{
    if (K == 1)
        return (limb)((int64_t)a[0] >> (bit < 63 ? bit : 63));
    int64_t l = bit >> 6;
    limb low = l < K ? a[l] : sign_of(K, a), high = l + 1 < K ? a[l + 1] : sign_of(K, a);
    return low >> (bit & 63) | high << 1 << (63 - (bit & 63));
}
