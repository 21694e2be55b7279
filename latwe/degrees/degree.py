"""degree and degree_bounds."""

import contextlib

from ..enumerators.counting import solve
from ..enumerators.modular import engine as modular
from ..enumerators.problem import Problem
from ..errors import InputError, LimitError
from ..rule import LatticeRule, generators_of
from ..runtime.integers import choice
from ..runtime.jobs import Job, OutOfTime, Progress
from ..short_vectors.shortest import Hunt, least_weight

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
        The enumeration suits few dimensions and any N, and the ball many dimensions.
        "polynomial" is the paper's route, through the weight enumerator. All are exact.
    threads, progress
        As for `weight_enumerator`.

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
        return least_weight(generators, job, method) - 1


def degree_bounds(
    rule: LatticeRule,
    *,
    time_limit: float,
    threads: int | None = None,
    progress: Progress = False,
) -> tuple[int, int]:
    """Proven bounds (lower, upper) on the degree, after at most about `time_limit` seconds.

    They are equal if the search finished. It also stops early if it would outgrow the memory.

    Examples
    --------
    >>> degree_bounds(LatticeRule(38, [1, 7, 11]), time_limit=10)
    (5, 5)
    """
    generators = generators_of(rule)
    if time_limit is None:
        raise InputError("time_limit must be a number of seconds; degree() runs without one")
    with Job(threads, progress, time_limit=time_limit) as job:
        hunt = Hunt(generators, job, ties=False)
        with contextlib.suppress(OutOfTime, LimitError):
            hunt.run("auto")
        return hunt.bounds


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
