# What the kernels that try lattices share: the incumbent, which is the best so far, and its test.

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from ...short_vectors.enumeration._small cimport (
    MOST_COORDINATES, Small, small_orthogonalise, small_settle
)
from ...runtime.pacer cimport Pacer, spend

include "../rng.pxi"

cdef enum:
    MOST_NODES = 3000000  # a lattice whose enumeration is longer is dropped

cdef struct Incumbent:
    int64_t delta  # the least weight that is asked for
    double volume  # a lattice must have a smaller determinant over δ^n
    double units_from  # from this determinant up, every component must be a unit too
    double point  # what one point adds to the determinant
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
    """Whether an orthogonalised lattice has the weight. If it suits, it becomes the incumbent."""
    cdef bint units = False
    cdef double fewer = volume * (1 - 1e-12) - incumbent.point / 2
    cdef int64_t weight = small_settle(lattice, 1, incumbent.delta, MOST_NODES)
    spend(pacer, lattice.n * (6 * lattice.n + 3 * lattice.nodes // 2))
    if weight < incumbent.delta:
        return False
    spend(pacer, 300 + 12 * lattice.n * lattice.n * lattice.n)
    if rank_of(lattice, &units) <= incumbent.max_rank and (units or volume < incumbent.units_from):
        incumbent.units_from = min(incumbent.units_from, fewer)
        incumbent.volume = fewer if units else fewer + incumbent.point
        with gil:
            (<list>incumbent.finds).append(
                [[<int64_t>lattice.rows[k][j] for j in range(lattice.n)] for k in range(lattice.n)]
            )
    return True


cdef int rank_of(const Small *lattice, bint *units) noexcept nogil:
    """The rank of the rule, and whether it is all units, as far as the small primes show.

    The basis loses one dimension mod p for each invariant factor that p divides. Where it loses
    one, g spans its kernel. So p divides g_j just when e_j is in the span of the rows.
    """
    cdef int[MOST_COORDINATES][MOST_COORDINATES] rows
    cdef int[6] primes = [2, 3, 5, 7, 11, 13]
    cdef int j, k, p, lost, entries, rank = 1, n = lattice.n
    units[0] = True
    for p in primes:
        for k in range(n):
            for j in range(n):
                rows[k][j] = <int64_t>lattice.rows[k][j] % p
        lost = eliminate(rows, n, p)
        rank = max(rank, lost)
        for k in range(n if lost else 0):
            entries = 0
            for j in range(n):
                entries += rows[k][j] != 0
            units[0] &= lost == 1 and entries != 1
    return rank


cdef int eliminate(int[MOST_COORDINATES][MOST_COORDINATES] rows, int n, int p) noexcept nogil:
    """Gauss–Jordan elimination mod p. It returns the number of rows that become zero."""
    cdef int i, j, k, lead, pivot, lost = 0
    for k in range(n):
        pivot = 0
        while pivot < n and rows[k][pivot] == 0:
            pivot += 1
        if pivot == n:
            lost += 1
            continue
        for i in range(n):
            lead = rows[i][pivot]
            if lead and i != k:
                for j in range(n):
                    rows[i][j] = (rows[i][j] * rows[k][pivot] - lead * rows[k][j]) % p
    return lost
