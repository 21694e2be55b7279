"""The driver of _table.pyx: which coordinates are listed, the moduli, the threads."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...fields import primes
from ...runtime import costs, limits
from ...runtime.jobs import Job, Poll
from ..problem import Problem
from ._table import Table

REACH = "a table that fits in memory"

SHARED_ROW_SECONDS = 5e-4  # a row that takes less is not worth handing to several threads
MOST_LISTED, MOST_VECTORS = 1000, 2**40  # bounds on the planning, past any list that would pay
BATCH_BYTES = 2**21  # the kernel's list of vectors
WORD = 2**64  # the first modulus: the additions simply wrap round


class Plan:
    """The coordinates before `first` fill the table, and those from `last` on read it."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        n, s, d, top = problem.generators[0][0], problem.s, problem.d, problem.top
        self.cosets = limits.to_float(problem.N // n)
        self.size = self.cosets * limits.to_float(n // 2 + 1)
        self.row_seconds = row = self.size * costs.TABLE_ENTRY + self.cosets * costs.TABLE_COSET
        # A coordinate is listed while that costs less than a pass over the table.
        self.first = reading = 0
        listed = [1.0]  # at least the number of vectors in so many coordinates
        for j, (before, after) in enumerate(itertools.pairwise(self._vectors()), 1):
            if (after - before) * costs.TABLE_FILL > self.rows(j) * row + costs.TABLE_COORDINATE:
                break
            listed.append(after)
            self.first = j
            reading += reading == j - 1 and (after - before) * costs.TABLE_READ < row
        self.last = max(self.first, s - reading)
        self.length = self.rows(self.last)
        growing = range(self.first + 1, min(self.last, top // d) + 1)
        full = self.last - self.first - len(growing)
        self.steps = len(growing) * (d * (growing.start + growing.stop - 1) + 2) // 2
        self.steps += full * problem.length
        self.seconds = (
            costs.TABLE_START
            + self.length * self.size * costs.TABLE_NEW_ENTRY
            + listed[self.first] * costs.TABLE_FILL
            + self.steps * row
            + (self.last - self.first) * costs.TABLE_COORDINATE
            + listed[s - self.last] * self.length * costs.TABLE_READ
        )

    def rows(self, coordinates: int) -> int:
        """The rows that so many coordinates reach."""
        return min(coordinates * self.problem.d, self.problem.top) + 1

    @property
    def bytes(self) -> float:
        return 8 * (self.length * self.size + 9 * self.cosets) + BATCH_BYTES

    def _vectors(self) -> Iterator[float]:
        """For 0, 1, … coordinates, the lesser of the sizes of the box and of the ball."""
        box, before, ball, top = 1.0, 0.0, 1.0, self.problem.top
        for j in range(1, min(self.problem.s, MOST_LISTED) + 2):
            yield min(box, ball)
            if min(box, ball) > MOST_VECTORS:
                return
            box = min(box * (2 * self.problem.d + 1), 1e100)
            before, ball = ball, min(((2 * top + 1) * ball + (j - 1) * before) / j, 1e100)


def memory(problem: Problem) -> float:
    """The bytes of one table."""
    return Plan(problem).bytes


def seconds(problem: Problem) -> float:
    """The estimated time on one core."""
    return _moduli(problem) * Plan(problem).seconds


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top)."""
    plan = Plan(problem)
    further = primes.take(primes.primes(primes.WORD, 1), WORD, problem.bound())
    assert further is not None  # there are 10^17 of them
    moduli = [WORD, *further]
    orders = np.array([n for n, _ in problem.generators], dtype=np.int64)
    images = np.array([g for _, g in problem.generators], dtype=np.int64).T.copy()
    # Threads share the rows of one table if those are long, and otherwise have a table each.
    parts = min(job.threads, math.ceil(plan.row_seconds / SHARED_ROW_SECONDS))
    tables = limits.copies_that_fit(plan.bytes, min(job.threads, len(moduli)))
    parts, tables = (1, tables) if tables >= parts else (parts, 1)

    def residues(modulus: int, poll: Poll) -> NDArray[Any]:
        def shared(method: Callable[..., Any], *arguments: object) -> list[Any]:
            if parts == 1:
                return [method(*arguments, 0, 1, poll)]
            return list(job.map(method, [(*arguments, part, parts) for part in range(parts)]))

        table = Table(orders, images, problem.d, problem.lee, plan.length, modulus, job.isa)
        shared(table.fill, plan.first)
        job.advance()
        for j in range(plan.first, plan.last):
            table.choose(j)
            old, new = plan.rows(j), plan.rows(j + 1)
            for rows, filled in ((range(new - 1, 0, -1), old - 1), (range(1, new), new - 1)):
                for i in range(len(rows) if parts > 1 else 1):  # threads meet after each row
                    shared(table.update, rows[i : i + 1] if parts > 1 else rows, filled)
            job.advance(new)
            poll()
        shares = shared(table.read, plan.last, problem.top)
        job.advance()
        return np.asarray(shares[0] if parts == 1 else np.array(shares, object).sum(0) % modulus)

    job.begin(len(moduli) * (plan.steps + 2), "convolution")
    counts = primes.Remainders(problem.length)
    found = job.map(residues, [(p,) for p in moduli], threads=tables)
    for modulus, part in zip(moduli, found, strict=True):
        counts.add(modulus, part, job.poll)
    return counts.values


def width(problem: Problem, job: Job) -> int:
    """How many threads the engine keeps busy."""
    plan = Plan(problem)
    parts = min(job.threads, math.ceil(plan.row_seconds / SHARED_ROW_SECONDS))
    return max(parts, limits.copies_that_fit(plan.bytes, min(job.threads, _moduli(problem))))


def _moduli(problem: Problem) -> int:
    return max(0, math.floor((problem.bits() - 1) / 63)) + 1
