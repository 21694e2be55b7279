from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Indices = NDArray[np.uint32]
_Poll = Callable[[], None]

def fill(
    indices: _Indices,
    places: _Indices,
    N: int,
    start: int,
    first: int,
    axes: Sequence[tuple[int, int]],
    poll: _Poll,
) -> None: ...
def multiply(
    out: _Indices, indices: _Indices, places: _Indices, N: int, z: int, poll: _Poll
) -> None: ...
def shift(
    out: _Indices,
    indices: _Indices,
    places: _Indices,
    N: int,
    z: int,
    orbits: NDArray[np.int64],
    poll: _Poll,
) -> None: ...
