"""The plan for a number of points: any vector at once, then a higher degree and a lesser P_2."""

import contextlib
import itertools
from functools import partial

from ...errors import LimitError
from ...runtime import costs, limits
from ...runtime.jobs import Job
from ...short_vectors.enumeration._small import MAX_DIMENSION
from ...short_vectors.shortest import is_small
from .. import units
from ..bounds import highest_coprime_degree
from ..goals import Highest
from ..portfolio import LOCAL_SLICE_WORK, Candidate, Portfolio, Strategy
from . import (
    cbc,
    digit_by_digit,
    greedy,
    merit,
    ordering,
    p2,
    planting,
    stretched_codes,
)
from .prefix import QUICK_TABLE, TABLE_BYTES, table_levels

BEAM_DIMENSION = 12  # above, too few extensions can be screened, and a greedy vector is better
BEAM_SHARES = (0.02, 0.25)  # of the budget: one quick search, and then wide ones
WIDE_BEAM_SHARES = 30  # of the work, where the quick search and each tie-breaker have one
KOROBOV_DIMENSION, KOROBOV_SHARES = 20, 2  # in fewer dimensions, Korobov vectors won no goal
RISING_SHARES = 4  # the work for a higher degree in few dimensions, over that for ties
LONGEST_BEAM_BUDGET = 60
GREEDY_SHARE = 0.6  # of the budget; after that, the last components are only distinct units
# Once the degree can rise no more, P_2 gets the work of so many evaluations, and at most this much.
FINAL_EVALUATIONS, FINAL_WORK = 3000, 2.0
CANDIDATES = 32  # for each component of a vector that is built for P_2, on average, at the least


def plan(goal: Highest, portfolio: Portfolio) -> None:
    """Offer ever better vectors until the time is up, or no better one can be had."""
    portfolio.offer(_at_once(goal, portfolio))
    if goal.s == 1 or goal.N <= 2:
        return
    if not goal.embedded:
        portfolio.unbeatable = highest_coprime_degree(goal.s, goal.N) + 1
    with contextlib.suppress(LimitError):  # an engine's table does not fit
        may_rise = _start(goal, portfolio)
        criterion, threads = p2.Criterion(goal), portfolio.job.threads
        if criterion.levels:
            threads = limits.copies_that_fit(TABLE_BYTES * sum(criterion.levels), threads)
        if may_rise and not portfolio.optimal:
            portfolio.run(_strategies(goal, criterion, portfolio.budget), threads=threads)
        if criterion.gammas:
            evaluation = (
                len(criterion.gammas) * criterion.pass_work + min(goal.s, 12) * costs.WORK_CALL
            )
            work = min(FINAL_WORK, FINAL_EVALUATIONS * evaluation)
            portfolio.run(_tie_breakers(goal, criterion, portfolio.budget), work, threads)


def _at_once(goal: Highest, portfolio: Portfolio) -> Candidate:
    """Random units. If their degree could take time, it is held to one that takes none to find."""
    g = units.distinct(goal.levels, goal.s, [1 % goal.N], portfolio.rng)
    with Job(1) as untimed:
        quick = is_small(goal.N, goal.s) and not goal.embedded
        low = highest_coprime_degree(goal.s, goal.N) <= 1 + goal.step
        if quick or goal.s <= BEAM_DIMENSION or low:
            g = goal.placed(g)
            return merit.candidate(goal, g, "random", merit.least_weights(goal, g, untimed))
        return planting.plant(goal, g, 1 + goal.step, "random", portfolio.rng, untimed)


def _start(goal: Highest, portfolio: Portfolio) -> bool:
    """Take the steps that are taken once, and say whether random tries could raise the degree."""
    many = goal.s > MAX_DIMENSION
    if many and not goal.embedded and stretched_codes.by_code(goal, portfolio):
        return False
    with portfolio.one_slice(0) as time_slice:
        g = greedy.vector(goal, time_slice, GREEDY_SHARE * portfolio.budget)
    settled = planting.settle(goal, g, "components", portfolio)
    return settled if goal.embedded or table_levels(goal) else not many


def _strategies(goal: Highest, criterion: p2.Criterion, budget: float) -> list[Strategy]:
    """Those for a higher degree, with most of the work, and those for a lesser P_2."""
    ties = _tie_breakers(goal, criterion, budget)
    rising: list[Strategy]
    if goal.embedded and goal.s <= BEAM_DIMENSION:
        works = (min(budget, LONGEST_BEAM_BUDGET) * share for share in BEAM_SHARES)
        quick, wide = (partial(digit_by_digit.by_beam, goal, work) for work in works)
        return [quick, *ties, *itertools.repeat(wide, WIDE_BEAM_SHARES)]
    if goal.embedded or goal.s > MAX_DIMENSION:
        rising = [partial(greedy.strategy, goal)]
    else:
        rising = [partial(cbc.for_higher_degree, goal)]
        rising *= RISING_SHARES * max(1, len(ties))
        if goal.N > QUICK_TABLE:
            rising.insert(0, partial(cbc.by_bases, goal, False, True))
        if goal.s > KOROBOV_DIMENSION:
            korobov = partial(cbc.by_bases, goal, True, True)
            rising.extend(itertools.repeat(korobov, KOROBOV_SHARES))
    return rising + ties


def _tie_breakers(goal: Highest, criterion: p2.Criterion, budget: float) -> list[Strategy]:
    """The strategies that keep the degree."""
    if not criterion.gammas:
        few = goal.s <= MAX_DIMENSION and not goal.embedded
        return [partial(cbc.by_bases, goal, False, False)] * few
    work = CANDIDATES * len(criterion.gammas) * criterion.pass_work
    work = min(max(work, LOCAL_SLICE_WORK / 2), budget / 8)
    ties: list[Strategy] = [partial(cbc.for_less_error, goal, work, False)]
    ties.append(partial(ordering.by_exchanges, goal))
    if goal.s <= MAX_DIMENSION:
        ties.append(partial(cbc.for_less_error, goal, work / 8, True))
    return ties
