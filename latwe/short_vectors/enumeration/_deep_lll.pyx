"""Basis reduction with deep insertions, for entries that fit in a double.

FLINT's LLL only swaps neighbours. Moving a vector up past several others flattens the
Gram–Schmidt lengths much further, which shrinks the enumeration tree. For a small basis, this
loop is also done before FLINT has converted its input. Rounding only steers it. Each step permutes
rows or subtracts a multiple of one from another, checked to be exact, so the lattice never changes.
"""

from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport fabs, rint
from libc.stdint cimport int64_t

from ...runtime.pacer cimport Pacer, spend

cdef double EXACT = 2.0**52  # integers below twice this are exact in a double
cdef double GAIN = 0.99  # an insertion must shorten a Gram–Schmidt vector by this factor


def reduce(list rows, Py_ssize_t depth, int64_t moves, poll):
    """A shorter basis of the lattice of a square matrix, whose entries must be below 2^52.

    A vector may move up by `depth` places, or into the first `depth`. After `moves` insertions
    only neighbours swap, which is LLL. The flag is false if precision ran out first.
    """
    cdef Py_ssize_t i, j, n = len(rows)
    cdef double *memory = <double *>PyMem_Calloc(2 * n * n + 2 * n, sizeof(double))
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    if memory == NULL:
        raise MemoryError
    try:
        for i in range(n):
            for j in range(n):
                memory[i * n + j] = rows[i][j]
        finished = insert_all(memory, n, depth, moves, &pacer)
        return [[<int64_t>memory[i * n + j] for j in range(n)] for i in range(n)], finished
    finally:
        PyMem_Free(memory)


cdef bint insert_all(
    double *basis, Py_ssize_t n, Py_ssize_t depth, int64_t moves, Pacer *pacer
) except -1:
    cdef double *stars = basis + n * n  # the Gram–Schmidt vectors
    cdef double *squares = stars + n * n  # their squared lengths
    cdef double *mu = squares + n
    cdef double length
    cdef Py_ssize_t i, j, place, k = 0
    cdef int64_t patience = moves + 400 * n * n  # rounding could make it cycle
    while k < n:
        if patience < 0 or not size_reduce(basis, stars, squares, mu, n, k):
            return False
        spend(pacer, 3 * n * k)
        place, length = k, squares[k]
        for i in range(k - 1, -1, -1):  # `length` is that of row k if it stood at place i
            length += mu[i] * mu[i] * squares[i]
            if length < GAIN * squares[i] and (
                i == k - 1 or moves > 0 and (i < depth or k - i <= depth)
            ):
                place = i
        if place == k:
            k += 1
            continue
        for i in range(k, place, -1):
            for j in range(i * n, i * n + n):
                basis[j], basis[j - n] = basis[j - n], basis[j]
        k = place
        moves -= 1
        patience -= 1
    return True


cdef bint size_reduce(
    double *basis, double *stars, double *squares, double *mu, Py_ssize_t n, Py_ssize_t k
) noexcept nogil:
    """Subtract the rows above from row k until each |μ| is about 1/2, and orthogonalise it."""
    cdef double *row = basis + k * n
    cdef double *star = stars + k * n
    cdef double q, largest
    cdef Py_ssize_t i, j
    for _ in range(8):
        largest = 0
        for j in range(n):
            star[j] = row[j]
        for i in range(k - 1, -1, -1):
            mu[i] = dot(star, stars + i * n, n) / squares[i]
            if not fabs(mu[i]) <= 0.51:
                q = rint(mu[i])
                for j in range(n):
                    if not fabs(q * basis[i * n + j]) + fabs(row[j]) < EXACT:
                        return False
                for j in range(n):
                    row[j] -= q * basis[i * n + j]
                    star[j] -= q * basis[i * n + j]
                mu[i] -= q
                largest = max(largest, fabs(q))
            for j in range(n):
                star[j] -= mu[i] * stars[i * n + j]
        if largest < 1024:  # a large multiple leaves few good digits, so go round again
            squares[k] = dot(star, star, n)
            return squares[k] > 0
    return False


cdef inline double dot(const double *a, const double *b, Py_ssize_t n) noexcept nogil:
    cdef double even = 0, odd = a[n - 1] * b[n - 1] if n % 2 else 0
    cdef Py_ssize_t j
    for j in range(n // 2):
        even += a[2 * j] * b[2 * j]
        odd += a[2 * j + 1] * b[2 * j + 1]
    return even + odd
