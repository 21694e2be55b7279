"""A portfolio of randomised strategies, which share the cores in short time slices.

No strategy is best for every goal, so all that suit one are run, and the best rule so far (the
incumbent) is handed to each slice.

A seed must repeat the tries. So the length of a slice, and every other size, is measured in *work*:
the seconds that a step is reckoned to take, from the counts of what it does. The clock decides only
where the sequence of tries is cut off.
"""

import contextlib
import math
import random
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ..runtime.jobs import Inside, Job, OutOfTime, Poll
from .results import Construction

POLL_WORK = 0.01  # what a kernel does between two polls; see runtime/pacer.pxd
LOCAL_SLICE_WORK = 0.03
REMOTE_SLICE_WORK = 0.2  # long enough to hide the round trip to a worker
LEADERS = 6  # so many strategies that last improved the rule share half of the work


class Candidate(NamedTuple):
    """A rule and its merit. The greater merit wins. All but its first entry only break ties."""

    merit: tuple[Any, ...]
    built: Construction


class TimeSlice:
    """What one run of a strategy has: the incumbent, random numbers, and an allowance of work."""

    def __init__(self, best: Candidate, seed: int, allowance: float, job: Job) -> None:
        self.best, self.allowance, self.job = best, allowance, job
        self.rng = random.Random(seed)
        self.spent = 0.0

    def charge(self, work: float) -> None:
        """Count a step after which the strategy cannot stop without losing it."""
        self.spent += work
        self.job.poll()

    def check(self) -> None:
        """End the slice, by raising OutOfTime, if its allowance is used up."""
        self.job.poll()  # so no loop can outlive the deadline, whatever it fails to charge
        if self.spent >= self.allowance:
            raise OutOfTime

    def tick(self) -> None:
        """The poll for a kernel that may be stopped at any point."""
        self.spent += POLL_WORK
        self.check()

    def seed(self) -> int:
        return self.rng.getrandbits(64)

    def offer(self, candidate: Candidate) -> None:
        if candidate.merit > self.best.merit:
            self.best = candidate


Strategy = Callable[[TimeSlice], None]  # it must pickle


class Schedule:
    """Which strategy runs next: the one that is furthest behind its share of the work.

    This is stride scheduling. A strategy that is listed twice has twice the share.
    """

    def __init__(self, strategies: Sequence[Strategy], allowance: float) -> None:
        self._shares = {each: n / len(strategies) for each, n in Counter(strategies).items()}
        self._leaders: deque[Strategy] = deque(maxlen=LEADERS)
        # Each one's work over its share. They start apart, in the order of the list.
        self._due = {each: i * allowance for i, each in enumerate(self._shares)}

    def next(self) -> Strategy:
        return min(self._due, key=self._due.__getitem__)

    def charge(self, strategy: Strategy, work: float) -> None:
        leading = self._leaders.count(strategy) / max(1, len(self._leaders))
        self._due[strategy] += work / (self._shares[strategy] + leading)

    def reward(self, strategy: Strategy) -> None:
        """Make a strategy one of the leaders, from now on."""
        self._leaders.append(strategy)
        self._due[strategy] = min(self._due.values())


class Portfolio:
    """The incumbent, and the work that has gone into it. `report` hears of each better rule.

    `budget` is the work that each core is expected to do, and the plans size their steps by it. If
    it is `binding`, the portfolio stops there. Otherwise it goes on to the job's deadline.
    """

    def __init__(
        self,
        job: Job,
        seed: int,
        report: Callable[[Construction], None],
        budget: float,
        binding: bool = False,
    ) -> None:
        self.job, self.report, self.budget, self.binding = job, report, budget, binding
        self.rng = random.Random(2 * abs(seed) + (seed < 0))  # Random drops the sign
        self.spent = 0.0
        self.incumbent: Candidate | None = None
        self.unbeatable: int | None = None  # a proven bound on the first entry of any merit

    @property
    def best(self) -> Construction:
        assert self.incumbent is not None
        return self.incumbent.built

    @property
    def optimal(self) -> bool:
        return self.incumbent is not None and self.incumbent.merit[0] == self.unbeatable

    @property
    def exhausted(self) -> bool:
        return self.binding and self.spent >= self.budget

    def offer(self, candidate: Candidate) -> None:
        """Keep a rule if it is the best so far."""
        if self.incumbent is None or candidate.merit > self.incumbent.merit:
            self.incumbent = candidate
            self.report(candidate.built)

    @contextlib.contextmanager
    def inner(self, share: float) -> Iterator["Portfolio"]:
        """One for another goal, with a share of the budget. A share of 1 is all the time."""
        budget, binding = share * self.budget, self.binding or share < 1
        inner = Portfolio(self.job, self.rng.getrandbits(64), lambda _: None, budget, binding)
        yield inner
        self.spent += inner.spent

    @contextlib.contextmanager
    def one_slice(self, allowance: float) -> Iterator[TimeSlice]:
        """A slice for a step that is taken once, in the caller's thread."""
        assert self.incumbent is not None
        with Inside(self.job.poll) as alone:
            time_slice = TimeSlice(self.incumbent, self.rng.getrandbits(64), allowance, alone)
            try:
                yield time_slice
            finally:
                self.spent += time_slice.spent
                self.offer(time_slice.best)

    def run(
        self, strategies: Sequence[Strategy], work: float = math.inf, threads: int | None = None
    ) -> None:
        """Hand out slices until each core has done so much more work.

        It ends early when the rule becomes optimal. At the job's deadline it raises OutOfTime.
        """
        usual = LOCAL_SLICE_WORK if self.job.executor is None else REMOTE_SLICE_WORK
        allowance = min(usual, self.budget / 8, work)
        schedule, running = Schedule(strategies, allowance), deque[Strategy]()
        end, was_optimal = self.spent + work, self.optimal

        def tasks() -> Iterator[tuple[Any, ...]]:
            while True:
                running.append(strategy := schedule.next())
                schedule.charge(strategy, allowance)
                yield strategy, self.incumbent, self.rng.getrandbits(64), allowance

        if self.exhausted or not strategies:
            return
        # The results are taken in the order of the tasks, so a quick thread changes nothing.
        results = self.job.map(run_slice, tasks(), threads=threads, remote=True, eager=True)
        with contextlib.closing(results):
            for candidate, spent in results:
                strategy = running.popleft()
                schedule.charge(strategy, max(0, spent - allowance))
                self.spent += spent / (threads or self.job.threads)
                if candidate and self.incumbent:
                    if candidate.merit[0] > self.incumbent.merit[0]:
                        schedule.reward(strategy)
                    self.offer(candidate)
                if self.spent >= end or self.exhausted or self.optimal != was_optimal:
                    return


def run_slice(
    strategy: Strategy, best: Candidate, seed: int, allowance: float, poll: Poll
) -> tuple[Candidate | None, float]:
    """One task. It gives a better rule than `best` if the strategy finds one, and its work."""
    with Inside(poll) as job:
        time_slice = TimeSlice(best, seed, allowance, job)
        with contextlib.suppress(OutOfTime):
            strategy(time_slice)
    return None if time_slice.best is best else time_slice.best, time_slice.spent
