/* The two joins of _kernel_words.h, for each instruction set.
 *
 * Each step is a loop of its own over many words, so that the loads of a step overlap. Hits are
 * noted in masks and not by branches, which would be mispredicted.
 */

/* Write a segment's words to `out`, and perhaps 7 more after them. Returns their number. */
INLINE TARGET int64_t OWN(copy)(const Join *join, const Segment *segment, int64_t start,
                                int64_t stop, uint64_t *restrict out)
{
    const uint64_t *restrict words = join->words + start, shift = segment->shift;
    const int32_t *restrict tags = join->tags + start, bound = segment->bound;
    int64_t i = 0, kept = 0;
    if (bound == INT32_MAX) {
        /* For a plain loop in place of these vectors, clang chooses AVX-512's slow scatters. */
        typedef uint64_t __attribute__((vector_size(sizeof(doubles)), aligned(8), may_alias)) Words;
        for (; i < stop - start; i += 8)
            UNROLLED for (size_t k = 0; k < 8; k += sizeof(Words) / sizeof(uint64_t))
                *(Words *)(out + i + k) = *(const Words *)(words + i + k) + shift;
        return stop - start;
    }
    for (; i + 4 <= stop - start; i += 4) {
        uint64_t word[4], taken[4];
        UNROLLED for (int k = 0; k < 4; k++)
            word[k] = words[i + k] + shift, taken[k] = tags[i + k] < bound;
        UNROLLED for (int k = 0; k < 4; k++)
            out[kept] = word[k], kept += taken[k];
    }
    for (; i < stop - start; i++)
        out[kept] = words[i] + shift, kept += tags[i] < bound;
    return kept;
}

/* Put the stored words from `first` on at the front of their chains. A word's top `bits` are its
 * slot, and are then replaced by the place of the word before it in that slot, or by 0. */
INLINE TARGET void OWN(link)(Join *join, int64_t first, int64_t used, const int bits)
{
    uint64_t *restrict stored = join->stored;
    if (bits != NARROW) {
        uint32_t *restrict heads = join->heads;
        for (int64_t i = first; i < used; i++) {
            if (i + 32 < used) /* these heads are not in the cache */
                __builtin_prefetch(heads + (stored[i + 32] >> (64 - bits)), 1);
            const uint64_t slot = stored[i] >> (64 - bits);
            stored[i] ^= (slot ^ heads[slot]) << (64 - bits);
            heads[slot] = (uint32_t)i;
        }
        return;
    }
    uint16_t *restrict heads = join->heads;
    for (; first + 8 <= used; first += 8) {
        uint64_t slot[8];
        UNROLLED for (int k = 0; k < 8; k++)
            slot[k] = TOP_OF(stored[first + k]);
        UNROLLED for (int k = 0; k < 8; k++)
            TOP_OF(stored[first + k]) = heads[slot[k]], heads[slot[k]] = (uint16_t)(first + k);
    }
    for (; first < used; first++) {
        const uint64_t slot = TOP_OF(stored[first]);
        TOP_OF(stored[first]) = heads[slot], heads[slot] = (uint16_t)first;
    }
}

INLINE TARGET void OWN(count_met)(Join *join)
{
    uint64_t *restrict counts = join->counts;
    const uint32_t *met = join->met, *end = met + join->met_count;
    for (; met + 4 <= end; met += 4) {
        const uint32_t four[4] = {met[0], met[1], met[2], met[3]};
        UNROLLED for (int k = 0; k < 4; k++)
            counts[four[k] & WEIGHTS] += four[k] >> WEIGHT_BITS;
    }
    for (; met < end; met++)
        counts[*met & WEIGHTS] += *met >> WEIGHT_BITS;
    join->met_count = 0;
}

/* Follow the chains of the waiting lookups, 64 at a time, until all end or join->links run out. */
INLINE TARGET void OWN(probe)(Join *join, int64_t waiting, const int bits, const int mode)
{
    const uint64_t key = (~(uint64_t)0 >> bits) & ~(uint64_t)WEIGHTS;
    const uint64_t *restrict stored = join->stored;
    for (const uint64_t *words = join->lookups; waiting > 0; words += 64, waiting -= 64) {
        uint32_t at[64];
        uint64_t going = 0;
        UNROLLED for (int i = 63; i >= 0; i--) {
            at[i] = bits == NARROW ? ((uint16_t *)join->heads)[TOP_OF(words[i])]
                                   : ((uint32_t *)join->heads)[words[i] >> (64 - bits)];
            going = 2 * going + (-(uint64_t)at[i] >> 63);
        }
        if (waiting < 64)
            going &= ((uint64_t)1 << waiting) - 1;
        while (going && (join->links -= __builtin_popcountll(going)) >= 0) {
            uint32_t *met = join->met + join->met_count;
            for (uint64_t left = going, bit; left; left -= bit) {
                const uint64_t i = __builtin_ctzll(left), word = stored[at[i]];
                const uint64_t differ = (word ^ words[i]) & key;
                const uint64_t weight = (word + words[i]) & WEIGHTS;
                if (mode == COUNT_MANY)
                    *met++ = (uint32_t)(weight | (differ - 1) >> 63 << WEIGHT_BITS);
                else if (differ == 0 && mode == COUNT_FEW)
                    join->counts[weight]++;
                else if (differ == 0)
                    join->marks[mark_of(word)] = 1, join->counts[0]++;
                at[i] = (uint32_t)(word >> (64 - bits));
                bit = left & -left;
                going -= bit & (uint64_t)((int64_t)((word >> (64 - bits)) - 1) >> 63);
            }
            if (mode == COUNT_MANY && (join->met_count = met - join->met) >= BATCH)
                OWN(count_met)(join);
        }
    }
}

