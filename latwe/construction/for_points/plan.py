"""The plan for a number of points: any vector at once, and then a race for a higher degree."""

import contextlib
import functools
import math

from ...errors import LimitError
from ...runtime import limits
from ...runtime.jobs import Inside, Job, OutOfTime
from ...short_vectors.enumeration._small import MAX_DIMENSION
from ...short_vectors.shortest import is_small
from . import components
from . import digit_by_digit as lifts
from . import stretching
from . import expurgation as thinning
from .. import units
from ..bounds import highest_degree
from ..goals import Highest
from ..portfolio import Arm, Entry, Race, Turn

BEAM_DIMENSION = 12  # above, too few lifts can be screened, and a greedy vector is better
BEAM_SHARES = (0.02, 0.25)  # of the time: one quick search, and then wide ones
GREED_SHARE = 0.6  # of the time; after that, the last components are only distinct units


def plan(goal: Highest, race: Race) -> None:
    """Offer the race ever better vectors until its time is up, or no better one can be had."""
    s, N = goal.s, goal.N
    race.offer(_at_once(goal, race))
    if s == 1 or N <= 2:
        return
    if goal.least_N == N:
        race.unbeatable = (best_possible(s, N) + 1,)
    with contextlib.suppress(OutOfTime, LimitError):
        if race.over and is_small(N, s):
            return
        if goal.least_N == N and s > MAX_DIMENSION and stretching.by_code(goal, race):
            return
        with Inside(race.job.poll) as alone:
            assert race.entry is not None
            turn = Turn(race.entry, race.chance.getrandbits(64), 0, alone)
            g = components.greedy(goal, turn, race.left * GREED_SHARE)
        settled = thinning.settle(goal, g, "components", race)
        if goal.least_N < N:
            _embedded(goal, race)
        elif is_small(N, s) or components.table_fits(N):
            _plain(goal, race)
        else:
            while settled and (
                g := thinning.thinned(goal, g, _next_degree(goal, race), race) or []
            ):
                settled = thinning.settle(goal, g, "thinning", race)
            if s <= MAX_DIMENSION:
                _plain(goal, race)


def best_possible(s: int, N: int) -> int:
    """A proven upper bound on the degree of s units mod N."""
    if s > units.count(N):  # two of them agree up to sign
        return min(1, N - 1)
    degree = highest_degree(s, N)
    return degree - 1 if N % 2 == 0 and degree % 2 == 0 else degree


def _at_once(goal: Highest, race: Race) -> Entry:
    """Random units. If their degree could take time, it is held to one that takes none to find."""
    g = units.distinct(goal.levels, goal.s, [1 % goal.N], race.chance)
    with Job(1) as untimed:
        quick = is_small(goal.N, goal.s) and goal.least_N == goal.N
        if quick or goal.s <= BEAM_DIMENSION or goal.N <= 2:
            return goal.entry(g, "random", untimed)
        planted = thinning.plant(goal, g, 1 + goal.step, "random", race.chance, untimed)
    return Entry((0,), planted)  # so that a vector with good leading components follows


def _next_degree(goal: Highest, race: Race) -> int:
    return race.best.degree + goal.step


def _plain(goal: Highest, race: Race) -> None:
    dives = [(False, True), (True, True), (False, True), (False, False)]
    arms: list[Arm] = [functools.partial(components.by_dives, goal, *each) for each in dives]
    threads = None
    if components.table_fits(goal.N):
        threads = limits.copies_that_fit(components.TABLE_BYTES * goal.N, race.job.threads)
        sieves = [True, True, True, True, True, False]
        arms = arms[:2] + [functools.partial(components.by_sieve, goal, rise) for rise in sieves]
    if goal.s > MAX_DIMENSION:
        arms = [functools.partial(components.by_greed, goal)]
    race.run(arms, race.left, threads)


def _embedded(goal: Highest, race: Race) -> None:
    if goal.s > BEAM_DIMENSION:
        size = components.TABLE_BYTES * min(goal.N, components.MAX_TABLE)
        threads = limits.copies_that_fit(size, race.job.threads)
        return race.run([functools.partial(components.by_greed, goal)], race.left, threads)
    quick, wide = (min(race.left, 60) * share for share in BEAM_SHARES)
    beams = [functools.partial(lifts.by_beam, goal, seconds) for seconds in (quick, wide)]
    race.run([beams[0], *[beams[1]] * math.ceil(1 / BEAM_SHARES[0])], race.left)
