# A finite abelian group, and labels for its pairs of elements. Part of _extend.pyx.
#
# Pairs with one label are equal up to signs, order and an automorphism. That is all the search
# relies on: equivalent pairs that get different labels only cost time.


@cython.final
cdef class Group:
    """Z_n1 × … × Z_nr. An element is a number in mixed radix, with the first digit lowest.

    An automorphism is an r×r matrix that acts on the digits.
    """

    cdef int32_t size, rank
    cdef bint small  # whether a row of a matrix times the digits fits in 32 bits
    cdef int32_t[::1] orders, negatives
    cdef uint64_t[::1] magics
    cdef int32_t[:, ::1] digits
    cdef int32_t[::1] orbits  # of each element up to sign, or −1 if its order is too small
    cdef int32_t[::1] leaders  # the first element of each orbit
    cdef int32_t[:, :, ::1] to_leader  # for each element, an automorphism taking it to ± its leader
    cdef int32_t[::1] labels  # of the pair (leader of orbit o, b), at o·size + b

    def __init__(self, orders):
        cdef int32_t i, x, rest, place
        self.orders, self.rank = np.array(orders, dtype=np.int32), len(orders)
        self.size = math.prod(orders)
        self.small = orders[0] * sum(orders) < 1 << 32
        self.magics = np.array([0xFFFFFFFFFFFFFFFF // n + 1 for n in orders], dtype=np.uint64)
        self.digits = np.empty((self.size, self.rank), dtype=np.int32)
        self.negatives = np.zeros(self.size, dtype=np.int32)
        with nogil:
            for x in range(self.size):
                rest, place = x, 1
                for i in range(self.rank):
                    self.digits[x, i] = self.wrap(rest, i)
                    self.negatives[x] += place * self.wrap(self.orders[i] - self.digits[x, i], i)
                    rest //= self.orders[i]
                    place *= self.orders[i]

    cdef inline int32_t wrap(self, int64_t x, int32_t i) noexcept nogil:
        if self.small and x >> 32 == 0:
            return remainder_by(x, self.orders[i], self.magics[i])
        return x % self.orders[i]

    cdef inline int32_t add(self, int32_t x, int32_t y) noexcept nogil:
        cdef int32_t i, digit, total = 0
        for i in range(self.rank - 1, -1, -1):
            digit = self.digits[x, i] + self.digits[y, i]
            total = total * self.orders[i] + digit - self.orders[i] * (digit >= self.orders[i])
        return total

    cdef inline int32_t apply(self, const int32_t *matrix, int32_t x) noexcept nogil:
        """The lesser of the image of x and its negative."""
        cdef int32_t i, j, image = 0
        cdef int64_t digit
        for i in range(self.rank - 1, -1, -1):
            digit = 0
            for j in range(self.rank):
                digit += <int64_t>matrix[i * self.rank + j] * self.digits[x, j]
            image = image * self.orders[i] + self.wrap(digit, i)
        return min(image, self.negatives[image])

    cdef inline int32_t place(self, int32_t a, int32_t b) noexcept nogil:
        """Where `labels` has the pair (a, b), for the lesser a of ±a."""
        return self.orbits[a] * self.size + self.apply(&self.to_leader[a, 0, 0], b)

    cdef inline int32_t label(self, int32_t a, int32_t b) noexcept nogil:
        return self.labels[self.place(a, b)]

    cdef int classify(
        self, const int32_t[::1] usable, const int32_t[:, :, :, ::1] maps, Pacer *pacer
    ) except -1:
        """Label the pairs of usable elements. maps[k] is an automorphism and its inverse.

        `place` already takes each pair to one that starts with a leader. Places that are still
        equivalent are joined here, as a union–find forest whose roots become the labels.
        Checkpoints count in the order of the labels, so the order of the joins must not change.
        """
        cdef int32_t i, k
        cdef int64_t places = <int64_t>self.find_orbits(usable, maps, pacer) * self.size
        limits.check_size(places, 2147483647, "the number of pairs to label")
        self.labels = np.arange(places, dtype=np.int32)
        with nogil:
            for i in range(usable.shape[0]):
                self.join_swapped(usable[i])
                for k in range(maps.shape[0]):
                    self.join_by_map(usable, i, maps, k, pacer)
                spend(pacer, 500)
            for i in range(self.labels.shape[0]):  # each parent is lesser, and so is done already
                self.labels[i] = self.labels[self.labels[i]]
        return 0

    cdef inline void join_swapped(self, int32_t a) noexcept nogil:
        """Join (leader, a) to (a, leader), for each leader."""
        cdef int32_t orbit
        for orbit in range(self.leaders.shape[0]):
            self.join(orbit * self.size + a, self.place(a, self.leaders[orbit]))

    cdef inline int join_by_map(
        self, const int32_t[::1] usable, int32_t i, const int32_t[:, :, :, ::1] maps, int32_t k,
        Pacer *pacer,
    ) except -1 nogil:
        """Join the pairs that start with usable[i] to those that map k takes to them.

        That is new only where it reveals an automorphism that fixes a leader, which is rare. So one
        scattered pair is tried first, and all the others only if it was new.
        """
        cdef const int32_t *matrix = &maps[k, 0, 0, 0]
        cdef int32_t j, a = usable[i], source = self.apply(&maps[k, 1, 0, 0], a)
        cdef int32_t probe = usable[(31 * <int64_t>i + 97 * k) % usable.shape[0]]
        if not self.join_moved(source, a, probe, matrix):
            return 0
        for j in range(usable.shape[0]):
            self.join_moved(source, a, usable[j], matrix)
        return spend(pacer, 30 * usable.shape[0])

    cdef first_pairs(self, const int32_t[::1] usable):
        """Every label once, in increasing order. A label is the place of one of its pairs."""
        cdef int32_t[::1] pairs = np.empty(self.leaders.shape[0] * usable.shape[0], dtype=np.int32)
        cdef int32_t i, orbit, count = 0
        for orbit in range(self.leaders.shape[0]):
            for i in range(usable.shape[0]):
                pairs[count] = orbit * self.size + usable[i]
                count += self.labels[pairs[count]] == pairs[count]
        return pairs[:count]

    cdef int find_orbits(
        self, const int32_t[::1] usable, const int32_t[:, :, :, ::1] maps, Pacer *pacer
    ) except -1:
        """Fill `orbits`, `leaders` and `to_leader`, and return the number of orbits."""
        cdef int32_t[::1] queue = np.empty(usable.shape[0], dtype=np.int32)
        cdef int32_t[::1] leaders = np.empty(usable.shape[0], dtype=np.int32)
        cdef int32_t i, j, k, a, source, head = 0, tail = 0, count = 0
        self.orbits = np.full(self.size, -1, dtype=np.int32)
        self.to_leader = np.zeros((self.size, self.rank, self.rank), dtype=np.int32)
        with nogil:
            for i in range(usable.shape[0]):
                a = usable[i]
                if self.orbits[a] >= 0:
                    continue
                for j in range(self.rank):
                    self.to_leader[a, j, j] = 1
                self.orbits[a], leaders[count], queue[tail] = count, a, a
                count, tail = count + 1, tail + 1
                while head < tail:
                    a, head = queue[head], head + 1
                    for k in range(maps.shape[0]):
                        source = self.apply(&maps[k, 1, 0, 0], a)  # map k takes it to ±a
                        if self.orbits[source] < 0:
                            self.orbits[source], queue[tail] = self.orbits[a], source
                            tail += 1
                            self.compose(source, a, &maps[k, 0, 0, 0])
                    spend(pacer, 200)
        self.leaders = leaders[:count]
        return count

    cdef inline void compose(self, int32_t source, int32_t a, const int32_t *first) noexcept nogil:
        """to_leader[source] = to_leader[a] after `first`."""
        cdef int32_t i, j, k
        cdef int64_t entry
        for i in range(self.rank):
            for j in range(self.rank):
                entry = 0
                for k in range(self.rank):
                    entry += <int64_t>self.to_leader[a, i, k] * first[k * self.rank + j]
                self.to_leader[source, i, j] = self.wrap(entry, i)

    cdef inline bint join_moved(
        self, int32_t source, int32_t a, int32_t b, const int32_t *matrix
    ) noexcept nogil:
        """Join (source, b) to its image under an automorphism that takes `source` to ±a."""
        return self.join(self.place(source, b), self.place(a, self.apply(matrix, b)))

    cdef inline bint join(self, int32_t x, int32_t y) noexcept nogil:
        """Give two places the lesser of their labels. A label is never above its place."""
        x, y = self.root(x), self.root(y)
        self.labels[max(x, y)] = min(x, y)
        return x != y

    cdef inline int32_t root(self, int32_t x) noexcept nogil:
        while self.labels[x] != x:
            self.labels[x] = self.labels[self.labels[x]]
            x = self.labels[x]
        return x
