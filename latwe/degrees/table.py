"""The degree of a rule at many sizes, within one time limit, to stand beside its errors."""

import functools
import time
from collections.abc import Callable

from ..rule import LatticeRule
from ..runtime.jobs import Progress
from .degree import degree_bounds

Bounds = tuple[int, int]

SHARE = 1 / 4  # of the time that is left, for one search


def at_size(rule: LatticeRule, N: int) -> LatticeRule:
    """The rule itself, or its generating vector with another number of points."""
    return rule if N == rule.N else LatticeRule(N, rule.g)


def bounds_by_size(
    rule: LatticeRule,
    levels: list[int],
    dimensions: list[int],
    seconds: float,
    threads: int | None,
    progress: Progress,
) -> dict[tuple[int, int], Bounds | None]:
    """Proven bounds for each N and s, or None where the time ran out before any was known."""
    end = time.perf_counter() + seconds

    def search(level: LatticeRule, s: int) -> Bounds | None:
        if (left := end - time.perf_counter()) <= 0:
            return None
        part = level if s == level.s else level.project(range(s))
        return degree_bounds(part, time_limit=SHARE * left, threads=threads, progress=progress)

    found = {}
    for N in levels:
        column = _bisect(dimensions, functools.partial(search, at_size(rule, N)))
        found.update({(N, s): bounds for s, bounds in zip(dimensions, column, strict=True)})
    return found


def _bisect(dimensions: list[int], search: Callable[[int], Bounds | None]) -> list[Bounds | None]:
    """The degree never rises with the dimension, so one between two equal ones needs no search."""
    found: list[Bounds | None] = [None] * len(dimensions)
    for i in sorted({0, len(found) - 1}):
        found[i] = search(dimensions[i])
    spans = [(0, len(found) - 1)]
    for first, last in spans:
        before, after = found[first], found[last]
        if last - first < 2 or before is None:
            continue
        middle, known = (first + last) // 2, (after[0] if after else 0, before[1])
        if known[0] < known[1] and (bounds := search(dimensions[middle])):
            found[middle] = max(bounds[0], known[0]), min(bounds[1], known[1])
            spans += [(first, middle), (middle, last)]
        else:
            found[first + 1 : last] = [known] * (last - first - 1)
    return found
