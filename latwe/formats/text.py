"""Finding the numbers in text: as a table with titles and comments, or as a bracketed list."""

import itertools
import re

from .. import limits
from .sheet import Row, Sheet

# A spreadsheet's #N/A or #REF! is a damaged number, not a comment.
COMMENT = re.compile(r"#(?!N/A|[A-Z]+(?:/0)?[!?])|//|(?<![\d.])%")
NUMBER_START = re.compile(r"[-+]?\.?\d|[-+]?(?:nan|inf|infinity)$|(?:n/?a|null|none)$|#", re.I)
WORD = re.compile(r"[^\W\d_]{3,}")
BRACKET = re.compile(r"[][(){}]")
LIST_START = re.compile(r"""(?:[\[({]\s*+){1,4}+["']?(?:[-+]?\.?\d|-?(?i:nan|inf)\b)""")
INNERMOST = re.compile(r"[\[({]([^][(){}]*+)[])}]")
QUOTED = re.compile(r'"([^"]*)"')
NUMPY_SCALAR = re.compile(r"np\.\w++\(([^()\n]*+)\)")  # the repr of a list of NumPy numbers
TOKEN = re.compile(r"[^\s,;]+")


def fill(sheet: Sheet, text: str) -> None:
    """Put the rows and remarks of a text into a sheet."""
    most = limits.MAX_FILE_NUMBERS
    size = max(sum(map(text.count, "\n,;\t([{")) // 2, _count(TOKEN, text, most))
    limits.check_size(size, most, f"the number of entries in {sheet.name}")
    lines, comments = [], []
    for line in text.split("\n"):
        code, *comment = COMMENT.split(line, maxsplit=1)
        lines.append(code.replace('"', "", 1) if comment and code.count('"') % 2 else code)
        comments.append(comment[0].strip(' \t,;"') if comment else "")
    code = NUMPY_SCALAR.sub(r"\1", "\n".join(lines))
    spans = _lists(sheet, code)
    outside = Sheet(sheet.name)
    if spans:
        _fill_table(outside, _without(code, spans).split("\n"), comments)
    in_lists = sum(_count(TOKEN, code[start:stop], most) for start, stop in spans)
    if not spans or sum(len(row.cells) for row in outside.rows) > in_lists:
        return _fill_table(sheet, code.split("\n"), comments)  # any brackets are in a title
    if outside.rows:
        raise sheet.error(outside.rows[0].line, "there are numbers both in and outside a list")
    sheet.remarks, sheet.listed = outside.remarks, True
    _fill_lists(sheet, code, spans)


def _fill_table(sheet: Sheet, lines: list[str], comments: list[str]) -> None:
    for number, (line, comment) in enumerate(zip(lines, comments, strict=True), 1):
        if comment:
            sheet.remarks.append(comment)
        cells = _cells(line)
        first = next((cell for cell in cells if cell), None)
        if first is None:
            if sheet.rows and len(comment) > 2 and not comment.strip("#"):  # a cell too narrow
                sheet.strays.append(Row(number, [f"#{comment}"]))
            continue
        # A line that starts like a number is data, unless it reads like a sentence.
        if NUMBER_START.match(first) and (sheet.rows or _count(WORD, line, 2) < 2):
            sheet.rows.append(Row(number, cells, comment))
            continue
        sheet.remarks.append(line.strip())
        if sheet.rows:
            sheet.strays.append(Row(number, [first]))
        else:
            sheet.header = Row(number, cells)
    if len(sheet.rows) > 1 and _is_pandas_header(sheet.rows[0].cells, sheet.rows[1].cells):
        sheet.header = sheet.rows.pop(0)
    blank = min((next(i for i, c in enumerate(row.cells) if c) for row in sheet.rows), default=0)
    for row in sheet.rows:
        del row.cells[:blank]


def _is_pandas_header(first: list[str], second: list[str]) -> bool:
    """A frame without names is saved with a blank above its index, and 0, 1, … above the rest."""
    return first == ["", *map(str, range(len(second) - 1))] and second[0] == "0"


def _cells(line: str) -> list[str]:
    """Split at one kind of separator, so that a comma within a number cannot pass for one."""
    line = QUOTED.sub(lambda quoted: quoted[1].replace(",", "\0"), line).rstrip(" \t,;")
    inner = line.strip()
    if ";" in inner:
        cells = line.split(";")
    elif "," in inner and not re.search(r"[^\s,] *+\t", inner):
        cells = line.split(",")
    else:  # a single space between digits may group thousands, if tabs separate the cells
        cells = inner.split("\t") if "\t" in inner else inner.split()
        cells = [cell for cell in cells if cell.strip()]
    return [cell.replace("\0", ",").strip().strip("'") for cell in cells]


def _lists(sheet: Sheet, code: str) -> list[tuple[int, int]]:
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
        elif span[0] != "(" or ("," in span and not WORD.search(span)):  # not an aside in a title
            spans.append((found.start(), stop))
    return spans


def _fill_lists(sheet: Sheet, code: str, spans: list[tuple[int, int]]) -> None:
    """Each innermost list is a row. Within a lone one, so is each line or part up to a ;."""
    at, line = spans[0][0], _line(code, spans[0][0])
    inners = list(INNERMOST.finditer(code, at, spans[-1][1]))
    if (before := code[:at]).count("[") > before.count("]"):  # as in ["x", [1, 2]]
        raise sheet.error(line, "this list is nested unevenly")
    for inner in inners:
        if code[at : inner.start()].strip("[](){},; \t\n"):
            raise sheet.error(line, "there is more than one list, or one is nested unevenly")
        line += code.count("\n", at, inner.start())
        rows = _list_rows(sheet, inner[1], line)
        if len(inners) > 1 and rows:
            rows = [Row(line, [cell for row in rows for cell in row.cells])]
        sheet.rows += rows
        at, line = inner.end(), line + inner[0].count("\n")
    if code[at : spans[-1][1]].strip("[](){},; \t\n"):
        raise sheet.error(line, "this list is nested unevenly")
    sheet.wrapped = len(inners) == 1 and ";" not in inners[0][1]


def _list_rows(sheet: Sheet, content: str, first_line: int) -> list[Row]:
    before, dots, after = content.partition("...")
    if dots and _count(TOKEN, before, 4) == _count(TOKEN, after, 4) == 3:
        raise sheet.error(first_line, 'the list is abridged with "...", as NumPy prints long ones')
    rows = []
    for number, line in enumerate(content.split("\n"), first_line):
        for part in line.rstrip().removesuffix("...").split(";"):
            if cells := _cells(part.strip().removeprefix(",").replace("\t", " ")):
                rows.append(Row(number, cells))
    return rows


def _without(code: str, spans: list[tuple[int, int]]) -> str:
    """The text with its lists blanked out, and its line numbers kept."""
    pieces, at = [], 0
    for start, stop in spans:
        pieces += [code[at:start], " ", "\n" * code.count("\n", start, stop)]
        at = stop
    return "".join([*pieces, code[at:]])


def _count(pattern: re.Pattern[str], text: str, most: int) -> int:
    return sum(1 for _ in itertools.islice(pattern.finditer(text), most + 1))


def _line(code: str, position: int) -> int:
    return code.count("\n", 0, position) + 1
