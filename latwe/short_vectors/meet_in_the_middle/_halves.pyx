"""All dual vectors up to a weight, by matching halves. Residues may coincide in any way.

Fix h. The pivot of a nonzero vector is the first coordinate j at which its running weight passes
h, or else its last nonzero one. Of ±k take the one with k_j = t > 0. It is t·e_j + v − u in just
one way, with u before j and v after j, and u weighs at most h. So group all such u by residue,
and look up each t·g_j + v. Within a group the u are in order of weight and then of last
coordinate, so those that suit a pivot form runs, which are counted without being visited.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ...runtime.pacer cimport Pacer, spend
from ...residues cimport Group, add, equal, hash_of

from array import array

import numpy as np

from ... import residues

cdef enum:
    FILTER_SHIFT = 3  # the filter has 2^this bits for each slot


@cython.final
cdef class Halves:
    """The vectors u of weight at most h in all coordinates but the last, grouped by residue.

    Coordinates run over −lowest..d, and there must be room for every u in `size` entries. An
    entry is an earlier one, its parent, with one more unit in its last nonzero coordinate.
    """

    cdef Group group
    cdef int64_t s, h, d, lowest, total
    cdef int shift
    cdef const int64_t[::1] orders
    cdef const int64_t[:, :, ::1] units  # the residues of e_j, and of −e_j
    cdef int64_t[:, ::1] residues
    cdef uint32_t[::1] parents
    cdef int32_t[::1] coordinates, values, weights
    cdef uint32_t[:, ::1] ends  # [w, j]: the first entry of weight w that does not end before j
    cdef uint32_t[::1] slots  # open addressing: 1 + the first entry of a group, or 0
    cdef uint64_t[::1] filter  # one bit for each hash, to answer most lookups from the cache
    cdef uint32_t[::1] members, offsets  # entry e leads members[offsets[e]:offsets[e+1]]

    def __init__(self, generators, int64_t h, int64_t lowest, int64_t d, size, poll):
        cdef Pacer pacer = Pacer(<void *>poll, 0)
        self.orders, images, negatives = residues.rows(generators)
        self.units = np.stack([images, negatives])
        self.s, words = images.shape
        self.group = Group(words, words // len(generators), &self.orders[0])
        self.h, self.lowest, self.d = h, lowest, d
        self.residues = np.zeros((size, words), dtype=np.int64)
        self.parents, self.members = np.zeros((2, size), dtype=np.uint32)
        self.coordinates, self.values, self.weights = np.zeros((3, size), dtype=np.int32)
        self.ends = np.ones((h + 1, self.s), dtype=np.uint32)
        self.offsets = np.zeros(size + 1, dtype=np.uint32)
        bits = max((3 * size // 2).bit_length(), 6)
        self.shift = 64 - bits
        self.slots = np.zeros(2**bits, dtype=np.uint32)
        self.filter = np.zeros(2**bits >> (6 - FILTER_SHIFT), dtype=np.uint64)
        cdef uint32_t[::1] leaders = np.zeros(size, dtype=np.uint32)
        with nogil:
            self.grow(&pacer)
            self.gather(&leaders[0], &pacer)

    def count(self, pivots, int64_t radius, poll):
        """By weight, the dual vectors within the radius that have these pivots, of both signs."""
        scan = Scan(self, radius, None)
        scan.run(pivots.start, pivots.stop, poll)
        return [low | high << 64 for low, high in np.asarray(scan.counts).tolist()]

    def terms(self, pivots, int64_t radius, poll):
        """One of each pair of those vectors, as rows (its number from 0, coordinate, value)."""
        scan = Scan(self, radius, array("q"))
        scan.run(pivots.start, pivots.stop, poll)
        return np.frombuffer(scan.terms, dtype=np.int64).reshape(-1, 3)

    cdef int grow(self, Pacer *pacer) except -1 nogil:
        """Make the entries, in order of weight and then of last coordinate."""
        cdef int64_t w, j, parent, value
        self.total = 1
        for w in range(1, self.h + 1):
            self.ends[w, 0] = self.total
            for j in range(self.s - 1):
                for parent in range(self.start(w - 1), self.ends[w - 1, j]):
                    self.append(parent, j, 1, pacer)
                    self.append(parent, j, -1, pacer)
                for parent in range(self.ends[w - 1, j], self.ends[w - 1, j + 1]):
                    value = self.values[parent]
                    self.append(parent, j, value + 1 if value > 0 else value - 1, pacer)
                self.ends[w, j + 1] = self.total
        return 0

    cdef inline int append(
        self, int64_t parent, int64_t j, int64_t value, Pacer *pacer
    ) except -1 nogil:
        cdef int64_t entry = self.total
        if -self.lowest <= value <= self.d:
            self.total += 1
            add(
                &self.group, &self.residues[entry, 0], &self.residues[parent, 0],
                &self.units[<int>(value < 0), j, 0],
            )
            self.parents[entry], self.weights[entry] = parent, self.weights[parent] + 1
            self.coordinates[entry], self.values[entry] = j, value
        return spend(pacer, 10)

    cdef int gather(self, uint32_t *leaders, Pacer *pacer) except -1 nogil:
        """Group the entries by a counting sort, which keeps their order."""
        cdef int64_t entry
        cdef uint64_t hashed, bit
        cdef uint32_t *slot
        for entry in range(self.total):
            hashed = hash_of(&self.group, &self.residues[entry, 0])
            slot = self.slot(&self.residues[entry, 0], hashed)
            if slot[0] == 0:
                slot[0], bit = entry + 1, hashed >> (self.shift - FILTER_SHIFT)
                self.filter[bit >> 6] |= <uint64_t>1 << (bit & 63)
            leaders[entry] = slot[0] - 1
            self.offsets[leaders[entry]] += 1
            spend(pacer, 50)
        for entry in range(self.total):
            self.offsets[entry + 1] += self.offsets[entry]
            spend(pacer, 2)
        for entry in range(self.total - 1, -1, -1):
            self.offsets[leaders[entry]] -= 1
            self.members[self.offsets[leaders[entry]]] = entry
            spend(pacer, 10)
        return 0

    cdef inline int64_t start(self, int64_t w) noexcept nogil:
        """The first entry of weight at least w."""
        return 0 if w <= 0 else self.ends[w - 1, self.s - 1]

    cdef inline int64_t leader(self, const int64_t *residue) noexcept nogil:
        """The first entry with this residue, or −1."""
        cdef uint64_t hashed = hash_of(&self.group, residue)
        cdef uint64_t bit = hashed >> (self.shift - FILTER_SHIFT)
        if not self.filter[bit >> 6] >> (bit & 63) & 1:
            return -1
        return <int64_t>self.slot(residue, hashed)[0] - 1

    cdef inline uint32_t *slot(self, const int64_t *residue, uint64_t hashed) noexcept nogil:
        """The slot that holds this residue, or the empty one that would."""
        cdef uint64_t at = hashed >> self.shift
        while self.slots[at]:
            if equal(&self.group, &self.residues[self.slots[at] - 1, 0], residue):
                break
            at = (at + 1) & (self.slots.shape[0] - 1)
        return &self.slots[at]

    cdef inline int64_t bisect(self, int64_t low, int64_t high, int64_t entry) noexcept nogil:
        """The first place in members[low:high] that holds this entry or a later one."""
        cdef int64_t middle
        while low < high:
            middle = (low + high) // 2
            if self.members[middle] < entry:
                low = middle + 1
            else:
                high = middle
        return low


@cython.final
cdef class Scan:
    """One thread's pass through the vectors t·e_j + v. Level i holds their i-th nonzero term."""

    cdef Halves table
    cdef Pacer pacer
    cdef int64_t radius, pivot, t, found
    cdef int64_t[:, ::1] sums  # the residue of the terms up to each level
    cdef int64_t[::1] coordinates, values
    cdef uint64_t[:, ::1] counts  # a low and a high word
    cdef object terms  # None if the vectors are only counted

    def __init__(self, Halves table, int64_t radius, terms):
        levels = min(table.s, radius) + 1
        self.table, self.radius, self.terms = table, radius, terms
        self.sums = np.zeros((levels, table.group.words), dtype=np.int64)
        self.coordinates, self.values = np.zeros((2, levels), dtype=np.int64)
        self.counts = np.zeros((radius + 1, 2), dtype=np.uint64)

    cdef int run(self, int64_t first, int64_t last, poll) except -1:
        cdef int64_t i, j, t, leader, least, h = self.table.h
        cdef int64_t *total = &self.sums[0, 0]
        self.pacer = Pacer(<void *>poll, 0)
        with nogil:
            for j in range(first, last):
                for i in range(self.table.group.words):
                    total[i] = 0
                for t in range(1, min(self.table.d, self.radius) + 1):
                    add(&self.table.group, total, total, &self.table.units[0, j, 0])
                    self.pivot, self.t, self.coordinates[0], self.values[0] = j, t, j, t
                    spend(&self.pacer, 20)
                    if (leader := self.table.leader(total)) >= 0:
                        self.match(leader, 0, t, 0)
                    least = max(0, h + 1 - t)  # with a v, the weight must pass h at the pivot
                    if least <= j * self.table.d and t + least < self.radius:
                        self.extend(1, t, least)
        return 0

    cdef int extend(self, int64_t level, int64_t weight, int64_t least) except -1 nogil:
        """Try each next term of v, leaving room for a u of weight `least`."""
        cdef const Group *group = &self.table.group
        cdef int64_t *total = &self.sums[level, 0]
        cdef const int64_t *before
        cdef int64_t j, size, largest, leader, room = self.radius - weight - least
        cdef int negative
        for j in range(self.coordinates[level - 1] + 1, self.table.s):
            self.coordinates[level] = j
            for negative in range(2):
                before = &self.sums[level - 1, 0]
                largest = min(room, self.table.lowest if negative else self.table.d)
                for size in range(1, largest + 1):
                    add(group, total, before, &self.table.units[negative, j, 0])
                    before, self.values[level] = total, -size if negative else size
                    if (leader := self.table.leader(total)) >= 0:
                        self.match(leader, level, weight + size, least)
                    if size < room:
                        self.extend(level + 1, weight + size, least)
            spend(&self.pacer, 20 * min(room, self.table.d))
        return 0

    cdef int match(
        self, int64_t leader, int64_t level, int64_t weight, int64_t least
    ) except -1 nogil:
        """Take each u of a group that ends before the pivot, from weight `least` on."""
        cdef int64_t w, end, stop = self.table.offsets[leader + 1]
        cdef int64_t at = self.table.offsets[leader]
        cdef uint64_t number
        while (at := self.table.bisect(at, stop, self.table.start(least))) < stop:
            w = self.table.weights[self.table.members[at]]
            if weight + w > self.radius:
                break
            end = self.table.bisect(at, stop, self.table.ends[w, self.pivot])
            # In the box −d+1..d modulo 2d, negation keeps t = d, so both signs are met there.
            number = (end - at) * (2 if self.t <= self.table.lowest else 1)
            self.counts[weight + w, 0] += number
            self.counts[weight + w, 1] += self.counts[weight + w, 0] < number
            if self.terms is not None and at < end:
                with gil:
                    self.write(at, end, level)
            at, least = end, w + 1
            spend(&self.pacer, 50)
        return 0

    cdef int write(self, int64_t at, int64_t end, int64_t level) except -1:
        cdef int64_t i, place, entry, value
        for place in range(at, end):
            for i in range(level + 1):
                self.terms.extend((self.found, self.coordinates[i], self.values[i]))
            entry = self.table.members[place]
            while entry:
                value = self.table.values[entry]
                self.terms.extend((self.found, self.table.coordinates[entry], -value))
                for _ in range(max(value, -value)):
                    entry = self.table.parents[entry]
            self.found += 1
            spend(&self.pacer, 1000)
        return 0
