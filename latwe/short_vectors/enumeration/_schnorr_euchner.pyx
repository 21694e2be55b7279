"""Schnorr–Euchner enumeration in the ℓ1 norm: each lattice vector up to weight R, up to sign.

A vector is v = Σ x_k·b_k, and its coefficients are chosen depth first, from the last down. Those
from level k up fix w, the projection of v orthogonally to b_0..b_{k−1}, and
‖w‖₂² = ⟨v, w⟩ ≤ R·‖w‖∞. A branch is pruned where that fails by more than a proven margin
(docs/methods/degree.md). Floats only ever prune: what a leaf weighs is decided in integers.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t

import numpy as np
from flint import fmpz, fmpz_mat, fmpz_poly

from ...errors import LimitError

cdef extern from "schnorr_euchner.h" nogil:
    enum:
        AVX2
        WIDEST
        FINISHED
        LEAF
        PAUSED
        OVERFLOWED
    ctypedef struct Tree:
        int s, n, stride
        const float *stars
        const double *mu
        const double *caps
        const float *projectors
        float margin, sum_margin
    ctypedef struct Level:
        double x, centre
        int stale, zero_above
        float limit
    ctypedef struct Path:
        int level, top, bottom
        float box
        Level *levels
        double *sums
        float *w
        float *t
        int64_t nodes
    bint set_margins(Tree *tree, const double *lengths, double *caps)
    void enter(const Tree *tree, Path *path, int k)
    int next_leaf(int isa, const Tree *tree, Path *path)

cdef enum:
    NODES_PER_POLL = 1 << 21  # over the dimension: about 2 ms
    LONG_BITS = 1200  # from a last determinant of this length, FLINT's integers are the quicker
    FEW_DIMENSIONS = 8  # below this, converting to them pays only at eight times that length
    POLL_BITS = 1 << 18  # a step on a vector of this many bits takes some milliseconds

TOO_SKEW = 'the basis is too skew for the proven margins of the enumeration; try another method'


cdef class Memory:
    """Zeroed blocks that are aligned to a cache line, and are freed with this object."""

    cdef void *blocks[4]
    cdef int count

    cdef void *take(self, size_t size) except NULL:
        cdef void *block = PyMem_Calloc(size + 64, 1)
        if block == NULL:
            raise MemoryError
        self.blocks[self.count] = block
        self.count += 1
        return <void *>((<size_t>block + 63) // 64 * 64)

    def __dealloc__(self):
        cdef int i
        for i in range(self.count):
            PyMem_Free(self.blocks[i])


cdef tuple orthogonalise(list basis, poll):
    """Exactly: determinants D, vectors D_k·b*_k, and products ⟨b_j, D_k·b*_k⟩ = D_{k+1}·μ_jk."""
    cdef list determinants = [1], stars = [], products = [], row, star, earlier, own
    cdef Py_ssize_t i, k, bits, s = len(basis[0])
    cdef Py_ssize_t long_bits = LONG_BITS if s >= FEW_DIMENSIONS else 8 * LONG_BITS
    for row in basis:
        star, own = list(row), []
        for k in range(len(stars)):
            earlier, product = stars[k], 0
            for i in range(s):
                product += row[i] * earlier[i]
            new, old = determinants[k + 1], determinants[k]
            for i in range(s):
                star[i] = (new * star[i] - product * earlier[i]) // old
            own.append(product)
        product = 0
        for i in range(s):
            product += row[i] * star[i]
        bits = product.bit_length()
        if bits * len(basis) > long_bits * len(determinants):  # at this rate the last is long
            return orthogonalise_long(basis, poll)
        determinants.append(product)
        stars.append(star)
        products.append(own)
        if s > 16:
            poll()
    return determinants, stars, products


cdef tuple orthogonalise_long(list basis, poll):
    """The same on FLINT's integers. A vector is a polynomial, so one call scales all of it."""
    cdef Py_ssize_t j, k, s = len(basis[0])
    cdef list determinants = [1], stars = [], products = [[] for _ in basis], star, column
    cdef list rest = [fmpz_poly(row) for row in basis]  # D_k times the projection at level k
    matrix, old = fmpz_mat(basis), fmpz(1)
    for k in range(len(basis)):
        star = rest[k].coeffs()
        star += [0] * (s - len(star))
        column = (matrix * fmpz_mat(s, 1, star)).entries()
        new = column[k]
        for j in range(k + 1, len(basis)):
            rest[j] = (rest[j] * new - rest[k] * column[j]) // old
            products[j].append(int(column[j]))
            if s * new.bit_length() > POLL_BITS:
                poll()
        determinants.append(int(new))
        stars.append([int(x) for x in star])
        old, rest[k] = new, None
        poll()
    return determinants, stars, products


