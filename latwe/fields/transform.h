/* The passes of the number-theoretic transform, for each instruction set. */
#include "fields/words.h"

/* One or two levels for each of `blocks` blocks, the first of which has the number `first`. A block
 * has two or four parts of h vectors, and the first `count` vectors of each part are done. */
typedef void (*Pass)(const Field *, Word *x, ptrdiff_t h, ptrdiff_t count, const Word *roots,
                     ptrdiff_t first, ptrdiff_t blocks);

typedef struct {
    int lanes; /* in one vector */
    Pass split2, split4, merge2, merge4;
    void (*multiply)(const Field *, Word *, const Word *, ptrdiff_t, const Word *);
    void (*scale)(const Field *, Word *, ptrdiff_t, Word);
    void (*from_integers)(Word *, ptrdiff_t);
    void (*to_integers)(const Field *, Word *, ptrdiff_t);
    void (*split_padded)(Word *, Word *, ptrdiff_t);
    void (*merge_lower)(const Field *, Word *, const Word *, ptrdiff_t);
} Passes;

#define LOOP "fields/transform_loop.h"
#include "each.h"
#undef residues
#undef broadcast

static inline const Passes *passes_for(int isa) { return FOR_ISA(&passes, isa); }
