"""A high degree in many dimensions, from a code that is stretched to the given N."""

import math

from ...short_vectors.sizes import volume
from ..for_degree import codes, stretching
from ..goals import Fewest, Highest
from ..portfolio import Portfolio
from . import greedy, merit
from .prefix import table_fits

SHARE = 0.4  # of the budget: for the logarithms, and as much again for the engines to confirm
TABLE_REACH = 3  # a table still finds a next component where so many vectors reach each residue


def by_code(goal: Highest, portfolio: Portfolio) -> bool:
    """Offer the highest degree that a code reaches, and say if no other family could pass it."""
    highest = 2 * goal.N.bit_length() // int(math.log2(goal.s)) + 1
    for degree in range(highest | 1, 3, -goal.step):
        radius = degree // goal.step * goal.step
        if table_fits(goal.N) and volume(goal.s, radius - 1) < TABLE_REACH * goal.N:
            break
        if g := stretched(goal, degree, portfolio):
            with portfolio.one_slice(0) as time_slice:
                merit.offer(goal, g, "code", time_slice, degree + 1)
            codes.confirm(portfolio.best, portfolio.budget * SHARE, portfolio.job)
            # Random components reach about the degree whose ball has N vectors.
            return volume(goal.s, degree) > goal.N
    return False


def stretched(goal: Highest, degree: int, portfolio: Portfolio) -> list[int] | None:
    """Units mod N of exactly this degree, with good leading components, if a code gives them."""
    s, N, job = goal.s, goal.N, portfolio.job
    fields = codes.affordable(Fewest(s, degree, 1), N // degree, portfolio.budget * SHARE, job)
    code, field = next((each for each in fields if not each[0].signed), (None, None))
    if code is None or field is None:
        return None
    b = codes.logarithms(s, code, field, job)
    if (g := stretching.stretch(N, degree, code.n, b, portfolio.rng)) is None:
        return None
    inverse = pow(g[0], -1, N)
    rest = [x * inverse % N for x in g[1:]]
    first = dict.fromkeys(greedy.leading(goal, lambda size: rest[:size], job)[0])
    return [*first, *(x for x in rest if x not in first)]
