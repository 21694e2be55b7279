"""Numbers under keys, as in source code: vectors keyed by N, or components keyed by index."""

import re
from collections.abc import Iterator
from itertools import pairwise

from .. import cells, lists, remarks, table
from ..entry import Entry
from ..sheet import Row, Sheet

SIZE = r"(?P<N>[0-9]++(?:(?:\^|\*\*)[0-9]++(?:[-+][0-9]++)?)*+)"
BODY = r"(?P<g>\s*+[-+]?\d[^][(){}]*+)"
LIST = rf"""["']?(?:(?:np\.)?array\(|c(?=\())?[\[({{]{BODY}[])}}]"""
# Each gives N and the components. They are tried in turn, and one must fit the whole file.
NOTATION = re.compile(rf"\( *+{SIZE} *+;(?P<g>[^][(){{}};]++)\)")  # (38; 1, 7, 11)
SUBSCRIPT = re.compile(rf"(?<=\w)\[{SIZE}\] *+=\s*+{LIST}")  # rules[38] = {1, 7, 11}
PAIR = re.compile(  # 38: [1, 7, 11], or (38, [1, 7, 11])
    rf"""(?:^|(?<=[\[({{,])) *+["']?{SIZE}["']?[ \t]*+(?:[:,;]|[-=]>)?\s*+{LIST}""", re.M
)
LINE = re.compile(rf"^ *+{SIZE} *+:(?P<g> *+-?\d++[ ,]++[-\d][^:\n]*+)$", re.M)  # 38: 1, 7, 11
DECLARATION = re.compile(r"\w[ *]+\w+\Z")  # a type and a name, so the subscript is a length

VALUE = r" *+(?P<value>[^,;})\]\n]*+)"
INDEXED = (
    re.compile(
        rf"""(?:^|(?<=[{{(,])) *+["']?(?P<j>[0-9]{{1,9}})["']? *+(?::|[-=]>){VALUE}""", re.M
    ),
    re.compile(rf"(?<!\w)(?P<name>\w*+)[\[(](?P<j>[0-9]{{1,9}})[])] *+=(?!\s*+[\[({{]){VALUE}"),
    re.compile(rf"""(?<!\w)(?P<name>[gz])_?(?P<j>[0-9]{{1,9}})["']? *+[=:]{VALUE}"""),
)


def by_N(sheet: Sheet) -> list[Entry] | None:
    """Vectors that each follow their N. A key that is not above its vector is something else."""
    code = sheet.code
    for pattern in (NOTATION, SUBSCRIPT, PAIR, LINE):
        if not (found := _all_numbers(sheet, pattern)):
            continue
        sheet.rows = [Row(line, _cells(sheet, match["g"], line)) for line, match in found]
        entries = []
        for row, (_, match) in zip(sheet.rows, found, strict=True):
            if lists.AFTER.match(code, match.end()) and code[match.end() :][:1] != "'":
                raise sheet.error(row.line, "something is done to this list; save the result")
            g = [cells.whole(sheet, row.line, cell) for cell in row.cells]
            entries.append(Entry(g, cells.expression(match["N"]), row.line))
        first, before = entries[0], code[: found[0][1].start()]
        if pattern is not NOTATION and any((e.N or 0) <= max(e.g) for e in entries):
            return None
        if len(entries) > 1:
            return _table_or_rule(sheet, entries, before)
        is_length = len(first.g) == first.N or DECLARATION.search(before[-80:])
        if pattern is SUBSCRIPT and (is_length or remarks.stated_N(sheet, first.g)):
            return None
        return entries
    return None


def by_index(sheet: Sheet) -> list[Entry] | None:
    """Components that each follow their index, in any order."""
    for pattern in INDEXED:
        if len(found := _all_numbers(sheet, pattern)) < 2:
            continue
        if len({match.groupdict().get("name") for _, match in found}) > 1:
            raise sheet.error(0, "entries of more than one array are set; keep only the vector")
        found.sort(key=lambda item: int(item[1]["j"]))
        for j, (line, match) in enumerate(found, min(1, int(found[0][1]["j"]))):
            if int(match["j"]) != j:
                raise sheet.error(line, f"the key is {match['j']} where an index would have {j}")
        sheet.rows = [Row(line, [match["value"].strip("\"' \t")]) for line, match in found]
        return [Entry([cells.whole(sheet, row.line, row.cells[0]) for row in sheet.rows])]
    return None


def _all_numbers(sheet: Sheet, pattern: re.Pattern[str]) -> list[tuple[int, re.Match[str]]]:
    """The matches and their lines, if they leave only remarks, which then go to the sheet."""
    code = sheet.code
    if not (matches := list(pattern.finditer(code))):
        return []
    rest, outside = lists.without(code, [match.span() for match in matches]), sheet.blank()
    table.fill(outside, rest.split("\n"), sheet.comments)
    if outside.rows or outside.strays or lists.find(sheet, rest):
        return []
    sheet.remarks = outside.remarks
    return list(_with_lines(code, matches))


def _with_lines(code: str, matches: list[re.Match[str]]) -> Iterator[tuple[int, re.Match[str]]]:
    at, line = 0, 1
    for match in matches:
        at, line = match.start(), line + code.count("\n", at, match.start())
        yield line, match


def _cells(sheet: Sheet, content: str, line: int) -> list[str]:
    return [cell for row in lists.rows_of(sheet, content, line) for cell in row.cells] or [""]


def _table_or_rule(sheet: Sheet, entries: list[Entry], before: str) -> list[Entry]:
    """Pairs (order, components) may also be the generators of one rule."""
    pairs = [(entry.N or 0, entry.g) for entry in entries]
    if "from_generators" in before:
        return [Entry(pairs[0][1], pairs[0][0], further=pairs[1:])]
    nested = all(m and n % m == 0 and len(g) == len(h) for (n, g), (m, h) in pairwise(pairs))
    if nested and any(g[0] != 1 for _, g in pairs):
        example = '{"generators": [[36, [1, 2, 13]], [4, [0, 1, 1]]]}'
        raise sheet.error(0, f"these look like the generators of one rule; write {example}")
    return entries
