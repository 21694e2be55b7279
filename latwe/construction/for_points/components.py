"""Component by component, for a given N: by reduced bases, or by tables where they fit."""

import contextlib
import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...degrees import screen
from ...runtime import limits
from ...runtime.jobs import Job, OutOfTime
from .. import units
from ..goals import Highest
from ..portfolio import TimeSlice
from ._least_weights import MAX_WEIGHT, LeastWeights
from ._random_cbc import random_cbc

MAX_TABLE = 2**26  # a longer table takes seconds for each component
TABLE_BYTES = 16  # for each point: three tables, the units, and those that are still allowed
BRANCHING_TIME = 6  # the same first components serve for so many times as long as they took
# Once less than this share of the units is allowed, a component is the best of so many. At
# (2^20, 10), the best of 30 leaves five times the choices for the last two.
CROWDED, CHOICES = 0.98, (1, 4, 32)
ROOM_SAMPLE = 2**13
FIRST_REACH = 0.4  # the small multiples of a component rule out nearly every candidate
SAMPLE = 256  # the candidates among which a greedy step chooses
LEADING_CUBES = 2**17  # the same over s³, where each needs a reduction
LEADING = 12  # without a table, so many components are chosen greedily


def table_fits(N: int) -> bool:
    return N <= MAX_TABLE and limits.fits(TABLE_BYTES * N)


def by_random_cbc(goal: Highest, korobov: bool, rise: bool, time_slice: TimeSlice) -> None:
    """Vectors from _dive.pyx, of a higher degree than the best or, without `rise`, of the same."""
    while True:
        delta = time_slice.best.built.degree + 1 + goal.step * rise
        g = random_cbc(
            goal.N, goal.s, delta, korobov, time_slice.seed(), time_slice.job.isa, time_slice.tick
        )
        time_slice.offer(goal.entry(g, "Korobov" if korobov else "components", time_slice.job))
        time_slice.tick()


def by_sieve(goal: Highest, rise: bool, time_slice: TimeSlice) -> None:
    """The same by a table: random first components, and then every choice of the last one."""
    N, poll, rng = goal.N, time_slice.job.poll, time_slice.rng
    if (delta := time_slice.best.built.degree + 1 + goal.step * rise) > MAX_WEIGHT or goal.s < 3:
        return by_random_cbc(goal, False, rise, time_slice)
    while True:
        started, choices = time.monotonic(), rng.choice(CHOICES) if rise else 1
        table, spare = (
            LeastWeights(N, delta, time_slice.job.isa),
            LeastWeights(N, delta, time_slice.job.isa),
        )
        g, allowed = [1], units.table(N)
        while True:
            spare.extend(table, g[-1], delta - 1, False, poll)
            table, spare = spare, table
            allowed = table.allowed(allowed, delta, poll)
            if len(g) == goal.s - 2 or len(g) + len(allowed) < goal.s:
                break
            g.append(_roomiest(table, spare, allowed, delta, choices, time_slice))
        end = started + BRANCHING_TIME * (time.monotonic() - started)
        for i in range(len(allowed) - 1, 0, -1) if len(g) == goal.s - 2 else ():
            j = rng.randint(0, i)  # each pair is tried once, in a random order
            x, allowed[j], last = int(allowed[j]), allowed[i], allowed[:i]
            for reach in (max(1, int(FIRST_REACH * delta)), delta - 1):
                if len(last):
                    spare.extend(table, x, reach, True, poll)
                    last = spare.allowed(last, delta, poll)
            if len(last):
                time_slice.offer(
                    goal.entry([*g, x, int(rng.choice(last))], "components", time_slice.job)
                )
                if rise:
                    return None
            poll()
            if time.monotonic() > end:
                break
        time_slice.tick()


