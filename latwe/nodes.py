"""The points of a rule, a block at a time, with no overflow at any N."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import groups
from .errors import InputError
from .groups import Generators
from .runtime import limits
from .runtime._floats import DefaultFloats
from .runtime.integers import brief, choice, sequence
from .runtime.reals import exact

ORDERS = ("linear", "radical-inverse")
BLOCK_ENTRIES = 2**16
WORD_MODULUS = 2**32  # up to here, t·g + (a residue) < 2^64
BELOW_ONE = 1 - 2.0**-53


def blocks(
    generators: Generators, integers: bool, order: str = "linear", shift: Any = None
) -> Iterator[NDArray[Any]]:
    """The rows of the table of points in order. The arguments are checked before the first."""
    N, s = groups.order(generators), len(generators[0][1])
    choice(order, "order", ORDERS)
    if order != "linear" and (len(generators) > 1 or N & (N - 1)):
        rank = f" at rank {len(generators)}" if len(generators) > 1 else ""
        raise InputError(
            f"the radical-inverse order needs rank 1 and a power of two, not N={brief(N)}{rank}"
        )
    if integers and shift is not None:
        raise InputError("shifted points are not integers over N; ask for one or the other")
    offsets = None if shift is None else _offsets(shift, s)
    found = _numerators(generators, order != "linear")
    return found if integers else (_points(block, N, offsets) for block in found)


def _numerators(generators: Generators, reverse: bool) -> Iterator[NDArray[Any]]:
    """The first generator's index runs fastest, or has its bits reversed."""
    N, s = groups.order(generators), len(generators[0][1])
    kind = np.uint64 if N <= WORD_MODULUS else object
    steps = [(n, np.array([x * (N // n) for x in g], dtype=kind)) for n, g in generators]
    rows = max(1, BLOCK_ENTRIES // s)
    for start in range(0, N, rows):
        index: Any = np.arange(min(rows, N - start)).astype(kind)[:, None] + start
        if reverse:
            bits = range((start + len(index) - 1).bit_length())
            index = sum(((index >> k & 1) * (N >> k + 1) for k in bits), 0 * index)
        numerators: Any = 0
        for n, step in steps:
            numerators = (numerators + index % n * step) % N
            index = index // n
        yield numerators


def _points(numerators: NDArray[Any], N: int, offsets: NDArray[np.float64] | None) -> Any:
    """Each quotient is correctly rounded, which past N = 2^53 can give 1.0.

    Its sum with an offset of at most 1 is rounded once more, and the fraction of that is exact.
    """
    with DefaultFloats():
        points = np.minimum((numerators / N).astype(float), BELOW_ONE)
        if offsets is not None:
            points += offsets
            points -= np.floor(points)
        return points


def _offsets(shift: Any, s: int) -> NDArray[np.float64]:
    """A shift modulo 1. It is reduced exactly, and then rounded."""
    if isinstance(shift, np.ndarray) and shift.shape == (1, s):
        shift = shift[0]
    entries = sequence(shift, "shift", f"{s} real numbers")
    if len(entries) != s:
        raise InputError(f"shift has {len(entries)} entries, but the rule has s={s}")
    with DefaultFloats():
        return np.array([float(exact(x, f"shift[{j}]") % 1) for j, x in enumerate(entries)])


def table(generators: Generators, integers: bool, order: str, shift: Any) -> NDArray[Any]:
    """All the points, as one array."""
    found = blocks(generators, integers, order, shift)
    N, s = groups.order(generators), len(generators[0][1])
    limits.check_memory(
        8 * s * limits.to_float(N),
        f"the table of N={brief(N)} points in {s} dimensions",
        "the command `latwe points` streams any number of them",
    )
    points = np.empty((N, s), dtype=np.int64 if integers else float)
    row = 0
    for block in found:
        points[row : row + len(block)] = block
        row += len(block)
    return points
