"""The units mod N: the numbers that are coprime to N.

A coordinate of a rule takes N distinct values just when its component is a unit.
"""

import functools
import math
import random

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ..rule import LatticeRule


def only_units(rule: LatticeRule) -> bool:
    """Whether a rule has rank 1, and every component is a unit."""
    N = fmpz(rule.N)
    return rule.rank == 1 and all(N.gcd(x) == 1 for x in rule.g)


def distinct_values(rule: LatticeRule) -> list[int]:
    """How many values each coordinate takes on the points of a rule."""
    orders = [[n // int(fmpz(n).gcd(x)) for x in g] for n, g in rule.generators]
    return [math.lcm(*column) for column in zip(*orders, strict=True)]


def count(N: int) -> int:
    """The number of pairs ±x of units."""
    return (int(fmpz(N).euler_phi()) + 1) // 2


def drawn(N: int, size: int, rng: random.Random) -> list[int]:
    """Random units."""
    found: list[int] = []
    while len(found) < size:
        x = rng.randrange(N) | (~N & 1)
        if math.gcd(x, N) == 1:
            found.append(x)
    return found


def distinct(levels: list[int], s: int, start: list[int], rng: random.Random) -> list[int]:
    """`start`, filled up to s units mod the last level.

    They differ up to sign at each level in turn, for as long as it has any left.
    """
    g = list(start)
    for n in levels:
        if len(g) >= s:
            break
        seen, pairs = {min(x % n, -x % n) for x in g}, count(n)
        while len(g) < s and len(seen) < pairs:
            for x in drawn(levels[-1], min(s - len(g), pairs), rng):
                if (pair := min(x % n, -x % n)) not in seen:
                    seen.add(pair)
                    g.append(x)
    return [g[j % len(g)] for j in range(s)]


@functools.lru_cache(maxsize=2)
def table(N: int) -> NDArray[np.uint32]:
    """The lesser of each pair, in order."""
    is_unit = np.ones(N // 2 + 1, dtype=bool)
    for p, _ in fmpz(N).factor():
        is_unit[:: int(p)] = False
    return np.flatnonzero(is_unit).astype(np.uint32)
