"""Exact cyclic convolutions modulo a prime below 2^49, by the number-theoretic transform.

A polynomial is split into its remainders, level by level, as transform_loop.h describes. The
recursion is depth first, so a block stays in the cache from the moment that it fits. A convolution
splits a block, multiplies it and merges it again in one visit.
"""

from ..runtime.pacer cimport Pacer, spend

cdef extern from "transform.h" nogil:
    pass

include "words.pxi"

cdef extern from "transform.h" nogil:
    ctypedef void (*Pass)(
        const Field *, Word *, Py_ssize_t, Py_ssize_t, const Word *, Py_ssize_t, Py_ssize_t
    ) noexcept nogil
    ctypedef struct Passes:
        int lanes
        Pass split2, split4, merge2, merge4
        void multiply(const Field *, Word *, const Word *, Py_ssize_t, const Word *) nogil
        void scale(const Field *, Word *, Py_ssize_t, Word) nogil
        void from_integers(Word *, Py_ssize_t) nogil
        void to_integers(const Field *, Word *, Py_ssize_t) nogil
        void split_padded(Word *, Word *, Py_ssize_t) nogil
        void merge_lower(const Field *, Word *, const Word *, Py_ssize_t) nogil
    const Passes *passes_for(int isa)

cdef enum:
    CACHED = 256  # a block of so many vectors goes through its levels one pass at a time
    SLICE = 65536  # the vectors between two looks at the pacer
    SPLIT = 1  # what a visit does: one of these, or both with a product between them
    MERGE = 2


def aligned(count):
    """An array of zeros that starts on a cache line, as a transform needs."""
    array = np.zeros(count + 8, dtype=np.int64)
    start = -array.ctypes.data % 64 // 8
    return array[start : start + count]


