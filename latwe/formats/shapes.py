"""The rows of a sheet as one vector or as a matrix, and the files that hold only that."""

from decimal import Decimal

from .. import files
from ..errors import InputError
from ..rule import LatticeRule
from . import cells, decoding
from .sheet import Row, Sheet, excerpt


def vector(sheet: Sheet, rows: list[Row]) -> list[tuple[int, str]]:
    """The (line, cell) of each entry: from one row, one column, or the column after an index."""
    first, width = rows[0], len(rows[0].cells)
    indexed = width > 1 and first.cells[0] in ("0", "1") and not sheet.listed
    if len(rows) == 1 and indexed and width == 2:
        if sheet.header_width == 2 and sheet.remarks and _names_an_index(sheet.remarks[-1]):
            return [(first.line, first.cells[1])]
        if first.cells[1] == "1":
            cause = "these may be two entries, or an index and one; write a list such as [1, 1]"
            raise sheet.error(first.line, cause)
    paired = width == 2 and [row.cells[0] for row in rows[:2]] in (["0", "1"], ["1", "2"])
    if len(rows) == 1 or (sheet.wrapped and not paired):
        return [(row.line, cell) for row in rows for cell in row.cells]
    _check_widths(sheet, rows)
    for column in range(width - 1):
        start = _index(sheet, first, column)
        for number, row in enumerate(rows, start if start in (0, 1) else 1):
            if _index(sheet, row, column) != number:
                raise sheet.error(
                    row.line,
                    f"column {column + 1} has {excerpt(row.cells[column])} where an index would "
                    f"have {number}; a vector is one row, one column, or an index and a column",
                )
    return [(row.line, row.cells[-1]) for row in rows]


def read_values(location: files.Location) -> list[int | float | Decimal]:
    """The numbers of a values file, for a cross-check."""
    sheet = decoding.load(location)
    sheet.check()
    return [cells.real(sheet, line, cell) for line, cell in vector(sheet, sheet.rows)]


def read_dual_basis(location: files.Location) -> LatticeRule:
    """The rule whose dual lattice is spanned by the rows of a file."""
    sheet = decoding.load(location)
    sheet.check()
    _check_widths(sheet, sheet.rows)
    rows = [[cells.whole(sheet, row.line, cell) for cell in row.cells] for row in sheet.rows]
    if len(rows) > len(rows[0]):  # more likely a header than a generating set
        raise sheet.error(0, f"a basis is square, but this has {len(rows)} rows of {len(rows[0])}")
    try:
        return LatticeRule.from_dual_basis(rows)
    except InputError as error:
        raise sheet.error(0, str(error)) from None


def _check_widths(sheet: Sheet, rows: list[Row]) -> None:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            grouped = any(len(cell) == 3 for cell in row.cells[1:]) and len(row.cells) > width
            raise sheet.error(
                row.line,
                f"the number of entries is {len(row.cells)}, but {width} in line {rows[0].line}"
                + ("; if that is a thousands separator, save the file without" if grouped else ""),
            )


def _index(sheet: Sheet, row: Row, column: int) -> int | None:
    try:
        return cells.whole(sheet, row.line, row.cells[column])
    except InputError:
        return None


def _names_an_index(header: str) -> bool:
    first = header.replace(",", " ").replace(";", " ").split()[:1]
    return any(word.strip('"').lower() in ("i", "j", "index", "dim", "weight") for word in first)
