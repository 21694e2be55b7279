"""The paper's formula in a prime field, summed over one chunk of its terms.

A term belongs to an element (t, coset) of the group, where t is the first generator's index. Let
ω have the group's exponent E as its order. Coordinate j of the term needs only the traces
c = ω^m + ω^−m at multiples of its phase m = Σ_i t_i·g_ij·E/n_i. The lanes of a block hold
neighbouring t of neighbouring cosets, and the block then moves along t. From one coset to the
next the phases move by additions, so a high rank costs little more than rank 1.
"""

from libc.string cimport memcpy, memmove, memset

from ...runtime.pacer cimport Pacer, spend

cdef extern from "modular.h" nogil:
    pass

include "../../fields/words.pxi"

cdef extern from "modular.h" nogil:
    enum:
        NO_BOX
        BOX
        LEE
        GROUP_DEGREE
        RUN
        SIX_PRODUCTS_LIMIT
    ctypedef struct Loops:
        int lanes
        void times_factor(
            const Field *, Word *, Py_ssize_t, Py_ssize_t, int, Word *, const Word *
        ) nogil
        void times_group(
            const Field *, Word *, Py_ssize_t, int, int, const Word *, Word *, const Word *
        ) nogil
        void times_total(const Field *, Word *, Py_ssize_t, Word *, const Word *) nogil
        void accumulate(const Field *, Word *, const Word *, Py_ssize_t, Py_ssize_t) nogil
        void products(const Field *, Word *)
    const Loops *loops_for(int isa)

LONGEST_TABLE = 2**16  # of traces; it has a row for each phase
LADDER_ROWS = 10  # one trace by the ladder takes as long as filling so many rows
LOW_PRIMES_STOP = SIX_PRODUCTS_LIMIT  # groups of coordinates are quicker with a prime below this
MOST_GROUP_DEGREE = GROUP_DEGREE


