"""Numbers in brackets, as Python, JSON, NumPy, MATLAB, Mathematica and C write them."""

import re

from . import table
from .sheet import TOKEN, WORD, Row, Sheet, count

BRACKET = re.compile(r"[][(){}]")
LIST_START = re.compile(
    r"""(?:[\[({]\s*+){1,4}+["']?(?:[-+]?\.?\d|-?(?i:nan|inf)\b|(?:null|None|nil|NA), *+[-\d\n])"""
)
INNERMOST = re.compile(r"[\[({]([^][(){}]*+)[])}]")
# Arithmetic or a transpose, just before a list or just after it.
OPERATION = re.compile(r"(?:[-+*/@\\]|(?i:transpose|inv|inverse)\(?) *(?:[\w.]*array\()?\Z")
AFTER = re.compile(r"(?:, *dtype=[\w.]++)?[ )]*+(?:\.(?='))?([-+*/@^\\']|\.[\w*/^])")
NUMPY_WIDTH = 68  # NumPy breaks lines at 75 columns, some of which a bracket or a prefix takes


def find(sheet: Sheet, code: str) -> list[tuple[int, int]]:
    """The spans of the outermost brackets that start with a number."""
    spans, stop = [], 0
    while found := LIST_START.search(code, stop):
        depth = 0
        for bracket in BRACKET.finditer(code, found.start()):
            depth += 1 if bracket[0] in "[({" else -1
            if depth == 0:
                break
        else:
            raise sheet.error(_line(code, found.start()), "this list is not closed; is it cut off?")
        span, stop = code[found.start() : bracket.end()], bracket.end()
        if span[0] == "(" and "[" in span:  # a call, such as array([…], dtype=…)
            stop = found.start() + span.index("[")
        elif span[1:-1].isdigit() and code[found.start() - 1 : found.start()].isalnum():
            continue  # the length in a declaration, such as z[6]
        elif span[0] != "(" or ("," in span and not WORD.search(span)):  # not an aside in a title
            spans.append((found.start(), stop))
    return spans


def fill(sheet: Sheet, code: str, spans: list[tuple[int, int]]) -> None:
    """Each innermost list is a row. Within a lone one, so is each line or part up to a ;."""
    at, line = spans[0][0], _line(code, spans[0][0])
    inners = list(INNERMOST.finditer(code, at, spans[-1][1]))
    if (before := code[:at]).count("[") > before.count("]"):  # as in ["x", [1, 2]]
        raise sheet.error(line, "this list is nested unevenly")
    after = AFTER.match(code, spans[-1][1])
    if OPERATION.search(before[-40:]) or (after and after[1] != "'"):
        raise sheet.error(line, "something is done to this list; save the result instead")
    sheet.transposed = after is not None
    for inner in inners:
        if code[at : inner.start()].strip("[](){},; \t\n"):
            raise sheet.error(line, "there is more than one list, or one is nested unevenly")
        line += code.count("\n", at, inner.start())
        rows = rows_of(sheet, inner[1], line)
        if len(inners) > 1 and rows:
            rows = [Row(line, [cell for row in rows for cell in row.cells])]
        sheet.rows += rows
        at, line = inner.end(), line + inner[0].count("\n")
    if code[at : spans[-1][1]].strip("[](){},; \t\n"):
        raise sheet.error(line, "this list is nested unevenly")
    sheet.wrapped = len(inners) == 1 and ";" not in inners[0][1]


def rows_of(sheet: Sheet, content: str, first_line: int) -> list[Row]:
    """The rows within one pair of brackets."""
    if _is_abridged(content):
        raise sheet.error(first_line, 'the list is abridged with "...", as NumPy prints long ones')
    rows = []
    for number, line in enumerate(content.split("\n"), first_line):
        for part in line.rstrip().removesuffix("...").split(";"):
            if cells := table.split(part.strip().removeprefix(",").replace("\t", " ")):
                rows.append(Row(number, cells))
    return rows


def without(code: str, spans: list[tuple[int, int]]) -> str:
    """The text with its lists blanked out, and its line numbers kept."""
    pieces, at = [], 0
    for start, stop in spans:
        pieces += [code[at:start], " ", "\n" * code.count("\n", start, stop)]
        at = stop
    return "".join([*pieces, code[at:]])


def _is_abridged(content: str) -> bool:
    """Three numbers, dots and three more, unless the dots continue a line as in MATLAB.

    NumPy ends a line with its dots only if the next number would not fit there.
    """
    before, dots, after = content.partition("...")
    if not dots or not count(TOKEN, before, 4) == count(TOKEN, after, 4) == 3:
        return False
    widest = max(map(len, TOKEN.findall(content)))
    full = "\n" in before or len(before) + len(dots) + widest >= NUMPY_WIDTH
    return full or not after.lstrip(" \t").startswith("\n")


def _line(code: str, position: int) -> int:
    return code.count("\n", 0, position) + 1
