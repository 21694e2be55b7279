from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...groups import Generators

class Halves:
    def __init__(
        self,
        generators: Generators,
        h: int,
        lowest: int,
        d: int,
        size: int,
        poll: Callable[[], None],
    ) -> None: ...
    def count(self, pivots: range, radius: int, poll: Callable[[], None]) -> list[int]: ...
    def terms(self, pivots: range, radius: int, poll: Callable[[], None]) -> NDArray[np.int64]: ...
