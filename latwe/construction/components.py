"""Component by component, for a given N: by reduced bases, or by tables where they fit."""

import contextlib
import math

import numpy as np
from numpy.typing import NDArray

from ..degrees import screen
from ..degrees.hunt import is_small
from ..runtime import limits
from ..runtime.jobs import OutOfTime
from . import units
from ._dive import dive
from ._slack import MAX_WEIGHT, Slack
from .goals import Highest
from .race import Turn

MAX_TABLE = 2**26  # a longer table takes seconds for each component
TABLE_BYTES = 16  # for each point: three tables, the units, and those that are still allowed
BRANCHES = 32  # the last but one components that are tried after the same first ones
FIRST_REACH = 0.4  # the small multiples of a component rule out nearly every candidate
SAMPLE = 256  # the candidates among which a greedy step chooses
LEADING_CUBES = 2**17  # the same over s³, where each needs a reduction
LEADING = 12  # without a table, so many components are chosen greedily


def table_fits(N: int) -> bool:
    return N <= MAX_TABLE and limits.fits(TABLE_BYTES * N)


def by_dives(goal: Highest, korobov: bool, rise: bool, turn: Turn) -> None:
    """Vectors from _dive.pyx, of a higher degree than the best or, without `rise`, of the same."""
    while True:
        delta = turn.best.built.degree + 1 + goal.step * rise
        g = dive(goal.N, goal.s, delta, korobov, turn.seed(), turn.job.isa, turn.tick)
        turn.offer(goal.entry(g, "Korobov" if korobov else "components", turn.job))
        turn.tick()


def by_sieve(goal: Highest, rise: bool, turn: Turn) -> None:
    """The same by a table: random first components, and then every choice of the last one."""
    N, poll, chance = goal.N, turn.job.poll, turn.chance
    if (delta := turn.best.built.degree + 1 + goal.step * rise) > MAX_WEIGHT or goal.s < 3:
        return by_dives(goal, False, rise, turn)
    reach = delta - 1
    while True:
        table, spare = Slack(N, delta, turn.job.isa), Slack(N, delta, turn.job.isa)
        g, allowed = [1], units.table(N)
        while True:
            spare.extend(table, g[-1], reach, False, poll)
            table, spare = spare, table
            allowed = table.allowed(allowed, delta, poll)
            if len(g) == goal.s - 2 or len(g) + len(allowed) < goal.s:
                break
            g.append(int(chance.choice(allowed)))
        for i in chance.sample(range(len(allowed)), min(len(allowed), BRANCHES)):
            x, last = int(allowed[i]), allowed
            for part in (max(1, int(FIRST_REACH * reach)), reach):
                if len(last) and len(g) == goal.s - 2:
                    spare.extend(table, x, part, True, poll)
                    last = spare.allowed(last, delta, poll)
            if len(last) and len(g) == goal.s - 2:
                turn.offer(goal.entry([*g, x, int(chance.choice(last))], "components", turn.job))
                if rise:
                    return None
            turn.tick()
        turn.tick()


def by_greed(goal: Highest, turn: Turn) -> None:
    """Each component keeps the degree as high as it can, so every leading part is good too."""
    turn.offer(goal.entry(greedy(goal, turn, math.inf), "components", turn.job))


def greedy(goal: Highest, turn: Turn, seconds: float) -> list[int]:
    """The vector of `by_greed`. Levels too long for a table only steer its first components."""
    levels = [n for n in goal.levels if table_fits(2 * n if goal.least_N < goal.N else n)]
    g, weights = _leading(goal, turn, until=MAX_WEIGHT if levels[-1:] == [goal.N] else 0)
    if levels and len(g) < goal.s:
        with contextlib.suppress(OutOfTime), turn.job.within(seconds):
            _by_tables(goal, g, levels, [min(w, MAX_WEIGHT) for w in weights], turn)
    return units.distinct(goal.N, goal.s, g, turn.chance)


def _leading(goal: Highest, turn: Turn, until: int) -> tuple[list[int], list[int]]:
    """The first components, each the best of a sample, and the least weight at each level."""
    g, weights = [1], goal.levels
    while len(g) < min(goal.s, LEADING) and weights[-1] > until and is_small(goal.N, len(g) + 1):
        s = len(g) + 1
        size = max(8, LEADING_CUBES // s**3 // len(goal.levels))
        sample = np.empty((size, s), np.uint64)
        sample[:, :-1], sample[:, -1] = (
            np.array(g, np.uint64),
            units.drawn(goal.N, size, turn.chance),
        )
        found = np.array(
            [
                screen.degrees(n, sample if n == goal.N else sample % np.uint64(n), s, turn.job) + 1
                for n in goal.levels
            ]
        )
        best = int(np.log(found.astype(float)).sum(axis=0).argmax())
        g.append(int(sample[best, -1]))
        weights = found[:, best].tolist()
    return g, weights


def _by_tables(
    goal: Highest, g: list[int], levels: list[int], weights: list[int], turn: Turn
) -> None:
    """Add components to g, with a table for each level. `weights` are their least weights."""
    poll, chance, top = turn.job.poll, np.random.default_rng(turn.seed()), levels[-1]
    tables = [[Slack(n, weights[i], turn.job.isa) for _ in range(2)] for i, n in enumerate(levels)]
    allowed: NDArray[np.uint32] = units.table(top)
    last = len(levels) - 1
    for j in range(goal.s):
        if j >= len(g):
            sample = chance.choice(allowed, SAMPLE) if len(allowed) else allowed
            # The list is filtered only once a sample of it has nothing that keeps the degree.
            while not len(sample := tables[-1][0].allowed(sample, weights[last], poll)):
                allowed = tables[-1][0].allowed(allowed, weights[last], poll)
                if not len(allowed):
                    weights[last] -= 1 + (top % 2 == 0 and weights[last] % 2 == 0)
                    allowed = units.table(top)
                sample = chance.choice(allowed, SAMPLE)
            found = np.array(
                [pair[0].weigh(sample, w) for pair, w in zip(tables, weights, strict=False)]
            )
            best = int(np.log(found).sum(axis=0).argmax())
            weights[: len(levels)] = found[:, best].tolist()
            g.append(int(sample[best]) + top * turn.chance.randrange(goal.N // top))
        if weights[last] <= 2 + goal.step:  # any distinct units keep a degree this low
            return
        for n, pair, weight in zip(levels, tables, weights, strict=False):
            pair[1].extend(pair[0], g[j] % n, weight - 1, False, poll)
            pair.reverse()
        poll()
