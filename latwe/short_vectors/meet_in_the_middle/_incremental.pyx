"""The first short dual vector, by meeting in the middle in one small table.

It has none of the set-up of _kernel.pyx, and stops at the first coordinate that has a vector. So it
is the quicker while its table fits in the cache, as it does for the usual generating vectors.

A dual vector of weight at most R whose last nonzero coordinate is k_j = t > 0 splits as
t·e_j + b − a, where a and b use earlier coordinates, a weighs at most h = ⌊R/2⌋, and b at most
R − h − t ≤ h. So store the residues of the ball of radius h, and look up t·g_j + b for each t and
b. If the earlier coordinates have no dual vector within R, the residues of their ball all differ,
so each lookup has one answer and every such vector is found. Everything is in integers.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ...residues cimport Group, add, equal, hash_of, mix
from ...runtime.pacer cimport Pacer, spend

import numpy as np

from ...residues import rows

cdef enum:
    FILTER_SHIFT = 3  # the filter has 2^this bits for each slot
    RUN = 1 << 16  # the lookups between two polls


@cython.final
cdef class Ball:
    """The vectors of weight at most h in all coordinates but the last, by residue.

    Shell w, the vectors of weight w, has sizes[w] entries, ordered by last nonzero coordinate.
    An entry is an earlier one, its parent, with one more coordinate set.
    """

    cdef Group group
    cdef Py_ssize_t words, half
    cdef int shift
    cdef const int64_t[::1] orders
    cdef const int64_t[:, ::1] images, negatives
    cdef int64_t[::1] starts, ends
    cdef int64_t[:, ::1] residues
    cdef uint32_t[::1] parents
    cdef int32_t[::1] coordinates, values
    cdef uint32_t[::1] slots  # open addressing: 1 + an entry, or 0
    cdef uint64_t[::1] filter  # one bit for each hash, to answer most lookups from the cache

    def __init__(self, generators, sizes, poll):
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef Py_ssize_t j
        self.orders, self.images, self.negatives = rows(generators)
        self.words = self.orders.shape[0]
        self.group = Group(self.words, self.words // len(generators), &self.orders[0])
        self.half, total = len(sizes) - 1, sum(sizes)
        self.starts = np.cumsum([0, *sizes[:self.half]], dtype=np.int64)
        self.ends = np.array(self.starts)
        self.residues = np.zeros((total, self.words), dtype=np.int64)
        self.parents = np.zeros(total, dtype=np.uint32)
        self.coordinates = np.full(total, -1, dtype=np.int32)
        self.values = np.zeros(total, dtype=np.int32)
        bits = max((3 * total // 2).bit_length(), 6)
        self.shift = 64 - bits
        self.slots = np.zeros(2**bits, dtype=np.uint32)
        self.filter = np.zeros(2**bits >> (6 - FILTER_SHIFT), dtype=np.uint64)
        self.ends[0] = 1
        self.insert(0)
        cdef int64_t[:, ::1] multiples = np.zeros((2 * self.half + 2, self.words), dtype=np.int64)
        with nogil:
            for j in range(self.images.shape[0] - 1):
                self.add_coordinate(j, &multiples[0, 0], &pacer)

    def scan(self, coordinates, int64_t radius, found, poll):
        """Report the lightest dual vectors that end at the first of `coordinates` to have any.

        found(terms) gets pairs (coordinate, value) that add up to a dual vector. It gets every
        lightest one, and perhaps heavier ones before them. Returns whether there were any.
        """
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        cdef int64_t[:, ::1] scratch = np.zeros((2, self.words), dtype=np.int64)
        cdef int64_t *multiple = &scratch[0, 0]
        cdef int64_t *sought = &scratch[1, 0]
        cdef int64_t j, t, w, a = 0, b, stop, end, weight, first = coordinates.start
        cdef int64_t last = coordinates.stop
        cdef bint hit = False
        with nogil:
            for j in range(first, last):
                for w in range(self.words):
                    multiple[w] = 0
                t = 0
                while t < radius:
                    t += 1
                    add(&self.group, multiple, multiple, &self.images[j, 0])
                    w = 0
                    while w == 0 or j > 0 and t + w + self.half <= radius:
                        b, end = self.starts[w], self.end_before(w, j)
                        while b < end:
                            stop = min(end, b + RUN)
                            spend(&pacer, 4 * (stop - b) + 20)
                            b = self.next_match(multiple, b, stop, sought, &a)
                            if b == stop:
                                continue
                            weight = t + w + self.weight(a)
                            if self.coordinates[a] < j and weight <= radius:
                                radius, hit = weight, True
                                with gil:
                                    found([(j, t), *self.terms(b, 1), *self.terms(a, -1)])
                            b += 1
                        w += 1
                if hit:
                    break
        return hit

    cdef int add_coordinate(self, int32_t j, int64_t *multiples, Pacer *pacer) except -1 nogil:
        cdef int64_t t, w, parent, entry, words = self.words
        cdef int64_t *multiple
        cdef int negative
        for t in range(1, self.half + 1):  # ±t·g_j
            multiple = multiples + 2 * t * words
            add(&self.group, multiple, multiple - 2 * words, &self.images[j, 0])
            add(&self.group, multiple + words, multiple - words, &self.negatives[j, 0])
        for w in range(self.half - 1 if j else 0, -1, -1):  # downward, so shell w is still old
            for t in range(1, self.half - w + 1):
                for negative in range(2):
                    multiple = multiples + (2 * t + negative) * words
                    for parent in range(self.starts[w], self.ends[w]):
                        entry = self.ends[w + t]
                        self.ends[w + t] += 1
                        add(
                            &self.group, &self.residues[entry, 0], &self.residues[parent, 0],
                            multiple,
                        )
                        self.parents[entry], self.coordinates[entry] = parent, j
                        self.values[entry] = -t if negative else t
                        self.insert(entry)
                        spend(pacer, 30)
        return 0

    cdef inline int64_t next_match(
        self, const int64_t *multiple, int64_t b, int64_t stop, int64_t *sought, int64_t *a
    ) noexcept nogil:
        """The first entry in b..stop that, plus `multiple`, is some entry a; or else `stop`."""
        cdef const int64_t *residues = &self.residues[0, 0]
        cdef const uint64_t *filter = &self.filter[0]
        cdef int64_t x, n = self.orders[0], words = self.words, offset = multiple[0] - n
        cdef int shift = self.shift - FILTER_SHIFT
        cdef uint64_t bit
        while b < stop:
            if words == 1:
                x = residues[b] + offset
                x += n & (x >> 63)
                bit = mix(x) >> shift
            else:
                add(&self.group, sought, residues + b * words, multiple)
                x, bit = sought[0], hash_of(&self.group, sought) >> shift
            if filter[bit >> 6] >> (bit & 63) & 1:
                sought[0] = x
                a[0] = <int64_t>self.slot(sought)[0] - 1
                if a[0] >= 0:
                    break
            b += 1
        return b

    cdef inline void insert(self, int64_t entry) noexcept nogil:
        """Record an entry, unless an earlier one has its residue."""
        cdef uint32_t *slot = self.slot(&self.residues[entry, 0])
        cdef uint64_t hashed = hash_of(&self.group, &self.residues[entry, 0])
        cdef uint64_t bit = hashed >> (self.shift - FILTER_SHIFT)
        if slot[0] == 0:
            slot[0] = entry + 1
            self.filter[bit >> 6] |= <uint64_t>1 << (bit & 63)

    cdef inline uint32_t *slot(self, const int64_t *residue) noexcept nogil:
        """The slot that holds this residue, or the empty one that would."""
        cdef uint64_t at = hash_of(&self.group, residue) >> self.shift
        while self.slots[at]:
            if equal(&self.group, &self.residues[self.slots[at] - 1, 0], residue):
                break
            at = (at + 1) & (self.slots.shape[0] - 1)
        return &self.slots[at]

    cdef inline int64_t end_before(self, int64_t w, int64_t j) noexcept nogil:
        """The end of the part of shell w that uses only coordinates before j."""
        cdef int64_t low = self.starts[w], high = self.ends[w], middle
        while low < high:
            middle = (low + high) // 2
            if self.coordinates[middle] < j:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline int64_t weight(self, int64_t entry) noexcept nogil:
        cdef int64_t weight = 0
        while entry:
            weight += max(self.values[entry], -self.values[entry])
            entry = self.parents[entry]
        return weight

    cdef list terms(self, int64_t entry, int sign):
        terms = []
        while entry:
            terms.append((self.coordinates[entry], sign * self.values[entry]))
            entry = self.parents[entry]
        return terms
