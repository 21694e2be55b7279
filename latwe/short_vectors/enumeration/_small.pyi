from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

MAX_DIMENSION: int

def degree(N: int, g: tuple[int, ...], isa: int) -> int: ...
def degrees(
    N: int,
    rules: NDArray[np.uint64],
    s: int,
    out: NDArray[np.int64],
    isa: int,
    poll: Callable[[], None],
) -> None: ...
def degrees_by_feeding(
    N: int, rules: list[list[int]], s: int, isa: int, poll: Callable[[], None]
) -> NDArray[np.int64]: ...
