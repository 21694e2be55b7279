"""profile: the degree of the first 1, 2, …, s coordinates."""

import time
from typing import NamedTuple

from .. import groups
from ..rule import LatticeRule, generators_of
from ..runtime import limits
from ..runtime.jobs import Job, Progress
from ..short_vectors.enumeration import reduction
from ..short_vectors.meet_in_the_middle import incremental as ball
from ..short_vectors.order import Vector, weight
from ..short_vectors.shortest import Hunt


class Drop(NamedTuple):
    """From dimension `s` on the degree is at most `degree`, as this dual vector shows."""

    s: int
    degree: int
    witness: Vector


def profile(
    rule: LatticeRule, *, threads: int | None = None, progress: Progress = False
) -> tuple[int, ...]:
    """The degree of the rule's first 1, 2, …, s coordinates.

    Examples
    --------
    >>> profile(LatticeRule(38, [1, 7, 11, 7]))
    (37, 7, 5, 1)
    """
    return expand(drops(rule, threads, progress), rule.s)


def expand(found: list[Drop], s: int) -> tuple[int, ...]:
    """The profile that has these drops."""
    ends = [drop.s for drop in found[1:]] + [s + 1]
    return tuple(
        drop.degree for drop, end in zip(found, ends, strict=True) for _ in range(drop.s, end)
    )


def drops(rule: LatticeRule, threads: int | None, progress: Progress) -> list[Drop]:
    """Dimension 1, and each dimension where the degree falls.

    Each step looks only for a vector lighter than the last witness. While the degree is high, that
    is one enumeration for each dimension. Later, one scan of the ball runs on to the next drop.
    """
    generators = generators_of(rule)
    step = groups.weight_step(generators)
    with Job(threads, progress) as job:
        witnesses = [Hunt(generators, job, ties=True).witness]
        done, walk_seconds = 1, 0.0
        while done < rule.s and (radius := weight(witnesses[-1]) - step) > 0:
            reach = max(done + 1, ball.likely_reach(generators, radius))
            walk_seconds = max(walk_seconds, reduction.seconds(done + 1, rule.N))
            by_walks = walk_seconds * (reach - done)
            if (
                done >= limits.MAX_BASIS_DIMENSION
                or ball.seconds(generators, radius, reach) < by_walks
            ):
                hit = ball.first_hit(generators, done, radius, job)
                if hit is None:
                    break
                witnesses.append(hit)
                done = len(hit)
            else:
                done, started = done + 1, time.monotonic()
                hunt = Hunt(groups.leading(generators, done), job, ties=True)
                hunt.offer(witnesses[-1])
                hunt.settled = True  # a tie in the new coordinate is no drop
                hunt.run("auto")
                if hunt.witness != witnesses[-1]:
                    witnesses.append(hunt.witness)
                walk_seconds = time.monotonic() - started
    return [Drop(len(vector), weight(vector) - 1, vector) for vector in witnesses]
