"""The value of P(z)/(1 − z^q)^s: exact at a rational z, and good to a double's last bits otherwise.

P's coefficients and the denominator may each be far outside the range of a double, and its terms
cancel unless z > 0. So floats go through interval arithmetic, at a precision that is seen to do.
"""

import cmath
import numbers
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, fmpq, fmpz_poly

from ..errors import InputError
from ..runtime import limits
from ..runtime.integers import check_unmasked, quote
from ..runtime.precision import working_precision

GOOD_BITS = 60  # a double has 53
UNDERFLOW_BITS = 1100  # an error below 2^−this changes no double
# The only roots of unity with rational parts, each with its order and minimal polynomial.
ROOTS = {1: (1, [-1, 1]), -1: (2, [1, 1]), 1j: (4, [1, 0, 1]), -1j: (4, [1, 0, 1])}


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """Fraction copies a Rational as it is, and so skips a gcd that takes quadratic time."""

    numerator: int
    denominator: int


def denominator(q: int, s: int) -> Any:
    """(1 − z^q)^s."""
    return (fmpz_poly([1, -1]) ** s).inflate(q)


def value(above: Any, q: int, s: int, z: Any) -> Any:
    """above(z)/(1 − z^q)^s, for a number or an array of numbers."""
    if isinstance(z, np.ndarray):
        check_unmasked(z, "z")
        return np.array([value(above, q, s, x) for x in z.ravel().tolist()]).reshape(z.shape)
    exact = isinstance(z, numbers.Rational)
    if not exact and not (isinstance(z, numbers.Complex) and cmath.isfinite(z)):
        raise InputError(f"z must be a finite int, Fraction, float or complex, not {quote(z)}")
    base = 1 - fmpz_poly([0, 1]).inflate(q)
    if z in ROOTS and q % ROOTS[z][0] == 0:  # z is a simple root of the base, so try to cancel it
        factor = fmpz_poly(ROOTS[z][1])
        (above, rest), base = divmod(above, factor**s), base // factor
        if rest:
            raise InputError(f"W has a pole at z = {quote(z)}; its series converges for |z| < 1")
    if not exact:
        found = _rounded(above, base, s, z)
        return found.real if isinstance(z, numbers.Real) else found
    x = fmpq(int(z.numerator), int(z.denominator))
    size = 2 * s * q * x.height_bits()  # bytes, for some 16 numbers as long as the answer
    limits.check_memory(size, f"the exact value at {quote(z)}", "a float would fit")
    ratio = above(x) / base(x) ** s
    return Fraction(_LowestTerms(int(ratio.p), int(ratio.q)))  # type: ignore[call-overload]


def _rounded(above: Any, base: Any, s: int, z: Any) -> complex:
    bits = 2 * GOOD_BITS
    while True:
        with working_precision(bits):
            x = acb(complex(z))
            ball = acb_poly(above)(x) / acb_poly(base)(x) ** s
            if ball.rel_accuracy_bits() >= GOOD_BITS or ball.rad() < arb(2) ** -UNDERFLOW_BITS:
                found = complex(ball)
                break
        bits *= 2
    if not cmath.isfinite(found):
        raise InputError(f"W({quote(z)}) overflows in floating point; pass an int or a Fraction")
    return found
