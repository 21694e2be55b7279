# The loop that updates a least-weight table, and the search's small helpers. See least_weights.h.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

cdef extern from "short_vectors/least_weights.h" nogil:
    enum:
        OVERRUN
    void spread_on(
        int isa, uint8_t *target, const uint8_t *here, const uint8_t **moved, int reach,
        Py_ssize_t count, Py_ssize_t n,
    )
    int lowest_bit(uint64_t x)
    uint32_t remainder_by(uint32_t x, uint32_t n, uint64_t magic)
