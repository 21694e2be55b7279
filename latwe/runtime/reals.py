"""Real numbers from callers, as exact fractions."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq, fmpz

from ..errors import InputError, LimitError
from .integers import check_unmasked, quote

Real = float | Fraction | Decimal

MAX_EXPONENT = 2**20  # of a Decimal, whose fraction has that many digits


def exact(value: Any, name: str) -> Fraction:
    """The exact value of a real number, or an InputError that calls it `name`."""
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        check_unmasked(value, name)
        value = value[()]
    if isinstance(value, fmpz | fmpq | numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, bool) or not hasattr(value, "as_integer_ratio"):
        hint = "; fractions.Fraction reads a decimal exactly" if isinstance(value, str) else ""
        raise InputError(f"{name} must be a real number, not {quote(value)}{hint}")
    if isinstance(value, Decimal) and abs(value.adjusted()) > MAX_EXPONENT:
        raise LimitError(f"{name} is {quote(value)}, whose exponent is too long to hold exactly")
    try:
        return Fraction(*map(int, value.as_integer_ratio()))
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be finite, not {quote(value)}") from None
