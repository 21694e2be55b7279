"""weight_enumerator: check, bound, choose an engine, run it."""

import dataclasses
from concurrent.futures import Executor

from ..errors import LimitError
from ..rule import LatticeRule
from ..runtime import limits
from ..runtime.integers import choice
from ..runtime.jobs import Job, Progress
from . import engines
from .polynomial import WeightEnumerator
from .problem import Problem

METHODS = tuple(engines.METHODS)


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
        Runs the tasks of the modular engine, or of the convolution on sparse lists.

    Returns
    -------
    WeightEnumerator
        Its `counts` are M(0), M(1), …, and its `method` says which method ran.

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
    chosen = engines.METHODS[method]
    if method == "auto" and job.executor is not None:  # the dense table cannot use one
        chosen = tuple(engine for engine in chosen if engine != "table")
    found = ("convolution", [1]) if problem.top == 0 else engines.quickest(problem, chosen, job)
    if found is None:
        raise _refusal(problem, "modular" if method == "auto" else method)
    used, counts = found
    padded = (*counts, *[0] * (problem.wanted - len(counts)))
    return WeightEnumerator(padded, used if method == "auto" else method)


def _refusal(problem: Problem, method: str) -> LimitError:
    plans = {engine: engines.plan(problem, engine) for engine in engines.METHODS["auto"]}
    own = min((plans[engine] for engine in engines.METHODS[method]), key=lambda plan: plan.seconds)
    able = [plan for plan in plans.values() if not plan.obstacle()]
    if other := min(able, key=lambda plan: plan.seconds, default=None):
        advice = f'method="{other.method}" needs {limits.memory_text(other.memory())}'
    else:
        advice = f"no method fits, but max_weight={_largest_fitting(problem)} would"
    return LimitError(f"for {problem}, the {method} engine {own.obstacle()}; {advice}")


def _largest_fitting(problem: Problem) -> int:
    fitting, too_large = 0, problem.top
    while too_large - fitting > 1:
        top = min(2 * fitting + 1, (fitting + too_large) // 2)  # a low weight is quick to plan
        lee = problem.lee and top >= problem.d
        smaller = dataclasses.replace(
            problem, d=min(problem.d, top), top=top, wanted=top + 1, lee=lee
        )
        if all(engines.plan(smaller, engine).obstacle() for engine in engines.METHODS["auto"]):
            too_large = top
        else:
            fitting = top
    return fitting
