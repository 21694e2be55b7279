"""An exhaustive search of one group for images of e₁, …, e_s with degree at least ρ ≥ 2.

This is a backtracking search over least-weight tables. table[y] is ρ + 1 less the least weight that
reaches y from the images so far, or 0. A further image x keeps the degree just when
table[t·x] ≤ t for t = 1..ρ. Each level keeps the list of the images that are still allowed, and
hands on the part after its choice. The first two images are the pair with the least label in the
rule (see symmetry.pxi), so no other pair may have a lesser one.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from ..short_vectors.least_weights cimport OVERRUN, lowest_bit, remainder_by, spread_on
from ..runtime.pacer cimport Pacer, spend

import math

import numpy as np

from ..runtime import limits

include "symmetry.pxi"

cdef enum:
    MAX_REACH = 254
    AT_ONCE = 4  # the multiples of a candidate that are looked up between two branches


cdef inline bint shared_factor(int32_t a, int32_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a > 1


@cython.final
cdef class Extender:
    """The search of the group with these orders. `automorphisms` holds matrices with inverses.

    With `coprime`, the group is cyclic and only its units are images. Automorphisms keep those.

    A table has a row for each coset of the first factor, whose order is n. A row holds its n
    entries twice over, so that a cyclic shift is a plain offset. Tables are even, so lookups
    take whichever of ±y is in the first half of its row, and the last table needs no more.
    """

    cdef Group group
    cdef int isa, s, degree, first_reach
    cdef int32_t n, rows, pitch
    cdef int32_t allowed  # the length of list 1, the images that the first one allows
    cdef int32_t least  # the label of the first pair
    cdef int32_t[::1] usable  # the lesser of ±x, for each x of order above ρ
    cdef int32_t[:, ::1] multiples  # the place in a table of ±t·x, at [x, t − 1]
    cdef int32_t[:, ::1] row_sums  # where the row of the sum of two rows' elements starts
    cdef int32_t[::1] row_negatives
    cdef uint8_t *tables  # one for each number of images
    cdef int32_t[:, ::1] lists
    cdef int32_t[::1] chosen
    cdef int32_t[::1] trail
    cdef object memory, poll
    cdef Pacer pacer

    def __init__(self, orders, automorphisms, int s, int degree, int isa, poll, coprime=False):
        self.group, self.isa, self.s, self.degree = Group(orders), isa, s, degree
        self.n, self.rows = orders[0], self.group.size // orders[0]
        self.pitch = (2 * self.n + 2 * OVERRUN - 1) // OVERRUN * OVERRUN
        self.first_reach = min(degree - 1, max(1, 2 * degree // 5))  # 0.3ρ to 0.6ρ are alike
        size = <int64_t>s * self.rows * self.pitch + OVERRUN
        cdef uint8_t[::1] memory = np.zeros(size, dtype=np.uint8)
        self.memory, self.poll, self.pacer = memory, poll, Pacer(<void *>poll, 0)
        self.tables = <uint8_t *>((<size_t>&memory[0] + OVERRUN - 1) // OVERRUN * OVERRUN)
        self.tables[0] = self.tables[self.n] = degree + 1
        self.tabulate(coprime)
        self.lists = np.empty((s + 1, self.usable.shape[0]), dtype=np.int32)
        self.chosen = np.zeros(s, dtype=np.int32)
        self.group.classify(self.usable, automorphisms, &self.pacer)

    def first(self, int64_t part, int64_t parts, int32_t[::1] trail, poll):
        """The digits of the first images found in one of `parts` runs of first pairs, or None.

        trail[k] counts the choices that are ruled out at level k, the pairs being level 1. It is
        up to date at each poll, and an entry goes back to 0 when its level is left. The lists are
        the same in every run, so a new Extender goes on from a copy. Zeros start afresh.
        """
        cdef const int32_t[::1] pairs = self.group.first_pairs(self.usable)
        cdef int64_t i, total = pairs.shape[0], start = total * part // parts
        cdef int32_t count
        cdef bint found = False
        self.trail, self.poll, self.pacer.poll = trail, poll, <void *>poll
        with nogil:
            for i in range(start + trail[1], total * (part + 1) // parts):
                self.least, trail[1] = pairs[i], i - start
                if self.take_pair(pairs[i]):
                    count = self.with_leader()
                    if self.s == 2 or self.extend(2, &self.lists[0, 0], count):
                        found = True
                        break
        return [list(self.group.digits[x]) for x in self.chosen] if found else None

    cdef bint take_pair(self, int32_t place) except -1 nogil:
        """Choose the first two images, and say whether they reach the degree."""
        cdef int32_t orbit = place // self.group.size
        if self.chosen[0] != self.group.leaders[orbit]:
            self.chosen[0] = self.group.leaders[orbit]
            self.add_image(0, self.degree - 1)
            self.allowed = self.sieve(1, &self.usable[0], self.usable.shape[0], &self.lists[1, 0])
        self.chosen[1] = place - orbit * self.group.size
        return self.sieve(1, &self.chosen[1], 1, &self.lists[0, 0])

    cdef inline int32_t with_leader(self) noexcept nogil:
        """Copy to list 0 the images that the first image allows, by weight and by label."""
        cdef Py_ssize_t orbit = self.group.orbits[self.chosen[0]]
        cdef const int32_t *labels = &self.group.labels[orbit * self.group.size]
        cdef const int32_t *source = &self.lists[1, 0]
        cdef int32_t *target = &self.lists[0, 0]
        cdef int32_t i, x, kept = 0, least = self.least
        for i in range(self.allowed):
            x = source[i]
            target[kept] = x
            kept += labels[x] >= least
        return kept

    cdef bint extend(self, int level, const int32_t *rest, int32_t count) except -1 nogil:
        """Complete `level` images from a list that suits all of them but the last."""
        cdef int32_t i, needed = self.s - level
        cdef int32_t *allowed = &self.lists[level, 0]
        if needed == 1:  # the small multiples of the newest image nearly always empty the list
            self.add_image(level - 1, self.first_reach)
            count, rest = self.sieve(level, rest, count, allowed), allowed
        if count < needed:
            return False
        self.add_image(level - 1, self.degree - 1)
        count = self.sieve(level, rest, count, allowed)
        if count >= needed > 1:
            count = self.keep_labels(self.chosen[level - 1], allowed, count)
        for i in range(self.trail[level], count - needed + 1):
            self.chosen[level], self.trail[level] = allowed[i], i
            if needed == 1 or self.extend(level + 1, allowed + i + 1, count - i - 1):
                return True
        self.trail[level] = 0
        return False

    cdef inline int32_t keep_labels(self, int32_t a, int32_t *images, int32_t count) noexcept nogil:
        """Drop from a list each x for which (a, x) has a lesser label than the first pair."""
        cdef int32_t i, kept = 0
        cdef int32_t *labels = &self.lists[self.s, 0]
        for i in range(count):
            labels[i] = self.group.label(a, images[i])
        for i in range(count):
            images[kept] = images[i]
            kept += labels[i] >= self.least
        return kept

    cdef inline int32_t sieve(
        self, int level, const int32_t *source, int32_t count, int32_t *target
    ) noexcept nogil:
        """Copy the images that the table of `level` allows, and return their number."""
        cdef const uint8_t *table = self.table(level)
        cdef const int32_t *multiples = &self.multiples[0, 0]
        cdef const int32_t *places
        cdef Py_ssize_t i, t, start = 0, width = self.multiples.shape[1]
        cdef int32_t x, kept = 0, room
        cdef uint64_t alive
        while start < count:  # t = 1 and 2 rule out most, so try them on 64 without a branch
            alive = 0
            for i in range(min(count, start + 64) - 1, start - 1, -1):
                places = multiples + source[i] * width
                alive = 2 * alive + ((table[places[0]] <= 1) & (table[places[1]] <= 2))
            while alive:
                x = source[start + lowest_bit(alive)]
                alive &= alive - 1
                places, t, room = multiples + x * width, 2, 0
                while t < width and room >= 0:
                    for i in range(t, t + AT_ONCE):
                        room |= i + 1 - table[places[i]]
                    t += AT_ONCE
                if room >= 0:
                    target[kept] = x
                    kept += 1
            start += 64
        return kept

    cdef inline int add_image(self, int index, int reach) except -1 nogil:
        """Make the table of index+1 images, with multiples up to `reach` of the last of them.

        Only weights below ρ matter to the sieve, so a reach of ρ − 1 is complete.
        """
        cdef const int32_t *places = &self.multiples[self.chosen[index], 0]
        cdef const uint8_t *source = self.table(index)
        cdef const uint8_t *moved[2 * MAX_REACH]
        cdef int32_t[MAX_REACH] rows, columns
        cdef int32_t t, row, n = self.n, pitch = self.pitch
        cdef bint last = index + 2 == self.s
        for t in range(reach):
            rows[t] = <uint32_t>places[t] // <uint32_t>pitch if self.rows > 1 else 0
            columns[t] = places[t] - rows[t] * pitch
        for row in range(self.rows):
            for t in range(reach):
                moved[2 * t] = source + self.row_sums[row, rows[t]] + columns[t]
                moved[2 * t + 1] = (
                    source + self.row_sums[row, self.row_negatives[rows[t]]] + n - columns[t]
                )
            spread_on(
                self.isa, self.table(index + 1) + row * pitch, source + row * pitch, moved, reach,
                n // 2 + 1 if last else n, 0 if last else n,
            )
        return spend(&self.pacer, 100 + self.group.size // 32 * reach)

    cdef inline uint8_t *table(self, int images) noexcept nogil:
        return self.tables + <int64_t>images * self.rows * self.pitch

    cdef int tabulate(self, bint coprime) except -1:
        """Fill `usable`, `multiples` and the tables of rows."""
        cdef Group group = self.group
        cdef int32_t x, t, y, count = 0, n = self.n, rows = self.rows
        cdef int32_t[::1] usable = np.empty(group.size, dtype=np.int32)
        cdef int32_t[::1] places = np.empty(group.size, dtype=np.int32)
        # The sieve looks up whole runs of multiples. Those past ρ hold the place of x, which has
        # passed a stricter test already.
        width = 2 + (max(self.degree - 3, 0) + AT_ONCE - 1) // AT_ONCE * AT_ONCE
        self.multiples = np.empty((group.size, width), dtype=np.int32)
        self.row_sums = np.empty((rows, rows), dtype=np.int32)
        self.row_negatives = np.empty(rows, dtype=np.int32)
        with nogil:
            for x in range(rows):
                self.row_negatives[x] = group.negatives[x * n] // n
                for y in range(rows):
                    self.row_sums[x, y] = group.add(x * n, y * n) // n * self.pitch
                for y in range(n // 2 + 1):
                    places[group.negatives[x * n + y]] = places[x * n + y] = x * self.pitch + y
                spend(&self.pacer, 10 * rows)
            for x in range(group.size):
                if x < group.negatives[x] and not (coprime and shared_factor(x, n)):
                    y = 0
                    for t in range(max(self.degree, self.multiples.shape[1])):
                        y = group.add(y, x) if t < self.degree else x
                        if y == 0:
                            break
                        if t < self.multiples.shape[1]:
                            self.multiples[x, t] = places[y]
                    else:
                        usable[count], count = x, count + 1
                    spend(&self.pacer, 10 * self.degree)
        self.usable = usable[:count]
        return 0
