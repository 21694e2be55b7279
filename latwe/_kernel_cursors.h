/* The cursors of _kernel.pyx: which entries of each run lie in the next slice.
 *
 * An entry e of a run with the residue x is at x + e. So the run passes through its sorted list
 * cyclically, and is at r when e = r − x. Only the group's first factor counts here.
 */
#include "_kernel_words.h"
#include "residues.h"

typedef struct {
    int64_t first, at, last; /* the run's list starts at `first`, and ends before `last` */
    int64_t step;            /* a little more than the entries of one slice */
    int32_t weight, bound;
    int stores;
} Cursor;

/* The first of these rows that is at least x, or `stop`. It is likely within a step. */
INLINE int64_t first_not_below(const Group *group, const int64_t *rows, const int64_t *x,
                               int64_t start, int64_t stop, int64_t step)
{
    const int64_t words = group->words;
    while (start + step <= stop && less(group, rows + (start + step - 1) * words, x))
        start += step;
    if (step > stop - start + 1)
        step = stop - start + 1;
    /* The answer is one of `step` places. By quarters, the loads need not wait for each other. */
    for (int64_t part; (part = step / 4); step -= 3 * part) {
        const int64_t *row = rows + start * words, stride = part * words;
        start += part * (less(group, row + stride - words, x) +
                         less(group, row + 2 * stride - words, x) +
                         less(group, row + 3 * stride - words, x));
    }
    const int64_t *row = rows + start * words;
    return start + (step > 1 && less(group, row, x)) + (step > 2 && less(group, row + words, x));
}

/* Set a cursor at the residue `low`. `reached` is then the entry that would lie there. */
static void seek(const Group *group, const int64_t *rows, Cursor *cursor, int64_t *reached,
                 const int64_t *offset, const int64_t *low)
{
    const Group first_factor = {group->limbs, group->limbs, group->orders};
    complement(group, reached, offset);
    add(&first_factor, reached, reached, low);
    cursor->at = first_not_below(group, rows, reached, cursor->first, cursor->last,
                                 cursor->last - cursor->first + 1);
}

INLINE void note(Slice *slice, int64_t run, const Cursor *cursor, int64_t start, int64_t stop,
                 uint64_t key)
{
    if (start == stop)
        return;
    const uint64_t shift = word_of(key, cursor->weight);
    slice->segments[slice->count++] =
        (Segment){run, start, stop, shift, cursor->bound, cursor->stores};
    slice->stored += cursor->stores ? stop - start : 0;
    slice->looked_up += cursor->stores ? 0 : stop - start;
}

INLINE Slice next_slice_in(const Group group, const int64_t *rows, Cursor *cursor, int64_t runs,
                           int64_t *begin, const int64_t *width, uint64_t multiplier,
                           Segment *segments)
{
    const Group first_factor = {group.limbs, group.limbs, group.orders};
    Slice slice = {segments, 0, 0, 0, width[0]};
    for (int64_t run = 0; run < runs; run++, cursor++, begin += group.limbs) {
        if (run + AHEAD < runs) /* a long list is not in the cache */
            for (int64_t i = 0; i < cursor[AHEAD].step && i < 64; i += 8)
                __builtin_prefetch(rows + group.words * (cursor[AHEAD].at + i));
        int64_t start = cursor->at;
        uint64_t origin = begin[0]; /* the low limb is all that a word needs */
        add(&first_factor, begin, begin, width);
        if (less(&group, begin, width)) { /* the list wraps round within the slice */
            note(&slice, run, cursor, start, cursor->last, -origin * multiplier);
            start = cursor->first, origin -= group.orders[0];
        }
        cursor->at = first_not_below(&group, rows, begin, start, cursor->last, cursor->step);
        note(&slice, run, cursor, start, cursor->at, -origin * multiplier);
    }
    return slice;
}

/* Move each cursor over a slice of this width, and note the segments that it passes. */
static Slice next_slice(const Group *group, const int64_t *rows, Cursor *cursors, int64_t runs,
                        int64_t *reached, const int64_t *width, uint64_t multiplier,
                        Segment *segments)
{
    const Group one_word = {1, 1, group->orders};
    if (group->words == 1) /* the same, compiled without the loops over limbs */
        return next_slice_in(one_word, rows, cursors, runs, reached, width, multiplier, segments);
    return next_slice_in(*group, rows, cursors, runs, reached, width, multiplier, segments);
}
