"""WeightEnumerator: the exact counts, as a polynomial."""

import numbers
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any, SupportsIndex, overload

from ..errors import InputError
from ..runtime.integers import brief, quote, to_text

NOTEBOOK_TERMS = 40  # MathJax is slow on more, and nobody reads them
WHOLE_REPR = 128  # a repr has all of so many counts


@dataclass(frozen=True, repr=False)
class WeightEnumerator:
    """W(z) = Σ M(a)·z^a, where M(a) counts the dual vectors of weight a.

    `weight_enumerator` and `lee_enumerator` make one. `W[a]` is the count M(a), `len(W)` is the
    number of counts, and `W(z)` is the value at z. Two enumerators are equal when their counts are.

    Attributes
    ----------
    counts : tuple of int
        M(0), M(1), …
    method : str
        The engine that computed them.

    Examples
    --------
    >>> from latwe import LatticeRule, weight_enumerator
    >>> W = weight_enumerator(LatticeRule(5, [1, 2]), 2)
    >>> W.counts, W[3], W(1)
    ((1, 0, 0, 4, 0), 4, 5)
    >>> print(W)
    1 + 4z^3
    """

    counts: tuple[int, ...]
    method: str = field(compare=False)

    @overload
    def __getitem__(self, weight: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, weight: slice) -> tuple[int, ...]: ...
    def __getitem__(self, weight: SupportsIndex | slice) -> int | tuple[int, ...]:
        """M(weight). A weight outside `counts`, a negative one too, is an IndexError."""
        if isinstance(weight, slice):
            return self.counts[weight]
        a = operator.index(weight)
        if not 0 <= a < len(self.counts):
            raise IndexError(f"weight {quote(a)} is outside 0..{len(self.counts) - 1}")
        return self.counts[a]

    def __len__(self) -> int:
        return len(self.counts)

    def __iter__(self) -> Iterator[int]:
        return iter(self.counts)

    def __call__(self, z: Any) -> Any:
        """The value at z, which is exact for an int or a Fraction."""
        if isinstance(z, numbers.Integral):
            z = int(z)  # a NumPy integer would wrap round
        try:
            return self._horner(z)
        except OverflowError:  # a count is past the float range, though the value may not be
            try:
                return float(self._horner(Fraction(z)))
            except (OverflowError, TypeError, ValueError):
                raise InputError(
                    f"W({quote(z)}) overflows in floating point; pass an int or a Fraction"
                ) from None

    def __str__(self) -> str:
        return " + ".join(self._terms("z^{}"))

    def __repr__(self) -> str:
        return f"WeightEnumerator(counts={shown_tuple(self.counts)}, method={self.method!r})"

    def _repr_latex_(self) -> str:
        terms = list(islice(self._terms("z^{{{}}}"), NOTEBOOK_TERMS + 1))
        if len(terms) > NOTEBOOK_TERMS:
            terms[-1] = r"\cdots"
        return f"${' + '.join(terms)}$"

    def _horner(self, z: Any) -> Any:
        value: Any = 0
        for count in reversed(self.counts):
            value = value * z + count
        return value

    def _terms(self, power: str) -> Iterator[str]:
        for a, count in enumerate(self.counts):
            if count:
                factor = "" if a and count == 1 else to_text(count)
                yield factor + ("" if a == 0 else "z" if a == 1 else power.format(a))


def shown_tuple(numbers: tuple[int, ...]) -> str:
    """A tuple for a repr. Of a long one it has only the two ends, as NumPy prints an array."""
    if len(numbers) <= WHOLE_REPR:
        return f"({', '.join(map(to_text, numbers))}{',' * (len(numbers) == 1)})"
    first, last = (", ".join(map(brief, end)) for end in (numbers[:6], numbers[-3:]))
    return f"({first}, <{len(numbers) - 9} more>, {last})"
