"""The table that a text holds as lines of cells, below any titles and headings."""

import re

from . import vocabulary
from .cells import is_number
from .sheet import Group, Row, Sheet, Table, excerpt
from .text import SIZE
from .vocabulary import Role, role

NUMBER_START = re.compile(r"[-+]?\.?\d|[-+]?(?:nan|inf|infinity)$|(?:n/?a|null|none)$|#", re.I)
RULED = re.compile(r"[-=+|:,;\s]*|\s*\\[a-z]+[^&]*")  # in Markdown or LaTeX
SEPARATOR = re.compile(r"[,;\t|&]")
NOT_COMMA = re.compile(r"[;\t|&]")
QUOTED = re.compile(r'"([^"]*)"')
BARE_COMMA = re.compile(r",(?! |\d{3}(?!\d))")  # one that cannot be a thousands separator
KEYED = re.compile(rf"""\s*+(?:["']?{SIZE}["']? *+|[^\d,;\t|=:][^,;\t|=:]*+)[=:]""")
WORD = re.compile(r"[^\W\d_]{3,}")
PHRASE = re.compile(r"(?<!\S)(?!(?i:nan?|inf)\b)[^\W\d]++ (?=[^\W\d]++(?!\S))")
SIZE_TITLE = re.compile(r"\s*\S+ (?:dimension|point|component)s?\b", re.IGNORECASE)
CAPTION = re.compile(r"tab|fig|run|ex|version|part", re.IGNORECASE)  # as in "Table 3"
TOTAL = re.compile(r"(?:(?:grand )?totals?|sum|summe|gesamt|somme):?", re.IGNORECASE)
PROSE = re.compile(r"\b(?:the|for|of|at|and|with|in|by|from|to|is)\b")
ELLIPSIS = re.compile(r"\b([gz])_?[01][\s,;]+(?:\1_?[12][\s,;]+)?\.\.\.[\s,;]+\1_?[sd]\s*$")
OF_TITLES = (Role.UNKNOWN, Role.MULTIPLIER, Role.VECTOR, Role.NOTE)  # as in "Korobov rule"
MARK = re.compile(r"\x01(\d+)\x01")  # it stands for a list, by its number


def split(line: str) -> list[str]:
    """Split at one kind of separator, so that a comma within a number cannot pass for one."""
    line = QUOTED.sub(lambda quoted: quoted[1].replace(",", "\0"), line)
    if "|" in line or "&" in line:
        line = re.sub("[|&]", ";", line.replace("$", "").partition("\\\\")[0].strip("| "))
    inner = (line := line.rstrip(" \t,;")).strip()
    if ";" in inner:
        cells = line.split(";")
    elif "," in inner and not re.search(r"[^\s,] *+\t", inner):
        cells = line.split(", " if ", " in inner and not BARE_COMMA.search(inner) else ",")
    else:  # a single space between digits may group thousands, if tabs separate the cells
        cells = inner.split("\t") if "\t" in inner else inner.split()
        if PHRASE.search(inner) and "\t" not in inner and re.search(r"(?<!\S)\d", inner):
            cells = re.findall(rf"(?:{PHRASE.pattern})*\S+", inner)  # a phrase is one cell
        cells = [cell for cell in cells if cell.strip()]
    return [cell.replace("\0", ",").strip().strip("'") for cell in cells]


def read(sheet: Sheet, lines: list[str], comments: list[str], lists: list[Group]) -> Table | None:
    """The table, if any line is a row of one. The lines above it become remarks."""
    rows = _rows(sheet, lines, comments)
    said = [line.strip() or comment for line, comment in zip(lines, comments, strict=True)]
    start = next((i for i in range(len(rows)) if _begins(sheet, said, rows, i)), len(rows))
    titles, rows = [row for row in rows[:start] if any(row.cells)], rows[start:]
    sheet.remarks += [lines[row.line - 1].strip() for row in titles]
    if not rows:
        return None
    ends = [lines[row.line - 1].rstrip(" ").endswith(tuple(",;\t|")) for row in rows]
    table = Table(rows, open_ended=all(ends))
    for text, commented in _lines_above(rows[0], titles, lines, comments):
        table.headings = table.headings or _headings(table, text, commented, ends[0])
    _fit(sheet, table, ends)
    for row in rows if lists else []:
        row.cells[:] = [lists[int(m[1])] if (m := MARK.fullmatch(x)) else x for x in row.cells]
    if not table.headings and _runs_on(table, ends) and Role.BASIS not in sheet.use.roles:
        return Table([Row(row.line, [cell]) for row in rows for cell in row.cells], listed=True)
    return table


