# The arithmetic of residues.h.

from libc.stdint cimport int64_t, uint64_t

cdef extern from "residues.h" nogil:
    ctypedef struct Group:
        int64_t words, limbs
        const int64_t *orders
    void add(const Group *group, int64_t *out, const int64_t *x, const int64_t *y)
    bint equal(const Group *group, const int64_t *x, const int64_t *y)
    uint64_t mix(uint64_t x)
    uint64_t hash_of(const Group *group, const int64_t *residue)
