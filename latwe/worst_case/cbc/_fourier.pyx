"""Convolutions of real arrays in doubles, within a proven error.

A real polynomial modulo z^2n + 1 is determined by its remainder modulo z^n − i, whose real and
imaginary parts are its two halves. That is block 2 of the tree in fields/transform_loop.h. A
polynomial modulo z^2n − 1 is first folded into its remainders modulo z^n ∓ 1.
"""

from ...runtime.pacer cimport Pacer, spend

import numpy as np
from flint import acb, arb

from ...runtime.precision import working_precision

ctypedef Py_ssize_t index

cdef extern from "fourier.h" nogil:
    ctypedef void (*Pass)(
        double *, index, index, index, const double *, index, index
    ) noexcept nogil
    ctypedef struct Passes:
        int lanes
        Pass split2, split4, merge2, merge4
        void multiply(double *, const double *, index, index, const double *) nogil
        void fold(double *, double *, index) nogil
    const Passes *passes_for(int isa)

cdef enum:
    CACHED = 256  # a block of so many vectors goes through its levels one pass at a time
    SLICE = 65536  # the vectors between two looks at the pacer
    DIRECT = 32  # a cyclic convolution of at most this length is summed as it is defined


def relative_error(length):
    """No entry of a convolution of x and h is wrong by more than this times 2^−53·‖x‖·‖h‖.

    With u = 2^−53, a complex product is within 2.9u of its size, whether or not it is fused. A root
    is such a product of two numbers within 1.01u, so it is within 4.95u. A butterfly adds one sum,
    so is within 8.9u. Each level has three: for x, for h, and to merge. A product of two vectors of
    at most 8 lanes is within (5 + 2·2.9 + 7)u, and a direct sum within 33u. docs/methods/cbc.md
    shows that these errors only add.
    """
    return 27 * (length.bit_length() - 1) + 34


def _roots(count):
    """At least so many roots. Bit k of the number of a block turns its root by π/2^(k + 1)."""
    def table(bits):
        roots = [acb(1)]
        for k in bits:
            turn = acb(arb(2) ** -(k + 1)).exp_pi_i()
            roots += [root * turn for root in roots]
        return np.array([complex(root) for root in roots])

    bits = count.bit_length()
    with working_precision(128):
        low, high = table(range(bits // 2)), table(range(bits // 2, bits))
    return np.outer(high[: count // len(low) + 1], low).ravel().view(np.float64)


cdef class Fourier:
    """Cyclic or negacyclic convolutions, whose lengths are powers of two from 32 to `longest`.

    Arrays must start on a cache line. Several threads may use one transform at once.
    """

    cdef const Passes *passes
    cdef const double[::1] roots
    cdef index longest

    def __init__(self, index longest, int isa):
        self.passes, self.longest = passes_for(isa), longest
        self.roots = _roots(3 * longest // (4 * self.passes.lanes))

    def prepare(self, double[::1] x, bint cyclic, poll):
        """Turn an array into its spectrum, the fixed factor of `convolve`."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef double *words = self.checked(x, x.shape[0])
        cdef index i
        # Merging and folding back double the values at each level.
        cdef double factor = 2.0 * self.passes.lanes / x.shape[0]
        with nogil:
            for i in range(x.shape[0]):
                words[i] *= factor
            self.whole(words, NULL, x.shape[0], cyclic, &pacer)

    def convolve(self, double[::1] x, double[::1] spectrum, bint cyclic, poll):
        """Replace x by its convolution with an array that was prepared for the same kind."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef double *words = self.checked(x, x.shape[0])
        cdef double *factor = self.checked(spectrum, x.shape[0])
        with nogil:
            self.whole(words, factor, x.shape[0], cyclic, &pacer)

    cdef double *checked(self, double[::1] x, index n) except NULL:
        if x.shape[0] != n or n & (n - 1) or not DIRECT <= n <= self.longest or <size_t>&x[0] % 64:
            raise ValueError(f"this array of length {x.shape[0]} does not suit the transform")
        return &x[0]

    cdef int whole(
        self, double *x, const double *spectrum, index length, bint cyclic, Pacer *pacer
    ) except -1 nogil:
        """Convolve with the spectrum, or only split if there is none."""
        cdef index half = length // 2, size = half // self.passes.lanes
        if not cyclic:
            return self.visit(x, spectrum, size, size, 2, pacer)
        if length == DIRECT:
            if spectrum:
                directly(x, spectrum, size)
            return 0
        self.fold(x, size, pacer)
        self.whole(x, spectrum, half, True, pacer)
        self.whole(x + half, spectrum + half if spectrum else NULL, half, False, pacer)
        return self.fold(x, size, pacer) if spectrum else 0

    cdef int fold(self, double *x, index size, Pacer *pacer) except -1 nogil:
        cdef index i, count = min(size, <index>SLICE), lanes = self.passes.lanes
        for i in range(size // count):
            self.passes.fold(x + i * count * lanes, x + (size + i * count) * lanes, count)
            spend(pacer, 4 * count)
        return 0

    cdef int visit(
        self, double *x, const double *spectrum, index gap, index size, index block, Pacer *pacer
    ) except -1 nogil:
        """Do the same for one block of so many complex vectors, depth first."""
        cdef index i, at, parts = 2 if size == 2 * CACHED else 4
        cdef index width = 1 if size <= CACHED else size // parts, h = size, blocks = 1
        while h >= 4 * width:
            h //= 4
            self.run(self.passes.split4, x, gap, h, block * blocks, blocks, pacer)
            blocks *= 4
        if h > width:
            self.run(self.passes.split2, x, gap, width, block * blocks, blocks, pacer)
        if width > 1:
            for i in range(parts):
                at = i * width * self.passes.lanes
                self.visit(
                    x + at, spectrum + at if spectrum else NULL, gap, width, parts * block + i,
                    pacer,
                )
        if not spectrum:
            return 0
        if width == 1:
            self.passes.multiply(x, spectrum, gap, size, &self.roots[block * size])
        if h > width:
            self.run(self.passes.merge2, x, gap, width, block * blocks, blocks, pacer)
        while blocks > 1:
            blocks //= 4
            self.run(self.passes.merge4, x, gap, h, block * blocks, blocks, pacer)
            h *= 4
        return 0

    cdef int run(
        self, Pass one, double *x, index gap, index h, index first, index blocks, Pacer *pacer
    ) except -1 nogil:
        cdef index i, count = min(h, <index>SLICE)
        for i in range(h // count):
            one(x + i * count * self.passes.lanes, gap, h, count, &self.roots[0], first, blocks)
            spend(pacer, 8 * count * blocks)
        return 0


cdef void directly(double *x, const double *h, double factor) noexcept nogil:
    """The shortest cyclic convolution, times the factor that a transform would bring."""
    cdef double sums[DIRECT]
    cdef size_t i, k
    for i in range(DIRECT):
        sums[i] = 0
        for k in range(DIRECT):
            sums[i] += x[k] * h[(i - k) % DIRECT]
    for i in range(DIRECT):
        x[i] = factor * sums[i]
