"""The race between families of rules: short turns on every core, and the best rule so far."""

import contextlib
import itertools
import random
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..runtime.jobs import Inside, Job, OutOfTime, Poll
from .results import Construction

LOCAL_TURN_SECONDS = 0.025
REMOTE_TURN_SECONDS = 0.2
LEADERS = 6  # the arms that last improved the rule share half of the turns


class Entry(NamedTuple):
    """A rule and its merit. The greater merit wins."""

    merit: tuple[Any, ...]
    built: Construction


class Turn:
    """One short try of a family. Its kernels poll `tick`, and its exact engines use `job`."""

    def __init__(self, best: Entry, seed: int, seconds: float, job: Job) -> None:
        self.best, self.job = best, job
        self.chance = random.Random(seed)
        self.end = time.monotonic() + seconds

    def tick(self) -> None:
        self.job.poll()
        if time.monotonic() > self.end:
            raise OutOfTime

    def seed(self) -> int:
        return self.chance.getrandbits(64)

    def offer(self, entry: Entry) -> None:
        if entry.merit > self.best.merit:
            self.best = entry


Arm = Callable[[Turn], None]  # it must pickle


class Race:
    """The best rule so far. It is over once a rule has the merit that cannot be `beaten`."""

    def __init__(self, job: Job, seed: int, report: Callable[[Construction], None]) -> None:
        self.job, self.report = job, report
        self.chance = random.Random(seed)
        self.entry: Entry | None = None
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

    def offer(self, entry: Entry) -> bool:
        """Keep a rule if it is the best so far."""
        if self.entry and entry.merit <= self.entry.merit:
            return False
        self.entry = entry
        self.report(entry.built)
        return True

    def run(self, arms: Sequence[Arm], seconds: float, threads: int | None = None) -> None:
        """Give the arms turns for so long. An arm that is listed twice gets twice as many."""
        leaders: deque[Arm] = deque(maxlen=LEADERS)
        flying: deque[Arm] = deque()
        turn = LOCAL_TURN_SECONDS if self.job.executor is None else REMOTE_TURN_SECONDS

        def tasks() -> Iterator[tuple[Any, ...]]:
            for arm in itertools.cycle(arms):
                for each in [arm, self.chance.choice(leaders)] if leaders else [arm]:
                    flying.append(each)
                    yield each, self.entry, self.chance.getrandbits(64), min(turn, seconds / 8)

        if self.over or not arms:
            return
        with contextlib.suppress(OutOfTime), self.job.within(seconds):
            results = self.job.map(take_turn, tasks(), threads=threads, remote=True, eager=True)
            with contextlib.closing(results):
                for entry in results:
                    arm = flying.popleft()
                    if entry and self.offer(entry):
                        leaders.append(arm)
                    if self.over:
                        return


def take_turn(arm: Arm, best: Entry, seed: int, seconds: float, poll: Poll) -> Entry | None:
    """One task: a better rule than `best`, if the arm finds one."""
    with Inside(poll) as job:
        turn = Turn(best, seed, seconds, job)
        with contextlib.suppress(OutOfTime):
            arm(turn)
    return None if turn.best is best else turn.best
