from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Table:
    def __init__(
        self,
        orders: NDArray[np.int64],
        images: NDArray[np.int64],
        d: int,
        lee: bool,
        length: int,
        modulus: int,
        isa: int,
    ) -> None: ...
    def fill(self, stop: int, part: int, parts: int, poll: Callable[[], None]) -> None: ...
    def read(
        self, start: int, top: int, part: int, parts: int, poll: Callable[[], None]
    ) -> NDArray[np.uint64]: ...
    def choose(self, j: int) -> None: ...
    def update(
        self, rows: range, filled: int, part: int, parts: int, poll: Callable[[], None]
    ) -> None: ...
