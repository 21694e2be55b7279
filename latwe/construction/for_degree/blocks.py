"""Rules that need no search, and a rule in many dimensions from copies of one in few."""

from ...rule import LatticeRule
from ..bounds import least_points
from ..results import Construction


def closed_form(s: int, degree: int) -> LatticeRule | None:
    """A rule that meets the lower bound, for s ≤ 2 or a degree up to 3."""
    N = least_points(s, degree) if s <= 2 or degree <= 3 else 0
    if s <= 2 or degree <= 1:
        return LatticeRule.korobov(N, degree | 1, s)
    # No two components agree up to sign. For degree 3 they are odd, so no weight is.
    return LatticeRule(N, range(1, N // 2 + 1, degree - 1)) if N else None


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
