/* The inner loops of the modular engine, for each instruction set. */
#include "fields/words.h"

typedef struct {
    int lanes; /* the terms in one block, STREAMS vectors of them */
    void (*times_factor)(const Field *, Word *, ptrdiff_t, ptrdiff_t, int, Word *, const Word *);
    void (*times_group)(const Field *, Word *, ptrdiff_t, int, int, const Word *, Word *,
                        const Word *);
    void (*times_total)(const Field *, Word *, ptrdiff_t, Word *, const Word *);
    void (*accumulate)(const Field *, Word *, const Word *, ptrdiff_t, ptrdiff_t);
    void (*products)(const Field *, Word *);
} Loops;

#define GROUP_DEGREE 6 /* short factors are multiplied together up to this degree */
#define RUN 6          /* so many coefficients of their product are found at once */
#define SIX_PRODUCTS_LIMIT 77000000 /* below this prime, six products share one reduction */

enum { NO_BOX, BOX, LEE }; /* which terms of the factor's numerator are within reach */

#define LOOP "enumerators/modular/modular_loop.h"
#include "each.h"
#undef residues
#undef broadcast

static inline const Loops *loops_for(int isa) { return FOR_ISA(&loops, isa); }
