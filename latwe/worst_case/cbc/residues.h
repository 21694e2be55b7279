/* Residues of long integers, and back by the Chinese remainder theorem, to the leading limbs only.
 *
 * If x ≡ r_k modulo each prime p_k, and M is their product, then x/M ≡ Σ r_k·c_k/p_k modulo 1.
 * Here c_k is the inverse of M/p_k modulo p_k. Limbs that overflow do arithmetic modulo 1.
 */
#pragma once
#include "fields/words.h"
#include "worst_case/cbc/limbs.h"

/* Each number has K digits of size at most 2^62, and `powers` are their multipliers, of size at
 * most p/2. Up to three products, and the residue so far, are below 0.38·2^64·p. So one step of
 * Montgomery's takes them to a size below 0.88p. */
INLINE void reduce(int K, ptrdiff_t count, int64_t *restrict out, const int64_t *digits,
                   Field field, const int64_t *powers)
{
    for (ptrdiff_t i = 0; i < count; i++, digits += K) {
        __int128 sum = 0;
        EACH_LIMB {
            if (l && l % 3 == 0)
                sum = (__int128)divide_by_radix(&field, sum) * powers[0];
            sum += (__int128)digits[l] * powers[l];
        }
        out[i] = divide_by_radix(&field, sum);
    }
}

INLINE int is_less(int K, const limb *a, const limb *b)
{
    int l = K - 1;
    while (l > 0 && a[l] == b[l])
        l--;
    return a[l] < b[l];
}

/* Write x/M + 1/2 as K unsigned limbs after the point, and return the place of the least.
 *
 * `fractions` are the c_k/p_k with one limb more. A residue has size below 2^11·p_k, and is made
 * positive. It is then below 2^61, so the result is short by under 1 + primes/8 units. */
INLINE ptrdiff_t join(int K, ptrdiff_t count, limb *restrict out, const int64_t *residues,
                      ptrdiff_t stride, const int64_t *p, ptrdiff_t primes, const limb *fractions)
{
    ptrdiff_t least = 0;
    limb sum[ROOM], record[ROOM];
    EACH_LIMB record[l] = ~(limb)0;
    for (ptrdiff_t i = 0; i < count; i++) {
        EACH_LIMB sum[l] = 0;
        sum[K] = (limb)1 << 63;
        for (ptrdiff_t k = 0; k < primes; k++) {
            limb residue = (limb)(residues[k * stride + i] + (p[k] << 11));
            add_multiple(K + 1, sum, fractions + k * (K + 1), residue);
        }
        assign(K, out + i * K, sum + 1);
        if (is_less(K, sum + 1, record)) {
            assign(K, record, sum + 1);
            least = i;
        }
    }
    return least;
}

/* x − least, in units, as doubles. Each limb adds a relative error of at most 2^−52. */
INLINE void excess(int K, ptrdiff_t count, double *restrict out, const limb *x, const limb *least)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        limb difference[ROOM];
        double total = 0;
        add(K, difference, x + i * K, least, ~(limb)0);
        for (int l = K - 1; l >= 0; l--) { /* by halves, which convert without a branch */
            double high = (uint32_t)(difference[l] >> 32), low = (uint32_t)difference[l];
            total = (l == K - 1 ? high : total * 0x1p32 + high) * 0x1p32 + low;
        }
        out[i] = total;
    }
}

static ptrdiff_t residues_join(int limbs, ptrdiff_t count, limb *out, const int64_t *residues,
                               ptrdiff_t stride, const int64_t *p, ptrdiff_t primes,
                               const limb *fractions)
{
    if (limbs == 1 && primes == 2) /* the usual cases, without an inner loop */
        return join(1, count, out, residues, stride, p, 2, fractions);
    if (limbs == 2 && primes == 3)
        return join(2, count, out, residues, stride, p, 3, fractions);
    if (limbs == 2 && primes == 4)
        return join(2, count, out, residues, stride, p, 4, fractions);
    WITH_LIMBS(limbs, return join(K, count, out, residues, stride, p, primes, fractions))
}

#define residues_reduce(length, ...) WITH_LIMBS(length, reduce(K, __VA_ARGS__))
#define residues_excess(limbs, ...) WITH_LIMBS(limbs, excess(K, __VA_ARGS__))
