from libc.stdint cimport int64_t

from ..runtime.pacer cimport Pacer


cdef class Transform:
    cdef readonly int64_t p
    cdef readonly Py_ssize_t lanes, longest
    cdef object tree

    cdef int evaluate(self, int64_t *x, Py_ssize_t length, Pacer *pacer) except -1 nogil
    cdef int convolve_row(
        self, int64_t *x, const int64_t *spectrum, Py_ssize_t length, Pacer *pacer
    ) except -1 nogil