/* Where most residues have no vector or few: a hash table with chains. */
INLINE TARGET void OWN(join_with)(Join *join, const Segment *segments, int64_t count,
                                  const int bits, const int mode)
{
    int64_t linked = 1, used = 1, waiting = 0;
    memset(join->heads, 0, (size_t)(bits == NARROW ? 2 : 4) << bits);
    for (const Segment *segment = segments; segment <= segments + count; segment++) {
        if (waiting && (segment == segments + count || segment->stores))
            OWN(probe)(join, waiting, bits, mode), waiting = 0;
        if (segment == segments + count)
            break;
        if (segments + count - segment > AHEAD)
            for (int line = 0; line < 5; line++)
                __builtin_prefetch(join->words + segment[AHEAD].start + 8 * line);
        if (segment->stores)
            used += OWN(copy)(join, segment, segment->start, segment->stop, join->stored + used);
        if (used > linked + (segment->stores ? BATCH : 0)) /* a lookup must see every store */
            OWN(link)(join, linked, used, bits), linked = used;
        if (segment->stores)
            continue;
        for (int64_t start = segment->start; start < segment->stop; start += BATCH) {
            const int64_t stop = start + BATCH < segment->stop ? start + BATCH : segment->stop;
            waiting += OWN(copy)(join, segment, start, stop, join->lookups + waiting);
            if (waiting >= BATCH)
                OWN(probe)(join, waiting, bits, mode), waiting = 0;
        }
    }
}

static TARGET int64_t OWN(join_by_hash)(Join *join, const Segment *segments, int64_t count,
                                        int bits, int mode)
{
    int64_t found = 0;
    if (bits == NARROW && mode == COUNT_MANY)
        OWN(join_with)(join, segments, count, NARROW, COUNT_MANY);
    else if (bits == NARROW)
        OWN(join_with)(join, segments, count, NARROW, mode == MARK ? MARK : COUNT_FEW);
    else
        OWN(join_with)(join, segments, count, bits, mode);
    OWN(count_met)(join);
    for (int64_t w = 0; w <= (mode == MARK ? 0 : join->top); w++)
        found += join->counts[w];
    return join->links < 0 ? GAVE_UP : found;
}

/* Move the sums of rows into the counts, and return how many pairs they held. */
static TARGET int64_t OWN(take_sums)(Join *join)
{
    const int64_t n = join->row_length;
    int64_t found = 0;
    for (int64_t j = 0; j < n && j <= join->top; j++) {
        const uint16_t *restrict sum = join->sums + j * n;
        uint64_t *restrict counts = join->counts + j;
        const int64_t length = join->top + 1 - j < n ? join->top + 1 - j : n;
        for (int64_t i = 0; i < length; i++)
            counts[i] += sum[i], found += sum[i];
    }
    memset(join->sums, 0, n * n * sizeof(uint16_t));
    return found;
}

/* Where each residue has several vectors: a dense row of counts by weight for each residue, which a
 * lookup adds to the sum for its own weight. No count exceeds `largest`, which is kept below 2^8.
 * So the sums cannot overflow in UINT16_MAX/largest lookups, and are taken out before that. */
static TARGET int64_t OWN(join_by_rows)(Join *join, const Slice *slice)
{
    typedef uint16_t __attribute__((vector_size(32), aligned(2), may_alias)) Sixteen;
    const int64_t n = join->row_length;
    uint16_t *rows = memset(join->rows, 0, slice->width * n * sizeof(uint16_t));
    uint16_t *sums = memset(join->sums, 0, n * n * sizeof(uint16_t));
    uint64_t *words = join->lookups;
    int64_t found = 0, largest = 0, reached = 0; /* no sum exceeds `reached` */
    const Segment *end = slice->segments + slice->count;
    for (const Segment *segment = slice->segments; segment < end; segment++) {
        if (end - segment > 2)
            for (int line = 0; line < 3; line++)
                __builtin_prefetch(join->words + segment[2].start + 8 * line);
        for (int64_t start = segment->start; start < segment->stop; start += 256) {
            const int64_t stop = start + 256 < segment->stop ? start + 256 : segment->stop;
            const int64_t count = OWN(copy)(join, segment, start, stop, words);
            if (segment->stores) {
                for (int64_t i = 0; i < count; i++)
                    largest |= ++rows[(words[i] >> WEIGHT_BITS) * n + (words[i] & WEIGHTS)];
                if (largest > UINT8_MAX)
                    return GAVE_UP;
                continue;
            }
            if ((reached += count * largest) > UINT16_MAX)
                found += OWN(take_sums)(join), reached = count * largest;
            uint64_t next = words[0];
            for (int64_t i = 0; i < count; i++) {
                const Sixteen *row = (const Sixteen *)(rows + (next >> WEIGHT_BITS) * n);
                Sixteen *sum = (Sixteen *)(sums + (next & WEIGHTS) * n);
                next = words[i + 1];
                for (int64_t k = 0; k < n / 16; k++)
                    sum[k] += row[k];
            }
        }
    }
    return found + OWN(take_sums)(join);
}