cdef class Enumeration(Memory):
    """The tree of a basis, for any radius up to `unit`. Several threads may search it at once."""

    cdef Tree tree
    cdef int isa
    cdef readonly list basis
    cdef readonly list determinants  # ‖b*_k‖₂² is determinants[k+1] / determinants[k]
    cdef readonly object unit
    cdef public object radius  # lowering it takes effect in running searches too
    cdef public double narrowing  # above 0, the search is a heuristic that misses vectors
    cdef const float[:, :, ::1] projectors
    cdef list stars  # the exact D_k·b*_k, kept for `sharpen`

    def __init__(self, list basis, unit, int isa, poll):
        cdef Py_ssize_t i, j, k, s = len(basis[0]), n = len(basis)
        cdef Py_ssize_t stride = (s + WIDEST - 1) // WIDEST * WIDEST
        cdef list determinants, stars, products
        determinants, stars, products = orthogonalise(basis, poll)
        # If x_k is the last nonzero coefficient, then ‖v‖₁ ≥ ‖v‖₂ ≥ ‖b*_k‖₂.
        while n > 0 and determinants[n] > unit * unit * determinants[n - 1]:
            n -= 1
        cdef float *star = <float *>self.take(n * stride * sizeof(float))
        cdef double *mu = <double *>self.take((n * n + 2 * n) * sizeof(double))
        cdef double *caps = mu + n * n
        cdef double *lengths = caps + n
        try:  # Python rounds the quotient of two integers correctly
            for k in range(n):
                scale = determinants[k] * unit
                for i in range(s):
                    star[k * stride + i] = <double>(stars[k][i] / scale)
                for j in range(k + 1, n):
                    mu[k * n + j] = products[j][k] / determinants[k + 1]
                lengths[k] = sqrt(determinants[k + 1] / (scale * unit))
        except OverflowError:
            raise LimitError(TOO_SKEW) from None
        self.tree = Tree(s, n, stride, star, mu, caps, NULL, 0, 0)
        if not set_margins(&self.tree, lengths, caps):
            raise LimitError(TOO_SKEW)
        self.basis, self.determinants, self.unit, self.radius = basis, determinants, unit, unit
        self.stars = stars
        self.isa = min(isa, AVX2) if s <= 8 else isa  # wider lanes would idle, and slow the clock

    @property
    def levels(self):
        """The number of basis vectors that a vector within the unit radius can involve."""
        return self.tree.n

    def sharpen(self, poll):
        """Switch on the dearer and far stronger test, which needs the projection of each level."""
        cdef Py_ssize_t k, s = self.tree.s, n = self.tree.n
        if self.tree.projectors != NULL or n == 0:
            return
        determinants, stars = self.determinants, self.stars
        projectors = np.zeros((n + 1, s, self.tree.stride), dtype=np.float32)
        projector = np.zeros((s, s))
        for k in range(len(stars) - 1, -1, -1):  # P_k = Σ_{i≥k} b*_i·b*_iᵀ / ‖b*_i‖²
            largest = max(max(stars[k]), -min(stars[k]))
            direction = np.array([x / largest for x in stars[k]])
            scale = largest * largest / (determinants[k] * determinants[k + 1])
            projector += np.outer(direction, direction * scale)
            if k < n:
                projectors[k, :, :s] = projector
            poll()
        self.projectors = projectors
        self.tree.projectors = &self.projectors[0, 0, 0]

    def visit(self, tuple prefix, int bottom, found, poll):
        """Call found(x) for each node at level `bottom` below a prefix that may lead to a vector.

        Both `prefix` and x list coefficients from the top level down.
        """
        cdef Cursor cursor = Cursor(self, prefix, bottom)
        cdef int k, status
        while True:
            with nogil:
                status = next_leaf(self.isa, &self.tree, &cursor.path)
            if status == LEAF:
                found(tuple([
                    <int64_t>cursor.path.levels[k].x for k in range(self.tree.n - 1, bottom - 1, -1)
                ]))
            if not cursor.resume(status, poll):
                return

    def tally(self, tuple prefix, int64_t d, int64_t[::1] counts, poll):
        """Add to counts[a] the vectors of weight a below a prefix, within the box d."""
        cdef Cursor cursor = Cursor(self, prefix, 0)
        cdef Py_ssize_t i, k, s = self.tree.s, n = self.tree.n
        cdef uint64_t *rows = <uint64_t *>cursor.take((n + 1) * s * sizeof(uint64_t))
        cdef uint64_t *v = rows + n * s
        cdef uint64_t x
        cdef int64_t size, weight, largest, radius = self.radius
        cdef int status
        for k in range(n):
            for i in range(s):
                rows[k * s + i] = self.basis[k][i] & 0xFFFFFFFFFFFFFFFF
        cursor.path.box = d / self.unit if d < radius else 0
        while True:
            with nogil:
                while (status := next_leaf(self.isa, &self.tree, &cursor.path)) == LEAF:
                    # A leaf is shorter than twice the radius, so arithmetic mod 2^64 gives it.
                    for i in range(s):
                        v[i] = 0
                    for k in range(n):
                        x = <uint64_t><int64_t>cursor.path.levels[k].x
                        for i in range(s):
                            v[i] += x * rows[k * s + i]
                    weight = largest = 0
                    for i in range(s):
                        size = max(<int64_t>v[i], -<int64_t>v[i])
                        weight += size
                        largest = max(largest, size)
                    if weight <= radius and largest <= d:
                        counts[weight] += 1
            if not cursor.resume(status, poll):
                return


