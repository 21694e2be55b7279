"""The rules in a table: one to a row, or one down a column."""

import re
from itertools import pairwise

from ..runtime.integers import brief
from . import cells, columns, lines, remarks, stored, vocabulary
from .cells import key
from .sheet import Entry, Group, Row, Sheet, Table, Use, excerpt
from .vocabulary import VAGUE, Role, role

RULE = Use("a vector", (Role.GENERATORS, Role.VECTOR, Role.MULTIPLIER))
CANDIDATES = Use("the multipliers", (Role.GENERATORS, Role.MULTIPLIER, Role.VECTOR, Role.A))
S_LABEL = re.compile(r"^s\b|dimension", re.IGNORECASE)  # the comment that marks a number as s
N_LABEL = re.compile(r"^n\b|modulus|points", re.IGNORECASE)
EXTRA_LABELS = ("base", "maximum level", "merit", "time")  # in LatNet Builder's oldest layout
# Several numbers in one cell, and not one with thousands separators or a decimal comma.
SEVERAL = re.compile(rf"1([ ,]\d\d\d){{2}}|(?!({cells.GROUPED.pattern}|-?\d+,0+)$)\S*\d[,; ]+-?\d")


def read(sheet: Sheet, table: Table) -> list[Entry]:
    """Every rule in the table, with what the rest of the file says of its N and s."""
    if table.listed and table.having(Role.GENERATORS):
        entries = [stored.from_record(sheet, table.headings, row.cells) for row in table.rows]
    elif not (entries := stored.from_points(sheet, table)):
        header = _take_header(sheet, table)
        table = _headed(sheet, table)
        entries = _across(sheet, table) or _down(sheet, table)
        if header:
            entries[0].line, entries[0].s, entries[0].N = header.line, header.s, header.N
    chosen = table.headings[table.chosen :][:1] if table.chosen is not None else []
    remarks.complete(sheet, entries, remarks.stated(sheet.remarks + chosen))
    return entries


def _take_header(sheet: Sheet, table: Table) -> Entry | None:
    """Take off first lines that hold s and N. A comment marks them, or the file is LDData's."""
    rows, declared = table.rows, remarks.declares_lattice("\n".join(sheet.remarks))
    may_be_rule = sheet.use is RULE or declared or ["1"] in [row.cells for row in rows[1:5]]
    if table.listed or len(rows) < 2 or len(rows[0].cells) > 1 or not may_be_rule:
        return None
    first_s, second_s = (S_LABEL.search(row.label) for row in rows[:2])
    if N_LABEL.search(rows[0].label):
        order = "Ns" if second_s else "N"
    elif (declared or (first_s and not second_s)) and (rows[0].cells != ["1"] or len(rows) == 3):
        order = "sN" if declared or rows[1].cells != ["1"] else "s"
    else:
        return None
    values = [cells.size(sheet, row.line, " ".join(row.cells)) for row in rows[: len(order)]]
    sizes = dict(zip(order, values, strict=True))
    table.rows = [row for row in rows[len(order) :] if row.label.lower() not in EXTRA_LABELS]
    if not table.rows:
        raise sheet.error(rows[0].line, "there are no components below the header")
    table.headings, table.listed = ["g"] * (len(table.rows[0].cells) == 1), True
    return Entry([], sizes.get("N"), rows[order == "Ns"].line, sizes.get("s"))


def _headed(sheet: Sheet, table: Table) -> Table:
    """Give rows that have no headings those that their shape calls for, if it calls for any."""
    rows, is_lone = table.rows, len(table.rows) == 1
    if table.headings or table.chosen is not None or len(rows[0].cells) < 2:
        return table
    if all(len(row.cells) == 2 and isinstance(row.cells[1], Group) for row in rows):
        return table if is_lone and not _is_above(table, 1) else Table(rows, ["key", "g"])
    if all(map(_after_N, rows)) and not (is_lone and table.listed):
        N = key((found := list(filter(None, map(_after_N, rows))))[0].cells[0]) or 0
        if not is_lone or N in (sheet.N, remarks.only(remarks.stated(sheet.remarks), Role.N)):
            return Table(found, ["N", "g"])
        sheet.doubt(f"{brief(N)} is taken as a component; if it is N, put the line N,g above it")
    firsts = set(map(key, table.column(0)))
    is_array = sheet.use is CANDIDATES and table.listed and len(rows[0].cells) == sheet.s
    is_array = is_array and not is_lone and columns.index_fault(table, 0) is not None
    if (firsts == {1} and (table.listed or not is_lone)) or (is_array and sheet.N not in firsts):
        return Table([Row(row.line, [Group.across(row.line, row.cells)]) for row in rows], ["g"])
    return table


def _after_N(row: Row) -> Row | None:
    """N and the vector, if the row is N, perhaps s on either side of it, and a vector from 1."""
    first, second = key(row.cells[0]) or 0, key(row.cells[1]) or 0 if row.cells[2:] else 0
    at = 1 if first > second == 1 else 2 * (min(first, second) == len(row.cells) - 2 > 1)
    g = list(map(key, row.cells[at:])) if at else [0]
    if g[0] != 1 or any(x is None or x >= max(first, second) for x in g):
        return None
    return Row(row.line, [row.cells[second > first], Group.across(row.line, row.cells[at:])])


