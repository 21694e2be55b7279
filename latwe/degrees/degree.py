"""The trigonometric degree of a rule: exactly, or between bounds within a time limit."""

import contextlib

from ..enumerators.counting import solve
from ..enumerators.modular import engine as modular
from ..enumerators.problem import Problem
from ..errors import InputError, LimitError
from ..rule import LatticeRule, generators_of
from ..runtime.integers import choice
from ..runtime.jobs import Job, OutOfTime, Progress
from ..short_vectors.shortest import ShortestVectorSearch, least_weight

METHODS = ("auto", "enumeration", "ball", "polynomial")
FORMULA_SECONDS = 10  # "polynomial" keeps to the paper's formula while that is quicker than this


def degree(
    rule: LatticeRule,
    *,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = False,
) -> int:
    """The trigonometric degree ρ, exactly: the least weight of a nonzero dual vector, less 1.

    Parameters
    ----------
    rule : LatticeRule
    method : {"auto", "enumeration", "ball", "polynomial"}
        Schnorr–Euchner enumeration suits few dimensions and any N. "ball" meets in the middle,
        which suits many dimensions. "polynomial" is the paper's route, through the weight
        enumerator. All are exact.
    threads, progress
        As for `weight_enumerator`.

    Returns
    -------
    int
        The rule integrates e^(2πi·k·x) exactly whenever |k_1| + … + |k_s| is at most this.

    Examples
    --------
    >>> degree(LatticeRule.korobov(2**31, 65539, 3))
    15
    """
    generators = generators_of(rule)
    choice(method, "method", METHODS)
    with Job(threads, progress) as job:
        if method == "polynomial":
            return _from_enumerator(rule, job)
        return least_weight(generators, job, method, reporting=True) - 1


def degree_bounds(
    rule: LatticeRule,
    *,
    time_limit: float,
    threads: int | None = None,
    progress: Progress = False,
) -> tuple[int, int]:
    """Proven bounds on the degree, for a rule whose exact degree may take too long.

    Parameters
    ----------
    rule : LatticeRule
    time_limit : float
        The search stops after about so many seconds, or sooner if it would pass another limit.
    threads, progress
        As for `weight_enumerator`.

    Returns
    -------
    (int, int)
        A lower and an upper bound. They are equal if the search finished.

    Examples
    --------
    >>> degree_bounds(LatticeRule(38, [1, 7, 11]), time_limit=10)
    (5, 5)
    """
    generators = generators_of(rule)
    if time_limit is None:
        raise InputError("time_limit must be a number of seconds; degree() runs without one")
    with Job(threads, progress, time_limit=time_limit) as job:
        search = ShortestVectorSearch(generators, job, ties=False)
        with search.reporting(), contextlib.suppress(OutOfTime, LimitError):
            search.run("auto")
        return search.bounds


def _from_enumerator(rule: LatticeRule, job: Job) -> int:
    """Counts up to weight d miss nothing in the box d, so raise d until one is nonzero."""
    d = 4
    while True:
        problem = Problem.of(rule, d, d)
        method = "modular" if modular.seconds(problem) < FORMULA_SECONDS else "auto"
        counts = solve(problem, method, job).counts
        if least := next((a for a in range(1, d + 1) if counts[a]), None):
            return least - 1
        d *= 2
