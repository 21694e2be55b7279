"""A randomised component-by-component search, which keeps a reduced basis of the dual lattice.

A new component then costs one more row and a partial reduction, not a whole one. It needs no
table, so it serves at any N up to 2^64.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.string cimport memset

from ...short_vectors.enumeration._small cimport (
    MOST_COORDINATES, Small, small_append, small_copy, small_inverse, small_rule, small_settle,
    small_times
)
from ...runtime.pacer cimport Pacer, spend

include "../rng.pxi"

cdef enum:
    MOST_NODES = 3000000  # a vector whose enumeration is longer is dropped
    PATIENCE = 2000  # the tries of one component, before the one before it is drawn again


def random_cbc(N, int s, int64_t delta, bint korobov, uint64_t state, int isa, poll):
    """A vector of s ≥ 2 units mod N > 2 whose dual vectors weigh at least δ, however long it takes.

    With `korobov`, the components are the powers of one unit.
    """
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef uint64_t[MOST_COORDINATES] g
    cdef uint64_t modulus = N & 0xFFFFFFFFFFFFFFFF
    cdef void *block = PyMem_Calloc(s * sizeof(Small) + 64, 1)
    cdef Small *bases = <Small *>((<size_t>block + 63) // 64 * 64)  # j: of j + 1 components
    cdef int i, rows, j = 1, tries = 0, patience = min(PATIENCE, N)
    cdef int64_t weight
    if block == NULL:
        raise MemoryError
    g[0], bases[1].isa = 1, isa
    try:
        with nogil:
            while j < s:
                g[j] = random_word(&state) % modulus if modulus else random_word(&state)
                g[j] |= ~modulus & 1
                if j == 1:
                    for i in range(2, s if korobov else 0):
                        g[i] = small_times(g[i - 1], g[1], modulus)
                    memset(bases[1].rows, 0, sizeof(bases[1].rows))
                    i = s if korobov else 2
                    weight = small_rule(&bases[1], modulus, g, i, delta, MOST_NODES)
                else:
                    small_copy(&bases[j], &bases[j - 1], j + 1)
                    weight = small_append(&bases[j], g[j])
                    weight = small_settle(&bases[j], j, delta, MOST_NODES) if weight else 0
                rows = s if korobov else 1  # that were reduced
                spend(&pacer, 150 + bases[j].n * (4 * rows * bases[j].n + bases[j].nodes))
                tries += 1
                if weight >= delta and small_inverse(g[j], modulus):
                    j, tries = s if korobov else j + 1, 0
                elif tries > patience:
                    j, tries = max(1, j - 1), 0
                    while j > 1 and random_word(&state) & 1:
                        j -= 1
        return [g[i] for i in range(s)]
    finally:
        PyMem_Free(block)
