# The scalar side of words.h, for the kernels that work in a prime field.

from libc.stdint cimport int64_t, uint64_t

import numpy as np

cdef extern from * nogil:
    enum:
        PORTABLE
        STREAMS
    ctypedef struct Field:
        int64_t p, inverse, one
    ctypedef union Word:
        double real
        int64_t whole
    uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t n)
    int64_t montgomery(const Field *field, int64_t a, int64_t b)
    int64_t montgomery_plus(const Field *field, int64_t a, int64_t b, int64_t c)

cdef enum:
    MAX_LANES = 32


cdef class Words:
    """A prime field on one instruction set, and the memory that its loops work in."""

    cdef Field field
    cdef bint portable
    cdef list arrays

    def __init__(self, p, int isa):
        self.portable = isa == PORTABLE
        inverse = <uint64_t>pow(p, -1, 1 << 64)
        self.field = Field(p, <int64_t>inverse, (1 << 64) % p if self.portable else 1)
        self.arrays = []

    cdef Word *zeros(self, Py_ssize_t count) except NULL:
        """Words that are aligned to a cache line, and live as long as this object."""
        cdef int64_t[::1] array = np.zeros(count + 8, dtype=np.int64)
        self.arrays.append(array)
        return <Word *>((<size_t>&array[0] + 63) // 64 * 64)


cdef inline Word word_of(Words words, int64_t x) noexcept nogil:
    cdef Word word
    if words.portable:
        word.whole = x
    else:
        word.real = <double>x
    return word


cdef inline int64_t value_of(Words words, Word word) noexcept nogil:
    return word.whole if words.portable else <int64_t>word.real


cdef inline int64_t centred(Words words, int64_t x) noexcept nogil:
    """Brings a size below 2p to below p, and a size below p to at most p/2."""
    cdef int64_t p = words.field.p
    return x - (p if 2 * x > p else 0) + (p if 2 * x < -p else 0)


cdef inline Word multiplier(Words words, int64_t x) noexcept nogil:
    """From Montgomery's form to that of a multiplier in the loops."""
    return word_of(words, x if words.portable else centred(words, montgomery(&words.field, x, 1)))


cdef inline uint64_t plus(uint64_t a, uint64_t b, uint64_t n) noexcept nogil:
    """a + b mod n, for a sum below 2n."""
    return min(a + b, a + b - n)