cdef class Transform:
    """Convolutions modulo p, of lengths up to `longest`, which is the order of `root`.

    Arrays come from `aligned`, and hold integers of size at most p. Results have size at most
    0.501p. Each axis has a power of two as its length: the last from 16 to `longest`, and the
    others at most an eighth of `longest`. Several threads may use one transform at once.
    """

    def __init__(self, p, root, Py_ssize_t longest, int isa, poll):
        self.p, self.lanes, self.longest = p, passes_for(isa).lanes, longest
        self.tree = Tree(p, pow(root, self.lanes, p), longest // self.lanes, isa, poll)

    def prepare(self, int64_t[::1] x, shape, poll):
        """Turn an array of this shape into its spectrum, the fixed factor of `convolve`."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Tree tree = self.tree
        cdef Word *words = checked(self, x, shape)
        cdef Py_ssize_t i, size = x.shape[0] // self.lanes, count = min(size, <Py_ssize_t>SLICE)
        # Merging multiplies by `size`, and the spectrum is a multiplier.
        cdef Word factor = tree.constant(tree.field.one * pow(<object>size, -1, <object>self.p))
        tree.convert(words, size, SPLIT, &pacer)
        tree.all_axes(words, NULL, size, tuple(shape), SPLIT, &pacer)
        with nogil:
            for i in range(size // count):
                tree.passes.scale(&tree.field, words + i * count * self.lanes, count, factor)
                spend(&pacer, 4 * count)

    def convolve(self, int64_t[::1] x, int64_t[::1] spectrum, shape, poll):
        """Replace x by its convolution with a prepared array, cyclic along every axis."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Tree tree = self.tree
        cdef Word *words = checked(self, x, shape)
        cdef Word *factor = checked(self, spectrum, shape)
        cdef Py_ssize_t size = x.shape[0] // self.lanes
        tree.convert(words, size, SPLIT, &pacer)
        tree.all_axes(words, factor, size, tuple(shape), SPLIT | MERGE, &pacer)
        tree.convert(words, size, MERGE, &pacer)

    def convolve_half(self, int64_t[::1] x, int64_t[::1] spectrum, poll):
        """`convolve` for one axis of at least 32 entries, whose upper half counts as zeros.

        Only the lower half of the result is made. The upper half of x is space to work in.
        """
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Tree tree = self.tree
        cdef Py_ssize_t i, at, half = x.shape[0] // 2, size = half // self.lanes
        cdef Py_ssize_t count = min(size, <Py_ssize_t>SLICE)
        cdef Word *words = checked(self, x, [2 * half])
        cdef Word *factor = checked(self, spectrum, [2 * half])
        checked(self, x[:half], [half])
        with nogil:
            for i in range(size // count):
                at = i * count * self.lanes
                tree.passes.split_padded(words + at, words + half + at, count)
                spend(&pacer, 4 * count)
            for i in range(2):
                tree.visit(words + i * half, factor + i * half, size, i, SPLIT | MERGE, &pacer)
            for i in range(size // count):
                at = i * count * self.lanes
                tree.passes.merge_lower(&tree.field, words + at, words + half + at, count)
                spend(&pacer, 4 * count)

    cdef int convolve_row(
        self, int64_t *x, const int64_t *spectrum, Py_ssize_t length, Pacer *pacer
    ) except -1 nogil:
        """`convolve` for one axis, without the GIL."""
        cdef Py_ssize_t size = length // self.lanes
        (<Tree>self.tree).convert(<Word *>x, size, SPLIT, pacer)
        (<Tree>self.tree).visit(<Word *>x, <const Word *>spectrum, size, 0, SPLIT | MERGE, pacer)
        return (<Tree>self.tree).convert(<Word *>x, size, MERGE, pacer)

    cdef int evaluate(self, int64_t *x, Py_ssize_t length, Pacer *pacer) except -1 nogil:
        """Vector a becomes Σ_m x_m·y^(−a·m), where x_m is the vector at m with its bits reversed.

        y is the power of `root` whose order is the number of vectors.
        """
        cdef Py_ssize_t size = length // self.lanes
        (<Tree>self.tree).convert(<Word *>x, size, SPLIT, pacer)
        (<Tree>self.tree).visit(<Word *>x, NULL, size, 0, MERGE, pacer)
        return (<Tree>self.tree).convert(<Word *>x, size, MERGE, pacer)


cdef Word *checked(Transform transform, int64_t[::1] x, shape) except NULL:
    *outer, row = shape
    count = row
    for n in outer:
        count *= n
    if count != x.shape[0] or count & (count - 1) or <size_t>&x[0] % 64:
        raise ValueError(f"this is not an aligned array of the shape {shape}")
    if not 16 <= row <= transform.longest or 8 * max(outer, default=0) > transform.longest:
        raise ValueError(f"the shape {shape} does not suit this transform")
    return <Word *>&x[0]


cdef class Tree(Words):
    """The roots of every block, and the order of the passes. Sizes are in vectors."""

    cdef const Passes *passes
    cdef Word *roots
    cdef Word *inverses

    def __init__(self, p, root, Py_ssize_t size, int isa, poll):
        super().__init__(p, isa)
        self.passes = passes_for(isa)
        self.roots = self.powers(root, size, poll)
        self.inverses = self.powers(pow(root, -1, p), size, poll)

    cdef Word constant(self, x):
        """x as a multiplier of size at most p/2."""
        p = <object>self.field.p
        return word_of(self, (x * self.field.one + p // 2) % p - p // 2)

    cdef Word *powers(self, root, Py_ssize_t size, poll) except NULL:
        """The first size/2 powers of `root`, with the bits of their exponents reversed."""
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Word *table = self.zeros(size // 2)
        cdef Py_ssize_t i, known = 1
        cdef int64_t step
        p = <object>self.field.p
        table[0] = self.constant(1)
        while 2 * known < size:
            step = (pow(root, size // (4 * known), p) << 64) % p
            with nogil:
                for i in range(known):
                    table[known + i] = word_of(
                        self, montgomery(&self.field, step, value_of(self, table[i]))
                    )
                    spend(&pacer, 4)
            known *= 2
        return table

    cdef int convert(self, Word *x, Py_ssize_t size, int work, Pacer *pacer) except -1 nogil:
        """From integers before a split, or back to them after a merge."""
        cdef Py_ssize_t i, count = min(size, <Py_ssize_t>SLICE)
        for i in range(size // count):
            if work == SPLIT:
                self.passes.from_integers(x + i * count * self.passes.lanes, count)
            else:
                self.passes.to_integers(&self.field, x + i * count * self.passes.lanes, count)
            spend(pacer, 4 * count)
        return 0

    cdef int all_axes(
        self, Word *x, const Word *spectrum, Py_ssize_t size, tuple shape, int work, Pacer *pacer
    ) except -1:
        """Split along the first axis, treat each slice across it in the same way, and merge."""
        if len(shape) == 1:
            with nogil:
                return self.visit(x, spectrum, size, 0, work, pacer)
        cdef Py_ssize_t i, at, count = shape[0], width = size // count
        cdef const Word *part
        with nogil:
            self.split_all(x, size, width, 0, pacer)
        for i in range(count):
            at = i * width * self.passes.lanes
            part = spectrum + at if spectrum else NULL
            self.all_axes(x + at, part, width, shape[1:], work, pacer)
        if work & MERGE:
            with nogil:
                self.merge_all(x, size, width, 0, pacer)
        return 0

    cdef int visit(
        self, Word *x, const Word *spectrum, Py_ssize_t size, Py_ssize_t block, int work,
        Pacer *pacer,
    ) except -1 nogil:
        """Do the work on one block, down to single vectors."""
        cdef Py_ssize_t i, at, parts = 2 if size == 2 * CACHED else 4
        cdef Py_ssize_t width = 1 if size <= CACHED else size // parts
        cdef const Word *part
        if work & SPLIT:
            self.split_all(x, size, width, block, pacer)
        if width > 1:
            for i in range(parts):
                at = i * width * self.passes.lanes
                part = spectrum + at if spectrum else NULL
                self.visit(x + at, part, width, parts * block + i, work, pacer)
        elif spectrum:
            self.passes.multiply(&self.field, x, spectrum, size, self.roots + block * size // 2)
        if work & MERGE:
            self.merge_all(x, size, width, block, pacer)
        return 0

    cdef int split_all(
        self, Word *x, Py_ssize_t size, Py_ssize_t width, Py_ssize_t block, Pacer *pacer
    ) except -1 nogil:
        """Split a block into remainders of `width` vectors."""
        cdef Py_ssize_t blocks = 1
        while size >= 4 * width:
            size //= 4
            self.run(self.passes.split4, x, size, self.roots, block * blocks, blocks, pacer)
            blocks *= 4
        if size > width:
            self.run(self.passes.split2, x, width, self.roots, block * blocks, blocks, pacer)
        return 0

    cdef int merge_all(
        self, Word *x, Py_ssize_t size, Py_ssize_t width, Py_ssize_t block, Pacer *pacer
    ) except -1 nogil:
        """Undo `split_all`, but for a factor size/width."""
        cdef Py_ssize_t blocks = size // width
        while blocks >= 4:
            blocks //= 4
            self.run(self.passes.merge4, x, width, self.inverses, block * blocks, blocks, pacer)
            width *= 4
        if blocks > 1:
            self.run(self.passes.merge2, x, width, self.inverses, block, 1, pacer)
        return 0

    cdef int run(
        self, Pass one, Word *x, Py_ssize_t h, const Word *roots, Py_ssize_t first,
        Py_ssize_t blocks, Pacer *pacer,
    ) except -1 nogil:
        cdef Py_ssize_t i, count = min(h, <Py_ssize_t>SLICE)
        for i in range(h // count):
            one(&self.field, x + i * count * self.passes.lanes, h, count, roots, first, blocks)
            spend(pacer, 8 * count * blocks)
        return 0
