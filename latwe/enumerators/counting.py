"""weight_enumerator: check, bound, choose an engine, run it."""

import contextlib
import math
from concurrent.futures import Executor
from typing import Protocol

from ..errors import LimitError
from ..rule import LatticeRule
from ..runtime import limits
from ..runtime.integers import choice
from ..runtime.jobs import Job, OutOfTime, Progress
from . import ball
from .convolution import table as convolution
from . import enumeration
from .modular import engine as modular
from .polynomial import WeightEnumerator
from .powers import engine as powers
from .problem import Problem

METHODS = ("auto", "convolution", "modular", "powers", "enumeration", "ball")
TRIVIAL_SECONDS = 1e-4  # weighing the other engines takes about as long as such a job
GLANCE_SECONDS = 2e-3  # planning the ball, or asking what memory is free, can take half of this


class Engine(Protocol):
    """What the module of an engine provides. Past its REACH, its time is infinite."""

    REACH: str

    def memory(self, problem: Problem) -> float: ...
    def seconds(self, problem: Problem) -> float: ...
    def count(self, problem: Problem, job: Job) -> list[int]: ...


ENGINES: dict[str, Engine] = {
    "convolution": convolution,
    "modular": modular,
    "powers": powers,
    "enumeration": enumeration,
    "ball": ball,
}


def weight_enumerator(
    rule: LatticeRule,
    d: int | None = None,
    *,
    max_weight: int | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = False,
    executor: Executor | None = None,
) -> WeightEnumerator:
    """Count the dual vectors of a rule by weight, exactly.

    Parameters
    ----------
    rule : LatticeRule
    d : int, optional
        Count in the box {−d..d}^s, which gives d·s + 1 counts. Without it there is no box.
    max_weight : int, optional
        Return exactly max_weight + 1 counts, padded with zeros.
    method : {"auto", "convolution", "modular", "powers", "enumeration", "ball"}
        All are exact and give the same counts.
    threads : int, optional
        The default is the cores that this process may use.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total) for each stage of the work.
    executor : concurrent.futures.Executor, optional
        Runs the chunks of the modular engine, which "auto" then prefers to the convolution.

    Examples
    --------
    >>> W = weight_enumerator(LatticeRule(5, [1, 2]), 3)
    >>> print(W)
    1 + 4z^3 + 4z^4
    >>> W[3], W(1)
    (4, 9)
    """
    problem = Problem.of(rule, d, max_weight)
    with Job(threads, progress, executor) as job:
        return solve(problem, method, job)


def solve(problem: Problem, method: str, job: Job) -> WeightEnumerator:
    """The enumerator of a checked problem."""
    choice(method, "method", METHODS)
    limits.check_memory(
        problem.answer_bytes(), f"the answer for {problem}", "a smaller d or max_weight would fit"
    )
    if problem.top == 0:
        method, counts = "convolution" if method == "auto" else method, [1]
    elif method == "auto":
        method, counts = _fastest(problem, job)
    elif obstacle(problem, method):
        raise _refusal(problem, method)
    else:
        counts = ENGINES[method].count(problem, job)
    return WeightEnumerator((*counts, *[0] * (problem.wanted - len(counts))), method)


def obstacle(problem: Problem, method: str, seconds: float | None = None) -> str | None:
    """Why an engine cannot take a problem, or None if it can. `seconds` is its known estimate."""
    if problem.top == 0:
        return None
    engine = ENGINES[method]
    size = engine.memory(problem) + problem.answer_bytes()
    seconds = engine.seconds(problem) if seconds is None else seconds
    if not limits.fits(size):
        return limits.shortage(size)
    if seconds == math.inf:
        return f"takes {engine.REACH}"
    return limits.overwork(seconds) if seconds > limits.MAX_SECONDS else None


def _fastest(problem: Problem, job: Job) -> tuple[str, list[int]]:
    by_table = convolution.seconds(problem) if job.executor is None else math.inf
    if by_table < TRIVIAL_SECONDS:
        return "convolution", convolution.count(problem, job)
    by_walk = enumeration.seconds(problem)
    if by_walk < TRIVIAL_SECONDS and (counts := _try_walk(problem, job, GLANCE_SECONDS)):
        return "enumeration", counts
    times = {"convolution": by_table, "modular": modular.seconds(problem)}
    if min(times.values()) > 2 * powers.PRIME_SECONDS:  # or the estimate costs more than it saves
        times["powers"] = powers.seconds(problem)
    quickest = min(times.values())
    if TRIVIAL_SECONDS <= by_walk < min(GLANCE_SECONDS, quickest / 2):
        counts = _try_walk(problem, job, min(4 * GLANCE_SECONDS, quickest))
        if counts:
            return "enumeration", counts
    shares = {name: seconds / job.threads for name, seconds in times.items()}
    if shares["convolution"] == min(shares.values()) < math.inf:
        shares["convolution"] = by_table / convolution.width(problem, job)
    # Asking whether an engine fits can take longer than a small job, so that comes last.
    ranked = sorted(shares, key=shares.__getitem__)
    best = next((name for name in ranked if not obstacle(problem, name, times[name])), None)
    rival = shares[best] if best else math.inf
    if rival * job.threads > GLANCE_SECONDS and ball.least_seconds(problem) < rival * job.threads:
        by_ball = ball.seconds(problem)
        if by_ball < rival * job.threads and not obstacle(problem, "ball", by_ball):
            best, rival = "ball", by_ball / job.threads
    # The estimate for the enumeration is the least certain, so it must win clearly, and it is
    # dropped once it has taken as long as its rival should.
    if 2 * by_walk < rival and not obstacle(problem, "enumeration", by_walk):
        counts = _try_walk(problem, job, rival) if best else enumeration.count(problem, job)
        if counts:
            return "enumeration", counts
    if best is None:
        raise _refusal(problem, "modular")
    return best, ENGINES[best].count(problem, job)


def _try_walk(problem: Problem, job: Job, seconds: float) -> list[int] | None:
    with contextlib.suppress(OutOfTime, LimitError), job.within(seconds):
        return enumeration.count(problem, job)
    return None


def _refusal(problem: Problem, method: str) -> LimitError:
    others = [
        f'method="{name}" needs {limits.memory_text(engine.memory(problem))}'
        for name, engine in ENGINES.items()
        if not obstacle(problem, name)
    ]
    advice = others[0] if others else f"no method fits, but {_largest_fitting(problem)} would"
    return LimitError(f"for {problem}, the {method} engine {obstacle(problem, method)}; {advice}")


def _largest_fitting(problem: Problem) -> str:
    fitting, too_large = 0, problem.top
    while too_large - fitting > 1:
        top = (fitting + too_large) // 2
        lee = problem.lee and top >= problem.d
        smaller = Problem(problem.generators, min(problem.d, top), top, top + 1, lee)
        if all(obstacle(smaller, name) for name in ENGINES):
            too_large = top
        else:
            fitting = top
    return f"max_weight={fitting}"
