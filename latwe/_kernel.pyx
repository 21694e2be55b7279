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

from .residues cimport Group, add, equal, hash_of, mix
from .runtime.pacer cimport Pacer, spend

from array import array

import numpy as np

from .runtime import limits

cdef extern from "_kernel_cursors.h" nogil:
    ctypedef struct Cursor:  # how far a run has come in its list
        int64_t first, at, last, step
        int32_t weight, bound
        bint stores
    ctypedef struct Segment:  # the entries of a run that lie in a slice
        int64_t run, start, stop
        int32_t bound
        bint stores
    ctypedef struct Slice:
        Segment *segments
        int64_t count, stored, looked_up
    void seek(const Group *group, const int64_t *rows, Cursor *cursor, int64_t *reached,
              const int64_t *offset, const int64_t *low)
    Slice next_slice(const Group *group, const int64_t *rows, Cursor *cursors, int64_t runs,
                     int64_t *reached, const int64_t *width, uint64_t multiplier, Segment *segments)

    # From _kernel_words.h.
    ctypedef struct Join:
        pass
    enum:
        GAVE_UP
    Join *join_new(const uint64_t *words, const int32_t *tags, int64_t most_stored, int64_t top,
                   int64_t row_length, int64_t widest, int64_t patience, int isa)
    void join_free(Join *join)
    int64_t join_slice(Join *join, const Slice *slice, uint64_t *totals)
    bint is_marked(const Join *join, const Segment *segment, int64_t entry)
    uint64_t times(uint64_t x, uint64_t y, uint64_t modulus)
    void add_product(uint64_t *total, uint64_t x, uint64_t y, uint64_t modulus)

cdef struct Cell:  # A[r, weight], followed in memory by r
    int64_t weight
    uint64_t count
    int64_t next[2]  # the cell before it in each of its two chains, or 0
    int64_t member  # if vectors are listed, the last one that was stored here

cdef struct Member:  # one stored vector, in the space of a cell
    int64_t run, entry
    int64_t previous  # in its cell, or 0

cdef enum:
    CELL_WORDS = 5
    BY_RESIDUE = 0  # a lookup follows the chain for the hash of its residue
    BY_BOTH = 1  # a store follows that for its residue and weight, which stays short in a pile


