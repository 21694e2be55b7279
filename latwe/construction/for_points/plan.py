"""The plan for a number of points: any vector at once, and then a portfolio for a higher degree."""

import contextlib
import functools
import math

from ...errors import LimitError
from ...runtime import limits
from ...runtime.jobs import Inside, Job, OutOfTime
from ...short_vectors.enumeration._small import MAX_DIMENSION
from ...short_vectors.shortest import is_small
from .. import units
from ..bounds import highest_degree
from ..goals import Highest
from ..portfolio import Candidate, Portfolio, Strategy, TimeSlice
from . import components, digit_by_digit, expurgation, stretching

BEAM_DIMENSION = 12  # above, too few extensions can be screened, and a greedy vector is better
BEAM_SHARES = (0.02, 0.25)  # of the time: one quick search, and then wide ones
GREED_SHARE = 0.6  # of the time; after that, the last components are only distinct units


def plan(goal: Highest, portfolio: Portfolio) -> None:
    """Offer the portfolio ever better vectors until its time is up, or no better one can be had."""
    s, N = goal.s, goal.N
    portfolio.offer(_at_once(goal, portfolio))
    if s == 1 or N <= 2:
        return
    if goal.least_N == N:
        portfolio.unbeatable = (best_possible(s, N) + 1,)
    with contextlib.suppress(OutOfTime, LimitError):
        if portfolio.over and is_small(N, s):
            return
        if goal.least_N == N and s > MAX_DIMENSION and stretching.by_code(goal, portfolio):
            return
        with Inside(portfolio.job.poll) as alone:
            assert portfolio.entry is not None
            time_slice = TimeSlice(portfolio.entry, portfolio.rng.getrandbits(64), 0, alone)
            g = components.greedy(goal, time_slice, portfolio.left * GREED_SHARE)
        settled = expurgation.settle(goal, g, "components", portfolio)
        if goal.least_N < N:
            _embedded(goal, portfolio)
        elif is_small(N, s) or components.table_fits(N):
            _plain(goal, portfolio)
        else:
            while settled and (
                g := expurgation.expurgated(goal, g, _next_degree(goal, portfolio), portfolio) or []
            ):
                settled = expurgation.settle(goal, g, "thinning", portfolio)
            if s <= MAX_DIMENSION:
                _plain(goal, portfolio)


def best_possible(s: int, N: int) -> int:
    """A proven upper bound on the degree of s units mod N."""
    if s > units.count(N):  # two of them agree up to sign
        return min(1, N - 1)
    degree = highest_degree(s, N)
    return degree - 1 if N % 2 == 0 and degree % 2 == 0 else degree


def _at_once(goal: Highest, portfolio: Portfolio) -> Candidate:
    """Random units. If their degree could take time, it is held to one that takes none to find."""
    g = units.distinct(goal.levels, goal.s, [1 % goal.N], portfolio.rng)
    with Job(1) as untimed:
        quick = is_small(goal.N, goal.s) and goal.least_N == goal.N
        if quick or goal.s <= BEAM_DIMENSION or goal.N <= 2:
            return goal.entry(g, "random", untimed)
        planted = expurgation.plant(goal, g, 1 + goal.step, "random", portfolio.rng, untimed)
    return Candidate((0,), planted)  # so that a vector with good leading components follows


def _next_degree(goal: Highest, portfolio: Portfolio) -> int:
    return portfolio.best.degree + goal.step


def _plain(goal: Highest, portfolio: Portfolio) -> None:
    searches = [(False, True), (True, True), (False, True), (False, False)]
    strategies: list[Strategy] = [
        functools.partial(components.by_random_cbc, goal, *each) for each in searches
    ]
    threads = None
    if components.table_fits(goal.N):
        threads = limits.copies_that_fit(components.TABLE_BYTES * goal.N, portfolio.job.threads)
        sieves = [True, True, True, True, True, False]
        strategies = strategies[:2] + [
            functools.partial(components.by_sieve, goal, rise) for rise in sieves
        ]
    if goal.s > MAX_DIMENSION:
        strategies = [functools.partial(components.by_greed, goal)]
    portfolio.run(strategies, portfolio.left, threads)


def _embedded(goal: Highest, portfolio: Portfolio) -> None:
    if goal.s > BEAM_DIMENSION:
        size = components.TABLE_BYTES * min(goal.N, components.MAX_TABLE)
        threads = limits.copies_that_fit(size, portfolio.job.threads)
        return portfolio.run(
            [functools.partial(components.by_greed, goal)], portfolio.left, threads
        )
    quick, wide = (min(portfolio.left, 60) * share for share in BEAM_SHARES)
    beams = [functools.partial(digit_by_digit.by_beam, goal, seconds) for seconds in (quick, wide)]
    portfolio.run([beams[0], *[beams[1]] * math.ceil(1 / BEAM_SHARES[0])], portfolio.left)
