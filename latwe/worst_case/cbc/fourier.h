/* The passes of the Fourier transform in doubles, for each instruction set. */
#include "isa.h"

/* One or two levels for each of `blocks` blocks, the first of which has the number `first`. A block
 * has two or four parts of h vectors, and the first `count` vectors of each part are done. The
 * imaginary parts lie `gap` vectors after the real ones. Each root is two doubles. */
typedef void (*Pass)(double *x, ptrdiff_t gap, ptrdiff_t h, ptrdiff_t count, const double *roots,
                     ptrdiff_t first, ptrdiff_t blocks);

typedef struct {
    int lanes; /* in one vector */
    Pass split2, split4, merge2, merge4;
    void (*multiply)(double *, const double *, ptrdiff_t, ptrdiff_t, const double *);
    void (*fold)(double *, double *, ptrdiff_t);
} Passes;

#define LOOP "worst_case/cbc/fourier_loop.h"
#include "each.h"

static inline const Passes *passes_for(int isa) { return FOR_ISA(&passes, isa); }
