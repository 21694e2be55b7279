"""The files that must have a set shape: a count for each weight, and a square dual basis."""

from decimal import Decimal
from fractions import Fraction

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files, limits
from . import cells, columns, reader, vocabulary
from .reader import Column
from .sheet import Group, Row, Sheet, Table, Use, excerpt
from .vocabulary import Role

COUNTS = Use("the values", (Role.COUNT, Role.M), integers=False)
BASIS = Use("a basis", (Role.BASIS,))
Real = int | float | Decimal | Fraction
Value = Real | tuple[Real, Real]  # a pair is a complex number


def read_values(path: files.Location, column: Column = None, wanted: int = 0) -> list[Value]:
    """M(0), M(1), … for a cross-check that wants so many. A sparse table is filled with zeros."""
    sheet, table = reader.load(path, COUNTS, column)
    table = columns.upright(sheet, table)
    key, is_weight = _weight_column(sheet, table)
    imaginary = [j for j in table.having(Role.IMAGINARY) if j != table.chosen][:1]
    j = columns.find(sheet, table, [*key, *imaginary])
    values = [_value(sheet, row, j, imaginary) for row in table.rows]
    if key:
        values = _by_weight(sheet, table, key[0], values, is_weight, wanted)
    sheet.warn()
    return values


def _weight_column(sheet: Sheet, table: Table) -> tuple[list[int], bool]:
    """The column of keys, if there is one, and whether its heading says that they are weights."""
    if len(table.rows[0].cells) == 1:
        return [], False
    letters = [j for j, name in enumerate(table.headings) if name in ("k", "w", "l", "n")]
    weights = table.having(Role.WEIGHT, Role.A, Role.DEGREE) + letters
    named = [j for j in weights + table.having(Role.INDEX, Role.S)[::-1] if j != table.chosen]
    found = [j for j in named if len(set(map(cells.key, table.column(j)))) == len(table.rows)]
    keys = list(map(cells.key, table.column(0)))
    if table.chosen != 0 and keys == sorted({key for key in keys if key is not None}):
        found += [0] * (not table.headings or keys[0] == 0 or keys[-1] == len(keys))
    key = (found + [j for j in named if table.roles[j] is not Role.S])[:1]
    return key, any(j in weights for j in key)


def _value(sheet: Sheet, row: Row, column: int, imaginary: list[int]) -> Value:
    texts = [row.cells[j] for j in (column, *imaginary)]
    if found := cells.COMPLEX.fullmatch(texts[0]):
        texts = [found[1] or "0", found[2]]
    parts = [_as_printed(cells.real(sheet, row.line, text)) for text in texts]
    return (parts[0], parts[1]) if parts[1:] and parts[1] else parts[0]


def _as_printed(number: Real) -> Real:
    """The double that prints like this if there is one, or else the digits as they are."""
    if not isinstance(number, Decimal):
        return number
    double, digits = float(number), len(number.as_tuple().digits)
    printed = (Decimal(repr(double)), Decimal(f"{double:.{min(digits, 800) - 1}e}"))
    return double if number in printed else number


def _by_weight(
    sheet: Sheet, table: Table, key: int, values: list[Value], is_weight: bool, wanted: int
) -> list[Value]:
    found: dict[int, Value] = {}
    for row, value in zip(table.rows, values, strict=True):
        if (a := cells.whole(sheet, row.line, row.cells[key])) < 0 or a in found:
            raise sheet.error(
                row.line, f"the weight {excerpt(row.cells[key])} is negative or repeated"
            )
        limits.check_size(a, limits.MAX_COEFFICIENTS, f"a weight in {sheet.name}")
        found[a] = value
    reals = {a: x[0] if isinstance(x, tuple) else x for a, x in found.items()}
    # Keys 1, 2, … are weights, or places as MATLAB counts them. M(0) is 1, and M(1) is even.
    signs = (0.5 < reals.get(1, 0) < 1.5) + (len(found) == wanted) + (not is_weight)
    if min(found) == 1 and max(found) == len(found) and signs > 1:
        return [found[a] for a in sorted(found)]
    if 0 not in found:
        sheet.doubt("it has no value for weight 0, so M(0) = 1 is not checked")
    has_zeros, has_gaps = (
        any(-0.5 < x < 0.5 for x in reals.values()),
        max(found) >= len({0, *found}),
    )
    if has_zeros and has_gaps:
        sheet.doubt("the weights that it leaves out are taken to have the value 0")
    length = max(max(found) + 1, wanted if has_gaps or not has_zeros else 0)
    return [found.get(a, int(a == 0)) for a in range(length)]


def read_dual_basis(path: files.Location, column: Column = None) -> LatticeRule:
    """The rule whose dual lattice is spanned by the rows of a matrix."""
    sheet, table = reader.load(path, BASIS, column)
    first, size = table.rows[0].cells, len(table.rows) - 1
    if nested := [j for j, cell in enumerate(first) if isinstance(cell, Group)]:
        columns.check_widths(sheet, table)
        named = [j for j in nested if j in table.having(Role.BASIS)] or nested
        j = columns.one(sheet, table, named) if table.chosen is None else table.chosen
        table = reader.opened(Table([Row(row.line, [row.cells[j]]) for row in table.rows], [""]))
    elif table.chosen is not None:
        raise sheet.error(0, "a basis takes every column, so --column can only name a matrix")
    elif first in ([str(size)], [str(size)] * 2) and len(first) < size:  # too short for a row
        table = Table(table.rows[1:])
    columns.check_widths(sheet, table)
    order = list(range(len(table.rows[0].cells)))
    if len(order) > len(table.rows):  # beside the matrix may stand an index, names and norms
        order = [j for j in order if j not in table.having(Role.INDEX, Role.WEIGHT, Role.NOTE)]
        order = [j for j in order if any(map(cells.is_number, table.column(j)))] or order
    for series in vocabulary.numbered(table.headings).values():
        if len(series) == len(table.rows) > 1:
            order = [j for _, j in series]
    rows = [[cells.whole(sheet, row.line, row.cells[j]) for j in order] for row in table.rows]
    if len(rows) != len(order):
        raise sheet.error(0, f"a basis is square, but this has {len(rows)} rows of {len(order)}")
    try:
        rule = LatticeRule.from_dual_basis(rows)
    except InputError as error:
        raise sheet.error(0, str(error)) from None
    sheet.warn()
    return rule
