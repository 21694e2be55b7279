/* Arithmetic on the residues of residues.py: any rank and any size, in limbs of 62 bits. */
#ifndef LATWE_RESIDUES_H
#define LATWE_RESIDUES_H

#include "isa.h"

#define LIMB_BITS 62 /* as in residues.py */
#define LIMB (((int64_t)1 << LIMB_BITS) - 1)

typedef struct {
    int64_t words, limbs; /* in one residue, and in each of its factors */
    const int64_t *orders;
} Group;

/* out = x + y in the group: x + y − n, and n again if that is negative. */
INLINE void add(const Group *group, int64_t *out, const int64_t *x, const int64_t *y)
{
    if (group->words == 1) {
        const int64_t sum = x[0] + y[0] - group->orders[0];
        out[0] = sum + (group->orders[0] & sum >> 63);
        return;
    }
    for (int64_t low = 0; low < group->words; low += group->limbs) {
        int64_t carry = 0;
        for (int64_t i = low; i < low + group->limbs; i++) {
            carry += x[i] + y[i] - group->orders[i];
            out[i] = carry & LIMB, carry >>= LIMB_BITS;
        }
        const int64_t negative = carry;
        carry = 0;
        for (int64_t i = low; i < low + group->limbs; i++) {
            carry += out[i] + (group->orders[i] & negative);
            out[i] = carry & LIMB, carry >>= LIMB_BITS;
        }
    }
}

/* out = n − x in the first factor. That may be n itself, which `add` takes for 0. */
INLINE void complement(const Group *group, int64_t *out, const int64_t *x)
{
    int64_t borrow = 0;
    for (int64_t i = 0; i < group->limbs; i++) {
        borrow += group->orders[i] - x[i];
        out[i] = borrow & LIMB, borrow >>= LIMB_BITS;
    }
}

/* Whether x < y in the first factor. */
INLINE int less(const Group *group, const int64_t *x, const int64_t *y)
{
    int64_t i = group->limbs - 1;
    while (i > 0 && x[i] == y[i])
        i--;
    return x[i] < y[i];
}

INLINE int equal(const Group *group, const int64_t *x, const int64_t *y)
{
    for (int64_t i = 0; i < group->words; i++)
        if (x[i] != y[i])
            return 0;
    return 1;
}

INLINE uint64_t mix(uint64_t x) { return x * 0x9E3779B97F4A7C15u; /* 2^64 over the golden ratio */ }

/* A hash whose high bits are the good ones. That of a single word is mix(word). */
INLINE uint64_t hash_of(const Group *group, const int64_t *residue)
{
    uint64_t mixed = 0;
    for (int64_t i = 0; i < group->words; i++)
        mixed = mix((mixed >> 29 ^ mixed) + residue[i]);
    return mixed;
}

#endif
