"""Rules from named fields: the rows of a table, or the objects of a JSON file."""

import re

from .. import cells, headings, table
from ..entry import Entry
from ..headings import Role
from ..sheet import Row, Sheet, excerpt

LIST = re.compile(r"^[\[({]|\d(?:[,;] *| +)[-+]?\d")


def is_list(cell: str) -> bool:
    """Whether a cell holds several numbers, and not one with a decimal comma or with thousands."""
    one = cells.GROUPED.fullmatch(cell) or re.fullmatch(r"[-+]?\d+,0+", cell)
    return LIST.search(cell) is not None and not one


def entries(sheet: Sheet, names: list[str]) -> list[Entry] | None:
    """The rule of each row. Each has a cell for each name. None means that no field is a vector."""
    columns = _columns(sheet, names)
    N, s, a = (_single(sheet, names, columns, role) for role in (Role.N, Role.S, Role.MULTIPLIER))
    vector, unknown = _single(sheet, names, columns, Role.VECTOR), columns[Role.UNKNOWN]
    listed = vector is not None and any(is_list(row.cells[vector]) for row in sheet.rows)
    parts: list[int] = []
    implied: list[int] = []
    if columns[Role.COMPONENT]:
        parts, implied = _in_order(sheet, names, columns[Role.COMPONENT])
    elif vector is not None and (listed or (not unknown and a is None)):
        parts = [vector]
        if not listed and s is None and any(row.cells[vector] != "1" for row in sheet.rows):
            sheet.doubt("the vector has one component; if it is a Korobov multiplier, head it a")
    elif a is None or (unknown and names[a] == "a" and (s is None or "b" in names)):
        letters = [j for j in columns[Role.NOTE] if names[j] == "d" and "c" in names]
        parts = sorted(j for j in (*unknown, *letters, vector, a) if j is not None)
        if not parts:
            return None
        sheet.doubt(
            f"the columns {_quoted(names, parts)} are taken as components; if they are, "
            "head them z1, z2 and so on"
        )
    if left := [j for j in unknown if j not in parts]:
        sheet.doubt(f"the heading {_quoted(names, left)} is not understood, so it is left out")
    found = []
    for row in sheet.rows:
        entry = Entry([], _size(sheet, row, N), row.line, _size(sheet, row, s))
        if parts:
            entry.g = implied + _components(sheet, row, parts, entry.s is not None, listed)
        elif a is not None:
            entry.multiplier = cells.whole(sheet, row.line, row.cells[a])
        if N is not None and names[N] == "n" and (entry.N or 0) <= max(entry.g, default=0):
            raise sheet.error(row.line, "n is not above every component; if it is N, head it N")
        found.append(entry)
    return found


def _columns(sheet: Sheet, names: list[str]) -> dict[Role, list[int]]:
    """The columns of each role. Text and fractions under an unknown heading are notes."""
    columns: dict[Role, list[int]] = {role: [] for role in Role}
    for j, name in enumerate(names):
        columns[headings.role(name)].append(j)
    bare = [j for j in columns[Role.UNKNOWN] if re.fullmatch("[0-9]{1,7}", names[j])]
    if len(bare) > 1 and names[bare[0]] in ("0", "1") and not columns[Role.COMPONENT]:
        columns[Role.COMPONENT] = bare
        columns[Role.UNKNOWN] = sorted(set(columns[Role.UNKNOWN]) - set(bare))
    if len(columns[Role.N]) > 1 and names.count("N") == 1:
        columns[Role.UNKNOWN] += [j for j in columns[Role.N] if names[j] != "N"]
        columns[Role.N] = [names.index("N")]
    # With no heading that names the rule, a cell that is no integer may be a damaged component.
    if columns[Role.COMPONENT] or columns[Role.S] or len(columns[Role.UNKNOWN]) == 1:
        named = columns[Role.COMPONENT] or columns[Role.VECTOR] or columns[Role.MULTIPLIER]
        columns[Role.UNKNOWN] = [
            j
            for j in columns[Role.UNKNOWN]
            if not named
            or any(re.fullmatch(r"[-+]?\d+(\.0*)?", row.cells[j]) for row in sheet.rows)
        ]
    return columns


def _single(
    sheet: Sheet, names: list[str], columns: dict[Role, list[int]], role: Role
) -> int | None:
    if len(found := columns[role]) > 1:
        raise sheet.error(0, f"the headings {_quoted(names, found)} mean the same; keep only one")
    return found[0] if found else None


def _in_order(sheet: Sheet, names: list[str], parts: list[int]) -> tuple[list[int], list[int]]:
    """The columns of the components by their numbers, and the leading 1 if it is left out."""
    keys = {j: headings.numbered(names[j]) for j in parts}
    stems = {stem for stem, _ in keys.values()}
    if len(stems) > 1 and len(usual := stems & {"g", "z"}) == 1:
        others = [j for j in parts if keys[j][0] not in usual]
        sheet.doubt(f"the heading {_quoted(names, others)} is not understood, so it is left out")
        parts, stems = [j for j in parts if keys[j][0] in usual], usual
    parts = sorted(parts, key=keys.__getitem__)
    numbers = [keys[j][1] for j in parts]
    first = numbers[0]
    if len(stems) > 1 or first > 2 or numbers != list(range(first, first + len(parts))):
        cause = "do not number the components of one vector, each once and from 0 or 1"
        raise sheet.error(0, f"the headings {_quoted(names, parts)} {cause}")
    if first == 2:
        sheet.doubt(f"the components start at {excerpt(names[parts[0]])}; the first is taken as 1")
    return parts, [1] * (first == 2)


def _size(sheet: Sheet, row: Row, column: int | None) -> int | None:
    if column is None:
        return None
    cell = row.cells[column]
    value = cells.expression(cell) if re.search(r"\^|\*\*", cell) else None
    value = cells.whole(sheet, row.line, cell) if value is None else value
    if value < 1:
        raise sheet.error(row.line, f"N and s must be at least 1, not {excerpt(cell)}")
    return value


def _components(sheet: Sheet, row: Row, parts: list[int], has_s: bool, listed: bool) -> list[int]:
    texts = [row.cells[j] for j in parts]
    if listed and len(texts) == 1:
        texts = table.split(texts[0].strip("[](){} ")) or [""]
    while has_s and len(texts) > 1 and texts[-1] in ("", "-"):  # a shorter rule than the widest
        texts.pop()
    return [cells.whole(sheet, row.line, text) for text in texts]


def _quoted(names: list[str], columns: list[int]) -> str:
    return excerpt(", ".join(names[j] for j in columns))
