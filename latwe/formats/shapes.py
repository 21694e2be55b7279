"""The rows of a sheet as one vector or as a matrix, and the files that hold only that."""

import re
import warnings
from collections.abc import Callable
from decimal import Decimal
from string import digits
from typing import TypeVar

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files
from . import cells, decoding, headings
from .sheet import Row, Sheet, excerpt
from .table import NUMBER_START

VECTOR_NAME = re.compile(r"[gz](?:_?j)?|component", re.IGNORECASE)
INDEX_NAME = re.compile(r"""["']?(?:i|j|index|dim|dimension|weight)["']?(?:$|[\s,;])""", re.I)

Number = TypeVar("Number")


def vector(sheet: Sheet, rows: list[Row]) -> list[tuple[int, str]]:
    """The (line, cell) of each entry: from one row, one column, or the column beside an index."""
    first, width = rows[0], len(rows[0].cells)
    says_index = INDEX_NAME.match(sheet.header.cells[0]) if sheet.header else None
    if len(rows) == 1 and width == 2 and first.cells[0] in ("0", "1") and not sheet.listed:
        if says_index:
            return [(first.line, first.cells[1])]
        if first.cells[1] == "1":
            cause = "these may be two entries, or an index and one; write a list such as [1, 1]"
            raise sheet.error(first.line, cause)
    paired = width == 2 and [row.cells[0] for row in rows[:2]] in (["0", "1"], ["1", "2"])
    if len(rows) == 1 or (sheet.wrapped and not paired):
        return [(row.line, cell) for row in rows for cell in row.cells]
    _check_widths(sheet, rows)
    faults = [_index_fault(sheet, rows, column) for column in range(width)]
    if width == 1 and (says_index or sheet.open_ended) and faults[0] is None:
        raise sheet.error(first.line, "there is an index, but no column beside it")
    if sheet.header and len(sheet.header.cells) == width and None in faults:
        # Under a header, the columns may come in any order, and some may be notes.
        numeric = [j for j, fault in enumerate(faults) if fault and not _is_notes(rows, j)]
        named = [j for j in numeric if VECTOR_NAME.fullmatch(sheet.header.cells[j])]
        numeric = named or numeric
        if len(numeric) == 1:
            return [(row.line, row.cells[numeric[0]]) for row in rows]
    for fault in faults[: width - 1]:
        if fault:
            raise fault
    return [(row.line, row.cells[-1]) for row in rows]


def is_index(sheet: Sheet, rows: list[Row], column: int) -> bool:
    """Whether a column counts up from 0 or 1."""
    return _index_fault(sheet, rows, column) is None


def read_values(location: files.Location) -> list[int | float | Decimal]:
    """The numbers of a values file, for a cross-check."""
    return _read_list(location, cells.real)


def read_integers(location: files.Location) -> list[int]:
    """The numbers of a file that lists multipliers."""
    return _read_list(location, cells.whole)


def read_dual_basis(location: files.Location) -> LatticeRule:
    """The rule whose dual lattice is spanned by the rows of a file."""
    sheet = decoding.load(location)
    sheet.check()
    _drop_size(sheet)
    _check_widths(sheet, sheet.rows)
    if sheet.transposed:
        raise sheet.error(sheet.rows[0].line, "this matrix is transposed; save the result instead")
    _check_header(sheet)
    order = _column_order(sheet)
    rows = [[cells.whole(sheet, row.line, row.cells[j]) for j in order] for row in sheet.rows]
    if len(rows) > len(rows[0]):  # more likely a header than a generating set
        raise sheet.error(0, f"a basis is square, but this has {len(rows)} rows of {len(rows[0])}")
    try:
        return LatticeRule.from_dual_basis(rows)
    except InputError as error:
        raise sheet.error(0, str(error)) from None


def _read_list(
    location: files.Location, number: Callable[[Sheet, int, str], Number]
) -> list[Number]:
    sheet = decoding.load(location)
    sheet.check()
    numbers = [number(sheet, line, cell) for line, cell in vector(sheet, sheet.rows)]
    for doubt in sheet.doubts:
        warnings.warn(doubt, stacklevel=3)
    return numbers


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


def _check_header(sheet: Sheet) -> None:
    """If a matrix lacks rows, blame a damaged one that passed for its header."""
    header, short = sheet.header, len(sheet.rows) < len(sheet.rows[0].cells)
    if short and header and any(map(cells.INTEGER.fullmatch, header.cells[1:])):
        cells.whole(sheet, header.line, header.cells[0])


def _index_fault(sheet: Sheet, rows: list[Row], column: int) -> InputError | None:
    """Why a column does not count up from 0 or 1, if it does not."""
    expected = 1
    for row in rows:
        try:
            found = cells.whole(sheet, row.line, row.cells[column])
        except InputError as error:
            return error
        if found == 0 and row is rows[0]:
            expected = 0
        if found != expected:
            return sheet.error(
                row.line,
                f"column {column + 1} has {excerpt(row.cells[column])} where an index would have "
                f"{expected}; a vector is one row, one column, or an index and a column",
            )
        expected += 1
    return None


def _column_order(sheet: Sheet) -> list[int]:
    """The columns as they stand, or by their numbers under headings such as k2, k1."""
    columns = list(range(len(sheet.rows[0].cells)))
    names = sheet.header.cells if sheet.header else []
    keys = [headings.numbered(name) for name in names if headings.plain(name)[-1:] in set(digits)]
    if len(names) == len(set(keys)) == len(columns) and len({stem for stem, _ in keys}) == 1:
        return sorted(columns, key=keys.__getitem__)
    return columns


def _drop_size(sheet: Sheet) -> None:
    """Take off a first line of s, or of s twice, that is too short to be a row of the matrix."""
    first, *rest = sheet.rows
    size = str(len(rest))
    if first.cells in ([size], [size, size]) and len(first.cells) < len(rest):
        sheet.rows = rest


def _is_notes(rows: list[Row], column: int) -> bool:
    return not any(NUMBER_START.match(row.cells[column]) for row in rows)
