from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Enumeration:
    radius: int
    narrowing: float
    def __init__(
        self, basis: list[list[int]], unit: int, isa: int, poll: Callable[[], None]
    ) -> None: ...
    @property
    def basis(self) -> list[list[int]]: ...
    @property
    def determinants(self) -> list[int]: ...
    @property
    def unit(self) -> int: ...
    @property
    def levels(self) -> int: ...
    def sharpen(self, poll: Callable[[], None]) -> None: ...
    def visit(
        self,
        prefix: tuple[int, ...],
        bottom: int,
        found: Callable[[tuple[int, ...]], object],
        poll: Callable[[], None],
    ) -> None: ...
    def tally(
        self, prefix: tuple[int, ...], d: int, counts: NDArray[np.int64], poll: Callable[[], None]
    ) -> None: ...
