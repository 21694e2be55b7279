/* The butterflies of a number-theoretic transform of power-of-two length, modulo p < 2^49.
 *
 * The transform is of a polynomial in y whose coefficients are whole vectors, so nothing moves
 * between lanes, and the smallest strides are as fast as the largest. Block b of any level is a
 * remainder modulo y^(2h) − roots[b]². Its halves become the remainders modulo y^h ∓ roots[b],
 * the blocks 2b and 2b + 1 of the next level. A pass of radix 4 does two levels in registers.
 *
 * Sizes below are in units of p. A root has size at most 0.501. Splitting takes and gives sizes up
 * to 2, and merging sizes up to 1.5, so that only one value in four is reduced.
 */
#include "fields/field.h"

#define LANES ((int)(sizeof(residues) / sizeof(Word)))
#define times OWN(times)

#if HAS_FMA

/* a·w mod p, of size at most 0.501 + A/15, for a of size A ≤ 7 and w of size at most 0.501.
 *
 * a·w = high + low exactly. As |high|/p < 0.502·A·2^49 < 2^51, the quotient q is within
 * 1/2 + 2.01·2^−53·|high|/p of a·w/p. high − q·p is the result less `low`, an integer below 2^51,
 * so the last two steps are exact. In the same way reduce_sum takes size 7 to at most 0.501. */
INLINE TARGET residues times(Modulus f, residues a, residues w)
{
    doubles high = a * w, low = multiply_add(a, w, -high);
    return multiply_subtract(OWN(quotient)(f, high), f.p, high) + low;
}

/* The doubles near 1.5·2^52 are consecutive integers, and so are their bit patterns. */
typedef int64_t OWN(integers) __attribute__((vector_size(sizeof(doubles)), may_alias));

INLINE TARGET residues OWN(from_integer)(residues x)
{
    doubles middle = splat(0x1.8p52);
    return (doubles)((OWN(integers))x + (OWN(integers))middle) - middle;
}

INLINE TARGET residues OWN(to_integer)(residues x)
{
    doubles middle = splat(0x1.8p52);
    return (doubles)((OWN(integers))(x + middle) - (OWN(integers))middle);
}

#else

INLINE residues times(Modulus f, residues a, residues w) { return montgomery(&f, a, w); }
INLINE residues OWN(from_integer)(residues x) { return x; }
INLINE residues OWN(to_integer)(residues x) { return x; }

#endif

#define PASS(name)                                                                              \
    static TARGET void OWN(name)(const Field *field, Word *words, ptrdiff_t h, ptrdiff_t count, \
                                 const Word *roots, ptrdiff_t first, ptrdiff_t blocks)

PASS(split2)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)words;
    for (ptrdiff_t b = first; b < first + blocks; b++, x += 2 * h) {
        residues root = broadcast(roots[b]);
        for (ptrdiff_t i = 0; i < count; i++) {
            residues low = reduce_sum(f, x[i]), high = times(f, x[h + i], root);
            x[i] = low + high;
            x[h + i] = low - high;
        }
    }
}

/* With the inverses of the roots, a merge undoes a split, and doubles the values at each level. */
PASS(merge2)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)words;
    for (ptrdiff_t b = first; b < first + blocks; b++, x += 2 * h) {
        residues root = broadcast(roots[b]);
        for (ptrdiff_t i = 0; i < count; i++) {
            residues low = x[i], high = x[h + i];
            x[i] = reduce_sum(f, low + high);
            x[h + i] = times(f, low - high, root);
        }
    }
}

/* Four values between the two levels of a pass of radix 4. */
typedef struct {
    residues y0, y1, y2, y3;
} OWN(Four);

/* The products here are below 0.64, those of the next level below 0.68, the results below 1.83. */
INLINE TARGET OWN(Four) OWN(split_first)(Modulus f, const residues *x, ptrdiff_t h, residues w[3])
{
    residues x0 = reduce_sum(f, x[0]), x1 = x[h];
    residues x2 = times(f, x[2 * h], w[0]), x3 = times(f, x[3 * h], w[0]);
    return (OWN(Four)){x0 + x2, x1 + x3, x0 - x2, x1 - x3};
}

INLINE TARGET void OWN(split_second)(Modulus f, residues *x, ptrdiff_t h, residues w[3],
                                     OWN(Four) a)
{
    residues y1 = times(f, a.y1, w[1]), y3 = times(f, a.y3, w[2]);
    x[0] = a.y0 + y1;
    x[h] = a.y0 - y1;
    x[2 * h] = a.y2 + y3;
    x[3 * h] = a.y2 - y3;
}

/* y1 and y3 are below 0.71, so their sum is below 1.5. No factor is above 6. */
INLINE TARGET OWN(Four) OWN(merge_first)(Modulus f, const residues *x, ptrdiff_t h, residues w[3])
{
    residues x0 = x[0], x1 = x[h], x2 = x[2 * h], x3 = x[3 * h];
    return (OWN(Four)){x0 + x1, times(f, x0 - x1, w[1]), x2 + x3, times(f, x2 - x3, w[2])};
}

