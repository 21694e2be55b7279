"""search: the rule with the fewest points for a degree."""

import contextlib
import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

from ..errors import LimitError
from ..rule import LatticeRule
from ..runtime import files, limits
from ..runtime.integers import integer
from ..runtime.jobs import Job, OutOfTime, Progress
from . import checkpoint as checkpoints
from . import guesses, space
from .checkpoint import State
from .space import Batch, Goal, Unit

SAVE_SECONDS = 0.5
# Small units are batched into tasks of about this length, for threads and for an executor.
LOCAL_TASK_SECONDS = 0.02
REMOTE_TASK_SECONDS = 0.2
# The end of a time limit that is kept for guessing: this share, and at most this long.
GUESS_SHARE = 0.25
GUESS_SECONDS = 10.0
PROGRESS_GUESS_SECONDS = 0.05


@dataclass(frozen=True)
class SearchResult:
    """What a search found, and what it proved.

    Attributes
    ----------
    rule : LatticeRule
        It has at least the degree that was asked for.
    lower_bound : int
        The least N that is not ruled out, for rules up to `max_rank`.
    optimal : bool
        Whether the search finished, which rules out every N below rule.N.
    """

    rule: LatticeRule
    lower_bound: int
    optimal: bool


def search(
    s: int,
    degree: int,
    *,
    max_rank: int | None = None,
    time_limit: float | None = None,
    checkpoint: files.Location | None = None,
    threads: int | None = None,
    progress: Progress = False,
    executor: Executor | None = None,
) -> SearchResult:
    """Find a rule in s dimensions with at least this degree and the fewest points.

    The rule of a finished search is the first in a fixed order, lowest rank first. It does not
    depend on threads, executor, instruction set or interruptions.

    Parameters
    ----------
    s, degree : int
    max_rank : int, optional
        The default is every finite abelian group.
    time_limit : float, optional
        After so many seconds, return the best rule of a quick heuristic pass, with the bound
        proven so far and `optimal` false.
    checkpoint : path, optional
        Keep the state in this file, and resume from it if it exists.
    threads, progress, executor
        As for `weight_enumerator`.

    Examples
    --------
    >>> result = search(4, 4)
    >>> result.rule.N, result.rule.rank, result.optimal
    (45, 2, True)
    """
    s = integer(s, "s", 1)
    rank = s if max_rank is None else min(s, integer(max_rank, "max_rank", 1))
    goal = Goal(s, integer(degree, "degree", 0), rank)
    limits.check_size(s, limits.MAX_SEARCH_DIMENSION, "the dimension of a search")
    bits = s * goal.degree.bit_length()
    limits.check_size(bits, limits.MAX_MODULUS_BITS, "s times the length of the degree in bits")
    with Job(threads, progress, executor, time_limit) as job:
        state = checkpoints.load(checkpoint, goal) if checkpoint is not None else None
        state = state or State(goal, Unit(space.least_points(s, goal.degree)))

        def save() -> None:
            if checkpoint is not None:
                checkpoints.save(checkpoint, state)

        if not state.finished:
            try:
                _advance(state, job, save)
            finally:
                save()
    assert state.rule is not None
    return SearchResult(state.rule, state.position.N, state.finished)


def _advance(state: State, job: Job, save: Callable[[], None]) -> None:
    """Finish the search, or take it as far as the time limit allows."""
    goal = state.goal
    state.rule = state.rule or guesses.plain(goal)
    if goal.s == 1 or goal.degree <= 1 or (goal.s == 2 and goal.degree > limits.MAX_SEARCH_DEGREE):
        with Job(1) as untimed:  # too trivial for the kernel, and the plain rule meets the bound
            state.finished = guesses.reaches(state.rule, goal.degree, untimed)
        return
    left = job.deadline - time.monotonic()
    try:
        space.check(goal, state.position.N)
        save()
        if job.shows_progress:  # the bar runs up to an N that is known to be enough
            _guess(state, job, PROGRESS_GUESS_SECONDS)
        with job.within(left - min(GUESS_SHARE * left, GUESS_SECONDS)):
            _exhaust(state, job, save)
    except (OutOfTime, LimitError):
        if left == math.inf:
            raise
        _guess(state, job, GUESS_SECONDS)


def _guess(state: State, job: Job, seconds: float) -> None:
    assert state.rule is not None
    with contextlib.suppress(OutOfTime), job.aside(seconds) as quiet:
        for rule in guesses.improving(state.goal, state.rule, state.position.N, quiet):
            state.rule = rule


def _exhaust(state: State, job: Job, save: Callable[[], None]) -> None:
    """Go through the units in order, up to the first that has a rule."""
    assert state.rule is not None
    goal, first = state.goal, state.position.N
    length = LOCAL_TASK_SECONDS if job.executor is None else REMOTE_TASK_SECONDS
    follows: deque[Unit] = deque()  # for each task in flight, the unit after its last

    def tasks() -> Iterator[tuple[Goal, Batch]]:
        batch: Batch = []
        seconds = 0.0
        for (unit, orders), (following, _) in itertools.pairwise(space.units(goal, state.position)):
            if unit.group == unit.part == 0:
                space.check(goal, unit.N)
            batch.append((unit, orders))
            seconds += space.seconds(goal, unit.N) / unit.parts
            if seconds >= length:
                follows.append(following)
                yield goal, batch
                batch, seconds = [], 0.0

    job.begin(state.rule.N - first + 1, "ruling out N")
    threads = limits.copies_that_fit(space.memory(goal, first), job.threads)
    saved = time.monotonic()
    with contextlib.closing(
        job.map(space.first_rule, tasks(), threads=threads, remote=True)
    ) as results:
        for found in results:
            if found:
                job.advance(state.rule.N - state.position.N + 1)
                rule = LatticeRule.from_generators(found)
                state.rule, state.position, state.finished = rule, Unit(rule.N), True
                return
            before, state.position = state.position, follows.popleft()
            job.advance(state.position.N - before.N)
            if time.monotonic() - saved > SAVE_SECONDS:
                save()
                saved = time.monotonic()
