# What the kernels that try lattices share: chance, and the bar that a lattice must clear.

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from ...short_vectors.enumeration.small cimport (
    MOST_COORDINATES, Small, small_orthogonalise, small_settle
)
from ...runtime.pacer cimport Pacer, spend

include "../rng.pxi"

cdef enum:
    MOST_NODES = 3000000  # a lattice whose walk is longer is dropped

cdef struct Bar:
    int64_t delta  # the least weight that is asked for
    double volume  # a lattice must have a smaller determinant over δ^n
    double point  # what one point adds to that
    int max_rank
    void *finds  # a list, which gets each basis that clears the bar


cdef inline double volume_of(Small *lattice, const Bar *bar) noexcept nogil:
    """Orthogonalise the rows, and give their determinant over δ^n."""
    cdef double square = 1, scale = 1 / (<double>bar.delta * bar.delta)
    cdef int k
    small_orthogonalise(lattice)
    for k in range(lattice.n):
        square *= lattice.squares[k] * scale
    return sqrt(square)


cdef int try_lattice(Small *lattice, double volume, Bar *bar, Pacer *pacer) except -1 nogil:
    """Whether an orthogonalised lattice has the weight. If its rank suits too, it sets the bar."""
    cdef int64_t weight = small_settle(lattice, 1, bar.delta, MOST_NODES)
    spend(pacer, 20 * (lattice.n * lattice.n + lattice.nodes))
    if weight < bar.delta:
        return False
    if has_rank(lattice, bar.max_rank):
        bar.volume = volume * (1 - 1e-12) - bar.point / 2
        with gil:
            (<list>bar.finds).append(
                [[<int64_t>lattice.rows[k][j] for j in range(lattice.n)] for k in range(lattice.n)]
            )
    return True


cdef bint has_rank(const Small *lattice, int max_rank) noexcept nogil:
    """Whether no small prime divides more than `max_rank` of the orders of the rule's group."""
    cdef int[MOST_COORDINATES][MOST_COORDINATES] rows
    cdef int i, j, k, p, lead, pivot, free, n = lattice.n
    cdef int[6] primes = [2, 3, 5, 7, 11, 13]
    if max_rank >= n:
        return True
    for p in primes:
        for k in range(n):
            for j in range(n):
                rows[k][j] = <int64_t>lattice.rows[k][j] % p
        free = 0
        for k in range(n):  # elimination mod p
            pivot = 0
            while pivot < n and rows[k][pivot] == 0:
                pivot += 1
            free += pivot == n
            for i in range(k + 1, n if pivot < n else 0):
                lead = rows[i][pivot]
                for j in range(n if lead else 0):
                    rows[i][j] = (rows[i][j] * rows[k][pivot] - lead * rows[k][j]) % p
        if free > max_rank:
            return False
    return True
