"""Rows with no headings, each of them N and then a vector that starts with 1."""

from ...runtime.integers import brief, from_text
from .. import cells, remarks
from ..entry import Entry
from ..sheet import Row, Sheet


def read(sheet: Sheet) -> list[Entry] | None:
    """A lone row may be a vector as it stands, so its N must also be given or stated."""
    entries = []
    for row in sheet.rows:
        if (entry := _entry(row)) is None:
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


def _entry(row: Row) -> Entry | None:
    """N and the components, with or without s on either side of N."""
    if len(row.cells) < 3 or "1" not in row.cells[1:3]:
        return None
    if not all(cells.INTEGER.fullmatch(x) and len(x) <= cells.MAX_DIGITS for x in row.cells):
        return None
    first, second, *rest = map(from_text, row.cells)
    if second == 1:
        N, g = first, [second, *rest]
    elif len(rest) > 1 and len(rest) == min(first, second):
        N, g = max(first, second), rest
    else:
        return None
    return Entry(g, N, row.line) if max(g) < N else None
