"""From the estimated scores to the few candidates that can still be the next component."""

import math
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from .estimates import Estimate
from .goals import Goal, largest_tolerance
from .orbits import Indices
from .terms import Terms

Floats = NDArray[np.float64]

SLACK = 2.0**-38  # covers the relative error of an excess, and the few roundings here
LARGE = 2.0**500  # two such numbers have a finite product


class Shortlist(NamedTuple):
    """Candidates in increasing order, among which are the next component and a minimiser."""

    candidates: Indices
    levels: NDArray[np.intp]  # for each, how many of the first levels can affect its value
    final: bool = False  # whether the estimate is already far finer than a tie


def count_within(estimate: Estimate, terms: Terms, widened: int = 0) -> int:
    """At least the number of candidates that could tie with the best at the top level.

    It is what a list would hold if the error were so many bits longer. It needs no direct sum.
    """
    with terms.precision():
        width = estimate.error * arb(2) ** widened + largest_tolerance(terms) / estimate.unit
        return int(np.count_nonzero(estimate.excess[-1] <= _above(width)))


def shortlist(estimate: Estimate, goal: Goal, terms: Terms, candidates: Indices) -> Shortlist:
    """Keep those whose lower bound is within a tie of the least upper bound."""
    best = [terms.scores(int(candidates[i]), m)[-1] for m, i in enumerate(estimate.best, 1)]
    with terms.precision():
        # Doubles measure from the largest of the levels' own minima, in the largest of their units.
        starts = [a + b * score for (a, b), score in zip(goal.lines, best, strict=True)]
        steps = [b * estimate.unit for _, b in goal.lines]
        zero, unit = max(x.mid() for x in starts), max(x.abs_upper() for x in steps)
        noise = arb(0, estimate.error)
        lines = [
            ((a + b * noise - zero) / unit, b / unit) for a, b in zip(starts, steps, strict=True)
        ]
        tolerance = goal.tolerance(starts[-1] + steps[-1] * noise) / unit
        least_tie, most_tie = _below(tolerance), _above(tolerance)
        final = all(b * estimate.error * 2**60 < tolerance for _, b in lines)
        ends = [(_below(a), max(0, _below(b)), _above(a), _above(b)) for a, b in lines]
        at_best = [_above((a - zero) / unit) for a in starts]  # known from the direct sums
    lower = upper = np.full(1, -np.inf)
    uppers = []
    for m, (excess, (a, b, c, d)) in enumerate(zip(estimate.excess, ends, strict=True)):
        with np.errstate(over="ignore", under="ignore"):
            uppers.append(c + d * np.maximum(excess, 1 / LARGE))
            lower = _larger(lower, a + b * np.minimum(excess, LARGE))
        uppers[m][estimate.best[m]] = at_best[m]
        upper = _larger(upper, uppers[-1])
        terms.job.poll()
    floor, ceiling = float(lower.min()), float(upper.min())
    kept = np.flatnonzero(lower <= ceiling + abs(ceiling) * SLACK + most_tie)
    first = kept[candidates[kept].argmin()]
    if (float(upper[first]) - floor) * (1 + SLACK) < least_tie:
        kept = np.array([first])
    return Shortlist(*_distinct(kept, candidates, uppers, floor), final)


def _larger(lower_levels: Floats, level: Floats) -> Floats:
    """For N = 2^m the units are the powers of 5, so a lower level repeats along a higher one."""
    return np.maximum(level.reshape(-1, len(lower_levels)), lower_levels).ravel()


def _distinct(
    kept: NDArray[np.intp], candidates: Indices, uppers: list[Floats], floor: float
) -> tuple[Indices, NDArray[np.intp]]:
    """Keep the least of those candidates that must have the same value.

    No value is below `floor`, so a level at which a candidate is below that does not affect it.
    Two candidates that agree at the highest level that does, agree at all the lower ones too.
    """
    levels, places, start = np.zeros_like(kept), np.zeros_like(kept), 0
    for m, upper in enumerate(uppers, 1):
        own = kept % len(upper)
        affects = upper[own] >= floor
        levels[affects], places[affects] = m, start + own[affects]
        start += len(upper)
    z, least = candidates[kept], np.full(start, 2**32 - 1, dtype=np.uint32)
    np.minimum.at(least, places, z)
    chosen = np.flatnonzero(least[places] == z)
    chosen = chosen[z[chosen].argsort()]
    return z[chosen], levels[chosen]


def _above(x: arb) -> float:
    """A double that is above x by a relative SLACK, is not 0, and is at least −LARGE."""
    end = float(x.upper()) if x.is_finite() else math.inf
    end = max(end, -LARGE)
    return end + abs(end) * SLACK + 1 / LARGE


def _below(x: arb) -> float:
    return -_above(-x)
