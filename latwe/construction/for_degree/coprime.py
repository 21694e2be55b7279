"""Rules whose components are all coprime to N, from the families that do not give them directly."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence

from flint import fmpz

from ...rule import LatticeRule
from ...runtime.jobs import Job
from .. import units
from ..goals import Fewest
from ..results import Construction
from . import codes, stretching

LEAST_PROBABILITY = 0.02  # that one offset makes a code all units; codes.py tries 200 of them


def widened(degree: int, g: Sequence[int], method: str) -> Construction:
    """Units of exactly this degree ρ, from a vector with g₁ = 1 that has at least ρ mod some M.

    Take (1, ρ·g₁, …, ρ·g_(s−1)), and an N above ρ times each of them. A dual vector k of weight up
    to ρ has the product 0 with that, as integers. So ρ divides k₁, and k₁ = ±ρ leaves no weight to
    cancel it. Hence k₁ = 0, and the rest of k is 0 since it is dual for g. The vector
    (ρ, −1, 0, …) is dual, so the degree is no higher. N is about ρ²·M.
    """
    assert g[0] == 1
    components = [1, *(degree * x for x in g[:-1])]
    moduli = map(fmpz, itertools.count(degree * max(components) + 1))
    N = next(n for n in moduli if all(n.gcd(x) == 1 for x in components))
    return Construction(LatticeRule(int(N), components), degree, method)


def by_logarithms(
    goal: Fewest, below: int, work: float, job: Job, rng: random.Random
) -> Iterator[Construction]:
    """Codes that are all units, each with fewer points than the last.

    A code whose n has no small prime factor is likely to be so as it is. Any other is stretched to
    a prime N, which costs a factor of ρ/2.
    """
    for code, field in codes.affordable(goal, below, work, job):
        if below <= code.N:
            return
        risks = [p for p in field.factors if code.n % p == 0 and goal.delta % p]
        likely = math.prod(1 - 1 / p for p in risks) ** goal.s > LEAST_PROBABILITY
        larger = itertools.count(code.N * goal.degree // 2 + 1)
        N = next(n for n in larger if fmpz(n).is_probable_prime())
        if code.signed or not (likely or below > N):
            continue
        b = codes.logarithms(goal.s, code, field, job)
        built = codes.from_sidon_set(goal, code.n, b)
        if not (built and units.only_units(built.rule)):
            g = stretching.stretch(N, goal.degree, code.n, b, rng) if below > N else None
            built = Construction(LatticeRule(N, g), goal.degree, "code") if g else None
        if built:
            below = built.rule.N
            yield built
