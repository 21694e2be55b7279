"""Files of real numbers: weights, and a user's own worst-case errors."""

import re
from fractions import Fraction
from typing import NamedTuple

from ..runtime import files, limits
from . import cells, columns, reader, remarks
from .reader import Column
from .sheet import Row, Sheet, Table, Use, excerpt
from .vocabulary import Role

WEIGHTS = Use("the weights", (Role.WEIGHT,), integers=False)
ERRORS = Use("the errors", (Role.ERROR,), integers=False)
ORDER = re.compile(r"(?i)orders?|l|ell|ℓ|\|u\||cardinality")


class Reported(NamedTuple):
    """One value of P_α, with the dimension and the size that its file gives for it."""

    s: int | None
    N: int | None
    value: Fraction | float  # a float is NaN or infinite
    text: str


def read_weights(
    path: files.Location, column: Column = None, *, orders: bool = False, signed: bool = False
) -> list[Fraction]:
    """The weights in a file, or with `signed` any real numbers. Decimals and fractions are exact.

    With `orders` they are Γ_1, Γ_2, …, and a column of orders says which is which.
    """
    sheet, table = reader.load(path, WEIGHTS, column)
    table = columns.upright(sheet, table)
    named = [j for j, name in enumerate(table.headings) if orders and ORDER.fullmatch(name)]
    named = [j for j in named if j != table.chosen and table.headings[1:]][:1]
    index = named or _keys(table, Role.D, Role.S, Role.INDEX)
    j = columns.find(sheet, table, index)
    rows = table.rows if named else columns.in_order(sheet, table.rows, index)
    weights = []
    for row in rows:
        if isinstance(weight := _exact(sheet, row, j), float) or (weight < 0 and not signed):
            rule = (
                "a number must be finite" if signed else "a weight must be finite and not negative"
            )
            raise sheet.error(row.line, f"{rule}, unlike {excerpt(row.cells[j])}")
        weights.append(weight)
    if named:
        weights = _by_order(sheet, rows, named[0], weights)
    elif orders:
        _check_unnamed_orders(sheet, table, j)
    sheet.warn()
    return weights


def _by_order(sheet: Sheet, rows: list[Row], key: int, weights: list[Fraction]) -> list[Fraction]:
    """Each weight at its order. Those left out are 0, and Γ_0 plays no part in P_α."""
    found: dict[int, Fraction] = {}
    for row, weight in zip(rows, weights, strict=True):
        order = cells.whole(sheet, row.line, row.cells[key])
        if order in found or not 0 <= order <= limits.MAX_DIMENSION:
            raise sheet.error(row.line, f"{excerpt(row.cells[key])} is repeated, or is no order")
        found[order] = weight
    return [found.get(order, Fraction(0)) for order in range(1, max(1, *found) + 1)]


def _check_unnamed_orders(sheet: Sheet, table: Table, values: int) -> None:
    """Refuse a first column that may be the orders, unless it counts 1, 2, … as they are read."""
    keys = [cells.key(cell) for cell in table.column(0)]
    if (
        values
        and None not in keys
        and sorted(map(int, filter(None, keys))) != [*range(1, len(keys) + 1)]
    ):
        cause = "its first column could be the orders, but does not count 1, 2, …"
        raise sheet.error(table.rows[0].line, f'{cause}; head it "order", or number it from 1')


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
