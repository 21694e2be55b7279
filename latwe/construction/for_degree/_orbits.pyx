"""Lattices that a signed permutation P maps to themselves: the rows b, Pb, P²b, …

Short vectors come in orbits, so a random such lattice has far fewer ways to hold one. A try
draws b, drops it unless its determinant beats the best, and leaves LLL at the first light row.
After a success, half of the tries move that b a little instead.
"""

include "incumbent.pxi"

cdef enum:
    MOST_SEEDS = 4

cdef double FAR_BELOW = 0.5  # a lattice below this share of the best volume never has the weight
cdef double REACH = 0.2  # b weighs up to this share more than it must; 0 to 0.5 were alike


def try_orbits(
    const int[::1] sources, const double[::1] signs, const int[::1] lengths, int64_t delta,
    double units_from, double volume, bint heavy, int max_rank, uint64_t state, int isa,
    list finds, poll,
):
    """Try until `poll` raises. (Pb)_j = signs[j]·b[sources[j]], and seed i gives lengths[i] rows.

    `finds` gets bases of weight at least δ, each better than the last; see incumbent.pxi.
    With `heavy`, the weight of b rises until half of the determinants are too large.
    """
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef int i, j, k, row, n = sources.shape[0], seeds = lengths.shape[0]
    cdef Incumbent incumbent = Incumbent(
        delta, volume, units_from, (<double>delta) ** -n, max_rank, <void *>finds
    )
    cdef double[MOST_SEEDS][MOST_COORDINATES] drawn, best_seeds
    cdef bint even, has_best = False, moved
    cdef double found, before, size = delta
    cdef Small lattice
    memset(&lattice, 0, sizeof(Small))
    lattice.n, lattice.isa = n, isa
    with nogil:
        while True:
            moved = has_best and random_word(&state) & 1
            even = delta % 2 == 0 and random_word(&state) & 7
            row = 0
            for i in range(seeds):
                if moved:
                    nudge(drawn[i], best_seeds[i], n, delta, &state)
                else:
                    draw(drawn[i], n, size, even, &state)
                for j in range(n):
                    lattice.rows[row][j] = drawn[i][j]
                for k in range(row + 1, row + lengths[i]):
                    for j in range(n):
                        lattice.rows[k][j] = signs[j] * lattice.rows[k - 1][sources[j]]
                row += lengths[i]
            found, before = volume_of(&lattice, &incumbent), incumbent.volume
            spend(&pacer, 70 + 3 * n * n)
            if heavy and not moved:
                size = max(<double>delta, size * (0.998 if found > incumbent.volume else 1.002))
                size = min(size, 16.0 * delta)
            if FAR_BELOW * incumbent.volume < found < incumbent.volume:
                try_lattice(&lattice, found, &incumbent, &pacer)
                if incumbent.volume < before:
                    has_best, best_seeds = True, drawn


cdef inline void draw(double *b, int n, double size, bint even, uint64_t *state) noexcept nogil:
    """A vector of about this weight, or somewhat more, whose direction is uniform."""
    cdef uint64_t bits = 0, signs = random_word(state)
    cdef double share = random_share(state), total = 0, sums = 0
    cdef int64_t weight = <int64_t>(size + share * share * (REACH * size + 1)), before = 0, now
    cdef int j
    weight += weight & even
    for j in range(n):
        bits = bits // SPACINGS if j % 6 else random_word(state)
        b[j] = EXPONENTIAL[bits % SPACINGS]
        total += b[j]
    total, sums = weight / total, random_share(state) * 0.999
    for j in range(n):  # rounding the running sums keeps the weight
        sums += b[j] * total
        now = <int64_t>sums
        b[j] = (now - before) * (1 - 2 * <int64_t>(signs >> j & 1))
        before = now


cdef inline void nudge(
    double *b, const double *old, int n, int64_t delta, uint64_t *state
) noexcept nogil:
    """Move a few entries, by steps whose size is drawn on a logarithmic scale."""
    cdef int64_t step = 1
    cdef int j
    for j in range(n):
        b[j] = old[j]
    while 8 * n * step < delta and random_word(state) & 3:
        step *= 2
    for _ in range(2 + 2 * random_below(state, 1 + n // 4)):
        b[random_below(state, n)] += step if random_word(state) & 1 else -step