def _rows(sheet: Sheet, lines: list[str], comments: list[str]) -> list[Row]:
    """The cells of every line that has any."""
    rows, commas = list[Row](), 0  # in the first line, if nothing else separates its cells
    for number, (line, comment) in enumerate(zip(lines, comments, strict=True), 1):
        cells = [] if RULED.fullmatch(line) else split(line)
        if line.count(",") == commas > line.count(";") and WORD.search(line):  # as in "1,R&D,7"
            cells = split(NOT_COMMA.sub(" ", line))
        if not rows and not NOT_COMMA.search(line):
            commas = line.count(",")
        if any(cells) or line.strip() == '""':  # how a CSV of one column shows a missing value
            rows.append(Row(number, cells or [""], comment))
        elif rows and len(comment) > 2 and not comment.strip("#") and is_number(_first(rows[-1])):
            # A spreadsheet shows #### for a number in a column that is too narrow.
            raise sheet.error(number, f"{excerpt('#' + comment)} is not a number")
    return rows


def _lines_above(
    first: Row, titles: list[Row], lines: list[str], comments: list[str]
) -> list[tuple[str, bool]]:
    """The lines that could hold the headings, the nearest first, and whether each is a comment."""
    last = titles[-1].line if titles else 0
    found = [(text, True) for text in reversed(comments[last : first.line - 1]) if text]
    if titles:
        found.append((lines[last - 1], False))
        is_units = not re.search(r"\d", lines[last - 1]) and _known(titles[-1].cells) < 2
        if is_units and titles[1:]:
            found.append((lines[titles[-2].line - 1], False))
    return found


def has_number(cell: str) -> bool:
    """Whether a cell starts like a number, or is a list with such a cell in it."""
    if isinstance(cell, Group):
        return any(has_number(row.cells[0]) for row in cell.rows)
    return NUMBER_START.match(cell) is not None


def _first(row: Row) -> str:
    return next(filter(None, row.cells), "")


def _known(names: list[str]) -> int:
    """How many of the names have a meaning as headings."""
    series = [pairs for pairs in vocabulary.numbered(names).values() if len(pairs) > 1]
    counted = {j for pairs in series for _, j in pairs if not names[j].isdigit()}
    return sum(j in counted or role(name) is not Role.UNKNOWN for j, name in enumerate(names))


def _begins(sheet: Sheet, lines: list[str], rows: list[Row], i: int) -> bool:
    """Whether this line is the first row of numbers, and is no title, heading or statement."""
    row, line, after = rows[i], lines[rows[i].line - 1], rows[min(i + 1, len(rows) - 1)]
    earlier = (lines[at] for at in range(row.line - 2, -1, -1) if not RULED.fullmatch(lines[at]))
    above = next(earlier, "")
    names, first = split(above), _first(row)
    if KEYED.match(line) or not first:
        return not first and is_number(_first(after))
    if names and not any(map(is_number, names)) and not KEYED.match(above):
        # Below headings, a row may start with a name. It takes two signs that they are headings:
        # a name that is known, a separator in this row, or a name at the start of the next.
        signs = _known(names) + bool(SEPARATOR.search(line)) + (not has_number(_first(after)))
        fits = len(names) == len(row.cells) == len(after.cells) > 1 or _known(names) > 2
        if signs > 1 and fits and all(any(map(has_number, x.cells)) for x in (row, after)):
            return True
    if SIZE_TITLE.match(line):
        return False
    # Several words make a title, as in "2007 best vector", unless they are notes beside an entry.
    has_notes = first in ("0", "1") or (is_number(first) and WORD.search(lines[after.line - 1]))
    is_title = len(WORD.findall(line)) > 1 and not (has_notes and has_number(_first(after)))
    if has_number(first) and not is_title:
        return True
    # A word and a number, such as "about 76", may be the first entry of a column.
    starts_column = after.line == row.line + 1 and len(after.cells) == 1 and after.cells != ["1"]
    worded = len(row.cells) == 2 and is_number(row.cells[1])
    worded = worded and (len(names) == 1 or (starts_column and not CAPTION.match(first)))
    if is_number(first) or (worded and role(first) is Role.UNKNOWN):
        sheet.doubt(f"line {row.line}, {excerpt(line)}, has text beside its number: it is skipped")
    return False


