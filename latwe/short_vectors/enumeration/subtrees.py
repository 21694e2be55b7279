"""Run an enumeration's whole tree: at once if it is small, otherwise as subtrees on threads."""

import contextlib
import itertools
from collections.abc import Callable

from ...runtime.jobs import Job, OutOfTime, Poll
from ._schnorr_euchner import Enumeration

Prefix = tuple[int, ...]

PLAIN_POLLS = 2  # a tree that takes more polls than this, of about 2 ms each, is cut up
SHARP_DIMENSIONS = range(12, 129)  # below, the stronger test does not pay; above, it needs 8 MiB
BRANCHES_PER_THREAD = 128
MOST_BRANCHES = 2**16


def cover(
    enumeration: Enumeration,
    task: Callable[[Prefix, Poll], None],
    job: Job,
    label: str,
    restart: Callable[[], None] | None = None,
    threads: int | None = None,
) -> None:
    """Run task(prefix, poll) on prefixes that together cover the tree.

    The first try is the whole tree. If that is given up, `restart` must forget what it found.
    """
    polls = itertools.count(1)

    def impatient() -> None:
        if next(polls) >= PLAIN_POLLS:
            raise OutOfTime

    try:
        return task((), impatient)
    except OutOfTime:
        job.poll()
    if restart:
        restart()
    if len(enumeration.basis) in SHARP_DIMENSIONS:
        enumeration.sharpen(job.poll)
    prefixes = _branches(enumeration, BRANCHES_PER_THREAD * job.threads, job.poll)
    job.begin(len(prefixes), label)
    for _ in job.map(task, ((prefix,) for prefix in prefixes), threads=threads):
        job.advance()


class _TooMany(Exception):
    pass


def _branches(enumeration: Enumeration, wanted: int, poll: Poll) -> list[Prefix]:
    """The nodes of the first level that has `wanted` of them, if it has not too many."""
    prefixes: list[Prefix] = [()]
    deeper: list[Prefix] = []

    def keep(prefix: Prefix) -> None:
        deeper.append(prefix)
        if len(deeper) > MOST_BRANCHES:
            raise _TooMany

    with contextlib.suppress(_TooMany):
        for level in range(enumeration.levels - 1, 0, -1):
            enumeration.visit((), level, keep, poll)
            prefixes, deeper = deeper, []
            if len(prefixes) >= wanted:
                break
    return prefixes
