from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

_Limbs = NDArray[np.uint64]
_Indices = NDArray[np.uint32]
_Radii = NDArray[np.float64]
_Exponents = NDArray[np.int32]

def pack(values: Iterable[int], limbs: int) -> _Limbs: ...
def unpack(row: _Limbs) -> int: ...
def tabulate(
    t: _Limbs, indices: _Indices, N: int, reciprocal: _Limbs, c: _Limbs, start: int, stop: int
) -> None: ...
def extend_products(
    x: _Limbs, t: _Limbs, at: _Indices, b: _Limbs, start: int, stop: int
) -> None: ...
def extend_balls(
    x: _Limbs,
    radii: _Radii,
    exponents: _Exponents,
    t: _Limbs,
    at: _Indices,
    b: _Limbs,
    error: int,
    start: int,
    stop: int,
) -> int: ...
def align_balls(
    out: _Limbs, x: _Limbs, radii: _Radii, exponents: _Exponents, least: int, start: int, stop: int
) -> int: ...
def extend_orders(
    x: _Limbs, sums: _Limbs, t: _Limbs, at: _Indices, b: _Limbs, c: _Limbs, start: int, stop: int
) -> None: ...
def dot(x: _Limbs, t: _Limbs, at: _Indices, start: int, stop: int) -> int: ...
def add_up(x: _Limbs, absolute: bool, start: int, stop: int) -> int: ...
def squares(x: _Limbs, centre: _Limbs, bit: int, start: int, stop: int) -> float: ...
def cut(
    digits: NDArray[np.int64], x: _Limbs, centre: _Limbs, bit: int, start: int, stop: int
) -> None: ...