def _headings(table: Table, text: str, commented: bool, open_ended: bool) -> list[str]:
    """The names in a line, if they head the columns of the table and are not a title."""
    rows, width = table.rows, len(table.rows[0].cells)
    if KEYED.match(text.replace("Unnamed:", "")):
        return []
    names = split(ELLIPSIS.sub(r"\1", text))
    separated = bool(SEPARATOR.search(text))
    if not separated and len(phrases := re.split(r" {2,}", text.strip())) == width:
        names = phrases  # with several words to a heading
    roles, known = list(map(role, names)), _known(names)
    sure = 2 * known > len(names) and not any(map(PROSE.fullmatch, names))
    is_phrase = len(names) == 2 and not separated and WORD.search(text)  # as "generating vector" is
    if len(names) == 1 or (is_phrase and role(text) is not Role.UNKNOWN):
        return names if len(names) == width == 1 and (known or not commented) else []
    counts = [[str(i + start) for i in range(len(rows))] for start in range(min(len(rows), 2))]
    if sure and len(names) + 1 == width and table.column(0) in counts:
        return ["", *names]  # pandas and R do not head their index
    if len(names) != width:
        # The rest of a row may be one vector, or its last cells may be empty.
        of_rules = Role.N in roles and {Role.VECTOR, Role.A, Role.MULTIPLIER} & set(roles)
        is_ragged = sure and width > 1 and (of_rules or roles.count(Role.COMPONENT) > 1)
        is_short = separated and open_ended and known and len(names) > width
        return names if is_ragged or is_short else []
    if sure or commented:
        return names if sure else []
    # Unknown words with only spaces between them may be a title that has one word to a column.
    is_likely = roles[-1] in (Role.DEGREE, Role.ERROR) or names[0] == "N"
    is_likely |= len(rows) > 1 and (width > 2 or roles[0] not in OF_TITLES)
    return names if separated or (is_likely and not PROSE.search(text)) else []


def _fit(sheet: Sheet, table: Table, ends: list[bool]) -> None:
    """Give each row one cell for each heading, where there is no doubt which goes where."""
    rows, head = table.rows, table.rows[0].cells
    # pandas calls columns that have no names 0, 1, …, and puts a blank above its index.
    numbers = list(map(str, range(len(head))))
    is_unnamed = head == ["", *numbers[:-1]] or (head == numbers and len(rows) == 2 < len(head))
    if is_unnamed and not table.headings and len(rows[-1].cells) == len(head) * (len(rows) > 1):
        table.headings, ends = rows.pop(0).cells, ends[1:]
    names, roles, width = table.headings, table.roles, len(table.headings)
    has_text = names and (roles[0] is Role.NOTE or not is_number(_first(rows[0])))
    for row, is_open in zip(rows, ends, strict=True):
        cells = row.cells
        if any(cells) and not any(map(has_number, cells if has_text else [_first(row)])):
            raise sheet.error(row.line, f"{excerpt(_first(row))} is not a number")
        if len(cells) > width > 1 and roles[-1] is Role.VECTOR and Role.INDEX not in roles[-2:]:
            cells[width - 1 :] = [Group.across(row.line, cells[width - 1 :])]
        elif len(cells) < width and (is_open or (Role.S in roles and roles[-1] is Role.COMPONENT)):
            cells += [""] * (width - len(cells))
        elif len(cells) != width > 1:
            cause = f"there are {width} headings, but this row has {len(cells)} cells"
            raise sheet.error(row.line, cause)
    if rows[1:] and TOTAL.fullmatch(_first(rows[-1])):
        raise sheet.error(rows[-1].line, "this looks like a row of totals; remove or rename it")
    # A spreadsheet may have empty columns to the left of its table.
    while not any(names[:1]) and all(row.cells[1:] and not row.cells[0] for row in rows):
        for cells in (names, *(row.cells for row in rows)):
            del cells[:1]
    if len(names) > 1 and not names[0]:
        names[0] = "index"


def _runs_on(table: Table, ends: list[bool]) -> bool:
    """Whether the rows are one list from 1, cut after commas, and cannot be those of a table."""
    first, *rest = (row.cells for row in table.rows)
    if not rest or len(first) < 2 or first[0] not in ("1", "1.0") or rest[0][0] in ("1", "2"):
        return False
    return all(ends[:-1]) and (len(rest[-1]) != len(first) or not ends[-1])
