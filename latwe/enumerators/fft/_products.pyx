"""The sum over n of Π_j f(n·g_j), at several points z at once, in double precision.

The lanes hold points z, so a cosine or a place in a table is found once for all of them. The
phases n·g_j are integers, which move from one n to the next by additions. So every error is made
within one factor, one product or the sum, and docs/methods/fft.md bounds each of those.

`sum_products` gets the factor f from one of the three subclasses of `Factors`.
"""

from libc.math cimport cos, fabs, sin
from libc.stdint cimport int64_t, uint64_t

from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from "products.h" nogil:
    enum:
        TILE
        TERMS
        COS_HEAD
        COS_TAIL
    ctypedef struct Angle:
        double head, tail, last, next
    ctypedef struct Loops:
        void quotients(double *, const double *, Py_ssize_t, const Angle *) nogil
        void multiply(
            double *, const double *, Py_ssize_t, Py_ssize_t, const double *, const uint64_t *,
            double, double,
        ) nogil
        void add(double *, const double *, double *, Py_ssize_t) nogil
    const Loops *loops_for(int isa)

cdef double PI = 3.141592653589793

POINTS_PER_TILE = TILE


def tiled(Py_ssize_t tiles, Py_ssize_t rows):
    """Zeros of shape (tiles, rows, TILE), aligned for the widest vector."""
    cdef double[::1] block = np.zeros((tiles * rows + 1) * TILE)
    cdef Py_ssize_t start = -<size_t>&block[0] % (TILE * sizeof(double)) // sizeof(double)
    return np.asarray(block)[start:start + tiles * rows * TILE].reshape(tiles, rows, TILE)


cdef class Factors:
    """A way to get f at so many points, for the exponent E. `data` comes from `tiled`."""

    cdef const double[:, :, ::1] data
    cdef Py_ssize_t points
    cdef Py_ssize_t work  # of one call of `multiply`, in rough nanoseconds
    cdef uint64_t E
    cdef bint paired

    def __init__(self, data, Py_ssize_t points, uint64_t E):
        self.data, self.points, self.E, self.work = data, points, E, 30 * len(data)

    cdef void multiply(
        self, const Loops *loops, double *products, const uint64_t *phases, bint odd, double doubt
    ) noexcept nogil:
        """Multiply TERMS products by f at their phases, which are at most E/2.

        `odd` says whether the coordinate's component in the first generator is odd.
        """


cdef class FromTable(Factors):
    """`data` holds f at each phase up to E/2."""

    cdef void multiply(
        self, const Loops *loops, double *products, const uint64_t *phases, bint odd, double doubt
    ) noexcept nogil:
        cdef Py_ssize_t rows = self.data.shape[1] // 2
        loops.multiply(products, &self.data[0, 0, 0], self.points, rows, NULL, phases, 0, doubt)


