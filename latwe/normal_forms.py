"""Hermite and Smith forms of a lattice that contains e·Z^s, with every entry kept modulo e.

A general Hermite form lets numbers grow to the size of the determinant, which is e^rank, and it
is one call that cannot be interrupted. Here the step is one operation on two rows.
"""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

Matrix = list[list[int]]
Row = Any  # a FLINT polynomial, or a LongRow

# FLINT tests the modulus of a ring for primality, which takes 1 ms at this length and 10 s at
# 20000 bits. From here on, a product of two entries also outweighs Python's own loop.
LONG_BITS = 512


class LongRow:
    """What this module asks of a polynomial modulo e, for an e of over LONG_BITS bits."""

    def __init__(self, coefficients: Iterable[Any], e: fmpz) -> None:
        self.e, self.lifted = e, fmpz_poly([x % e for x in coefficients])
        self.coeffs, self.degree = self.lifted.coeffs, self.lifted.degree
        self.is_zero = self.lifted.is_zero

    def __getitem__(self, power: int) -> Any:
        return self.lifted[power]

    def __add__(self, other: "LongRow") -> "LongRow":
        return LongRow((self.lifted + other.lifted).coeffs(), self.e)

    def __sub__(self, other: "LongRow") -> "LongRow":
        return LongRow((self.lifted - other.lifted).coeffs(), self.e)

    def __mul__(self, factor: int) -> "LongRow":
        return LongRow((self.lifted * factor).coeffs(), self.e)

    def __neg__(self) -> "LongRow":
        return self * -1


class Rows:
    """Rows modulo e > 1, held as polynomials, so that FLINT adds and scales them.

    The first entry is the highest coefficient. So the degree shows the first nonzero entry.
    """

    def __init__(self, e: int, width: int) -> None:
        self.e, self.width = e, width
        self._polynomial: Callable[[list[Any]], Row]
        if e < 2**64:
            self._polynomial = lambda coefficients: nmod_poly(coefficients, e)
        elif e.bit_length() <= LONG_BITS:
            self._polynomial = fmpz_mod_poly_ctx(e)
        else:
            self._polynomial = functools.partial(LongRow, e=fmpz(e))
        self.zero = self.of([])

    def of(self, entries: Sequence[int]) -> Row:
        return self._polynomial(list(entries[::-1]))

    def entries(self, row: Row) -> list[int]:
        return _entries(row, self.width)

    def entry(self, row: Row, column: int) -> int:
        return int(row[self.width - 1 - column])

    def start(self, row: Row) -> int:
        """The column of the first nonzero entry."""
        return self.width - 1 - int(row.degree())


class Pivot(NamedTuple):
    """A row whose first nonzero entry is `lead`, a proper divisor of e."""

    column: int
    lead: int
    row: Row


