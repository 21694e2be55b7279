"""The degrees of small rules of rank 1, each by LLL and one enumeration in machine numbers.

For N ≤ 2^64, a rule is divided by a component that is a unit, which changes no weight, and its
coordinates join the basis one by one. `degrees_by_feeding` is slower, but needs no unit and takes
any N. Where small.h cannot settle a rule within its limits, the result is −1.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef extern from "short_vectors/enumeration/small.h" nogil:
    bint c_start "small_start"(Small *b, int s, uint64_t N, uint64_t g)
    void c_orthogonalise "small_orthogonalise"(Small *b)
    int64_t c_reduce "small_reduce"(Small *b, int start, int64_t floor)
    bint c_append "small_append"(Small *b, uint64_t g)
    int64_t c_lightest "small_lightest"(Small *b, int64_t floor, int64_t nodes)

cdef enum:
    MOST_NODES = 1000000  # about 20 ms; on a larger tree, a better basis and threads pay

MAX_DIMENSION = MOST_COORDINATES


def degree(N, tuple g, int isa):
    """The degree of (N; g), for reduced components, 2 ≤ s ≤ MAX_DIMENSION and 2 ≤ N ≤ 2^64."""
    cdef uint64_t[MOST_COORDINATES] components
    cdef int j, s = len(g)
    for j in range(s):
        components[j] = g[j]
    return degree_of(N & 0xFFFFFFFFFFFFFFFF, components, s, isa, NULL)


def degrees(N, const uint64_t[:, ::1] rules, int s, int64_t[::1] out, int isa, poll):
    """The same for each row, which is a vector, or else holds one Korobov multiplier."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef uint64_t[MOST_COORDINATES] g
    cdef uint64_t modulus = N & 0xFFFFFFFFFFFFFFFF
    cdef bint korobov = rules.shape[1] == 1
    cdef int64_t nodes
    cdef Py_ssize_t i, j
    with nogil:
        for i in range(rules.shape[0]):
            g[0] = 1 if korobov else rules[i, 0]
            for j in range(1, s):
                g[j] = small_times(g[j - 1], rules[i, 0], modulus) if korobov else rules[i, j]
            nodes = 0
            out[i] = degree_of(modulus, g, s, isa, &nodes)
            spend(&pacer, 20 * (s * s * s + nodes))


def degrees_by_feeding(N, list rules, int s, int isa, poll):
    """The degrees of such rows, given as lists, for any N ≥ 2 and 2 ≤ s < MAX_DIMENSION."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Small lattice
    cdef Py_ssize_t i, count = len(rules)
    cdef int bits = (N - 1).bit_length(), length = bits // 8 + 11
    cdef bytes digits = b"".join([binary_fractions(N, row, s, length) for row in rules])
    cdef const uint8_t *fractions = digits
    cdef int64_t[::1] out = np.full(count, -1, dtype=np.int64)
    lattice.isa = isa
    with nogil:
        for i in range(count):
            lattice.nodes = 0
            if small_feed(&lattice, s, bits, fractions + i * s * length, length):
                out[i] = small_settle(&lattice, 1, 0, MOST_NODES) - 1
            spend(&pacer, 20 * (s * s * bits + lattice.nodes))
    return np.asarray(out)


cdef bytes binary_fractions(N, list row, int s, int length):
    """The first `length` bytes of g_j/N, for each component of a rule in turn."""
    g = row
    if len(row) == 1:
        g = [1]
        for _ in range(s - 1):
            g.append(g[len(g) - 1] * row[0] % N)
    return b"".join([((x << 8 * length) // N).to_bytes(length, "big") for x in g])


cdef int64_t degree_of(uint64_t N, uint64_t *g, int s, int isa, int64_t *nodes) noexcept nogil:
    cdef Small lattice
    cdef uint64_t inverse = 0
    cdef int64_t weight
    cdef int j
    for j in range(s):
        if inverse := small_inverse(g[j], N):
            g[0], g[j] = g[j], g[0]
            break
    if inverse == 0:
        return -1
    if inverse != 1:
        for j in range(s):
            g[j] = small_times(g[j], inverse, N)
    lattice.isa = isa
    weight = small_rule(&lattice, N, g, s, 0, MOST_NODES)
    if nodes:
        nodes[0] = lattice.nodes
    return weight - 1


cdef bint small_start(Small *b, int s, uint64_t N, uint64_t g) noexcept nogil:
    return c_start(b, s, N, g)


cdef void small_orthogonalise(Small *b) noexcept nogil:
    c_orthogonalise(b)


cdef int64_t small_reduce(Small *b, int start, int64_t floor) noexcept nogil:
    return c_reduce(b, start, floor)


cdef bint small_append(Small *b, uint64_t g) noexcept nogil:
    return c_append(b, g)


cdef int64_t small_lightest(Small *b, int64_t floor, int64_t nodes) noexcept nogil:
    return c_lightest(b, floor, nodes)
