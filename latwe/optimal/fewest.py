"""search: the rule with the fewest points for a degree."""

import contextlib
import itertools
import math
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

from ..construction.bounds import least_points
from ..construction.construct import build
from ..construction.for_degree import plan as for_degree
from ..construction.goals import Fewest
from ..construction.results import Construction
from ..construction.units import only_units
from ..errors import LimitError
from ..rule import LatticeRule
from ..runtime import files, limits
from ..runtime.integers import integer
from ..runtime.jobs import Job, OutOfTime, Progress
from . import checkpoint as checkpoints
from . import space
from .checkpoint import State
from .space import Batch, Unit

SAVE_SECONDS = 0.5
# Small units are batched into tasks of about this length, for threads and for an executor.
LOCAL_TASK_SECONDS = 0.02
REMOTE_TASK_SECONDS = 0.2
# The end of a time limit that is kept for `construct`: this share, and at most this long.
GUESS_SHARE = 0.25
GUESS_SECONDS = 10.0
# A search that is watched starts with a good rule, which takes this share of its estimated time.
FIRST_GUESS_SHARE = 0.02
FIRST_GUESS_SECONDS = (0.02, 1.0)  # at most, for the first estimate and then for the rule
# The estimate of a proof is rough. One that is so many times the time limit is out of reach, and
# gets only this share of it.
HOPELESS = 1000
HOPELESS_SHARE = 0.05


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
        Whether every N below rule.N is ruled out.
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

    The rule of a finished search is the first in a fixed order. That has the lowest rank first, and
    at rank 1 those whose components are all coprime to N. It does not depend on threads, executor,
    instruction set or interruptions.

    Parameters
    ----------
    s, degree : int
    max_rank : int, optional
        The default is every finite abelian group.
    time_limit : float, optional
        After so many seconds, return the best rule that `construct` found, with the bound
        proven so far. Where a proof is plainly out of reach, nearly all the time goes to the rule.
    checkpoint : path, optional
        Keep the state in this file, and resume from it if it exists.
    threads, progress, executor
        As for `weight_enumerator`.

    Returns
    -------
    SearchResult
        The `rule`, the `lower_bound` on N that was proven, and whether the rule is `optimal`.

    Examples
    --------
    >>> result = search(4, 4)
    >>> result.rule.N, result.rule.rank, result.optimal
    (45, 2, True)
    """
    return Search(s, degree, max_rank).run(time_limit, checkpoint, threads, progress, executor)


class Search:
    """A search, whose `result` is true whenever it is interrupted.

    `watcher` hears the estimated seconds of the proof, once a good rule is known.
    """

    def __init__(
        self,
        s: int,
        degree: int,
        max_rank: int | None,
        watcher: Callable[[float], None] | None = None,
    ) -> None:
        s = integer(s, "s", 1)
        rank = s if max_rank is None else min(s, integer(max_rank, "max_rank", 1))
        self.goal = goal = Fewest(s, integer(degree, "degree", 0), rank)
        limits.check_size(s, limits.MAX_SEARCH_DIMENSION, "the dimension of a search")
        bits = s * goal.degree.bit_length()
        limits.check_size(bits, limits.MAX_MODULUS_BITS, "s times the length of the degree in bits")
        self.start = Unit(least_points(s, goal.degree))
        self.state, self.watcher = State(goal, self.start), watcher

    @property
    def result(self) -> SearchResult | None:
        rule, bound = self.state.rule, self.state.position.N
        return None if rule is None else SearchResult(rule, bound, bound == rule.N)

    def run(
        self,
        time_limit: float | None,
        checkpoint: files.Location | None,
        threads: int | None,
        progress: Progress,
        executor: Executor | None,
    ) -> SearchResult:
        def save() -> None:
            if checkpoint is not None:
                checkpoints.save(checkpoint, self.state)

        with Job(threads, progress, executor, time_limit) as job:
            if checkpoint is not None:
                self.state = checkpoints.load(checkpoint, self.goal) or self.state
            if not self.state.finished:
                self.state.position = max(self.state.position, self.start)
                try:
                    if not self._prove(job, save, resumable=checkpoint is not None):
                        self._guess(job, job.deadline - time.perf_counter(), progress, executor)
                finally:
                    save()
        assert self.result is not None
        return self.result

    def _prove(self, job: Job, save: Callable[[], None], resumable: bool) -> bool:
        """Finish the search, or take it as far as its share of the time limit allows."""
        goal, state = self.goal, self.state
        self._keep(for_degree.first_rule(goal))
        plane = goal.s == 2 and goal.degree > limits.MAX_SEARCH_DEGREE
        if goal.s == 1 or goal.degree <= 1 or plane:  # too trivial for the kernel
            state.finished = True  # the first rule meets the bound
            return True
        left = job.deadline - time.perf_counter()
        try:
            space.check(goal, state.position.N)
            save()
            share = 1 - min(GUESS_SHARE, GUESS_SECONDS / left) if left > 0 else 0
            least, most = FIRST_GUESS_SECONDS
            timed = left < math.inf and not resumable
            if job.shows_progress or self.watcher or timed:
                for _ in range(2):  # the first estimate is from a poor rule
                    seconds = FIRST_GUESS_SHARE * self._proof_seconds(job)
                    self._guess(job, min(seconds, least, left * FIRST_GUESS_SHARE), False, None)
                    least = most
                if self.watcher:
                    self.watcher(self._proof_seconds(job))
                if timed and self._proof_seconds(job) > HOPELESS * left:
                    share = HOPELESS_SHARE
            with job.within(share * (job.deadline - time.perf_counter())):
                _exhaust(state, job, save)
                _prefer_coprime(state, job)
            state.finished = True
        except (OutOfTime, LimitError):
            if left == math.inf:
                raise
        return state.finished

    def _proof_seconds(self, job: Job) -> float:
        """A rough time to rule out every N below the best rule, or below its likely successor."""
        assert self.state.rule is not None
        first = self.state.position.N
        last = min(self.state.rule.N, first << self.goal.s, limits.MAX_SEARCH_ORDER)
        return (last - first + 1) * space.seconds(self.goal, (first + last) // 2) / job.threads

    def _guess(
        self, job: Job, seconds: float, progress: Progress, executor: Executor | None
    ) -> None:
        build(self.goal, max(0.0, seconds), 0, self._keep, job.threads, progress, executor)

    def _keep(self, built: Construction) -> None:
        if self.state.rule is None or built.rule.N < self.state.rule.N:
            self.state.rule = built.rule


def _exhaust(state: State, job: Job, save: Callable[[], None]) -> None:
    """Go through the units in order, up to the first that has a rule."""
    assert state.rule is not None
    goal, first = state.goal, state.position.N
    length = LOCAL_TASK_SECONDS if job.executor is None else REMOTE_TASK_SECONDS
    follows: deque[Unit] = deque()  # for each task in flight, the unit after its last

    def tasks() -> Iterator[tuple[Fewest, Batch]]:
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
    saved = time.perf_counter()
    with contextlib.closing(
        job.map(space.first_rule, tasks(), threads=threads, remote=True)
    ) as results:
        for found in results:
            if found:
                job.advance(state.rule.N - state.position.N + 1)
                state.rule = LatticeRule.from_generators(found)
                state.position = Unit(state.rule.N)
                return
            before, state.position = state.position, follows.popleft()
            job.advance(state.position.N - before.N)
            if time.perf_counter() - saved > SAVE_SECONDS:
                try:
                    save()
                except files.InUse as error:  # no reason to end a long search
                    warnings.warn(f"{error}; the search goes on, and tries again", stacklevel=1)
                saved = time.perf_counter()


def _prefer_coprime(state: State, job: Job) -> None:
    """Replace an optimal rule by the first with as many points that is all units, if there is one.

    The cyclic group comes first in the search. So at a higher rank, it is known to have no rule.
    """
    assert state.rule is not None
    if state.rule.rank > 1 or only_units(state.rule):
        return
    goal, N = state.goal._replace(max_rank=1, coprime=True), state.rule.N
    parts = itertools.takewhile(lambda each: each[0].N == N, space.units(goal, Unit(N)))
    threads = limits.copies_that_fit(space.memory(goal, N), job.threads)
    tasks = ((goal, [part]) for part in parts)
    found = job.map(space.first_rule, tasks, threads=threads, remote=True)
    with contextlib.closing(found):
        if generators := next(filter(None, found), None):
            state.rule = LatticeRule.from_generators(generators)