@cython.final
cdef class Sweep:
    """One thread's pass over the residues whose first factor is `low` or more.

    `runs` is described in meet_in_the_middle/runs.py. Pairs heavier than `top` are ignored, and a
    slice should seldom store more than `most_stored` vectors. Counts are modulo `modulus` < 2^63.
    If that is 0 they are exact, and each half must have under 2^64 vectors. With `most_pairs`, the
    pairs are listed, and the sweep ends when it has more.
    """

    cdef Group group
    cdef const int64_t[::1] orders
    cdef const int64_t[:, ::1] run_residues, residues
    cdef const int32_t[::1] weights, tags
    cdef const uint64_t[::1] run_counts, counts, words
    cdef int64_t top, most_pairs, listed
    cdef uint64_t modulus, multiplier
    cdef bint merged

    cdef Cursor *cursors
    cdef int64_t[:, ::1] reached  # what an entry's residue must be for the run to be at the slice
    cdef int64_t[::1] scratch, cursor_memory, segment_memory
    cdef Segment *segments

    cdef int64_t[:, ::1] cells
    cdef int64_t[:, ::1] heads  # for each hash and kind of chain, its last cell, or 0
    cdef int64_t used
    cdef int hash_shift

    cdef Join *join
    cdef uint64_t[:, ::1] totals  # by weight, as a low and a high word
    cdef object pairs, poll
    cdef Pacer pacer

    def __init__(self, runs, low, int64_t top, most_stored, uint64_t modulus, most_pairs, poll):
        self.orders, limbs = runs.orders, runs.limbs
        self.group = Group(len(runs.orders), limbs, &self.orders[0])
        self.run_residues, self.tags = runs.offsets.residues, runs.tags
        self.residues, self.weights = runs.entries.residues, runs.entries.weights
        self.words, self.multiplier = runs.words, runs.multiplier
        self.top, self.modulus, self.merged = top, modulus, runs.merged
        if self.merged:
            self.run_counts, self.counts = runs.multiplicities(modulus)
        self.pairs, self.most_pairs = (None, 0) if most_pairs is None else (array("q"), most_pairs)
        self.poll, self.pacer = poll, Pacer(<void *>poll, 0)
        self.totals = np.zeros((1 if self.pairs is not None else top + 1, 2), np.uint64)
        self.scratch = np.empty(self.group.words, np.int64)
        self.cells = np.empty((64, CELL_WORDS + self.group.words), np.int64)
        self.heads = np.empty((1 << most_stored.bit_length(), 2), np.int64)
        self.start_cursors(runs, low)

    cdef start_cursors(self, runs, const int64_t[::1] low):
        cdef const int64_t[::1] starts = runs.starts, stops = runs.stops
        cdef const int32_t[::1] weights = runs.offsets.weights, bounds = runs.bounds
        cdef const uint8_t[::1] stores = runs.stores
        cdef int64_t i, count = starts.shape[0]
        self.cursor_memory = np.empty(count * sizeof(Cursor) // 8, np.int64)
        self.segment_memory = np.empty(2 * count * sizeof(Segment) // 8, np.int64)
        self.cursors = <Cursor *>&self.cursor_memory[0]
        self.segments = <Segment *>&self.segment_memory[0]
        self.reached = np.empty((count, self.group.limbs), np.int64)
        with nogil:
            for i in range(count):
                self.cursors[i] = Cursor(
                    starts[i], starts[i], stops[i], 1, weights[i], bounds[i], stores[i]
                )
                seek(
                    &self.group, &self.residues[0, 0], &self.cursors[i], &self.reached[i, 0],
                    &self.run_residues[i, 0], &low[0],
                )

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
        cdef int64_t i, length, agreeing, runs = self.reached.shape[0]
        cdef Slice part
        for i in range(runs):
            length = self.cursors[i].last - self.cursors[i].first
            self.cursors[i].step = <int64_t>(1.5 * share * length) + 1
        with nogil:
            while slices > 0 and self.listed <= self.most_pairs:
                slices -= 1
                part = next_slice(
                    &self.group, &self.residues[0, 0], self.cursors, runs, &self.reached[0, 0],
                    &width[0], self.multiplier, self.segments,
                )
                spend(&self.pacer, 10 * runs + 2 * (part.stored + part.looked_up))
                if part.stored == 0 or part.looked_up == 0:
                    continue
                agreeing = GAVE_UP if self.join == NULL else join_slice(self.join, &part, totals)
                if agreeing == GAVE_UP:
                    self.convolve(&part, only_marked=False)
                elif agreeing > 0 and not plain:
                    self.convolve(&part, only_marked=True)
                spend(&self.pacer, 2 * agreeing)

    def take_counts(self):
        """The matching pairs since the last call: how many there are of each weight."""
        totals = np.asarray(self.totals)
        weights = np.flatnonzero(totals[:, 0] | totals[:, 1])
        counts = [low | high << 64 for low, high in totals[weights].tolist()]
        totals[weights] = 0
        return dict(zip(weights.tolist(), counts))

    def take_pairs(self):
        """The same pairs, as rows: the run and the entry of a, and then those of −b."""
        pairs, self.pairs = self.pairs, array("q")
        if self.listed <= self.most_pairs:  # a sweep that was cut short must not go on
            self.listed = 0
        return np.frombuffer(pairs, np.int64).reshape(-1, 4)

    # The convolution of one slice.

    cdef int convolve(self, const Slice *part, bint only_marked) except -1 nogil:
        """Store or look up each vector of the slice, or only those that the join has marked."""
        cdef const Segment *segment
        cdef int64_t i, run, entry, weight
        cdef uint64_t count = 1
        cdef int64_t *residue = &self.scratch[0]
        self.clear_table(part.stored // 16 if only_marked else part.stored)
        for i in range(part.count):
            segment = &part.segments[i]
            run = segment.run
            for entry in range(segment.start, segment.stop):
                if only_marked and not is_marked(self.join, segment, entry):
                    continue
                if self.tags[entry] >= segment.bound:
                    continue
                add(&self.group, residue, &self.run_residues[run, 0], &self.residues[entry, 0])
                weight = self.cursors[run].weight + self.weights[entry]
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
        cdef int64_t i, at = self.head(residue, weight, BY_BOTH)[0]
        while at and not (self.cell(at).weight == weight and self.holds(at, residue)):
            at = self.cell(at).next[BY_BOTH]
        if not at:
            at = self.new_row()
            self.cell(at).weight, self.cell(at).count, self.cell(at).member = weight, 0, 0
            for i in range(self.group.words):
                self.cells[at, CELL_WORDS + i] = residue[i]
            self.link(at)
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
        cdef int64_t at = self.head(residue, 0, BY_RESIDUE)[0]
        cdef const Cell *cell
        while at:
            cell = self.cell(at)
            if cell.weight + weight <= self.top and self.holds(at, residue):
                if self.pairs is None:
                    total = &self.totals[cell.weight + weight, 0]
                    add_product(total, cell.count, count, self.modulus)
                else:
                    self.list_pairs(cell.member, run, entry)
            at = cell.next[BY_RESIDUE]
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
            self.heads[i, BY_RESIDUE] = self.heads[i, BY_BOTH] = 0

    cdef inline int64_t *head(
        self, const int64_t *residue, int64_t weight, int chain
    ) noexcept nogil:
        cdef uint64_t hashed = hash_of(&self.group, residue)
        if chain == BY_BOTH:
            hashed = mix((hashed >> 32) + weight)
        return &self.heads[hashed >> self.hash_shift, chain]

    cdef inline void link(self, int64_t at) noexcept nogil:
        """Put a cell at the front of both its chains."""
        cdef int64_t *head
        cdef int chain
        for chain in range(2):
            head = self.head(&self.cells[at, CELL_WORDS], self.cell(at).weight, chain)
            self.cell(at).next[chain], head[0] = head[0], at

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
        limits.check_memory(3 * cells.nbytes, "meeting in the middle", advice)
        self.cells = larger = np.empty((2 * len(cells), cells.shape[1]), np.int64)
        larger[:len(cells)] = cells
        if len(larger) > self.heads.shape[0]:  # a slice is far fuller than expected
            self.rehash(len(larger))
        return 0

    cdef int rehash(self, int64_t size) except -1:
        cdef int64_t[:, ::1] old = self.heads[:<int64_t>1 << (64 - self.hash_shift)]
        cdef int64_t i, at, following
        self.heads, self.hash_shift = np.zeros((size, 2), np.int64), 65 - int(size).bit_length()
        for i in range(old.shape[0]):
            at = old[i, BY_BOTH]
            while at:
                following = self.cell(at).next[BY_BOTH]
                self.link(at)
                at = following
                spend(&self.pacer, 50)
        return 0
