from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Transform: ...

class Direct(Transform):
    def __init__(self, p: int, omega: int, exponent: int, isa: int) -> None: ...

class Chirp(Transform):
    def __init__(
        self,
        p: int,
        omega: int,
        exponent: int,
        helpers: Sequence[tuple[int, int]],
        size: int,
        isa: int,
        poll: Callable[[], None],
    ) -> None: ...

class PowerSums:
    def __init__(
        self,
        transform: Transform,
        orders: NDArray[np.uint64],
        phases: NDArray[np.uint64],
        parts: Sequence[tuple[int, int, int]],
        top: int,
        isa: int,
        poll: Callable[[], None],
    ) -> None: ...
    def sum(self, period: int, blocks: range, poll: Callable[[], None]) -> NDArray[np.int64]: ...
