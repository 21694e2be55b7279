"""How long a Schnorr–Euchner enumeration takes, by the Gaussian heuristic."""

import itertools
import math

from ...runtime import costs, limits
from . import reduction
from ._schnorr_euchner import Enumeration

SLOPE = 0.03  # the fall of log ‖b*‖ from one vector of a reduced basis to the next


def typical_seconds(s: int, N: int, radius: int, d: int, least: float = 0) -> float:
    """The time to reduce a typical basis and enumerate it, with at least e^least nodes."""
    if s > limits.MAX_BASIS_DIMENSION:
        return math.inf
    mean = math.log(N) / s
    lengths = [mean - SLOPE * min(1.0, 4 * mean) * (k - (s - 1) / 2) for k in range(s)]
    return reduction.seconds(s, N) + _tree_seconds(s, radius, d, lengths, least)


def seconds(enumeration: Enumeration, d: int) -> float:
    """The time for a given basis. A lopsided lattice has far more short vectors than is typical."""
    logs = [math.log(x) / 2 for x in enumeration.determinants[: enumeration.levels + 1]]
    lengths = [upper - lower for lower, upper in itertools.pairwise(logs)]
    return _tree_seconds(len(enumeration.basis), enumeration.radius, d, lengths)


def _tree_seconds(s: int, radius: int, d: int, lengths: list[float], least: float = 0) -> float:
    """The time of a tree, from the logarithms of ‖b*_k‖ and of the least number of nodes.

    The nodes at depth k are about the volume of the ball that the pruning tests leave, over that
    of the projected lattice.
    """
    share = min(1.0, math.sqrt(1.6 * math.log(2 * s) / s))
    log_radius = min(math.log(radius) + math.log(share), math.log(d) + math.log(s) / 2)
    volumes = itertools.accumulate(reversed(lengths))
    logs = (
        k * (log_radius + math.log(math.pi) / 2) - math.lgamma(k / 2 + 1) - volume
        for k, volume in enumerate(volumes, 1)
    )
    return math.exp(min(max([least, *logs]), 400)) * costs.ENUMERATION_NODE * (1 + s / 8)
