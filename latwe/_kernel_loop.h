/* The two joins of _kernel_words.h, for each instruction set.
 *
 * Many virtual machines let no load overtake a store whose address is not yet known. So no loop
 * here stores to an address that it has only just loaded: it loads several words first, or notes
 * its hits in a mask. That makes the joins three times as fast there.
 */

/* Put a segment's words at the front of their chains. Those outside the run go to a spare slot. */
INLINE TARGET void OWN(store)(Join *join, const Segment *segment, int64_t used, const int bounded)
{
    const int bits = join->bits, slot_shift = 64 - bits;
    const int64_t count = segment->stop - segment->start;
    const uint64_t *words = join->words + segment->start, shift = segment->shift;
    const uint64_t spare = (uint64_t)1 << bits;
    const int32_t *tags = join->tags + segment->start, bound = segment->bound;
    uint64_t *restrict stored = join->stored + used;
    uint32_t *restrict heads = join->heads;
    int64_t i = 0;
#define STORE(AT_ONCE)                                                                             \
    for (; i + AT_ONCE <= count; i += AT_ONCE) {                                                   \
        uint64_t word[AT_ONCE], slot[AT_ONCE];                                                     \
        UNROLLED for (int k = 0; k < AT_ONCE; k++) {                                               \
            word[k] = words[i + k] + shift;                                                        \
            slot[k] = !bounded || tags[i + k] < bound ? word[k] >> slot_shift : spare;             \
        }                                                                                          \
        UNROLLED for (int k = 0; k < AT_ONCE; k++) {                                               \
            stored[i + k] = word[k] * spare + heads[slot[k]];                                      \
            heads[slot[k]] = (uint32_t)(used + i + k);                                             \
        }                                                                                          \
    }
    STORE(4)
    STORE(1)
#undef STORE
}

/* Queue those of up to 64 lookups whose chains are not empty. Returns the new length. */
INLINE TARGET int64_t OWN(look_up)(Join *join, const Segment *segment, int64_t start, int64_t waiting)
{
    const int bits = join->bits, slot_shift = 64 - bits;
    const int64_t count = segment->stop - start < 64 ? segment->stop - start : 64;
    const uint64_t *words = join->words + start, shift = segment->shift;
    const uint32_t *heads = join->heads;
    uint64_t hits = 0;
    UNROLLED for (int64_t i = count - 1; i >= 0; i--)
        hits += hits + (heads[(words[i] + shift) >> slot_shift] != 0);
    for (; hits; hits &= hits - 1) {
        const int i = __builtin_ctzll(hits);
        const uint64_t word = words[i] + shift;
        const int in_run = segment->bound == INT32_MAX || join->tags[start + i] < segment->bound;
        join->queue[waiting++] = (word << bits) + (in_run ? heads[word >> slot_shift] : 0);
    }
    return waiting;
}

/* Follow the chain of each waiting lookup by one link, until all have ended or `links` run out.
 * A lookup and a stored word have one form: the rest of the word, above a place in `stored`. */
INLINE TARGET int64_t OWN(follow)(Join *join, int64_t waiting, int64_t *links, const int counting)
{
    const int bits = join->bits;
    const uint64_t place = ((uint64_t)1 << bits) - 1, differ = (uint64_t)1 << (bits + WEIGHT_BITS);
    const uint64_t *restrict stored = join->stored, no_pair = 2 * join->top + 1;
    uint64_t *restrict queue = join->queue, *restrict counts = join->counts;
    uint16_t *restrict weights = join->weights;
    int64_t found = 0;
    while (waiting && (*links -= waiting) >= 0) {
        int64_t kept = 0;
        for (int64_t start = 0; start < waiting; start += 64) {
            uint64_t go_on = 0;
            for (int64_t i = (waiting < start + 64 ? waiting : start + 64) - 1; i >= start; i--) {
                const uint64_t at = queue[i] & place, lookup = queue[i] - at, word = stored[at];
                const uint64_t pair = -(uint64_t)(((lookup ^ word) < differ) & (at != 0));
                if (counting)
                    weights[i] = (uint16_t)(((lookup + word) >> bits & pair) | (no_pair & ~pair));
                else if (pair)
                    join->marks[word >> 48] = 1, found++;
                queue[i] = lookup + (word & place);
                go_on += go_on + ((word & place) != 0);
            }
            for (; go_on; go_on &= go_on - 1)
                queue[kept++] = queue[start + __builtin_ctzll(go_on)];
        }
        for (int k = 0; counting && k < 3; k++)
            weights[waiting + k] = (uint16_t)no_pair;
        for (int64_t i = 0; counting && i < waiting; i += 4) {
            const uint64_t a = weights[i], b = weights[i + 1], c = weights[i + 2], d = weights[i + 3];
            counts[a]++, counts[b]++, counts[c]++, counts[d]++;
        }
        waiting = kept;
    }
    return found;
}

