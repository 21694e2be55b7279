from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

class Table:
    def __init__(
        self, orders: Sequence[int], length: int, modulus: int, poll: Callable[[], None]
    ) -> None: ...
    def add_coordinate(self, image: Sequence[int], d: int) -> None: ...
    def counts(self) -> NDArray[np.int64]: ...