def products(p, operands, int isa):
    """The three kinds of product on seven raw operands, so that tests can reach their ranges."""
    cdef Words field = Words(p, isa)
    cdef Py_ssize_t i, lanes = loops_for(isa).lanes // STREAMS
    cdef Word *words = field.zeros(7 * lanes)
    for i in range(7 * lanes):
        words[i] = word_of(field, operands[i // lanes])
    loops_for(isa).products(&field.field, words)
    return [value_of(field, words[i * lanes]) for i in range(3)]


cdef inline void clear(Word *A, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t lanes) noexcept nogil:
    """Set a range of a polynomial's coefficients to zero. Each is a block of so many lanes."""
    memset(A + start * lanes, 0, (stop - start) * lanes * sizeof(Word))


cdef inline void drop_odd_coefficients(Word *A, Py_ssize_t length, Py_ssize_t lanes) noexcept nogil:
    cdef Py_ssize_t w
    for w in range(1, length, 2):
        clear(A, w, w + 1, lanes)


cdef class Terms(Words):
    """The terms of one rule modulo p. `trace` is ω + 1/ω, and phases[i, j] is g_ij·E/n_i."""

    cdef const Loops *loops
    cdef const uint64_t[::1] orders
    cdef const uint64_t[:, ::1] phases
    cdef uint64_t exponent
    cdef int64_t two, base  # c₀ and c₁, in Montgomery's form
    cdef Py_ssize_t s, d, length, width, odd, group
    cdef Py_ssize_t kinds  # of trace that are kept for each coordinate: c₁ alone, or all three
    cdef Py_ssize_t room  # the blocks of `polynomial`
    cdef Word half  # the multiplier 1/2
    cdef int shape, width_bits
    cdef bint at_one
    cdef uint64_t[3] multiples  # each kind of trace is scales[kind]·c at this multiple of the phase
    cdef int64_t[3] scales
    cdef Word *table  # the traces of each phase, where that is cheaper than a ladder for each
    cdef uint64_t *digits  # of the next coset
    cdef uint64_t *coset_phases  # of the next coset, for each coordinate
    cdef uint64_t *offsets  # what each t of a block adds to those, now and a stride ago
    cdef Word *traces
    cdef Word *strides
    cdef Word *polynomial
    cdef Pacer pacer

    def __init__(
        self, p, trace, orders, phases, Py_ssize_t d, Py_ssize_t length, bint lee, int isa,
        bint grouped=False,
    ):
        """With `length` 0, a term is its value at z = 1, and otherwise its first coefficients.

        With `grouped`, which needs d ≤ 3, the factors of several coordinates are applied at once.
        """
        super().__init__(p, isa)
        self.loops = loops_for(isa)
        self.orders, self.phases, self.exponent = orders, phases, orders[0]
        one, half = (1 << 64) % p, (1 << 63) % p
        self.two, self.base = 2 * one % p, trace * one % p
        self.s, self.d, self.length = phases.shape[1], d, max(length, 1)
        self.at_one = length == 0
        self.shape = LEE if lee else BOX if length > d + 1 else NO_BOX
        self.group = GROUP_DEGREE // d if grouped else 0
        self.kinds = 1 if self.shape == NO_BOX or self.group else 3
        self.multiples = [1, d if lee else d + 1, d]
        self.scales = [one, -(half if lee else one), half if lee else one]
        self.half = multiplier(self, half)
        spare = GROUP_DEGREE + RUN if self.group else 2 * (d + 2) + min(2 * self.s, self.length)
        self.room = self.length + spare
        self.digits = <uint64_t *>self.zeros(len(orders))
        self.coset_phases = <uint64_t *>self.zeros(self.s)
        self.offsets = <uint64_t *>self.zeros(self.s * 2 * self.loops.lanes)
        self.traces = self.zeros(self.s * self.kinds * 2 * self.loops.lanes)
        self.strides = self.zeros(self.s * self.kinds)
        self.polynomial = self.zeros((1 if self.at_one else self.room) * self.loops.lanes)

    def sum(self, Py_ssize_t odd, int64_t width, cosets, indices, poll):
        """The sum mod p over these ranges of cosets and of t, with `width` t to a coset in a block.

        If `odd` is not 0, then E is even, and just the first `odd` components of the first
        generator are odd. The term t + E/2 then has their factors at −z, and the others the same.
        So the mean of the two is the term t without the odd coefficients of that first product,
        and that has period E/2.

        The terms t and −t agree once the cosets are summed. So `indices` stops at half the period,
        and each t strictly between 0 and there counts twice.
        """
        cdef Py_ssize_t i, w, lanes = self.loops.lanes, vector = lanes // STREAMS
        cdef int64_t first = indices.start, stop = indices.stop, t
        cdef int64_t coset = cosets.start, last_coset = cosets.stop
        cdef int64_t step = 2 if odd == self.s else 1  # then no coordinate follows the odd ones
        cdef Word *sums = self.zeros(self.length * vector)
        cdef int64_t[::1] result = np.zeros(self.length, dtype=np.int64)
        cdef Word[MAX_LANES] weights
        self.pacer = Pacer(<void *>poll, 0)
        self.odd, self.width, self.width_bits = odd, width, (<object>width).bit_length() - 1
        if self.exponent <= min(LONGEST_TABLE, LADDER_ROWS * 2 * len(cosets) * width * self.s):
            self.tabulate()
        with nogil:
            self.prepare(coset, first)
            while coset < last_coset:
                self.start(first + width < stop)
                t = first
                while t < stop:
                    if t <= first + width or t + width >= stop:  # the weights between are all 2
                        self.weigh(weights, t, stop, last_coset - coset)
                    self.loops.accumulate(
                        &self.field, sums, self.product(weights), self.length, step
                    )
                    t += width
                coset += lanes >> self.width_bits
            for w in range(self.length):
                for i in range(vector):
                    result[w] += value_of(self, sums[w * vector + i])
        return np.asarray(result) % self.field.p

    cdef inline void weigh(
        self, Word *weights, int64_t first, int64_t stop, int64_t cosets_left
    ) noexcept nogil:
        """How often each term of the block at t = `first` counts. One past the chunk counts 0."""
        cdef int64_t t, period = self.exponent // (2 if self.odd else 1)
        cdef Py_ssize_t i
        for i in range(self.loops.lanes):
            t = first + (i & (self.width - 1))
            if t >= stop or i >> self.width_bits >= cosets_left:
                weights[i] = word_of(self, 0)
            else:
                weights[i] = word_of(self, 1 if t == 0 or 2 * t == period else 2)

    cdef inline Word *product(self, const Word *weights) except NULL nogil:
        """The weights times the factors of all coordinates. The traces move on to the next block.

        The result lies in `polynomial`, with one block for each coefficient.
        """
        if self.at_one:
            return self.product_at_one(weights)
        if self.group:
            return self.product_by_groups(weights)
        return self.product_by_recurrence(weights)

    cdef inline Word *product_at_one(self, const Word *weights) except NULL nogil:
        cdef Py_ssize_t j, lanes = self.loops.lanes
        memcpy(self.polynomial, weights, lanes * sizeof(Word))
        for j in range(self.s):
            self.loops.times_total(
                &self.field, self.polynomial, self.d, self.traces + 2 * j * lanes, self.strides + j
            )
            spend(&self.pacer, 40)
        return self.polynomial

    cdef inline Word *product_by_groups(self, const Word *weights) except NULL nogil:
        """The polynomial grows in place, above some blocks that stay zero."""
        cdef Py_ssize_t j = 0, lanes = self.loops.lanes, length = 1, longer, left, count
        cdef Word *A = self.polynomial + (GROUP_DEGREE + RUN) * lanes
        memcpy(A, weights, lanes * sizeof(Word))
        while j < self.s:
            if j == self.odd:
                drop_odd_coefficients(A, length, lanes)
            # No group straddles the end of the odd components. One that is not full goes first,
            # while the polynomial is short.
            left = (self.odd if j < self.odd else self.s) - j
            count = (left - 1) % self.group + 1
            longer = min(length + count * self.d, self.length)
            clear(A, length, longer, lanes)
            self.loops.times_group(
                &self.field, A, longer, self.d, count, &self.half if self.shape == LEE else NULL,
                self.traces + 2 * j * lanes, self.strides + j,
            )
            j, length = j + count, longer
            spend(&self.pacer, 10 * length + 100)
        return A

    cdef inline Word *product_by_recurrence(self, const Word *weights) except NULL nogil:
        """The polynomial starts at the top of its room. Each factor moves it d+2 blocks down."""
        cdef Py_ssize_t j, lanes = self.loops.lanes, d = self.d, length = 1, longer
        cdef Word *top = self.polynomial + self.room * lanes
        cdef Word *A = top - (d + 1) * lanes
        cdef Word *lowest = self.polynomial + (d + 2) * lanes  # that leaves room for one move
        memcpy(A, weights, lanes * sizeof(Word))
        for j in range(self.s):
            if j == self.odd:
                drop_odd_coefficients(A, length, lanes)
            longer = min(length + d, self.length)
            if A < lowest:
                A = <Word *>memmove(top - longer * lanes, A, length * lanes * sizeof(Word))
            clear(A, -2, 0, lanes)
            clear(A, length, longer, lanes)
            self.loops.times_factor(
                &self.field, A, longer, d, self.shape,
                self.traces + 2 * j * self.kinds * lanes, self.strides + j * self.kinds,
            )
            A, length = A - (d + 2) * lanes, longer
            spend(&self.pacer, 10 * length + 30)
        return A

    cdef int prepare(self, int64_t coset, int64_t first) except -1 nogil:
        """Find the phases of the chunk's first coset, and what all its cosets share."""
        cdef Py_ssize_t i, j, axis, kind, width = self.width
        cdef uint64_t E = self.exponent, phase, stride
        for axis in range(1, self.orders.shape[0]):
            self.digits[axis] = coset % self.orders[axis]
            coset //= self.orders[axis]
        for j in range(self.s):
            phase = 0
            for axis in range(1, self.orders.shape[0]):
                phase += multiply_mod(self.digits[axis], self.phases[axis, j], E)
            self.coset_phases[j] = phase % E
            stride = multiply_mod(width, self.phases[0, j], E)
            phase = multiply_mod(first, self.phases[0, j], E)
            for i in range(width):
                self.offsets[2 * i * self.s + j] = phase
                self.offsets[(2 * i + 1) * self.s + j] = plus(phase, E - stride, E)
                phase = plus(phase, self.phases[0, j], E)
            for kind in range(self.kinds):
                self.strides[j * self.kinds + kind] = multiplier(
                    self, self.trace(multiply_mod(self.multiples[kind], stride, E))
                )
            spend(&self.pacer, 1000)
        return 0

    cdef int start(self, bint will_move) except -1 nogil:
        """Set the traces of a block to the first t of the next cosets.

        Those of one stride earlier are needed only if the block will move along t.
        """
        cdef Py_ssize_t i, j, earlier, kind, lane = 0, lanes = self.loops.lanes
        cdef Py_ssize_t kinds = self.kinds, width = self.width, s = self.s
        cdef uint64_t E = self.exponent, phase
        cdef const uint64_t *phases = self.coset_phases
        cdef const uint64_t *offsets
        cdef const Word *table = self.table
        cdef Word *place
        while lane < lanes:
            for i in range(width):
                for earlier in range(1 + will_move):
                    offsets = self.offsets + (2 * i + earlier) * s
                    place = self.traces + earlier * lanes + lane + i
                    for j in range(s):
                        phase = plus(offsets[j], phases[j], E)
                        if table == NULL:
                            for kind in range(kinds):
                                place[2 * kind * lanes] = self.scaled(
                                    kind, self.trace(multiply_mod(self.multiples[kind], phase, E))
                                )
                            spend(&self.pacer, 500)
                        else:
                            place[0] = table[3 * phase]
                            if kinds == 3:
                                place[2 * lanes] = table[3 * phase + 1]
                                place[4 * lanes] = table[3 * phase + 2]
                        place += 2 * kinds * lanes
            self.next_coset()
            lane += width
        return 0

    cdef inline void next_coset(self) noexcept nogil:
        """Count up in mixed radix. A digit that wraps round to 0 has gone up by 1 too."""
        cdef Py_ssize_t j, axis, s = self.s
        cdef uint64_t E = self.exponent
        cdef uint64_t *phases = self.coset_phases
        cdef const uint64_t *step
        for axis in range(1, self.orders.shape[0]):
            step = &self.phases[axis, 0]
            for j in range(s):
                phases[j] = plus(phases[j], step[j], E)
            self.digits[axis] = plus(self.digits[axis], 1, self.orders[axis])
            if self.digits[axis]:
                break

    cdef int tabulate(self) except -1:
        cdef uint64_t m, at, step, E = self.exponent
        cdef Py_ssize_t kind
        cdef int64_t *traces = <int64_t *>self.zeros(E // 2 + 2)
        traces[0], traces[1] = self.two, self.base
        for m in range(2, E // 2 + 1):
            traces[m] = self.chebyshev(self.base, traces[m - 1], traces[m - 2])
        self.table = self.zeros(3 * E)
        for kind in range(self.kinds):
            at, step = 0, self.multiples[kind] % E
            for m in range(E // 2 + 1):
                self.table[3 * m + kind] = self.scaled(kind, traces[min(at, E - at)])
                self.table[3 * (E - m if m else 0) + kind] = self.table[3 * m + kind]
                at = plus(at, step, E)
        return 0

    cdef int64_t trace(self, uint64_t m) noexcept nogil:
        """c_m for m < E, in Montgomery's form."""
        cdef int64_t low = self.two, high = self.base, middle, end
        cdef uint64_t bit = 1
        m = min(m, self.exponent - m)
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
        return centred(self, montgomery(&self.field, a, b) - c)

    cdef inline Word scaled(self, Py_ssize_t kind, int64_t trace) noexcept nogil:
        return multiplier(self, montgomery(&self.field, self.scales[kind], trace))
