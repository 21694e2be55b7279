"""The units mod N, which are the components that a rule for a given N may have."""

import functools
import math
import random

import numpy as np
from flint import fmpz
from numpy.typing import NDArray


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
