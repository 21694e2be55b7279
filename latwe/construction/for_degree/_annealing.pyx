"""From a dense real packing to an integer lattice near it, by simulated annealing.

A run scales the packing, rounds it with noise, and then moves entries by 1. Its energy is the
logarithm of the determinant, plus a penalty for each listed combination of the rows that is too
light. The list is not complete, so a lattice with no penalty is still checked by enumeration.
"""

cimport cython
from libc.math cimport fabs, floor
from libc.stdint cimport int32_t

include "incumbent.pxi"

import numpy as np

cdef extern from * nogil:
    """
    #include <stdlib.h>
    #define LOOP "construction/for_degree/annealing_loop.h"
    #include "each.h"
    #define shift_on(isa, ...) FOR_ISA(shift, isa)(__VA_ARGS__)
    #define trial_on(isa, ...) FOR_ISA(trial, isa)(__VA_ARGS__)
    """
    int32_t trial_on(
        int isa, const int32_t *weights, const int32_t *column, const int32_t *x, int32_t step,
        const int32_t *other, const int32_t *y, int32_t other_step, int32_t delta, Py_ssize_t count,
    )
    int32_t shift_on(
        int isa, int32_t *weights, int32_t *column, const int32_t *x, int32_t step, int32_t delta,
        Py_ssize_t count,
    )

cdef struct Move:
    int row, column, step


