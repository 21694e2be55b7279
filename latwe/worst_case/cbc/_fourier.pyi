from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

def relative_error(length: int) -> int: ...

class Fourier:
    def __init__(self, longest: int, isa: int) -> None: ...
    def prepare(self, x: NDArray[np.float64], cyclic: bool, poll: Callable[[], None]) -> None: ...
    def convolve(
        self,
        x: NDArray[np.float64],
        spectrum: NDArray[np.float64],
        cyclic: bool,
        poll: Callable[[], None],
    ) -> None: ...
