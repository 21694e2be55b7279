"""The worst-case error P_2 of a growing vector, in doubles. It only steers, and is never reported.

P_2 is the mean over the points of Π_j (1 + γ_j·ω(n·g_j/N)) − 1, where ω = 2π²·B_2. Those terms are
kept for n up to N/2, so one pass over them adds a component, or scores a candidate for the next.
"""

cimport cython
from libc.math cimport M_PI
from libc.stdint cimport int64_t, uint32_t

from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from * nogil:
    """
    #define LOOP "construction/for_points/p2_loop.h"
    #include "each.h"
    #define correlate_on(isa, ...) FOR_ISA(correlate, isa)(__VA_ARGS__)
    #define multiply_on(isa, ...) FOR_ISA(multiply, isa)(__VA_ARGS__)
    """
    double correlate_on(
        int isa, const double *terms, const double *offsets, double base, double half,
        Py_ssize_t count,
    )
    void multiply_on(
        int isa, double *terms, const double *offsets, double base, double half, double slope,
        double drop, Py_ssize_t count,
    )

cdef enum:
    BLOCK = 256  # a multiple of the 16 partial sums


@cython.final
cdef class Terms:
    """The terms of P_2 for no components, for N < 2^31."""

    cdef double[::1] terms  # for n = 1..count, and then zeros up to a whole block
    cdef double origin  # the term for n = 0
    cdef int64_t N, count
    cdef int isa

    def __init__(self, int64_t N, int isa):
        self.N, self.count, self.isa = N, N // 2, isa
        self.terms = np.zeros((self.count // BLOCK + 1) * BLOCK)

    def error(self):
        """P_2 of the components so far. Each term stands for n and N − n, unless those are one."""
        cdef double middle = self.terms[self.count - 1] if self.N % 2 == 0 else 0
        return (self.origin + 2 * np.asarray(self.terms).sum() - middle) / self.N

    def append(self, int64_t x, double gamma):
        """Add the component x < N, with the weight γ."""
        cdef double[BLOCK] offsets
        cdef double slope = 2 * M_PI**2 * gamma / self.N / self.N, drop = M_PI**2 * gamma / 6
        cdef int64_t start = 0, base = 0, stride = self.fill(offsets, x)
        self.origin += 2 * drop * (1 + self.origin)
        with nogil:
            while start < self.count:
                multiply_on(
                    self.isa, &self.terms[start], offsets, base - self.N, 0.5 * self.N, slope, drop,
                    min(<int64_t>BLOCK, self.count - start),
                )
                start, base = start + BLOCK, self.add(base, stride)

    def scores(self, const uint32_t[::1] candidates, poll):
        """What each unit would add to P_2 at γ = 1, less a part that is the same for all."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef double[::1] scores = np.zeros(candidates.shape[0])
        cdef double[BLOCK] offsets
        cdef int64_t i, start, base, stride
        with nogil:
            for i in range(candidates.shape[0]):
                start, base, stride = 0, 0, self.fill(offsets, candidates[i] % self.N)
                while start < self.count:
                    scores[i] += correlate_on(
                        self.isa, &self.terms[start], offsets, base - self.N, 0.5 * self.N, BLOCK
                    )
                    start, base = start + BLOCK, self.add(base, stride)
                scores[i] *= 4 * M_PI**2 / self.N / self.N / self.N
                spend(&pacer, BLOCK + self.count // 4)
        return np.asarray(scores)

    cdef inline int64_t fill(self, double *offsets, int64_t x) noexcept nogil:
        """Write x, 2x, … mod N for one block, and return the last of them."""
        cdef int64_t i, residue = 0
        for i in range(BLOCK):
            residue = self.add(residue, x)
            offsets[i] = residue
        return residue

    cdef inline int64_t add(self, int64_t x, int64_t y) noexcept nogil:
        return x + y - (self.N if x + y >= self.N else 0)
