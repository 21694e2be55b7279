"""p_alpha: the worst-case error, summed at a precision that rises until the digits are proven."""

import itertools
import math
from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np
from numpy.typing import NDArray

from .. import groups
from ..errors import LimitError
from ..groups import Generators
from ..rule import LatticeRule, generators_of
from ..runtime import limits
from ..runtime.integers import integer
from ..runtime.jobs import Job, Progress
from ..runtime.precision import working_precision
from . import recurrences
from .enclosure import GUARD_DIGITS, Enclosure, settle
from .limbs import MAX_LIMBS, MAX_MODULUS, Limbs
from .weights import OrderWeights, Space, Weights

DIGITS = 15
MAX_DIGITS = 5000
# If the weights add up to less than 2^−this, the product is so near 1 that it is cheaper to sum
# the first few orders. To find them takes s² steps.
TINY_BITS, TINY_DIMENSION = 150, 2**14


def p_alpha(
    rule: LatticeRule,
    alpha: int = 2,
    weights: Weights = 1,
    *,
    order_weights: OrderWeights = None,
    space: str = "korobov",
    digits: int = DIGITS,
    threads: int | None = None,
    progress: Progress = False,
    executor: Executor | None = None,
) -> Enclosure:
    """The squared worst-case error P_α of a rule, with proven digits.

    P_α is the sum of Γ_|u| · Π_{j ∈ u} γ_j/|k_j|^α over the nonzero dual vectors k, where u is the
    set of coordinates with k_j ≠ 0. The weights enter as they are given, not squared.

    Parameters
    ----------
    rule : LatticeRule
        A rule of any rank.
    alpha : int
        The smoothness, an even number.
    weights : number, sequence or function
        γ_j: one number for all, at least s of them, or a function of j = 1, 2, …. None may be
        negative. A float stands for its exact binary value.
    order_weights : sequence or function, optional
        Γ_1, Γ_2, …. Those past the end of a sequence are 0. By default all are 1.
    space : {"korobov", "sobolev"}
        The unanchored Sobolev space, averaged over random shifts, needs alpha=2.
    digits : int
        The significant digits to prove.
    threads, progress, executor
        As in `weight_enumerator`. They never change the result.

    Returns
    -------
    Enclosure
        It has `lower` and `upper`, which are Fractions, and converts by `float` and `str`.

    Examples
    --------
    >>> rule = LatticeRule(1000, [1, 297, 363, 51, 439, 477])
    >>> print(p_alpha(rule, 4, lambda j: j**-2, digits=10))
    5.935140665e-6
    """
    generators_of(rule)
    checked = Space.of(rule.s, alpha, weights, order_weights, space)
    with Job(threads, progress, executor) as job:
        return prefix_errors(rule, checked, job, digits, [rule.s])[0]


def prefix_errors(
    rule: LatticeRule,
    space: Space,
    job: Job,
    digits: int = DIGITS,
    dimensions: Sequence[int] | None = None,
) -> tuple[Enclosure, ...]:
    """P_α of the rule's first j coordinates, for each j in `dimensions`, or else for j = 1..s.

    One pass over the points gives them all. Each is equal to what `p_alpha` returns.
    """
    digits = checked_digits(digits)
    dimensions = range(1, rule.s + 1) if dimensions is None else dimensions
    # A coordinate of weight 0 changes nothing.
    active = [j for j in range(max(dimensions)) if space.weights[j]]
    counts = [0, *itertools.accumulate(map(bool, space.weights))]
    generators = tuple((n, tuple(g[j] for j in active)) for n, g in rule.generators)
    space = space._replace(weights=tuple(space.weights[j] for j in active))
    # N·Z^s is in the dual lattice, so P_α > 0 exactly if some set of coordinates has a weight.
    orders = (1,) if space.order_weights is None else space.order_weights
    lowest = next((order for order, x in enumerate(orders, 1) if x), math.inf)
    ends = sorted({counts[s] for s in dimensions if counts[s] >= lowest})
    found = _climb(generators, space, ends, digits, job)
    return tuple(found.get(counts[s], Enclosure(0, 0, digits)) for s in dimensions)


