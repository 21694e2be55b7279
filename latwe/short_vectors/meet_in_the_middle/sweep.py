"""Count or list the dual vectors of a region by the sweep of _kernel.pyx.

This chooses the split and the sizes of its lists, estimates the cost, and cuts the residues into
tasks for threads or for an executor.
"""

import contextlib
import functools
import math
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import groups, residues
from ..._kernel import Sweep
from ...fields import primes
from ...groups import Generators
from ...runtime import costs, limits, machine
from ...runtime.jobs import Job, Poll
from ..sizes import volume
from .lists import Lists
from .runs import WORD_WEIGHTS, Runs
from .splits import ByCoordinates, ByWeight, Region, Shape

SLICE = 15000  # the vectors that a slice stores: their hash table then fits in the L2 cache
MOST_LOOKUPS = 2**20  # in a slice, so that polls come often
LEAST_SEGMENT = 16  # slices are made wider until a run has about so many vectors in each
ROWS_BYTES = 2**18  # of the dense rows of a slice
MOST_LISTED = 2**20  # a longer list is made only where a shorter one would need more runs
MOST_RADIUS = 2**20  # for those who could enumerate instead: there is a count for each weight
MOST_RADIUS_BY_WEIGHT = 128
TASK = 0.02  # seconds
PLAIN_WIDTH = 2**48  # in a wider slice, words that agree may have different residues
ENTRY_BYTES, RUN_BYTES, STORED_BYTES = 70, 250, 190  # each with its working copies


class Layout(NamedTuple):
    """A choice of the lists of both halves and of the slices, with what it would cost."""

    seconds: float
    memory: float
    stored: Shape
    looked_up: Shape
    slices: float  # over all residues
    row_length: int  # 0 for a hash table
    by_words: bool  # whether the joins of _kernel_words.h will be of any use


