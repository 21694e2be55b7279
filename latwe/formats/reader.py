"""From a file to the one table in it that the caller wants."""

import re

from numpy.lib.format import MAGIC_PREFIX

from ..runtime import files
from ..runtime.integers import integer
from . import brackets, decoding, lines, remarks, text
from .sheet import Group, Row, Sheet, Table, Use, choices, excerpt
from .vocabulary import VAGUE, Role, plain

Column = str | int | None  # a heading, or a number from 1
TERM = re.compile(r"([0-9]+)?(?: ?\*? ?(z)(?:(?:\^|\*\*)([0-9]+))?)?")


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
    if column is not None:
        table.chosen = _position(sheet, table, str(column))
    return sheet, table


def _from_text(sheet: Sheet, content: str, column: Column) -> Table:
    text.check_size(sheet.name, content)
    remarks.check_kind(sheet, content)
    if Role.COUNT in sheet.use.roles:
        content = _terms_as_rows(content)
    code, comments = text.separate(content)
    sheet.remarks += filter(None, comments)
    outside, lists = brackets.fold(sheet, brackets.enclose(sheet, code))
    if table := lines.read(sheet, outside.split("\n"), comments, lists):
        above = "\n".join(outside.split("\n", table.rows[0].line - 1)[:-1])
        in_titles = sum(len(lists[int(mark)].rows) for mark in lines.MARK.findall(above))
        if in_titles >= sum(len(row.cells) for row in table.rows) and not table.headings[1:]:
            raise sheet.error(table.rows[0].line, "there are numbers both in and outside a list")
        return table
    found = _likeliest(sheet.use, *brackets.tables(sheet, outside, lists), column)
    if len(found) > 1:
        names = choices([excerpt(t.headings[-1]) for t in found], "or")
        cause = f"there is more than one list: {names} could be {sheet.use.what}"
        raise sheet.error(0, f"{cause}; name one with --column")
    if not found[0].headings:
        raise sheet.error(0, "no line of it is made of numbers")
    return found[0]


def _terms_as_rows(content: str) -> str:
    """A polynomial such as 1 + 4z^3 as a table of weights and counts. Other text is unchanged."""
    polynomial = re.sub(r"\A\s*W(\(z\))? *=", "", content)
    terms = [TERM.fullmatch(term.strip()) for term in polynomial.split("+")]
    if not all(term and term[0] for term in terms) or not any(term and term[2] for term in terms):
        return content
    rows = (f"{x[3] or int(bool(x[2]))},{x[1] or 1}" for x in terms if x)
    return "\n".join(["weight,count", *rows])


def _likeliest(use: Use, tables: list[Table], single: Table, column: Column) -> list[Table]:
    """The tables with the best claim to be the one that is wanted. `single` has the scalars."""
    named = [t for t in (*tables, single) if plain(str(column)) in map(plain, t.headings)]
    if column and named:
        return named[:1]
    if Role.GENERATORS in use.roles and single.having(Role.GENERATORS):
        return [single]
    for wanted in use.roles:
        if found := [t for t in tables if t.having(wanted)]:
            return found
    # A scalar such as a = 76 competes with a list of no known name, unless that starts as a vector.
    found = [t for t in tables if t.having(*VAGUE)]
    has_vector = any(t.rows[0].cells[-1] == "1" for t in found)
    if single.having(*{*use.roles, Role.A, Role.COMPONENT} - {Role.M}) and not has_vector:
        found.append(single)
    return found or tables or [single]


def opened(table: Table) -> Table:
    """A list of lists as a matrix, and a pair such as (38, [1, 7, 11]) as one row."""
    nested = [cell for cell in table.column(0) if isinstance(cell, Group)]
    if len(nested) == len(table.rows):
        rows = [Row(x.line, cell.cells or [""]) for x, cell in zip(table.rows, nested, strict=True)]
        return Table(rows, listed=True)
    if nested and len(table.rows) == 2:
        return Table([Row(table.rows[0].line, table.column(0))], listed=True)
    return table if table.headings[0] else Table(table.rows, listed=True)


def _position(sheet: Sheet, table: Table, name: str) -> int:
    """The column with this number, or else the one with this heading."""
    width = len(table.rows[0].cells)
    if re.fullmatch("[0-9]{1,9}", name):
        found = [j for j in range(width) if j + 1 == int(name)]
    else:
        found = [j for j, x in enumerate(table.headings) if x == name]
        found = found or [j for j, x in enumerate(table.headings) if plain(x) == plain(name)]
    if len(found) != 1:
        way_out = choices([f"give a number up to {width}", *map(excerpt, table.headings)], "or")
        raise sheet.error(0, f"no one column is {excerpt(name)}; {way_out}")
    return found[0]
