from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Annealing:
    def __init__(
        self, packing: NDArray[np.float64], combinations: NDArray[np.int32], seed: int, isa: int
    ) -> None: ...
    def run(
        self,
        delta: int,
        units_from: float,
        volume: float,
        max_rank: int,
        even: bool,
        unit_penalty: float,
        temperature: float,
        moves: int,
        finds: list[list[list[int]]],
        poll: Callable[[], None],
    ) -> None: ...
