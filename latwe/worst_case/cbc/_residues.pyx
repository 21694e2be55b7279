"""Long integers to their residues modulo several primes, and back as residues.h describes."""

from libc.stdint cimport uint32_t

from ...runtime.pacer cimport Pacer, spend

cdef extern from "residues.h" nogil:
    pass

include "../../fields/words.pxi"

ctypedef Py_ssize_t index
ctypedef fused number:
    int64_t
    double

cdef extern from "residues.h" nogil:
    void residues_reduce(int, index, int64_t *, const int64_t *, Field, const int64_t *)
    index residues_join(
        int, index, uint64_t *, const int64_t *, index, const int64_t *, index, const uint64_t *
    )
    void residues_excess(int, index, double *, const uint64_t *, const uint64_t *)

cdef enum:
    BLOCK = 4096  # entries between two looks at the pacer


def reduce(int64_t[::1] out, const int64_t[:, ::1] digits, p, poll):
    """The residues of numbers in digits of 62 bits, with sizes below p."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Field field = Words(p, PORTABLE).field
    cdef index start = 0, count, length = digits.shape[1]
    cdef int64_t[::1] powers = np.array(
        [(pow(2, 62 * n + 64, p) + p // 2) % p - p // 2 for n in range(length)], np.int64
    )
    with nogil:
        while start < out.shape[0]:
            count = min(<index>BLOCK, out.shape[0] - start)
            residues_reduce(length, count, &out[start], &digits[start, 0], field, &powers[0])
            spend(&pacer, 2 * count * length)
            start += count


def add_projection(number[::1] sums, index start, const uint32_t[::1] projection):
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
