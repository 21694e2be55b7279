"""From a file to the one table in it that the caller wants."""

import re

from numpy.lib.format import MAGIC_PREFIX

from ..runtime import files
from ..runtime.integers import integer
from . import brackets, decoding, lines, remarks, text
from .sheet import Group, Row, Sheet, Table, Use, choices, excerpt
from .vocabulary import VAGUE, Role, plain, role

Column = str | int | None  # a heading, or a number from 1


def load(
    path: files.Location, use: Use, column: Column, N: int | None = None, s: int | None = None
) -> tuple[Sheet, Table]:
    """The sheet and the table of a file. N and s are the caller's, if it has them."""
    column = column if isinstance(column, str | None) else min(integer(column, "column", 1), 10**9)
    content, sheet = files.read(path), Sheet(files.label(path), use, N, s)
    if content.startswith(MAGIC_PREFIX):
        table = decoding.as_table(sheet, content)
    else:
        table = _from_text(sheet, decoding.as_text(sheet, content).replace("\x01", "?"), column)
    everything = (cell for row in table.rows for cell in row.cells)
    sheet.has_plain_integers = any(cell.lstrip("+-").isdigit() for cell in everything)
    if len(table.headings) == 1 and table.listed and not table.having(Role.GENERATORS):
        column = None if plain(str(column)) == plain(table.headings[0]) else column
        table = opened(table)
    if column is None:  # a heading such as s=4 or N=1021 may say that it is the one
        asked = {(Role.S, s), (Role.D, s), (Role.N, N)}
        said = ({(role(x), n) for x, n in remarks.stated([name])} for name in table.headings)
        table.chosen = next((j for j, facts in enumerate(said) if facts & asked), None)
    elif (found := _position(table, column)) is not None:
        table.chosen = found
    else:
        way_out = f"give a number up to {len(table.rows[0].cells)}"
        way_out = choices([way_out, *map(excerpt, table.headings)], "or")
        raise sheet.error(0, f"no one column is {excerpt(str(column))}; {way_out}")
    return sheet, table


def _from_text(sheet: Sheet, content: str, column: Column) -> Table:
    text.check_size(sheet.name, content)
    remarks.check_kind(sheet, content)
    code, comments = text.separate(content)
    sheet.remarks += filter(None, comments)
    outside, lists = brackets.fold(sheet, brackets.enclose(sheet, code))
    if table := lines.read(sheet, outside.split("\n"), comments, lists):
        above = "\n".join(outside.split("\n", table.rows[0].line - 1)[:-1])
        in_titles = sum(len(lists[int(mark)].rows) for mark in lines.MARK.findall(above))
        if in_titles >= sum(len(row.cells) for row in table.rows) and not table.headings[1:]:
            raise sheet.error(table.rows[0].line, "there are numbers both in and outside a list")
        return table
    # The table with the caller's heading comes first, then the surest heading, then a vague one.
    tables, single = brackets.tables(sheet, outside, lists)
    named = [t for t in (*tables, single) if plain(str(column)) in map(plain, t.headings)]
    sure = ([t for t in tables if t.having(wanted)] for wanted in sheet.use.roles)
    vague = [t for t in tables if t.having(*VAGUE)]
    if single.having(*{*sheet.use.roles, Role.A, Role.COMPONENT} - {Role.M}):
        vague += [single] * all(t.rows[0].cells[-1] != "1" for t in vague)  # as a vector begins
    own = [single] * bool(single.having(*{Role.GENERATORS} & set(sheet.use.roles)))
    found = next(filter(None, (named[: bool(column)], own, *sure, vague, tables)), [single])
    if len(found) > 1:
        names = choices([excerpt(t.headings[-1]) for t in found], "or")
        cause = f"there is more than one list: {names} could be {sheet.use.what}"
        raise sheet.error(0, f"{cause}; name one with --column")
    if not found[0].headings:
        raise sheet.error(0, "no line of it is made of numbers")
    return found[0]


def opened(table: Table) -> Table:
    """A list of lists as a matrix, and a pair such as (38, [1, 7, 11]) as one row."""
    nested = [cell for cell in table.column(0) if isinstance(cell, Group)]
    if len(nested) == len(table.rows):
        rows = [Row(x.line, cell.cells or [""]) for x, cell in zip(table.rows, nested, strict=True)]
        return Table(rows, listed=True)
    if nested and len(table.rows) == 2:
        return Table([Row(table.rows[0].line, table.column(0))], listed=True)
    return table if table.headings[0] else Table(table.rows, listed=True)


def _position(table: Table, column: str | int) -> int | None:
    """The column with this number, or else the one with this heading."""
    if re.fullmatch("[0-9]{1,9}", name := str(column)):
        return int(name) - 1 if 1 <= int(name) <= len(table.rows[0].cells) else None
    found = [j for j, x in enumerate(table.headings) if x == name]
    found = found or [j for j, x in enumerate(table.headings) if plain(x) == plain(name)]
    return found[0] if len(found) == 1 else None
