"""The terms of the paper's formula from power sums, in a prime field.

The term of a group element n is a product F(z) of s factors, so z·F′/F = Σ q_k·z^k is a sum over
the coordinates. Each q_k is a fixed combination of the power sums

    P(i·n) = Σ_j (ω^(i·n·g_j) + ω^(−i·n·g_j)),   i ≤ k,

and one transform of the multiset ±g tabulates P for the whole group. Newton's recurrence
a·F_a = Σ_k q_k·F_{a−k} then gives the first coefficients, with no loop over the coordinates.
"""

from libc.string cimport memcpy, memset

from ...fields._transform cimport Transform
from ...runtime.pacer cimport Pacer, spend

from ...fields._transform import aligned

cdef extern from "powers.h" nogil:
    pass

include "../../fields/words.pxi"

cdef extern from "powers.h" nogil:
    ctypedef struct Part:
        int64_t k, multiple
        Word coefficient
    ctypedef struct Loops:
        int lanes
        void newton(const Field *, Py_ssize_t, const Part *, const Word *, Word *, Word *) nogil
    const Loops *loops_for(int isa)

include "sparse.pxi"


cdef class PowerSums(Words):
    """P(n) mod p for each n = (t, coset), where t is the first generator's index.

    phases[i, j] is g_ij·E/n_i, and signs are chosen so that phases[0, j] ≤ E/2. `parts` lists
    (k, i, c), in the order of k ≤ top, for each term c·P(i·n) of q_k, where P(0) stands for 1.
    """

    cdef int isa
    cdef const uint64_t[::1] orders
    cdef Py_ssize_t top, exponent
    cdef Word *table
    cdef Word *inverses
    cdef Part *parts

    def __init__(
        self, Sparse transform, orders, const uint64_t[:, ::1] phases, parts, top, int isa, poll
    ):
        p = transform.field.p
        super().__init__(p, isa)
        self.isa, self.orders, self.top, self.exponent = isa, orders, top, orders[0]
        self.inverses = self.zeros(top + 1)
        for a in range(1, top + 1):
            self.inverses[a] = multiplier(self, (pow(a, -1, <object>p) << 64) % p)
        self.parts = <Part *>self.zeros(3 * len(parts) + 3)
        for a, (k, multiple, c) in enumerate(parts):
            self.parts[a].k, self.parts[a].multiple = k, multiple
            self.parts[a].coefficient = multiplier(self, (c << 64) % p)
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Py_ssize_t j, axis, t, here, there, E = self.exponent, s = phases.shape[1]
        cdef uint64_t coset, rest, opposite, cosets = np.prod(orders[1:])
        cdef uint64_t *powers = <uint64_t *>self.zeros(s)
        cdef Word *table = self.zeros(cosets * E)
        cdef int64_t *sums = <int64_t *>table  # A(n), until P(n) takes its place
        with nogil:
            for coset in range(cosets):
                for j in range(s):
                    powers[j], rest = 0, coset
                    for axis in range(1, self.orders.shape[0]):
                        powers[j] += multiply_mod(rest % self.orders[axis], phases[axis, j], E)
                        rest //= self.orders[axis]
                transform.run(sums + coset * E, &phases[0, 0], powers, s, &pacer)
            for coset in range(cosets):  # P(n) = A(n) + A(−n)
                opposite = self.times(E - 1, coset)
                if opposite < coset:
                    continue
                for t in range(E if opposite > coset else E // 2 + 1):
                    here, there = coset * E + t, opposite * E + (E - t if t else 0)
                    table[here] = table[there] = multiplier(
                        self, centred(self, sums[here] + sums[there])
                    )
                    spend(&pacer, 3)
        self.table = table

    def sum(self, int64_t period, blocks, poll):
        """The sum of F over a range of blocks, which go through t ≤ period/2 for each coset.

        The terms t and −t agree once the cosets are summed, so each t strictly between 0 and
        period/2 counts twice. Several threads may call this at once.
        """
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef const Loops *loops = loops_for(self.isa)
        cdef Words scratch = Words(self.field.p, self.isa)
        cdef Py_ssize_t i, k, top = self.top, E = self.exponent, lanes = loops.lanes * STREAMS
        cdef int64_t block, t, start, at, step, first = blocks.start, stop = blocks.stop
        cdef int64_t each = period // 2 // lanes + 1
        cdef Word *work = scratch.zeros(3 * (top + 1) * lanes)
        cdef Word *weights = work + 2 * (top + 1) * lanes
        cdef Word *sums = scratch.zeros((top + 1) * loops.lanes)
        cdef const Word **rows = <const Word **>scratch.zeros(top + 1)  # the coset of each multiple
        cdef int64_t[::1] result = np.zeros(top + 1, dtype=np.int64)
        with nogil:
            for i in range(lanes):
                work[i] = word_of(self, self.field.one)
            for block in range(first, stop):
                t = block % each * lanes
                if block == first or t == 0:
                    for k in range(1, top + 1):
                        rows[k] = self.table + self.times(k, block // each) * E
                if block == first or t <= lanes or 2 * (t + lanes) > period:  # or they are all 2
                    for i in range(lanes):
                        at = 2 * (t + i)
                        weights[i] = word_of(self, (at <= period) + (0 < at < period))
                start = step = 0
                for k in range(1, top + 1):
                    start = at = plus(start, t, E)
                    step = plus(step, 1, E)
                    for i in range(lanes):
                        work[k * lanes + i] = rows[k][at]
                        at = plus(at, step, E)
                loops.newton(&self.field, top, self.parts, self.inverses, work, sums)
                spend(&pacer, 5 * top * (top + 10))
            for k in range(1, top + 1):
                for i in range(loops.lanes):
                    result[k] += value_of(self, sums[k * loops.lanes + i])
        return np.asarray(result) % self.field.p

    cdef uint64_t times(self, uint64_t k, uint64_t coset) noexcept nogil:
        """The multiple k of a coset."""
        cdef uint64_t n, result = 0, size = 1
        cdef Py_ssize_t axis
        for axis in range(1, self.orders.shape[0]):
            n = self.orders[axis]
            result += multiply_mod(k, coset % n, n) * size
            coset, size = coset // n, size * n
        return result
