/* Fixed-point numbers of K limbs, one in each lane: the single operation a·b + c.
 *
 * A product of two limbs is split exactly in two by adding it to a large "magic" constant, which
 * rounds it to the limb's grid, and then taking what was rounded away. That is three instructions,
 * with no comparison and no shuffle. limbs.py proves that nothing overflows, and bounds the error.
 *
 * Limb k is a multiple of β, and stands for its value times β^k. Up to UNROLLED_LIMBS it is stored
 * with that factor, so a carry is an addition. Beyond, the factor could underflow, so it is left
 * out and a carry is scaled. Scaling by a power of two is exact, so one proof holds for both.
 */
#define Pack OWN(Pack)
#define Operand OWN(Operand)

typedef struct {
    doubles v[STREAMS];
} __attribute__((may_alias)) Pack;

/* A number with so many leading limbs. It differs from point to point, or is a constant. */
typedef struct {
    int limbs, constant;
    const void *data;
} Operand;

#define VARIABLE(data, limbs) ((Operand){limbs, 0, data})
#define CONSTANT(data, limbs) ((Operand){limbs, 1, data})
#define NOTHING CONSTANT(NULL, 0)

INLINE TARGET doubles OWN(limb)(Operand x, int k, int i)
{
    if (x.constant)
        return splat(((const double *)x.data)[k]);
    return ((const Pack *)x.data)[k].v[i];
}

/* Add a·b to *sum, which holds a magic constant, and return exactly what was rounded away. */
INLINE TARGET doubles OWN(split)(doubles a, doubles b, doubles *sum)
{
    doubles before = *sum;
#if HAS_FMA
    *sum = multiply_add(a, b, before);
    return multiply_add(a, b, before - *sum);
#else
    /* Dekker's product: a·b = p + rest exactly, from halves of 26 bits. */
    doubles p = a * b, x = a * splat(0x1p27 + 1), y = b * splat(0x1p27 + 1);
    doubles a1 = x - (x - a), a2 = a - a1, b1 = y - (y - b), b2 = b - b1;
    doubles rest = (((a1 * b1 - p) + a1 * b2) + a2 * b1) + a2 * b2;
    *sum = before + p;
    return (p + (before - *sum)) + rest;
#endif
}

/* x·factor + y, where the factor moves x to the next limb up or down. */
INLINE TARGET doubles OWN(carry)(doubles x, double factor, doubles y, int unrolled)
{
    if (unrolled)
        return x + y;
    return multiply_add(x, splat(factor), y);
}

/* out = a·b + c, where a has all K limbs. The limbs are made from the last to the first, so `out`
 * may be any of the operands. With `balance`, each limb but the first ends within ±1/2. */
INLINE TARGET void OWN(multiply_add_limbs)(const Format *format, int K, int unrolled, Pack *out,
                                           Operand a, Operand b, Operand c, int balance)
{
    Pack next = {0}; /* limb k + 1 of the result, so far */
    _Pragma("GCC unroll 3") for (int k = K - 2; k >= 0; k--)
    {
        doubles magic = splat(format->magic[unrolled ? k : 0]);
        Pack sum, low;
        EACH_STREAM sum.v[i] = magic;
        if (k < c.limbs)
            EACH_STREAM sum.v[i] += OWN(limb)(c, k, i);
        EACH_STREAM low.v[i] = OWN(split)(OWN(limb)(a, k, i), OWN(limb)(b, 0, i), &sum.v[i]);
        for (int j = 1; j <= k && j < b.limbs; j++)
            EACH_STREAM low.v[i] +=
                OWN(split)(OWN(limb)(a, k - j, i), OWN(limb)(b, j, i), &sum.v[i]);
        if (k < K - 2) {
            EACH_STREAM next.v[i] = OWN(carry)(low.v[i], format->radix, next.v[i], unrolled);
        } else { /* the last limb is on no grid, and its products are simply rounded */
            EACH_STREAM next.v[i] = low.v[i] * splat(unrolled ? 1 : format->radix);
            if (c.limbs == K)
                EACH_STREAM next.v[i] += OWN(limb)(c, K - 1, i);
            if (b.limbs == K) /* a long product would decay into the slow subnormal numbers */
                EACH_STREAM next.v[i] += splat(0x1p-600);
            for (int j = 0; j < b.limbs; j++)
                EACH_STREAM next.v[i] =
                    multiply_add(OWN(limb)(a, K - 1 - j, i), OWN(limb)(b, j, i), next.v[i]);
        }
        if (balance)
            EACH_STREAM
            {
                doubles before = sum.v[i];
                sum.v[i] = OWN(carry)(next.v[i], format->step, before, unrolled);
                next.v[i] = OWN(carry)(before - sum.v[i], format->radix, next.v[i], unrolled);
            }
        EACH_STREAM out[k + 1].v[i] = next.v[i];
        EACH_STREAM next.v[i] = sum.v[i] - magic;
    }
    EACH_STREAM out[0].v[i] = next.v[i];
}
