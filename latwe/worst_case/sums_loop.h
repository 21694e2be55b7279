/* The steps of the sum for P_α, each a short pass over a tile of points that stays in the cache.
 *
 * A tile is a row of numbers, a number is K packs, and a pack is one limb of a few points. The
 * passes are short, so that the processor can overlap the work on many packs.
 */
#include "limbs_loop.h"

#define PACK ((ptrdiff_t)(sizeof(Pack) / sizeof(double)))
#define MULTIPLY_ADD(...) OWN(multiply_add_limbs)(&format, K, unrolled, __VA_ARGS__)

/* Call an inline function with the number of limbs as a constant, where that is small. */
#define BY_LIMBS(function, ...) \
    (format->limbs == 2   ? function(*format, 2, 1, __VA_ARGS__) \
     : format->limbs == 3 ? function(*format, 3, 1, __VA_ARGS__) \
     : format->limbs == 4 ? function(*format, 4, 1, __VA_ARGS__) \
                          : function(*format, format->limbs, 0, __VA_ARGS__))

typedef uint64_t OWN(words) __attribute__((vector_size(sizeof(doubles))));

/* q = 1 at the points in use, and 0 at the others, which then add nothing to any sum. */
static TARGET void OWN(start)(const Format *format, double *q, ptrdiff_t points, ptrdiff_t used)
{
    memset(q, 0, points * format->limbs * sizeof(double));
    for (ptrdiff_t n = 0; n < used; n += PACK, q += PACK * format->limbs)
        for (ptrdiff_t i = 0; i < PACK; i++)
            q[i] = n + i < used;
}

/* f = Σ c_i·Y^i by Horner's rule. c_0 has one limb, and c_1 is 0 unless the degree is 1. */
INLINE TARGET void OWN(horner)(Format format, int K, int unrolled, int degree, int wide, Pack *f,
                               ptrdiff_t points, const Pack *offsets, double base, const double *c)
{
    double first = c[0], copy[UNROLLED_LIMBS]; /* copies, which can stay in registers */
    if (unrolled)
        for (int k = 0; k < K; k++)
            copy[k] = c[degree * K + k];
    Operand leading = CONSTANT(unrolled ? copy : c + degree * K, K);
    for (; points; points -= PACK, f += K, offsets++) {
        Pack y[2], local[UNROLLED_LIMBS], *h = unrolled ? local : f;
        EACH_STREAM
        {
            /* The base is a residue less the modulus. So the size of the sum is the point's
             * residue r or modulus − r, and both give the same Y. */
            doubles r = (doubles)((OWN(words))(offsets->v[i] + splat(base)) & (UINT64_MAX >> 1));
            doubles rest =
                multiply_subtract(r, splat(format.scale), splat(format.modulus * format.scale));
            if (wide) {
                doubles sum = splat(format.magic[0]), low = OWN(split)(r, rest, &sum);
                y[0].v[i] = sum - splat(format.magic[0]);
                y[1].v[i] = low * splat(unrolled ? 1 : format.radix);
            } else {
                y[0].v[i] = r * rest;
            }
        }
        Operand Y = VARIABLE(y, 1 + wide), H = VARIABLE(h, K);
        if (degree == 1) {
            MULTIPLY_ADD(f, leading, Y, CONSTANT(&first, 1), wide);
            continue;
        }
        if (degree == 2) {
            MULTIPLY_ADD(h, leading, Y, NOTHING, wide);
        } else {
            MULTIPLY_ADD(h, leading, Y, CONSTANT(c + (degree - 1) * K, K), 1);
            for (int power = degree - 2; power > 1; power--)
                MULTIPLY_ADD(h, H, Y, CONSTANT(c + power * K, K), 1);
            MULTIPLY_ADD(h, H, Y, NOTHING, wide);
        }
        MULTIPLY_ADD(f, H, Y, CONSTANT(&first, 1), wide);
    }
}

static TARGET void OWN(factors)(const Format *format, double *f, ptrdiff_t points,
                                const double *offsets, double base, const double *c)
{
#define TILE (Pack *)f, points, (const Pack *)offsets, base, c
    if (format->wide)
        BY_LIMBS(OWN(horner), format->degree, 1, TILE);
    else if (format->limbs == 2 && format->degree == 1)
        OWN(horner)(*format, 2, 1, 1, 0, TILE);
    else if (format->limbs == 3 && format->degree == 2)
        OWN(horner)(*format, 3, 1, 2, 0, TILE);
    else
        BY_LIMBS(OWN(horner), format->degree, 0, TILE);
#undef TILE
}

INLINE TARGET void OWN(multiply_limbs)(Format format, int K, int unrolled, Pack *q,
                                       ptrdiff_t points, const Pack *f)
{
    for (; points; points -= PACK, q += K, f += K)
        MULTIPLY_ADD(q, VARIABLE(q, K), VARIABLE(f, K), NOTHING, 1);
}

/* q = q·f. */
static TARGET void OWN(multiply)(const Format *format, double *q, ptrdiff_t points, const double *f)
{
    BY_LIMBS(OWN(multiply_limbs), (Pack *)q, points, (const Pack *)f);
}

INLINE TARGET void OWN(mix_limbs)(Format format, int K, int unrolled, Pack *e, ptrdiff_t points,
                                  const Pack *below, const Pack *f, const double *share, Pack *d)
{
    for (ptrdiff_t at = 0; at < points / PACK * K; at += K)
        MULTIPLY_ADD(d + at, VARIABLE(below + at, K), VARIABLE(f + at, K), VARIABLE(e + at, K), 1);
    for (ptrdiff_t at = 0; at < points / PACK * K; at += K)
        MULTIPLY_ADD(e + at, CONSTANT(share, K), VARIABLE(d + at, K), VARIABLE(e + at, K), 1);
}

/* e = e + share·(e + below·f). */
static TARGET void OWN(mix)(const Format *format, double *e, ptrdiff_t points, const double *below,
                            const double *f, const double *share, double *spare)
{
    BY_LIMBS(OWN(mix_limbs), (Pack *)e, points, (const Pack *)below, (const Pack *)f, share,
             (Pack *)spare);
}

/* Add each limb over the tile, as an integer, to a pair of sums: of its low 32 bits and the rest.
 * Beside a magic constant, a limb's bits are those of the constant plus that integer. */
static TARGET void OWN(add)(const Format *format, const double *q, ptrdiff_t points, int64_t *sums)
{
    int K = format->limbs;
    for (int k = 0; k < K; k++) {
        doubles magic = splat(format->magic[K <= UNROLLED_LIMBS ? k : 0]);
        OWN(words) lanes = {0};
        for (ptrdiff_t n = 0; n < points / PACK; n++)
            EACH_STREAM lanes += (OWN(words))(((const Pack *)q)[n * K + k].v[i] + magic);
        uint64_t total = -(uint64_t)points * ((OWN(words))magic)[0];
        for (ptrdiff_t lane = 0; lane < PACK / STREAMS; lane++)
            total += lanes[lane];
        sums[2 * k] += (int64_t)(total & UINT32_MAX);
        sums[2 * k + 1] += (int64_t)total >> 32;
    }
}

static const Loops OWN(loops) = {OWN(start), OWN(factors), OWN(multiply), OWN(mix), OWN(add)};
