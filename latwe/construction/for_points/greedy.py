"""Greedy component-by-component search, in which the degree is not set beforehand.

Each component keeps the degree as high as it can, at every level. The degree falls as the vector
grows, so a whole vector always results. The other searches start from it.
"""

import math
from collections.abc import Callable

import numpy as np

from ...degrees import screen
from ...runtime.jobs import Job
from .. import units
from ..goals import Highest
from ..portfolio import TimeSlice
from . import merit
from ._least_weights import MAX_WEIGHT
from .prefix import QUICK_TABLE, Prefix, completed, table_levels

SAMPLE = 256  # the candidates among which a step chooses by the tables
LEADING_CUBES = 2**17  # the same over s³, where each candidate needs a reduction
LEADING_WORK = 0.005  # of such a step
LEADING = 12  # without a table, so many components are chosen greedily


def strategy(goal: Highest, time_slice: TimeSlice) -> None:
    """Offer one greedy vector."""
    merit.offer(goal, vector(goal, time_slice, math.inf), "components", time_slice)


def vector(goal: Highest, time_slice: TimeSlice, work: float) -> list[int]:
    """A greedy vector. After so much work, the remaining components are only distinct units."""
    levels, rng = table_levels(goal), time_slice.rng
    until = MAX_WEIGHT if levels[-1:] == [goal.N] and goal.N <= QUICK_TABLE else 0
    g, weights = leading(goal, lambda size: units.drawn(goal.N, size, rng), time_slice.job, until)
    time_slice.charge(len(g) * LEADING_WORK)
    if not levels or len(g) == goal.s:
        return units.distinct(goal.levels, goal.s, g, rng)
    prefix = Prefix(levels, [min(w, MAX_WEIGHT) for w in weights[: len(levels)]], time_slice)
    for x in g:
        prefix.append(x)
    _by_tables(goal, prefix, work)
    return completed(goal, prefix.g, rng, len(g))


def leading(
    goal: Highest, draw: Callable[[int], list[int]], job: Job, until: int = 0
) -> tuple[list[int], list[int]]:
    """1 and a few more components, each the best of a sample, and each level's least weight.

    It needs no table, and stops once the least weight at N is down to `until`.
    """
    g, weights = [1], goal.levels
    while len(g) < min(goal.s, LEADING) and weights[-1] > until:
        s = len(g) + 1
        size = max(8, LEADING_CUBES // s**3 // len(goal.levels))
        sample = np.array([[*g, x] for x in draw(size)], np.uint64)
        rows = (sample if n == goal.N else sample % np.uint64(n) for n in goal.levels)
        pairs = zip(goal.levels, rows, strict=True)
        found = np.array([screen.degrees(n, each, s, job) + 1 for n, each in pairs])
        best = int(np.log(found.astype(float)).sum(axis=0).argmax())
        g.append(int(sample[best, -1]))
        weights = found[:, best].tolist()
    return g, weights


def _by_tables(goal: Highest, prefix: Prefix, work: float) -> None:
    """Go on from a prefix whose caps are its least weights, and keep them so."""
    lowest = 2 + goal.step  # any units that differ up to sign have this least weight
    # From this level up there are enough units for that, so it is required too.
    roomy = next((i for i, n in enumerate(prefix.levels) if units.count(n) >= goal.s), -1)
    required = [2] * len(prefix.levels)
    required[roomy] = min(3, prefix.caps[roomy])
    prefix.require([*required[:-1], prefix.caps[-1]])
    while len(prefix.g) < goal.s and prefix.caps[-1] > lowest and prefix.time_slice.spent < work:
        sample = prefix.sample(SAMPLE)
        if len(sample):
            found = prefix.weights_with(sample)
            best = int(np.log(found).sum(axis=0).argmax())
            prefix.caps = found[:, best].tolist()
            prefix.append(int(sample[best]))
        else:  # no unit keeps the degree at the last level
            prefix.caps = [*prefix.caps[:-1], prefix.caps[-1] - goal.step]
            prefix.require([*required[:-1], prefix.caps[-1]])
