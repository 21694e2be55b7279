"""The points of a rule, a block at a time, with no overflow at any N."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import groups
from .groups import Generators
from .runtime import limits
from .runtime._floats import DefaultFloats
from .runtime.integers import brief

BLOCK_ENTRIES = 2**16
WORD_MODULUS = 2**32  # up to here, t·g + (a residue) < 2^64
BELOW_ONE = 1 - 2.0**-53


def blocks(generators: Generators, integers: bool) -> Iterator[NDArray[Any]]:
    """Yield the rows of the table of points in order, the first generator's index fastest."""
    N, s = groups.order(generators), len(generators[0][1])
    kind = np.uint64 if N <= WORD_MODULUS else object
    steps = [(n, np.array([x * (N // n) for x in g], dtype=kind)) for n, g in generators]
    rows = max(1, BLOCK_ENTRIES // s)
    for start in range(0, N, rows):
        index = np.arange(min(rows, N - start)).astype(kind)[:, None] + start
        numerators: Any = 0
        for n, step in steps:
            numerators = (numerators + index % n * step) % N
            index = index // n
        yield numerators if integers else _quotients(numerators, N)


def _quotients(numerators: NDArray[Any], N: int) -> Any:
    """Each quotient is correctly rounded, which past N = 2^53 can give 1.0."""
    with DefaultFloats():
        return np.minimum((numerators / N).astype(float), BELOW_ONE)


def table(generators: Generators, integers: bool) -> NDArray[Any]:
    """All the points, as one array."""
    N, s = groups.order(generators), len(generators[0][1])
    limits.check_memory(
        8 * s * limits.to_float(N),
        f"the table of N={brief(N)} points in {s} dimensions",
        "the command `latwe points` streams any number of them",
    )
    points = np.empty((N, s), dtype=np.int64 if integers else float)
    row = 0
    for block in blocks(generators, integers):
        points[row : row + len(block)] = block
        row += len(block)
    return points