INLINE TARGET void OWN(merge_second)(Modulus f, residues *x, ptrdiff_t h, residues w[3],
                                     OWN(Four) a)
{
    x[0] = reduce_sum(f, a.y0 + a.y2);
    x[h] = a.y1 + a.y3;
    x[2 * h] = times(f, a.y0 - a.y2, w[0]);
    x[3 * h] = times(f, a.y1 - a.y3, w[0]);
}

/* The second level of one butterfly runs beside the first level of the next. Within one butterfly
 * the steps wait for each other too long to keep the processor busy. */
#define RADIX_4(first_level, second_level)                                                         \
    Modulus f = modulus_of(field);                                                                 \
    residues *x = (residues *)words;                                                               \
    for (ptrdiff_t b = first; b < first + blocks; b++, x += 4 * h) {                               \
        residues w[3] = {broadcast(roots[b]), broadcast(roots[2 * b]),                             \
                         broadcast(roots[2 * b + 1])};                                             \
        OWN(Four) waiting = OWN(first_level)(f, x, h, w);                                          \
        for (ptrdiff_t i = 1; i < count; i++) {                                                    \
            OWN(Four) next = OWN(first_level)(f, x + i, h, w);                                     \
            OWN(second_level)(f, x + i - 1, h, w, waiting);                                        \
            waiting = next;                                                                        \
        }                                                                                          \
        OWN(second_level)(f, x + count - 1, h, w, waiting);                                        \
    }

PASS(split4) { RADIX_4(split_first, split_second) }
PASS(merge4) { RADIX_4(merge_first, merge_second) }

#undef RADIX_4
#undef PASS

/* x ← x·h for `count` fully split vectors, where h has size at most 0.501. With y = x^LANES, the
 * lanes of vector ℓ are the coefficients of a polynomial modulo x^LANES ∓ roots[ℓ/2].
 *
 * The multiples of h by powers of x are read at every offset from `wrapped`. That is filled for
 * several vectors first, since a load that straddles two recent stores has to wait for them. */
static TARGET void OWN(multiply)(const Field *field, Word *x, const Word *h, ptrdiff_t count,
                                 const Word *roots)
{
    enum { AHEAD = 32 };
    Modulus f = modulus_of(field);
    residues wrapped[AHEAD][2];
    for (ptrdiff_t start = 0; start < count; start += AHEAD) {
        ptrdiff_t some = count - start < AHEAD ? count - start : AHEAD;
        for (ptrdiff_t l = 0; l < some; l++, h += LANES) {
            residues root = broadcast(roots[(start + l) / 2]), own = *(const residues *)h;
            wrapped[l][1] = own;
            if (LANES > 1)
                wrapped[l][0] = times(f, own, l % 2 ? -root : root);
        }
        for (ptrdiff_t l = 0; l < some; l++, x += LANES) {
            /* A wrapped value is below 0.54 and x below 2: `times` allows a larger product. */
            residues shifted, sum = times(f, broadcast(x[0]), wrapped[l][1]);
            UNROLLED for (int i = 1; i < LANES; i++) {
                memcpy(&shifted, (const Word *)wrapped[l] + LANES - i, sizeof shifted);
                sum += times(f, broadcast(x[i]), shifted);
            }
            *(residues *)x = LANES > 1 ? reduce_sum(f, sum) : sum;
        }
    }
}

/* Multiply by a constant. The results have size at most 0.501. */
static TARGET void OWN(scale)(const Field *field, Word *words, ptrdiff_t count, Word factor)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)words;
    for (ptrdiff_t i = 0; i < count; i++)
        x[i] = reduce_sum(f, times(f, x[i], broadcast(factor)));
}

static TARGET void OWN(from_integers)(Word *words, ptrdiff_t count)
{
    residues *x = (residues *)words;
    for (ptrdiff_t i = 0; i < count; i++)
        x[i] = OWN(from_integer)(x[i]);
}

/* The integers have size at most 0.501. */
static TARGET void OWN(to_integers)(const Field *field, Word *words, ptrdiff_t count)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)words;
    for (ptrdiff_t i = 0; i < count; i++)
        x[i] = OWN(to_integer)(reduce_sum(f, x[i]));
}

/* `from_integers` and the first split, whose root is 1, for an upper half of zeros. */
static TARGET void OWN(split_padded)(Word *low, Word *high, ptrdiff_t count)
{
    residues *x = (residues *)low, *y = (residues *)high;
    for (ptrdiff_t i = 0; i < count; i++)
        x[i] = y[i] = OWN(from_integer)(x[i]);
}

/* The last merge and `to_integers`, for the lower half alone. */
static TARGET void OWN(merge_lower)(const Field *field, Word *low, const Word *high,
                                    ptrdiff_t count)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)low;
    for (ptrdiff_t i = 0; i < count; i++)
        x[i] = OWN(to_integer)(reduce_sum(f, x[i] + ((const residues *)high)[i]));
}

static const Passes OWN(passes) = {
    LANES, OWN(split2), OWN(split4), OWN(merge2), OWN(merge4), OWN(multiply), OWN(scale),
    OWN(from_integers), OWN(to_integers), OWN(split_padded), OWN(merge_lower),
};
