"""Which of several lightest dual vectors is *the* witness, so that no answer depends on timing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.jobs import Poll

Vector = tuple[int, ...]

BLOCK_ENTRIES = 2**20  # NumPy takes some milliseconds over so many, between two polls


def weight(vector: Sequence[int]) -> int:
    """The sum of the sizes of the coordinates."""
    return sum(map(abs, vector))


def trimmed(vector: Sequence[int]) -> Vector:
    """A nonzero vector without its trailing zeros, and with the sign that makes it end above 0."""
    end = len(vector)
    while not vector[end - 1]:
        end -= 1
    return tuple(vector[:end]) if vector[end - 1] > 0 else tuple([-x for x in vector[:end]])


def preference(vector: Vector) -> tuple[int, int, list[int]]:
    """The key of a trimmed vector: the least wins.

    The lighter comes first. Then coordinates are compared from the last one back, in the order
    0, 1, −1, 2, −2, …
    """
    return weight(vector), len(vector), [2 * x - 1 if x > 0 else -2 * x for x in reversed(vector)]


def in_order(vectors: NDArray[Any], poll: Poll) -> NDArray[Any]:
    """Nonzero rows, each signed as by `trimmed`, in the order of `preference`.

    The result is int64 if every entry fits. Unless `vectors` holds Python ints, each row must
    weigh less than 2^62. Its signs are changed in place.
    """
    m, s = vectors.shape
    height = max(1, BLOCK_ENTRIES // s)
    blocks = [slice(start, start + height) for start in range(0, m, height)]
    heaviest = largest = 0
    for block in blocks:
        poll()
        rows = vectors[block]
        last = s - 1 - (rows[:, ::-1] != 0).argmax(axis=1)
        rows[rows[np.arange(len(rows)), last] < 0] *= -1
        heaviest = max(heaviest, int(abs(rows).sum(axis=1).max()))
        largest = max(largest, int(rows.max()), -1 - int(rows.min()))
    # Keys of one length, in big-endian bytes, sort as `preference` does: trailing zeros become
    # leading ones, so the shorter vector comes first.
    size = np.min_scalar_type(min(2 * heaviest, 2**63)).itemsize
    size = max(size, -(-(2 * heaviest).bit_length() // 8))
    keys = np.empty(m, f"S{(s + 1) * size}")
    for block in blocks:
        poll()
        rows = vectors[block, ::-1].astype(object if heaviest >= 2**62 else np.int64)
        codes = np.column_stack([abs(rows).sum(axis=1), 2 * abs(rows) - (rows > 0)])
        if rows.dtype == object:
            keys[block] = [b"".join([x.to_bytes(size) for x in row]) for row in codes.tolist()]
        else:
            keys[block] = codes.astype(f">u{size}", order="C").view(keys.dtype).ravel()
    order = keys.argsort()
    del keys
    ordered = np.empty((m, s), np.int64 if largest < 2**63 else object)
    for block in blocks:
        poll()
        ordered[block] = vectors[order[block]]
    return ordered
