"""cross_check: floating-point counts, ours or the caller's, against the exact ones."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime.integers import choice, quote, sequence, to_text
from ..runtime.jobs import Job, Progress
from . import counting, engines
from .fft.transform import Transform
from .problem import Problem


class Complex(NamedTuple):
    """A complex value from a file. Python's own type would round its parts to doubles."""

    real: Any
    imag: Any


Real = int | float | Fraction
Value = Real | Complex
LONGEST_DECIMAL = 10**6  # digits; no count is that long, and a Fraction of it would take hours
LISTED = 10  # the mismatches that the printed report lists


@dataclass(frozen=True, eq=False, repr=False)
class CrossCheck:
    """How a list of approximate counts compares with the exact ones. Print it for a report.

    Attributes
    ----------
    mismatches : tuple of int
        The weights whose value is NaN, infinite, or at least 1/2 from the count.
    max_error : float
        The largest of `errors`.
    method : str
        The exact engine.
    counts : tuple of int
        The exact counts.
    errors : ndarray of float
        |value − count| for each weight, computed exactly and then rounded. NaN gives infinity.
    error_bound : ndarray of float, or None
        The FFT method's own bound. It is None for the caller's values.
    """

    mismatches: tuple[int, ...]
    method: str
    counts: tuple[int, ...]
    errors: NDArray[np.float64]
    error_bound: NDArray[np.float64] | None
    _values: tuple[Value, ...] = field(repr=False)

    @property
    def ok(self) -> bool:
        """Whether every value rounds to its count."""
        return not self.mismatches

    @property
    def max_error(self) -> float:
        return float(self.errors.max())

    def __str__(self) -> str:
        source = "given values" if self.error_bound is None else "FFT values"
        total, wrong = len(self.counts), len(self.mismatches)
        verdict = f"OK: all {total} {source} round to the exact counts"
        if wrong:
            verdict = f"MISMATCH: {wrong} of {total} {source} do not round to the exact counts"
        worst = int(self.errors.argmax())
        largest = f"Largest error: {self.max_error:.2g} at weight {worst}"
        if self.error_bound is not None:
            largest += f", where the bound is {self.error_bound[worst]:.2g}"
        lines = [f"{verdict} ({self.method}).", largest + "."]
        for a in self.mismatches[:LISTED]:
            lines.append(f"  weight {a}: exact {to_text(self.counts[a])}, got {self._shown(a)}")
        if wrong > LISTED:
            lines.append(f"  … and {wrong - LISTED} more")
        if (bits := max(self.counts).bit_length()) > 53:
            lines.append(
                f"Double precision cannot hold these counts: the largest has {bits} bits, "
                "and a double has 53."
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return (
            f"<CrossCheck ok={self.ok}, {len(self.mismatches)} mismatches, "
            f"max_error={self.max_error:.2g}, method={self.method!r}>"
        )

    def _shown(self, weight: int) -> str:
        value = self._values[weight]
        if isinstance(value, Complex):
            return repr(complex(*map(_to_float, value)))
        return to_text(value) if isinstance(value, int) else repr(_to_float(value))


def cross_check(
    rule: LatticeRule,
    d: int | None = None,
    *,
    max_weight: int | None = None,
    values: Iterable[Any] | None = None,
    method: str = "auto",
    threads: int | None = None,
    progress: Progress = False,
) -> CrossCheck:
    """Compare floating-point counts with the exact ones.

    Parameters
    ----------
    values : sequence of real numbers, optional
        The caller's own M(0), M(1), …, one for each weight. The default is `fft_enumerator`'s.
    method : str
        The exact engine. "auto" is the convolution whenever its dense table would fit, since it
        shares no formula with the FFT method. Beyond that it is the quickest engine.

    The other parameters are those of `weight_enumerator`.

    Examples
    --------
    >>> report = cross_check(LatticeRule(5, [1, 2]), 2, values=[1.0, 0.0, 0.0, 3.4, 1e-9])
    >>> report.ok, report.mismatches
    (False, (3,))
    """
    problem = Problem.of(rule, d, max_weight)
    choice(method, "method", counting.METHODS)
    with Job(threads, progress) as job:
        # Bad values and an FFT past a limit are refused before the exact side starts.
        source = Transform(problem) if values is None else _checked(values, problem.wanted)
        if method == "auto" and not (problem.top and engines.plan(problem, "table").obstacle()):
            method = "convolution"
        W = counting.solve(problem, method, job)
        bound = None
        if isinstance(source, Transform):
            floats = source.run(job)
            source, bound = tuple(floats.values.tolist()), floats.error_bound
        errors = [_distance(value, count) for value, count in zip(source, W.counts, strict=True)]
        mismatches = tuple(a for a, error in enumerate(errors) if 2 * error >= 1)
        rounded = np.array([_to_float(error) for error in errors])
    return CrossCheck(mismatches, W.method, W.counts, rounded, bound, source)


def _checked(values: Any, wanted: int) -> tuple[Value, ...]:
    items = sequence(values, "values", "numbers")
    if len(items) != wanted:
        raise InputError(
            f"there are {len(items)} values, but weights 0..{wanted - 1} need {wanted}; "
            f"to check only these, set max_weight={max(len(items) - 1, 0)}"
        )
    return tuple(_real(item, a) for a, item in enumerate(items))


def _real(value: Any, weight: int) -> Value:
    """The number itself, in a type that loses none of its digits."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, Complex):
        return Complex(*(_real(part, weight) for part in value))
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, Decimal) and abs(value.adjusted()) > LONGEST_DECIMAL:
        return float(value)
    if isinstance(value, Fraction | Decimal | np.floating):
        try:
            return Fraction(*value.as_integer_ratio())
        except (ValueError, OverflowError):
            return math.nan
    hint = "; pass the real parts" if isinstance(value, complex | np.complexfloating) else ""
    raise InputError(f"values[{weight}] must be a real number, not {quote(value)}{hint}")


def _distance(value: Value, count: int) -> Real:
    if isinstance(value, Complex):
        parts = (_distance(value.real, count), _distance(value.imag, 0))
        if math.inf in parts:
            return math.inf
        # The root is rounded down to a grid that has 1/2 on it, so it stays on its side of 1/2.
        p, q = sum(part**2 for part in parts).as_integer_ratio()
        return Fraction(math.isqrt(p * q << 128), q << 64)
    if isinstance(value, float) and not math.isfinite(value):
        return math.inf
    return abs(Fraction(value) - count)


def _to_float(value: Real) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