def _items(cell: str) -> list[str]:
    """The numbers in a cell, if it holds a list."""
    if isinstance(cell, Group):
        return cell.cells or [""]
    return lines.split(cell) if SEVERAL.match(cell) else []


def _is_above(table: Table, j: int) -> bool:
    """Whether each key in the first column exceeds the numbers in this one, as N would."""
    pairs = ((row[0], x) for _, row, _ in table.rows for x in _items(row[j]) or [row[j]])
    return all((key(N) or 0) > (key(x) or 0) for N, x in pairs)


def _across(sheet: Sheet, table: Table) -> list[Entry]:
    """A rule for each row, if the headings say that a row holds a whole vector or a multiplier."""
    names, entries = table.headings, []
    parts, is_korobov = _parts(sheet, table) if names else ([], False)
    if not parts:
        return []
    if lacks_1 := len(parts) > 1 and re.fullmatch(r"\D+2", vocabulary.plain(names[parts[0]])):
        sheet.doubt(f"the components start at {excerpt(names[parts[0]])}; the first is taken as 1")
    if is_keyed := names[0] == "key" and not table.having(Role.N):
        names[0] = "N" if _is_above(table, parts[-1]) else "s" if is_korobov else "key"
    if left := sorted(set(_unexplained(table, Role.COMPONENT)) - set(parts)):
        sheet.doubt(f"the heading {table.quoted(left)} is not understood, so it is left out")
    sizes, d = _sizes(sheet, table), table.having(Role.D)
    for row in table.rows:
        texts = [row.cells[j] for j in parts]
        texts = texts if len(texts) > 1 or is_korobov else _items(texts[0]) or texts
        while Role.S in sizes and len(texts) > 1 and texts[-1] in ("", "-"):  # a shorter rule
            texts.pop()
        g = [1] * bool(lacks_1) + cells.integers(sheet, [(row.line, text) for text in texts])
        entry = Entry([], multiplier=g[0]) if is_korobov else Entry(g)
        entries.append(_sized(sheet, entry, row, table, sizes))
        if is_korobov and d and not entry.s and key(row.cells[d[0]]) == sheet.s:
            entry.s = sheet.s  # d may be the degree, so it only picks among the rows
    divide = all(b.N and (a.N or 1) % b.N == 0 for a, b in pairwise(entries))
    if is_keyed and entries[1:] and divide and any(x.g[:1] not in ([], [1]) for x in entries):
        example = '{"generators": [[36, [1, 2, 13]], [4, [0, 1, 1]]]}'
        raise sheet.error(0, f"these look like the generators of one rule; write {example}")
    return entries


def _parts(sheet: Sheet, table: Table) -> tuple[list[int], bool]:
    """The columns that hold the rule of a row, and whether they hold a Korobov multiplier."""
    roles, first, is_lone = table.roles, table.rows[0].cells, len(table.rows) == 1
    indices = [j for j in range(len(roles)) if not (is_lone or columns.index_fault(table, j))]
    has_N = any(j not in indices for j in table.having(Role.N))
    if (j := table.chosen) is not None:
        is_list = any(map(_items, table.column(j)))
        is_korobov = roles[j] is not Role.VECTOR and has_N and not indices
        is_korobov |= roles[j] is Role.MULTIPLIER or (roles[j] is Role.A and Role.S in roles)
        return [j] * (is_list or is_korobov), not is_list
    if parts := _numbered(sheet, table):
        return ([] if parts[0] in indices and not has_N else parts), False
    lists = [j for j in table.having(Role.VECTOR) if any(map(_items, table.column(j)))]
    if lists := lists or [j for j in table.having(*VAGUE) if isinstance(first[j], Group)]:
        return [columns.one(sheet, table, lists)], False
    if (found := table.having(Role.MULTIPLIER)) and not (Role.VECTOR in roles and indices):
        return [columns.one(sheet, table, found)], True
    # The letter a may also stand over a vector, or be the first of components a, b, c.
    unknown, a = _unexplained(table), table.having(Role.A)
    is_row = has_N or (is_lone and sheet.use is RULE and first[1:] and Role.INDEX not in roles)
    is_lcg = a and "b" not in table.headings and table.having(Role.S, Role.M)
    if unknown and is_row and not indices and not is_lcg:
        parts = sorted(unknown + table.having(Role.A, Role.VECTOR, *[Role.D] * (len(unknown) > 1)))
        guess = f"the columns {table.quoted(parts)} are taken as components"
        sheet.doubt(f"{guess}; if they are, head them z1, z2 and so on")
        return parts, False
    is_indexed = table.having(Role.INDEX, Role.VECTOR) or "0" in (first[j] for j in indices)
    is_down = indices and (first[1:] == [""] or (is_indexed and "1" in (first[j] for j in a)))
    is_rule = is_lone or has_N or table.having(Role.S, Role.M, Role.D, Role.DEGREE)
    return (a[:1] if is_rule and not is_down else []), True


