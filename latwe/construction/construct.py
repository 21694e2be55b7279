"""construct: check the goal, and follow its plan until the time is up."""

import contextlib
import dataclasses
import math
from collections.abc import Callable
from concurrent.futures import Executor
from fractions import Fraction

import numpy as np

from ..embedding import least_level
from ..errors import InputError
from ..runtime import limits
from ..runtime.integers import brief, integer, quote
from ..runtime.jobs import Job, OutOfTime, Progress
from ..worst_case.weights import Space, Weights
from .bounds import highest_coprime_degree, least_points
from .for_degree import plan as for_degree
from .for_points import plan as for_points
from .goals import Fewest, Highest
from .portfolio import Portfolio
from .results import Construction

# Weights only steer, in doubles. One outside this range acts like the nearer end of it.
LEAST_GAMMA, GREATEST_GAMMA = Fraction(1, 10**60), Fraction(10**30)


def construct(
    s: int,
    degree: int | None = None,
    *,
    N: int | None = None,
    max_rank: int | None = None,
    coprime: bool = False,
    embedded_from: int | None = None,
    weights: Weights | None = None,
    time_limit: float = 10,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = False,
    executor: Executor | None = None,
) -> Construction:
    """Build a good rule in s dimensions: few points for a degree, or a high degree for N points.

    Parameters
    ----------
    s : int
    degree : int, optional
        The least degree. The rule has as few points as can be found.
    N : int, optional
        The number of points, up to 2^64. The rule has rank 1 and components coprime to N, and as
        high a degree as can be found.
    max_rank : int, optional
        The default is any rank.
    coprime : bool
        With a degree, ask for rank 1 and components coprime to N. Each coordinate then takes N
        distinct values. Without it N is often smaller, but a coordinate may take only a few values,
        which is bad for any integrand that is not close to a polynomial of that degree.
    embedded_from : int, optional
        With N = 2^m, make the vector good at each power of two from this one up, such as 2**10.
    weights : number, sequence or function of j = 1, 2, …, optional
        With N, the product weights of the worst-case error P_2, which breaks ties in the degree and
        orders the components. The default is 0.2/j². Past N = 2^26, P_2 takes too long, and ties go
        to fewer lightest dual vectors.
    time_limit : float
        In seconds. It returns earlier if the rule is proven optimal, or nothing is left to try.
    seed : int
        With the other arguments and the number of threads, it fixes the sequence of tries. How far
        that gets in the time depends on the machine.
    threads, progress, executor
        As for `weight_enumerator`. The bar shows the best rule so far.

    Returns
    -------
    Construction
        The `rule`, its exact `degree`, and a proven bound on what any rule could reach.

    Examples
    --------
    >>> built = construct(3, degree=5)
    >>> built.rule.N, built.degree
    (38, 5)
    >>> built = construct(100, N=1024, time_limit=0.1)
    >>> built.degree, built.upper_bound
    (3, 3)
    """
    goal = goal_of(s, degree, N, max_rank, embedded_from, coprime, weights)
    return build(goal, time_limit, seed, lambda _: None, threads, progress, executor)


def goal_of(
    s: int,
    degree: int | None = None,
    N: int | None = None,
    max_rank: int | None = None,
    embedded_from: int | None = None,
    coprime: bool = False,
    weights: Weights | None = None,
) -> Fewest | Highest:
    """The checked arguments."""
    s = integer(s, "s", 1)
    limits.check_size(s, limits.MAX_CONSTRUCTED_DIMENSION, "the dimension to construct a rule in")
    rank = s if max_rank is None else min(s, integer(max_rank, "max_rank", 1))
    if (degree is None) == (N is None):
        raise InputError("give either the degree, for few points, or N, for a high degree")
    if not isinstance(coprime, bool | np.bool_):
        raise InputError(f"coprime must be True or False, not {quote(coprime)}")
    if N is not None:
        N = integer(N, "N", 1)
        limits.check_size(N, limits.MAX_CONSTRUCTED_POINTS, "N", "ask for a degree instead")
        return Highest(s, N, least_level(N, embedded_from), _gammas(s, weights))
    if embedded_from is not None:
        raise InputError("embedded_from goes with N, not with a degree")
    if weights is not None:
        raise InputError("weights go with N, not with a degree")
    degree = integer(degree, "degree", 0)
    bits = min(s, 2) * degree.bit_length()
    limits.check_size(bits, limits.MAX_MODULUS_BITS, "the length of N for this degree in bits")
    return Fewest(s, degree, 1 if coprime else rank, bool(coprime))


def _gammas(s: int, weights: Weights | None) -> tuple[float, ...]:
    if weights is None:
        return tuple(0.2 / j**2 for j in range(1, s + 1))
    exact = Space.of(s, weights=weights).weights
    return tuple(float(max(LEAST_GAMMA, min(x, GREATEST_GAMMA))) if x else 0.0 for x in exact)


def build(
    goal: Fewest | Highest,
    time_limit: float,
    seed: int,
    report: Callable[[Construction], None],
    threads: int | None = None,
    progress: Progress = False,
    executor: Executor | None = None,
) -> Construction:
    """The best rule within the time. `report` gets each better one as it is found."""
    seed = integer(seed, "seed")
    if time_limit is None:
        raise InputError("time_limit must be a number of seconds, not None")
    with Job(threads, progress, executor, time_limit) as job:
        if job.deadline == math.inf:
            raise InputError("time_limit must be finite; `search` runs until a rule is optimal")

        def improved(built: Construction) -> None:
            report(_with_bound(goal, built))
            job.describe(f"N = {brief(built.rule.N)}, degree {brief(built.degree)}")

        job.begin_clock(float(time_limit), "constructing")
        portfolio = Portfolio(job, seed, improved, float(time_limit))
        follow_plan(goal, portfolio)
        job.finish()
    return _with_bound(goal, portfolio.best)


def follow_plan(goal: Fewest | Highest, portfolio: Portfolio) -> None:
    """Give the portfolio a first rule, whatever the time, and then ever better ones."""
    with contextlib.suppress(OutOfTime):
        if isinstance(goal, Fewest):
            for_degree.plan(goal, portfolio)
        else:
            for_points.plan(goal, portfolio)


def _with_bound(goal: Fewest | Highest, built: Construction) -> Construction:
    if isinstance(goal, Fewest):
        least = least_points(goal.s, goal.degree)
        return dataclasses.replace(built, lower_bound=least, optimal=least == built.rule.N)
    highest = highest_coprime_degree(goal.s, goal.N)
    return dataclasses.replace(built, upper_bound=highest, optimal=highest == built.degree)
