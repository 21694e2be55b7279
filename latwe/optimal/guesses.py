"""Good rules of rank 1, found quickly and checked, with no claim that they are the best."""

import contextlib
import itertools
import random
from collections.abc import Iterator

from ..degrees.hunt import Hunt
from ..errors import LimitError
from ..rule import LatticeRule, generators_of
from ..runtime.jobs import Job, OutOfTime
from . import space
from .space import Goal, Unit

KOROBOV_TRIES = 20
DIVE_SECONDS = 0.02  # a depth-first dive that has not succeeded by now is dropped
DIVE_ORDER = 2**17  # above this, a dive spends its time on its tables


def plain(goal: Goal) -> LatticeRule:
    """A rule that needs no search. For s ≤ 2 or degree ≤ 1 it meets the lower bound.

    Otherwise it is g_j = a^j mod a^s with a = degree + 1. The first nonzero coordinate of each
    dual vector is then a multiple of a.
    """
    s, degree = goal.s, goal.degree
    if s <= 2 or degree <= 1:
        return LatticeRule.korobov(space.least_points(s, degree), degree | 1, s)
    return LatticeRule.korobov((degree + 1) ** s, degree + 1, s)


def reaches(rule: LatticeRule, degree: int, job: Job) -> bool:
    """Whether the rule has at least this degree."""
    hunt = Hunt(generators_of(rule), job, ties=False, floor=degree + 1)
    hunt.run("auto")
    return hunt.weight > degree


def improving(goal: Goal, best: LatticeRule, least: int, job: Job) -> Iterator[LatticeRule]:
    """The best rule after each round of tries, all with more than `least` points."""
    chance = random.Random(0)
    climbing = 2 * least
    for turn in itertools.count():
        if least + 1 >= best.N:
            return
        if climbing < best.N:
            N, climbing = climbing + 1, climbing * 3 // 2
        else:
            N = chance.randrange(least + 1 + (best.N - least - 1) * 3 // 4, best.N)
        found = _dive(goal, N, job) if turn % 2 and N <= DIVE_ORDER else None
        best = found or _korobov(goal, N, chance, job) or best
        yield best


def _korobov(goal: Goal, N: int, chance: random.Random, job: Job) -> LatticeRule | None:
    for _ in range(KOROBOV_TRIES):
        job.poll()
        rule = LatticeRule.korobov(N, chance.randrange(2, N), goal.s)
        with contextlib.suppress(LimitError):
            if reaches(rule, goal.degree, job):
                return rule
    return None


def _dive(goal: Goal, N: int, job: Job) -> LatticeRule | None:
    with contextlib.suppress(OutOfTime, LimitError), job.within(DIVE_SECONDS):
        space.check(goal._replace(max_rank=1), N)
        if found := space.first_rule(goal, [(Unit(N, 0, 0, 1), (N,))], job.poll):
            return LatticeRule.from_generators(found)
    return None
