from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Arithmetic:
    def __init__(self, p: int, isa: int) -> None: ...
    def products(self, operands: Sequence[int]) -> tuple[int, int]: ...

class Terms(Arithmetic):
    def __init__(
        self,
        p: int,
        trace: int,
        orders: NDArray[np.uint64],
        phases: NDArray[np.uint64],
        d: int,
        length: int,
        isa: int,
    ) -> None: ...
    def sum(
        self, period: int, step: int, cosets: range, indices: range, poll: Callable[[], None]
    ) -> NDArray[np.int64]: ...
