"""The sum over n of Π_j f(n·g_j), at several points z at once, in double precision.

The lanes hold points z, so a cosine or a place in a table is found once for all of them. The
phases n·g_j are integers, which move from one n to the next by additions. So every error is made
within one factor, one product or the sum, and docs/methods/fft.md bounds each of those.
"""

from libc.stdint cimport int64_t, uint64_t

from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from "products.h" nogil:
    enum:
        TILE
        TERMS
    ctypedef struct Loops:
        void multiply(
            double *, const double *, Py_ssize_t, Py_ssize_t, const double *, const uint64_t *,
            double, double,
        ) nogil
        void add(double *, const double *, double *, Py_ssize_t) nogil
    const Loops *loops_for(int isa)

POINTS_PER_TILE = TILE


def tiled(Py_ssize_t tiles, Py_ssize_t rows):
    """Zeros of shape (tiles, rows, TILE), aligned for the widest vector."""
    cdef double[::1] block = np.zeros((tiles * rows + 1) * TILE)
    cdef Py_ssize_t start = -<size_t>&block[0] % (TILE * sizeof(double)) // sizeof(double)
    return np.asarray(block)[start:start + tiles * rows * TILE].reshape(tiles, rows, TILE)


def sum_products(
    const uint64_t[::1] orders, const uint64_t[:, ::1] phases, terms, Py_ssize_t points,
    const double[:, :, ::1] data, const double[:, :, ::1] roots, bint paired, double doubt,
    int isa, poll,
):
    """The six rows of `add` in products_loop.h, for a range of terms and so many points.

    phases[i, j] is g_ij·E/n_i for the exponent E. The index t of the first generator runs slowest,
    and stops at E/2: the terms t and −t agree once the others are summed.

    `paired` needs `roots` and an even E. Each term t then brings the term t + E/2 with it, whose
    cosines at k are those of t times (−1)^(k·g_0j). So t stops at E/4.

    `data` comes from `tiled`. Without `roots` it holds f at each phase up to E/2. With them it
    holds 2z^k, and roots[0, a]·roots[1, b] is the root of unity at the phase a·len(roots[1]) + b.
    """
    cdef const Loops *loops = loops_for(isa)
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Py_ssize_t i, j, axis, rank = orders.shape[0], s = phases.shape[1]
    cdef Py_ssize_t tiles = data.shape[0], rows = data.shape[1] // 2
    cdef int64_t term = terms.start, stop = terms.stop
    cdef uint64_t E = orders[0], period = E >> paired, x
    cdef Py_ssize_t own = TERMS >> paired  # the terms that have cosines of their own
    cdef bint direct = roots is not None
    cdef int shift = (<object>roots.shape[1]).bit_length() - 1 if direct else 0
    cdef double[:, :, ::1] sums = tiled(tiles, 6), products = tiled(tiles, 4 * TERMS)
    cdef double[::1] cosines = np.zeros(rows * TERMS if direct else 1)
    cdef double[::1] weights = np.zeros(TERMS)
    cdef uint64_t[:, ::1] places = np.zeros((s, TERMS), dtype=np.uint64)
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
                    places[j, i] = min(now[j], E - now[j])
                for axis in range(1, rank + 1):  # a digit that wraps round has gone up by 1 too
                    for j in range(s):
                        x = now[j] + phases[axis % rank, j]
                        now[j] = min(x, x - E)
                    digits[axis % rank] += 1
                    if axis == rank or digits[axis] < orders[axis]:
                        break
                    digits[axis] = 0
                term += 1
            for j in range(s):
                if direct:
                    find_cosines(
                        &cosines[0], rows, &places[j, 0], own, E,
                        &roots[0, 0, 0], &roots[1, 0, 0], shift,
                    )
                loops.multiply(
                    &products[0, 0, 0], &data[0, 0, 0], points, rows,
                    &cosines[0] if direct else NULL, &places[j, 0],
                    0 if not paired else -1 if phases[0, j] & 1 else 1, doubt,
                )
                spend(&pacer, tiles * (30 + 3 * rows * direct))
            loops.add(&sums[0, 0, 0], &weights[0], &products[0, 0, 0], tiles)
    return np.asarray(sums)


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
