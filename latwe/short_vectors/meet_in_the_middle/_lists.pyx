"""The short lists of vectors from which the runs of _kernel.pyx are made, with their residues."""

from libc.stdint cimport int32_t, int64_t

from ...residues cimport Group, add
from ...runtime.pacer cimport Pacer, spend

import numpy as np

cdef enum:  # the columns of the table that `grow` returns
    WEIGHT, PARENT, COORDINATE, VALUE, FIRST, COLUMNS


def grow(
    const int64_t[::1] orders, int64_t limbs, const int64_t[:, :, ::1] images,
    int64_t lowest, int64_t d, int64_t most, int64_t extend_below, expected, poll,
):
    """The vectors in the box −lowest..d that weigh at most `most`, from zero on, breadth first.

    images[0, j] is the residue of e_j, and images[1, j] that of −e_j. Each vector is its parent
    with one more term, at a later coordinate. Only those lighter than `extend_below` are parents.
    Returns their residues, and a table of their weights, their parents, the coordinates and values
    of their last terms, and their ancestors of one term.
    """
    cdef Group group = Group(orders.shape[0], limbs, &orders[0])
    cdef Pacer pacer = Pacer(<void *>poll, 0)
    cdef int64_t[:, ::1] residues = np.zeros((expected, group.words), np.int64)
    cdef int32_t[:, ::1] table = np.zeros((expected, COLUMNS), np.int32)
    cdef int64_t j, size, room, before, parent = 0, total = 1
    cdef int negative
    table[0, COORDINATE] = -1
    while parent < total:
        room = most - table[parent, WEIGHT] if table[parent, WEIGHT] < extend_below else 0
        for j in range(table[parent, COORDINATE] + 1, images.shape[1] if room else 0):
            for negative in range(2):
                before = parent
                for size in range(1, min(room, lowest if negative else d) + 1):
                    if total == table.shape[0]:
                        residues, table = _doubled(residues), _doubled(table)
                    add(&group, &residues[total, 0], &residues[before, 0], &images[negative, j, 0])
                    table[total, WEIGHT] = table[parent, WEIGHT] + size
                    table[total, PARENT] = parent
                    table[total, COORDINATE], table[total, VALUE] = j, -size if negative else size
                    table[total, FIRST] = table[parent, FIRST] if parent else total
                    before, total = total, total + 1
                    spend(&pacer, 10 * group.words)
        parent += 1
    return np.asarray(residues)[:total], np.asarray(table)[:total]


def sums(
    const int64_t[::1] orders, int64_t limbs, const int64_t[:, ::1] x, const int64_t[:, ::1] y
):
    """The residue x[i] + y[j], in row i·len(y) + j."""
    cdef Group group = Group(orders.shape[0], limbs, &orders[0])
    cdef int64_t[:, ::1] out = np.empty((x.shape[0] * y.shape[0], group.words), np.int64)
    cdef int64_t i, j
    for i in range(x.shape[0]):
        for j in range(y.shape[0]):
            add(&group, &out[i * y.shape[0] + j, 0], &x[i, 0], &y[j, 0])
    return np.asarray(out)


cdef _doubled(view):
    rows = np.asarray(view)
    larger = np.empty((2 * len(rows), rows.shape[1]), rows.dtype)
    larger[:len(rows)] = rows
    return larger
