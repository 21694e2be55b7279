"""What no rule can beat."""

import bisect
import functools

from ..short_vectors.sizes import volume
from . import units


@functools.lru_cache(maxsize=8)
def least_points(s: int, degree: int) -> int:
    """A proven lower bound on the points of a rule of this degree.

    The residues of a set of integer vectors of diameter `degree` must all differ. For s = 3, the
    dual lattice also packs octahedra of volume δ³/6, and no lattice does that more densely than
    18/19 (Minkowski).
    """
    half = degree // 2
    least = volume(s, half) + (volume(s - 1, half) if degree % 2 else 0)
    return max(least, -(-19 * (degree + 1) ** 3 // 108)) if s == 3 else least


def highest_degree(s: int, N: int) -> int:
    """A proven upper bound on the degree of a rule with N points."""
    if s == 1:
        return N - 1
    end = 1
    while least_points(s, end) <= N:
        end *= 2
    return bisect.bisect(range(end), N, key=lambda degree: least_points(s, degree)) - 1


@functools.lru_cache(maxsize=8)
def highest_coprime_degree(s: int, N: int) -> int:
    """The same where every component is coprime to N."""
    if s > units.count(N):  # two of them agree up to sign
        return min(1, N - 1)
    degree = highest_degree(s, N)
    return degree - 1 if N % 2 == 0 and degree % 2 == 0 else degree  # every dual weight is even
