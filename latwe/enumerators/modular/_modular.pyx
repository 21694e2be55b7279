"""The paper's formula in a prime field, summed over one chunk of its terms.

A term belongs to an element (t, coset) of the group, where t is the first generator's index. Let
ω have the group's exponent E as its order. Coordinate j of the term needs only the traces
c = ω^m + ω^−m at multiples of its phase m = Σ_i t_i·g_ij·E/n_i. The lanes of a block hold
neighbouring t, of several cosets if there are few t, and the block then moves along t.
"""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memmove, memset

from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from "modular.h" nogil:
    enum:
        PORTABLE
        STREAMS
    ctypedef struct Field:
        int64_t p, inverse, one
    ctypedef union Word:
        double real
        int64_t whole
    ctypedef struct Loops:
        int lanes
        void times_factor(
            const Field *, Word *, Py_ssize_t, Py_ssize_t, int, Word *, const Word *
        ) nogil
        void times_total(const Field *, Word *, Py_ssize_t, Word *, const Word *) nogil
        void accumulate(const Field *, Word *, const Word *, Py_ssize_t, Py_ssize_t) nogil
        void products(const Field *, Word *)
    const Loops *loops_for(int isa)
    uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t n)
    int64_t montgomery(const Field *field, int64_t a, int64_t b)

cdef enum:
    MAX_LANES = 32
    MAX_TABLE = 1 << 16  # the longest table of traces, in words


