/* A prime field, and how its values lie in memory. field.h has the vector arithmetic. */
#include "isa.h"

/* Independent vectors of terms in flight. One step of a recurrence has a latency of 16 cycles
 * and issues in 4, so four of them fill the pipeline. */
#define STREAMS 4
#define EACH_STREAM UNROLLED for (int i = 0; i < STREAMS; i++)

#define NARROW_LIMIT 109000000 /* below this, three products share one reduction */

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

/* t/2^64 mod p, for |t| ≤ 8p² < 2^101. Choose a signed word m with m·p ≡ t (mod 2^64). Then
 * (t − m·p)/2^64 is an integer, and its size is at most 8p²/2^64 + p/2 < 0.501p. */
INLINE int64_t divide_by_radix(const Field *f, __int128 t)
{
    int64_t m = (int64_t)((uint64_t)t * (uint64_t)f->inverse);
    return (int64_t)(t >> 64) - (int64_t)(((__int128)m * f->p) >> 64);
}

/* a·b/2^64 mod p, for scalar code. Its size is at most |a·b|/2^64 + p/2. */
INLINE int64_t montgomery(const Field *f, int64_t a, int64_t b)
{
    return divide_by_radix(f, (__int128)a * b);
}

/* (a·b + c)/2^64 mod p. Its size is at most |a·b + c|/2^64 + p/2. */
INLINE int64_t montgomery_plus(const Field *f, int64_t a, int64_t b, int64_t c)
{
    return divide_by_radix(f, (__int128)a * b + c);
}

INLINE uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t n)
{
    return (uint64_t)((unsigned __int128)a * b % n);
}
