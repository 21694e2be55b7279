"""What `construct` returns."""

from dataclasses import dataclass, field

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
    lower_bound : int or None
        Where a degree was asked for: no rule of that degree has fewer points than this.
    upper_bound : int or None
        Where N was given: no vector whose components are coprime to N has a higher degree.
    optimal : bool
        Whether the rule meets that bound. One that does not may still be the best there is.
    embedded : list of dict, or None
        With `embedded_from`: the "N" and the exact "degree" at each power of two, the least first.
    planted : bool
        Whether the last component was replaced by a sum of others. That is done where the degree
        could not be found in the time. It holds the degree down to one that can be proven.

    Examples
    --------
    >>> from latwe import construct
    >>> built = construct(3, degree=5)
    >>> built.rule.N, built.lower_bound, built.optimal
    (38, 38, True)
    """

    rule: LatticeRule
    degree: int
    method: str
    # Comparing and printing go by the three fields above. Older pickles have only those.
    lower_bound: int | None = field(default=None, compare=False, repr=False)
    upper_bound: int | None = field(default=None, compare=False, repr=False)
    optimal: bool = field(default=False, compare=False, repr=False)
    embedded: list[dict[str, int]] | None = field(default=None, compare=False, repr=False)
    planted: bool = field(default=False, compare=False, repr=False)


def judged(rule: LatticeRule, method: str, job: Job) -> Construction:
    """The rule with the degree that an exact engine finds."""
    return Construction(rule, least_weight(generators_of(rule), job) - 1, method)
