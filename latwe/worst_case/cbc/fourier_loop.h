/* The butterflies of a complex Fourier transform. _fourier.pyx has their error bounds.
 *
 * The blocks and their roots are those of fields/transform_loop.h, over the complex numbers. A pass
 * of radix 4 does exactly the operations of two passes of radix 2.
 */
#define LANES ((int)(sizeof(doubles) / sizeof(double)))
#define Complex OWN(Complex)

typedef struct {
    doubles re, im;
} Complex;

INLINE TARGET Complex OWN(constant)(const double *z) { return (Complex){splat(z[0]), splat(z[1])}; }

INLINE TARGET Complex OWN(product)(Complex a, Complex b)
{
    return (Complex){multiply_subtract(a.im, b.im, a.re * b.re),
                     multiply_add(a.im, b.re, a.re * b.im)};
}

/* (a, b) ← (a + w·b, a − w·b) */
INLINE TARGET void OWN(split)(Complex *a, Complex *b, Complex w)
{
    Complex low = *a, high = OWN(product)(*b, w);
    *a = (Complex){low.re + high.re, low.im + high.im};
    *b = (Complex){low.re - high.re, low.im - high.im};
}

/* (a, b) ← (a + b, (a − b)/w), which undoes a split and doubles the values. */
INLINE TARGET void OWN(merge)(Complex *a, Complex *b, Complex w)
{
    Complex difference = {a->re - b->re, a->im - b->im};
    *a = (Complex){a->re + b->re, a->im + b->im};
    *b = OWN(product)(difference, (Complex){w.re, -w.im});
}

/* The butterflies act on the values z[k], one from each part, with the roots w[k]. */
#define PASS(name, parts, ...)                                                                     \
    static TARGET void OWN(name)(double *words, ptrdiff_t gap, ptrdiff_t h, ptrdiff_t count,       \
                                 const double *roots, ptrdiff_t first, ptrdiff_t blocks)           \
    {                                                                                              \
        doubles *re = (doubles *)words, *im = re + gap;                                            \
        for (ptrdiff_t b = first; b < first + blocks; b++, re += parts * h, im += parts * h) {     \
            Complex z[parts], w[parts - 1];                                                        \
            UNROLLED for (int k = 0; k < parts - 1; k++)                                           \
                w[k] = OWN(constant)(roots + 2 * (k ? 2 * b + k - 1 : b));                         \
            for (ptrdiff_t i = 0; i < count; i++) {                                                \
                UNROLLED for (int k = 0; k < parts; k++)                                           \
                    z[k] = (Complex){re[k * h + i], im[k * h + i]};                                \
                __VA_ARGS__;                                                                       \
                UNROLLED for (int k = 0; k < parts; k++)                                           \
                    re[k * h + i] = z[k].re, im[k * h + i] = z[k].im;                              \
            }                                                                                      \
        }                                                                                          \
    }
#define ON(butterfly, low, high, root) OWN(butterfly)(z + low, z + high, w[root])

PASS(split2, 2, ON(split, 0, 1, 0))
PASS(merge2, 2, ON(merge, 0, 1, 0))
PASS(split4, 4, ON(split, 0, 2, 0), ON(split, 1, 3, 0), ON(split, 0, 1, 1), ON(split, 2, 3, 2))
PASS(merge4, 4, ON(merge, 0, 1, 1), ON(merge, 2, 3, 2), ON(merge, 0, 2, 0), ON(merge, 1, 3, 0))

#undef ON
#undef PASS

/* x ← x·h for `count` fully split vectors, in the manner of fields/transform_loop.h. */
static TARGET void OWN(multiply)(double *x, const double *h, ptrdiff_t gap, ptrdiff_t count,
                                 const double *roots)
{
    enum { AHEAD = 32 };
    doubles re[AHEAD][2], im[AHEAD][2];
    for (ptrdiff_t start = 0; start < count; start += AHEAD) {
        ptrdiff_t some = count - start < AHEAD ? count - start : AHEAD;
        for (ptrdiff_t l = 0; l < some; l++, h += LANES) {
            Complex own = {((const doubles *)h)[0], ((const doubles *)h)[gap]};
            Complex wrapped = OWN(product)(own, OWN(constant)(roots + (start + l) / 2 * 2));
            re[l][0] = l % 2 ? -wrapped.re : wrapped.re, re[l][1] = own.re;
            im[l][0] = l % 2 ? -wrapped.im : wrapped.im, im[l][1] = own.im;
        }
        for (ptrdiff_t l = 0; l < some; l++, x += LANES) {
            Complex sum = {splat(0), splat(0)};
            UNROLLED for (int i = 0; i < LANES; i++) {
                Complex shifted, term = {splat(x[i]), splat(x[gap * LANES + i])};
                memcpy(&shifted.re, (const double *)re[l] + LANES - i, sizeof(doubles));
                memcpy(&shifted.im, (const double *)im[l] + LANES - i, sizeof(doubles));
                term = OWN(product)(term, shifted);
                sum = i ? (Complex){sum.re + term.re, sum.im + term.im} : term;
            }
            ((doubles *)x)[0] = sum.re, ((doubles *)x)[gap] = sum.im;
        }
    }
}

/* (a, b) ← (a + b, a − b) for `count` real vectors. */
static TARGET void OWN(fold)(double *low, double *high, ptrdiff_t count)
{
    doubles *a = (doubles *)low, *b = (doubles *)high;
    for (ptrdiff_t i = 0; i < count; i++) {
        doubles sum = a[i] + b[i];
        b[i] = a[i] - b[i];
        a[i] = sum;
    }
}

static const Passes OWN(passes) = {
    LANES, OWN(split2), OWN(split4), OWN(merge2), OWN(merge4), OWN(multiply), OWN(fold),
};

#undef Complex
#undef LANES