class Meeting:
    """A plan to meet the dual vectors of weight at most `radius` in the box d ≥ 1.

    With `lee`, the box is −d+1..d, and 2d must be a multiple of the group's exponent. With
    `listing` it can give the vectors themselves, and so merges none.
    """

    def __init__(
        self, generators: Generators, radius: int, d: int, lee: bool = False, listing: bool = False
    ) -> None:
        self.arguments, self.listing = (generators, radius, d, lee, listing), listing
        radius -= radius % groups.weight_step(generators) * (radius > 1)
        d, s = min(d, radius), len(generators[0][1])
        lee = lee and d == self.arguments[2]
        self.region = Region(generators, min(radius, d * s), d, d - lee)
        self.n, self.words = generators[0][0], residues.words_for(generators)
        splits: list[ByCoordinates | ByWeight] = []
        if s <= 4 * radius or radius > MOST_RADIUS_BY_WEIGHT:
            splits.append(ByCoordinates(self.region, merge=not listing))
        if 2 * s >= radius <= MOST_RADIUS_BY_WEIGHT:
            splits.append(ByWeight(self.region))
        plans = [(self._best_layout(split), split) for split in splits]
        self.layout, self.split = min(plans, key=lambda plan: plan[0].seconds)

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

        A block that would have more than `most` rows is cut short. It has at least so many, but
        may have both of a pair.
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
        if not hasattr(self, "_runs"):
            generators, radius, d, lowest = self.region
            lists, layout = Lists(generators, lowest, d, poll), self.layout
            stored = self.split.products(lists, True, layout.stored)
            looked_up = self.split.products(lists, False, layout.looked_up)
            self._runs = Runs(lists, [*stored, *looked_up], radius, layout.row_length > 0)
        return self._runs

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker makes the lists itself, once for all of a job's tasks."""
        return _on_worker, (*self.arguments, self.layout, type(self.split))

    # The sweep.

    def _counts(self, modulus: int, job: Job) -> list[int]:
        totals = [0] * (self.region.radius + 1)
        for mirrored, found in self._sweep(job, modulus, None):
            for weight, count in found.items():
                totals[weight] += count * (2 if mirrored else self.split.factor)
        if isinstance(self.split, ByWeight):
            totals[0], h = 1, self.split.h
            if h and self.region.radius % 2:  # each was met twice
                totals[h + 1] = (totals[h + 1] + modulus * (totals[h + 1] % 2)) // 2
        return totals

    def _sweep(
        self, job: Job, modulus: int, most: int | None
    ) -> Generator[tuple[bool, Any], None, None]:
        """For each part of the residues, whether it stands for its negatives too, and its pairs."""
        remote = most is None and job.executor is not None
        count = max(1, round(self.layout.seconds / (5 * TASK if remote else TASK)))
        count = min(count, max(1, int(self.layout.slices / 4)))
        job.begin(count, f"convolution, weights up to {self.region.radius}")
        if not remote:
            self.runs(job.poll)
        tasks = ((self, i, count, modulus, most) for i in range(count))
        threads = limits.copies_that_fit(self.memory, min(count, job.threads))
        results = job.map(_task, tasks, threads=threads, remote=remote)
        with contextlib.closing(results):
            for parts in results:
                yield from parts
                job.advance()

    def intervals(self, i: int, count: int) -> Iterator[tuple[int, int, bool]]:
        """The residues of task i, by their first factor, and whether each stands for −r too."""
        n, mirrored = self.n, self.split.symmetric
        low, high = (1, (n + 1) // 2) if mirrored else (0, n)
        yield low + (high - low) * i // count, low + (high - low) * (i + 1) // count, mirrored
        if mirrored and i == 0:
            yield 0, 1, False
            yield n // 2, n // 2 + 1 - n % 2, False

    def sweep(self, low: int, high: int, modulus: int, most: int | None, poll: Poll) -> Sweep:
        """Run the kernel over an interval of residues."""
        runs, layout, radius = self.runs(poll), self.layout, self.region.radius
        width = max(1, min(high - low, self.n // math.ceil(layout.slices)))
        stored = 2 * runs.sizes()[0] * width // self.n + 256
        sweep = Sweep(runs, residues.limbs(low, runs.limbs), radius, stored, modulus, most, poll)
        plain = most is None and not runs.merged and self._is_plain(width)
        if layout.by_words and stored < 2**28 and (plain or not layout.row_length):
            patience = 8 + int(
                4 * self.split.pairs / (layout.stored.passed + layout.looked_up.passed)
            )
            rows = layout.row_length
            sweep.use_words(stored, rows, width if rows else 0, patience, machine.instruction_set())
        for size, slices in ((width, (high - low) // width), ((high - low) % width, 1)):
            if size:
                sweep.advance(residues.limbs(size, runs.limbs), slices, size / self.n, plain)
        return sweep

    # The cost.

    def _best_layout(self, split: ByCoordinates | ByWeight) -> Layout:
        stored, looked_up = (_likely(list(split.shapes(stores))) for stores in (True, False))
        layouts = (
            layout for a in stored for b in looked_up for layout in self._layouts(split, a, b)
        )
        return min(layouts, key=lambda layout: layout.seconds)

    def _layouts(self, split: ByCoordinates | ByWeight, a: Shape, b: Shape) -> Iterator[Layout]:
        n, words = limits.to_float(self.n), self.words
        vectors, runs, listed = a.passed + b.passed, a.runs + b.runs, a.listed + b.listed
        share = 0.5 if split.symmetric else 1
        start = costs.SWEEP_START + words * (
            self.region.s * costs.SWEEP_COORDINATE + (listed + 2 * runs) * costs.SWEEP_LIST
        )

        def layout(slices: float, seconds: float, row_length: int, by_words: bool) -> Layout:
            memory = (ENTRY_BYTES + 24 * words) * listed + (RUN_BYTES + 32 * words) * runs
            memory += (STORED_BYTES + 16 * words) * a.passed / slices
            seconds += slices * runs * costs.SWEEP_RUN * (words // len(self.region.generators))
            return Layout(start + share * seconds, memory, a, b, slices, row_length, by_words)

        slices = max(a.passed / SLICE, b.passed / MOST_LOOKUPS)
        slices = max(1, min(slices, n, vectors / (LEAST_SEGMENT * runs)))
        cache = 1 + math.log2(1 + a.passed / slices / (4 * SLICE))  # a larger table is slower
        by_cells = vectors * words * cache * costs.SWEEP_CELL
        by_cells += min(split.pairs, b.passed * (self.region.radius + 1)) * 2 * costs.SWEEP_PAIR
        yield layout(slices, by_cells, 0, False)
        agreeing = split.pairs * limits.to_float(groups.order(self.region.generators) // self.n)
        by_words = vectors * cache * costs.SWEEP_WORD + agreeing * costs.SWEEP_PAIR
        if self.listing or a.merged or b.merged or not self._is_plain(int(n / slices)):
            by_words += min(1, agreeing / slices) * vectors * costs.SWEEP_WORD
            yield layout(slices, by_words + 4 * min(agreeing / vectors, 1) * by_cells, 0, True)
            return
        if agreeing < 100 * vectors:
            yield layout(slices, by_words, 0, True)
        length = -(-split.row_length // 16) * 16
        if length and agreeing > vectors / 4:  # a slice must hold under 2^16 vectors of each half
            slices = max(
                n * length * 2 / ROWS_BYTES, a.passed / 2**15, math.sqrt(split.pairs * n) / 2**15
            )
            counts = (b.passed + n) * length + 10 * slices * length**2
            if slices <= n and length <= 1024:
                by_rows = vectors * costs.SWEEP_WORD + counts * costs.SWEEP_ROW
                yield layout(slices, by_rows, length, True)

    def _is_plain(self, width: int) -> bool:
        """Whether a word tells a vector's residue within a slice, and its weight."""
        generators, radius, _, _ = self.region
        return len(generators) == 1 and width <= PLAIN_WIDTH and radius < WORD_WEIGHTS

    def _passes(self) -> int:
        """One exact sweep if a half has under 2^64 vectors. Otherwise one for each prime."""
        if self.split.vectors < 2**63:
            return 1
        _, radius, d, _ = self.region
        return 2 + int(
            min(self.region.s * math.log2(2 * d + 1), radius * math.log2(2 * self.region.s + 1))
            / 62
        )

    def _bound(self) -> int:
        _, radius, d, _ = self.region
        return min(int((2 * d + 1) ** self.region.s), volume(self.region.s, radius))


def _likely(shapes: list[Shape]) -> list[Shape]:
    """The few shapes of a half that may be the best: those with the longest lists that will do."""
    fitting = [x for x in shapes if x.listed <= max(MOST_LISTED, x.runs) and x.runs <= 8 * x.listed]
    fitting = fitting or [min(shapes, key=lambda x: x.runs + x.listed)]

    def seconds(x: Shape) -> float:
        cursors = x.runs * (1 + x.passed / SLICE / 2) * costs.SWEEP_RUN
        return cursors + (x.listed + 2 * x.runs) * costs.SWEEP_LIST

    return sorted(fitting, key=seconds)[:2]


def _task(
    meeting: Meeting, i: int, count: int, modulus: int, most: int | None, poll: Poll
) -> list[tuple[bool, Any]]:
    results = []
    for low, high, mirrored in meeting.intervals(i, count):
        if low < high:
            sweep = meeting.sweep(low, high, modulus, most, poll)
            results.append((mirrored, sweep.counted() if most is None else sweep.found()))
    return results


@functools.lru_cache(maxsize=1)
def _on_worker(*state: Any) -> Meeting:
    *arguments, layout, kind = state
    meeting = Meeting(*arguments)
    if not isinstance(meeting.split, kind):  # its costs may differ, but every task must agree
        region = meeting.region
        meeting.split = ByWeight(region) if kind is ByWeight else ByCoordinates(region, merge=True)
    meeting.layout = layout
    return meeting
