"""Files of real numbers: weights, and a user's own worst-case errors."""

from fractions import Fraction
from typing import NamedTuple

from ..runtime import files
from . import cells, columns, reader, remarks
from .reader import Column
from .sheet import Row, Sheet, Table, Use, excerpt
from .vocabulary import Role

WEIGHTS = Use("the weights", (Role.WEIGHT,), integers=False)
ERRORS = Use("the errors", (Role.ERROR,), integers=False)


class Reported(NamedTuple):
    """One value of P_α, with the dimension and the size that its file gives for it."""

    s: int | None
    N: int | None
    value: Fraction | float  # a float is NaN or infinite
    text: str


def read_weights(path: files.Location, column: Column = None) -> list[Fraction]:
    """The weights in a file. Decimals and fractions are exact."""
    sheet, table = reader.load(path, WEIGHTS, column)
    table = columns.upright(sheet, table)
    index = _keys(table, Role.D, Role.S, Role.INDEX)
    j, weights = columns.find(sheet, table, index), []
    for row in columns.in_order(sheet, table.rows, index):
        if isinstance(weight := _exact(sheet, row, j), float) or weight < 0:
            cause = f"a weight must be finite and not negative, unlike {excerpt(row.cells[j])}"
            raise sheet.error(row.line, cause)
        weights.append(weight)
    sheet.warn()
    return weights


def read_errors(path: files.Location, column: Column = None) -> list[Reported]:
    """One value, a list of them, or a table of them by dimension or by size."""
    sheet, table = reader.load(path, ERRORS, column)
    table = columns.upright(sheet, table)
    N, m = _keys(table, Role.N), _keys(table, Role.M)
    s = _keys(table, Role.S) or _keys(table, Role.D) or _keys(table, Role.INDEX)[-1:]
    if not (s or N or m) and table.rows[0].cells[1:] and columns.is_index(table, 0):
        s = [0] * (table.chosen != 0)
    j, found = columns.find(sheet, table, s + N + m), []
    if s and table.roles[s[0]] not in (Role.S, Role.D):  # an index need not be the dimension
        if N or m or cells.key(table.rows[0].cells[s[0]]) == 0:
            s = []
        elif table.headings[s[0] :][:1] == ["key"]:  # the keys could as well be values of N
            columns.in_order(sheet, table.rows, s)
    facts = remarks.stated(table.headings[j : j + 1])
    for row in table.rows:
        keys = [cells.size(sheet, row.line, row.cells[x[0]]) if x else None for x in (s, N or m)]
        if (
            m
            and not N
            and keys[1]
            and table.headings[m[0]].capitalize() != "Size"
            and table.headings[m[0]] != "M"
        ):
            cells.check_bits(keys[1], "N")
            keys[1] = 2 ** keys[1]
        dimension, size = (
            keys[0] or remarks.only(facts, Role.S),
            keys[1] or remarks.only(facts, Role.N),
        )
        found.append(Reported(dimension, size, _exact(sheet, row, j), row.cells[j]))
    sheet.warn()
    return found


def _keys(table: Table, *roles: Role) -> list[int]:
    return [j for j in table.having(*roles) if j != table.chosen]


def _exact(sheet: Sheet, row: Row, column: int) -> Fraction | float:
    number = cells.real(sheet, row.line, row.cells[column])
    return number if isinstance(number, float) else Fraction(number)
