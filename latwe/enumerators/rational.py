"""generating_function: the enumerator with no box and no last weight, as a rational function.

The integers k ≡ r (mod q) add up to Σ z^|k| = (z^r + z^(q−r))/(1 − z^q), for 0 ≤ r < q. The dual
lattice is a union of classes mod q, so W(z)·(1 − z^q)^s is a sum of products of s such numerators.
Each is a palindrome of degree q. So the sum is one of degree s·q, and its first half fixes it.
That half comes from the counts up to weight s·q/2, which an exact engine or partial fractions give.
"""

import math
import operator
from dataclasses import dataclass
from typing import Any, SupportsIndex, overload

import numpy as np
from flint import fmpz, fmpz_poly, nmod_poly
from numpy.typing import NDArray

from ..errors import LimitError
from ..rule import LatticeRule, generators_of
from ..runtime import limits
from ..runtime._floats import DefaultFloats
from ..runtime.integers import quote
from ..runtime.jobs import Job, Progress
from . import partial_fractions, quotients
from .counting import solve
from .polynomial import WeightEnumerator, shown_tuple
from .problem import Problem

PRODUCT_TERMS = 2**15  # a call into FLINT cannot be interrupted, so each takes about this many
PARTIAL_FRACTIONS_POINTS = 1000  # for a smaller N, the exact engines are as quick
# The hash is the value at a primitive root of a prime, where no 1 − z^q vanishes.
HASH_PRIME = 2**61 - 1
HASH_POINT = 37


@dataclass(frozen=True, repr=False, eq=False)
class GeneratingFunction:
    """W(z) = Σ M(a)·z^a over all weights, as numerator(z)/(1 − z^period)^s.

    `generating_function` makes one. `G[a]` is the count M(a) at any weight a ≥ 0, `G[a:b]` is a
    tuple of counts, and `G(z)` is the value at z. Two are equal when they are the same function,
    whatever their periods.

    Attributes
    ----------
    numerator : tuple of int
        Its s·period + 1 coefficients, from the constant up.
    period : int
        The order of the rule's first generator, which is N at rank 1.
    s : int
        The dimension.

    Examples
    --------
    >>> G = generating_function(LatticeRule(5, [1, 2]))
    >>> G.period, G.s, G[:6]
    (5, 2, (1, 0, 0, 4, 4, 4))
    >>> from fractions import Fraction
    >>> G(Fraction(1, 2))
    Fraction(63, 31)
    """

    numerator: tuple[int, ...]
    period: int

    __iter__ = None  # there is no last count, so iterating by __getitem__ would never end

    @property
    def s(self) -> int:
        """The dimension, which is the power of the denominator."""
        return (len(self.numerator) - 1) // self.period

    @overload
    def __getitem__(self, weight: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, weight: slice) -> tuple[int, ...]: ...
    def __getitem__(self, weight: SupportsIndex | slice) -> int | tuple[int, ...]:
        """M(weight), for any weight from 0 on. A slice needs its end."""
        if not isinstance(weight, slice):
            with DefaultFloats():  # FLINT multiplies long numbers in doubles
                return self._count(_weight(weight))
        if (weight.stop if (weight.step or 1) > 0 else weight.start) is None:
            raise IndexError("there is no last weight, so a slice needs an end, as in G[:10]")
        start, stop = _weight(weight.start or 0), _weight(weight.stop or 0)
        weights = range(*weight.indices(max(start, stop) + 1))
        if weights[limits.MAX_COEFFICIENTS :]:
            raise LimitError(f"the slice is too long: at most {limits.MAX_COEFFICIENTS} would fit")
        with DefaultFloats():
            return tuple(map(self._count, weights))

    def __call__(self, z: Any) -> Any:
        """The value at z: a Fraction for an int or a Fraction, and otherwise rounded.

        The series converges for |z| < 1. Elsewhere this is the value of the rational function,
        and a pole is an InputError.
        """
        with DefaultFloats():
            return quotients.value(fmpz_poly(list(self.numerator)), self.period, self.s, z)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GeneratingFunction):
            return NotImplemented
        if self.period == other.period and self.s == other.s:
            return self.numerator == other.numerator
        with DefaultFloats():
            return hash(self) == hash(other) and self._times(other) == other._times(self)

    def __hash__(self) -> int:
        above = int(nmod_poly(list(self.numerator), HASH_PRIME)(HASH_POINT))
        below = 1 - pow(HASH_POINT, self.period, HASH_PRIME)
        return above * pow(below, -self.s, HASH_PRIME) % HASH_PRIME

    def __str__(self) -> str:
        below = f"(1 - z{_power('^{}', self.period)}){_power('^{}', self.s)}"
        return f"({WeightEnumerator(self.numerator, '')}) / {below}"

    def __repr__(self) -> str:
        return f"GeneratingFunction(numerator={shown_tuple(self.numerator)}, period={self.period})"

    def _repr_latex_(self) -> str:
        above = WeightEnumerator(self.numerator, "")._repr_latex_().strip("$")
        below = f"(1 - z{_power('^{{{}}}', self.period)}){_power('^{{{}}}', self.s)}"
        return rf"$\dfrac{{{above}}}{{{below}}}$"

    def _count(self, a: int) -> int:
        """The coefficient of z^(m·q) in (1 − z^q)^−s is C(m + s − 1, s − 1)."""
        s, (m, r) = self.s, divmod(a, self.period)
        limits.check_memory(s * m.bit_length(), f"M({quote(a)})", "a smaller weight would fit")
        total, binomial = fmpz(0), fmpz(math.comb(m + s - 1, s - 1))
        for coefficient in self.numerator[r :: self.period]:
            total += coefficient * binomial
            if m == 0:
                break
            binomial, m = binomial * m // (m + s - 1), m - 1
        return int(total)

    def _times(self, other: "GeneratingFunction") -> Any:
        """This numerator times the other's denominator."""
        return fmpz_poly(list(self.numerator)) * quotients.denominator(other.period, other.s)


