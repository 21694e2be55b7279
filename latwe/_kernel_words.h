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
#define AHEAD 6         /* the runs, or segments, by which a prefetch leads */
#define BATCH 512       /* the words that are linked, or looked up, at once */
#define MARKS (1 << 16) /* one byte for each value of 16 bits of a word */
#define NARROW 16       /* the bits of a slot in the usual hash table, whose heads fit the cache */

enum { MARK, COUNT_FEW, COUNT_MANY };

/* The top 16 bits of a word in memory. */
typedef uint16_t __attribute__((may_alias)) Quarter;
#define TOP_OF(word) (((Quarter *)&(word))[__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 3 : 0])

/* The entries of a run that lie in a slice. */
typedef struct {
    int64_t run, start, stop;
    uint64_t shift;
    int32_t bound; /* only the entries with a smaller tag belong to the run */
    int stores;
} Segment;

typedef struct {
    Segment *segments; /* in the order of their runs */
    int64_t count, stored, looked_up, width;
} Slice;

typedef struct {
    const uint64_t *words;
    const int32_t *tags;
    int64_t most_stored, top, row_length, patience, links, met_count, last_found;
    int isa, has_marks, gave_up;
    void *heads;      /* for each value of a word's top `bits`, the last word stored with it */
    uint64_t *stored; /* from place 1 on */
    uint16_t *rows;   /* in place of those two: A[x, weight], as a dense array */
    uint16_t *sums;   /* for each weight j, the sum of the rows that its vectors looked up */
    uint64_t *counts; /* the pairs of this slice, by weight */
    uint64_t lookups[2 * BATCH + 64]; /* `probe` reads whole blocks of 64 */
    uint32_t met[BATCH + 64]; /* for each link: whether the words agree, above the pair's weight */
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

static inline uint64_t word_of(uint64_t key, int64_t weight)
{
    return (key << WEIGHT_BITS) + ((uint64_t)weight & WEIGHTS);
}

static inline int64_t mark_of(uint64_t word) { return word >> WEIGHT_BITS & (MARKS - 1); }

/* The bits of a slot, in a table with some four slots for each word. A narrow head can tell
 * 2^16 places apart, so the limit here must stay below that. */
static inline int bits_for(int64_t stored)
{
    return stored < 40000 ? NARROW : 66 - __builtin_clzll(stored);
}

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
        join->sums = malloc(row_length * row_length * sizeof(uint16_t));
    } else {
        join->heads = malloc(sizeof(uint32_t) << bits_for(most_stored));
        join->stored = malloc((1 + most_stored + 8) * sizeof(uint64_t)); /* `copy` overruns */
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
    return join->marks[mark_of(join->words[entry] + segment->shift)];
}

/* Join a slice. The pairs are added to `totals`, which has a low and a high word for each weight,
 * and 2·top must be below 2^16. If that is NULL they are marked. Returns their number, or GAVE_UP
 * with nothing added. The slices near one that is piled up are seldom better, so that is final. */
static int64_t join_slice(Join *join, const Slice *slice, uint64_t *totals)
{
    const Segment *segments = slice->segments;
    const int64_t count = slice->count, stored = slice->stored, looked_up = slice->looked_up;
    int64_t found = GAVE_UP;
    /* There is no poll in here, so the work must be bounded. */
    const int64_t most_looked_up = (1 << 22) + 8 * join->most_stored;
    if (join->gave_up || stored > join->most_stored || looked_up > most_looked_up)
        return GAVE_UP;
    memset(join->counts, 0, (totals ? 2 * join->top + 1 : 1) * sizeof(uint64_t));
    if (join->has_marks)
        memset(join->marks, 0, MARKS);
    if (!join->row_length) {
        /* Few pairs are counted in a branch. The last slice tells whether to expect many. */
        const int many = 64 * join->last_found > looked_up;
        const int mode = !totals ? MARK : many ? COUNT_MANY : COUNT_FEW;
        join->links = join->patience * (stored + looked_up);
        found = FOR_ISA(join_by_hash, join->isa)(join, segments, count, bits_for(stored), mode);
    } else if (totals) {
        found = FOR_ISA(join_by_rows, join->isa)(join, slice);
    }
    join->last_found = found, join->gave_up = found == GAVE_UP;
    join->has_marks = found && !totals;
    for (int64_t w = 0; totals && found > 0 && w <= join->top; w++)
        add_product(totals + 2 * w, join->counts[w], 1, 0);
    return found;
}
