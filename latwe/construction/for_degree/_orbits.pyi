from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def try_orbits(
    sources: NDArray[np.intc],
    signs: NDArray[np.float64],
    lengths: NDArray[np.intc],
    delta: int,
    units_from: float,
    volume: float,
    heavy: bool,
    max_rank: int,
    state: int,
    isa: int,
    finds: list[list[list[int]]],
    poll: Callable[[], None],
) -> None: ...