/* Where most residues have no vector or few: a hash table with chains. A chain runs back to earlier
 * words only, so a lookup that waits in the queue sees nothing that is stored meanwhile. */
static TARGET int64_t OWN(join_by_hash)(Join *join, const Segment *segments, int64_t count,
                                        int64_t links, int counting)
{
    int64_t used = 1, waiting = 0, found = 0;
    memset(join->heads, 0, sizeof(uint32_t) << join->bits);
    join->stored[0] = 0;
    for (const Segment *segment = segments; segment < segments + count; segment++) {
        if (segment + 2 < segments + count)
            for (int line = 0; line < 4; line++)
                __builtin_prefetch(join->words + segment[2].start + 8 * line);
        if (segment->stores) {
            if (segment->bound == INT32_MAX)
                OWN(store)(join, segment, used, 0);
            else
                OWN(store)(join, segment, used, 1);
            used += segment->stop - segment->start;
            continue;
        }
        for (int64_t start = segment->start; start < segment->stop; start += 64) {
            waiting = OWN(look_up)(join, segment, start, waiting);
            if (waiting >= QUEUE) {
                found += counting ? OWN(follow)(join, waiting, &links, 1)
                                  : OWN(follow)(join, waiting, &links, 0);
                waiting = 0;
            }
        }
    }
    found += counting ? OWN(follow)(join, waiting, &links, 1) : OWN(follow)(join, waiting, &links, 0);
    for (int64_t w = 0; counting && w <= 2 * join->top; w++)
        found += join->counts[w];
    return links < 0 ? GAVE_UP : found;
}

/* Where each residue has several vectors: a dense row of counts by weight for each residue, which a
 * lookup adds to the sum for its own weight. A count is at most the number of words stored, and a
 * sum at most that times the number of lookups. The caller has checked that both fit. */
static TARGET int64_t OWN(join_by_rows)(Join *join, const Segment *segments, int64_t count,
                                        int64_t width)
{
    const int64_t n = join->row_length;
    uint16_t *rows = memset(join->rows, 0, width * n * sizeof(uint16_t));
    uint32_t *sums = memset(join->sums, 0, n * n * sizeof(uint32_t));
    for (const Segment *segment = segments; segment < segments + count; segment++) {
        const uint64_t *words = join->words, shift = segment->shift;
        const int64_t stop = segment->stop;
        const int32_t *tags = join->tags, bound = segment->bound;
        uint64_t next = words[segment->start], after = words[segment->start + 1];
        for (int64_t i = segment->start; i < stop; i++) {
            const uint64_t word = next + shift;
            next = after, after = words[i + 2];
            if (bound != INT32_MAX && tags[i] >= bound)
                continue;
            uint16_t *restrict row = rows + (word >> WEIGHT_BITS) * n;
            if (segment->stores) {
                row[word & WEIGHTS]++;
                continue;
            }
            uint32_t *restrict sum = sums + (word & WEIGHTS) * n;
            for (int64_t k = 0; k < n; k += 16)
                for (int lane = 0; lane < 16; lane++)
                    sum[k + lane] += row[k + lane];
        }
    }
    int64_t found = 0;
    for (int64_t j = 0; j < n && j <= join->top; j++)
        for (int64_t i = 0; i < n && i + j <= join->top; i++)
            join->counts[i + j] += sums[j * n + i], found += sums[j * n + i];
    return found;
}
