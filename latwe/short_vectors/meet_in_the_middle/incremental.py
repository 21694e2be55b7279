"""The driver of _incremental.pyx: the size and cost of its table, and the threads."""

import contextlib
import math
from collections.abc import Iterator

from ...groups import Generators
from ...residues import words_for
from ...runtime import costs, limits
from ...runtime.jobs import Job, Poll
from ..order import Vector, preference
from ..sizes import first_dimension_above, volume
from ._incremental import Ball

TASK_LOOKUPS = 2**21
MOST_ENTRIES = 2**32 - 2  # an entry's index is 32 bits


def seconds(generators: Generators, radius: int) -> float:
    """The estimated time of a scan of every coordinate. It is infinite past MOST_ENTRIES."""
    s = len(generators[0][1])
    entries = volume(s - 1, radius // 2)
    if entries > MOST_ENTRIES:
        return math.inf
    lookups = limits.to_float(volume(s, radius - radius // 2)) / 2 + limits.to_float(radius) * s
    by_word = entries * costs.INCREMENTAL_ENTRY + lookups * costs.INCREMENTAL_LOOKUP
    return costs.INCREMENTAL_START + by_word * words_for(generators)


def memory(generators: Generators, radius: int) -> float:
    """The bytes of a table: residues and parents, and up to three slots and their filter each."""
    entries = limits.to_float(volume(len(generators[0][1]) - 1, radius // 2))
    return entries * (8 * words_for(generators) + 27) + 100 * limits.to_float(radius)


def scan(generators: Generators, start: int, radius: int, job: Job) -> Vector | None:
    """What `first_hit.find` returns, from one table for all the coordinates."""
    s = len(generators[0][1])
    ball = Ball(generators, _shells(s - 1, radius // 2), job.poll)

    def lightest(coordinates: range, poll: Poll) -> Vector | None:
        vectors: list[Vector] = []

        def found(terms: list[tuple[int, int]]) -> None:
            vector = [0] * (terms[0][0] + 1)
            for j, value in terms:
                vector[j] += value
            vectors[:] = [min([*vectors, tuple(vector)], key=preference)]

        return vectors[0] if ball.scan(coordinates, radius, found, poll) else None

    tasks = list(_tasks(start, s, radius - radius // 2))
    job.begin(len(tasks), f"ball, weight {radius}")
    results = job.map(lightest, tasks, threads=len(tasks))
    with contextlib.closing(results):
        for vector in results:
            job.advance()
            if vector:
                return vector
    return None


def _tasks(start: int, stop: int, reach: int) -> Iterator[tuple[range]]:
    """Ranges of coordinates of about TASK_LOOKUPS each, or single ones."""
    while start < stop:
        end = first_dimension_above(volume(start, reach) + 2 * TASK_LOOKUPS, reach, start + 1, stop)
        yield (range(start, end),)
        start = end


def _shells(s: int, radius: int) -> list[int]:
    """The number of vectors of each weight, from (1 − z²)·F′ = 2s·F for F = ((1+z)/(1−z))^s."""
    sizes = [1, 2 * s]
    for w in range(2, radius + 1):
        sizes.append((2 * s * sizes[w - 1] + (w - 2) * sizes[w - 2]) // w)
    return sizes[: radius + 1]
