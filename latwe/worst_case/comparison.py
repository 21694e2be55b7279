"""Judge a value of P_α that was computed elsewhere: how many of its digits are right."""

import re
from fractions import Fraction
from typing import NamedTuple

from .enclosure import Enclosure

MOST_DIGITS = 1000  # that are judged
SPARE_DIGITS = 5


class Verdict(NamedTuple):
    digits: int  # that are right; all that are written only if it is correctly rounded
    ok: bool
    is_root: bool  # whether it would be ok as the square root of P_α


def digits_to_judge(written: int) -> int:
    """The digits of P_α that `judge` needs for a value of this length."""
    return min(written, MOST_DIGITS) + SPARE_DIGITS


def written_digits(text: str) -> int | None:
    """The significant digits of a decimal, or None for a value such as a fraction."""
    found = re.fullmatch(r"[-+]?([0-9]*)[.,]?([0-9]*)(?:(?:[eEdD]|\*\^)[-+]?[0-9]+)?", text.strip())
    return len((found[1] + found[2]).lstrip("0")) if found else None


def judge(value: Fraction | float, text: str, P: Enclosure, least: int) -> Verdict:
    """Whether `value`, as written in `text`, has `least` right digits or is P_α correctly rounded.

    Rounding to d digits leaves a relative error of at most 5·10^−d, so that defines d right digits.
    """
    if isinstance(value, float) or value <= 0 or not P:  # a float here is NaN or infinite
        exact = value == 0 and not P
        return Verdict(P.digits if exact else 0, exact, False)
    written = written_digits(text)
    most = min(written or MOST_DIGITS, P.digits - SPARE_DIGITS)
    lower, upper = P.lower, P.upper
    if written and written <= most:
        half = Fraction(10) ** (_magnitude(value) + 1 - written) / 2
        if lower <= value + half and value - half <= upper:
            return Verdict(written, True, False)
    digits = _right_digits(value, lower, upper, most)
    # Squaring doubles the relative error, which can cost a digit.
    wanted = max(2, min(least, written or least) - 1)
    is_root = _right_digits(value**2, lower, upper, wanted) == wanted
    return Verdict(digits - (digits == written), digits >= least, is_root)


def _right_digits(value: Fraction, lower: Fraction, upper: Fraction, most: int) -> int:
    error = max(value - lower, upper - value) / lower
    return max(0, min(most, _magnitude(5 / error)))


def _magnitude(x: Fraction) -> int:
    """⌊log₁₀ x⌋."""
    guess = (x.numerator.bit_length() - x.denominator.bit_length() + 1) * 30103 // 100000 + 1
    while x < Fraction(10) ** guess:
        guess -= 1
    return guess
