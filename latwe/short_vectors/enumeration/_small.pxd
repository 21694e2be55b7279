# A small lattice wholly in machine numbers. See small.h.

from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef extern from "short_vectors/enumeration/small.h" nogil:
    enum:
        MOST_COORDINATES
        UNDECIDED
    ctypedef struct Small:
        double rows[MOST_COORDINATES][MOST_COORDINATES]
        double squares[MOST_COORDINATES]
        int n, isa
        int64_t nodes
    bint small_feed(Small *b, int s, int bits, const uint8_t *fractions, int length)
    void small_copy(Small *to, const Small *source, int s)
    uint64_t small_times(uint64_t a, uint64_t b, uint64_t N)
    uint64_t small_inverse(uint64_t a, uint64_t N)

# These reach the vector loops, which are slow to compile. So only _small.pyx has a copy of them.
cdef bint small_start(Small *b, int s, uint64_t N, uint64_t g) noexcept nogil
cdef void small_orthogonalise(Small *b) noexcept nogil
cdef int64_t small_reduce(Small *b, int start, int64_t floor) noexcept nogil
cdef bint small_append(Small *b, uint64_t g) noexcept nogil
cdef int64_t small_lightest(Small *b, int64_t floor, int64_t nodes) noexcept nogil


cdef inline int64_t small_settle(Small *b, int start, int64_t floor, int64_t nodes) noexcept nogil:
    """Reduce from row `start` on, and then give what `small_lightest` does."""
    cdef int64_t weight = small_reduce(b, start, floor)
    b.nodes = 0
    if weight == UNDECIDED or weight < floor:
        return weight
    return small_lightest(b, floor, nodes)


cdef inline int64_t small_rule(
    Small *b, uint64_t N, const uint64_t *g, int s, int64_t floor, int64_t nodes
) noexcept nogil:
    """The same for the dual lattice of (N; g), where g₁ = 1, s ≥ 2, and N = 0 stands for 2^64."""
    cdef int64_t weight
    cdef int j
    b.nodes = 0
    if not small_start(b, s, N, g[1]):
        return UNDECIDED
    for j in range(2, s):
        weight = small_reduce(b, j - 1, floor)
        if weight == UNDECIDED or weight < floor:
            return weight
        if not small_append(b, g[j]):
            return UNDECIDED
    return small_settle(b, s - 1, floor, nodes)
