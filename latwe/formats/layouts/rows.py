"""Rows with no headings, each of them N and then a vector that starts with 1."""

from ...errors import InputError
from ...runtime.integers import brief
from .. import cells, remarks
from ..entry import Entry
from ..sheet import Row, Sheet


def read(sheet: Sheet) -> list[Entry] | None:
    """A lone row may be a vector as it stands, so its N must also be given or stated."""
    entries = []
    for row in sheet.rows:
        if (entry := _entry(sheet, row)) is None:
            return None
        entries.append(entry)
    if len(entries) > 1:
        return None if sheet.wrapped else entries
    if sheet.listed:
        return None
    if entries[0].N in (sheet.wanted_N, remarks.stated_N(sheet, entries[0].g)):
        return entries
    size = brief(entries[0].N or 0)
    sheet.doubt(f"{size} is taken as a component; if it is N, put the line N,g above it")
    return None


def _entry(sheet: Sheet, row: Row) -> Entry | None:
    """N and the components, with or without s on either side of N."""
    numbers = (cells.whole(sheet, row.line, cell) for cell in row.cells)
    if len(row.cells) < 3:
        return None
    try:
        first, second = next(numbers), next(numbers)
        if first > second == 1:
            N, g = first, [second, *numbers]
        elif min(first, second) == len(row.cells) - 2 > 1:
            N, g = max(first, second), list(numbers)
        else:
            return None
    except InputError:  # the reader that takes the file will name the fault
        return None
    return Entry(g, N, row.line) if g[0] == 1 and max(g) < N else None
