"""The sums over the points of a rule that give P_α, in fixed point of any length.

The lanes hold points. A tile of a few hundred goes through the coordinates together, and its
residues are one base for each coordinate plus a table of offsets that all tiles share. So there
is no division in the loop, no table of ω, and no array that grows with N.
"""

from libc.math cimport ldexp
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from ..runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from "sums.h" nogil:
    enum:
        WIDEST_PACK
        UNROLLED_LIMBS
    ctypedef struct Format:
        int limbs, degree, wide
        double radix, step, modulus, scale
        double magic[UNROLLED_LIMBS]
    ctypedef struct Loops:
        void start(const Format *, double *, Py_ssize_t, Py_ssize_t) nogil
        void factors(
            const Format *, double *, Py_ssize_t, const double *, double, const double *
        ) nogil
        void multiply(const Format *, double *, Py_ssize_t, const double *) nogil
        void mix(
            const Format *, double *, Py_ssize_t, const double *, const double *, const double *,
            double *,
        ) nogil
        void add(const Format *, const double *, Py_ssize_t, int64_t *) nogil
    const Loops *loops_for(int isa)
    uint64_t product_mod(uint64_t, uint64_t, uint64_t)

POINTS_PER_PACK = WIDEST_PACK
SCALED_LIMBS = UNROLLED_LIMBS


def sum_tiles(tables, box, tiles, int isa, poll):
    """The sums over a range of a box's tiles, after each coordinate that is reported.

    The result is indexed by that coordinate, the order and the limb, and then has the sum's low
    32 bits and the rest, both in units of the limb's grid. Product weights have one order.
    """
    cdef const Loops *loops = loops_for(isa)
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef const double[:, :, ::1] coefficients = tables.coefficients
    cdef const double[:, :, ::1] shares = tables.shares
    cdef const uint8_t[::1] reported = tables.reported
    cdef const uint64_t[::1] counts = np.array(box.counts, np.uint64)
    cdef const uint64_t[:, ::1] steps = box.steps
    cdef uint64_t E = box.modulus
    cdef Format form = format_of(tables, E)
    cdef Py_ssize_t s = steps.shape[1], axes = counts.shape[0], inner = box.inner
    cdef Py_ssize_t K = form.limbs, orders = shares.shape[1], used = box.tile, axis, j, order, row
    cdef Py_ssize_t points = (used + WIDEST_PACK - 1) // WIDEST_PACK * WIDEST_PACK
    cdef int64_t cost = points * K * K // 4, _tile, count = len(tiles)
    cdef double[:, ::1] offsets = aligned(s, points)
    # The factors, a spare row, and then the product, or else the means of order 0, 1, 2, ….
    cdef double[:, ::1] rows = aligned(3 + orders, points * K)
    cdef double *f = &rows[0, 0]
    cdef double *q = &rows[2, 0]
    cdef const double *polynomial
    cdef int64_t[:, :, :, ::1] sums = np.zeros(
        (np.count_nonzero(tables.reported), max(orders, 1), K, 2), np.int64
    )
    # An odometer: bases[a] is the tile's first point, with the digits below axis a set to 0.
    cdef uint64_t[::1] digits = np.zeros(axes, np.uint64)
    cdef uint64_t[:, ::1] bases = np.tile(box.start, (axes + 1, 1))
    cdef uint64_t rest = tiles.start
    with nogil:
        for axis in range(inner, axes):
            digits[axis], rest = rest % counts[axis], rest // counts[axis]
        for j in range(s):
            fill_offsets(&offsets[j, 0], &counts[0], &steps[0, j], s, inner, E)
            for axis in range(axes - 1, inner - 1, -1):
                bases[axis, j] = (
                    bases[axis + 1, j] + product_mod(digits[axis], steps[axis, j], E)
                ) % E
            spend(&pacer, 2 * points)
        for _tile in range(count):
            loops.start(&form, q, points, used)
            if orders:
                memset(&rows[3, 0], 0, orders * points * K * sizeof(double))
            row = 0
            for j in range(s):
                polynomial = &coefficients[0 if orders else j, 0, 0]
                loops.factors(
                    &form, f, points, &offsets[j, 0], <int64_t>(bases[inner, j] - E), polynomial
                )
                if not orders:
                    loops.multiply(&form, q, points, f)
                spend(&pacer, cost + points * K * form.degree // 4)
                for order in range(min(j + 1, orders), 0, -1):
                    loops.mix(
                        &form, &rows[2 + order, 0], points, &rows[1 + order, 0], f,
                        &shares[j, order - 1, 0], &rows[1, 0],
                    )
                    spend(&pacer, 2 * cost)
                if reported[j]:
                    for order in range(sums.shape[1]):
                        loops.add(
                            &form, &rows[2 + order + (orders > 0), 0], points,
                            &sums[row, order, 0, 0],
                        )
                    row += 1
            axis = inner
            while axis < axes and digits[axis] + 1 == counts[axis]:
                digits[axis] = 0
                axis += 1
            if axis < axes:
                digits[axis] += 1
                for j in range(s):
                    bases[axis, j] = add_mod(bases[axis, j], steps[axis, j], E)
                for j in range(inner, axis):
                    memcpy(&bases[j, 0], &bases[axis, 0], s * sizeof(uint64_t))
    return np.asarray(sums)


cdef Format format_of(tables, uint64_t modulus) except *:
    cdef Format form
    cdef int k, bits = tables.limbs.bits, shift = tables.shift
    form.limbs, form.degree = tables.limbs.count, tables.coefficients.shape[1] - 1
    form.wide = shift > bits
    form.radix, form.step = ldexp(1, bits), ldexp(1, -bits)
    form.modulus, form.scale = modulus, ldexp(1, -shift)
    for k in range(UNROLLED_LIMBS):
        form.magic[k] = ldexp(1.5, 52 - bits * (k + 1))
    return form


cdef aligned(Py_ssize_t rows, Py_ssize_t columns):
    """Zeros, aligned for the widest vector."""
    cdef double[::1] block = np.zeros(rows * columns + 8)
    cdef Py_ssize_t start = -<size_t>&block[0] % 64 // sizeof(double)
    return np.asarray(block)[start:start + rows * columns].reshape(rows, columns)


cdef inline uint64_t add_mod(uint64_t a, uint64_t b, uint64_t E) noexcept nogil:
    return min(a + b, a + b - E)


cdef inline void fill_offsets(
    double *offsets, const uint64_t *counts, const uint64_t *steps, Py_ssize_t stride,
    Py_ssize_t inner, uint64_t E,
) noexcept nogil:
    """One coordinate's residues at the points of a tile, the first of which is 0."""
    cdef Py_ssize_t axis, n, size = 1
    for axis in range(inner):
        for n in range(size, size * <Py_ssize_t>counts[axis]):
            offsets[n] = <int64_t>add_mod(<int64_t>offsets[n - size], steps[axis * stride], E)
        size *= counts[axis]
