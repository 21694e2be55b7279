/* A transform of power-of-two length modulo a wide prime.
 *
 * The transform is of a polynomial in y whose coefficients are whole vectors, so nothing moves
 * between lanes. Block b of any level is a remainder modulo y^(2h) − roots[b]². Its halves become
 * the remainders modulo y^h ∓ roots[b], which are the blocks 2b and 2b + 1 of the next level.
 */
#include "fields/field.h"

#define LANES ((int)(sizeof(residues) / sizeof(Word)))
#define ZERO ((residues){0})

/* One level for `blocks` blocks of 2h vectors. Each value is the sum of two reduced ones. */
static TARGET void OWN(split)(const Field *field, Word *words, ptrdiff_t h, ptrdiff_t blocks,
                              const Word *roots)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)words;
    for (ptrdiff_t b = 0; b < blocks; b++, x += 2 * h) {
        residues root = broadcast(roots[b]);
        for (ptrdiff_t i = 0; i < h; i++) {
            residues low = reduce_sum(f, x[i]), high = dot1(f, 1, root, x[h + i], ZERO);
            x[i] = low + high;
            x[h + i] = low - high;
        }
    }
}

/* The transpose of `split`. Its values are reduced. */
static TARGET void OWN(merge)(const Field *field, Word *words, ptrdiff_t h, ptrdiff_t blocks,
                              const Word *roots)
{
    Modulus f = modulus_of(field);
    residues *x = (residues *)words;
    for (ptrdiff_t b = 0; b < blocks; b++, x += 2 * h) {
        residues root = broadcast(roots[b]);
        for (ptrdiff_t i = 0; i < h; i++) {
            residues low = x[i], high = x[h + i];
            x[i] = reduce_sum(f, low + high);
            x[h + i] = dot1(f, 1, root, low - high, ZERO);
        }
    }
}

/* x ← x·h for `count` fully split vectors. With y = x^LANES, the lanes of vector ℓ are the
 * coefficients of a polynomial modulo x^LANES ∓ roots[ℓ/2]. */
static TARGET void OWN(multiply)(const Field *field, Word *x, const Word *h, ptrdiff_t count,
                                 const Word *roots)
{
    Modulus f = modulus_of(field);
    for (ptrdiff_t l = 0; l < count; l++, x += LANES, h += LANES) {
        residues root = broadcast(roots[l / 2]), wrapped[2], shifted, sum = ZERO;
        wrapped[1] = reduce_sum(f, *(const residues *)h);
        wrapped[0] = dot1(f, 1, l % 2 ? -root : root, wrapped[1], ZERO);
        UNROLLED for (int i = 0; i < LANES; i++) {
            memcpy(&shifted, (const Word *)wrapped + LANES - i, sizeof shifted);
            sum = dot1(f, 1, shifted, broadcast(x[i]), sum);
        }
        *(residues *)x = sum;
    }
}
