/* The usual slice of _kernel.pyx, with each vector in one machine word and no branch on the data.
 *
 * A word holds x·multiplier mod 2^48 above a weight of 16 bits, where x is the residue less the
 * start of the slice. That is additive, so a vector's word is its entry's plus its segment's
 * `shift`. The multiplier is odd, so two words agree above the weight just when the two x agree
 * modulo 2^48.
 *
 * At rank 1, in a slice at most 2^48 wide, that means equal residues, and the join counts the
 * pairs itself. Otherwise it only marks the words that agree, and leaves those few to the caller.
 * It gives up where residues pile up, since it merges nothing and would visit every pair.
 */
#include <stdlib.h>

#include "isa.h"

#define GAVE_UP (-1)
#define WEIGHT_BITS 16
#define WEIGHTS 0xffff
#define QUEUE 1024      /* the lookups that wait to follow their chains */
#define MARKS (1 << 16) /* one byte for each value of 16 bits of a word */
#define SPARE_BITS 2    /* the hash table has 2^this to 2^(this + 1) slots for each word */

typedef struct {
    int64_t run, start, stop;
    uint64_t shift;
    int32_t bound; /* only the entries with a smaller tag belong to the run */
    int stores;
} Segment;

typedef struct {
    const uint64_t *words;
    const int32_t *tags;
    int64_t most_stored, top, row_length, patience;
    int isa, bits, has_marks, gave_up;
    uint32_t *heads;  /* for each value of a word's top `bits`, the last word stored with it */
    uint64_t *stored; /* the rest of a word, above the place of the one before it in its chain */
    uint16_t *rows;   /* in place of those two: A[x, weight], as a dense array */
    uint32_t *sums;   /* for each weight j, the sum of the rows that vectors of weight j looked up */
    uint64_t *counts; /* the pairs of this slice, by weight */
    uint64_t queue[QUEUE + 64];
    uint16_t weights[QUEUE + 64 + 4]; /* of the pairs that one round of the queue has met */
    uint8_t marks[MARKS];
} Join;

/* x·y, modulo `modulus` unless that is 0. */
static inline uint64_t times(uint64_t x, uint64_t y, uint64_t modulus)
{
    return modulus ? (uint64_t)((unsigned __int128)x * y % modulus) : x * y;
}

/* Add such a product, with all its bits, to a total of a low and a high word. */
static inline void add_product(uint64_t *total, uint64_t x, uint64_t y, uint64_t modulus)
{
    unsigned __int128 sum = modulus ? times(x, y, modulus) : (unsigned __int128)x * y;
    sum += (unsigned __int128)total[1] << 64 | total[0];
    total[0] = (uint64_t)sum, total[1] = (uint64_t)(sum >> 64);
}

static inline uint64_t word_of(uint64_t residue, uint64_t multiplier, int64_t weight)
{
    return (residue * multiplier << WEIGHT_BITS) + ((uint64_t)weight & WEIGHTS);
}

static inline int bits_for(int64_t stored) { return 64 - __builtin_clzll(stored) + SPARE_BITS; }

static void join_free(Join *join)
{
    if (join) {
        free(join->heads), free(join->stored), free(join->rows);
        free(join->sums), free(join->counts), free(join);
    }
}

/* A join for slices that store up to most_stored < 2^29 words, and follow up to `patience` links of
 * a chain for each word. If row_length is not 0, it is a multiple of 16 above every weight, the
 * multiplier is 1, and no slice is wider than `widest`. */
static Join *join_new(const uint64_t *words, const int32_t *tags, int64_t most_stored, int64_t top,
                      int64_t row_length, int64_t widest, int64_t patience, int isa)
{
    Join *join = calloc(1, sizeof(Join));
    if (!join)
        return NULL;
    join->words = words, join->tags = tags, join->most_stored = most_stored, join->top = top;
    join->row_length = row_length, join->patience = patience, join->isa = isa;
    join->counts = malloc(sizeof(uint64_t) << WEIGHT_BITS);
    if (row_length) {
        join->rows = malloc(widest * row_length * sizeof(uint16_t));
        join->sums = malloc(row_length * row_length * sizeof(uint32_t));
    } else {
        join->heads = malloc((sizeof(uint32_t) << bits_for(most_stored)) + sizeof(uint32_t));
        join->stored = malloc((most_stored + 1) * sizeof(uint64_t));
    }
    if (join->counts && (row_length ? join->rows && join->sums : join->heads && join->stored))
        return join;
    join_free(join);
    return NULL;
}

#define LOOP "_kernel_loop.h"
#include "each.h"

static inline int is_marked(const Join *join, const Segment *segment, int64_t entry)
{
    return join->marks[(join->words[entry] + segment->shift) << join->bits >> 48];
}

/* Join a slice. The pairs are added to `totals`, which has a low and a high word for each weight,
 * and 2·top must be below 2^16. If that is NULL they are marked. Returns their number, or GAVE_UP
 * with nothing added. The slices near one that is piled up are seldom better, so that is final. */
static int64_t join_slice(Join *join, const Segment *segments, int64_t count, int64_t width,
                          uint64_t *totals)
{
    int64_t stored = 0, looked_up = 0, found = GAVE_UP;
    for (int64_t i = 0; i < count; i++)
        *(segments[i].stores ? &stored : &looked_up) += segments[i].stop - segments[i].start;
    /* There is no poll in here, so the work must be bounded. */
    if (join->gave_up || stored > join->most_stored || looked_up > (1 << 22) + 8 * join->most_stored)
        return GAVE_UP;
    if (totals)
        memset(join->counts, 0, (2 * join->top + 2) * sizeof(uint64_t));
    if (join->has_marks)
        memset(join->marks, 0, MARKS);
    if (!join->row_length) {
        const int64_t links = join->patience * (stored + looked_up);
        join->bits = bits_for(stored);
        found = FOR_ISA(join_by_hash, join->isa)(join, segments, count, links, totals != NULL);
        join->gave_up = found == GAVE_UP;
    } else if (totals && stored <= UINT16_MAX && stored * looked_up <= UINT32_MAX) {
        found = FOR_ISA(join_by_rows, join->isa)(join, segments, count, width);
    }
    join->has_marks = found && !totals;
    for (int64_t w = 0; totals && found > 0 && w <= join->top; w++)
        add_product(totals + 2 * w, join->counts[w], 1, 0);
    return found;
}