def generating_function(
    rule: LatticeRule, *, threads: int | None = None, progress: Progress = False
) -> GeneratingFunction:
    """The weight enumerator with no box and no last weight, exactly, as a rational function.

    Parameters
    ----------
    rule : LatticeRule
        Let q be the order of its first generator, which is N at rank 1. Then s·q must be below
        10^7.
    threads : int, optional
        The default is the cores that this process may use.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total) for each stage of the work.

    Returns
    -------
    GeneratingFunction
        A numerator over (1 − z^q)^s, from which the count at any weight follows.

    Examples
    --------
    >>> G = generating_function(LatticeRule(5, [1, 2]))
    >>> print(G)
    (1 + 4z^3 + 4z^4 + 2z^5 + 4z^6 + 4z^7 + z^10) / (1 - z^5)^2
    >>> G[10**30]
    800000000000000000000000000000
    """
    generators_of(rule)
    q, s = rule.generators[0][0], rule.s
    advice = "weight_enumerator with a max_weight gives the first counts"
    limits.check_size(s * q + 1, limits.MAX_COEFFICIENTS, "the length of the numerator", advice)
    with Job(threads, progress) as job:
        try:
            return _function(rule, job)
        except LimitError as error:
            raise LimitError(
                f"the generating function needs the counts up to weight {s * q // 2}, but {error}"
                f" ({advice})"
            ) from None


def _function(rule: LatticeRule, job: Job) -> GeneratingFunction:
    q, s = rule.generators[0][0], rule.s
    problem = Problem.of(rule, None, s * q // 2)
    counts = _by_partial_fractions(problem, job) or solve(problem, "auto", job).counts
    half = _numerator(counts, q, s, job)
    return GeneratingFunction((*half, *reversed(half[: s * q + 1 - len(half)])), q)


def _by_partial_fractions(problem: Problem, job: Job) -> tuple[int, ...] | None:
    """The counts, or None where the exact engines are quicker or the method does not apply."""
    (N, g), *others = problem.generators
    if others or problem.s < 3 or N < PARTIAL_FRACTIONS_POINTS:
        return None
    if N in (special := partial_fractions.special_subgroups(N, g)):
        return None
    size = 2 * problem.answer_bytes() + job.threads * partial_fractions.BYTES_PER_POINT * N
    limits.check_memory(size, f"the answer for {problem}", "a smaller N would fit")
    if (periodic := partial_fractions.periodic_part(N, g, list(special), job)) is None:
        return None
    total = np.resize(np.array(periodic, dtype=object), problem.length)
    for h, c in special.items():
        total += _series(_function(LatticeRule(h, g), job), c * h, problem.length, job)
    return (1, *(total[1:] // N).tolist())


def _series(function: GeneratingFunction, scale: int, length: int, job: Job) -> NDArray[Any]:
    """The first counts times `scale`. In rows of q, dividing by 1 − z^q sums down the columns."""
    table = np.zeros((-(-length // function.period), function.period), dtype=object)
    numerator = [scale * x for x in function.numerator[:length]]
    table.ravel()[: len(numerator)] = numerator
    for _ in range(function.s):
        job.poll()
        np.cumsum(table, axis=0, out=table)
    return table.ravel()[:length]


def _numerator(counts: tuple[int, ...], q: int, s: int, job: Job) -> list[int]:
    """The first len(counts) coefficients of the series times (1 − z^q)^s.

    In rows of q coefficients, the product keeps each column to itself. So take a few at a time.
    """
    height = -(-len(counts) // q)
    table = np.zeros((height, q), dtype=object)
    table.ravel()[: len(counts)] = counts
    width = max(1, PRODUCT_TERMS // height)
    job.begin(q, "numerator")
    for start in range(0, q, width):
        job.poll()
        columns = table[:, start : start + width]
        factor = quotients.denominator(columns.shape[1], s)
        product = fmpz_poly(columns.ravel().tolist()) * factor
        columns.flat[:] = [int(product[i]) for i in range(columns.size)]
        job.advance(columns.shape[1])
    return list(table.ravel()[: len(counts)])


def _weight(value: SupportsIndex) -> int:
    if (a := operator.index(value)) < 0:
        raise IndexError(f"weight {quote(a)} is negative")
    return a


def _power(form: str, exponent: int) -> str:
    return "" if exponent == 1 else form.format(exponent)
