# The number-theoretic transform of power-of-two length.

cdef enum:
    CACHED = 512  # a block of so many vectors goes through all its levels at once


cdef class Radix2(Words):
    """The transform of powers_loop.h on `size` vectors. `root` has that order modulo p."""

    cdef const Loops *loops
    cdef Py_ssize_t size
    cdef Word *roots

    def __init__(self, p, root, Py_ssize_t size, int isa):
        super().__init__(p, isa)
        self.loops, self.size = loops_for(isa), size
        self.roots = self.zeros(size // 2)
        self.roots[0] = word_of(self, self.field.one)
        cdef Py_ssize_t i, known = 1
        cdef int64_t step
        while 2 * known < size:
            step = (pow(root, size // (4 * known), p) << 64) % p
            with nogil:
                for i in range(known):
                    self.roots[known + i] = word_of(
                        self, montgomery(&self.field, step, value_of(self, self.roots[i]))
                    )
            known *= 2

    cdef int split(self, Word *x, Py_ssize_t size, Py_ssize_t block, Pacer *pacer) except -1 nogil:
        """Vector ℓ becomes the value at y = root^(ℓ with its bits reversed)."""
        cdef Py_ssize_t h = size // 2, blocks = 1
        self.loops.split(&self.field, x, h, 1, self.roots + block)
        if size > CACHED:
            self.split(x, h, 2 * block, pacer)
            self.split(x + h * self.loops.lanes, h, 2 * block + 1, pacer)
        else:
            while h > 1:
                h, blocks = h // 2, 2 * blocks
                self.loops.split(&self.field, x, h, blocks, self.roots + block * blocks)
        return spend(pacer, 4 * size)

    cdef int merge(self, Word *x, Py_ssize_t size, Py_ssize_t block, Pacer *pacer) except -1 nogil:
        """The transpose. After `split`, it gives `size` times vector −a at place a."""
        cdef Py_ssize_t h = 1, blocks = size // 2
        if size > CACHED:
            self.merge(x, size // 2, 2 * block, pacer)
            self.merge(x + size // 2 * self.loops.lanes, size // 2, 2 * block + 1, pacer)
        else:
            while blocks > 1:
                self.loops.merge(&self.field, x, h, blocks, self.roots + block * blocks)
                h, blocks = 2 * h, blocks // 2
        self.loops.merge(&self.field, x, size // 2, 1, self.roots + block)
        return spend(pacer, 4 * size)


cdef int convolve(Radix2 radix, Word *x, const Word *transformed, Pacer *pacer) except -1 nogil:
    cdef Py_ssize_t at = 0, count = min(radix.size, <Py_ssize_t>CACHED), lanes = radix.loops.lanes
    radix.split(x, radix.size, 0, pacer)
    while at < radix.size:
        radix.loops.multiply(
            &radix.field, x + at * lanes, transformed + at * lanes, count, radix.roots + at // 2
        )
        at += count
        spend(pacer, 20 * count)
    return radix.merge(x, radix.size, 0, pacer)
