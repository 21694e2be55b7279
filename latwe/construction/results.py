"""A rule with its exact degree, and the engines that give it that degree."""

from dataclasses import dataclass

from ..rule import LatticeRule, generators_of
from ..runtime.jobs import Job
from ..short_vectors.shortest import least_weight


@dataclass(frozen=True)
class Construction:
    """What `construct` built.

    Attributes
    ----------
    rule : LatticeRule
    degree : int
        Its exact degree, which may be above the one that was asked for.
    method : str
        The family of rules that it came from.
    """

    rule: LatticeRule
    degree: int
    method: str


def judged(rule: LatticeRule, method: str, job: Job) -> Construction:
    """The rule with the degree that an exact engine finds."""
    return Construction(rule, least_weight(generators_of(rule), job) - 1, method)
