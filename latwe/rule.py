"""LatticeRule: a rule of any rank, as an immutable value."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, NoReturn, Self, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from . import groups, nodes
from .errors import InputError
from .groups import Generators
from .runtime import limits
from .runtime.integers import check_unmasked, integer, quote, sequence, to_text
from .runtime.reals import Real

Integers = Iterable[SupportsIndex] | NDArray[np.integer[Any]]


class LatticeRule:
    """The rank-1 lattice rule with the N points {n·g/N}, n = 0..N−1.

    Rules are immutable and hashable. Two rules are equal when their `generators` are.

    Parameters
    ----------
    N : int
        The number of points. It is kept as given, even where points repeat.
    g : sequence of int
        The generating vector: a list, a range, or an integer array of shape (s,) or (1, s).

    Examples
    --------
    >>> rule = LatticeRule(38, [1, 7, -27])
    >>> rule.N, rule.s, rule.rank, rule.g
    (38, 3, 1, (1, 7, 11))
    """

    __slots__ = ("_generators",)
    _generators: Generators

    def __init__(self, N: SupportsIndex, g: Integers) -> None:
        object.__setattr__(self, "_generators", (_generator(N, g, "N", "g"),))

    @classmethod
    def from_generators(cls, generators: Iterable[tuple[SupportsIndex, Integers]]) -> Self:
        """The rule with the points Σ t_i·g_i/n_i, from pairs (n_i, g_i).

        The result is in invariant factors, so N counts distinct points. A single generator of
        full order is kept as it is written.

        >>> LatticeRule.from_generators([(9, [1, 2]), (4, [1, 3])])
        LatticeRule(36, [1, 11])
        """
        checked = []
        for i, item in enumerate(sequence(generators, "generators", "(order, components) pairs")):
            pair = sequence(item, f"generators[{i}]", "an order and its components")
            if len(pair) != 2:
                raise InputError(f"generators[{i}] must be (order, components), not {quote(item)}")
            checked.append(
                _generator(pair[0], pair[1], f"the order of generators[{i}]", f"generators[{i}]")
            )
        if not checked:
            raise InputError("generators is empty: a rule needs at least one")
        limits.check_size(len(checked), limits.MAX_BASIS_DIMENSION, "the number of generators")
        if len(lengths := {len(g) for _, g in checked}) > 1:
            raise InputError(f"the generators differ in length: {sorted(lengths)}")
        return cls._of(groups.onto(tuple(checked)))

    @classmethod
    def from_dual_basis(cls, basis: Iterable[Integers]) -> Self:
        """The rule whose dual lattice is spanned by the rows of `basis`, in invariant factors.

        >>> LatticeRule.from_dual_basis([[2, 1], [-1, 2]])
        LatticeRule(5, [1, 3])
        """
        rows = sequence(basis, "the dual basis", "rows")
        rows = [_components(row, f"basis[{i}]") for i, row in enumerate(rows)]
        if not rows:
            raise InputError("the dual basis is empty")
        if len(lengths := {len(row) for row in rows}) > 1:
            raise InputError(f"the rows of the dual basis differ in length: {sorted(lengths)}")
        size = max(len(rows), len(rows[0]))
        limits.check_size(size, limits.MAX_BASIS_DIMENSION, "the size of the dual basis")
        _check_bits(max(abs(x) for row in rows for x in row), "an entry of the dual basis")
        return cls._of(groups.from_dual_basis(rows))

    @classmethod
    def korobov(cls, N: SupportsIndex, a: SupportsIndex, s: SupportsIndex) -> Self:
        """The rule with g = (1, a, a², …, a^(s−1)) mod N.

        >>> LatticeRule.korobov(2**31, 65539, 3)
        LatticeRule(2147483648, [1, 65539, 393225])
        """
        modulus, (multiplier,) = _generator(N, [integer(a, "a")], "N", "a")
        dimension = integer(s, "s", 1)
        _check_shape(modulus, dimension)
        g = [1]
        for _ in range(dimension - 1):
            g.append(g[-1] * multiplier % modulus)
        return cls(modulus, g)

    @classmethod
    def _of(cls, generators: Generators) -> Self:
        _check_bits(groups.order(generators), "N")
        rule = object.__new__(cls)
        rule.__setstate__(generators)
        return rule

    @property
    def generators(self) -> Generators:
        """The pairs (order, components), largest order first. Each order divides the last."""
        return self._generators

    @property
    def N(self) -> int:
        """The number of points."""
        return groups.order(self._generators)

    @property
    def s(self) -> int:
        """The dimension."""
        return len(self._generators[0][1])

    @property
    def rank(self) -> int:
        """The number of generators."""
        return len(self._generators)

    @property
    def g(self) -> tuple[int, ...]:
        """The generating vector, reduced mod N. Only a rule of rank 1 has one."""
        if self.rank > 1:
            raise InputError(f"a rule of rank {self.rank} has no single g; use rule.generators")
        return self._generators[0][1]

    def project(self, coordinates: Integers) -> Self:
        """The rule on these coordinates, counted from 0 and taken in the order given.

        A rule of rank 1 keeps its N, even where points come to repeat. One of higher rank is
        reduced to invariant factors, so its N counts distinct points.

        >>> LatticeRule(38, [1, 7, 11]).project([2, 0])
        LatticeRule(38, [11, 1])
        """
        chosen = _components(coordinates, "coordinates")
        for j in chosen:
            if not 0 <= j < self.s:
                raise InputError(f"the coordinates count from 0 to {self.s - 1}, not {quote(j)}")
        pairs = [(n, [g[j] for j in chosen]) for n, g in self._generators]
        return type(self)(*pairs[0]) if self.rank == 1 else self.from_generators(pairs)

    def points(
        self,
        *,
        integers: bool = False,
        order: str = "linear",
        shift: Iterable[Real] | NDArray[Any] | None = None,
    ) -> NDArray[Any]:
        """The nodes, as an (N, s) array of floats in [0, 1).

        Parameters
        ----------
        integers : bool
            Give the numerators over N instead, as int64.
        order : {"linear", "radical-inverse"}
            In linear order, row n of a rank-1 rule is {n·g/N}, and at higher rank the first
            generator's index runs fastest. The other order, which is QMCPy's, needs rank 1 and
            N = 2^m. It reverses the m bits of n, so the first 2^k rows are the rule mod 2^k.
        shift : sequence of s real numbers, optional
            It is added to every point, modulo 1.

        Examples
        --------
        >>> LatticeRule(5, [1, 3]).points(integers=True).tolist()
        [[0, 0], [1, 3], [2, 1], [3, 4], [4, 2]]
        >>> LatticeRule(4, [1, 3]).points(order="radical-inverse", shift=[0.5, 0.125]).tolist()
        [[0.5, 0.125], [0.0, 0.625], [0.75, 0.875], [0.25, 0.375]]
        """
        return nodes.table(self._generators, integers, order, shift)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, LatticeRule):
            return NotImplemented
        return self._generators == other._generators

    def __hash__(self) -> int:
        return hash(self._generators)

    def __repr__(self) -> str:
        pairs = [f"({to_text(n)}, [{', '.join(map(to_text, g))}])" for n, g in self._generators]
        if self.rank == 1:
            return f"LatticeRule{pairs[0]}"
        return f"LatticeRule.from_generators([{', '.join(pairs)}])"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a LatticeRule is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a LatticeRule is immutable")

    def __getstate__(self) -> Generators:
        return self._generators

    def __setstate__(self, generators: Generators) -> None:
        object.__setattr__(self, "_generators", generators)


def generators_of(rule: object) -> Generators:
    """The generators that the engines work on: the rule's own, without repeated points."""
    if not isinstance(rule, LatticeRule):
        raise InputError(f"rule must be a LatticeRule, not {quote(rule)}")
    return rule.generators if rule.rank > 1 else groups.onto(rule.generators)


