"""Choosing and ordering components by the worst-case error P_2, where the degree leaves a choice.

An embedded vector goes by the product of P_2 over its levels. Reordering the components changes the
degree at no level, and it gives the coordinates with the greatest weights the best projections.
"""

import math

import numpy as np

from ...runtime import costs
from ..goals import Highest
from ..portfolio import TimeSlice
from ._p2 import Terms
from .prefix import Units, table_levels

# P_2 is taken over the coordinates with the greatest weights: as many as can be appended in this
# work, but within this range.
EVALUATION_WORK = 0.04
COORDINATES = (8, 1024)
GREATEST_LOGARITHM = 500  # of a term, so that no sum overflows


class Criterion:
    """The levels and the weights over which P_2 is taken for a goal. It may have no weights."""

    def __init__(self, goal: Highest) -> None:
        self.levels = table_levels(goal)
        self.pass_work = sum(1000 + n for n in self.levels) * costs.WORK_POINT
        least, most = COORDINATES
        count = min(most, max(least, int(EVALUATION_WORK / self.pass_work))) if self.levels else 0
        gammas = np.array([goal.gammas[j] for j in goal.ranking[:count]])
        in_range = np.log1p(gammas * math.pi**2 / 3).cumsum() < GREATEST_LOGARITHM
        self.gammas: list[float] = gammas[in_range & (gammas > 0)].tolist()

    def sample_sizes(self, work: float) -> list[int]:
        """How many candidates each coordinate gets, for so much work. The heavier get more."""
        shares = np.sqrt(self.gammas)
        return [1 + int(x) for x in shares / shares.sum() * work / self.pass_work]


class Error:
    """P_2 at each level, of the components that are appended one by one."""

    def __init__(self, criterion: Criterion, time_slice: TimeSlice) -> None:
        self.criterion, self.time_slice, self.length = criterion, time_slice, 0
        self._terms = [Terms(n, time_slice.job.isa) for n in criterion.levels]

    def append(self, x: int) -> None:
        for n, terms in zip(self.criterion.levels, self._terms, strict=True):
            terms.append(x % n, self.criterion.gammas[self.length])
        self.length += 1
        self._charge(1)

    def logarithm(self) -> float:
        """The logarithm of the product over the levels."""
        return sum(map(math.log, self._errors()))

    def best(self, candidates: Units) -> int:
        """The index of the candidate that, appended next, would raise `logarithm` least."""
        if len(candidates) == 1:
            return 0
        scores = [terms.scores(candidates, self.time_slice.job.poll) for terms in self._terms]
        self._charge(len(candidates))
        if len(scores) == 1:
            return int(scores[0].argmin())
        # The scores lack a part that all share. Measured from the best, they give close ratios.
        gamma, errors = self.criterion.gammas[self.length], self._errors()
        pairs = zip(scores, errors, strict=True)
        return int(np.log([e + gamma * (x - x.min()) for x, e in pairs]).sum(axis=0).argmin())

    def _errors(self) -> list[float]:
        """P_2 at each level. It is at least that of one coordinate, which rounding may hide."""
        self._charge(1)
        alone = self.criterion.gammas[0] * math.pi**2 / 3
        pairs = zip(self.criterion.levels, self._terms, strict=True)
        return [max(terms.error(), alone / n**2) for n, terms in pairs]

    def _charge(self, passes: int) -> None:
        self.time_slice.charge(
            costs.WORK_CALL * len(self._terms) + passes * self.criterion.pass_work
        )


def evaluate(criterion: Criterion, g: list[int], time_slice: TimeSlice) -> float:
    """The `logarithm` of a whole vector."""
    error = Error(criterion, time_slice)
    for x in g[: len(criterion.gammas)]:
        error.append(x)
    return error.logarithm()


def ordered(
    criterion: Criterion, g: list[int], work: float, time_slice: TimeSlice
) -> tuple[float, list[int]]:
    """A good order of the components, after its `logarithm`, in about so much work.

    Each place in turn gets the best of the components that are left, or of as many as the work
    allows. The first component stays.
    """
    error = Error(criterion, time_slice)
    order, top = list(g), criterion.levels[-1]
    for j, size in enumerate(criterion.sample_sizes(work)):
        if j:
            i = j + error.best(np.array([x % top for x in order[j : j + size]], np.uint32))
            order.insert(j, order.pop(i))
        error.append(order[j])
    return error.logarithm(), order
