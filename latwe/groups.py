"""The finite abelian group of a rule, in invariant factors.

A rule is a map from Z^s to Z_n1 × … × Z_nr, given by generators (n_i, components). The image of
the j-th unit vector is column j of the components, and the dual lattice is the kernel.
"""

import math
from collections.abc import Sequence

from flint import fmpz_mat

from .errors import InputError

Generators = tuple[tuple[int, tuple[int, ...]], ...]
Matrix = list[list[int]]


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
    """A divisor of every dual vector's weight: 2 where a quick test shows that, and otherwise 1.

    If n is even and every component is odd, then k·g ≡ 0 (mod n) makes Σ k_j even.
    """
    n, g = generators[0]
    return 2 if n % 2 == 0 and all(x & 1 for x in g) else 1


def canonical(generators: Generators) -> Generators:
    """Generators in invariant factors, largest first, that depend on the dual lattice alone.

    Call a column a pivot if the columns before it do not generate it. Which columns are pivots,
    the Hermite form of the relations among them, and each other column as a sum of pivots modulo
    those relations, are all properties of the dual lattice. The result is computed from these.
    There are at most log₂ N pivots, so no s×s matrix is built.
    """
    r = len(generators)
    columns = list(zip(*(g for _, g in generators), strict=True))
    zero = _diagonal([n for n, _ in generators])
    span, pivots = zero, []
    for column in columns:
        if any(_reduce(column, span)):
            pivots.append(column)
            span = hermite([*span, list(column)])[:r]
    m = len(pivots)
    tagged = [[*pivot, *unit] for pivot, unit in zip(pivots, _diagonal([1] * m), strict=True)]
    form = hermite(tagged + [row + [0] * m for row in zero])
    sums = [[-x for x in _reduce([*column, *[0] * m], form[:r])[r:]] for column in columns]
    return _quotient([row[r:] for row in form[r:]], sums)


def from_dual_basis(rows: Matrix) -> Generators:
    """The canonical generators of the rule whose dual lattice these rows span."""
    s = len(rows[0])
    rank = fmpz_mat(rows).rank()
    if rank < s:
        raise InputError(
            f"the dual basis is singular: its rows span {rank} of {s} dimensions, "
            "so they define no rule with finitely many points"
        )
    # In the Hermite form, a row with 1 on the diagonal gives its unit vector in terms of those
    # with a larger diagonal entry, and the other rows are the relations among these.
    form = hermite(rows)
    kept = [j for j in range(s) if form[j][j] > 1]
    sums = [[int(j == k) if form[j][j] > 1 else -form[j][k] for k in kept] for j in range(s)]
    return canonical(_quotient([[form[j][k] for k in kept] for j in kept], sums))


def hermite(rows: Matrix) -> Matrix:
    """The Hermite normal form of the rows."""
    return to_rows(fmpz_mat(rows).hnf())


def to_rows(matrix: fmpz_mat) -> Matrix:
    """A FLINT matrix as lists of Python ints."""
    entries, width = list(map(int, matrix.entries())), matrix.ncols()
    return [entries[start : start + width] for start in range(0, len(entries), width)]


def _diagonal(entries: Sequence[int]) -> Matrix:
    return [[x if i == j else 0 for j in range(len(entries))] for i, x in enumerate(entries)]


def _reduce(vector: Sequence[int], triangle: Matrix) -> list[int]:
    """What is left of a vector after subtracting rows of an upper triangular matrix."""
    rest = list(vector)
    for i, row in enumerate(triangle):
        if quotient := rest[i] // row[i]:
            rest = [x - quotient * y for x, y in zip(rest, row, strict=True)]
    return rest


def _quotient(relations: Matrix, vectors: Matrix) -> Generators:
    """The map that sends the j-th unit vector to vectors[j] in Z^m modulo the relations."""
    if not relations:
        return ((1, (0,) * len(vectors)),)
    orders, transform = _smith(relations)
    images = to_rows((fmpz_mat(vectors) * transform).transpose())
    found = [(n, [x % n for x in g]) for n, g in zip(orders, images, strict=True) if n > 1][::-1]
    # Automorphisms of the group, for looks: each first nonzero component comes to divide its
    # order, and a leading 1 is cleared from the generators below it.
    for i, (n, g) in enumerate(found):
        lead = next(j for j, x in enumerate(g) if x)
        unit = _unit_to_divisor(g[lead], n)
        g[:] = [x * unit % n for x in g]
        if g[lead] == 1:
            for lower, h in found[i + 1 :]:
                h[:] = [(y - h[lead] * x) % lower for x, y in zip(g, h, strict=True)]
    return tuple((n, tuple(g)) for n, g in found)


def _smith(relations: Matrix) -> tuple[list[int], fmpz_mat]:
    """The invariant factors d₁ | d₂ | …, and V with U·relations·V = diag(d) for some U."""
    m = len(relations)
    transform = fmpz_mat(_diagonal([1] * m)[::-1])  # the first column ends in the largest factor
    matrix = (fmpz_mat(relations) * transform).hnf()
    while True:
        columns, step = matrix.transpose().hnf(True)
        matrix, transform = columns.transpose().hnf(), transform * step.transpose()
        orders = [int(matrix[i, i]) for i in range(m)]
        if to_rows(matrix) == _diagonal(orders):
            i = next((i for i in range(m - 1) if orders[i + 1] % orders[i]), None)
            if i is None:
                return orders, transform
            matrix[i, i + 1] = orders[i + 1]  # add row i+1 to row i: the next round takes a gcd


def _unit_to_divisor(x: int, n: int) -> int:
    """A unit u mod n with u·x ≡ gcd(x, n)."""
    common = math.gcd(x, n)
    unit = pow(x // common, -1, n // common)
    while math.gcd(unit, n) > 1:
        unit += n // common
    return unit
