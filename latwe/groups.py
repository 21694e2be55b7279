"""The finite abelian group of a rule, in invariant factors.

A rule is a map from Z^s to Z_n1 × … × Z_nr, given by generators (n_i, components). The image of
the j-th unit vector is column j of the components, and the dual lattice is the kernel.
"""

import math
import random
from typing import Any

from flint import fmpz_mat

from . import normal_forms
from .errors import InputError
from .normal_forms import Matrix as Matrix
from .normal_forms import Pivot, Row, Rows
from .runtime import limits
from .runtime._floats import DefaultFloats

Generators = tuple[tuple[int, tuple[int, ...]], ...]

FEW_POINTS = 4  # so many random points nearly always generate a rule of rank 1


def order(generators: Generators) -> int:
    """The number of elements of the group."""
    return math.prod(n for n, _ in generators)


def leading(generators: Generators, s: int) -> Generators:
    """The map on the first s coordinates."""
    return tuple((n, g[:s]) for n, g in generators)


def onto(generators: Generators) -> Generators:
    """Generators with the same dual lattice whose map is onto, so their order is its index."""
    if len(generators) > 1:
        return canonical(generators)
    ((n, g),) = generators
    common = math.gcd(n, *g)
    return generators if common == 1 else ((n // common, tuple(x // common for x in g)),)


def weight_step(generators: Generators) -> int:
    """2 if every dual vector has even weight, and otherwise 1.

    If n is even, then k·g ≡ 0 (mod 2) for each dual vector. So Σ k_j is even if some such g add
    up to a vector whose components are all odd.
    """
    n, g = generators[0]
    if n % 2 == 0 and all(x & 1 for x in g):
        return 2
    if n % 2 or len(generators) == 1:
        return 1
    masks = [int.from_bytes(bytes([x & 1 for x in g])) for n, g in generators if n % 2 == 0]
    rest = int.from_bytes(bytes([1] * len(g)))
    while masks:  # elimination mod 2: each pivot clears its highest bit from the others
        pivot = masks.pop()
        rest, *masks = (min(mask, mask ^ pivot) for mask in (rest, *masks))
    return 1 if rest else 2


def canonical(generators: Generators) -> Generators:
    """Generators in invariant factors, largest first, that depend on the dual lattice alone.

    Call a column a pivot if the columns before it do not generate it. Which columns are pivots,
    and the Hermite form of the relations among them, are properties of the dual lattice. The Smith
    form of those relations gives the new generators at the pivots, which fixes them everywhere.
    There are at most log₂ N pivots, so no s×s matrix is built.
    """
    with DefaultFloats():  # FLINT's word arithmetic uses doubles
        generators = tuple(onto((generator,))[0] for generator in generators)
        if all(n == 1 for n, _ in generators):
            return generators[:1]
        space, pivots = _echelon(generators)
        e, m = space.e, len(pivots)
        small = Rows(e, m)
        square = [
            Pivot(i, lead, small.of([space.entry(row, pivot.column) for pivot in pivots]))
            for i, (_, lead, row) in enumerate(pivots)
        ]
        # Backwards, so that the first column ends in the largest factor.
        relations = [row[::-1] for row in normal_forms.kernel(small, square)[::-1]]
        units = [small.of(unit) for unit in normal_forms.diagonal([1] * m)[::-1]]
        factors = zip(*normal_forms.smith(e, relations, units), strict=True)
        found = _tidied(small, [(n, row * (e // n)) for n, row in factors if n > 1][::-1])
        return tuple(
            (n, tuple([x // (e // n) for x in _extended(space, pivots, small.entries(row))]))
            for n, row in found
        )


def from_dual_basis(rows: Matrix) -> Generators:
    """The canonical generators of the rule whose dual lattice these rows span.

    The rule's points are the solutions x of basis·x = b for integer b, and they number |det|. So
    take more of them until they generate so many. The unit vectors b are sure to, but dearer.
    """
    with DefaultFloats():
        s, basis = len(rows[0]), fmpz_mat(rows)
        if (rank := basis.rank()) < s:
            raise InputError(
                f"the dual basis is singular: its rows span {rank} of {s} dimensions, "
                "so they define no rule with finitely many points"
            )
        if len(rows) > s:
            basis = fmpz_mat(to_rows(basis.hnf())[:s])
        N, count, rng = abs(int(basis.det())), FEW_POINTS, random.Random(0)
        limits.check_size(N.bit_length(), limits.MAX_MODULUS_BITS, "the length of N in bits")
        while count < s:
            sides = fmpz_mat(s, count, [rng.getrandbits(16) for _ in range(s * count)])
            if order(found := canonical(_solutions(basis, sides))) == N:
                return found
            count *= FEW_POINTS
        return canonical(_solutions(basis, fmpz_mat(normal_forms.diagonal([1] * s))))


def dual_basis(generators: Generators) -> Matrix:
    """The lower triangular Hermite basis of the dual lattice, for an order above 1."""
    return normal_forms.kernel(*_echelon(generators))


def to_rows(matrix: fmpz_mat) -> Matrix:
    """A FLINT matrix as lists of Python ints."""
    entries, width = list(map(int, matrix.entries())), matrix.ncols()
    return [entries[start : start + width] for start in range(0, len(entries), width)]


def _echelon(generators: Generators) -> tuple[Rows, list[Pivot]]:
    """The rule's points, as numerators over the exponent, in echelon form.

    Some point starts in a column just when the columns before do not generate it. N is the product
    of exponent/lead over the pivots, so one that is too long is refused as soon as that shows.
    """
    e, N, pivots = 1, 1, []
    for n, _ in generators:
        e = math.lcm(e, n)
        _check_factor(e)
    space = Rows(e, len(generators[0][1]))
    for pivot in normal_forms.echelon(space, [space.of(g) * (e // n) for n, g in generators]):
        pivots.append(pivot)
        N *= e // pivot.lead
        _check_factor(N)
    return space, pivots


def _check_factor(n: int) -> None:
    limits.check_size(
        n.bit_length(), limits.MAX_MODULUS_BITS, "the length of a factor of N in bits"
    )


def _solutions(basis: fmpz_mat, sides: fmpz_mat) -> Generators:
    points: Any = basis.solve(sides)
    numerators, denominator = points.transpose().numer_denom()
    n = int(denominator)
    return tuple((n, tuple([x % n for x in row])) for row in to_rows(numerators))


def _extended(space: Rows, pivots: list[Pivot], values: list[int]) -> list[int]:
    """The point that has these values in the pivots' columns."""
    point = space.zero
    for (column, lead, row), value in zip(pivots, values, strict=True):
        if missing := (value - space.entry(point, column)) % space.e:
            point = point + row * (missing // lead)
    return space.entries(point)


def _tidied(space: Rows, found: list[tuple[int, Row]]) -> list[tuple[int, Row]]:
    """Automorphisms of the group, for looks. Each row is its generator times e/order.

    Each first nonzero component comes to divide its order, and a leading 1 is cleared from the
    generators below it.
    """
    for i, (n, g) in enumerate(found):
        start, scale = space.start(g), space.e // n
        g = g * _unit_to_divisor(space.entry(g, start) // scale, n)
        found[i] = n, g
        if space.entry(g, start) == scale:
            for k, (lower, h) in enumerate(found[i + 1 :], i + 1):
                if x := space.entry(h, start):
                    found[k] = lower, h - g * (x // scale)
    return found


def _unit_to_divisor(x: int, n: int) -> int:
    """A unit u mod n with u·x ≡ gcd(x, n)."""
    common = math.gcd(x, n)
    unit = pow(x // common, -1, n // common)
    while math.gcd(unit, n) > 1:
        unit += n // common
    return unit