cdef class Cursor(Memory):
    """One thread's path, started below a prefix."""

    cdef Enumeration owner
    cdef Path path

    def __init__(self, Enumeration owner, tuple prefix, int bottom):
        cdef const Tree *tree = &owner.tree
        cdef int i, k, n = tree.n, stride = tree.stride, top = n - len(prefix)
        cdef Level *levels = <Level *>self.take((n + 1) * sizeof(Level))
        cdef double *sums = <double *>self.take(n * (n + 1) * sizeof(double))
        cdef float *w = <float *>self.take(2 * (n + 1) * stride * sizeof(float))
        cdef float offset
        self.owner = owner
        self.path = Path(max(top - 1, 0), top, bottom, 0, levels, sums, w, w + (n + 1) * stride, 0)
        levels[n].zero_above = True
        for k in range(n - 1, max(top - 2, -1), -1):
            levels[k].stale = n
            enter(tree, &self.path, k)
            if k >= top:
                levels[k].x = prefix[n - 1 - k]
                offset = levels[k].x - levels[k].centre
                for i in range(k * stride, (k + 1) * stride):
                    w[i] = w[i + stride] + offset * tree.stars[i]
        self.resume(PAUSED, None)

    cdef bint resume(self, int status, poll) except -1:
        """Poll if it is time, take up the current radius, and say whether there is more to do."""
        cdef int k, n = self.owner.tree.n
        cdef double limit
        if status == OVERFLOWED:
            raise LimitError(TOO_SKEW)
        if status == PAUSED:
            self.path.nodes = NODES_PER_POLL // (self.owner.tree.s + 8)
            if poll is not None:
                poll()
        if status == FINISHED or self.owner.radius < 1:
            return False
        limit = self.owner.radius / self.owner.unit
        for k in range(n):
            self.path.levels[k].limit = limit * (1 - self.owner.narrowing * k / n)
        return True
