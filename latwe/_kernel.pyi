from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .short_vectors.meet_in_the_middle.runs import Runs

class Sweep:
    def __init__(
        self,
        runs: Runs,
        low: NDArray[np.int64],
        top: int,
        most_stored: int,
        modulus: int,
        most_pairs: int | None,
        poll: Callable[[], None],
    ) -> None: ...
    def use_words(
        self, most_stored: int, row_length: int, widest: int, patience: int, isa: int
    ) -> None: ...
    def advance(self, width: NDArray[np.int64], slices: int, share: float, plain: bool) -> None: ...
    def take_counts(self) -> dict[int, int]: ...
    def take_pairs(self) -> NDArray[np.int64]: ...
