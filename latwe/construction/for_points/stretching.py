"""A code with M points, stretched to a larger N that is given.

Let (M; x) have degree ρ, and let each g_j be less than N/(M·ρ) from N·x_j/M. If k weighs at most ρ,
then k·x/M is at least 1/M from an integer, and k·g/N less than 1/M from that. So (N; g) has degree
at least ρ. The leeway makes each g_j a unit, and the last one closes a dual vector of weight ρ + 1.
"""

import math
import random

from ...rule import LatticeRule
from ...short_vectors.sizes import volume
from ..for_degree import codes
from ..goals import Fewest, Highest
from ..portfolio import Candidate, Portfolio
from ..results import Construction
from . import components

SHARE = 0.4  # of the time that is left: for the logarithms, and then for the engines to confirm
TABLE_REACH = 3  # a table still finds a next component where so many vectors reach each residue
WITNESSES = 2000  # the tries to close the dual vector
DRAWS = 64  # the tries to find a unit within the leeway


def by_code(goal: Highest, portfolio: Portfolio) -> bool:
    """Offer the highest degree that a code reaches, and say if no other family could pass it."""
    highest = 2 * goal.N.bit_length() // int(math.log2(goal.s)) + 1
    for degree in range(highest | 1, 3, -goal.step):
        radius = degree // goal.step * goal.step
        if components.table_fits(goal.N) and volume(goal.s, radius - 1) < TABLE_REACH * goal.N:
            break
        if g := stretched(goal, degree, portfolio):
            built = Construction(LatticeRule(goal.N, g), degree, "code")
            portfolio.offer(Candidate((degree + 1, -math.inf), built))
            codes.confirm(built, portfolio.left * SHARE, portfolio.job)
            # Random components reach about the degree whose ball has N vectors.
            return volume(goal.s, degree) > goal.N
    return False


def stretched(goal: Highest, degree: int, portfolio: Portfolio) -> list[int] | None:
    """Units mod N of exactly this degree, with good leading components, if a code gives them."""
    s, N, job = goal.s, goal.N, portfolio.job
    fields = codes.affordable(Fewest(s, degree, 1), N // degree, portfolio.left * SHARE, job)
    code, field = next((each for each in fields if not each[0].signed), (None, None))
    if code is None or field is None:
        return None
    g = _stretch(N, degree, code.n, codes.logarithms(s, code, field, job), portfolio.rng)
    if g is None:
        return None
    inverse = pow(g[0], -1, N)
    rest = [x * inverse % N for x in g[1:]]
    first = dict.fromkeys(components.leading(goal, lambda size: rest[:size], job)[0])
    return [*first, *(x for x in rest if x not in first)]


def _stretch(N: int, degree: int, n: int, b: list[int], rng: random.Random) -> list[int] | None:
    m, last = degree + 1, len(b) - 1
    M = m * n

    def is_near(g: int, x: int) -> bool:
        return min((g * M - N * x) % (N * M), (N * x - g * M) % (N * M)) * degree < N

    def unit_near(x: int) -> int | None:
        centre, leeway = N * x // M, N // (M * degree)
        draws = ((centre + rng.randint(-leeway, leeway + 1)) % N for _ in range(DRAWS))
        return next((g for g in draws if math.gcd(g, N) == 1 and is_near(g, x)), None)

    for _ in range(WITNESSES):
        terms = rng.choices(range(last), k=degree)
        if (c := codes.offset(m, n, b[last] + sum(b[j] for j in terms))) is None:
            continue
        known = {j: unit_near(m * b[j] + c) for j in terms}
        closing = -sum(known[j] or 0 for j in terms) % N
        if math.gcd(closing, N) == 1 and is_near(closing, m * b[last] + c) and all(known.values()):
            g = [known.get(j) or unit_near(m * b[j] + c) or 0 for j in range(last)]
            return [*g, closing] if all(g) else None
    return None
