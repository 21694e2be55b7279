"""What makes one vector better than another for a given N.

First comes the least dual weight. For an embedded vector that is the product over its levels, which
one bad level spoils. A tie goes to a vector that is not planted, and then to the lesser P_2. Where
N is too large for that sum, it goes to fewer lightest dual vectors.
"""

import math

from ...rule import LatticeRule
from ...runtime import costs
from ...runtime.jobs import Job
from ...short_vectors import choice
from ...short_vectors.listing import Lister
from ...short_vectors.shortest import ShortestVectorSearch, least_weight
from ..goals import Highest
from ..portfolio import Candidate, TimeSlice
from ..results import Construction
from . import p2

COUNTING_WORK = 0.2  # a tie is left alone if counting the lightest vectors would take more
ORDERING_WORK = 0.02  # for the order in which a new vector is first judged


def offer(goal: Highest, g: list[int], method: str, time_slice: TimeSlice, weight: int = 0) -> None:
    """Judge a vector, in a good order. `weight` is its least dual weight, if that is known.

    The components come in the order of `goal.ranking`.
    """
    weights = least_weights(goal, g, time_slice.job, weight)
    time_slice.charge(costs.WORK_COMPONENT * goal.s * len(weights))
    if math.prod(weights) < time_slice.best.merit[0]:
        return
    time_slice.offer(candidate(goal, goal.placed(g), method, weights))  # in case the time runs out
    criterion = p2.Criterion(goal)
    if criterion.gammas:
        error, g = p2.ordered(criterion, g, ORDERING_WORK, time_slice)
        time_slice.offer(candidate(goal, goal.placed(g), method, weights, -error))
    elif not goal.embedded:
        count = _lightest_count(goal.N, g, weights[-1], time_slice)
        time_slice.offer(candidate(goal, goal.placed(g), method, weights, -count))


def candidate(
    goal: Highest,
    g: list[int],
    method: str,
    weights: list[int],
    tie: float = -math.inf,
    planted: bool = False,
) -> Candidate:
    """The candidate of a generating vector, given its least dual weight at each level."""
    levels = [{"N": n, "degree": w - 1} for n, w in zip(goal.levels, weights, strict=True)]
    rule, embedded = LatticeRule(goal.N, g), levels if goal.embedded else None
    built = Construction(rule, weights[-1] - 1, method, embedded=embedded, planted=planted)
    return Candidate((math.prod(weights), not planted, tie), built)


def least_weights(
    goal: Highest, g: list[int], job: Job, top: int = 0, witness: list[int] | None = None
) -> list[int]:
    """The least dual weight at each level, by an exact engine.

    `top` is that at N, if it is known. A `witness` is a dual vector at N, and so at each level. It
    spares the engine the search for a vector that light.
    """
    levels = goal.levels

    def at(i: int) -> int:
        generators = ((levels[i], tuple(x % levels[i] for x in g)),)
        if witness is None:
            return least_weight(generators, job)
        search = ShortestVectorSearch(generators, job, ties=False)
        search.offer(witness)
        search.run("auto")
        return search.weight

    def between(i: int, low: int, j: int, high: int) -> list[int]:
        """Those after level i and up to level j. They never fall, so equal ends settle them."""
        if low == high or j == i + 1:
            return [high] * (j - i)
        middle = at(k := (i + j) // 2)
        return between(i, low, k, middle) + between(k, middle, j, high)

    top = top or at(-1)
    if not goal.embedded:
        return [top]
    lowest = at(0)
    return [lowest, *between(0, lowest, len(levels) - 1, top)]


def weights_of(built: Construction) -> list[int]:
    """The least dual weight of a built rule at each of its levels."""
    return [level["degree"] + 1 for level in built.embedded or [{"degree": built.degree}]]


def _lightest_count(N: int, g: list[int], weight: int, time_slice: TimeSlice) -> float:
    generators = ((N, tuple(g)),)
    if (work := choice.seconds(generators, weight)) > COUNTING_WORK:
        return math.inf
    time_slice.charge(work)
    return Lister(generators, weight, 2**20, time_slice.job).census(weight)[0][1]
