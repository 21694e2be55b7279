"""The convolution by residue and weight on a dense table, for a small N and many vectors.

T_w[r] counts the vectors, in the coordinates added so far, that have weight w and residue r.
Negating a vector keeps its weight, so T_w[r] = T_w[−r], and half of each row is enough.
A new coordinate with image g contributes each k = −d..d:

    new T_w[r] = Σ_k T_{w−|k|}[r − k·g].

Write [r ± x] for the sum of the two entries. In the combination on the left of (1), the terms of
those sums cancel, except at k = 0 and at the ends of the box. So an entry costs O(1) for any d:

    new T_w[r] − new T_{w−1}[r ± g] + new T_{w−2}[r] = U_w[r],                                (1)
    U_w[r] = T_w[r] − T_{w−2}[r] − T_{w−d−1}[r ± (d+1)·g] + T_{w−d−2}[r ± d·g].               (2)

Both read lower rows only, so (2) runs downward and then (1) upward, in place.

The first coordinates have fewer vectors than the table has entries, so they are counted straight
into it. Only residue 0 is wanted in the end, so each vector of the last coordinates reads its one
column. There are only additions, so all this holds modulo any number. The caller makes a table
for each of enough moduli, and recovers counts of any length by the Chinese remainder theorem.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from * nogil:
    """
    #define LOOP "enumerators/convolution/table_loop.h"
    #include "each.h"
    #define add_run_on(isa, ...) FOR_ISA(add_run, isa)(__VA_ARGS__)
    """
    void add_run_on(
        int isa, uint64_t *target, int sign, const uint64_t *source, int direction, int64_t count,
        uint64_t modulus,
    )

cdef enum:
    PLUS = 1
    MINUS = -1
    PIECE = 2048  # so many entries of a row take all their terms while they are in the cache
    MOST_TERMS = 8
    BATCH = 1 << 18  # the listed vectors that are sorted at once, each as its place and its weight
    WEIGHT_BITS = 24
    WEIGHTS = (1 << WEIGHT_BITS) - 1
    DEEPEST = 64  # a list of vectors with more nonzero coordinates would have over 2^64 entries

cdef struct Term:  # T_w[r] gains sign · T_{w−lag}[r + x]
    int64_t lag
    int sign
    int64_t shift  # the first digit of x
    int64_t *cosets  # the coset that adding x takes each coset to


@cython.final
cdef class Table:
    """T_w[r] modulo 2^64 or a number below 2^63, for w < length and r in the group of a rule.

    The digits of r after the first make up its coset. A row holds, coset by coset, the residues
    whose first digit is at most half its order n. Coordinates run over −d..d. With `lee`, n is 2d
    and they run over −d+1..d. A method that takes `part` and `parts` can run on so many threads.
    """

    cdef uint64_t[:, ::1] rows
    cdef const int64_t[::1] orders
    cdef const int64_t[:, ::1] images  # of the unit vectors
    cdef int64_t[:, ::1] maps  # of the cosets: one for each term, and last their negatives
    cdef int64_t n, half, d
    cdef uint64_t modulus
    cdef int isa, lee
    cdef Term[MOST_TERMS] terms  # those of (1) first, and then those of (2)
    cdef int term_count

    def __init__(self, orders, images, int64_t d, bint lee, int64_t length, modulus, int isa):
        self.orders, self.images, self.d, self.lee, self.isa = orders, images, d, lee, isa
        self.n, self.half, self.modulus = orders[0], orders[0] // 2 + 1, modulus % (1 << 64)
        cdef int64_t axis, cosets = 1
        for axis in range(1, self.orders.shape[0]):
            cosets *= self.orders[axis]
        self.rows = np.zeros((length, cosets * self.half), dtype=np.uint64)
        self.maps = np.empty((MOST_TERMS + 1, cosets), dtype=np.int64)
        self.map_cosets(&self.maps[MOST_TERMS, 0], MINUS, 0, 0)

    def fill(self, int64_t stop, int64_t part, int64_t parts, poll):
        """Count each vector of the coordinates before `stop` into the empty table."""
        size = self.rows.shape[1]
        places = range(size * part // parts, size * (part + 1) // parts)
        Vectors(self, 0, stop, self.rows.shape[0] - 1, places, None, poll).visit_all()

    def read(self, int64_t start, int64_t top, int64_t part, int64_t parts, poll):
        """This part's share of M(0..top), if the coordinates from `start` on are still to add."""
        size, counts = self.rows.shape[1], np.zeros(top + 1, dtype=np.uint64)
        places = range(size * part // parts, size * (part + 1) // parts)
        Vectors(self, start, self.images.shape[0], top, places, counts, poll).visit_all()
        return counts

    def choose(self, int64_t j):
        """Set the terms of (1) and (2) for coordinate j."""
        cdef int64_t i, k, d = self.d
        terms = [(1, PLUS, 1), (1, PLUS, -1), (2, MINUS, 0), (2, MINUS, 0)]
        if self.lee:  # d·g is −d·g, and counts once
            terms += [(d, MINUS, d), (d + 2, PLUS, d)]
        else:
            terms += [(d + 1, MINUS, d + 1), (d + 1, MINUS, -d - 1)]
            terms += [(d + 2, PLUS, d), (d + 2, PLUS, -d)]
        self.term_count = len(terms)
        for i, (lag, sign, k) in enumerate(terms):
            self.terms[i] = Term(lag, sign, self.multiple(k, j, 0), &self.maps[i, 0])
            self.map_cosets(self.terms[i].cosets, PLUS, k, j)

    def update(self, rows, int64_t filled, int64_t part, int64_t parts, poll):
        """Apply (1) to a rising range of rows, or (2) to a falling one.

        The rows above `filled` must be zero, and are not read.
        """
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef int64_t w = rows.start, stop = rows.stop, step = rows.step, at, coset, count, i
        cdef int64_t size = self.rows.shape[1], end = size * (part + 1) // parts
        with nogil:
            while (stop - w) * step > 0:
                at = size * part // parts
                while at < end:
                    count, coset = min(<int64_t>PIECE, end - at), at // self.half
                    for i in range(0 if step > 0 else 3, 3 if step > 0 else self.term_count):
                        if 0 <= w - self.terms[i].lag <= filled:
                            self.add_term(w, &self.terms[i], coset, at, count)
                    at += count
                    spend(&pacer, count * (2 if self.half > 32 else 30))
                w += step

    cdef inline void add_term(
        self, int64_t w, const Term *term, int64_t coset, int64_t at, int64_t count
    ) noexcept nogil:
        """Add a term to `count` entries of row w, in runs whose sources lie side by side."""
        cdef const uint64_t *source = &self.rows[w - term.lag, 0]
        cdef int64_t n = self.n, half = self.half, digit = at - coset * half
        cdef int64_t moved, place, run
        cdef int direction
        while count > 0:
            moved = digit + term.shift - (n if digit + term.shift >= n else 0)
            if moved < half:
                direction, run = PLUS, half - moved
                place = term.cosets[coset] * half + moved
            else:  # the table holds the negative
                direction, run = MINUS, n - moved
                place = self.maps[MOST_TERMS, term.cosets[coset]] * half + n - moved
            run = min(run, half - digit, count)
            add_run_on(
                self.isa, &self.rows[w, at], term.sign, source + place, direction, run, self.modulus
            )
            at, digit, count = at + run, digit + run, count - run
            if digit == half:
                coset, digit = coset + 1, 0

    cdef void map_cosets(self, int64_t *out, int sign, int64_t k, int64_t j) noexcept:
        """out[c] is the coset of sign·c + k·g_j."""
        cdef int64_t axis, digit, moved, i, n, size = 1
        out[0] = 0
        for axis in range(1, self.orders.shape[0]):
            n = self.orders[axis]
            for digit in range(n - 1, -1, -1):
                moved = (n + sign * digit + self.multiple(k, j, axis)) % n
                for i in range(size):
                    out[digit * size + i] = moved * size + out[i]
            size *= n

    cdef inline int64_t multiple(self, int64_t k, int64_t j, int64_t axis) noexcept:
        """A digit of k·g_j. It fits a word: |k| < 2^24, and a row in memory has n < 2^39."""
        cdef int64_t n = self.orders[axis]
        return (k * self.images[j, axis] % n + n) % n


@cython.final
cdef class Vectors:
    """The vectors of weight up to `top` in some coordinates, whose residues lie at `places`.

    Without `counts` each adds 1 to its entry. Otherwise each adds its column to the counts.
    """

    cdef Table table
    cdef int64_t start, stop, top, first, end, held
    cdef bint reading, large
    cdef uint64_t[::1] counts, batch
    cdef int64_t[:, ::1] residues  # one for each depth
    cdef object poll
    cdef Pacer pacer

    def __init__(self, Table table, int64_t start, int64_t stop, int64_t top, places, counts, poll):
        self.table, self.start, self.stop, self.top, self.counts = table, start, stop, top, counts
        self.first, self.end, self.reading = places.start, places.stop, counts is not None
        self.large = table.rows.shape[0] * table.rows.shape[1] > BATCH
        self.batch = np.empty(BATCH if self.large else PIECE, dtype=np.uint64)
        self.residues = np.zeros((DEEPEST + 1, table.orders.shape[0]), dtype=np.int64)
        self.poll, self.pacer = poll, Pacer(<void *>poll, 0)

    cdef visit_all(self):
        with nogil:
            self.take(&self.residues[0, 0], 0)
            self.extend(&self.residues[0, 0], 0, self.start)
            self.flush()

    cdef int extend(self, int64_t *residue, int64_t weight, int64_t start) except -1 nogil:
        """Take every vector that adds nonzero coordinates from `start` on to this one."""
        cdef const int64_t *orders = &self.table.orders[0]
        cdef const int64_t *g
        cdef int64_t axis, j, k, x, negative, reach, rank = self.table.orders.shape[0]
        cdef int64_t *moved = residue + rank
        for j in range(start, self.stop):
            g = &self.table.images[j, 0]
            for negative in range(2):
                reach = min(self.table.d - negative * self.table.lee, self.top - weight)
                for k in range(1, reach + 1):
                    for axis in range(rank):
                        x = residue[axis] if k == 1 else moved[axis]
                        x -= g[axis] if negative else orders[axis] - g[axis]
                        moved[axis] = x + (orders[axis] if x < 0 else 0)
                    self.take(moved, weight + k)
                    if j + 1 < self.stop and weight + k < self.top:
                        self.extend(moved, weight + k, j + 1)
        return 0

    cdef inline int take(self, const int64_t *residue, int64_t weight) except -1 nogil:
        cdef int64_t axis, place = 0, half = self.table.half
        for axis in range(self.table.orders.shape[0] - 1, 0, -1):
            place = place * self.table.orders[axis] + residue[axis]
        place = place * half + residue[0]
        self.batch[self.held] = self.batch[self.held + 1] = <uint64_t>place << WEIGHT_BITS | weight
        # A column is read for the negative too, unless that has its own place in the table.
        cdef int copies = 1 + (self.reading & (0 < residue[0]) & (2 * residue[0] < self.table.n))
        self.held += copies * ((residue[0] < half) & (self.first <= place) & (place < self.end))
        if self.held + 2 > self.batch.shape[0]:
            self.flush()
        return spend(&self.pacer, 10)

    cdef int flush(self) except -1 nogil:
        """Use the vectors that are held. In a large table, sorting them spares the cache."""
        cdef int64_t i, w, place, weight, held = self.held
        cdef uint64_t x, modulus = self.table.modulus
        self.held = 0
        if self.large:
            with gil:
                np.asarray(self.batch)[:held].sort()
        if not self.reading:  # there are far fewer vectors than the modulus
            for i in range(held):
                self.table.rows[self.batch[i] & WEIGHTS, self.batch[i] >> WEIGHT_BITS] += 1
            return 0
        for w in range(self.table.rows.shape[0]):
            for i in range(held):
                place, weight = self.batch[i] >> WEIGHT_BITS, w + (self.batch[i] & WEIGHTS)
                if weight <= self.top:
                    x = self.counts[weight] + self.table.rows[w, place]
                    self.counts[weight] = x - (modulus if x >= modulus else 0)
            spend(&self.pacer, 4 * held)
        return 0
