"""Running a loop over the points in chunks, which share the threads and are short between polls."""

from collections.abc import Callable
from typing import Any, TypeVar

from ...runtime.jobs import Job, Poll

Result = TypeVar("Result")

CHUNK_WORK = 2**19  # products of two limbs, which take a nanosecond or two each


def in_chunks(
    job: Job, loop: Callable[..., Result], arguments: tuple[Any, ...], places: range, work: int
) -> list[Result]:
    """The results of loop(*arguments, start, stop) over the places, with so much work for each."""

    def run(start: int, poll: Poll) -> Result:
        return loop(*arguments, start, min(start + step, places.stop))

    step = max(1, CHUNK_WORK // work)
    starts = places[::step]
    return list(job.map(run, zip(starts), threads=None if len(starts) > 1 else 1))
