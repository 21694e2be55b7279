"""The tables of orbits.py. N is below 2^32, so a product of two residues fits in 64 bits."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from ...runtime.pacer cimport Pacer, spend


cdef inline uint32_t times(uint64_t n, uint64_t z, uint64_t N) noexcept nogil:
    """±n·z mod N, whichever is at most N/2."""
    n = n * z % N
    return min(n, N - n)


def fill(
    uint32_t[::1] indices, uint32_t[::1] places, uint64_t N, Py_ssize_t start, uint64_t first, axes,
    poll,
):
    """List the orbit of `first` from `start` on, with the last axis running fastest."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Py_ssize_t i, order, size = 1
    cdef uint64_t generator
    indices[start], places[first] = first, start
    for order, generator in reversed(axes):
        with nogil:
            for i in range(start + size, start + size * order):
                indices[i] = times(indices[i - size], generator, N)
                places[indices[i]] = i
                spend(&pacer, 20)
        size *= order


def multiply(
    uint32_t[::1] out, const uint32_t[::1] indices, const uint32_t[::1] places, uint64_t N,
    uint64_t z, poll,
):
    """The place of n·z for each of the indices n, for any z."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Py_ssize_t i
    with nogil:
        for i in range(out.shape[0]):
            out[i] = places[times(indices[i], z, N)]
            spend(&pacer, 20)


def shift(
    uint32_t[::1] out, const uint32_t[::1] indices, const uint32_t[::1] places, uint64_t N,
    uint64_t z, const int64_t[:, ::1] orbits, poll,
):
    """The same for a unit z and the first orbits, each given by its start, size and shape."""
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef Py_ssize_t k, axis, last = orbits.shape[1] - 1
    cdef uint32_t start, length, offset, row, source, target, rest, stride, n
    with nogil:
        for k in range(orbits.shape[0]):
            start, length = orbits[k, 0], orbits[k, last]
            if start >= out.shape[0]:
                break
            offset = places[times(indices[start], z, N)] - start  # of z in this group
            for row in range(orbits[k, 1] // length):
                source, rest, target, stride = row, offset // length, start, length
                for axis in range(last - 1, 1, -1):
                    n = orbits[k, axis]
                    target += (source + rest) % n * stride
                    source, rest, stride = source // n, rest // n, stride * n
                rotate(&out[start + row * length], target, length, offset % length)
                spend(&pacer, length + 50)


cdef inline void rotate(uint32_t *out, uint32_t first, size_t length, size_t by) noexcept nogil:
    cdef size_t i
    for i in range(length - by):
        out[i] = first + <uint32_t>(by + i)
    for i in range(by):
        out[length - by + i] = first + <uint32_t>i
