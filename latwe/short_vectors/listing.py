"""Two ways to go through the dual vectors within a radius, and the race between them."""

import contextlib
import itertools
import math
import threading
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import groups
from ..enumerators import counting, enumeration
from ..enumerators.problem import Problem
from ..groups import Generators, Matrix
from ..runtime import limits
from ..runtime.jobs import Job, OutOfTime, Poll
from .enumeration import reduction, subtrees
from .enumeration._schnorr_euchner import Enumeration
from .meet_in_the_middle.halves import Meeting

Result = TypeVar("Result")

MOST_TALLIED = 2**20  # up to this radius, an array with a count for each weight is cheap
WORD_RADIUS = 2**61  # a leaf weighs under twice the radius, so up to here it fits in a word
QUICK_SECONDS = 0.01  # a shorter census is not worth weighing other engines for
BATCH = 2**12  # the leaves that NumPy turns into vectors at once


class Lister:
    """The pairs ±k of dual vectors in the box d. Only the `most` + 1 lightest are of interest."""

    def __init__(self, generators: Generators, d: int, most: int, job: Job) -> None:
        self.generators, self.d, self.most, self.job = generators, d, most, job
        self.s, self.N = len(generators[0][1]), groups.order(generators)
        self.basis: Matrix = []
        self.empty = 0  # no nonzero dual vector is within this radius

    def seconds(self, radius: int) -> float:
        """The estimated time of a census, for a typical rule."""
        by_walk = enumeration.typical_seconds(self.s, self.N, radius, min(self.d, radius))
        meeting = self._meeting(radius)
        return min(by_walk, meeting.seconds) if meeting else by_walk

    def census(self, radius: int) -> list[tuple[int, int]]:
        """Each weight that occurs, in order, with its number of pairs."""

        def by_ball(meeting: Meeting) -> list[tuple[int, int]]:
            return [(a, count // 2) for a, count in enumerate(meeting.counts(self.job)) if count]

        def by_walk(walk: Enumeration) -> list[tuple[int, int]]:
            if radius > MOST_TALLIED:
                return sorted(Counter(abs(self._collect(walk)).sum(axis=1).tolist()).items())
            pairs = enumeration.pairs(walk, min(self.d, radius), self.job)
            return list(zip(pairs.nonzero()[0].tolist(), pairs[pairs > 0].tolist(), strict=True))

        if method := self._formula(radius):
            counts = counting.solve(self._problem(radius), method, self.job).counts
            return [(a, count // 2) for a, count in enumerate(counts) if a and count]
        return self._race(radius, by_ball, by_walk)

    def vectors(self, radius: int) -> NDArray[Any]:
        """One of each pair, in no order."""
        return self._race(radius, lambda meeting: meeting.vectors(self.job), self._collect)

    def _problem(self, radius: int) -> Problem:
        return Problem(self.generators, min(self.d, radius), radius, radius + 1)

    def _formula(self, radius: int) -> str | None:
        """An engine that cannot list the vectors, but counts them sooner than those that can."""
        if radius > MOST_TALLIED or (rival := self.seconds(radius)) < QUICK_SECONDS:
            return None
        problem = self._problem(radius)
        others = [name for name in counting.ENGINES if name not in ("ball", "enumeration")]
        times = {name: counting.ENGINES[name].seconds(problem) for name in others}
        able = [name for name in others if not counting.obstacle(problem, name, times[name])]
        return min(
            (name for name in able if times[name] < rival), key=times.__getitem__, default=None
        )

    def _meeting(self, radius: int) -> Meeting | None:
        if radius > MOST_TALLIED:
            return None
        return Meeting(self.generators, radius, min(self.d, radius))

    def _race(
        self,
        radius: int,
        by_ball: Callable[[Meeting], Result],
        by_walk: Callable[[Enumeration], Result],
    ) -> Result:
        """The cost of the ball is known beforehand, so the walk gets that long to beat it."""
        meeting = self._meeting(radius)
        if meeting is None:
            return by_walk(self._walk(radius))
        price = reduction.seconds(self.s, self.N)
        if self.s <= limits.MAX_BASIS_DIMENSION and price < meeting.seconds:
            walk = self._walk(radius)
            with (
                contextlib.suppress(OutOfTime),
                self.job.within(meeting.seconds / self.job.threads),
            ):
                return by_walk(walk)
        limits.check_memory(meeting.memory, "the ball", "fewer dimensions would fit")
        return by_ball(meeting)

    def _walk(self, radius: int) -> Enumeration:
        self.basis = self.basis or reduction.reduced_basis(self.generators, self.job.poll)
        walk = Enumeration(self.basis, radius, self.job.isa, self.job.poll)
        # Every nonzero vector is at least as long as the shortest Gram–Schmidt vector.
        pairs = itertools.pairwise(walk.determinants)
        self.empty = min(math.isqrt((upper - 1) // lower) for lower, upper in pairs)
        return walk

    def _collect(self, walk: Enumeration) -> NDArray[Any]:
        """The vectors of a walk, or the `most` + 1 lightest if there are more."""
        radius = walk.radius
        basis = np.array(self.basis[: walk.levels][::-1], dtype=object).reshape(-1, self.s)
        if radius <= WORD_RADIUS:  # arithmetic mod 2^64 gives each leaf
            basis = (basis % 2**64).astype(np.uint64).view(np.int64)
        blocks: list[NDArray[Any]] = []
        lock, held = threading.Lock(), 0

        def restart() -> None:
            nonlocal held
            blocks[:], held, walk.radius = [basis[:0]], 0, radius

        def keep(leaves: list[subtrees.Prefix]) -> None:
            nonlocal held
            rows = np.array(leaves, np.int64).astype(basis.dtype) @ basis
            leaves.clear()
            sizes = abs(rows)
            inside = sizes.max(axis=1) <= min(self.d, radius)
            with lock:
                blocks.append(rows[inside & (sizes.sum(axis=1) <= walk.radius)])
                held += len(blocks[-1])
                if held > self.most + self.most // 2:  # prune seldom, since it sorts
                    rows = np.concatenate(blocks)
                    weights = abs(rows).sum(axis=1)
                    lightest = weights.argsort()[: self.most + 1]
                    blocks[:], held = [rows[lightest]], len(lightest)
                    walk.radius = int(weights[lightest[-1]]) - 1

        def task(prefix: subtrees.Prefix, poll: Poll) -> None:
            leaves: list[subtrees.Prefix] = []

            def found(x: subtrees.Prefix) -> None:
                leaves.append(x)
                if len(leaves) == BATCH:
                    keep(leaves)
                    poll()

            walk.visit(prefix, 0, found, poll)
            if leaves:
                keep(leaves)

        restart()
        subtrees.cover(walk, task, self.job, "listing", restart)
        return np.concatenate(blocks)
