"""The driver of _halves.pyx: where to split a vector, what that costs, and the threads."""

import bisect
import functools
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ... import groups
from ...groups import Generators
from ...runtime import limits
from ...runtime.jobs import Job, Poll
from ..sizes import boxed_volume
from ._halves import Halves
from ...residues import words_for

Result = TypeVar("Result")

# Measured on one core by `python benchmarks/run.py costs`.
BUILD_SECONDS = 2e-4
COORDINATE_SECONDS = 3e-7  # turning one word of one component into limbs
ENTRY_SECONDS = 1.8e-7  # storing one word of one half
LOOKUP_SECONDS = 1.5e-8  # one word of a lookup that finds nothing
MATCH_SECONDS = 3e-7  # what a lookup that finds a group costs besides
TASK_SECONDS = 0.01  # a shorter scan is not worth a task of its own

MOST_TASKS = 256
MOST_ENTRIES = 2**32 - 2  # an entry's index is 32 bits
MOST_LOOKUPS = 2**64  # centuries of work, so a larger number need not be known
# For each entry: seven 32-bit fields, and up to three slots with their bits of the filter.
ENTRY_BYTES = 43


class Meeting:
    """A plan to meet the dual vectors of weight at most `radius` in the box d ≥ 1.

    With `lee`, the box is −d+1..d, and 2d must be a multiple of the group's exponent.
    """

    def __init__(self, generators: Generators, radius: int, d: int, lee: bool = False) -> None:
        self.generators, self.s, self.words = (
            generators,
            len(generators[0][1]),
            words_for(generators),
        )
        self.radius = radius - radius % groups.weight_step(generators)
        self.d, self.lowest = d, d - lee

    @functools.cached_property
    def h(self) -> int:
        """The weight of the stored halves. The table grows with it, and the scan shrinks.

        It is where the two cross, or one before, or the largest that fits.
        """
        splits = range(1, min(self.radius - 1, self.d * (self.s - 1)) + 1)
        h = bisect.bisect(splits, False, key=self._too_large)
        crossed = h < len(splits) and self._seconds(h + 1) < self._seconds(h) and self._fits(h + 1)
        return h + crossed

    @property
    def least_seconds(self) -> float:
        """A floor on `seconds` that needs no h: every split has this table, or this scan."""
        h = min(self.radius // 2, self.d * (self.s - 1))
        return min(self._entries(h) * ENTRY_SECONDS, self._lookups(h) * LOOKUP_SECONDS)

    @property
    def memory(self) -> float:
        """The bytes of the table, and of one thread's counts."""
        return self._memory(self.h)

    @property
    def seconds(self) -> float:
        """The estimated time on one core. It hardly depends on how many vectors there are."""
        return self._seconds(self.h)

    def counts(self, job: Job) -> list[int]:
        """The number of nonzero dual vectors of each weight, up to the last that can have any."""
        totals = [0] * (self.radius + 1)
        for part in self._scan(Halves.count, job):
            totals = [a + b for a, b in zip(totals, part, strict=True)]
        return totals

    def vectors(self, job: Job) -> NDArray[np.signedinteger]:
        """One of each pair ±k, in no order, and in the narrowest type that holds them."""
        kind = np.min_scalar_type(-self.radius - 1)
        blocks = []
        for terms in self._scan(Halves.terms, job):
            numbers, coordinates, values = terms.T
            blocks.append(np.zeros((numbers.max(initial=-1) + 1, self.s), kind))
            blocks[-1][numbers, coordinates] = values
        return np.concatenate(blocks)

    def _scan(
        self, task: Callable[[Halves, range, int, Poll], Result], job: Job
    ) -> Iterator[Result]:
        pieces = min(self.s, MOST_TASKS, 1 + int(self.seconds / TASK_SECONDS))
        job.begin(pieces, f"ball, weight {self.radius}")
        size = self._entries(self.h)
        table = Halves(self.generators, self.h, self.lowest, self.d, size, job.poll)
        cuts = [self.s * i // pieces for i in range(pieces + 1)]
        tasks = ((table, pivots, self.radius) for pivots in map(range, cuts, cuts[1:]))
        threads = limits.copies_that_fit(self._scan_memory(), min(pieces, job.threads))
        for result in job.map(task, tasks, threads=threads):
            yield result
            job.advance()

    def _entries(self, h: int) -> int:
        return boxed_volume(self.s - 1, h, self.d, MOST_ENTRIES + 1)

    def _lookups(self, h: int) -> float:
        """Roughly. A pivot that has a v comes after h/d coordinates, and has up to h+1 values."""
        later = boxed_volume(self.s - h // self.d, self.radius - h, self.d, MOST_LOOKUPS)
        return later * min(h + 1, self.d) / 2 + self.s * self.d

    def _seconds(self, h: int) -> float:
        entries, lookups = self._entries(h), self._lookups(h)
        found = min(1.0, entries / limits.to_float(groups.order(self.generators)))
        by_word = self.s * COORDINATE_SECONDS + entries * ENTRY_SECONDS + lookups * LOOKUP_SECONDS
        return BUILD_SECONDS + by_word * self.words + lookups * found * MATCH_SECONDS

    def _memory(self, h: int) -> float:
        table = self._entries(h) * (8 * self.words + ENTRY_BYTES)
        return table + self.s * (4 * h + 100 * self.words) + self._scan_memory()

    def _scan_memory(self) -> float:
        return 200 * (self.radius + 1)  # the counts, as words and then as lists of Python ints

    def _fits(self, h: int) -> bool:
        return self._entries(h) <= MOST_ENTRIES and limits.fits(self._memory(h))

    def _too_large(self, h: int) -> bool:
        by_table = self._entries(h) * ENTRY_SECONDS
        return by_table > self._lookups(h) * LOOKUP_SECONDS or not self._fits(h)
