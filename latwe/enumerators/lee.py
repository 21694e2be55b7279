"""lee_enumerator: the words of a code over Z_q, counted as the vectors of one period."""

import math

from ..rule import LatticeRule, generators_of
from ..runtime import limits
from ..runtime.jobs import Job, Progress
from .counting import solve
from .polynomial import WeightEnumerator
from .problem import Problem


class Words(Problem):
    """A problem over the modulus as it was stated, where the rule's points may repeat.

    The box then holds more than q^s/N words, by the number of times that each point occurs.
    """

    def bound(self) -> int:
        return super().bound() * self._repeats()

    def bits(self) -> float:
        return super().bits() + math.log2(self._repeats())

    def _repeats(self) -> int:
        (q, g), *others = self.generators
        return 1 if others else math.gcd(q, *g)


def lee_enumerator(
    rule: LatticeRule,
    *,
    max_weight: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> WeightEnumerator:
    """Count the words of Z_q^s that satisfy the rule's congruences, by Σ min(k_j, q − k_j).

    This is the Lee weight enumerator of the linear code over Z_q whose parity checks are the
    rule's generators. The counts are exact.

    Parameters
    ----------
    rule : LatticeRule
        Its generators are the parity checks, and q is the order of the first: N, at rank 1.
    max_weight : int, optional
        Return exactly max_weight + 1 counts. The default is all s·⌊q/2⌋ + 1 of them.
    threads : int, optional
        The default is the cores that this process may use.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total) for each stage of the work.

    Returns
    -------
    WeightEnumerator
        Its entry a is the number of words of Lee weight a.

    Examples
    --------
    >>> print(lee_enumerator(LatticeRule(4, [1, 1, 2])))
    1 + 3z^2 + 8z^3 + 3z^4 + z^6
    """
    generators_of(rule)
    q = rule.generators[0][0]
    if max_weight is None:
        most = limits.MAX_COEFFICIENTS
        advice = f"take max_weight ≤ {most - 1}"
        limits.check_size(rule.s * (q // 2) + 1, most, "the number of Lee weights", advice)
    problem = Problem.of(rule, q // 2, max_weight)
    if 2 * problem.d == q:  # the box reaches q/2 and −q/2, which are one letter
        problem = Words(rule.generators, problem.d, problem.top, problem.wanted, lee=True)
    with Job(threads, progress) as job:
        return solve(problem, "auto", job)
