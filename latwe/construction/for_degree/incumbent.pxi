# What the kernels that try lattices share: the incumbent, which is the best so far, and its test.

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from ...short_vectors.enumeration.small cimport (
    MOST_COORDINATES, Small, small_orthogonalise, small_settle
)
from ...runtime.pacer cimport Pacer, spend

include "../rng.pxi"

cdef enum:
    MOST_NODES = 3000000  # a lattice whose enumeration is longer is dropped

cdef struct Incumbent:
    int64_t delta  # the least weight that is asked for
    double volume  # a lattice must have a smaller determinant over δ^n
    double point  # what one point adds to that
    int max_rank
    void *finds  # a list, which gets each basis that beats the incumbent


cdef inline double volume_of(Small *lattice, const Incumbent *incumbent) noexcept nogil:
    """Orthogonalise the rows, and give their determinant over δ^n."""
    cdef double square = 1, scale = 1 / (<double>incumbent.delta * incumbent.delta)
    cdef int k
    small_orthogonalise(lattice)
    for k in range(lattice.n):
        square *= lattice.squares[k] * scale
    return sqrt(square)


cdef int try_lattice(
    Small *lattice, double volume, Incumbent *incumbent, Pacer *pacer
) except -1 nogil:
    """Whether an orthogonalised lattice has the weight. At a suitable rank, it is the new best."""
    cdef int64_t weight = small_settle(lattice, 1, incumbent.delta, MOST_NODES)
    spend(pacer, 20 * (lattice.n * lattice.n + lattice.nodes))
    if weight < incumbent.delta:
        return False
    if has_rank(lattice, incumbent.max_rank):
        incumbent.volume = volume * (1 - 1e-12) - incumbent.point / 2
        with gil:
            (<list>incumbent.finds).append(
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
