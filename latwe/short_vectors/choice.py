"""The choice between the two complete methods for short dual vectors.

Schnorr–Euchner enumeration suits few dimensions and any N, and meeting in the middle suits many
dimensions and a low radius. `shortest` finds the lightest vectors with them, and `listing` counts
and lists those within a radius. Both come here to choose.
"""

import contextlib
import math
from collections.abc import Callable
from typing import TypeVar

from .. import groups
from ..errors import LimitError
from ..groups import Generators
from ..runtime import costs, limits
from ..runtime.jobs import Job, OutOfTime
from .enumeration import cost, reduction
from .meet_in_the_middle.sweep import MOST_RADIUS, Meeting

Result = TypeVar("Result")


def seconds(generators: Generators, radius: int, d: int | None = None) -> float:
    """The estimated time on one core to find, count or list within a radius and the box d.

    It holds for a rule with a typical number of dual vectors.
    """
    s, N, d = len(generators[0][1]), groups.order(generators), min(d or radius, radius)
    by_enumeration = cost.typical_seconds(s, N, radius, d) if radius else 0
    if by_enumeration < costs.SWEEP_START or radius > MOST_RADIUS:
        return by_enumeration
    return min(by_enumeration, Meeting(generators, radius, d, listing=True).seconds)


def basis_seconds(generators: Generators) -> float:
    """The least that an enumeration takes: the time to reduce a basis."""
    s = len(generators[0][1])
    fits = s <= limits.MAX_BASIS_DIMENSION
    return reduction.seconds(s, groups.order(generators)) if fits else math.inf


def cheaper(
    job: Job,
    least_enumerating: float,
    by_enumeration: Callable[[], Result],
    meeting_seconds: float,
    by_meeting: Callable[[], Result],
) -> Result:
    """The result of whichever method is cheaper, given a floor on one time and an estimate of one.

    The time of an enumeration depends on the lattice, and can be far from that of a typical one.
    The time to meet in the middle is known. So the enumeration gets a share of that to finish in.
    """
    if meeting_seconds == math.inf and least_enumerating < math.inf:
        return by_enumeration()
    if least_enumerating < meeting_seconds:
        for result in attempt(job, meeting_seconds / max(2, job.threads), by_enumeration):
            return result
    return by_meeting()


def attempt(job: Job, seconds: float, work: Callable[[], Result]) -> list[Result]:
    """The result, in a list. That is empty if the work took longer than this, or met a limit."""
    with contextlib.suppress(OutOfTime, LimitError), job.within(seconds):
        return [work()]
    job.poll()  # the job's own time may be over
    return []
