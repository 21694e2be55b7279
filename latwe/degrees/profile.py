"""profile: the degree of the first 1, 2, …, s coordinates."""

from collections.abc import Iterator
from typing import NamedTuple

from ..rule import LatticeRule, generators_of
from ..runtime.jobs import Job, Progress
from ..short_vectors import shortest
from ..short_vectors.order import Vector, weight


class Drop(NamedTuple):
    """From dimension `s` on the degree is at most `degree`, as this dual vector shows."""

    s: int
    degree: int
    witness: Vector


def profile(
    rule: LatticeRule, *, threads: int | None = None, progress: Progress = False
) -> tuple[int, ...]:
    """The degree of the rule's first 1, 2, …, s coordinates.

    Parameters
    ----------
    rule : LatticeRule
    threads, progress
        As for `weight_enumerator`.

    Returns
    -------
    tuple of int
        Entry j is the exact degree of the first j + 1 coordinates. The entries never rise.

    Examples
    --------
    >>> profile(LatticeRule(38, [1, 7, 11, 7]))
    (37, 7, 5, 1)
    """
    with Job(threads, progress) as job:
        return expand(list(drops(rule, job)), rule.s)


def expand(found: list[Drop], s: int) -> tuple[int, ...]:
    """The profile that has these drops."""
    ends = [drop.s for drop in found[1:]] + [s + 1]
    return tuple(
        drop.degree for drop, end in zip(found, ends, strict=True) for _ in range(drop.s, end)
    )


def drops(rule: LatticeRule, job: Job) -> Iterator[Drop]:
    """Dimension 1, and each dimension where the degree falls."""
    for witness in shortest.drops(generators_of(rule), job):
        yield Drop(len(witness), weight(witness) - 1, witness)
