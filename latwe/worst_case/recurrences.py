"""P_α as a mean over the points, of numbers within ±1, with a bound on the error of that mean.

Let w = ω/ω(0), which lies within ±1, and let a_j = γ_j·ω(0). Each quantity is divided by its value
at the origin, where it is largest, so no weight and no dimension can make it overflow.

Product weights: the kernel forms q = Π f_j, with f_j = (1 + a_j·w_j)/(1 + a_j). Then
P_α = Π (1 + a_j) · mean(q) − 1. As |q|, |f_j| ≤ 1, a coordinate adds to the error of q only that
of its factor and that of one product.

Order weights: let E_l be the elementary symmetric sum of order l of the a_j so far, and E_l·e_l
that of the a_j·w_j. A further coordinate makes e_l the weighted mean (1 − λ)·e_l + λ·w·e_(l−1),
where λ is the share of a_j·E_(l−1) in the new E_l. Then P_α = Σ Γ_l·E_l·mean(e_l). A weighted mean
does not enlarge the errors of its terms, so again each coordinate adds only its own.

Every weight here is positive. The constants are intervals, and so is the result.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpq_poly
from numpy.typing import NDArray

from .. import groups
from ..groups import Generators
from ..runtime import costs, limits
from ..runtime.jobs import Job
from ..runtime.precision import working_precision
from . import sums
from .limbs import CONSTANT_ERROR, Limbs
from .weights import Space

GUARD_BITS = 64  # of the intervals, which lose a few roundings for each coordinate
SECOND_ORDER = 1.01  # covers the products of two errors, each of which is below 2^−20
ABSENT = -(2**60)  # the binary exponent that stands for 0


def first_order(generators: Generators, space: Space, ends: Sequence[int], bits: int) -> list[arb]:
    """P_α of the first so many coordinates, for each of `ends`, where only order 1 counts.

    A coordinate that takes n values has the multiples of n as its dual vectors.
    """
    with working_precision(bits + GUARD_BITS):
        scale = origin(space) * _ball(space.order_weights[0] if space.order_weights else 1)
        totals = [arb(0)]
        for j, weight in enumerate(space.weights):
            values = math.lcm(*(n // math.gcd(n, g[j]) for n, g in generators))
            totals.append(totals[-1] + _ball(weight) / arb(values) ** space.alpha)
        return [scale * totals[end] for end in ends]


def by_product(
    generators: Generators, space: Space, ends: Sequence[int], limbs: Limbs, job: Job
) -> list[arb]:
    """The same for product weights."""
    degree, bits = space.alpha // 2, limbs.precision + GUARD_BITS
    _check(generators, space, 0, limbs)
    shift, shape = _polynomial(space, generators[0][0], bits)
    kept: list[int] = []
    rows, places, wanted = [], [], set(ends)
    with working_precision(bits):
        top, product = origin(space), arb(1)
    for block in _blocks(space.s, degree * limbs.count, job):
        with working_precision(bits):
            for j in block:
                size = _ball(space.weights[j]) * top
                product *= 1 + size
                row = [limbs.units(size / (1 + size) * c) for c in shape]
                if any(row) or not kept:  # or the factor is 1, to within its allowance
                    kept.append(j)
                    rows.append([1 << limbs.precision, *row])
                if j + 1 in wanted:
                    places.append((len(kept) - 1, product))
    reported = np.zeros(len(kept), np.uint8)
    reported[[place for place, _ in places]] = 1
    no_orders = np.zeros((len(kept), 0, limbs.count))
    tables = sums.Tables(limbs, shift, limbs.split(rows), no_orders, reported)
    totals = sums.over_points(
        tuple((n, tuple(g[j] for j in kept)) for n, g in generators), tables, job
    )
    total_at = dict(zip(np.flatnonzero(reported).tolist(), totals[:, 0], strict=True))
    each, N = limbs.factor_error(degree) + limbs.product_error, groups.order(generators)
    with working_precision(bits):
        unit = arb(2) ** -limbs.precision
        return [
            product * unit * (arb(total_at[place]) / N + _error(end, each)) - 1
            for end, (place, product) in zip(ends, places, strict=True)
        ]


def by_order(
    generators: Generators, space: Space, ends: Sequence[int], limbs: Limbs, job: Job
) -> list[arb]:
    """The same for any weights, at the cost of two products for each order that counts."""
    degree, bits = space.alpha // 2, limbs.precision + GUARD_BITS
    weights = space.order_weights or (Fraction(1),) * space.s
    _check(generators, space, 1, limbs)
    orders, tails = _orders_that_count(space, weights, ends, limbs.precision, job)
    _check(generators, space, orders, limbs)
    shift, shape = _polynomial(space, generators[0][0], bits)
    shares = np.zeros((space.s, orders, limbs.count))
    reported = np.zeros(space.s, np.uint8)
    reported[np.array(ends) - 1] = 1
    with working_precision(bits):
        # The kernel adds share·(e_l + e_(l−1)·f) to e_l, so it is given f = −w and share = −λ.
        polynomial = limbs.split([[-1 << limbs.precision, *(-limbs.units(c) for c in shape)]])
        top, gammas = origin(space), [_ball(x) for x in weights[:orders]]
        E, scales = [arb(1), *[arb(0)] * orders], []
    for block in _blocks(space.s, orders * limbs.count, job):
        with working_precision(bits):
            rows = [[0] * orders for _ in block]
            for j, row in zip(block, rows, strict=True):
                size = _ball(space.weights[j]) * top
                for order in range(min(j + 1, orders), 0, -1):
                    added = size * E[order - 1]
                    E[order] += added
                    row[order - 1] = -limbs.units(added / E[order])
                if reported[j]:
                    scales.append([x * y for x, y in zip(gammas, E[1:], strict=True)])
        shares[block.start : block.stop] = limbs.split(rows)
    totals = sums.over_points(
        generators, sums.Tables(limbs, shift, polynomial, shares, reported), job
    )
    each = limbs.factor_error(degree) + 2 * limbs.product_error + 2 * CONSTANT_ERROR
    N, found = groups.order(generators), []
    for end, scale, row, tail in zip(ends, scales, totals, tails, strict=True):
        job.poll()
        with working_precision(bits):
            mean = sum((x * y for x, y in zip(scale, row, strict=True)), arb(0)) / N
            mean += sum(scale, arb(0)) * _error(end, each)
            found.append(mean / arb(2) ** limbs.precision + arb(0, 1) * arb(2) ** tail)
    return found


def origin(space: Space) -> arb:
    """ω(0), at the working precision."""
    return arb(1) / 6 if space.sobolev else 2 * arb(space.alpha).zeta()


@functools.lru_cache(8)
def bernoulli(alpha: int) -> tuple[fmpq, ...]:
    """The coefficients c_1, c_2, … of w = B_α(x)/B_α(0) = 1 + Σ c_i·(4x·(1 − x))^i."""
    B, y = fmpq_poly.bernoulli_poly(alpha), fmpq_poly([0, 4, -4])
    rest, found = B / B[0], []
    while rest:
        rest, digit = divmod(rest, y)
        found.append(digit[0])
    # Horner's rule in the kernel relies on both of these.
    assert sum(map(abs, found[1:])) < 2 and (alpha == 2 or found[1] == 0)
    return tuple(found[1:])


def _polynomial(space: Space, modulus: int, bits: int) -> tuple[int, list[arb]]:
    """The coefficients of w − 1 in Y = r·(E − r)/2^shift, with the shift that puts E²/4 in [1, 2).

    Y is exact, and is at least 4x·(1 − x). So no partial sum of Horner's rule exceeds Σ |c_i|.
    """
    shift = (modulus**2).bit_length() - 3
    with working_precision(bits):
        ratio = arb(4 << shift + 2) / (4 * modulus**2)
        return shift, [arb(c) * ratio**i for i, c in enumerate(bernoulli(space.alpha), 1)]


def _orders_that_count(
    space: Space, weights: Sequence[Fraction], ends: Sequence[int], bits: int, job: Job
) -> tuple[int, list[int]]:
    """How many orders to sum, and for each end a power of two that exceeds what the others add.

    Order l adds at most Γ_l·E_l. Each E_l is kept as a double and a separate exponent. Its terms
    are positive, so some five roundings for each coordinate leave it within a factor of 2.
    """
    logs = np.array([_exponent(x) if x else ABSENT for x in weights])
    mantissas, exponents = np.zeros(len(logs) + 1), np.full(len(logs) + 1, ABSENT)
    mantissas[0], exponents[0] = 1, 0
    with working_precision(GUARD_BITS):
        top = float(origin(space))
    orders, tails, wanted = 1, [], set(ends)
    for j, weight in enumerate(space.weights, 1):
        job.poll()
        last, power = min(j, len(logs)), _exponent(weight)
        size = top * ((weight.numerator << max(-power, 0)) / (weight.denominator << max(power, 0)))
        old, new = exponents[1 : last + 1], exponents[:last] + power
        common = np.maximum(old, new)
        total = _scaled(mantissas[1 : last + 1], old - common)
        total += _scaled(mantissas[:last] * size, new - common)
        mantissas[1 : last + 1], gained = np.frexp(total)
        exponents[1 : last + 1] = common + gained
        if j in wanted:
            terms = exponents[1 : last + 1] + logs[:last] + 1  # Γ_l·E_l < 2^terms[l − 1]
            floor = int(terms.max()) - bits
            orders = max(orders, int(np.flatnonzero(terms > floor)[-1]) + 1)
            tails.append(floor + last.bit_length())
    return orders, tails


def _scaled(mantissas: NDArray[Any], exponents: NDArray[Any]) -> NDArray[Any]:
    """A term far below the other is overstated, which keeps it from underflow."""
    return np.asarray(np.ldexp(mantissas, np.maximum(exponents, -100).astype(np.int32)))


def _exponent(x: Fraction) -> int:
    """An e with 2^(e − 2) < x < 2^e."""
    return x.numerator.bit_length() - x.denominator.bit_length() + 1


def _error(coordinates: int, each: float) -> arb:
    """The error of a mean, in units. The kernel rounds each term's last limb to add it."""
    return arb(0, SECOND_ORDER * coordinates * each + 0.5)


def _ball(x: Fraction | int) -> arb:
    return arb(x.numerator) / x.denominator


def _blocks(s: int, constants: int, job: Job) -> Iterator[range]:
    """The coordinates in short runs, between which the job is polled and the precision is free."""
    size = max(1, 4096 // constants)
    for first in range(0, s, size):
        job.poll()
        yield range(first, min(first + size, s))


def _check(generators: Generators, space: Space, orders: int, limbs: Limbs) -> None:
    """Refuse a sum that is past the limits of time or memory."""
    degree, K = space.alpha // 2, limbs.count
    constants = space.s * (orders or degree + 1)
    what = f"P_{space.alpha} in {limbs.precision} bits"
    advice = "take fewer points, coordinates or orders, or a smaller alpha"
    points = limits.to_float(groups.order(generators)) / 2
    seconds = points * sums.point_seconds(K, degree, space.s, orders)
    limits.check_work(seconds + costs.ERROR_CONSTANT * K * constants, what, advice)
    limits.check_memory(constants * (200 + 40 * K), what, advice)
