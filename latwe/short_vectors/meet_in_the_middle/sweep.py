"""Count or list the dual vectors of a region by the sweep of _kernel.pyx.

This chooses the split, and cuts the residues into tasks for threads or for an executor.
"""

import contextlib
import functools
import math
import threading
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import groups, residues
from ..._kernel import Sweep
from ...fields import primes
from ...groups import Generators
from ...runtime import limits, machine
from ...runtime.jobs import LEAST_IN_FLIGHT, Job, Poll
from ..sizes import volume
from . import layouts
from .lists import Lists
from .runs import Runs
from .splits import ByCoordinates, ByWeight, Region, Split

MOST_RADIUS = 2**20  # for those who could enumerate instead: there is a count for each weight
MOST_RADIUS_BY_WEIGHT = 128
TASK_SECONDS = 0.02
REMOTE_TASK_SECONDS = 0.1
THREADED_SECONDS = 0.004  # a shorter sweep is not worth starting threads for
LEAST_SLICES = 16  # in a task, since it must first find each cursor's place

Part = tuple[bool, Any]  # whether some residues stand for their negatives too, and their pairs


class Meeting:
    """A plan to meet the dual vectors of weight at most `radius` in the box d ≥ 1.

    With `lee`, the box is −d+1..d, and 2d must be a multiple of the group's exponent. With
    `listing` it can give the vectors themselves, and so merges none.
    """

    def __init__(
        self, generators: Generators, radius: int, d: int, lee: bool = False, listing: bool = False
    ) -> None:
        self.arguments, self.listing = (generators, radius, d, lee, listing), listing
        s = len(generators[0][1])
        if radius > 1:  # where all weights are even, an odd radius finds nothing more
            radius -= radius % groups.weight_step(generators)
        lowest = d - 1 if lee else d
        d, lowest = min(d, radius), min(lowest, radius)
        self.region = Region(generators, min(radius, d * s), d, lowest)
        self.n = generators[0][0]
        splits: list[Split] = []
        if s <= 4 * radius:
            splits.append(ByCoordinates(self.region, merge=not listing))
        if radius <= min(2 * s, MOST_RADIUS_BY_WEIGHT) or not splits:
            splits.append(ByWeight(self.region))
        plans = [(layouts.best(split, listing), split) for split in splits]
        self.layout, self.split = min(plans, key=lambda plan: plan[0].seconds)
        self._runs: Runs | None = None
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        """The estimated time on one core, for a rule with a typical number of dual vectors."""
        return self.layout.seconds * self._passes()

    @property
    def memory(self) -> float:
        """The bytes of the lists, and of one thread's table and counts."""
        return self.layout.memory + 100 * self.region.radius

    def counts(self, job: Job) -> list[int]:
        """M(0), M(1), …, up to the last weight that can have any."""
        radius = self.region.radius
        if self._passes() == 1:
            return self._counts(0, job)
        moduli = primes.take(primes.primes(primes.WORD, 1), 1, self._bound())
        assert moduli is not None  # there are 10^17 of them
        counts = primes.Remainders(radius + 1)
        for p in moduli:
            counts.add(p, np.array([x % p for x in self._counts(p, job)], object), job.poll)
        return counts.values

    def vectors(self, job: Job, most: int = 2**62) -> Generator[NDArray[Any], None, None]:
        """One of each pair ±k of nonzero vectors, in blocks, in the narrowest type that holds them.

        If there are over `most`, it may leave some out, and give both of a pair. It then gives at
        least `most` rows.
        """
        kind = np.min_scalar_type(-self.region.radius - 1)
        with contextlib.closing(self._sweep(job, 0, most)) as results:
            for mirrored, pairs in results:
                if not len(pairs):
                    continue
                runs = self.runs(job.poll)
                rows = runs.vectors(pairs, self.region.s, kind)
                if len(pairs) > most:
                    rows = rows[rows.any(axis=1)]
                elif isinstance(self.split, ByWeight):  # weight h + 1 may have been met twice
                    by_zero = runs.offsets.places[pairs[:, 0]] == 0
                    rows = rows[~by_zero | (abs(rows).sum(axis=1) <= max(1, self.split.h))]
                elif not mirrored:  # k and −k are both here
                    rows = rows[rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)] > 0]
                yield rows

    def runs(self, poll: Poll) -> Runs:
        """The halves, which are made when they are first needed."""
        with self._lock:  # on an executor, the first tasks all ask at once
            if self._runs is None:
                generators, radius, d, lowest = self.region
                lists, layout = Lists(generators, lowest, d, poll), self.layout
                stored = self.split.products(lists, True, layout.stored)
                looked_up = self.split.products(lists, False, layout.looked_up)
                self._runs = Runs(lists, [*stored, *looked_up], radius, layout.row_length > 0)
            return self._runs

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker makes the lists itself, once for all of a job's tasks."""
        return _on_worker, (*self.arguments, self.layout, type(self.split))

    def _counts(self, modulus: int, job: Job) -> list[int]:
        totals = [0] * (self.region.radius + 1)
        for mirrored, found in self._sweep(job, modulus, None):
            for weight, count in found.items():
                totals[weight] += count * (2 if mirrored else self.split.factor)
        if isinstance(self.split, ByWeight):
            totals[0], h = 1, self.split.h
            if h and self.region.radius % 2:  # each was met twice
                totals[h + 1] //= 2
        return totals

    def _sweep(self, job: Job, modulus: int, most: int | None) -> Generator[Part, None, None]:
        remote, seconds = most is None and job.executor is not None, self.layout.seconds
        count = math.ceil(seconds / TASK_SECONDS)
        if remote:  # longer tasks hide the round trip, once there are enough to go round
            count = max(min(count, LEAST_IN_FLIGHT), math.ceil(seconds / REMOTE_TASK_SECONDS))
        if seconds > THREADED_SECONDS:
            count += -count % job.threads
        count = min(count, math.ceil(self.layout.slices / LEAST_SLICES))
        job.begin(count, f"convolution, weights up to {self.region.radius}")
        if not remote:
            self.runs(job.poll)
        tasks = ((self, i, count, modulus, most) for i in range(count))
        threads = limits.copies_that_fit(self.memory, min(count, job.threads))
        results = job.map(Meeting.task, tasks, threads=threads, remote=remote)
        with contextlib.closing(results):
            for parts in results:
                yield from parts
                job.advance()

    def task(self, i: int, count: int, modulus: int, most: int | None, poll: Poll) -> list[Part]:
        """Run the kernel over the i-th of so many intervals of the residues' first factor."""
        runs, layout, n = self.runs(poll), self.layout, self.n
        end = n // 2 + 1 if self.split.symmetric else n
        low, high = end * i // count, end * (i + 1) // count
        width = max(1, n // math.ceil(layout.slices))
        stored = 2 * runs.stored * width // n + 256
        start = residues.limbs(low, runs.limbs)
        sweep = Sweep(runs, start, self.region.radius, stored, modulus, most, poll)
        plain = most is None and not runs.merged and layouts.is_plain(self.region, width)
        if layout.by_words and stored < 2**28 and (plain or not layout.row_length):
            links = 8 + 4 * self.split.pairs / (layout.stored.passed + layout.looked_up.passed)
            widest = width if layout.row_length else 0
            sweep.use_words(
                stored, layout.row_length, widest, int(links), machine.instruction_set()
            )
        parts = []
        for length, mirrored in self._pieces(low, high):
            for size, slices in ((width, length // width), (length % width, 1)):
                if size:
                    sweep.advance(residues.limbs(size, runs.limbs), slices, size / n, plain)
            parts.append((mirrored, sweep.take_counts() if most is None else sweep.take_pairs()))
        return parts

    def _pieces(self, low: int, high: int) -> Iterator[tuple[int, bool]]:
        """The lengths of an interval's parts, and which are mirrored: 0 and n/2 are their own."""
        ends = [(1, False), ((self.n + 1) // 2, True)] if self.split.symmetric else []
        for end, mirrored in [*ends, (high, False)]:
            if (end := min(end, high)) > low:
                yield end - low, mirrored
                low = end

    def _passes(self) -> int:
        """One exact sweep if a half has under 2^64 vectors, and otherwise one for each prime."""
        # A split by weight merges no list, so it could never pass that many.
        if isinstance(self.split, ByWeight) or self.split.vectors < 2**63:
            return 1
        s, radius, d = self.region.s, self.region.radius, self.region.d
        return 2 + int(min(s * math.log2(2 * d + 1), radius * math.log2(2 * s + 1)) / 62)

    def _bound(self) -> int:
        _, radius, d, _ = self.region
        return min(int((2 * d + 1) ** self.region.s), volume(self.region.s, radius))


@functools.lru_cache(maxsize=1)
def _on_worker(*state: Any) -> Meeting:
    *arguments, layout, kind = state
    meeting = Meeting(*arguments)
    if not isinstance(meeting.split, kind):  # its costs may differ, but every task must agree
        region = meeting.region
        meeting.split = ByWeight(region) if kind is ByWeight else ByCoordinates(region, merge=True)
    meeting.layout = layout
    return meeting
