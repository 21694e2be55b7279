"""A portfolio of strategies: short time slices on every core, and the best rule so far."""

import contextlib
import itertools
import random
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..runtime.jobs import Inside, Job, OutOfTime, Poll
from .results import Construction

LOCAL_SLICE_SECONDS = 0.025
REMOTE_SLICE_SECONDS = 0.2
LEADERS = 6  # the strategies that last improved the rule share half of the time slices


class Candidate(NamedTuple):
    """A rule and its merit. The greater merit wins."""

    merit: tuple[Any, ...]
    built: Construction


class TimeSlice:
    """One short try of a family. Its kernels poll `tick`, and its exact engines use `job`."""

    def __init__(self, best: Candidate, seed: int, seconds: float, job: Job) -> None:
        self.best, self.job = best, job
        self.rng = random.Random(seed)
        self.end = time.monotonic() + seconds

    def tick(self) -> None:
        self.job.poll()
        if time.monotonic() > self.end:
            raise OutOfTime

    def seed(self) -> int:
        return self.rng.getrandbits(64)

    def offer(self, entry: Candidate) -> None:
        if entry.merit > self.best.merit:
            self.best = entry


Strategy = Callable[[TimeSlice], None]  # it must pickle


class Portfolio:
    """The best rule so far. It is over once a rule has the merit that cannot be `beaten`."""

    def __init__(self, job: Job, seed: int, report: Callable[[Construction], None]) -> None:
        self.job, self.report = job, report
        self.rng = random.Random(seed)
        self.entry: Candidate | None = None
        self.unbeatable: tuple[Any, ...] | None = None

    @property
    def best(self) -> Construction:
        assert self.entry is not None
        return self.entry.built

    @property
    def over(self) -> bool:
        return bool(self.entry and self.unbeatable and self.entry.merit >= self.unbeatable)

    @property
    def left(self) -> float:
        """The seconds to the job's deadline."""
        return max(0.0, self.job.deadline - time.monotonic())

    def offer(self, entry: Candidate) -> bool:
        """Keep a rule if it is the best so far."""
        if self.entry and entry.merit <= self.entry.merit:
            return False
        self.entry = entry
        self.report(entry.built)
        return True

    def run(
        self, strategies: Sequence[Strategy], seconds: float, threads: int | None = None
    ) -> None:
        """Hand out time slices for so long. A strategy that is listed twice gets twice as many."""
        leaders: deque[Strategy] = deque(maxlen=LEADERS)
        flying: deque[Strategy] = deque()
        time_slice = LOCAL_SLICE_SECONDS if self.job.executor is None else REMOTE_SLICE_SECONDS

        def tasks() -> Iterator[tuple[Any, ...]]:
            for strategy in itertools.cycle(strategies):
                for each in [strategy, self.rng.choice(leaders)] if leaders else [strategy]:
                    flying.append(each)
                    yield each, self.entry, self.rng.getrandbits(64), min(time_slice, seconds / 8)

        if self.over or not strategies:
            return
        with contextlib.suppress(OutOfTime), self.job.within(seconds):
            results = self.job.map(run_slice, tasks(), threads=threads, remote=True, eager=True)
            with contextlib.closing(results):
                for entry in results:
                    strategy = flying.popleft()
                    if entry and self.offer(entry):
                        leaders.append(strategy)
                    if self.over:
                        return


def run_slice(
    strategy: Strategy, best: Candidate, seed: int, seconds: float, poll: Poll
) -> Candidate | None:
    """One task: a better rule than `best`, if the strategy finds one."""
    with Inside(poll) as job:
        time_slice = TimeSlice(best, seed, seconds, job)
        with contextlib.suppress(OutOfTime):
            strategy(time_slice)
    return None if time_slice.best is best else time_slice.best
