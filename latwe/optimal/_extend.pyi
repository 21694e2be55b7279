from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Extender:
    def __init__(
        self,
        orders: Sequence[int],
        automorphisms: NDArray[np.int32],
        s: int,
        degree: int,
        isa: int,
        poll: Callable[[], None],
        coprime: bool = False,
    ) -> None: ...
    def first(
        self, part: int, parts: int, trail: NDArray[np.int32], poll: Callable[[], None]
    ) -> list[list[int]] | None: ...
