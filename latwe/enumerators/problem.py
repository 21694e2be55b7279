"""What an enumerator is asked to count, checked, with bounds on the answer."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import groups
from ..errors import InputError
from ..groups import Generators
from ..rule import LatticeRule, generators_of
from ..runtime import limits
from ..runtime.integers import brief, integer


@dataclass(frozen=True)
class Problem:
    """Count the dual vectors of weight at most `top` in the box {−d..d}^s, where d ≤ top ≤ d·s.

    The caller wants `wanted` counts. Those past `top` are zero. With `lee`, the group's exponent
    is 2d, and the box is {−d+1..d}^s, which holds each residue once.
    """

    generators: Generators
    d: int
    top: int
    wanted: int
    lee: bool = False

    @classmethod
    def of(cls, rule: LatticeRule, d: int | None, max_weight: int | None) -> "Problem":
        generators = generators_of(rule)
        if d is not None:
            d = integer(d, "d", 0)
        if max_weight is not None:
            last = integer(max_weight, "max_weight", 0)
        elif d is not None:
            last = d * rule.s
        else:
            raise InputError("give d (the box), max_weight (the last weight to count), or both")
        most = limits.MAX_COEFFICIENTS - 1
        advice = f"take d ≤ {most // rule.s} or max_weight ≤ {most}"
        limits.check_size(last + 1, most + 1, "the number of coefficients", advice)
        d = last if d is None else min(d, last)  # a box wider than the last weight cuts nothing
        return cls(generators, d, min(last, d * rule.s), last + 1)

    @property
    def N(self) -> int:
        return groups.order(self.generators)

    @property
    def s(self) -> int:
        return len(self.generators[0][1])

    @property
    def length(self) -> int:
        return self.top + 1

    @property
    def complete(self) -> bool:
        """Whether the counts cover the whole box."""
        return self.top == self.d * self.s

    @property
    def steps(self) -> int:
        """The lengths of the polynomial after each coordinate, added up."""
        growing = self.top // self.d
        return self.d * growing * (growing + 1) // 2 + (self.s - growing) * self.top + self.s

    def phases(self) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
        """The orders n_i, and g_ij·E/n_i for the exponent E, which must fit a word."""
        orders = np.array([n for n, _ in self.generators], dtype=np.uint64)
        components = np.array([g for _, g in self.generators], dtype=np.uint64)
        return orders, components * (orders[0] // orders)[:, None]

    def bound(self) -> int:
        """A number that no count exceeds.

        The first s−1 coordinates and the weight fix the last up to its sign. And with
        m = min(s, top), the ball has Σ_i 2^i·C(s,i)·C(top,i) ≤ 2^m·C(s+top, m) vectors. With `lee`,
        the whole box has (2d)^s/N dual vectors.
        """
        if self._box_bits() <= self._ball_bits():  # either bound is valid
            if self.lee:
                return int((2 * self.d) ** self.s // self.N)
            return int(2 * (2 * self.d + 1) ** (self.s - 1))
        m = min(self.s, self.top)
        return math.comb(self.s + self.top, m) << m

    def bits(self) -> float:
        """About log₂ of `bound`, without the cost of computing it."""
        return min(self._box_bits(), self._ball_bits())

    def answer_bytes(self) -> float:
        """The memory for the counts as Python ints, with one working copy."""
        return 2 * self.length * (self.bits() / 7.5 + 48) + 16 * self.wanted

    def __str__(self) -> str:
        return f"N={brief(self.N)}, s={self.s}, weights up to {self.top}"

    def _box_bits(self) -> float:
        if self.lee:
            return self.s * math.log2(2 * self.d) - math.log2(self.N)
        return 1 + (self.s - 1) * math.log2(2 * self.d + 1)

    def _ball_bits(self) -> float:
        s, top = self.s, self.top
        choices = math.lgamma(s + top + 1) - math.lgamma(s + 1) - math.lgamma(top + 1)
        return min(s, top) + choices / math.log(2)