def _roomiest(
    table: LeastWeights,
    spare: LeastWeights,
    allowed: NDArray[np.uint32],
    delta: int,
    choices: int,
    time_slice: TimeSlice,
) -> int:
    """Of a few allowed components, the one that leaves the most others allowed."""
    sample = allowed[:: 1 + len(allowed) // ROOM_SAMPLE].copy()

    def room(x: int) -> int:
        time_slice.job.poll()
        spare.extend(table, x, delta - 1, True, time_slice.job.poll)
        return len(spare.allowed(sample, delta, time_slice.job.poll))

    drawn = [int(time_slice.rng.choice(allowed)) for _ in range(choices)]
    crowded = len(allowed) < CROWDED * len(units.table(table.N))
    return max(drawn, key=room) if choices > 1 and crowded else drawn[0]


def by_greed(goal: Highest, time_slice: TimeSlice) -> None:
    """Each component keeps the degree as high as it can, so every leading part is good too."""
    time_slice.offer(goal.entry(greedy(goal, time_slice, math.inf), "components", time_slice.job))


def greedy(goal: Highest, time_slice: TimeSlice, seconds: float) -> list[int]:
    """The vector of `by_greed`. Levels too long for a table only steer its first components."""
    levels = [n for n in goal.levels if table_fits(2 * n if goal.least_N < goal.N else n)]
    until = MAX_WEIGHT if levels[-1:] == [goal.N] else 0
    g, weights = leading(
        goal, lambda size: units.drawn(goal.N, size, time_slice.rng), time_slice.job, until
    )
    if levels and len(g) < goal.s:
        with contextlib.suppress(OutOfTime), time_slice.job.within(seconds):
            _by_tables(
                goal, g, levels, [min(w, MAX_WEIGHT) for w in weights[: len(levels)]], time_slice
            )
    return units.distinct(goal.levels, goal.s, g, time_slice.rng)


def leading(
    goal: Highest, draw: Callable[[int], list[int]], job: Job, until: int = 0
) -> tuple[list[int], list[int]]:
    """1 and a few more components, each the best of a sample, and each level's least weight."""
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


def _by_tables(
    goal: Highest, g: list[int], levels: list[int], weights: list[int], time_slice: TimeSlice
) -> None:
    """Add components to g, with a table for each level. `weights` are their least weights."""
    poll, rng, top = time_slice.job.poll, np.random.default_rng(time_slice.seed()), levels[-1]
    tables = [
        LeastWeights(n, weight, time_slice.job.isa)
        for n, weight in zip(levels, weights, strict=True)
    ]
    spares = [
        LeastWeights(n, weight, time_slice.job.isa)
        for n, weight in zip(levels, weights, strict=True)
    ]
    # From this level up there are enough units for no two components to agree.
    roomy = next((i for i, n in enumerate(levels) if units.count(n) >= goal.s), len(levels) - 1)
    allowed = units.table(top)
    for j in range(goal.s):
        while j == len(g) and weights[-1] > 2 + goal.step:
            sample = rng.choice(allowed, SAMPLE) if len(allowed) else allowed
            if not len(sample := tables[-1].allowed(sample, weights[-1], poll)):
                allowed = tables[-1].allowed(allowed, weights[-1], poll)  # only now, as it is long
                sample = rng.choice(allowed, SAMPLE) if len(allowed) else allowed
            if weights[roomy] > 2:
                sample = sample[tables[roomy].weigh(sample, 3) == 3]
            if not len(sample):
                weights[-1], allowed = weights[-1] - goal.step, units.table(top)
                continue
            found = np.array(
                [each.weigh(sample, w) for each, w in zip(tables, weights, strict=True)]
            )
            best = int(np.log(found).sum(axis=0).argmax())
            weights = found[:, best].tolist()
            g.append(int(sample[best]) + top * time_slice.rng.randrange(goal.N // top))
        if weights[-1] <= 2 + goal.step:  # any distinct units keep a degree this low
            return
        for n, table, spare, weight in zip(levels, tables, spares, weights, strict=True):
            spare.extend(table, g[j] % n, weight - 1, False, poll)
        tables, spares = spares, tables
        poll()
