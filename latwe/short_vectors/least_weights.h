/* The loop that adds a component to a least-weight table. Its users, optimal/_extend.pyx and
 * construction/for_points/_least_weights.pyx, explain the table. */
#include "isa.h"

#define OVERRUN 64 /* the bytes after a row that a vector may read and write */

#define LOOP "short_vectors/least_weights_loop.h"
#include "each.h"

static inline void spread_on(int isa, uint8_t *target, const uint8_t *here,
                             const uint8_t *const *moved, int reach, ptrdiff_t count, ptrdiff_t n)
{
    FOR_ISA(spread, isa)(target, here, moved, reach, count, n);
}

static inline int lowest_bit(uint64_t x) { return __builtin_ctzll(x); }

/* x mod n for 32-bit numbers, given magic = ⌊(2^64 − 1)/n⌋ + 1. The low word of magic·x is the
 * fraction of x/n, too large by less than 2^−32 < 1/n, so n times it rounds down to x mod n. */
static inline uint32_t remainder_by(uint32_t x, uint32_t n, uint64_t magic)
{
    return (uint32_t)(((unsigned __int128)(magic * x) * n) >> 64);
}
