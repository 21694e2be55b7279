"""One vector: a row, a column, a list or an array, perhaps below lines that hold s and N."""

import re

from ...errors import InputError
from .. import cells, headings, remarks, shapes
from ..entry import Entry
from ..headings import Role
from ..sheet import Row, Sheet, excerpt

# The comment that marks a number as s or as N.
S_LABEL = re.compile(r"^s\b|dimension", re.IGNORECASE)
N_LABEL = re.compile(r"^n\b|modulus|points", re.IGNORECASE)
EXTRA_LABELS = ("base", "maximum level", "merit", "time")  # in LatNet Builder's oldest layout
MISSING = ("null", "none", "nil", "na")


def below_N(sheet: Sheet) -> list[Entry] | None:
    """A number that is marked as N, perhaps one marked as s, and the components."""
    if not _starts_with_one_number(sheet) or not N_LABEL.search(sheet.rows[0].comment):
        return None
    N_row, *body = sheet.rows
    s_row = body.pop(0) if S_LABEL.search(body[0].comment) else None
    body = [row for row in body if row.comment.lower() not in EXTRA_LABELS]
    return [_entry(sheet, s_row, N_row, body)]


def below_s(sheet: Sheet) -> list[Entry] | None:
    """s, N and the components, as in LDData. Only a file that declares its kind must have N."""
    if not _starts_with_one_number(sheet):
        return None
    first, second, *rest = sheet.rows
    declared = remarks.declares_lattice(sheet)
    marked = S_LABEL.search(first.comment) and not S_LABEL.search(second.comment)
    if not (declared or marked) or (first.cells == ["1"] and len(rest) != 1):  # that 1 is g₁
        return None
    if declared or second.cells != ["1"]:
        return [_entry(sheet, first, second, rest)]
    return [_entry(sheet, first, None, [second, *rest])]


def beside_merits(sheet: Sheet) -> list[Entry] | None:
    """An index, the components, and columns of fractions, as a construction logs its errors."""
    rows, width = sheet.rows, len(sheet.rows[0].cells)
    if len(rows) < 2 or width < 3 or any(len(row.cells) != width for row in rows):
        return None
    if not shapes.is_index(sheet, rows, 0):
        return None
    rest = [j for j in range(1, width) if not all(_is_fraction(row.cells[j]) for row in rows[1:])]
    if len(rest) != 1 or shapes.is_index(sheet, rows, rest[0]):
        return None
    if sheet.header and len(sheet.header.cells) == width:
        roles = list(map(headings.role, sheet.header.cells))
        if roles[rest[0]] is not Role.VECTOR:
            if Role.VECTOR in roles:
                return None
            sheet.doubt(f"column {excerpt(sheet.header.cells[rest[0]])} is taken as the vector")
    return [Entry([cells.whole(sheet, row.line, row.cells[rest[0]]) for row in rows])]


def alone(sheet: Sheet) -> list[Entry]:
    """Nothing but the components, and perhaps their index."""
    g = _components(sheet, sheet.rows)
    width = len(sheet.rows[0].cells)
    if not sheet.listed and width == 1:
        _check_column(sheet, g)
    names = sheet.header.cells if sheet.header else []
    if len(names) == width == 2 and len(sheet.rows) > 1:
        roles = set(map(headings.role, names))
        if Role.NOTE in roles and not roles & {Role.VECTOR, Role.UNKNOWN, Role.MULTIPLIER}:
            sheet.doubt(f"neither of {excerpt(', '.join(names))} is the heading of a vector")
    return [Entry(g, _constant_N(sheet, names) if len(names) == width > 2 else None)]


def _constant_N(sheet: Sheet, names: list[str]) -> int | None:
    """The number that fills a column headed N, if one does."""
    if "N" not in names or len(sheet.rows) < 2 or sheet.wrapped:
        return None
    found = {row.cells[names.index("N")] for row in sheet.rows}
    return cells.expression(found.pop()) if len(found) == 1 else None


def _starts_with_one_number(sheet: Sheet) -> bool:
    return not sheet.listed and len(sheet.rows) > 1 and len(sheet.rows[0].cells) == 1


def _entry(sheet: Sheet, s_row: Row | None, N_row: Row | None, body: list[Row]) -> Entry:
    g = _components(sheet, body) if body else []
    s, N = (
        None if row is None else cells.whole(sheet, row.line, " ".join(row.cells))
        for row in (s_row, N_row)
    )
    if N_row and N is not None and N < 1:
        raise sheet.error(N_row.line, f"N must be at least 1, not {excerpt(N_row.cells[0])}")
    return Entry(g, N, s_row.line if s_row else 0, s)


def _is_fraction(cell: str) -> bool:
    text = cell.replace(",", ".").lower().replace("d", "e")
    if not cells.DECIMAL.fullmatch(text) or cells.GROUPED.fullmatch(cell):
        return False
    return not float(text).is_integer()


def _check_column(sheet: Sheet, g: list[int]) -> None:
    """Refuse a bare column whose first numbers may not be components."""
    if len(g) > 3 and g[2] == 1 and len(g) - 2 <= g[0] and g[1] > max(g[0], *g[2:]):
        cause = 'the first two numbers look like s and N; if they are, add the line "# lattice"'
    elif len(g) > 3 and g[:2] == [0, 1]:
        cause = "this 0 looks like the name that pandas gives a column; if it is, remove it"
    else:
        return
    raise sheet.error(sheet.rows[0].line, f"{cause}, and if not, write the vector in brackets")


def _components(sheet: Sheet, rows: list[Row]) -> list[int]:
    try:
        entries = shapes.vector(sheet, rows)
    except InputError as error:
        if len(rows) > 1 and len(rows[0].cells) > 2:
            net = ". Rows of many numbers may be a digital net" if len(rows[0].cells) > 8 else ""
            way_out = "If the rows are one vector, put brackets round it"
            raise InputError(f"{error}{net}. {way_out}") from None
        raise
    for j, (line, cell) in enumerate(entries, 1):
        if cell.lower() in MISSING:
            raise sheet.error(line, f"{excerpt(cell)} is not an integer, so entry {j} is missing")
    return [cells.whole(sheet, line, cell) for line, cell in entries]
