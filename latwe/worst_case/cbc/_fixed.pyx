"""Arrays of fixed-point numbers, one row of limbs for each point. fixed.h says what each loop does.

Every function works on the rows from `start` to `stop`, which the caller keeps short.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

import numpy as np

ctypedef uint64_t limb
ctypedef Py_ssize_t index

cdef extern from "fixed.h" nogil:
    void fixed_tabulate(
        int, index, limb *, const uint32_t *, limb, const limb *, const limb *, index
    )
    void fixed_extend_products(int, index, limb *, const limb *, const uint32_t *, const limb *)
    void fixed_extend_balls(
        int, int32_t *, index, limb *, double *, int32_t *, const limb *, const uint32_t *,
        const limb *, int64_t,
    )
    void fixed_align_balls(
        int, int64_t *, index, limb *, const limb *, const double *, const int32_t *, int32_t
    )
    void fixed_extend_orders(
        int, index, limb *, limb *, index, index, const limb *, const uint32_t *, const limb *,
        const limb *,
    )
    void fixed_dot(int, index, limb *, const limb *, const limb *, const uint32_t *)
    void fixed_add_up(int, index, limb *, const limb *, bint)
    void fixed_squares(int, double *, index, const limb *, const limb *, int64_t)
    void fixed_cut(int, index, int64_t *, index, const limb *, const limb *, int64_t)


def pack(values, index limbs):
    """Python integers as rows of limbs."""
    data = b"".join([value.to_bytes(8 * limbs, "little", signed=True) for value in values])
    return np.frombuffer(data, dtype="<u8").astype(np.uint64).reshape(-1, limbs)


def unpack(row):
    """One row as a Python integer."""
    return int.from_bytes(np.asarray(row, dtype="<u8").tobytes(), "little", signed=True)


def tabulate(
    limb[:, ::1] t, const uint32_t[::1] indices, limb N, const limb[:, ::1] reciprocal,
    const limb[:, ::1] c, index start, index stop,
):
    with nogil:
        fixed_tabulate(
            t.shape[1], stop - start, &t[start, 0], &indices[start], N, &reciprocal[0, 0], &c[0, 0],
            c.shape[0] - 1,
        )


def extend_products(
    limb[:, ::1] x, const limb[:, ::1] t, const uint32_t[::1] at, const limb[:, ::1] b,
    index start, index stop,
):
    with nogil:
        fixed_extend_products(
            x.shape[1], stop - start, &x[start, 0], &t[0, 0], &at[start], &b[0, 0]
        )


def extend_balls(
    limb[:, ::1] x, double[::1] radii, int32_t[::1] exponents, const limb[:, ::1] t,
    const uint32_t[::1] at, const limb[:, ::1] b, int64_t error, index start, index stop,
):
    cdef int32_t least = 0
    with nogil:
        fixed_extend_balls(
            x.shape[1], &least, stop - start, &x[start, 0], &radii[start], &exponents[start],
            &t[0, 0], &at[start], &b[0, 0], error,
        )
    return least


def align_balls(
    limb[:, ::1] out, const limb[:, ::1] x, const double[::1] radii, const int32_t[::1] exponents,
    int32_t least, index start, index stop,
):
    cdef int64_t largest = 0
    with nogil:
        fixed_align_balls(
            x.shape[1], &largest, stop - start, &out[start, 0], &x[start, 0], &radii[start],
            &exponents[start], least,
        )
    return largest


def extend_orders(
    limb[:, ::1] x, limb[:, :, ::1] sums, const limb[:, ::1] t, const uint32_t[::1] at,
    const limb[:, ::1] b, const limb[:, ::1] c, index start, index stop,
):
    with nogil:
        fixed_extend_orders(
            x.shape[1], stop - start, &x[start, 0], &sums[start, 0, 0], sums.shape[1], b.shape[0],
            &t[0, 0], &at[start], &b[0, 0], &c[0, 0],
        )


def dot(
    const limb[:, ::1] x, const limb[:, ::1] t, const uint32_t[::1] at, index start, index stop
):
    cdef limb[::1] total = np.zeros(x.shape[1] + 1, dtype=np.uint64)
    with nogil:
        fixed_dot(x.shape[1], stop - start, &total[0], &x[start, 0], &t[0, 0], &at[start])
    return unpack(total)


def add_up(const limb[:, ::1] x, bint absolute, index start, index stop):
    cdef limb[::1] total = np.zeros(x.shape[1] + 1, dtype=np.uint64)
    with nogil:
        fixed_add_up(x.shape[1], stop - start, &total[0], &x[start, 0], absolute)
    return unpack(total)


def squares(const limb[:, ::1] x, const limb[:, ::1] centre, int64_t bit, index start, index stop):
    cdef double total = 0
    with nogil:
        fixed_squares(x.shape[1], &total, stop - start, &x[start, 0], &centre[0, 0], bit)
    return total


def cut(
    int64_t[:, ::1] digits, const limb[:, ::1] x, const limb[:, ::1] centre, int64_t bit,
    index start, index stop,
):
    with nogil:
        fixed_cut(
            x.shape[1], stop - start, &digits[start, 0], digits.shape[1], &x[start, 0],
            &centre[0, 0], bit,
        )
