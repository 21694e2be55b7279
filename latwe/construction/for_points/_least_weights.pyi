from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

MAX_WEIGHT: int

class LeastWeights:
    @property
    def N(self) -> int: ...
    def __init__(self, N: int, top: int, isa: int) -> None: ...
    def extend(
        self, source: LeastWeights, x: int, reach: int, last: bool, poll: Callable[[], None]
    ) -> None: ...
    def allowed(
        self, candidates: NDArray[np.uint32], delta: int, poll: Callable[[], None]
    ) -> NDArray[np.uint32]: ...
    def weigh(self, candidates: NDArray[np.uint32], cap: int) -> NDArray[np.intc]: ...
