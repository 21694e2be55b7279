"""The terms q_n of the scores, in fixed point with a proven error.

With t = ω/ω(0) and w_j = γ_j·ω(0), a next component z adds w_j/N · (q_0 + S(z)) to P_α, where

    S(z) = Σ_{n ≠ 0} q_n·t(n·z/N)

is its score. For product weights q_n = Π_i (1 + w_i·t(n·g_i/N)), over the components so far. For
order weights q_n = Σ_k Γ_(k+1)·e_k, with e_k the elementary symmetric sums of the w_i·t(n·g_i/N).

Each quantity is stored divided by its value at the origin, so it lies in [−1, 1], and each step is
a convex combination of such numbers. So errors only add. They are counted in the last place.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from ...runtime.jobs import Job, Poll
from ...runtime.precision import working_precision
from ..weights import Space
from . import _fixed
from .chunks import in_chunks
from .orbits import Indices, Order

# Once q_0 is above 2^this, the other products may be far smaller, and each gets its own exponent.
MOST_FIXED_BITS = 24


class Terms:
    """q_n ≈ unit·(values[place of n] ± error) for n ≠ 0, at a precision of so many limbs.

    `levels` are divisors of N in increasing order, each of which all earlier denominators divide.
    Every sum is given for the rule with so many points, at each of them.
    """

    def __init__(self, space: Space, order: Order, levels: Sequence[int], limbs: int, job: Job):
        self.space, self.order, self.levels, self.limbs, self.job = space, order, levels, limbs, job
        self.bits = 64 * limbs - 3  # after the point
        self.places = range(1, len(order.indices))
        self.count = 0  # the components that have been taken in
        self.values = np.zeros((self.places.stop, limbs), dtype=np.uint64)
        self.values[:, -1] = 2**61
        self.error = 0
        with self.precision():
            self.peak = arb(fmpq(1, 6)) if space.sobolev else 2 * arb(space.alpha).zeta()  # ω(0)
            self.origin = arb(1)  # q_0
            self.unit = arb(2) ** -self.bits
            coefficients = _fixed.pack(_coefficients(space.alpha, self.bits - 4), limbs)
        # v is within 2 units. A step of Horner's rule adds that times a partial sum below 1, and
        # two roundings. Then the sum is multiplied by 16.
        self.table_error = 16 * (2 * space.alpha + 1)
        self.table = np.empty_like(self.values)
        reciprocal = _fixed.pack([2 ** (self.bits + 64) // order.N**2], limbs + 1)
        arguments = (self.table, order.indices, order.N, reciprocal, coefficients)
        in_chunks(job, _fixed.tabulate, arguments, range(self.places.stop), space.alpha * limbs**2)

    def precision(self) -> AbstractContextManager[None]:
        """A block in which arb's own roundings are far below one unit."""
        return working_precision(self.bits + 64)

    def weight(self) -> arb:
        """w_j for the next component. Call it within `precision`."""
        return self.peak * _ball(self.space.weights[self.count])

    def catch_up(self, g: Sequence[int]) -> None:
        """Take in the components that are new."""
        for z in g[self.count :]:
            if self.space.weights[self.count]:
                self._extend(self.order.moved(z, self.places.stop))
            self.count += 1

    def scores(self, z: int, levels: int | None = None) -> list[arb]:
        """S(z) at every level, or at so many of the first."""
        chosen = self.levels[:levels]
        return self._scores(self.order.moved(z, self.order.orbits[chosen[-1]].stop), chosen)

    def sizes(self) -> list[arb]:
        """Σ |q_n| over n ≠ 0."""
        return self._sums(_fixed.add_up, (self.values, True), self.levels, self.error)

    def totals(self) -> tuple[arb, list[arb]]:
        """The origin's term of N·(P_α + 1), and the sum of the others."""
        return self.origin, self._sums(_fixed.add_up, (self.values, False), self.levels, self.error)

    def _extend(self, at: Indices) -> None:
        raise NotImplementedError

    def _scores(self, at: Indices, levels: Sequence[int]) -> list[arb]:
        error = self.error + 2 * self.table_error + 1  # as each value is below 2
        return self._sums(_fixed.dot, (self.values, self.table, at), levels, error)

    def _sums(
        self,
        loop: Callable[..., int],
        arguments: tuple[Any, ...],
        levels: Sequence[int],
        error: int,
    ) -> list[arb]:
        """Each place stands for n and N − n, but for that of N/2."""
        total, start, sums = -loop(*arguments, 1, 2) if self.order.N % 2 == 0 else 0, 1, []
        for N in levels:
            places = range(start, self.order.orbits[N].stop)
            total += 2 * sum(in_chunks(self.job, loop, arguments, places, self.limbs**2))
            sums.append(total)
            start = places.stop
        with self.precision():
            return [arb(x, N * error) * self.unit for x, N in zip(sums, levels, strict=True)]

    def _rounded(self, shares: Iterable[arb]) -> NDArray[np.uint64]:
        """Numbers from 0 to 1 in fixed point, each within 2 units."""
        scale = arb(2) ** self.bits
        return _fixed.pack(
            [int((x * scale).mid().floor().fmpq().numerator) for x in shares], self.limbs
        )