def _unexplained(table: Table, *more: Role) -> list[int]:
    """The columns of integers under unknown headings. A record may have any keys besides."""
    found = [] if table.listed or table.chosen is not None else table.having(Role.UNKNOWN, *more)
    return [j for j in found if any(key(cell) is not None for cell in table.column(j))]


def _numbered(sheet: Sheet, table: Table) -> list[int]:
    """The columns of components such as z1, z2, …, in order."""
    series = vocabulary.numbered(table.headings)
    stems = [stem for stem in series if role(f"{stem}1") is Role.COMPONENT]
    bare = [""] * ([number for number, _ in series.get("", [])[:2]] in ([0, 1], [1, 2]))
    stems = [stem for stem in stems if stem in ("g", "z")] or stems or bare
    found = [pair for stem in stems for pair in series[stem]]
    if len(found) < 2 and (table.having(Role.VECTOR, Role.MULTIPLIER) or not table.having(Role.N)):
        return []
    parts, starts = [j for _, j in found], {number - i for i, (number, _) in enumerate(found)}
    if stems[1:] or starts not in (set(), {0}, {1}, {2}):
        cause = "do not number the components of one vector, each once and from 0 or 1"
        raise sheet.error(0, f"the headings {table.quoted(parts)} {cause}")
    return parts


def _down(sheet: Sheet, table: Table) -> list[Entry]:
    """The vector that runs down a column, or one for each value in a column of N."""
    table = columns.upright(sheet, table)
    sizes, index = _sizes(sheet, table) if table.headings[1:] else {}, table.having(Role.INDEX)
    for kind, j in list(sizes.items()):  # a column of s that varies is an index, as is n = 1, 2, …
        counts = not columns.index_fault(table, j)
        if counts or (kind is not Role.N and len(set(table.column(j))) > 1):
            del sizes[kind]
            index += [j] * (kind is Role.S or counts)
    j = columns.find(sheet, table, [*index, *sizes.values()])
    groups: dict[str, list[Row]] = {}
    for row in table.rows:
        groups.setdefault(row.cells[sizes[Role.N]] if Role.N in sizes else "", []).append(row)
    entries, is_bare = [], table.roles[j] is not Role.VECTOR
    for rows in groups.values():
        rows = columns.in_order(sheet, rows, index if sheet.use is RULE or not is_bare else [])
        g = cells.integers(sheet, [(row.line, row.cells[j]) for row in rows])
        entries.append(_sized(sheet, Entry(g, is_bare=is_bare), rows[0], table, sizes))
    if sheet.use is RULE:
        _check_bare(sheet, table, g, table.roles[j] is Role.A or (len(g) == 1 and bool(sizes)))
    return entries


def _check_bare(sheet: Sheet, table: Table, g: list[int], may_be_korobov: bool) -> None:
    """Doubt or refuse a column whose numbers may not be components."""
    is_said = any(re.search(r"(?i)\bmultipliers\b|korobov(?! space)", x) for x in sheet.remarks)
    if g[0] != 1 and (is_said or may_be_korobov):
        sheet.doubt("this is taken as a vector; if it is a Korobov multiplier, head it multiplier")
    if len(g) > 3 and len(table.roles) == 1 and not table.listed:
        cause = "this 0 looks like the name that pandas gives a column; if it is, remove it"
        if is_header := g[2] == 1 and len(g) - 2 <= g[0] and g[1] > max(g[0], *g[2:]):
            cause = 'the first two numbers look like s and N; if they are, add the line "# lattice"'
        if is_header or g[:2] == [0, 1]:
            raise sheet.error(table.rows[0].line, f"{cause}, and if not, write them in brackets")


def _sizes(sheet: Sheet, table: Table) -> dict[Role, int]:
    """The columns of N, s and M, as far as there are any."""
    sizes: dict[Role, int] = {}
    for kind in (Role.N, Role.S, Role.M):
        found = [j for j in table.having(kind) if j != table.chosen and any(table.column(j))]
        if len(found := [j for j in found if table.headings[j] in "NsM"] or found) > 1:
            raise sheet.error(0, f"the headings {table.quoted(found)} mean the same; keep one")
        sizes.update(zip([kind], found, strict=False))
    return sizes


def _sized(sheet: Sheet, entry: Entry, row: Row, table: Table, sizes: dict[Role, int]) -> Entry:
    """The entry with the N and s of its row."""
    found = {x: cells.size(sheet, row.line, row.cells[j]) for x, j in sizes.items() if x != Role.M}
    entry.line, entry.N, entry.s = row.line, found.get(Role.N), found.get(Role.S)
    if entry.N and table.headings[sizes[Role.N]] == "n" and max(entry.g, default=0) >= entry.N:
        raise sheet.error(row.line, "n is not above every component; if it is N, head it N")
    if (j := sizes.get(Role.M)) is not None:
        remarks.try_M(sheet, entry, table.headings[j], key(row.cells[j]) or 0)
    return entry
