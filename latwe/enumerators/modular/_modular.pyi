from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

LONGEST_TABLE: int
LADDER_ROWS: int
LOW_PRIMES_STOP: int
MOST_GROUP_DEGREE: int

def products(p: int, operands: Sequence[int], isa: int) -> list[int]: ...

class Terms:
    def __init__(
        self,
        p: int,
        trace: int,
        orders: NDArray[np.uint64],
        phases: NDArray[np.uint64],
        d: int,
        length: int,
        lee: bool,
        isa: int,
        grouped: bool = False,
    ) -> None: ...
    def sum(
        self, odd: int, width: int, cosets: range, indices: range, poll: Callable[[], None]
    ) -> NDArray[np.int64]: ...