def checked_digits(digits: int) -> int:
    """A caller's number of digits, or an error."""
    digits = integer(digits, "digits", 1)
    limits.check_size(digits, MAX_DIGITS, "the number of digits")
    return digits


def _climb(
    generators: Generators, space: Space, ends: list[int], digits: int, job: Job
) -> dict[int, Enclosure]:
    """Sum at rising precisions, each time only as far as the last prefix that is still open."""
    found: dict[int, Enclosure] = {}
    bits = 0.0
    while ends:
        generators, space = (
            groups.onto(groups.leading(generators, ends[-1])),
            space.prefix(ends[-1]),
        )
        logs = np.array([math.log2(x.numerator) - math.log2(x.denominator) for x in space.weights])
        tiny = logs.max() + math.log2(space.s) < -TINY_BITS and space.s <= TINY_DIMENSION
        product = space.order_weights is None and not tiny
        closed = space.s == 1 or len(space.order_weights or ()) == 1
        # An interval decides a digit unless it lies across a boundary, so some bits are spare.
        needed = (digits + GUARD_DIGITS) * math.log2(10) + 3 + math.log2(len(ends))
        if not closed:
            limits.check_size(
                generators[0][0],
                MAX_MODULUS,
                "N" if len(generators) == 1 else "the order of the first generator",
                "P_alpha is a sum over all the points, so judge such a rule by its degree",
            )
            needed += _bits_lost(groups.order(generators), space, logs, product)
        # The last term keeps every error below 2^−20, as limbs.py assumes.
        limbs = Limbs.holding(max(bits, needed, space.alpha / 2 + 70), product and space.alpha == 2)
        if limbs.count > MAX_LIMBS:
            raise LimitError(
                f"P_alpha needs more than {Limbs.of(MAX_LIMBS).precision} bits here; "
                "take a smaller alpha, fewer digits, or weights that differ less in size"
            )
        if closed:
            intervals = recurrences.first_order(generators, space, ends, limbs.precision)
        else:
            method = recurrences.by_product if product else recurrences.by_order
            intervals = method(generators, space, ends, limbs, job)
        for end, interval in zip(ends, intervals, strict=True):
            job.poll()
            with working_precision(limbs.precision + recurrences.GUARD_BITS):
                if (value := settle(interval, digits)) is not None:
                    found[end] = value
        ends = [end for end in ends if end not in found]
        bits = 1.25 * limbs.precision
    return found


def _bits_lost(N: int, space: Space, logs: NDArray[np.float64], product: bool) -> float:
    """A guess at the bits that rounding and cancellation take. It only chooses the first precision.

    For each λ in (1/α, 1], a good rule has P_α ≤ (Z(λ)/N)^(1/λ), where Z(λ) is the sum over all
    nonzero k of their terms to the power λ. The least of these is usually some 3α bits too high.
    The vectors on the axes keep P_α above Z(1)/N^α, while the weights are small.
    """
    alpha, size = space.alpha, math.log2(N)
    logs = logs - space.sobolev * math.log2(2 * math.pi**2)
    powers = np.array([x for x in (1.1, 1.2, 1.35, 1.5, 1.75, 2, 2.5, 3) if x < alpha] + [alpha])
    zetas = 1 + 2.0**-powers + 2.5 ** (1 - powers) / (powers - 1)
    with np.errstate(under="ignore"):
        terms = np.outer(powers / alpha, logs) + np.log2(2 * zetas)[:, None]
        whole = np.logaddexp2(0, terms).sum(axis=1)
        Z = np.maximum(
            whole + np.log2(1 - 2.0**-whole + 1e-300), np.logaddexp2.reduce(terms, axis=1)
        )
    guess = ((Z - size) * alpha / powers).min() - 3 * alpha
    cancelled = min(Z[-1] - guess, alpha * size) + product * (whole[-1] - Z[-1])
    return float(cancelled + math.log2(10 * space.s) + alpha / 2 - 1)
