"""Lines of text as rows of cells, under any titles and a header."""

import re

from .sheet import WORD, Row, Sheet, count, excerpt

NUMBER_START = re.compile(r"[-+]?\.?\d|[-+]?(?:nan|inf|infinity)$|(?:n/?a|null|none)$|#", re.I)
SIZE_TITLE = re.compile(r"\s*\S+ (?:dimension|point|component)s?\b", re.IGNORECASE)
LABELLED_NUMBERS = re.compile(r"[=:] *+(?:[-+]?[\d.]++(?:[ ,;\t]++|$)){3}")
WORDED_NUMBER = re.compile(r"\s*[^\W\d]+\.? [-+]?\d[\d.]*\s*")  # such as "about 76"
QUOTED = re.compile(r'"([^"]*)"')
BARE_COMMA = re.compile(r",(?! |\d{3}(?!\d))")  # one that cannot be a thousands separator


def fill(sheet: Sheet, lines: list[str], comments: list[str]) -> None:
    """Put each line of numbers into the sheet's rows, and each other line into its remarks."""
    for number, (line, comment) in enumerate(zip(lines, comments, strict=True), 1):
        if comment:
            sheet.remarks.append(comment)
        cells = split(line)
        first = next((cell for cell in cells if cell), None)
        if first is None:
            if line.strip() == '""':  # how a CSV of one column shows a missing value
                sheet.rows.append(Row(number, [""]))
            elif sheet.rows and len(comment) > 2 and not comment.strip("#"):  # a cell too narrow
                sheet.strays.append(Row(number, [f"#{comment}"]))
        elif NUMBER_START.match(first) if sheet.rows else is_numbers(line, cells):
            sheet.rows.append(Row(number, cells, comment))
        else:
            above = len(sheet.header.cells) if sheet.header else 0
            if above > 1 and len(cells) == 1 and [row.cells for row in sheet.rows[:2]] == [[""]]:
                sheet.rows.clear()  # a blank between a title and the heading of one column
            elif above == 1 and WORDED_NUMBER.fullmatch(line):
                sheet.doubt(f"line {number}, {excerpt(line)}, is taken for a title, not a number")
            sheet.remarks.append(line.strip())
            if sheet.rows or LABELLED_NUMBERS.search(line):
                sheet.strays.append(Row(number, [first]))
            else:
                sheet.header = Row(number, cells)
    ends = (lines[row.line - 1].rstrip(" ") for row in sheet.rows)
    sheet.open_ended = all(end.endswith((",", ";", "\t")) for end in ends)
    sheet.wrapped |= _runs_on(sheet, lines)
    _drop_pandas_index(sheet)
    starts = (next((i for i, cell in enumerate(row.cells) if cell), 0) for row in sheet.rows)
    blank = min(starts, default=0)
    for row in sheet.rows:
        del row.cells[:blank]


def split(line: str) -> list[str]:
    """Split at one kind of separator, so that a comma within a number cannot pass for one."""
    line = QUOTED.sub(lambda quoted: quoted[1].replace(",", "\0"), line).rstrip(" \t,;")
    inner = line.strip()
    if ";" in inner:
        cells = line.split(";")
    elif "," in inner and not re.search(r"[^\s,] *+\t", inner):
        cells = line.split(", " if ", " in inner and not BARE_COMMA.search(inner) else ",")
    else:  # a single space between digits may group thousands, if tabs separate the cells
        cells = inner.split("\t") if "\t" in inner else inner.split()
        cells = [cell for cell in cells if cell.strip()]
    return [cell.replace("\0", ",").strip().strip("'") for cell in cells]


def starts_with_number(line: str) -> bool:
    return NUMBER_START.match(line.lstrip()) is not None


def is_numbers(line: str, cells: list[str]) -> bool:
    """Whether a line with these cells can be the first row of numbers, and is no title."""
    is_title = count(WORD, line, 2) >= 2 or SIZE_TITLE.match(line)
    return starts_with_number(next(cell for cell in cells if cell)) and not is_title


def _runs_on(sheet: Sheet, lines: list[str]) -> bool:
    """Whether the rows are one list from 1, cut after commas, and cannot be those of a table."""
    rows = sheet.rows
    if len(rows) < 2 or len(rows[0].cells) < 2 or rows[0].cells[0] != "1":
        return False
    *ends, last = (lines[row.line - 1].rstrip().endswith(",") for row in rows)
    ragged = len(rows[-1].cells) != len(rows[0].cells)
    return all(ends) and (ragged or not last) and rows[1].cells[0] not in ("1", "2")


def _drop_pandas_index(sheet: Sheet) -> None:
    """pandas saves 0, 1, … under a blank, and calls columns that have no names 0, 1, … too."""
    rows = sheet.rows
    if len(rows) > 1 and rows[0].cells == ["", *map(str, range(len(rows[1].cells) - 1))]:
        header, rows = rows[0], rows[1:]
    elif sheet.header and not sheet.header.cells[0]:
        header = sheet.header
    else:
        return
    width = len(header.cells)
    if all(row.cells[0] == str(i) and len(row.cells) == width for i, row in enumerate(rows)):
        sheet.header, sheet.rows = header, rows
        for row in (header, *rows):
            del row.cells[0]
