from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def grow(
    orders: NDArray[np.int64],
    limbs: int,
    images: NDArray[np.int64],
    lowest: int,
    d: int,
    most: int,
    extend_below: int,
    expected: int,
    poll: Callable[[], None],
) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
def sums(
    orders: NDArray[np.int64], limbs: int, x: NDArray[np.int64], y: NDArray[np.int64]
) -> NDArray[np.int64]: ...
