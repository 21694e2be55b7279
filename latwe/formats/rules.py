"""The rules in a table, by its headings: one to a row, or one down a column."""

import re
from itertools import pairwise

from . import cells, columns, implied, remarks, stored, vocabulary
from .cells import key
from .sheet import Entry, Group, Row, Sheet, Table, Use, excerpt
from .vocabulary import VAGUE, Role, role

RULE = Use("a vector", (Role.GENERATORS, Role.VECTOR, Role.MULTIPLIER))
CANDIDATES = Use("the multipliers", (Role.GENERATORS, Role.MULTIPLIER, Role.VECTOR, Role.A))


def read(sheet: Sheet, table: Table) -> list[Entry]:
    """Every rule in the table, with what the rest of the file says of its N and s."""
    implied.choose_by_size(sheet, table)
    if table.chosen is not None and table.headings:
        sheet.remarks.append(table.headings[table.chosen])  # it may state N or s
    if table.listed and table.having(Role.GENERATORS):
        entries = [stored.from_record(sheet, table.headings, row.cells) for row in table.rows]
    elif not (entries := stored.from_points(sheet, table)):
        header = implied.take_header(sheet, table)
        table = implied.from_shape(sheet, table)
        implied.head_multipliers(sheet, table)
        entries = _across(sheet, table) or _down(sheet, table)
        if header:
            entries[0].line, entries[0].s, entries[0].N = header.line, header.s, header.N
    remarks.complete(sheet, entries)
    return entries


def _across(sheet: Sheet, table: Table) -> list[Entry]:
    """A rule for each row, if the headings say that a row holds a whole vector or a multiplier."""
    names = table.headings
    parts, is_korobov = _parts(sheet, table) if names else ([], False)
    if not parts:
        return []
    start = []
    if len(parts) > 1 and re.fullmatch(r"\D+2", vocabulary.plain(names[parts[0]])):
        start = [1]
        guess = f"the components start at {excerpt(names[parts[0]])}; the first is taken as 1"
        sheet.doubt(f"{guess}. If they are multipliers, head them s=2, s=3 and so on")
    if is_keyed := names[0] == "key" and not table.having(Role.N):
        names[0] = "N" if implied.keys_are_above(table, parts[-1]) else "s" if is_korobov else "key"
    if left := sorted(set(_unexplained(table, Role.COMPONENT)) - set(parts)):
        sheet.doubt(f"the heading {table.quoted(left)} is not understood, so it is left out")
    sizes, d, entries = _sizes(sheet, table), table.having(Role.D), []
    for row in table.rows:
        texts = [row.cells[j] for j in parts]
        if len(texts) == 1 and not is_korobov:
            texts = columns.items(texts[0]) or texts
        while Role.S in sizes and len(texts) > 1 and texts[-1] in ("", "-"):  # a shorter rule
            texts.pop()
        g = start + cells.integers(sheet, [(row.line, text) for text in texts])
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
    """The columns that hold the rule of a row, and whether they hold a Korobov multiplier.

    There are none if the vector runs down a column. The surest headings are tried first.
    """
    roles, first, is_lone = table.roles, table.rows[0].cells, len(table.rows) == 1
    indices = [] if is_lone else [j for j in range(len(roles)) if columns.is_index(table, j)]
    has_N = any(j not in indices for j in table.having(Role.N))
    if (j := table.chosen) is not None:
        if any(map(columns.items, table.column(j))):
            return [j], False
        is_korobov = roles[j] is Role.MULTIPLIER or (roles[j] is Role.A and Role.S in roles)
        is_korobov |= roles[j] is not Role.VECTOR and has_N and not indices
        return [j] if is_korobov else [], True
    if parts := _numbered(sheet, table):
        return [] if parts[0] in indices and not has_N else parts, False
    lists = [j for j in table.having(Role.VECTOR) if any(map(columns.items, table.column(j)))]
    if lists := lists or [j for j in table.having(*VAGUE) if isinstance(first[j], Group)]:
        return [columns.one(sheet, table, lists)], False
    if (found := table.having(Role.MULTIPLIER)) and not (Role.VECTOR in roles and indices):
        return [columns.one(sheet, table, found)], True
    # The letter a is a multiplier, unless it is the first of a, b, c or stands beside an index.
    unknown, a = _unexplained(table), table.having(Role.A)
    is_row = has_N or (is_lone and not sheet.is_screening and first[1:] and Role.INDEX not in roles)
    has_size = has_N or table.having(Role.S, Role.M)
    if unknown and is_row and not indices and not (a and has_size and "b" not in table.headings):
        letters = [Role.A, Role.VECTOR, Role.D] if len(unknown) > 1 else [Role.A, Role.VECTOR]
        parts = sorted(unknown + table.having(*letters))
        guess = f"the columns {table.quoted(parts)} are taken as components"
        sheet.doubt(f"{guess}; if they are, head them z1, z2 and so on")
        return parts, False
    is_indexed = table.having(Role.INDEX, Role.VECTOR) or "0" in (first[j] for j in indices)
    is_down = indices and (first[1:] == [""] or (is_indexed and "1" in (first[j] for j in a)))
    is_rule = is_lone or has_size or table.having(Role.D, Role.DEGREE)
    return a[:1] if is_rule and not is_down else [], True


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
        counts = columns.is_index(table, j)
        if counts or (kind is not Role.N and len(set(table.column(j))) > 1):
            del sizes[kind]
            if kind is Role.S or counts:
                index.append(j)
    j = columns.find(sheet, table, [*index, *sizes.values()])
    groups: dict[str, list[Row]] = {}
    for row in table.rows:
        groups.setdefault(row.cells[sizes[Role.N]] if Role.N in sizes else "", []).append(row)
    entries, is_bare = [], table.roles[j] is not Role.VECTOR
    for rows in groups.values():
        rows = columns.in_order(sheet, rows, [] if sheet.is_screening and is_bare else index)
        g = cells.integers(sheet, [(row.line, row.cells[j]) for row in rows])
        entries.append(_sized(sheet, Entry(g, is_bare=is_bare), rows[0], table, sizes))
    if not sheet.is_screening:
        _check_bare(sheet, table, j, entries[-1])
    return entries


def _check_bare(sheet: Sheet, table: Table, j: int, entry: Entry) -> None:
    """Doubt or refuse a column whose numbers may not be components."""
    g, is_vague = entry.g, table.roles[j] is Role.A
    is_vague |= table.listed and any(table.headings[j : j + 1]) and table.roles[j] in VAGUE
    is_said = any(map(implied.HINTS_AT_KOROBOV.search, sheet.remarks))
    is_odd = g[0] != 1 and (is_said or is_vague or (len(g) == 1 and (entry.N or entry.s)))
    if is_odd or (entry.is_bare and implied.are_multipliers(sheet, table.column(j))):
        sheet.doubt("this is taken as a vector; if it is a Korobov multiplier, head it multiplier")
    N = len(g) + 1
    if entry.is_bare and N > 3 and g[0] > 1 and g == [k * g[0] % N for k in range(1, N)]:
        sheet.doubt("this is taken as a vector; if the rows are points, put the origin first")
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