cdef class FromCosines(Factors):
    """`data` holds 2z^k, and roots[0, a]·roots[1, b] is the root at the phase a·len(roots[1]) + b.

    If E is even, each term t brings the term t + E/2 with it, whose cosines at k are those of t
    times (−1)^(k·g_0j). Only the first half of the phases are then given.
    """

    cdef const double[:, :, ::1] roots
    cdef double[::1] cosines
    cdef int shift

    def __init__(self, data, Py_ssize_t points, uint64_t E, roots):
        super().__init__(data, points, E)
        self.roots, self.shift = roots, roots.shape[1].bit_length() - 1
        self.paired = E % 2 == 0
        self.cosines = np.zeros(data.shape[1] // 2 * TERMS)
        self.work += 3 * len(data) * data.shape[1] // 2

    cdef void multiply(
        self, const Loops *loops, double *products, const uint64_t *phases, bint odd, double doubt
    ) noexcept nogil:
        cdef Py_ssize_t d = self.data.shape[1] // 2
        find_cosines(
            &self.cosines[0], d, phases, TERMS >> self.paired, self.E,
            &self.roots[0, 0, 0], &self.roots[1, 0, 0], self.shift,
        )
        loops.multiply(
            products, &self.data[0, 0, 0], self.points, d, &self.cosines[0], phases,
            0 if not self.paired else -1 if odd else 1, doubt,
        )


cdef class FromQuotients(Factors):
    """The closed form of `quotients` in products_loop.h, at z = e^(2πi·l/L) for l from `first` on.

    `data` has the rows that products.h lists. coarse[a] is the cosine, in two parts, and the sine
    at the phase a·len(fine). fine[b] is 1 − cosine, and the sine, at the phase b. Where the
    denominator is below `least`, a slower formula takes over, which does not cancel.
    """

    cdef const double[:, ::1] coarse, fine
    cdef double[:, :, ::1] table
    cdef int64_t d, L, first
    cdef double least
    cdef int shift

    def __init__(self, data, points, E, coarse, fine, d, L, first, least):
        super().__init__(data, points, E)
        self.coarse, self.fine, self.shift = coarse, fine, len(fine).bit_length() - 1
        self.d, self.L, self.first, self.least = d, L, first, least
        self.table = tiled(len(data), 2 * TERMS)
        self.work *= 2

    cdef void multiply(
        self, const Loops *loops, double *products, const uint64_t *phases, bint odd, double doubt
    ) noexcept nogil:
        cdef Angle[TERMS] angles
        cdef uint64_t[TERMS] rows
        cdef uint64_t last
        cdef Py_ssize_t i
        for i in range(TERMS):
            rows[i] = i
            last = self.d * phases[i] % self.E  # d < 2^24 and E ≤ 2^36
            angles[i].tail = self.split_cosine(phases[i], &angles[i].head)
            angles[i].last = self.cosine(last)
            angles[i].next = self.cosine(min(last + phases[i], last + phases[i] - self.E))
        loops.quotients(&self.table[0, 0, 0], &self.data[0, 0, 0], self.points, angles)
        for i in range(TERMS):
            self.mend_near_pole(i, phases[i], &angles[i])
        loops.multiply(products, &self.table[0, 0, 0], self.points, TERMS, NULL, rows, 0, doubt)

    cdef inline double split_cosine(self, uint64_t phase, double *head) noexcept nogil:
        """The cosine at a phase up to E/2, as `head` plus the small result."""
        cdef const double *a = &self.coarse[phase >> self.shift, 0]
        cdef const double *b = &self.fine[phase & (self.fine.shape[0] - 1), 0]
        head[0] = a[0]
        return a[1] - a[0] * b[0] - a[2] * b[1]

    cdef inline double cosine(self, uint64_t phase) noexcept nogil:
        cdef double head = 0, tail = self.split_cosine(min(phase, self.E - phase), &head)
        return head + tail

    cdef inline void mend_near_pole(self, Py_ssize_t i, int64_t r, const Angle *x) noexcept nogil:
        """Replace the factors of term i, at the phase r, whose denominators are too small.

        Both θ and x lie in [0, π], so |cos θ − cos x| grows as θ moves away from x on either side.
        """
        cdef int64_t below = r * self.L // <int64_t>self.E - self.first  # the last with θ ≤ x
        cdef int64_t point = min(below, self.points - 1)
        while point >= 0 and self.is_near(point, x):
            self.by_geometric_sums(i, r, point)
            point -= 1
        point = max(below + 1, 0)
        while point < self.points and self.is_near(point, x):
            self.by_geometric_sums(i, r, point)
            point += 1

    cdef inline bint is_near(self, size_t point, const Angle *x) noexcept nogil:
        cdef double head = self.data[point // TILE, COS_HEAD, point % TILE]
        cdef double tail = self.data[point // TILE, COS_TAIL, point % TILE]
        return fabs((head - x.head) + (tail - x.tail)) < self.least

    cdef void by_geometric_sums(self, Py_ssize_t i, int64_t r, size_t point) noexcept nogil:
        """f = G(θ − x) + G(θ + x) − 1, where G(2h) = e^(idh)·sin((d + 1)·h)/sin h.

        Each angle is found as an integer m, in units of 2π/(L·E), so that no digit of it is lost.
        L·E is below 2^60, since a job of that many factors is refused for its time.
        """
        cdef int64_t E = self.E, turn = self.L * E, m, sign
        cdef double real = -1, imaginary = 0, h, size
        for sign in range(-1, 2, 2):
            m = (self.first + <int64_t>point) * E + sign * r * self.L
            h = PI * (<double>(m - turn if 2 * m > turn else m) / <double>turn)
            size = sin((self.d + 1) * h) / sin(h) if h else self.d + 1
            real += size * cos(self.d * h)
            imaginary += size * sin(self.d * h)
        self.table[point // TILE, 2 * i, point % TILE] = real
        self.table[point // TILE, 2 * i + 1, point % TILE] = imaginary


def sum_products(
    const uint64_t[::1] orders, const uint64_t[:, ::1] phases, terms, Factors factors,
    double doubt, int isa, poll,
):
    """The six rows of `add` in products_loop.h, for a range of terms. A factor is within `doubt`.

    phases[i, j] is g_ij·E/n_i for the exponent E. The index t of the first generator runs slowest,
    and stops at E/2: the terms t and −t agree once the others are summed. If the factors take the
    terms in pairs, then t stops at E/4.
    """
    cdef const Loops *loops = loops_for(isa)
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Py_ssize_t i, j, s = phases.shape[1], tiles = factors.data.shape[0]
    cdef int64_t term = terms.start, stop = terms.stop
    cdef uint64_t E = orders[0], period = E >> factors.paired
    cdef Py_ssize_t own = TERMS >> factors.paired  # the terms that have phases of their own
    cdef double[:, :, ::1] sums = tiled(tiles, 6), products = tiled(tiles, 4 * TERMS)
    cdef double[::1] weights = np.zeros(TERMS)
    cdef uint64_t[:, ::1] folded = np.zeros((s, TERMS), dtype=np.uint64)
    sizes = np.asarray(orders).tolist()
    start = np.roll(np.unravel_index(term, [*sizes[1:], sizes[0]], order="F"), 1)
    cdef uint64_t[::1] digits = start.astype(np.uint64)
    cdef uint64_t[::1] now = np.array(start.astype(object) @ np.array(phases, object) % E, "u8")
    with nogil:
        loops.add(&sums[0, 0, 0], &weights[0], &products[0, 0, 0], tiles)  # sets the products to 1
        while term < stop:
            for i in range(own):
                weights[i] = 0 if term >= stop else 2 if 0 < 2 * digits[0] < period else 1
                weights[TERMS - own + i] = weights[i]
                for j in range(s):
                    folded[j, i] = min(now[j], E - now[j])
                next_term(&digits[0], &now[0], &orders[0], &phases[0, 0], orders.shape[0], s)
                term += 1
            for j in range(s):
                factors.multiply(loops, &products[0, 0, 0], &folded[j, 0], phases[0, j] & 1, doubt)
                spend(&pacer, factors.work)
            loops.add(&sums[0, 0, 0], &weights[0], &products[0, 0, 0], tiles)
    return np.asarray(sums)


cdef inline void next_term(
    uint64_t *digits, uint64_t *now, const uint64_t *orders, const uint64_t *phases,
    Py_ssize_t rank, Py_ssize_t s,
) noexcept nogil:
    """Count up in mixed radix, with digit 0 the slowest, and move the phases `now` to match."""
    cdef Py_ssize_t j, place, axis
    cdef uint64_t x, E = orders[0]
    for place in range(1, rank + 1):
        axis = place if place < rank else 0
        for j in range(s):  # a digit that wraps round has gone up by 1 too
            x = now[j] + phases[axis * s + j]
            now[j] = min(x, x - E)
        digits[axis] += 1
        if axis == 0 or digits[axis] < orders[axis]:
            break
        digits[axis] = 0


cdef inline void find_cosines(
    double *cosines, Py_ssize_t d, const uint64_t *places, Py_ssize_t count, uint64_t E,
    const double *coarse, const double *fine, int shift,
) noexcept nogil:
    """cos(2π·k·place/E) for k = 1..d and each place, from a product of two roots."""
    cdef uint64_t[TERMS] phases
    cdef uint64_t a, b, x, mask = (<uint64_t>1 << shift) - 1
    cdef Py_ssize_t i, k
    for i in range(TERMS):
        phases[i] = 0
    for k in range(d):
        for i in range(count):
            x = phases[i] + places[i]
            phases[i] = x = min(x, x - E)
            a, b = 2 * (x >> shift), 2 * (x & mask)
            cosines[k * TERMS + i] = coarse[a] * fine[b] - coarse[a + 1] * fine[b + 1]
