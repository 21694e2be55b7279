# Random numbers for a nogil loop: SplitMix64, whose state may be any word.

from libc.math cimport log
from libc.stdint cimport int64_t, uint64_t

cdef enum:
    SPACINGS = 1024

cdef double[SPACINGS] EXPONENTIAL  # the quantiles of that distribution
for quantile in range(SPACINGS):
    EXPONENTIAL[quantile] = -log((quantile + 0.5) / SPACINGS)


cdef inline uint64_t random_word(uint64_t *state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t x = (state[0] ^ state[0] >> 30) * 0xBF58476D1CE4E5B9ULL
    x = (x ^ x >> 27) * 0x94D049BB133111EBULL
    return x ^ x >> 31


cdef inline double random_share(uint64_t *state) noexcept nogil:
    """In [0, 1)."""
    return <int64_t>(random_word(state) >> 11) * 2.0**-53


cdef inline int random_below(uint64_t *state, int n) noexcept nogil:
    return (random_word(state) >> 32) * n >> 32
