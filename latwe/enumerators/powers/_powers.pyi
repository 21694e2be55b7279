from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ...fields._transform import Transform

class Sparse: ...

class Direct(Sparse):
    def __init__(
        self, p: int, omega: int, exponent: int, isa: int, poll: Callable[[], None]
    ) -> None: ...

class Chirp(Sparse):
    def __init__(
        self,
        p: int,
        omega: int,
        exponent: int,
        helpers: Sequence[Transform],
        isa: int,
        poll: Callable[[], None],
    ) -> None: ...

class Recurrence(Sparse):
    def __init__(
        self,
        p: int,
        omega: int,
        exponent: int,
        helpers: Sequence[Transform],
        numerator: NDArray[np.int64],
        denominator: NDArray[np.int64],
        inverse: NDArray[np.int64],
        isa: int,
        poll: Callable[[], None],
    ) -> None: ...

class PowerSums:
    def __init__(
        self,
        transform: Sparse,
        orders: NDArray[np.uint64],
        phases: NDArray[np.uint64],
        parts: Sequence[tuple[int, int, int]],
        top: int,
        isa: int,
        poll: Callable[[], None],
    ) -> None: ...
    def sum(self, period: int, blocks: range, poll: Callable[[], None]) -> NDArray[np.int64]: ...