def echelon(space: Rows, rows: list[Row]) -> Iterator[Pivot]:
    """From left to right, a triangular basis of the lattice of the rows and e·Z^s.

    A column with no pivot has e times its unit vector. Each pivot starts as that vector too, and
    every step has determinant 1. So the pivots from any column on span all that is zero before it.
    """
    while (degree := max((row.degree() for row in rows), default=-1)) >= 0:
        lead, pivot, rest = space.e, space.zero, []
        for row in rows:
            if x := int(row[degree]):
                if x % lead:
                    common = math.gcd(lead, x)
                    a, b = lead // common, x // common
                    v = pow(b, -1, a)
                    lead, pivot, row = (
                        common,
                        pivot * ((1 - v * b) // a) + row * v,
                        row * a - pivot * b,
                    )
                else:
                    row = row - pivot * (x // lead)
            if not row.is_zero():
                rest.append(row)
        rows = rest
        yield Pivot(space.width - 1 - degree, lead, pivot)


def kernel(space: Rows, pivots: list[Pivot]) -> Matrix:
    """The lower triangular Hermite basis of {k : k·row ≡ 0 (mod e) for each row of an echelon}.

    It is solved for all the basis vectors at once, from their last coordinate back. The division
    is exact: e/lead times a pivot is spanned by the later ones, which are satisfied already.
    """
    e, s = space.e, space.width
    coordinates = diagonal([1] * s)  # the j-th coordinate of every basis vector
    rows = [space.of(unit) for unit in coordinates]
    for j, lead, row in reversed(pivots):
        later = _combination(space.entries(row)[j + 1 :], rows[j + 1 :], space.zero)
        coordinates[j] = [x // lead for x in space.entries(-later)]
        coordinates[j][j] = e // lead
        rows[j] = space.of(coordinates[j])
    return _transposed(coordinates)


def smith(e: int, matrix: Matrix, columns: list[Row]) -> tuple[list[int], list[Row]]:
    """The invariant factors d₁ | d₂ | … of an upper triangular Hermite form.

    With U·matrix·V = diag(d), it also gives the columns of C·V, from those of C. Many V would do,
    but this one decides the generators of a rule, so its steps must never change.
    """
    orders, columns = _diagonalise(e, matrix, columns)

    @functools.cache
    def exchange(a: int, b: int) -> tuple[list[int], Matrix]:
        """diag(a, b), with its second row added to its first, becomes diag(gcd, lcm)."""
        plane = Rows(e, 2)
        pair, steps = _diagonalise(e, [[a, b], [0, b]], [plane.of([1, 0]), plane.of([0, 1])])
        return pair, [plane.entries(step) for step in steps]

    i = 0  # always mend the first place where an order does not divide the next
    while i + 1 < len(orders):
        if orders[i + 1] % orders[i]:
            orders[i : i + 2], steps = exchange(orders[i], orders[i + 1])
            columns[i : i + 2] = [columns[i] * x + columns[i + 1] * y for x, y in steps]
            i = max(i - 1, 0)
        else:
            i += 1
    return orders, columns


def diagonal(entries: Sequence[int]) -> Matrix:
    """The matrix with this diagonal."""
    return [[0] * i + [x] + [0] * (len(entries) - 1 - i) for i, x in enumerate(entries)]


def _diagonalise(e: int, matrix: Matrix, columns: list[Row]) -> tuple[list[int], list[Row]]:
    """Take the Hermite form of the columns and of the rows in turn, until it is diagonal.

    A diagonal entry that is alone in its row and column stays so, and is left out from then on.
    """
    orders, columns, places = [0] * len(matrix), list(columns), list(range(len(matrix)))
    while True:
        flipped = _transposed(matrix)
        for i, place in enumerate(places):
            orders[place] = matrix[i][i]
        tied = [i for i, row in enumerate(matrix) if any(row[i + 1 :]) or any(flipped[i][:i])]
        if not tied:
            return orders, columns
        places, matrix = [places[i] for i in tied], [[matrix[i][j] for j in tied] for i in tied]
        lower = _transposed(_hermite(e, _transposed(matrix)))
        old = [columns[place] for place in places]
        for place, step in zip(places, _transposed(_solve(matrix, lower)), strict=True):
            columns[place] = _combination((x % e for x in step), old, old[0] * 0)
        matrix = _hermite(e, lower)


def _hermite(e: int, matrix: Matrix) -> Matrix:
    """The upper triangular Hermite form of a square matrix."""
    space = Rows(e, len(matrix))
    form, later = diagonal([e] * len(matrix)), list[Pivot]()
    for column, lead, row in reversed(list(echelon(space, [space.of(row) for row in matrix]))):
        for pivot in later:
            if quotient := space.entry(row, pivot.column) // pivot.lead:
                row = row - pivot.row * quotient
        later.insert(0, Pivot(column, lead, row))
        form[column] = space.entries(row)
    return form


def _solve(upper: Matrix, right: Matrix) -> Matrix:
    """The integer matrix X with upper·X = right. The divisions need whole numbers, not residues."""
    rows: list[Row] = []
    for i in reversed(range(len(upper))):
        known = _combination(upper[i][i + 1 :], rows, fmpz_poly())
        rows.insert(0, (fmpz_poly(right[i][::-1]) - known) // upper[i][i])
    return [_entries(row, len(upper)) for row in rows]


def _combination(factors: Iterable[int], rows: list[Row], zero: Row) -> Row:
    return sum((row * x for x, row in zip(factors, rows, strict=True) if x), zero)


def _entries(row: Row, width: int) -> list[int]:
    backwards = list(map(int, row.coeffs()))
    return [0] * (width - len(backwards)) + backwards[::-1]


def _transposed(matrix: Matrix) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]
