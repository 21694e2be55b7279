from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Words = NDArray[np.int64]

def reduce(out: _Words, digits: _Words, p: int, poll: Callable[[], None]) -> None: ...
def add_projection(
    sums: _Words | NDArray[np.float64], start: int, projection: NDArray[np.uint32]
) -> None: ...
def join(
    out: NDArray[np.uint64],
    residues: _Words,
    primes: _Words,
    fractions: NDArray[np.uint64],
    start: int,
    stop: int,
) -> int: ...
def excess(
    out: NDArray[np.float64], x: NDArray[np.uint64], least: int, start: int, stop: int
) -> None: ...
