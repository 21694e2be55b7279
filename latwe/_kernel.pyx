"""The exact convolution by residue and weight, on sparse lists. Start reading here.

The residue of a vector k is k·g in the rule's group, and k is dual if that is 0. Cut every vector
into two halves, a and b. Then a + b is dual if a and −b have one residue, so

    M(w) = Σ_r Σ_{i + j = w} A[r, i] · B[r, j],

where A[r, i] counts the halves a of residue r and weight i, and B does the same for the halves −b.
With H vectors in a half, about H²/N pairs match. So the cost is H + H²/N, and falls as N grows.

Neither half is stored whole (Schroeppel and Shamir). A half is a union of *runs*, and a run is one
vector plus each entry of a list that is sorted by residue. We sweep the residues in slices, with
a cursor in each run. In a slice, the runs of A store their counts in a small hash table, and the
runs of B look theirs up. A run sees only what the runs before it have stored, which lets the
caller say which halves go together. short_vectors/meet_in_the_middle/ makes the runs.

There are only integer sums and products of counts here, and no formula of the FFT method.
`convolve` is the whole method for one slice. _kernel_words.h has its usual case, made faster.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from .residues cimport Group, add, complement, equal, hash_of, less
from .runtime.pacer cimport Pacer, spend

from array import array

import numpy as np

from .runtime import limits

cdef extern from "_kernel_words.h" nogil:
    ctypedef struct Segment:  # the part of a run that lies in the slice
        int64_t run, start, stop
        uint64_t shift
        int32_t bound
        bint stores
    ctypedef struct Join:
        pass
    enum:
        GAVE_UP
    Join *join_new(const uint64_t *words, const int32_t *tags, int64_t most_stored, int64_t top,
                   int64_t row_length, int64_t widest, int64_t patience, int isa)
    void join_free(Join *join)
    int64_t join_slice(Join *join, const Segment *segments, int64_t count, int64_t width,
                       uint64_t *counts)
    bint is_marked(const Join *join, const Segment *segment, int64_t entry)
    uint64_t times(uint64_t x, uint64_t y, uint64_t modulus)
    void add_product(uint64_t *total, uint64_t x, uint64_t y, uint64_t modulus)
    uint64_t word_of(uint64_t residue, uint64_t multiplier, int64_t weight)

cdef struct Cell:  # A[r, weight], followed in memory by r
    int64_t weight
    uint64_t count
    int64_t next  # the cell before it with the same hash, or 0
    int64_t member  # if vectors are listed, the last one that was stored here

cdef struct Member:  # one stored vector, in the space of a cell
    int64_t run, entry
    int64_t previous  # in its cell, or 0

cdef enum:
    CELL_WORDS = 4


@cython.final
cdef class Sweep:
    """One thread's pass over the residues whose first factor is `low` or more.

    `runs` is described in meet_in_the_middle/runs.py. Pairs heavier than `top` are ignored, and a
    slice should seldom store more than `most_stored` vectors.
    Counts are modulo `modulus` < 2^63. If that is 0 they are exact, and each half must have under
    2^64 vectors. With `most_pairs`, the pairs are listed, and the sweep ends when it has more.
    """

    cdef Group group, first_factor
    cdef const int64_t[::1] orders, starts, stops
    cdef const int64_t[:, ::1] run_residues, residues
    cdef const int32_t[::1] run_weights, weights, bounds, tags
    cdef const uint64_t[::1] run_counts, counts, words
    cdef const uint8_t[::1] stores
    cdef int64_t top, most_pairs, listed
    cdef uint64_t modulus, multiplier
    cdef bint merged

    cdef int64_t[::1] cursors  # for each run, its first entry that is not yet swept
    cdef int64_t[:, ::1] reached  # what an entry's residue must be for the run to be at the slice
    cdef int64_t[::1] scratch, segment_memory
    cdef Segment *segments
    cdef int64_t segment_count, stored, looked_up

    cdef int64_t[:, ::1] cells
    cdef int64_t[::1] heads  # for each hash, its last cell, or 0
    cdef int64_t used
    cdef int hash_shift

    cdef Join *join
    cdef uint64_t[:, ::1] totals  # by weight, as a low and a high word
    cdef object pairs, poll
    cdef Pacer pacer

    def __init__(self, runs, low, int64_t top, most_stored, uint64_t modulus, most_pairs, poll):
        self.orders, limbs = runs.orders, runs.limbs
        self.group = Group(len(runs.orders), limbs, &self.orders[0])
        self.first_factor = Group(limbs, limbs, &self.orders[0])
        self.run_residues, self.run_weights = runs.offsets.residues, runs.offsets.weights
        self.residues, self.weights = runs.entries.residues, runs.entries.weights
        self.starts, self.stops, self.stores = runs.starts, runs.stops, runs.stores
        self.bounds, self.tags = runs.bounds, runs.tags
        self.words, self.multiplier = runs.words, runs.multiplier
        self.top, self.modulus, self.merged = top, modulus, runs.merged
        if self.merged:
            self.run_counts, self.counts = runs.multiplicities(modulus)
        self.pairs, self.most_pairs = (None, 0) if most_pairs is None else (array("q"), most_pairs)
        self.poll, self.pacer = poll, Pacer(<void *>poll, 0)
        self.totals = np.zeros((1 if self.pairs is not None else top + 1, 2), np.uint64)
        self.scratch = np.empty(self.group.words, np.int64)
        self.cells = np.empty((64, CELL_WORDS + self.group.words), np.int64)
        self.heads = np.empty(1 << most_stored.bit_length(), np.int64)
        self.segment_memory = np.empty(2 * len(runs.starts) * sizeof(Segment) // 8, np.int64)
        self.segments = <Segment *>&self.segment_memory[0]
        self.seek(low)

    def __dealloc__(self):
        join_free(self.join)

    def use_words(self, most_stored, row_length, widest, patience, isa):
        """Try each slice in machine words first. The arguments are those of `join_new`."""
        self.join = join_new(
            &self.words[0], &self.tags[0], most_stored, self.top, row_length, widest, patience, isa
        )
        if self.join == NULL:
            raise MemoryError

    def advance(self, const int64_t[::1] width, int64_t slices, double share, bint plain):
        """Sweep so many slices of this width, each of which is this share of all residues.

        With `plain`, a vector's word tells its residue within the slice, its weight and its count.
        """
        cdef uint64_t *totals = &self.totals[0, 0] if plain else NULL
        cdef int64_t found
        with nogil:
            while slices > 0 and self.listed <= self.most_pairs:
                slices -= 1
                self.select(&width[0], share)
                found = GAVE_UP
                if not (self.stored and self.looked_up):
                    continue
                if self.join != NULL:
                    found = join_slice(
                        self.join, self.segments, self.segment_count, width[0], totals
                    )
                    spend(&self.pacer, 2 * (self.stored + self.looked_up + found))
                if found == GAVE_UP or found and not plain:
                    self.convolve(found != GAVE_UP)

    def counted(self):
        """The number of matching pairs of each weight that has any."""
        totals = np.asarray(self.totals)
        weights = np.flatnonzero(totals[:, 0] | totals[:, 1])
        return dict(zip(weights.tolist(), [a | b << 64 for a, b in totals[weights].tolist()]))

    def found(self):
        """The matching pairs, as rows: the run and the entry of a, and then those of −b."""
        return np.frombuffer(self.pairs, np.int64).reshape(-1, 4)

    # The convolution of one slice.

    cdef int convolve(self, bint only_marked) except -1 nogil:
        """Store or look up each vector of the slice, or only those that the join has marked."""
        cdef const Segment *segment
        cdef int64_t i, run, entry, weight
        cdef uint64_t count = 1
        cdef int64_t *residue = &self.scratch[0]
        self.clear_table(self.stored // 16 if only_marked else self.stored)
        for i in range(self.segment_count):
            segment = &self.segments[i]
            run = segment.run
            for entry in range(segment.start, segment.stop):
                if only_marked and not is_marked(self.join, segment, entry):
                    continue
                if self.tags[entry] >= segment.bound:
                    continue
                add(&self.group, residue, &self.run_residues[run, 0], &self.residues[entry, 0])
                weight = self.run_weights[run] + self.weights[entry]
                if self.merged:
                    count = times(self.run_counts[run], self.counts[entry], self.modulus)
                if segment.stores:
                    self.store(residue, weight, count, run, entry)
                else:
                    self.look_up(residue, weight, count, run, entry)
        return 0

    cdef inline int store(
        self, const int64_t *residue, int64_t weight, uint64_t count, int64_t run, int64_t entry
    ) except -1 nogil:
        """A[residue, weight] += count."""
        cdef int64_t *head = self.head(residue)
        cdef int64_t i, at = head[0]
        while at and not (self.cell(at).weight == weight and self.holds(at, residue)):
            at = self.cell(at).next
            self.pacer.spent += 3
        if not at:
            at = self.new_row()
            self.cell(at)[0], head[0] = Cell(weight, 0, head[0], 0), at
            for i in range(self.group.words):
                self.cells[at, CELL_WORDS + i] = residue[i]
        count += self.cell(at).count
        self.cell(at).count = count - (self.modulus if count >= self.modulus else 0)
        if self.pairs is not None:
            i = self.new_row()
            (<Member *>self.cell(i))[0] = Member(run, entry, self.cell(at).member)
            self.cell(at).member = i
        return spend(&self.pacer, 10 * self.group.words)

    cdef inline int look_up(
        self, const int64_t *residue, int64_t weight, uint64_t count, int64_t run, int64_t entry
    ) except -1 nogil:
        """M(i + weight) += A[residue, i] · count, for each i."""
        cdef int64_t at = self.head(residue)[0]
        cdef const Cell *cell
        while at:
            cell = self.cell(at)
            if cell.weight + weight <= self.top and self.holds(at, residue):
                if self.pairs is None:
                    total = &self.totals[cell.weight + weight, 0]
                    add_product(total, cell.count, count, self.modulus)
                else:
                    self.list_pairs(cell.member, run, entry)
            at = cell.next
            self.pacer.spent += 3
        return spend(&self.pacer, 10 * self.group.words)

    cdef int list_pairs(self, int64_t at, int64_t run, int64_t entry) except -1 with gil:
        cdef const Member *member
        while at and self.listed <= self.most_pairs:
            member = <Member *>self.cell(at)
            self.pairs.extend((member.run, member.entry, run, entry))
            at, self.listed = member.previous, self.listed + 1
            spend(&self.pacer, 300)
        return 0

    # The hash table. Its row 0 is not used, so that 0 can mean none.

    cdef inline void clear_table(self, int64_t expected) noexcept nogil:
        cdef int64_t i, size = 2
        self.used, self.hash_shift = 1, 63
        while size < 2 * expected and size < self.heads.shape[0]:
            size, self.hash_shift = 2 * size, self.hash_shift - 1
        for i in range(size):
            self.heads[i] = 0

    cdef inline int64_t *head(self, const int64_t *residue) noexcept nogil:
        return &self.heads[hash_of(&self.group, residue) >> self.hash_shift]

    cdef inline Cell *cell(self, int64_t at) noexcept nogil:
        return <Cell *>&self.cells[at, 0]

    cdef inline bint holds(self, int64_t at, const int64_t *residue) noexcept nogil:
        return equal(&self.group, &self.cells[at, CELL_WORDS], residue)

    cdef inline int64_t new_row(self) except -1 nogil:
        if self.used == self.cells.shape[0]:
            self.grow_table()
        self.used += 1
        return self.used - 1

    cdef int grow_table(self) except -1 with gil:
        cells = np.asarray(self.cells)
        advice = "so many of this rule's vectors share a residue that a lower weight must do"
        limits.check_memory(2 * cells.nbytes, "meeting in the middle", advice)
        self.cells = larger = np.empty((2 * len(cells), cells.shape[1]), np.int64)
        larger[:len(cells)] = cells
        return 0

    # The cursors. An entry e of a run with the residue x is at x + e, so the run passes through
    # its list cyclically, and is at r when e = r − x. Only the group's first factor counts here.

    cdef seek(self, const int64_t[::1] low):
        cdef int64_t run
        self.cursors = np.empty(self.starts.shape[0], np.int64)
        self.reached = np.empty((self.starts.shape[0], self.group.limbs), np.int64)
        for run in range(self.starts.shape[0]):
            complement(&self.group, &self.reached[run, 0], &self.run_residues[run, 0])
            add(&self.first_factor, &self.reached[run, 0], &self.reached[run, 0], &low[0])
            self.cursors[run] = self.first_not_below(
                &self.reached[run, 0], self.starts[run], self.stops[run],
                self.stops[run] - self.starts[run],
            )

    cdef int select(self, const int64_t *width, double share) except -1 nogil:
        """Move each cursor over the next slice, and note the segments that it passes."""
        cdef int64_t i, run, start, stop, step
        cdef int64_t *end = &self.scratch[0]
        cdef int64_t *begin
        cdef uint64_t origin
        self.segment_count = self.stored = self.looked_up = 0
        for run in range(self.starts.shape[0]):
            begin, start, stop = &self.reached[run, 0], self.cursors[run], self.stops[run]
            origin = begin[0]
            add(&self.first_factor, end, begin, width)
            if not less(&self.group, begin, end):  # the list wraps round within the slice
                self.note_segment(run, start, stop, origin)
                start, origin = self.starts[run], origin - self.orders[0]
            step = <int64_t>(1.5 * share * (stop - self.starts[run])) + 1
            self.cursors[run] = self.first_not_below(end, start, stop, step)
            self.note_segment(run, start, self.cursors[run], origin)
            for i in range(self.group.limbs):
                begin[i] = end[i]
        return spend(&self.pacer, 10 * self.starts.shape[0] * self.group.limbs)

    cdef inline void note_segment(
        self, int64_t run, int64_t start, int64_t stop, uint64_t origin
    ) noexcept nogil:
        """`origin` is the low limb of the entry that would lie at the start of the slice."""
        if start < stop:
            shift = word_of(-origin, self.multiplier, self.run_weights[run])
            self.segments[self.segment_count] = Segment(
                run, start, stop, shift, self.bounds[run], self.stores[run]
            )
            self.segment_count += 1
            if self.stores[run]:
                self.stored += stop - start
            else:
                self.looked_up += stop - start

    cdef inline int64_t first_not_below(
        self, const int64_t *x, int64_t start, int64_t stop, int64_t step
    ) noexcept nogil:
        """The first of these entries that is at least x, or `stop`. It is likely within a step."""
        cdef const int64_t *rows = &self.residues[0, 0]
        cdef int64_t i, part, below, words = self.group.words
        while start + step <= stop and less(&self.group, rows + (start + step - 1) * words, x):
            start += step
        step = min(step, stop - start + 1)  # the answer is one of so many places from `start` on
        while step > 1:  # by eighths, with loads that do not wait for each other, and no branch
            part, below = max(1, step // 8), 0
            if words == 1 and step >= 8:
                for i in range(1, 8):
                    below += rows[start + i * part - 1] < x[0]
                start, step = start + below * part, step - 7 * part
            else:
                part = step // 2
                start += part * less(&self.group, rows + (start + part - 1) * words, x)
                step -= part
        return start
