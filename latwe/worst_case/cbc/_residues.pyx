"""Long integers to their residues modulo several primes, and back as residues.h describes."""

from libc.stdint cimport uint32_t

from ...runtime.pacer cimport Pacer, spend

cdef extern from "residues.h" nogil:
    pass

include "../../fields/words.pxi"

ctypedef Py_ssize_t index

cdef extern from "residues.h" nogil:
    index residues_join(
        int, index, uint64_t *, const int64_t *, index, const int64_t *, index, const uint64_t *
    )
    void residues_excess(int, index, double *, const uint64_t *, const uint64_t *)

cdef enum:
    BLOCK = 4096  # entries between two looks at the pacer


cdef inline int64_t nearest_zero(int64_t x, int64_t p) noexcept nogil:
    """From a size below 3p/2 to at most p/2, without a branch that could not be predicted."""
    return x - (p & ((p // 2 - x) >> 63)) + (p & ((p // 2 + x) >> 63))


def reduce(int64_t[::1] out, const int64_t[:, ::1] digits, p, poll):
    """The residues of numbers in digits of 62 bits, with sizes below p/2 + 2^62·p/2^64."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Field field = Words(p, PORTABLE).field
    cdef index i, k, length = digits.shape[1]
    cdef int64_t[::1] powers = np.array([pow(2, 62 * n + 64, p) for n in range(length)], np.int64)
    cdef int64_t total
    with nogil:
        for i in range(out.shape[0]):
            total = montgomery(&field, digits[i, 0], powers[0])
            for k in range(1, length):
                total = nearest_zero(total, field.p) + montgomery(&field, digits[i, k], powers[k])
                total = nearest_zero(total, field.p)
            out[i] = total
            if i % BLOCK == 0:
                spend(&pacer, 2 * BLOCK * length)


def add_projection(int64_t[::1] sums, index start, const uint32_t[::1] projection):
    """sums[start + i] += sums[projection[i]]"""
    cdef index i
    with nogil:
        for i in range(projection.shape[0]):
            sums[start + i] += sums[projection[i]]


def join(
    uint64_t[:, ::1] out, const int64_t[:, ::1] residues, const int64_t[::1] primes,
    const uint64_t[:, ::1] fractions, index start, index stop,
):
    """The columns of `residues` as fractions of the modulus. Returns the place of the least."""
    cdef index least
    with nogil:
        least = residues_join(
            out.shape[1], stop - start, &out[start, 0], &residues[0, start],
            residues.shape[1], &primes[0], primes.shape[0], &fractions[0, 0],
        )
    return start + least


def excess(double[::1] out, const uint64_t[:, ::1] x, index least, index start, index stop):
    """How far each of those fractions lies above the least."""
    with nogil:
        residues_excess(x.shape[1], stop - start, &out[start], &x[start, 0], &x[least, 0])