@cython.final
cdef class Annealing:
    """`packing` has least weight 1, and column c of `combinations` lists the rows' coefficients."""

    cdef const double[:, ::1] packing
    cdef const int32_t[:, ::1] combinations
    cdef int32_t[:, ::1] columns  # of the combined vectors
    cdef int32_t[::1] weights
    cdef double[MOST_COORDINATES][MOST_COORDINATES] rows, inverse
    cdef double volume
    cdef int32_t penalty
    cdef int n, isa
    cdef uint64_t state
    cdef Incumbent incumbent
    cdef Pacer pacer

    def __init__(self, packing, combinations, uint64_t seed, int isa):
        self.packing, self.combinations, self.n = packing, combinations, len(packing)
        self.columns = np.zeros_like(combinations)
        self.weights = np.zeros_like(combinations[0])
        self.state, self.isa = seed, isa

    def run(
        self, int64_t delta, double units_from, double volume, int max_rank, bint even,
        double unit_penalty, double temperature, int moves, list finds, poll,
    ):
        """Anneal again and again until `poll` raises. `finds` is as for the orbits.

        `unit_penalty` is the energy of one unit of shortfall. It and the first `temperature` are
        in units of 1/δ of the logarithm. With `even`, every row keeps an even weight.
        """
        self.incumbent = Incumbent(
            delta, volume, units_from, (<double>delta) ** -self.n, max_rank, <void *>finds
        )
        self.pacer = Pacer(<void *>poll, 0)
        cdef Small lattice
        cdef int i
        memset(&lattice, 0, sizeof(Small))
        lattice.n, lattice.isa = self.n, self.isa
        with nogil:
            while True:
                spend(&self.pacer, 1000 + self.n * self.n * self.weights.shape[0] // 3)
                if not self.start(even):
                    continue
                for i in range(moves):
                    spend(&self.pacer, 32)
                    if self.step(even, unit_penalty, temperature * (1 - 0.8 * i / moves)):
                        if self.penalty == 0 and self.volume < self.incumbent.volume:
                            if not self.passes(&lattice):
                                break

    cdef bint start(self, bint even) noexcept nogil:
        """Round the packing. It fails if that makes the rows dependent."""
        cdef double scale = self.incumbent.delta + random_share(&self.state) - 0.25
        cdef int i, j, parity, n = self.n
        self.columns[:, :] = 0
        self.weights[:] = 0
        for i in range(n):
            parity = 0
            for j in range(n):
                self.rows[i][j] = floor(
                    scale * self.packing[i, j] + 0.25 + 0.5 * random_share(&self.state)
                )
                parity ^= <int64_t>self.rows[i][j] & 1
            if even and parity:
                j = random_below(&self.state, n)
                self.rows[i][j] += 1 if self.rows[i][j] < scale * self.packing[i, j] else -1
            for j in range(n):
                self.shift(Move(i, j, <int>self.rows[i][j]))
        return self.invert()

    cdef bint step(self, bint even, double unit_penalty, double temperature) noexcept nogil:
        """Propose to move one entry or two, and say whether that was accepted."""
        cdef uint64_t bits = random_word(&self.state)
        cdef int n = self.n, kind = 1 if even else bits >> 2 & 3
        cdef Move a = Move((bits >> 8 & 4095) * n >> 12, (bits >> 20 & 4095) * n >> 12, 0), b = a
        a.step, b.step = 1 - 2 * (bits & 1), 1 - (bits & 2)
        if kind == 1:
            b.column = (bits >> 32 & 4095) * n >> 12
        elif kind == 2:
            b.row = (bits >> 32 & 4095) * n >> 12
        else:
            b.step = 0
        cdef double first = 1 + a.step * self.inverse[a.column][a.row]
        cdef double ratio = first + b.step * self.inverse[b.column][b.row]  # the change has rank 1
        if not (ratio > 0.5 and first > 0.25) or ratio == 1:
            return False
        cdef double gain = temperature * EXPONENTIAL[(bits >> 44) % SPACINGS]
        gain -= self.incumbent.delta * 2 * (ratio - 1) / (ratio + 1)
        if gain + unit_penalty * self.penalty < 0:
            return False
        self.pacer.spent += self.weights.shape[0] // 4
        cdef int32_t penalty = trial_on(
            self.isa, &self.weights[0],
            &self.columns[a.column, 0], &self.combinations[a.row, 0], a.step,
            &self.columns[b.column, 0], &self.combinations[b.row, 0], b.step,
            self.incumbent.delta, self.weights.shape[0],
        )
        if unit_penalty * (penalty - self.penalty) > gain:
            return False
        self.accept(a)
        if b.step:
            self.accept(b)
        return True

    cdef inline void shift(self, Move move) noexcept nogil:
        self.penalty = shift_on(
            self.isa, &self.weights[0], &self.columns[move.column, 0],
            &self.combinations[move.row, 0], move.step, self.incumbent.delta, self.weights.shape[0],
        )

    cdef void accept(self, Move move) noexcept nogil:
        """Change the entry, and the inverse by the Sherman–Morrison formula."""
        cdef double[MOST_COORDINATES] row
        cdef double ratio = 1 + move.step * self.inverse[move.column][move.row], factor
        cdef int i, j, n = self.n
        self.pacer.spent += n * n + self.weights.shape[0] // 4
        self.shift(move)
        self.rows[move.row][move.column] += move.step
        self.volume *= ratio
        for j in range(n):
            row[j] = self.inverse[move.column][j] * (move.step / ratio)
        for i in range(n):
            factor = self.inverse[i][move.row]
            for j in range(n):
                self.inverse[i][j] -= factor * row[j]

    cdef bint invert(self) noexcept nogil:
        """Find the inverse and the volume by Gauss–Jordan elimination."""
        cdef double[MOST_COORDINATES][MOST_COORDINATES] left = self.rows
        cdef double factor
        cdef int i, j, k, pivot, n = self.n
        self.volume = 1
        for i in range(n):
            for j in range(n):
                self.inverse[i][j] = i == j
        for k in range(n):
            pivot = k
            for i in range(k, n):
                pivot = i if fabs(left[i][k]) > fabs(left[pivot][k]) else pivot
            factor = left[pivot][k]
            if fabs(factor) < 1e-6:
                return False
            self.volume *= fabs(factor) / self.incumbent.delta
            for j in range(n):
                left[pivot][j], left[k][j] = left[k][j], left[pivot][j] / factor
                self.inverse[pivot][j], self.inverse[k][j] = (
                    self.inverse[k][j], self.inverse[pivot][j] / factor
                )
            for i in range(n):
                factor = left[i][k] if i != k else 0
                for j in range(n):
                    left[i][j] -= factor * left[k][j]
                    self.inverse[i][j] -= factor * self.inverse[k][j]
        return True

    cdef bint passes(self, Small *lattice) except -1 nogil:
        cdef int i, j
        for i in range(self.n):
            for j in range(self.n):
                lattice.rows[i][j] = self.rows[i][j]
        self.volume = volume_of(lattice, &self.incumbent)
        if self.volume >= self.incumbent.volume:
            return True
        return try_lattice(lattice, self.volume, &self.incumbent, &self.pacer)
