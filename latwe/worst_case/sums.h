/* The inner loops of P_α, for each instruction set. limbs.py describes the numbers. */
#include "isa.h"

#define STREAMS 2        /* vectors of points that go through each step side by side */
#define WIDEST_PACK 16   /* so many points make a whole number of packs on every instruction set */
#define UNROLLED_LIMBS 4 /* up to here the loops are unrolled, and a limb carries its own scale */
#define EACH_STREAM UNROLLED for (int i = 0; i < STREAMS; i++)

/* What is the same for all the points and coordinates of a sum. */
typedef struct {
    int limbs, degree; /* K, and the degree α/2 of a factor as a polynomial in Y */
    int wide;          /* whether Y needs two limbs */
    double radix, step; /* 2^B and β = 2^−B */
    double magic[UNROLLED_LIMBS]; /* for each limb: a sum with it is rounded to that limb's grid */
    double modulus, scale; /* Y = scale·r·(modulus − r) at the residue r */
} Format;

/* Each works on a tile of so many points, a multiple of WIDEST_PACK. */
typedef struct {
    void (*start)(const Format *, double *q, ptrdiff_t points, ptrdiff_t used);
    void (*factors)(const Format *, double *f, ptrdiff_t points, const double *offsets, double base,
                    const double *coefficients);
    void (*multiply)(const Format *, double *q, ptrdiff_t points, const double *f);
    void (*mix)(const Format *, double *e, ptrdiff_t points, const double *below, const double *f,
                const double *share, double *spare);
    void (*add)(const Format *, const double *q, ptrdiff_t points, int64_t *sums);
} Loops;

#define LOOP "worst_case/sums_loop.h"
#include "each.h"

static inline const Loops *loops_for(int isa) { return FOR_ISA(&loops, isa); }

static inline uint64_t product_mod(uint64_t a, uint64_t b, uint64_t n)
{
    return (uint64_t)((unsigned __int128)a * b % n);
}
