"""The driver of the ball: its sizes and cost, and its growth through the coordinates."""

import bisect
import contextlib
import math
from collections.abc import Iterator

from ... import groups
from ...groups import Generators
from ...runtime import limits
from ...runtime.integers import brief
from ...runtime.jobs import Job, Poll
from ..order import Vector, preference
from ..sizes import volume
from ._incremental import Ball
from ...residues import words_for

# Measured on one core, for a table that is larger than the cache.
ENTRY_SECONDS = 6e-8
LOOKUP_SECONDS = 4e-9
BUILD_SECONDS = 1e-4
TASK_LOOKUPS = 2**21
# A table is built for only so many further coordinates, since a hit may make it useless.
GROWTH = 4
LEAST_ENTRIES = 2**11
MOST_ENTRIES = 2**32 - 2  # an entry's index is 32 bits


def likely_reach(generators: Generators, radius: int) -> int:
    """The dimension by which a typical rule has a dual vector within the radius, at most s."""
    N, s = groups.order(generators), len(generators[0][1])
    return _first_above(4 * N, radius, 1, s)


def seconds(generators: Generators, radius: int, dimension: int) -> float:
    """The estimated time of a scan up to this dimension. It is infinite if that does not fit."""
    entries = volume(dimension - 1, radius // 2)
    if entries > MOST_ENTRIES or not limits.fits(memory(generators, entries)):
        return math.inf
    lookups = limits.to_float(volume(dimension, radius - radius // 2)) / 2 + radius * dimension
    words = words_for(generators)
    return BUILD_SECONDS + (entries * ENTRY_SECONDS + lookups * LOOKUP_SECONDS) * words


def memory(generators: Generators, entries: int) -> float:
    """The bytes of a table: residues and parents, and up to three slots and their filter each."""
    words = words_for(generators)
    return limits.to_float(entries) * (8 * words + 27)


def check(generators: Generators, radius: int, dimension: int) -> None:
    """Refuse a scan whose table does not fit."""
    entries = volume(dimension - 1, radius // 2)
    name = f"the ball for weights up to {brief(radius)} in {dimension} dimensions"
    advice = "fewer dimensions would fit, and degree_bounds gives what can be proven"
    limits.check_memory(memory(generators, entries) + 100 * limits.to_float(radius), name, advice)
    limits.check_size(entries, MOST_ENTRIES, f"the number of vectors in {name}", advice)


def first_hit(generators: Generators, start: int, radius: int, job: Job) -> Vector | None:
    """The preferred dual vector within the radius among those that end soonest.

    The first `start` coordinates must have no dual vector within the radius. The result stops at
    its last nonzero coordinate.
    """
    s, half = len(generators[0][1]), radius // 2
    while start < s:
        most = max(LEAST_ENTRIES, GROWTH * volume(start, half))
        stop = _first_above(most, half, start, s)
        check(generators, radius, stop)
        if found := _scan(groups.leading(generators, stop), start, radius, job):
            return found
        start = stop
    return None


def _scan(generators: Generators, start: int, radius: int, job: Job) -> Vector | None:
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
        end = _first_above(volume(start, reach) + 2 * TASK_LOOKUPS, reach, start + 1, stop)
        yield (range(start, end),)
        start = end


def _first_above(most: int, radius: int, start: int, stop: int) -> int:
    """The least dimension from `start` on whose ball has over `most` vectors, or else `stop`."""
    end = start + 1
    while end < stop and volume(end, radius) <= most:  # a far larger volume is slow to compute
        end *= 2
    dimensions = range(start, min(end, stop))
    return start + bisect.bisect(dimensions, most, key=lambda j: volume(j, radius))


def _shells(s: int, radius: int) -> list[int]:
    """The number of vectors of each weight, from (1 − z²)·F′ = 2s·F for F = ((1+z)/(1−z))^s."""
    sizes = [1, 2 * s]
    for w in range(2, radius + 1):
        sizes.append((2 * s * sizes[w - 1] + (w - 2) * sizes[w - 2]) // w)
    return sizes[: radius + 1]
