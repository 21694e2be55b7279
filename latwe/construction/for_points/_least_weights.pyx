"""A table of the least weight that reaches each residue mod N, which weighs every next component.

Let least[y] be the least weight of an integer vector k with k·g ≡ y, over the components so far.
A further component x brings in dual vectors of weight t + least[t·x], for t = 1, 2, … So a few
lookups judge a candidate, where a reduction and an enumeration would take a hundred times as long.

The table stores max(0, top − least[y]), so that a fresh one is zero and an update is a saturating
subtraction.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from ...short_vectors.least_weights cimport OVERRUN, spread_on
from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef enum:
    MAX_TOP = 255
    BATCH = 2048  # the candidates whose lookups overlap
    PIECE = 1 << 18  # the entries between two polls

MAX_WEIGHT = MAX_TOP


@cython.final
cdef class LeastWeights:
    """The table of no components, for N < 2^31. It holds its N entries twice over."""

    cdef uint8_t[::1] table
    cdef readonly int64_t N
    cdef int top, isa

    def __init__(self, int64_t N, int top, int isa):
        self.table = np.zeros(2 * N + 2 * OVERRUN, dtype=np.uint8)
        self.table[0] = self.table[N] = top
        self.N, self.top, self.isa = N, top, isa

    def extend(self, LeastWeights source, int64_t x, int reach, bint last, poll):
        """Become `source` with the multiples of x up to `reach`. Weights up to there are right.

        If this is the `last` component, only the half that `weigh` reads is made.
        """
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef const uint8_t *moved[2 * MAX_TOP]
        cdef int64_t t, y, at = 0, N = self.N, count = N // 2 + 1 if last else N
        with nogil:
            while at < count:
                for t in range(reach):
                    y = (t + 1) * x % N
                    moved[2 * t] = &source.table[at + y]
                    moved[2 * t + 1] = &source.table[at + N - y]
                spread_on(
                    self.isa, &self.table[at], &source.table[at], moved, reach,
                    min(<int64_t>PIECE, count - at), 0,
                )
                at += PIECE
                spend(&pacer, PIECE // 16 * (reach + 2))
            if not last:
                memcpy(&self.table[N], &self.table[0], N)

    def allowed(self, const uint32_t[::1] candidates, int delta, poll):
        """The candidates that bring in no dual vector lighter than δ ≤ top."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef uint32_t[::1] kept = np.empty(candidates.shape[0] + 1, dtype=np.uint32)
        cdef uint32_t[BATCH] multiples
        cdef const uint8_t *table = &self.table[0]
        cdef uint32_t *alive
        cdef uint32_t x, y, N = self.N
        cdef Py_ssize_t i, t, count, left, start = 0, total = 0
        with nogil:
            while start < candidates.shape[0]:
                count, alive = min(<Py_ssize_t>BATCH, candidates.shape[0] - start), &kept[total]
                for i in range(count):
                    alive[i], multiples[i] = candidates[start + i], 0
                for t in range(1, delta):
                    left = 0
                    for i in range(count):
                        x = alive[i]
                        y = multiples[i] + x
                        y = min(y, <uint32_t>(y - N))
                        alive[left], multiples[left] = x, y
                        left += table[min(y, N - y)] <= t + self.top - delta
                    spend(&pacer, 3 * count)
                    count = left
                start, total = start + BATCH, total + count
        return np.asarray(kept[:total])

    def weigh(self, const uint32_t[::1] candidates, int cap):
        """For a few candidates, the lightest dual vector that each brings in, or `cap` ≤ top."""
        cdef int[::1] weights = np.empty(candidates.shape[0], dtype=np.intc)
        cdef int64_t i, t, x, y, weight
        with nogil:
            for i in range(candidates.shape[0]):
                t, x, y, weight = 1, candidates[i] % self.N, 0, cap
                while t < weight:
                    y += x - (self.N if y + x >= self.N else 0)
                    weight = min(weight, t + self.top - self.table[min(y, self.N - y)])
                    t += 1
                weights[i] = weight
        return np.asarray(weights)
