# Arithmetic on the residues of residues.py: any rank and any size, in limbs of 62 bits.

from libc.stdint cimport int64_t, uint64_t

cdef enum:
    LIMB_BITS = 62  # as in residues.py

cdef struct Group:
    Py_ssize_t words, limbs  # in one residue, and in each of its factors
    const int64_t *orders


cdef inline void add(
    const Group *group, int64_t *out, const int64_t *x, const int64_t *y
) noexcept nogil:
    """out = x + y in the group: x + y − n, and n again if that is negative."""
    cdef Py_ssize_t i, low = 0
    cdef int64_t carry, negative, mask = (<int64_t>1 << LIMB_BITS) - 1
    if group.words == 1:
        carry = x[0] + y[0] - group.orders[0]
        out[0] = carry + (group.orders[0] & (carry >> 63))
        return
    while low < group.words:
        carry = 0
        for i in range(low, low + group.limbs):
            carry += x[i] + y[i] - group.orders[i]
            out[i], carry = carry & mask, carry >> LIMB_BITS
        negative, carry = carry, 0
        for i in range(low, low + group.limbs):
            carry += out[i] + (group.orders[i] & negative)
            out[i], carry = carry & mask, carry >> LIMB_BITS
        low += group.limbs


cdef inline bint equal(const Group *group, const int64_t *x, const int64_t *y) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(group.words):
        if x[i] != y[i]:
            return False
    return True


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    return x * 0x9E3779B97F4A7C15ULL  # 2^64 over the golden ratio


cdef inline uint64_t hash_of(const Group *group, const int64_t *residue) noexcept nogil:
    """A hash whose high bits are the good ones. That of a single word is mix(word)."""
    cdef uint64_t mixed = 0
    cdef Py_ssize_t i
    for i in range(group.words):
        mixed = mix((mixed >> 29 ^ mixed) + residue[i])
    return mixed


cdef inline void complement(const Group *group, int64_t *out, const int64_t *x) noexcept nogil:
    """out = n − x in the first factor. That may be n itself, which `add` takes for 0."""
    cdef Py_ssize_t i
    cdef int64_t borrow = 0, mask = (<int64_t>1 << LIMB_BITS) - 1
    for i in range(group.limbs):
        borrow += group.orders[i] - x[i]
        out[i], borrow = borrow & mask, borrow >> LIMB_BITS


cdef inline bint less(const Group *group, const int64_t *x, const int64_t *y) noexcept nogil:
    """Whether x < y in the first factor."""
    cdef Py_ssize_t i = group.limbs - 1
    while i > 0 and x[i] == y[i]:
        i -= 1
    return x[i] < y[i]
