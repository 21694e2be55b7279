from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

POINTS_PER_TILE: int

def tiled(tiles: int, rows: int) -> NDArray[np.float64]: ...
def sum_products(
    orders: NDArray[np.uint64],
    phases: NDArray[np.uint64],
    terms: range,
    points: int,
    data: NDArray[np.float64],
    roots: NDArray[np.float64] | None,
    paired: bool,
    doubt: float,
    isa: int,
    poll: Callable[[], None],
) -> NDArray[np.float64]: ...
