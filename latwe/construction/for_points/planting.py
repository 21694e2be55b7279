"""A vector with an exact degree, where the degree of a typical one is out of the engines' reach.

The engines can rule out the dual vectors up to some weight. If the last component is replaced by a
sum of so many others, a dual vector is *planted* just above that weight, and the degree is exact.
"""

import math
import random

from ...runtime.jobs import Job
from ...short_vectors import choice
from ...short_vectors.shortest import is_small, least_weight
from ...short_vectors.sizes import volume
from ..goals import Highest
from ..portfolio import Candidate, Portfolio
from . import merit

# Over the budget: a proof that is safe to wait for, and one that is not worth starting.
QUICK_SHARE, HOPELESS_SHARE = 0.03, 4


def settle(goal: Highest, g: list[int], method: str, portfolio: Portfolio) -> bool:
    """Offer a vector with its exact degree. False if only planted ones could be offered.

    Where that may take long, planted vectors of rising degree come first. The work grows
    geometrically with the degree, so they add little, and the time may run out at any point.
    """
    job, budget, degree = portfolio.job, portfolio.budget, 1 + goal.step
    generators = ((goal.N, tuple(g)),)
    # A typical vector has no dual vector within a ball of fewer than N/2 pairs.
    while not is_small(goal.N, goal.s) and volume(goal.s, degree + 1) * goal.step < goal.N:
        work = choice.seconds(generators, degree + goal.step) * len(goal.levels)
        if work > QUICK_SHARE * budget:
            portfolio.offer(planted := plant(goal, g, degree, method, portfolio.rng, job))
            if planted.built.degree < degree:
                break
            if work > HOPELESS_SHARE * budget * job.threads * len(goal.levels):
                return False
        degree += goal.step
    weight = least_weight(generators, job)
    with portfolio.one_slice(0) as time_slice:
        merit.offer(goal, g, method, time_slice, weight)
    return True


def plant(
    goal: Highest, g: list[int], degree: int, method: str, rng: random.Random, job: Job
) -> Candidate:
    """The vector with a last component that holds it to this degree, or by luck to a lower."""
    g, witness = _planted(goal, goal.placed(g), degree, rng, job)
    weights = merit.least_weights(goal, g, job, witness=witness)
    return merit.candidate(goal, g, method, weights, planted=True)


def _planted(
    goal: Highest, g: list[int], degree: int, rng: random.Random, job: Job
) -> tuple[list[int], list[int]]:
    """The vector with a last component that is a sum of `degree` others, and that dual vector."""
    while True:
        k = [0] * (goal.s - 1)
        for j in rng.choices(range(goal.s - 1), k=degree):
            k[j] += 1
        k = [x * rng.choice((-1, 1)) for x in k]
        last = -sum(x * y for x, y in zip(k, g, strict=False)) % goal.N
        if math.gcd(last, goal.N) == 1:
            return [*g[:-1], last], [*k, 1]
        job.poll()
