# The transform of a sparse list: A(t) = Σ_j x_j·ω^(t·m_j) for t < E, where ω has order E mod p.
# Scalars are in Montgomery's form, and each x_j is a power of ω.


cdef class Sparse(Words):
    """`run` writes A(t) in Montgomery's form, given the m_j ≤ E/2 and the exponents of the x_j.

    `out` starts as zeros, and its values have size at most 0.501p.
    """

    cdef uint64_t exponent
    cdef int64_t omega, one

    def __init__(self, p, omega, exponent, int isa):
        super().__init__(p, isa)
        self.exponent, self.omega, self.one = exponent, (omega << 64) % p, (1 << 64) % p

    cdef int run(
        self, int64_t *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        return 0

    cdef int64_t power(self, uint64_t m) noexcept nogil:
        cdef int64_t result = self.one, square = self.omega
        while m:
            result = montgomery(&self.field, result, square if m & 1 else self.one)
            square, m = montgomery(&self.field, square, square), m >> 1
        return result


cdef class Direct(Sparse):
    """For a power of two. With t = lanes·a + i, lane i is a transform in a, of x_j·ω^(i·m_j)."""

    cdef Transform transform

    def __init__(self, p, omega, exponent, int isa, poll):
        super().__init__(p, omega, exponent, isa)
        self.transform = Transform(p, pow(omega, -1, p), exponent, isa, poll)

    cdef int run(
        self, int64_t *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        cdef Py_ssize_t i, j, bit, at, lanes = self.transform.lanes, size = self.exponent // lanes
        cdef int64_t x, step
        for j in range(count):
            at, bit = 0, 1
            while bit < size:
                at, bit = 2 * at + (places[j] & bit != 0), 2 * bit
            x, step = self.power(powers[j]), self.power(places[j])
            for i in range(at * lanes, (at + 1) * lanes):
                out[i] = centred(self, out[i] + x)
                x = montgomery(&self.field, x, step)
            spend(pacer, 200)
        return self.transform.evaluate(out, self.exponent, pacer)


cdef class Product(Words):
    """Cyclic convolutions with a fixed list, modulo a prime p that has no transform of its own.

    The sums are taken over the integers, modulo two primes q₁, q₂ > 2^48.9 that have one. Their
    factors have size at most 0.501p, and the caller keeps (the number of terms)·p² ≤ 2^98. So a
    sum is below 0.3·q₁q₂ in size, and its two residues give it.
    """

    cdef Transform first, second
    cdef Words modulo_second
    cdef Py_ssize_t length
    cdef int64_t *spectra[2]
    cdef int64_t *x  # the other factor, and then the sums modulo q₁
    cdef int64_t *copy
    cdef int64_t first_inverse, first_residue

    def __init__(self, p, helpers, fixed, int isa, poll):
        """`helpers` are the transforms modulo q₁ and q₂. `fixed` is aligned, and is overwritten."""
        super().__init__(p, isa)
        self.first, self.second = helpers
        q1, q2 = self.first.p, self.second.p
        self.modulo_second, self.length = Words(q2, isa), len(fixed)
        self.first_inverse, self.first_residue = (pow(q1, -1, q2) << 64) % q2, <object>q1 % p
        self.x, self.copy = <int64_t *>self.zeros(self.length), <int64_t *>self.zeros(self.length)
        cdef int64_t[::1] spectrum
        other = aligned(self.length)
        other[:] = fixed
        for i, array in enumerate((fixed, other)):
            helpers[i].prepare(array, [self.length], poll)
            self.arrays.append(array)
            spectrum = array
            self.spectra[i] = &spectrum[0]

    cdef int64_t *cleared(self) noexcept nogil:
        """The place for the other factor."""
        return <int64_t *>memset(self.x, 0, self.length * sizeof(int64_t))

    cdef int convolve(self, Pacer *pacer) except -1 nogil:
        memcpy(self.copy, self.x, self.length * sizeof(int64_t))
        self.first.convolve_row(self.x, self.spectra[0], self.length, pacer)
        return self.second.convolve_row(self.copy, self.spectra[1], self.length, pacer)

    cdef inline int64_t at(self, Py_ssize_t i) noexcept nogil:
        """Sum i divided by 2^64, so that factors in Montgomery's form give a result in it."""
        cdef int64_t low = self.x[i]  # the sum is low + q₁·high, and |high| ≤ 0.501·q₂
        cdef int64_t high = montgomery(
            &self.modulo_second.field, self.copy[i] - low, self.first_inverse
        )
        return montgomery_plus(&self.field, high, self.first_residue, low)


cdef class Chirp(Sparse):
    """For any E, by Bluestein's method. As t·m = C(t+m, 2) − C(t, 2) − C(m, 2),

        A(t) = ω^−C(t,2) · Σ_j (x_j·ω^−C(m_j,2)) · ω^C(t+m_j,2).

    With term j put at E/2 − m_j, the sum is entry t + E/2 of a convolution with the chirp ω^C(k,2).
    """

    cdef Product product

    def __init__(self, p, omega, exponent, helpers, int isa, poll):
        """The `helpers` of the product have a length of at least 3E/2."""
        super().__init__(p, omega, exponent, isa)
        array = aligned(helpers[0].longest)
        cdef int64_t[::1] chirps = array
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef int64_t chirp = centred(self, self.one), step = self.one
        cdef Py_ssize_t k
        with nogil:
            for k in range(<Py_ssize_t>self.exponent * 3 // 2):
                chirps[k] = chirp
                chirp = montgomery(&self.field, chirp, step)
                step = montgomery(&self.field, step, self.omega)
                spend(&pacer, 4)
        self.product = Product(p, helpers, array, isa, poll)

    cdef int run(
        self, int64_t *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        self.place_terms(places, powers, count, pacer)
        self.product.convolve(pacer)
        return self.divide_by_chirp(out, pacer)

    cdef int place_terms(
        self, const uint64_t *places, const uint64_t *powers, Py_ssize_t count, Pacer *pacer
    ) except -1 nogil:
        cdef int64_t *terms = self.product.cleared()
        cdef uint64_t m, pairs, E = self.exponent
        cdef Py_ssize_t j
        for j in range(count):
            m = places[j]
            pairs = multiply_mod(m // 2, m - 1 + m % 2, E)  # C(m, 2)
            terms[E // 2 - m] = centred(self, terms[E // 2 - m] + self.power(powers[j] + E - pairs))
            spend(pacer, 200)
        return 0

    cdef int divide_by_chirp(self, int64_t *out, Pacer *pacer) except -1 nogil:
        cdef uint64_t t, E = self.exponent
        cdef int64_t chirp = self.one, step = self.one, back = self.power(E - 1)
        for t in range(E):
            out[t] = montgomery(&self.field, self.product.at(t + E // 2), chirp)
            chirp = montgomery(&self.field, chirp, step)
            step = montgomery(&self.field, step, back)
            spend(pacer, 6)
        return 0


cdef class Recurrence(Sparse):
    """For a rule of rank 1 with far more points than coordinates, by transforms that fit the cache.

    The series Σ P(t)·y^t is U/D, where D = Π_j (1 − ω^m_j·y)(1 − ω^−m_j·y) has degree n = 2s. So is
    its tail from any t on, with another U: minus the upper half of D times the n terms before t.
    So two short products give each block of terms. Only A(t) + A(−t) = P(t) is ever used, so this
    writes P(t) for 0 < t < E/2, half of it where t = −t, and leaves the rest 0.
    """

    cdef Product by_denominator, by_inverse
    cdef const int64_t[::1] numerator
    cdef Py_ssize_t block
    cdef int64_t half

    def __init__(self, p, omega, exponent, helpers, numerator, denominator, inverse, int isa, poll):
        """U and D, and so many terms of 1/D that n more fill the length of the `helpers`."""
        super().__init__(p, omega, exponent, isa)
        self.numerator, self.block = numerator, len(inverse)
        self.half = ((p + 1) // 2 << 64) % p
        short = aligned(max(16, 1 << (2 * len(numerator)).bit_length()))
        series = aligned(helpers[0].longest)
        short[: len(denominator)], series[: len(inverse)] = denominator, inverse
        self.by_denominator = Product(p, helpers, short, isa, poll)
        self.by_inverse = Product(p, helpers, series, isa, poll)

    cdef int run(
        self, int64_t *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        cdef Py_ssize_t i, start = 0, n = self.numerator.shape[0], last = self.exponent // 2
        cdef int64_t *numerator
        while start <= last:
            numerator = self.by_inverse.cleared()
            if start == 0:
                memcpy(numerator, &self.numerator[0], n * sizeof(int64_t))
            else:
                memcpy(self.by_denominator.cleared(), out + start - n, n * sizeof(int64_t))
                self.by_denominator.convolve(pacer)
                for i in range(n):
                    numerator[i] = -self.by_denominator.at(n + i)
            self.by_inverse.convolve(pacer)
            for i in range(min(self.block, last + 1 - start)):
                out[start + i] = self.by_inverse.at(i)
            start += self.block
        out[0] = montgomery(&self.field, out[0], self.half)
        if self.exponent % 2 == 0:
            out[last] = montgomery(&self.field, out[last], self.half)
        return 0
