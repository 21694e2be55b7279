"""construct: check the goal, and follow its plan against the clock."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Executor

from ..errors import InputError
from ..runtime import limits
from ..runtime.integers import brief, integer
from ..runtime.jobs import Job, Progress
from .for_degree import plan as for_degree
from .for_points import plan as for_points
from .goals import Fewest, Highest
from .portfolio import Portfolio
from .results import Construction


def construct(
    s: int,
    degree: int | None = None,
    *,
    N: int | None = None,
    max_rank: int | None = None,
    embedded_from: int | None = None,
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
        high a degree as can be found. Ties go to fewer lightest dual vectors.
    max_rank : int, optional
        The default is any rank.
    embedded_from : int, optional
        With N = 2^m, make the vector good at each power of two from this one up.
    time_limit : float
        In seconds. It returns earlier if the rule is proven optimal, or nothing is left to try.
    seed : int
        It fixes the tries. How many are made in the time depends on the machine.
    threads, progress, executor
        As for `weight_enumerator`. The bar shows the best rule so far.

    Examples
    --------
    >>> built = construct(3, degree=5)
    >>> built.rule.N, built.degree
    (38, 5)
    """
    goal = goal_of(s, degree, N, max_rank, embedded_from)
    return build(goal, time_limit, seed, lambda _: None, threads, progress, executor)


def goal_of(
    s: int, degree: int | None, N: int | None, max_rank: int | None, embedded_from: int | None
) -> Fewest | Highest:
    """The checked arguments."""
    s = integer(s, "s", 1)
    limits.check_size(s, limits.MAX_CONSTRUCTED_DIMENSION, "the dimension to construct a rule in")
    rank = s if max_rank is None else min(s, integer(max_rank, "max_rank", 1))
    if (degree is None) == (N is None):
        raise InputError("give either the degree, for few points, or N, for a high degree")
    if N is None:
        if embedded_from is not None:
            raise InputError("embedded_from goes with N, not with a degree")
        degree = integer(degree, "degree", 0)
        bits = min(s, 2) * degree.bit_length()
        limits.check_size(bits, limits.MAX_MODULUS_BITS, "the length of N for this degree in bits")
        return Fewest(s, degree, rank)
    N = integer(N, "N", 1)
    limits.check_size(N, limits.MAX_CONSTRUCTED_POINTS, "N", "ask for a degree instead")
    if embedded_from is None:
        return Highest(s, N, N)
    least = integer(embedded_from, "embedded_from", 1)
    if N & (N - 1):
        raise InputError(f"embedded_from needs N to be a power of two, not {brief(N)}")
    if N % least:
        raise InputError(f"embedded_from={brief(least)} does not divide N={brief(N)}")
    return Highest(s, N, min(N, max(least, 2)))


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
            report(built)
            job.describe(f"N = {brief(built.rule.N)}, degree {brief(built.degree)}")

        job.begin_clock(job.deadline - time.monotonic(), "constructing")
        portfolio = Portfolio(job, seed, improved)
        if isinstance(goal, Fewest):
            for_degree.plan(goal, portfolio)
        else:
            for_points.plan(goal, portfolio)
        job.finish()
    return portfolio.best
