"""A proven value of P_α, cut from an interval so that it is the same on every machine."""

import decimal
import math
import re
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ..runtime._floats import DefaultFloats
from ..runtime.integers import to_text

GUARD_DIGITS = 2
NUDGE_DIGITS = 20


@dataclass(frozen=True, repr=False)
class Enclosure:
    """A proven value of P_α: `lower` ≤ P_α ≤ `upper`, at most 10^−digits · P_α apart.

    `str` rounds it to `digits` significant digits. `float` is the double nearest to the middle of
    the bounds, which is 0 or infinite outside their range. A format such as f"{P:.3e}" works at
    any size.

    Examples
    --------
    >>> import latwe
    >>> P = latwe.p_alpha(latwe.LatticeRule(89, [1, 55]), digits=4)
    >>> print(P, float(P.lower), float(P.upper))
    1.603e-2 0.016033 0.0160332
    """

    significand: int  # P_α is within 10^exponent of significand·10^exponent, or both are 0
    exponent: int
    digits: int

    @property
    def lower(self) -> Fraction:
        """A lower bound."""
        return self._scaled(max(self.significand - 1, 0))

    @property
    def upper(self) -> Fraction:
        """An upper bound."""
        return self._scaled(self.significand + bool(self.significand))

    def decimal_bounds(self) -> tuple[str, str]:
        """`lower` and `upper`, written exactly as decimals."""
        if not self:
            return "0", "0"
        return _text(self.significand - 1, self.exponent), _text(
            self.significand + 1, self.exponent
        )

    def rounded(self, digits: int) -> "Enclosure":
        """The same value to at most so many digits."""
        dropped = max(0, self.digits - digits)
        exponent = self.exponent + dropped if self else 0
        return Enclosure(self.significand // 10**dropped, exponent, self.digits - dropped)

    def __float__(self) -> float:
        size = self.exponent + self.digits
        if abs(size) > 400:
            return math.inf if size > 0 and self else 0.0
        try:
            with DefaultFloats():
                return float(self._scaled(self.significand))
        except OverflowError:
            return math.inf

    def __bool__(self) -> bool:
        return bool(self.significand)

    def __str__(self) -> str:
        if not self:
            return "0"
        nearest = (self.significand + 10**GUARD_DIGITS // 2) // 10**GUARD_DIGITS
        carried = int(nearest == 10**self.digits)
        return _text(nearest // 10**carried, self.exponent + GUARD_DIGITS + carried)

    def __format__(self, spec: str) -> str:
        if not re.search(r"\.\d|[eEfFgGn%]$", spec):  # it only pads
            return format(str(self), spec)
        if not self:
            return format(0.0, spec)
        with decimal.localcontext(rounding=decimal.ROUND_HALF_UP):
            return format(decimal.Decimal(f"{to_text(self.significand)}e{self.exponent}"), spec)

    def __repr__(self) -> str:
        return f"<Enclosure {self}, to {self.digits} digits>"

    def _scaled(self, significand: int) -> Fraction:
        return significand * Fraction(10) ** self.exponent


def settle(P: arb, digits: int) -> Enclosure | None:
    """The enclosure of a positive number, or None if the interval is too wide to decide it.

    It is the number cut off after digits + 2 digits, so it does not depend on how the interval was
    found. A number that ends just there, such as 1/4, could never be decided. So we cut P·(1 + ε),
    where ε = √2·10^−(digits + 20). P is a polynomial in π with rational coefficients, so that is
    never a decimal, and a narrow enough interval always decides.
    """
    if not P > 0:
        return None
    length, ten = digits + GUARD_DIGITS, arb(10)
    nudged = P * (1 + arb(2).sqrt() / ten ** (digits + NUDGE_DIGITS))
    mantissa, power = map(int, nudged.mid().man_exp())
    guess = int((mantissa.bit_length() + power) * math.log10(2) // 1) + 1 - length
    for exponent in (guess, guess - 1, guess + 1):
        cut = (nudged * ten**-exponent).floor().unique_fmpz()
        if cut is not None and 10 ** (length - 1) <= cut < 10**length:
            return Enclosure(int(cut), exponent, digits)
    return None


def _text(significand: int, exponent: int) -> str:
    digits = to_text(significand)
    power = exponent + len(digits) - 1
    return f"{digits[0]}.{digits[1:]}".rstrip(".") + (f"e{power}" if power else "")
