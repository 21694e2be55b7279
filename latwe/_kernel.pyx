"""The exact convolution by residue and weight: the reference engine.

T_w[r] counts the vectors, in the coordinates added so far, that have weight w and residue r.
A new coordinate with image g contributes each k = −d..d:

    new T_w[r] = Σ_k T_{w−|k|}[r − k·g].

Running sums make that O(1) an entry. Let Q_w[r] = Σ_{k≥0} T_{w−k}[r − k·g], with no bound on k:

    Q_w[r] = T_w[r] + Q_{w−1}[r − g].                                                     (1)

The terms k = 0..d are Q_w[r] less its tail from k = d+1. Negating a vector keeps its weight, so
T_w[r] = T_w[−r], and the terms k = −1..−d are the terms k = 1..d at −r:

    new T_w[r] = Q_w[r]          − Q_{w−d−1}[ r − (d+1)·g]
               + Q_{w−1}[−r − g] − Q_{w−d−1}[−r − (d+1)·g].                               (2)

Both steps read lower rows only, so (1) runs upward and (2) downward, in place. In the end
M(w) = T_w[0]. There are only additions, so they hold modulo any number. The caller makes one
table for each of enough moduli, and recovers counts of any length by the Chinese remainder theorem.
"""

from libc.stdint cimport int64_t

from .runtime.pacer cimport Pacer, spend

import numpy as np

cdef enum:
    PLUS = 1
    MINUS = -1
    PIECE = 1 << 20  # the entries between two polls within one long row


cdef class Table:
    """T_w[r] modulo `modulus` < 2^63, for w < length and r in the group with these orders.

    A row holds the group in mixed radix, the first order running fastest.
    """

    cdef int64_t[:, ::1] rows
    cdef const int64_t[::1] orders
    cdef int64_t modulus, size, top  # the rows above `top` are still zero
    cdef object poll
    cdef Pacer pacer

    def __init__(self, orders, int64_t length, int64_t modulus, poll):
        self.orders = np.array(orders, dtype=np.int64)
        self.size = np.prod(self.orders)
        self.rows = np.zeros((length, self.size), dtype=np.int64)
        self.rows[0, 0] = 1  # with no coordinates there is one vector, the empty one
        self.modulus = modulus
        self.top = 0
        self.poll = poll
        self.pacer = Pacer(<void *>poll, 0)

    def add_coordinate(self, image, int64_t d):
        """Add a coordinate that runs over −d..d, and whose unit vector has residue `image`."""
        cdef const int64_t[::1] g = np.array(image, dtype=np.int64)
        cdef const int64_t[::1] beyond = np.array(
            [x * (d + 1) % n for x, n in zip(image, self.orders)], dtype=np.int64
        )
        cdef int64_t w
        self.top = min(self.top + d, self.rows.shape[0] - 1)
        with nogil:
            for w in range(1, self.top + 1):  # (1)
                self.add_row(w, PLUS, w - 1, PLUS, &g[0])
            for w in range(self.top, 0, -1):  # (2)
                self.add_row(w, PLUS, w - 1, MINUS, &g[0])
                if w > d:
                    self.add_row(w, MINUS, w - d - 1, PLUS, &beyond[0])
                    self.add_row(w, MINUS, w - d - 1, MINUS, &beyond[0])

    def counts(self):
        """M(w) modulo the modulus, for every w."""
        return np.array(self.rows[:, 0])

    cdef int add_row(
        self, int64_t w, int sign, int64_t v, int direction, const int64_t *shift
    ) except -1 nogil:
        """rows[w][r] += sign · rows[v][direction·r − shift], for every r in the group."""
        return self.add_block(
            &self.rows[w, 0], sign, &self.rows[v, 0], direction, shift,
            self.orders.shape[0] - 1, self.size,
        )

    cdef int add_block(
        self, int64_t *target, int sign, const int64_t *source, int direction,
        const int64_t *shift, Py_ssize_t axis, int64_t size,
    ) except -1 nogil:
        """The same within the first axis+1 factors of the group, which have `size` elements."""
        cdef int64_t n = self.orders[axis]
        cdef int64_t inner = size // n, r = 0, at = (n - shift[axis]) % n, run
        while r < n:  # `at` is direction·r − shift (mod n)
            if axis > 0:
                run = 1
                self.add_block(
                    target + r * inner, sign, source + at * inner, direction, shift, axis - 1, inner
                )
            else:  # go straight on until the source wraps round
                run = min(n - r, n - at if direction == PLUS else at + 1, <int64_t>PIECE)
                add_run(target + r, sign, source + at, direction, run, self.modulus)
                spend(&self.pacer, run + 10)
            r += run
            at += direction * run
            at = 0 if at == n else n - 1 if at < 0 else at
        return 0


cdef inline void add_run(
    int64_t *target, int sign, const int64_t *source, int direction, int64_t count, int64_t modulus
) noexcept nogil:
    """target[i] += sign · source[direction·i], in [0, modulus).

    Adding y is subtracting modulus − y. Either difference lies in [−modulus, modulus), so nothing
    overflows, and adding the modulus to a negative one brings it back.
    """
    cdef int64_t i, x, y
    for i in range(count):
        y = source[i] if direction == PLUS else source[-i]
        x = target[i] - (modulus - y if sign == PLUS else y)
        target[i] = x + (modulus & (x >> 63))
