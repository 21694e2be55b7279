from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

def aligned(count: int) -> NDArray[np.int64]: ...

class Transform:
    p: int
    lanes: int
    longest: int
    def __init__(
        self, p: int, root: int, longest: int, isa: int, poll: Callable[[], None]
    ) -> None: ...
    def prepare(
        self, x: NDArray[np.int64], shape: Sequence[int], poll: Callable[[], None]
    ) -> None: ...
    def convolve(
        self,
        x: NDArray[np.int64],
        spectrum: NDArray[np.int64],
        shape: Sequence[int],
        poll: Callable[[], None],
    ) -> None: ...
    def convolve_half(
        self, x: NDArray[np.int64], spectrum: NDArray[np.int64], poll: Callable[[], None]
    ) -> None: ...
