/* The inner loops of the power-sum engine, for each instruction set. */
#include "fields/words.h"

/* q_k gains `coefficient` times the power sum at `multiple`·n. */
typedef struct {
    int64_t k, multiple;
    Word coefficient;
} Part;

typedef struct {
    int lanes; /* in one vector */
    void (*newton)(const Field *, ptrdiff_t, const Part *, const Word *, Word *, Word *);
} Loops;

#define LOOP "enumerators/powers/powers_loop.h"
#include "each.h"
#undef residues
#undef broadcast

static inline const Loops *loops_for(int isa) { return FOR_ISA(&loops, isa); }
