"""The fixed-point numbers in which P_α is summed, and the bounds on their rounding errors.

A number is Σ x_k·β^k over k < K, where β = 2^−B and each limb x_k is a double. Every limb but the
last is a multiple of β. Errors are counted in units of β^K. A number is *balanced* if |x_k| ≤ 1/2
for k ≥ 1. The kernel has one operation, a·b + c, in limbs_loop.h, and uses it in three ways:

    a step of Horner's rule   h·Y + c   |h| ≤ 2, 0 ≤ Y < 2, and the result is within ±2
    a product                 q·f + e   |q|, |f|, |e| ≤ 1; q and e are balanced
    a mean                    λ·d + e   |λ|, |e| ≤ 1, |d| ≤ 2; all are balanced

The computed values pass these sizes by less than 2^−20, for which the constants below leave room.

**All limbs but the last are exact.** Let H = 2^(51 − B). The doubles within H of the constant 3H
are the multiples of β. Column k adds c_k and each a_i·b_j with i + j = k to that constant, so each
product is rounded to such a multiple. What is rounded away is a multiple of β², at most β/2 in
size, or 3β/4 where there is no fused multiply-add. So it is a double, and is found exactly. It goes
to column k + 1, where sums of multiples of β are exact up to 4H. Balancing moves an integer from a
limb to the one before it, exactly. So it is enough that no column's own terms reach H.

Where Y has one limb, the last two steps of Horner's rule are not balanced. They add no lower limb
of a constant, so those of their results are at most 2·(1/2) + 3/4 = 7/4 and 2·(7/4) + 3/4 = 17/4.
Where Y has two limbs, every step is balanced. So a product has the largest columns:

    |q_0·f_k| + Σ_{0 < i < k} |q_i·f_(k−i)| + |q_k·f_0| + |e_k| ≤ 17/4 + (k − 1)·17/8 + 1/2 + 1/2,

which is below 2.2k + 3.2. Exact columns have k ≤ K − 2, so H ≥ 2.2K − 1 is enough. With α = 2,
product weights and K = 2, the one exact column stays within ±3/2, and H = 2 is enough.

**The last limb** is a sum in floating point. In a product or a mean, it has K products and two
other terms, whose sizes add up to less than T = 3K + 1, with what column K − 2 rounded away. Each
of the K + 1 additions errs by at most 2^−53·T, and so do the products together if they are not
fused. That is (K + 2)·T·2^(B − 53) units. The columns from K on are dropped, and are below
2.2(K − 1) units. In a step of Horner's rule, T < 4.6 with two products at most, and less than 0.4
units are dropped: under 3 units in all, as B ≤ 50. Underflow, and the 2^−600 that keeps it away,
cost less than 2^−300 units.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ._sums import SCALED_LIMBS

MAX_LIMBS = 900  # up to here B ≥ 40
MAX_MODULUS = 2**40  # so Y, which has up to 78 bits after the point, is exact in two limbs
HORNER_ERROR = 3.0
CONSTANT_ERROR = 0.51  # of a constant, which is rounded from an interval far narrower than a unit


class Limbs(NamedTuple):
    """A format of fixed-point numbers."""

    count: int  # type: ignore[assignment]  # K
    bits: int  # B

    @classmethod
    def of(cls, count: int, linear_product: bool = False) -> "Limbs":
        """So many limbs, as long as they can be. `linear_product` is α = 2 with product weights."""
        if count == 2 and linear_product:
            return cls(2, 50)
        return cls(count, 51 - ((22 * count - 11) // 10).bit_length())

    @classmethod
    def holding(cls, precision: float, linear_product: bool) -> "Limbs":
        """The fewest limbs that have so many bits after the point."""
        count = max(2, math.ceil(precision / 50))
        while count <= MAX_LIMBS and cls.of(count, linear_product).precision < precision:
            count += 1
        return cls.of(min(count, MAX_LIMBS + 1), linear_product)

    @property
    def precision(self) -> int:
        return self.count * self.bits

    @property
    def product_error(self) -> float:
        """The units by which a product or a mean can be wrong, given its operands."""
        K = self.count
        return (K + 2) * (3 * K + 1) * 2.0 ** (self.bits - 53) + 2.2 * (K - 1)

    def factor_error(self, degree: int) -> float:
        """The units by which a polynomial in Y can be wrong.

        The step that leaves i more to do has its own error, and that of a coefficient which it
        multiplies by Y < 2. Those that follow multiply both by Y^i.
        """
        return (HORNER_ERROR + 2 * CONSTANT_ERROR) * (2.0**degree - 1)

    def units(self, x: arb) -> int:
        """The nearest whole number of units."""
        mantissa, exponent = map(int, x.mid().man_exp())
        radius, scale = map(int, x.rad().man_exp())
        assert radius == 0 or radius.bit_length() + scale + self.precision < -8
        shift = exponent + self.precision + 1
        return ((mantissa << shift if shift > 0 else mantissa >> -shift) + 1) >> 1

    def split(self, units: Sequence[Any]) -> NDArray[np.float64]:
        """Nested lists of whole numbers of units, as the kernel's balanced limbs on a last axis."""
        rest = np.array(units, object)
        limbs = np.empty((*rest.shape, self.count))
        half = 1 << (self.bits - 1)
        for k in reversed(range(self.count)):
            limb = ((rest + half) & (2 * half - 1)) - half if k else rest
            scale = -self.bits * (k + 1 if self.count <= SCALED_LIMBS else 1)
            limbs[..., k] = np.ldexp(limb.astype(float), scale)
            rest = (rest - limb) >> self.bits
        return limbs

    def join(self, sums: NDArray[Any]) -> NDArray[Any]:
        """The kernel's sums, as whole numbers of units."""
        total: Any = 0
        for k in range(self.count):
            total = (total << self.bits) + sums[..., k, 0] + (sums[..., k, 1] << 32)
        return np.asarray(total)