cdef class Arithmetic:
    """A prime field on one instruction set, and the memory that its loops work in."""

    cdef const Loops *loops
    cdef Field field
    cdef bint portable
    cdef list arrays

    def __init__(self, p, int isa):
        self.loops = loops_for(isa)
        self.portable = isa == PORTABLE
        inverse = <uint64_t>pow(p, -1, 1 << 64)
        self.field = Field(p, <int64_t>inverse, (1 << 64) % p if self.portable else 1)
        self.arrays = []

    cdef Word *zeros(self, Py_ssize_t count) except NULL:
        """Words that are aligned to a cache line, and live as long as this object."""
        cdef int64_t[::1] array = np.zeros(count + 8, dtype=np.int64)
        self.arrays.append(array)
        return <Word *>((<size_t>&array[0] + 63) // 64 * 64)

    cdef inline Word word(self, int64_t x) noexcept nogil:
        cdef Word word
        if self.portable:
            word.whole = x
        else:
            word.real = <double>x
        return word

    cdef inline int64_t value(self, Word word) noexcept nogil:
        return word.whole if self.portable else <int64_t>word.real

    def products(self, operands):
        """dot3 and dot1 of field.h on seven raw operands, so that tests can reach their ranges."""
        cdef Py_ssize_t i, lanes = self.loops.lanes // STREAMS
        cdef Word *words = self.zeros(7 * lanes)
        for i in range(7 * lanes):
            words[i] = self.word(operands[i // lanes])
        self.loops.products(&self.field, words)
        return self.value(words[0]), self.value(words[lanes])


cdef class Terms(Arithmetic):
    """The terms of one rule modulo p. `trace` is ω + 1/ω, and phases[i, j] is g_ij·E/n_i."""

    cdef const uint64_t[::1] orders
    cdef const uint64_t[:, ::1] phases
    cdef uint64_t exponent
    cdef int64_t two, base  # c₀ and c₁, in Montgomery's form
    cdef int64_t *table  # c_m for m ≤ E/2, where that is cheaper than a ladder for each
    cdef Py_ssize_t s, d, length, kinds, room
    cdef bint at_one
    cdef uint64_t[3] multiples
    cdef Word *traces
    cdef Word *strides
    cdef Word *polynomial
    cdef Pacer pacer

    def __init__(self, p, trace, orders, phases, Py_ssize_t d, Py_ssize_t length, int isa):
        """With `length` 0, a term is its value at z = 1, and otherwise its first coefficients."""
        super().__init__(p, isa)
        self.orders, self.phases, self.exponent = orders, phases, orders[0]
        self.two, self.base = (2 << 64) % p, (trace << 64) % p
        self.s, self.d, self.length = phases.shape[1], d, max(length, 1)
        self.at_one = length == 0
        self.kinds = 3 if length > d + 1 else 1
        self.multiples = [1, d + 1, d]
        self.room = self.length + 2 * (d + 2) + min(2 * self.s, self.length)
        self.traces = self.zeros(self.s * self.kinds * 2 * self.loops.lanes)
        self.strides = self.zeros(self.s * self.kinds)
        self.polynomial = self.zeros((1 if self.at_one else self.room) * self.loops.lanes)

    def sum(self, int64_t period, int64_t step, cosets, indices, poll):
        """Every `step`-th coefficient, mod p, of the sum over these ranges of cosets and of t.

        The terms t and −t (mod `period`) agree once the cosets are summed. So `indices` stops at
        period/2, and each t strictly between 0 and period/2 counts twice.
        """
        cdef Py_ssize_t i, w, lanes = self.loops.lanes, vector = lanes // STREAMS
        cdef int64_t first = indices.start, stop = indices.stop, last_coset = cosets.stop
        cdef int64_t coset = cosets.start, width = lanes, t, at
        cdef Word *sums = self.zeros(self.length * vector)
        cdef int64_t[::1] result = np.zeros(self.length, dtype=np.int64)
        cdef Word[MAX_LANES] weights
        while width // 2 >= stop - first:
            width //= 2
        self.pacer = Pacer(<void *>poll, 0)
        self.tabulate(len(cosets) * width * self.s * self.kinds)
        with nogil:
            while coset < last_coset:
                self.start(coset, first, width)
                t = first
                while t < stop:
                    if t <= first + width or t + width >= stop:  # the weights between are all 2
                        for i in range(lanes):
                            at = t + i % width
                            weights[i] = self.word(
                                0 if at >= stop or coset + i // width >= last_coset
                                else 1 if at == 0 or 2 * at == period else 2
                            )
                    self.loops.accumulate(
                        &self.field, sums, self.product(weights), self.length, step
                    )
                    t += width
                coset += lanes // width
            for w in range(self.length):
                for i in range(vector):
                    result[w] += self.value(sums[w * vector + i])
        return np.asarray(result) % self.field.p

    cdef Word *product(self, const Word *weights) except NULL nogil:
        """The weights times the factors of all coordinates. The traces move on a block."""
        cdef Py_ssize_t j, lanes = self.loops.lanes, block = lanes * sizeof(Word), d = self.d
        cdef Py_ssize_t length = 1, longer, at = 0 if self.at_one else self.room - 1 - d
        cdef Word *blocks = self.polynomial
        cdef Word *traces = self.traces
        memcpy(blocks + at * lanes, weights, block)
        for j in range(self.s):
            if self.at_one:
                self.loops.times_total(&self.field, blocks, d, traces, self.strides + j)
            else:
                longer = min(length + d, self.length)
                if at < d + 2:  # each product starts d+2 blocks lower, and there is no room left
                    memmove(
                        blocks + (self.room - longer) * lanes, blocks + at * lanes, length * block
                    )
                    at = self.room - longer
                memset(blocks + (at - 2) * lanes, 0, 2 * block)
                memset(blocks + (at + length) * lanes, 0, (longer - length) * block)
                self.loops.times_factor(
                    &self.field, blocks + at * lanes, longer, d, self.kinds == 3,
                    traces, self.strides + j * self.kinds,
                )
                length = longer
                at -= d + 2
            traces += self.kinds * 2 * lanes
            spend(&self.pacer, 10 * length + 30)
        return blocks + at * lanes

    cdef int start(self, int64_t coset, int64_t first, int64_t width) except -1 nogil:
        """Set the traces for a block whose lanes have `width` values of t for each coset."""
        cdef Py_ssize_t i, j, axis, kind, lanes = self.loops.lanes
        cdef uint64_t E = self.exponent, phase, stride, now, rest, multiple
        cdef uint64_t[MAX_LANES] phases
        cdef Word *traces = self.traces
        cdef int64_t sign
        for j in range(self.s):
            for i in range(lanes):
                phase = multiply_mod(first + i % width, self.phases[0, j], E)
                rest = coset + i // width
                for axis in range(1, self.orders.shape[0]):
                    phase += multiply_mod(rest % self.orders[axis], self.phases[axis, j], E)
                    rest //= self.orders[axis]
                phases[i] = phase
            for kind in range(self.kinds):
                multiple, sign = self.multiples[kind], -1 if kind == 1 else 1
                stride = multiply_mod(multiple * width, self.phases[0, j], E)
                self.strides[j * self.kinds + kind] = self.multiplier(self.trace(stride))
                for i in range(lanes):
                    now = multiply_mod(multiple, phases[i], E)
                    traces[i] = self.multiplier(sign * self.trace(now))
                    traces[lanes + i] = self.multiplier(
                        sign * self.trace(now - stride if now > stride else stride - now)
                    )
                traces += 2 * lanes
            spend(&self.pacer, 1000 * lanes)
        return 0

    cdef int tabulate(self, int64_t lookups) except -1:
        cdef Py_ssize_t m, size = self.exponent // 2 + 2
        if self.table == NULL and size <= min(<int64_t>MAX_TABLE, 40 * lookups):
            self.table = <int64_t *>self.zeros(size)
            self.table[0], self.table[1] = self.two, self.base
            for m in range(2, size):
                self.table[m] = self.chebyshev(self.base, self.table[m - 1], self.table[m - 2])
        return 0

    cdef int64_t trace(self, uint64_t m) noexcept nogil:
        """c_m for m < E, in Montgomery's form."""
        cdef int64_t low = self.two, high = self.base, middle, end
        cdef uint64_t bit = 1
        m = min(m, self.exponent - m)
        if self.table != NULL:
            return self.table[m]
        while 2 * bit <= m:
            bit *= 2
        while bit:  # (low, high) is (c_k, c_{k+1}), where k is the bits of m so far
            middle = self.chebyshev(low, high, self.base)
            end = high if m & bit else low
            end = self.chebyshev(end, end, self.two)
            low, high = middle if m & bit else end, end if m & bit else middle
            bit //= 2
        return low

    cdef inline int64_t chebyshev(self, int64_t a, int64_t b, int64_t c) noexcept nogil:
        """a·b − c, in Montgomery's form. All have size below p."""
        return self.centred(montgomery(&self.field, a, b) - c)

    cdef inline int64_t centred(self, int64_t x) noexcept nogil:
        """Brings a size below 2p to below p, and a size below p to at most p/2."""
        cdef int64_t p = self.field.p
        return x - (p if 2 * x > p else 0) + (p if 2 * x < -p else 0)

    cdef inline Word multiplier(self, int64_t x) noexcept nogil:
        """From Montgomery's form to that of the loops."""
        return self.word(x if self.portable else self.centred(montgomery(&self.field, x, 1)))
