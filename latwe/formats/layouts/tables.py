"""One rule to a row, under headings that say what each column holds."""

import re

from .. import cells, headings, shapes, table
from ..entry import Entry
from ..headings import Role
from ..sheet import Row, Sheet
from . import fields

RULED_LINE = re.compile(r"[-=+|:,;\s]*|\s*\\(?:hline|\w+rule|end\{\w+\})\s*")  # Markdown or LaTeX
ELLIPSIS = re.compile(r"\b([gz])_?[01][\s,;]+(?:\1_?[12][\s,;]+)?\.\.\.[\s,;]+\1_?[sd]\s*$")
SEPARATOR = re.compile(r"[,;\t|&]")


def read(sheet: Sheet) -> list[Entry] | None:
    """The headings are a line above the numbers. They may be a comment, as NumPy saves them."""
    above: list[tuple[str, bool]] = []
    for at, (line, comment) in enumerate(zip(sheet.lines, sheet.comments, strict=True)):
        row = _split(line)
        if not row:
            above += [(comment, True)] if comment else []
            continue
        for text, commented in reversed(above):
            names = _split(ELLIPSIS.sub(r"\1", text))
            if _are_headings(text, names, commented, row):
                return _entries(sheet, names, at)
        if table.is_numbers(line, row):
            return None
        if not (above and _is_units(line, row, _split(above[-1][0]))):
            above = [(line, False)]
    return None


def _split(line: str) -> list[str]:
    if RULED_LINE.fullmatch(line):
        return []
    if "|" in line or "&" in line.rstrip("& "):
        line = re.sub("[|&]", ";", line.replace("$", "").partition("\\\\")[0])
    row = table.split(line)
    return row if any(row) else []


def _is_units(line: str, row: list[str], names: list[str]) -> bool:
    """Whether a line only glosses the headings above it, as a row of units does."""
    if re.search(r"\d", line) or Role.N in map(headings.role, row[1:]) or row[0] == "N":
        return False
    roles = list(map(headings.role, names))
    return roles.count(Role.COMPONENT) > 1 or (Role.N in roles and Role.MULTIPLIER in roles)


def _are_headings(text: str, names: list[str], commented: bool, row: list[str]) -> bool:
    """Whether a line heads the columns of the row below it, and is not a title or a statement."""
    if len(names) < 2 or len(row) < 2 or re.search(r"=|(?<!Unnamed):", text):
        return False
    if not any(map(cells.DECIMAL.fullmatch, row)) or re.search(r"^[\[({]|=", row[0]):
        return False
    roles = list(map(headings.role, names))
    has_N, components = Role.N in roles, roles.count(Role.COMPONENT)
    has_rule = components or Role.VECTOR in roles or Role.MULTIPLIER in roles
    known, separated = Role.UNKNOWN not in roles, SEPARATOR.search(text) and not commented
    if has_N and has_rule and (known or (separated and components > 1)):
        return True
    if components > 1 and known and len(row) < len(names):
        return True
    if len(names) != len(row):
        return False
    if components > 1 or (names[0] == "N" and not commented):
        return True
    if commented or not (separated or roles[-1] is Role.NOTE):
        return False
    return (has_N and bool(has_rule)) or table.NUMBER_START.match(row[0] or row[1]) is not None


def _entries(sheet: Sheet, names: list[str], start: int) -> list[Entry] | None:
    lines = list(enumerate(sheet.lines[start:], start + 1))
    rows = [Row(number, found) for number, line in lines if (found := _split(line))]
    roles = list(map(headings.role, names))
    sheet.rows = rows
    if Role.N in roles and roles[-1] is not Role.VECTOR:
        _drop_row_numbers(sheet, len(names))
    if _is_one_vector(sheet, roles):
        return None
    sheet.remarks = [*filter(None, sheet.comments), *(x.strip() for x in sheet.lines[:start])]
    for row in rows:
        _fit(sheet, row, roles)
    return fields.entries(sheet, names)


def _drop_row_numbers(sheet: Sheet, width: int) -> None:
    """pandas and R print a first column that has no heading."""
    rows = sheet.rows
    extra = all(len(row.cells) == width + 1 for row in rows)
    if extra and shapes.is_index(sheet, rows, 0) and (len(rows) > 1 or rows[0].cells[0] == "0"):
        for row in rows:
            del row.cells[0]


def _is_one_vector(sheet: Sheet, roles: list[Role]) -> bool:
    """Whether the components run down the rows, beside an index."""
    rows = sheet.rows
    if Role.N not in roles:
        full = len(rows) > 1 and all(len(row.cells) == len(roles) for row in rows)
        if full and roles.count(Role.COMPONENT) > 1 and rows[1].cells[0] not in ("1", "2"):
            raise sheet.error(0, "there are several rules, but no column is headed N")
        indexed = len(roles) == 2 and roles[0] in (Role.INDEX, Role.S, Role.NOTE)
        return len(rows) > 1 or indexed
    if len(rows) < 2 or roles.count(Role.COMPONENT) > 1:
        return False
    width = min(len(roles), *(len(row.cells) for row in rows))
    indices = [roles[j] for j in range(width) if shapes.is_index(sheet, rows, j)]
    if Role.N in indices:
        return True
    scalars = all(
        len(row.cells) <= len(roles) and not any(map(fields.is_list, row.cells)) for row in rows
    )
    return bool(indices) and scalars and Role.MULTIPLIER not in roles


def _fit(sheet: Sheet, row: Row, roles: list[Role]) -> None:
    """Give a row one cell for each heading, if there is no doubt which goes where."""
    width, found = len(roles), len(row.cells)
    if found > width and roles[-1] is Role.VECTOR:
        row.cells[width - 1 :] = ["; ".join(row.cells[width - 1 :])]
    elif found < width and (
        sheet.lines[row.line - 1].rstrip(" ").endswith((",", ";", "|"))
        or (Role.S in roles and roles[-1] is Role.COMPONENT)
    ):
        row.cells.extend([""] * (width - found))
    elif found != width:
        raise sheet.error(row.line, f"there are {width} headings, but this row has {found} cells")
