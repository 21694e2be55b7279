# The transform of a sparse list: A(t) = Σ_j x_j·ω^(t·m_j) for t < E, where ω has order E mod p.
# Scalars are in Montgomery's form, and each x_j is a power of ω.


cdef class Transform(Words):
    """`run` writes A(t) as multipliers, given the m_j ≤ E/2 and the exponents of the x_j."""

    cdef uint64_t exponent
    cdef int64_t omega, one  # in Montgomery's form
    cdef int64_t unit  # a product with this takes Montgomery's form to a multiplier

    def __init__(self, p, omega, exponent, int isa):
        super().__init__(p, isa)
        self.exponent, self.omega, self.one = exponent, (omega << 64) % p, (1 << 64) % p
        self.unit = self.field.one

    cdef int run(
        self, Word *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        return 0

    cdef int64_t power(self, uint64_t m) noexcept nogil:
        cdef int64_t result = self.one, square = self.omega
        while m:
            result = montgomery(&self.field, result, square if m & 1 else self.one)
            square, m = montgomery(&self.field, square, square), m >> 1
        return result


cdef class Direct(Transform):
    """For a power of two. With t = lanes·a + i, lane i is a transform in a, of x_j·ω^(i·m_j)."""

    cdef Radix2 radix

    def __init__(self, p, omega, exponent, int isa):
        super().__init__(p, omega, exponent, isa)
        lanes = loops_for(isa).lanes
        self.radix = Radix2(p, pow(omega, lanes, p), exponent // lanes, isa)

    cdef int run(
        self, Word *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        cdef Py_ssize_t i, j, bit, at, size = self.radix.size, lanes = self.radix.loops.lanes
        cdef int64_t x, step
        for j in range(count):
            at, bit = 0, 1
            while bit < size:
                at, bit = 2 * at + (places[j] & bit != 0), 2 * bit
            x = montgomery(&self.field, self.power(powers[j]), self.unit)
            step = self.power(places[j])
            for i in range(at * lanes, (at + 1) * lanes):
                out[i] = word_of(self, centred(self, value_of(self, out[i]) + x))
                x = montgomery(&self.field, x, step)
            spend(pacer, 200)
        return self.radix.merge(out, size, 0, pacer)


cdef class Chirp(Transform):
    """For any E. Since t·m = C(t+m, 2) − C(t, 2) − C(m, 2), the transform is one product

        A(t) = ω^−C(t,2) · Σ_j (x_j·ω^−C(m_j,2)) · ω^C(t+m_j,2).

    The sum is taken over the integers, modulo two primes q₁, q₂ > 2^48.9 that have transforms of
    `size` vectors, with at least 3E/2 words. Its factors have size at most 0.501p, and the caller
    keeps count·p² ≤ 2^97. So the sum is below 0.15·q₁q₂ in size, and the residues give it.
    """

    cdef Radix2 first, second
    cdef Word *chirps[2]
    cdef Word *sums[2]
    cdef int64_t first_inverse, low_scale, high_scale

    def __init__(self, p, omega, exponent, helpers, Py_ssize_t size, int isa, poll):
        """`helpers` are the two primes, each with a root of order `size`."""
        super().__init__(p, omega, exponent, isa)
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Py_ssize_t i, k, words = size * loops_for(isa).lanes
        cdef int64_t chirp, step, scale
        cdef Radix2 radix
        self.first, self.second = [Radix2(q, root, size, isa) for q, root in helpers]
        q1, q2 = [q for q, _ in helpers]
        self.first_inverse = (pow(q1, -1, q2) << 64) % q2
        low = self.unit * pow(1 << 64, -1, p)  # both factors of the sum carry 2^64
        self.low_scale, self.high_scale = low % p, low * q1 % p
        for i, radix in enumerate((self.first, self.second)):
            self.chirps[i], self.sums[i] = self.zeros(words), self.zeros(words)
            q = helpers[i][0]
            scale = (radix.field.one * pow(<object>size, -1, q) << 64) % q
            chirp = step = self.one
            with nogil:
                for k in range(<Py_ssize_t>self.exponent * 3 // 2):
                    self.chirps[i][k] = word_of(self, montgomery(
                        &radix.field, centred(self, chirp), scale
                    ))
                    chirp = montgomery(&self.field, chirp, step)
                    step = montgomery(&self.field, step, self.omega)
                    spend(&pacer, 4)
                radix.split(self.chirps[i], size, 0, &pacer)

    cdef int run(
        self, Word *out, const uint64_t *places, const uint64_t *powers, Py_ssize_t count,
        Pacer *pacer,
    ) except -1 nogil:
        cdef Py_ssize_t j, at, size = self.first.size, lanes = self.first.loops.lanes
        cdef uint64_t m, t, E = self.exponent, half = E // 2
        cdef Word *x = self.sums[0]
        cdef int64_t low, high, chirp = self.one, step = self.one, back = self.power(E - 1)
        memset(x, 0, size * lanes * sizeof(Word))
        for j in range(count):
            m = places[j]
            low = self.power(powers[j] + E - multiply_mod(m // 2, m - 1 + m % 2, E))
            x[half - m] = word_of(self, centred(self, value_of(self, x[half - m]) + low))
            spend(pacer, 200)
        memcpy(self.sums[1], x, size * lanes * sizeof(Word))
        convolve(self.first, x, self.chirps[0], pacer)
        convolve(self.second, self.sums[1], self.chirps[1], pacer)
        for t in range(E):
            at = (t + half) & (lanes - 1)
            at += (at - <Py_ssize_t>(t + half)) & (size * lanes - 1)  # the vectors are reversed
            low = value_of(self, x[at])  # the sum is low + q₁·high, and |high| ≤ 0.501·q₂
            high = montgomery(
                &self.second.field, value_of(self, self.sums[1][at]) - low, self.first_inverse
            )
            low = (
                montgomery(&self.field, low, self.low_scale)
                + montgomery(&self.field, high, self.high_scale)
            )
            out[t] = word_of(self, montgomery(&self.field, low, chirp))
            chirp = montgomery(&self.field, chirp, step)
            step = montgomery(&self.field, step, back)
            spend(pacer, 6)
        return 0
