"""Many dimensions at an N too large for a table: draw spare components, and drop the bad ones.

At such sizes the exact degree of a random vector can be out of reach. A dual vector is then
planted just above what the engines can rule out, which makes that the exact degree.
"""

import contextlib
import math
import random

import numpy as np

from ...errors import LimitError
from ...rule import LatticeRule
from ...runtime.jobs import Job, OutOfTime
from ...short_vectors.listing import Lister
from ...short_vectors.shortest import Hunt
from ...short_vectors.sizes import volume
from .. import units
from ..goals import Highest
from ..portfolio import Portfolio
from ..results import Construction

SEARCH_SHARE = 0.4  # of the time that is left; the planted vector needs no longer than this again
MOST_DRAWS = 2  # for each component that is kept; more make too many light vectors to list
PARTS = 16  # of the sum that estimates the draws


def settle(goal: Highest, g: list[int], method: str, portfolio: Portfolio) -> bool:
    """Offer a vector with its exact degree. False if its last component had to go for that."""
    job = portfolio.job
    hunt = Hunt(((goal.N, tuple(g)),), job, ties=False)
    with contextlib.suppress(OutOfTime, LimitError), job.within(portfolio.left * SEARCH_SHARE):
        hunt.run("auto")
    lower, upper = hunt.bounds
    if lower < upper:
        built = plant(goal, g, lower, method, portfolio.rng, job)
        portfolio.offer(goal.entry(built.rule.g, method, job, built.degree + 1))
    else:
        portfolio.offer(goal.entry(g, method, job, hunt.weight))
    return lower == upper


def plant(
    goal: Highest, g: list[int], degree: int, method: str, rng: random.Random, job: Job
) -> Construction:
    """The vector with a last component that holds it to this degree, or by luck to a lower."""
    g, witness = _planted(goal, g, degree, rng, job)
    hunt = Hunt(((goal.N, tuple(g)),), job, ties=False)
    hunt.offer(witness)
    hunt.run("auto")
    return Construction(LatticeRule(goal.N, g), hunt.weight - 1, method)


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


def expurgated(goal: Highest, g: list[int], degree: int, portfolio: Portfolio) -> list[int] | None:
    """g without the last coordinate of each dual vector up to a weight, filled up with others."""
    radius = degree // goal.step * goal.step
    # After j good components, a further one makes about this many pairs of light vectors.
    sizes = [goal.s * part // PARTS for part in range(1, PARTS + 1)]
    risks = [min(volume(j, radius - 1) * goal.step, 9 * goal.N) / goal.N for j in sizes]
    draws = sum(map(math.exp, risks)) / PARTS
    if draws > MOST_DRAWS:
        return None
    spare = (draws - 1) * goal.s
    pool = units.distinct([goal.N], goal.s + int(spare + 3 * spare**0.5) + 2, g, portfolio.rng)
    kept = _survivors(goal.N, pool, radius, portfolio.job, portfolio.left * SEARCH_SHARE)
    return kept[: goal.s] if len(kept) >= goal.s else None


def _survivors(N: int, pool: list[int], degree: int, job: Job, seconds: float) -> list[int]:
    lister = Lister(((N, tuple(pool)),), degree, 2**20, job)
    if lister.seconds(degree) > seconds:
        return []
    kept = np.ones(len(pool), dtype=bool)
    supports = [np.flatnonzero(vector) for vector in lister.vectors(degree)]
    for support in sorted(supports, key=max):
        kept[support[-1]] &= not kept[support].all()
    return [x for x, keep in zip(pool, kept, strict=True) if keep]
