/* The inner loops of the modular engine, for each instruction set. */
#include "isa.h"

/* Independent vectors of terms in flight. One step of the recurrence has a latency of 16 cycles
 * and issues in 4, so four of them fill the pipeline. */
#define STREAMS 4

#define NARROW_LIMIT 109000000      /* below this, three products share one reduction */
#define WIDE_LIMIT (INT64_C(1) << 49) /* the primes are below this */

typedef struct {
    int64_t p;
    int64_t inverse; /* 1/p mod 2^64 */
    int64_t one;     /* how a multiplier 1 is written: 2^64 mod p if portable, otherwise 1 */
} Field;

/* One value in one lane: a double on the vector paths, an integer on the portable path. */
typedef union {
    double real;
    int64_t whole;
} Word;

typedef struct {
    int lanes; /* the terms in one block, STREAMS vectors of them */
    void (*times_factor)(const Field *, Word *, ptrdiff_t, ptrdiff_t, int, Word *, const Word *);
    void (*times_total)(const Field *, Word *, ptrdiff_t, Word *, const Word *);
    void (*accumulate)(const Field *, Word *, const Word *, ptrdiff_t, ptrdiff_t);
    void (*products)(const Field *, Word *);
} Loops;

#define LOOP "../../enumerators/modular/modular_loop.h"
#include "each.h"
#undef residues
#undef broadcast

static inline const Loops *loops_for(int isa) { return FOR_ISA(&loops, isa); }

static inline uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t n)
{
    return (uint64_t)((unsigned __int128)a * b % n);
}

/* a·b/2^64 mod p, of size below p, for the set-up of a chunk. */
static inline int64_t montgomery(const Field *field, int64_t a, int64_t b)
{
    return divide_by_radix(field, (__int128)a * b);
}