def _generator(order: Any, g: Any, order_name: str, name: str) -> tuple[int, tuple[int, ...]]:
    n = integer(order, order_name, 1)
    components = _components(g, name)
    _check_shape(n, len(components))
    return n, tuple([x % n for x in components])


def _components(g: Any, name: str) -> list[int]:
    if isinstance(g, np.ndarray):
        limits.check_size(g.size, limits.MAX_DIMENSION, "the dimension")
        check_unmasked(g, name)
        if g.ndim > 1:
            if g.ndim > 2 or min(g.shape) > 1:
                raise InputError(f"{name} must be one vector, not an array of shape {g.shape}")
            g = np.asarray(g).ravel()
    elif isinstance(g, range) or hasattr(g, "__next__"):  # these may be endless
        g = list(islice(g, limits.MAX_DIMENSION + 1))
    items = sequence(g, name, "integers")
    if not items:
        raise InputError(f"{name} is empty: a rule needs at least one component")
    return [x if type(x) is int else integer(x, f"{name}[{j}]") for j, x in enumerate(items)]


def _check_shape(n: int, s: int) -> None:
    _check_bits(n, "N")
    limits.check_size(s, limits.MAX_DIMENSION, "the dimension")
    limits.check_memory(s * n.bit_length() / 7, "the generating vector", "take fewer dimensions")


def _check_bits(value: int, name: str) -> None:
    limits.check_size(value.bit_length(), limits.MAX_MODULUS_BITS, f"the length of {name} in bits")
