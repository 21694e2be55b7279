/* The inner loops of the FFT method, for each instruction set. */
#include "isa.h"

#define TILE 8  /* points z that lie side by side: first their real parts, then the imaginary */
#define TERMS 4 /* values of n that share each load of a power of z */
#define UNDERFLOW_LOSS 0x1p-1000 /* more than one product can lose below the normal range */

/* The rows of a tile of points z = e^(iθ), for the closed form. The first two add up to cos θ. */
enum { COS_HEAD, COS_TAIL, SINE, POWER_REAL, POWER_IMAG, NEXT_REAL, NEXT_IMAG, POINT_ROWS };

/* What the closed form needs of one term's angle x. */
typedef struct {
    double head, tail; /* their sum is cos x */
    double last, next; /* cos(d·x) and cos((d + 1)·x) */
} Angle;

typedef struct {
    void (*quotients)(double *, const double *, ptrdiff_t, const Angle *);
    void (*multiply)(double *, const double *, ptrdiff_t, ptrdiff_t, const double *,
                     const uint64_t *, double, double);
    void (*add)(double *, const double *, double *, ptrdiff_t);
} Loops;

#define LOOP "enumerators/fft/products_loop.h"
#include "each.h"

static inline const Loops *loops_for(int isa) { return FOR_ISA(&loops, isa); }
