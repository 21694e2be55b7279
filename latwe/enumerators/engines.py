"""The exact engines, what each would cost for a problem, and the choice among them."""

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from ..runtime import costs, limits
from ..runtime.jobs import Job
from ..short_vectors import choice
from ..short_vectors.meet_in_the_middle.splits import ByWeight
from ..short_vectors.meet_in_the_middle.sweep import Meeting
from . import enumeration
from .convolution import table
from .modular import engine as modular
from .powers import engine as powers
from .problem import Problem

# The engines behind each public method. "auto" weighs them in this order.
METHODS = {
    "auto": ("table", "enumeration", "modular", "powers", "sweep"),
    "convolution": ("table", "sweep"),
    "modular": ("modular",),
    "powers": ("powers",),
    "enumeration": ("enumeration",),
    "ball": ("sweep",),
}
FORMULAS = ("table", "modular", "powers")  # whose time does not depend on the lattice
PATIENCE = 4  # the others may take so many times their estimate, before a rival takes over


class Engine(Protocol):
    """What the module of an engine provides. Past its REACH, its time is infinite."""

    REACH: str

    def memory(self, problem: Problem) -> float: ...
    def seconds(self, problem: Problem) -> float: ...
    def count(self, problem: Problem, job: Job) -> list[int]: ...


MODULES: dict[str, Engine] = {
    "table": table,
    "enumeration": enumeration,
    "modular": modular,
    "powers": powers,
}


class Plan(NamedTuple):
    """One engine's way to solve a problem."""

    problem: Problem
    engine: str
    method: str  # as "auto" reports it
    seconds: float  # on one core
    memory: Callable[[], float]
    run: Callable[[Job], list[int]]

    def obstacle(self) -> str | None:
        """Why it cannot be followed. Asking what memory is free takes as long as a small job."""
        size = self.memory() + self.problem.answer_bytes()
        if not limits.fits(size):
            return limits.shortage(size)
        if self.seconds == math.inf and self.engine in MODULES:
            return f"takes {MODULES[self.engine].REACH}"
        return limits.overwork(self.seconds) if self.seconds > limits.MAX_SECONDS else None

    def waiting(self, job: Job) -> float:
        """The estimated time with the job's threads."""
        if self.engine == "table" and job.threads > 1:
            return self.seconds / table.width(self.problem, job)
        if self.engine == "enumeration":  # its estimate is the least certain, so it must win well
            return 2 * self.seconds / job.threads
        return self.seconds / job.threads


def plan(problem: Problem, engine: str) -> Plan:
    """An engine's plan for a problem with top > 0."""
    if engine == "sweep":
        meeting = Meeting(problem.generators, problem.top, problem.d, problem.lee)
        method = "ball" if isinstance(meeting.split, ByWeight) else "convolution"
        return Plan(
            problem, engine, method, meeting.seconds, lambda: meeting.memory, meeting.counts
        )
    module = MODULES[engine]
    method = "convolution" if engine == "table" else engine
    run = functools.partial(module.count, problem)
    return Plan(
        problem, engine, method, module.seconds(problem), lambda: module.memory(problem), run
    )


def quickest(problem: Problem, engines: Sequence[str], job: Job) -> tuple[str, list[int]] | None:
    """The method and the counts of the quickest of these engines, or None if none can run."""
    plans: list[Plan] = []
    for engine in engines:
        if all(rival.seconds > _worth_planning(problem, engine) for rival in plans):
            plans.append(plan(problem, engine))
    plans.sort(key=lambda each: each.waiting(job))
    given_up = []
    for each, rival in itertools.zip_longest(plans, plans[1:]):
        if each.obstacle():
            continue
        if each.engine in FORMULAS or rival is None or rival.seconds > limits.MAX_SECONDS:
            return each.method, each.run(job)
        # A lopsided lattice has far more short vectors than a typical one. An engine that visits
        # them then takes far longer than it thought, so it gives way after its rival's time.
        seconds = max(rival.waiting(job), PATIENCE * each.seconds * (each.engine == "sweep"))
        for counts in choice.attempt(job, seconds, functools.partial(each.run, job)):
            return each.method, counts
        given_up.append(each)
    return (given_up[0].method, given_up[0].run(job)) if given_up else None


def _worth_planning(problem: Problem, engine: str) -> float:
    """Beside a rival that is quicker than this, planning an engine costs more than it can save."""
    if engine == "sweep":  # its halves are seldom far below the root of the number of vectors
        root = 2 ** min(problem.bits() / 2, 100)
        return min(3 * costs.SWEEP_START + root * costs.SWEEP_WORD / 4, 50 * costs.SWEEP_START)
    return costs.PLANNING * (3 if engine == "powers" else 1)
