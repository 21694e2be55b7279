from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

POINTS_PER_TILE: int

def tiled(tiles: int, rows: int) -> _Floats: ...

class Factors:
    def __init__(self, data: _Floats, points: int, E: int) -> None: ...

class FromTable(Factors): ...

class FromCosines(Factors):
    def __init__(self, data: _Floats, points: int, E: int, roots: _Floats) -> None: ...

class FromQuotients(Factors):
    def __init__(
        self,
        data: _Floats,
        points: int,
        E: int,
        coarse: _Floats,
        fine: _Floats,
        d: int,
        L: int,
        first: int,
        least: float,
    ) -> None: ...

def sum_products(
    orders: NDArray[np.uint64],
    phases: NDArray[np.uint64],
    terms: range,
    factors: Factors,
    doubt: float,
    isa: int,
    poll: Callable[[], None],
) -> _Floats: ...