class Products(Terms):
    """For product weights. A component multiplies q_n/q_0 by 1 − b + b·t, where b = w/(1 + w)."""

    def _extend(self, at: Indices) -> None:
        b, error = self._next_factor()
        arguments = (self.values, self.table, at, b)
        in_chunks(self.job, _fixed.extend_products, arguments, self.places, 2 * self.limbs**2)
        self.error += error + 2  # for the rounding, and for the product of the two errors

    def _next_factor(self) -> tuple[NDArray[np.uint64], int]:
        """b, and the error of the factor: b times that of t, twice that of b, and a rounding."""
        with self.precision():
            w = self.weight()
            self.origin *= 1 + w
            self.unit *= 1 + w
            b = self._rounded([w / (1 + w)])
        return b, (_fixed.unpack(b[0]) * self.table_error >> self.bits) + 7


class FloatingProducts(Products):
    """The same with an exponent and a radius for each point, from which `values` are taken.

    In many dimensions the products spread over thousands of bits, and a small one can grow again.
    """

    def __init__(self, space: Space, order: Order, levels: Sequence[int], limbs: int, job: Job):
        super().__init__(space, order, levels, limbs, job)
        size = self.places.stop
        self._balls = (self.values.copy(), np.zeros(size), np.zeros(size, dtype=np.int32))

    def _extend(self, at: Indices) -> None:
        job, places, work = self.job, self.places, 4 * self.limbs**2
        arguments = (*self._balls, self.table, at, *self._next_factor())
        least = min(in_chunks(job, _fixed.extend_balls, arguments, places, work))
        radii = in_chunks(job, _fixed.align_balls, (self.values, *self._balls, least), places, work)
        self.error = max(radii) + 1
        with self.precision():
            self.unit = self.origin * arb(2) ** -(self.bits + least)


