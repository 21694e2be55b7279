"""Which column of a table holds the numbers that are wanted, and which is their index."""

import re

from . import cells, lines, vocabulary
from .sheet import Group, Row, Sheet, Table, choices, excerpt
from .vocabulary import VAGUE, Role

# Several numbers in one cell, and not one with thousands separators or a decimal comma.
SEVERAL = re.compile(rf"1([ ,]\d\d\d){{2}}|(?!({cells.GROUPED.pattern}|-?\d+,0+)$)\S*\d[,; ]+-?\d")


def items(cell: str) -> list[str]:
    """The numbers in a cell, if it holds a list."""
    if isinstance(cell, Group):
        return cell.cells or [""]
    return lines.split(cell) if SEVERAL.match(cell) else []


def upright(sheet: Sheet, table: Table) -> Table:
    """The table with rows of one width. A list that runs across one row is turned to run down."""
    line, first, _ = table.rows[0]
    if len(table.rows) == 1 < len(first) and table.chosen is None:
        series = [x for x in vocabulary.numbered(table.headings).values() if len(x) > 1]
        if len(series) == 1:
            return Table([Row(line, [str(k), first[j]]) for k, j in series[0]], ["key", ""], True)
        if first in (["0", "1"], ["1", "1"]) and not (table.listed or table.headings):
            cause = "these may be two entries, or an index and one; write a list such as [1, 1]"
            raise sheet.error(line, cause)
        if not table.headings or (not table.listed and len(table.having(*VAGUE)) == len(first) > 2):
            return Table([Row(line, [cell]) for cell in first], listed=True)
    check_widths(sheet, table)
    return table


def check_widths(sheet: Sheet, table: Table) -> None:
    line, first, _ = table.rows[0]
    for row in table.rows:
        if len(row.cells) == len(first):
            continue
        wide = row if len(row.cells) > len(first) else table.rows[0]
        if not cells.is_number(wide.cells[-1]):
            raise sheet.error(wide.line, "there is text after the number; put # before it")
        hint = ". If the rows are one list, put brackets round it" * (len(first) > 2)
        if wide is row and any(len(cell) == 3 for cell in row.cells[1:]):
            hint = f"; if that is a thousands separator, save the file without{hint}"
        cause = f"the number of entries is {len(row.cells)}, but {len(first)} in line {line}"
        raise sheet.error(row.line, cause + hint * (Role.BASIS not in sheet.use.roles))


def find(sheet: Sheet, table: Table, keys: list[int]) -> int:
    """The column of the numbers that the file is read for. It is none of the `keys`."""
    if table.chosen is not None:
        return table.chosen
    roles, use, line = table.roles, sheet.use, table.rows[0].line
    free = [j for j, role in enumerate(roles) if j not in keys and role is not Role.INDEX]
    others = [j for j in free if not is_index(table, j)]
    numeric = [j for j in others if any(map(cells.is_number, table.column(j)))]
    named = [j for j in free if roles[j] in use.roles]  # but "component" may head an index too
    named = [j for j in named if j in others or not others or "omp" not in table.headings[j]]
    vague = [j for j in numeric if roles[j] in VAGUE and j not in named]
    if use.integers:
        whole = [j for j in vague if not all(map(cells.is_fraction, table.column(j)[1:] or [""]))]
        found = [j for j in named if j in others] or named or whole or vague
    else:  # beside "count", a column "fft" is as likely to be the user's own
        found = sorted(named + vague)
    found = found or numeric or others[-1:] or free[-1:]
    is_cut = table.open_ended and len(roles) == 1 < len(table.rows) and not others
    if is_cut or not found or not any(table.column(found[0])):
        raise sheet.error(line, "there is an index, but no column beside it")
    j = one(sheet, table, found)
    name = table.headings[j] if table.headings else ""
    could_be_index = not use.integers and len(table.rows) > 1 and j not in others
    if roles[j] not in (*VAGUE, *use.roles):
        if (table.listed and use.integers and len(name) > 1) or (j in others and not numeric):
            raise sheet.error(0, f"it has only {excerpt(name)}, which is not {use.what}")
        sheet.doubt(f"{excerpt(name)} is read, though it is not the heading of {use.what}")
    elif name and j not in named and (len(numeric) > 1 or could_be_index):
        sheet.doubt(f"column {excerpt(name)} is taken as {use.what.replace('a ', 'the ', 1)}")
    return j


def one(sheet: Sheet, table: Table, found: list[int]) -> int:
    """The only one of these columns, where equal columns count as one."""
    if len(found) == 1 or len({tuple(table.column(j)) for j in found}) == 1:
        return found[0]
    names = [excerpt(table.headings[j]) if table.headings else f"column {j + 1}" for j in found]
    cause = f"{choices(names, 'or')} could be {sheet.use.what}; name one with --column"
    fault = table.roles[found[0]] in VAGUE and index_fault(table, found[0])
    if fault and (not table.headings or (sheet.use.integers and not table.listed)):
        raise sheet.error(fault[0], f"column {found[0] + 1} has {fault[1]}, so {cause}")
    raise sheet.error(0, "there is more than one list: " * table.listed + cause)


def is_index(table: Table, column: int) -> bool:
    return index_fault(table, column) is None


def index_fault(table: Table, column: int) -> tuple[int, str] | None:
    """The line at which a column fails to count up from 0 or 1, and how."""
    start = 0 if cells.key(table.rows[0].cells[column]) == 0 else 1
    for expected, row in enumerate(table.rows, start):
        if cells.key(row.cells[column]) != expected:
            return row.line, f"{excerpt(row.cells[column])} where an index would have {expected}"
    return None


def in_order(sheet: Sheet, rows: list[Row], index: list[int]) -> list[Row]:
    """The rows in the order of the last of these columns, which must count up from 0 or 1."""
    for j in index[-1:]:
        rows = sorted(rows, key=lambda row: cells.whole(sheet, row.line, row.cells[j]))
        if fault := index_fault(Table(rows), j):
            raise sheet.error(fault[0], "the key is " + fault[1].replace('"', ""))
    return rows
