"""Find the dual vector within a radius that ends at the earliest coordinate.

The dimension grows in steps, so the cost is set by where the first vector is, and not by s. Each
step is a sweep that lists vectors, or a scan of one table if that is small: the scan starts sooner.
"""

import contextlib
import math
from collections.abc import Iterable

from ... import groups
from ...groups import Generators
from ...runtime import costs, limits
from ...runtime.integers import brief
from ...runtime.jobs import Job
from ..order import Vector, preference, trimmed, weight
from ..sizes import first_dimension_above, volume
from . import incremental
from .sweep import MOST_RADIUS, Meeting

GROWTH = 4  # of the number of halves, from one step to the next
EARLIER_STEPS = 2  # with them, and with those after a hit, sweeps take so many times the last
LEAST_HALVES = 2**11
MOST_VECTORS = 256  # a sweep that lists more has gone too far in the dimension
ADVICE = "fewer dimensions would fit, and degree_bounds gives what can be proven"


def likely_reach(generators: Generators, radius: int) -> int:
    """The dimension by which a typical rule has a dual vector within the radius, at most s."""
    N, s = groups.order(generators), len(generators[0][1])
    return first_dimension_above(4 * N, radius, 1, s)


def seconds(generators: Generators, radius: int, dimension: int, rival: float = math.inf) -> float:
    """The estimated time up to a dimension. It may be any time above `rival`, if it is above."""
    last_step, meeting = _plan(groups.leading(generators, dimension), radius, rival)
    return last_step * (EARLIER_STEPS if meeting else 1)


def check(generators: Generators, radius: int, dimension: int) -> None:
    """Refuse a search that does not fit in memory, or would take years."""
    _checked_plan(groups.leading(generators, dimension), radius)


def find(generators: Generators, start: int, radius: int, job: Job) -> Vector | None:
    """The preferred dual vector within the radius among those that end soonest, or None.

    The first `start` coordinates must have no dual vector within the radius. The result stops at
    its last nonzero coordinate.
    """
    s, half = len(generators[0][1]), radius // 2
    while start < s:
        # The steps are counted back from the last, so that none ends just before it.
        halves, least = volume(s, half), max(LEAST_HALVES, 2 * volume(start, half))
        while halves // GROWTH > least:
            halves //= GROWTH
        stop = first_dimension_above(halves, half, start + 1, s)
        leading = groups.leading(generators, stop)
        if (meeting := _checked_plan(leading, radius)) is None:
            found = incremental.scan(leading, start, radius, job)
        else:
            found = _by_sweeps(meeting, start, job)
        if found:
            return found
        start = stop
    return None


def _plan(generators: Generators, radius: int, rival: float) -> tuple[float, Meeting | None]:
    """The time of the cheaper way, with the sweep if that is the one."""
    by_table = incremental.seconds(generators, radius)
    # Beside so short a time, it is not worth planning a sweep.
    if min(by_table, rival) < 5 * costs.SWEEP_START or radius > MOST_RADIUS:
        return by_table, None
    meeting = Meeting(generators, radius, radius, listing=True)
    return (meeting.seconds, meeting) if meeting.seconds < by_table else (by_table, None)


def _checked_plan(generators: Generators, radius: int) -> Meeting | None:
    seconds, meeting = _plan(generators, radius, math.inf)
    name = f"the ball for weights up to {brief(radius)} in {len(generators[0][1])} dimensions"
    limits.check_memory(
        meeting.memory if meeting else incremental.memory(generators, radius), name, ADVICE
    )
    limits.check_work(seconds, name, ADVICE)
    return meeting


def _by_sweeps(meeting: Meeting, start: int, job: Job) -> Vector | None:
    """`find` in the coordinates of a meeting. If they have very many vectors, bisect them."""
    generators, radius = meeting.region.generators, meeting.region.radius
    best, stop = None, meeting.region.s
    while True:
        found, is_complete = _listed(meeting, job, MOST_VECTORS)
        if found and is_complete:
            return found
        best, start = (found, start) if found else (best, stop)
        if best is None:
            return None
        if len(best) == start + 1:
            leading = groups.leading(generators, len(best))
            return _listed(Meeting(leading, weight(best), radius, listing=True), job, 2**62)[0]
        stop = (start + len(best)) // 2
        meeting = Meeting(groups.leading(generators, stop), radius, radius, listing=True)


def _listed(meeting: Meeting, job: Job, most: int) -> tuple[Vector | None, bool]:
    """The first of the vectors that were listed, and whether those, under `most`, were all."""
    firsts, total = [], 0
    with contextlib.closing(meeting.vectors(job, most)) as blocks:
        for rows in blocks:
            firsts += [_first(map(trimmed, rows.tolist()))] if len(rows) else []
            if (total := total + len(rows)) >= most:
                break
    return _first(firsts) if firsts else None, total < most


def _first(vectors: Iterable[Vector]) -> Vector:
    return min(vectors, key=lambda vector: (len(vector), preference(vector)))