class OrderSums(Terms):
    """For order weights. Orders that are negligible at this precision count as error."""

    def __init__(
        self, space: Space, order: Order, levels: Sequence[int], limbs: int, job: Job, stored: int
    ):
        super().__init__(space, order, levels, limbs, job)
        self._symmetric = np.zeros((self.places.stop, stored, limbs), dtype=np.uint64)
        self._symmetric_error = 0
        with self.precision():
            self._order_weights = [*map(_ball, space.order_weights or ()), arb(0)]
            self._at_origin = [arb(1)]  # e_0, e_1, …
            self.origin = self._order_weights[0]
            self.unit *= self.origin
            self._totals = arb(1), [arb(N - 1) for N in levels]

    def totals(self) -> tuple[arb, list[arb]]:
        return self._totals

    def _extend(self, at: Indices) -> None:
        scores = self._scores(at, self.levels)
        with self.precision():
            w, (origin, others) = self.weight(), self._totals
            others = [x + w * score for x, score in zip(others, scores, strict=True)]
            self._totals = origin + w * self.origin, others
            b, c, dropped = self._next_shares(w)
        arguments = (self.values, self._symmetric, self.table, at, b, c)
        in_chunks(
            self.job, _fixed.extend_orders, arguments, self.places, 3 * len(b) * self.limbs**2
        )
        # e + b·(t·e′ − e) gains the error of t, twice that of b, two roundings, and under 2 units
        # for the products of errors.
        self._symmetric_error += self.table_error + 8
        self.error = self._symmetric_error + 4 * len(c) + dropped

    def _next_shares(self, w: arb) -> tuple[NDArray[np.uint64], NDArray[np.uint64], int]:
        """The shares b_k of the new part in e_k and c_k of order k in q, and that of the rest."""
        old, stored = self._at_origin, self._symmetric.shape[1]
        gains = [w * e for e in old[: len(self._order_weights) - 1]]
        new = [old[0], *(e + gain for e, gain in zip([*old[1:], arb(0)], gains, strict=False))]
        parts = [weight * e for weight, e in zip(self._order_weights, new, strict=False)]
        self._at_origin, self.origin = new, sum(parts, arb(0))
        self.unit = self.origin * arb(2) ** -self.bits
        if not self.origin.is_zero():
            parts = [part / self.origin for part in parts]
        b = self._rounded(gain / e for gain, e in zip(gains[:stored], new[1:], strict=False))
        dropped = _fixed.unpack(self._rounded([sum(parts[stored + 1 :], arb(0))])[0]) + 2
        return b, self._rounded(parts[: stored + 1]), dropped


class Maker:
    """Chooses the kind of `Terms` for a space. Floats steer this, and no bound depends on it."""

    def __init__(self, space: Space, poll: Poll) -> None:
        self.space = space
        peak = math.log2(1 / 6 if space.sobolev else 3.3 if space.alpha == 2 else 2.2)
        weights = np.array([_log2(x) + peak for x in space.weights[:-1] if x])
        self.floating = np.logaddexp2(0, weights).sum() > MOST_FIXED_BITS
        if space.order_weights is not None:
            sums = np.full(len(space.order_weights) + 1, -np.inf)
            sums[0] = 0
            for j, w in enumerate(weights, 1):
                sums[1 : j + 1] = np.logaddexp2(sums[1 : j + 1], sums[:-1][:j] + w)
                poll()
            parts = sums + np.array([*map(_log2, space.order_weights), -np.inf])
            self._tails = np.logaddexp2.accumulate(parts[::-1])[::-1]  # of q_0, at the end

    def words(self, limbs: int) -> int:
        """The memory for one place."""
        if self.space.order_weights is not None:
            return (2 + self._stored(limbs)) * limbs
        return 3 * limbs + 2 if self.floating else 2 * limbs

    def make(self, order: Order, levels: Sequence[int], limbs: int, job: Job) -> Terms:
        """The terms before any component."""
        if self.space.order_weights is not None:
            return OrderSums(self.space, order, levels, limbs, job, self._stored(limbs))
        kind = FloatingProducts if self.floating else Products
        return kind(self.space, order, levels, limbs, job)

    def _stored(self, limbs: int) -> int:
        return max(1, int(np.count_nonzero(self._tails[1:] > self._tails[0] - 64 * limbs)))


def _coefficients(alpha: int, bits: int) -> Iterator[int]:
    """Those of t = B_α(x)/B_α(0) in powers of v = (1 − 2x)², times 2^bits and rounded down.

    That of v^k has size at most π^2k/(2k)!, so their sizes add up to at most cosh π < 16.
    """
    for k in range(0, alpha + 1, 2):
        middle = (fmpq(2, 2 ** (alpha - k)) - 1) * fmpq.bernoulli(alpha - k)  # B_(α−k)(1/2)
        yield int((middle * math.comb(alpha, k) * 2**bits / fmpq.bernoulli(alpha) / 2**k).floor())


def _ball(x: Fraction) -> arb:
    return arb(x.numerator) / arb(x.denominator)


def _log2(x: Fraction) -> float:
    return math.log2(x.numerator) - math.log2(x.denominator) if x else -math.inf
