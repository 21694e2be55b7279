"""Rules that need no search, and a rule in many dimensions from copies of one in few."""

import itertools

from ...rule import LatticeRule
from .. import units
from ..bounds import least_points
from ..goals import Fewest
from ..results import Construction


def closed_form(goal: Fewest) -> LatticeRule | None:
    """A rule for s ≤ 2 or a degree up to 3. It meets the lower bound, unless `coprime` forbids."""
    s, degree = goal.s, goal.degree
    if s <= 2 or degree <= 1:  # degree | 1 is coprime to this N
        return LatticeRule.korobov(least_points(s, degree), degree | 1, s)
    if degree > 3:
        return None
    # No two components agree up to sign. For degree 3 they are odd and N is even, so no weight is.
    N, step = least_points(s, degree), degree - 1
    if not goal.coprime:
        return LatticeRule(N, range(1, N // 2 + 1, step))
    N = next(n for n in itertools.count(N, step) if units.count(n) >= s)
    return LatticeRule(N, units.table(N)[:s])


def repeated(block: Construction, s: int) -> Construction:
    """(g, n·g, n²·g, …) mod n^k for a block (n; g) of rank 1. The first copy may be cut short.

    Take a dual vector's first block that is not zero. Modulo the next power of n, it must be a
    dual vector of (n; g). And each of those is one in the last block. So the degree is the block's.
    """
    n, g = block.rule.N, block.rule.g
    copies = -(-s // len(g))
    components, power = list(g[: s - (copies - 1) * len(g)]), n
    for _ in range(copies - 1):
        components += [power * x for x in g]
        power *= n
    return Construction(LatticeRule(power, components), block.degree, "blocks")
