"""The tables that a text holds in brackets and under keys, as source code, JSON and YAML do."""

import re

from . import lines, vocabulary
from .sheet import Group, Row, Sheet, Table, excerpt
from .text import SIZE, STRING, TOKEN
from .vocabulary import Role, role

QUOTED = rf"""{STRING}|(?<![\w\x01])'[^'\n]{{0,999}}+'"""
SUBSCRIPT = rf"""(?:[\[(]{SIZE}[])])++(?= *+[=:])"""
BRACKET = re.compile(rf"{QUOTED}|{SUBSCRIPT}|([][(){{}}])")
# Brackets hold data if a number or a key comes first. Those of z[6] and of "(in 2007)" do not.
OPENING = re.compile(
    rf"""(?=[\[({{])(?!{SUBSCRIPT}|(?<=\w).\d++[])}}]|\((?:[^][(){{}},=]*+\)|\d[^][(){{}}=]*[^\W\d_]{{3}}))"""
    r"""(?:[\[({]\s*+){1,99}+(?:["']?[-+]?(?:\.?\d|(?i:nan|inf)\b)|"""
    r"""(?:null|None|nil|NA), *+[-\d\n]"""
    r"""|(?<!\()["']?\w[\w ]{0,40}+(?:["']? *+[=:]|["'],)|\w++ *+= *+[\d\[]|\w[\w.]*+\([\[\d])"""
)
OPERATION = re.compile(
    r"(?:[-+*/@\\]|(?i:transpose|inv|inverse|flip|reversed?|sort|sorted|cumsum|range|seq)\(?) *"
    r"(?:[\w.]*array\(?)?\Z"
)
AFTER = re.compile(r"[ )]*+(?:\.(?='))?([-+*/@^\\']|\.[\w*/^]|\[[-\d]*:)")
PART = rf"(?:{QUOTED}|[^,;\n\x01=:])*+"
ITEM = re.compile(rf"""((?:{PART}[=:](?:\s*+(?=[\x01\d"]))?)*)({PART})(?:{lines.MARK.pattern})?""")
KEY = re.compile(rf"""(?:(.*?)[\[(])?["']?({SIZE})["']?[])]?""")
# A name and several numbers with no brackets round them, perhaps continued on the next lines.
NUMBERS = r"[-+.\d][-+.\deEj/]*+(?:[ \t,;]++[-+.\d][-+.\deEj/]*+)*+[ \t,;]*+$"
NAME = rf"[^\W\d][][\w .()]{{0,60}}?|{SIZE}(?= *:)"
SCALARS = r"(?:[^\W\d]\w*+ *+= *+[\w.^*]++[,; ]++(?=[^\W\d]))*+"  # before it, as in N=38, z=1,7,11
LABELLED = re.compile(
    rf"(?m)^ *+({SCALARS})({NAME}) ?([=:,;\t ]) *+({NUMBERS})((?:\s++{NUMBERS})*+)"
)
NAMED_LINE = re.compile(rf"(?m)\s++[^\W\d]++[ \t,;]++{NUMBERS}")
ONE = re.compile(r"\s*+1(?:\.0*+)?(?![\w./])[, ]*+")
LISTS = (Role.VECTOR, Role.MULTIPLIER, Role.A, Role.M, Role.COUNT, Role.WEIGHT, Role.INDEX)
Columns = dict[tuple[int, str], list[Row]]  # by their depth in brackets and their name
COMPUTED = "something is done to this list; save the result instead"
MAX_DEPTH = 50
NUMPY_WIDTH = 68  # NumPy breaks lines at 75 columns, some of which a bracket or a prefix takes


def enclose(sheet: Sheet, code: str) -> str:
    """Put brackets round the numbers after a name, as in `z: 1 7 11` or `z,1,7,11`."""
    rows = map(lines.split, code[:9999].split("\n"))
    is_table = any(sum(role(x) is not Role.UNKNOWN for x in row) > 1 < len(row) for row in rows)

    def enclosed(found: re.Match[str]) -> str:
        scalars, name, sign, first, rest = found.groups()
        kind, count = role(vocabulary.name(name)), len(TOKEN.findall(first))
        if sign not in "=:" and (is_table or scalars or role(name) is Role.UNKNOWN):
            return found[0]
        is_named, is_cut = kind in LISTS or name.lower() == "values", re.search(r"\d, *$", first)
        runs_on = rest and (is_cut or (first.strip() == "1" and kind is Role.VECTOR))
        # Sizes along a line head a table, unless the next line has a name too.
        is_row = kind in (Role.N, Role.S, Role.D) and NAMED_LINE.match(code, found.end())
        is_list = is_named or (not rest and (sign in "=:" or is_row))
        if (count > 1 and is_list) or (is_named and runs_on):
            return f"{scalars}{name} = [{first}{rest}]"
        if sign in "=:" and (count > 2 or (runs_on and kind is Role.UNKNOWN)):
            line, hint = code.count("\n", 0, found.start()) + 1, "put brackets round the list"
            raise sheet.error(line, f"the list after {excerpt(name)} may run on or not; {hint}")
        if runs_on and ONE.fullmatch(first) and not ONE.match(rest):  # most lists start with 1
            guess = f"the 1 after {excerpt(name)} is not taken as the first of the numbers below it"
            sheet.doubt(f"{guess}; if it is, put brackets round the list")
        return f"{scalars}{name} = {first}{rest}" if count == 1 else found[0]

    return LABELLED.sub(enclosed, code)


def fold(sheet: Sheet, code: str) -> tuple[str, list[Group]]:
    """The code with a mark in place of each list, and the lists that the marks stand for."""
    lists: list[Group] = []
    stack: list[tuple[int, str, list[str]]] = [(1, "", [])]  # line, bracket and content so far
    at, line = 0, 1
    while opening := OPENING.search(code, at):
        for found in BRACKET.finditer(code, opening.start()):
            if not found[1]:
                continue
            stack[-1][2].append(code[at : found.start()])
            at, line = found.end(), line + code.count("\n", at, found.start())
            if found[1] in "[({":
                stack.append((line, found[1], []))
                if len(stack) > MAX_DEPTH:
                    raise sheet.error(line, "the lists are nested too deeply")
                continue
            first, bracket, content = stack.pop()
            lists.append(_group(sheet, "".join(content), first, bracket, lists))
            stack[-1][2].append(f"\x01{len(lists) - 1}\x01" + "\n" * (line - first))
            if len(stack) == 1:
                break
        else:
            raise sheet.error(stack[-1][0], "this list is not closed; is it cut off?")
        before, after = code[max(opening.start() - 40, 0) : opening.start()], AFTER.match(code, at)
        is_quote = after and after[1] == "'" and Role.BASIS not in sheet.use.roles
        if OPERATION.search(before) or (after and not is_quote):  # a transposed vector is the same
            raise sheet.error(first, COMPUTED)
    return "".join(stack[0][2]) + code[at:], lists


def _group(sheet: Sheet, content: str, line: int, bracket: str, lists: list[Group]) -> Group:
    if re.search("[=:\x01]", content):
        rows = _items(sheet, content, line, lists)
        labels = [row.label for row in rows if row.label]
        if len(set(labels)) < len(labels):
            raise sheet.error(line, "a key is repeated")
        data = [row for row in rows if row.label != "dtype" and lines.has_number(row.cells[0])]
        if bracket == "(" and len(data) == 1 and isinstance(data[0].cells[0], Group):
            return Group.of(data) if data[0].label else data[0].cells[0]  # as in array([…], int)
        return Group.of(rows)
    if _is_abridged(content):
        raise sheet.error(line, 'the list is abridged with "...", as NumPy prints long ones')
    rows = [
        Row(number, found)
        for number, text in enumerate(content.split("\n"), line)
        for part in text.rstrip().removesuffix("...").split(";")
        if (found := lines.split(part.strip().removeprefix(",").replace("\t", " ")))
    ]
    # Line breaks may cut a flat list anywhere. They end the rows of a matrix only if it looks so.
    firsts, widths = [row.cells[0] for row in rows], {len(row.cells) for row in rows}
    is_indexed = widths == {2} and firsts[:2] in (["0", "1"], ["1", "2"])
    is_cut = len(widths) > 1 or re.search(r"\.\.\.|,\s*\n", content)
    is_matrix = ";" in content or is_indexed or (set(firsts) == {"1"} and not is_cut)
    if len(rows) > 1 and widths != {1} and (is_matrix or Role.BASIS in sheet.use.roles):
        return Group.of([Row(row.line, [Group.across(row.line, row.cells)]) for row in rows])
    return Group.of([Row(row.line, [cell]) for row in rows for cell in row.cells])


def _is_abridged(content: str) -> bool:
    """Three numbers, dots and three more, unless the dots continue a line as in MATLAB.

    NumPy ends a line with its dots only if the next number would not fit there.
    """
    before, dots, after = content.partition("...")
    if not dots or not len(TOKEN.findall(before)) == len(TOKEN.findall(after)) == 3:
        return False
    widest = max(map(len, TOKEN.findall(content)))
    full = "\n" in before or len(before) + len(dots) + widest >= NUMPY_WIDTH
    return full or not after.lstrip(" \t").startswith("\n")


def _items(sheet: Sheet, content: str, line: int, lists: list[Group], top: int = 0) -> list[Row]:
    """Each value in the content, with its key. Outside all brackets, words are titles."""
    rows, at, end = list[Row](), 0, 0
    more: dict[int, list[str]] = {}  # the numbers that follow a value, as in z=1,7,11, N=38
    for found in ITEM.finditer(content):
        at, line = found.start(), line + content.count("\n", at, found.start())
        keys = re.findall(rf"({PART})[=:]", found[1]) if found[1] else [""]
        key, value = keys[-1].strip("\"' \t\n"), found[2].strip().strip("\"'")
        key = keys[0].strip() if key.isdigit() and keys[1:] else key  # as in "time: 12:30"
        if found[3]:
            if not top and (OPERATION.search(value) or lines.NUMBER_START.match(value)):
                raise sheet.error(line, COMPUTED)
            group, is_name = lists[int(found[3])], role(vocabulary.name(value)) in LISTS
            if top and not key and rows and isinstance(rows[-1].cells[0], Group) and not value:
                key = rows[-1].label  # a further row of a matrix
            rows.append(Row(line, [group], key or (value if top and is_name else "")))
        elif key or (value and not top):
            rows.append(Row(line, [value], key))
        elif re.match(r"[-+.]?\d", value) and rows and content[end:at] in ("", ",", ";"):
            more.setdefault(len(rows) - 1, []).append(value)
        else:
            continue
        end = found.end()
    for i, values in more.items():
        rows[i].cells[0] = ", ".join([rows[i].cells[0], *values])
    return rows


def tables(sheet: Sheet, outside: str, lists: list[Group]) -> tuple[list[Table], Table]:
    """The tables in a folded text, and its single values as a table of one row.

    The values of one name make a column, whether they stand in one list or in many records.
    Columns with the same keys, or with none and the same length, make a table.
    """
    outside = re.sub(r"(?<=[\d.]) ++(?:- )?(?=[^\W\d][\w ]{0,40}=)", ",", outside)
    items = _items(sheet, outside, 1, lists, top=True)
    columns: Columns = {}
    _gather(columns, [x for x in items if lines.has_number(x.cells[0]) or KEY.fullmatch(x.label)])
    single: dict[str, str] = {}
    sides: dict[tuple[str, ...], list[tuple[str, list[Row]]]] = {}
    for (depth, name), rows in sorted(columns.items(), key=lambda item: item[0][0]):
        if depth == 0:
            # A name may be given to a scalar and then to a list. The scalar is still a remark.
            rows = [row for row in rows if row.label or isinstance(row.cells[0], Group)] or rows
        cell, is_once = rows[0].cells[0], len(rows) == 1
        lacks_orders = re.match(r"\[\[?[^][]*\]", cell) and "format" not in single
        if name.lower() == "generators" and lacks_orders:
            name = "vectors"
        if is_once and (depth - 1, "generators") in columns and "generators" in single:
            continue  # such as the N of a checkpoint's position, which is not the rule's
        if is_once and (not rows[0].label or _is_length(rows[0], items)):
            if not isinstance(cell, Group) or name == "generators":
                single.setdefault(name, cell)
                if depth:
                    sheet.remarks.append(f"{name} = {cell}")
                continue
            rows = cell.rows
        if rows:
            sides.setdefault(tuple(row.label for row in rows), []).append((name, rows))
    if sum(len(keys) == 1 and keys[0] != "" for keys in sides) > 1:
        raise sheet.error(0, "entries of more than one array are set; keep only one")
    found = [_side_by_side(keys, side) for keys, side in sides.items()]
    return found, Table([Row(0, list(single.values()))], list(single), listed=True)


def _side_by_side(keys: tuple[str, ...], columns: list[tuple[str, list[Row]]]) -> Table:
    """The table of these named columns, after a column of their keys if they have any."""
    if any(keys):
        columns = [("key", [Row(0, [key]) for key in keys]), *columns]
    names, parts = zip(*columns, strict=True)
    rows = [Row(x[-1].line, [row.cells[0] for row in x]) for x in zip(*parts, strict=True)]
    return Table(rows, list(names), listed=True)


def _gather(columns: Columns, items: list[Row], outer: str = "", depth: int = 0) -> None:
    """File each value under its name. A key that is a number stays with it, as its label."""
    for line, (cell,), label in items:
        stem, key = found.groups("") if (found := KEY.fullmatch(label)) else (label, "")
        name = vocabulary.name(stem) or outer
        if isinstance(cell, Group) and _has_keys(cell):
            if key and not KEY.fullmatch(cell.rows[0].label):
                columns.setdefault((depth + 1, "key"), []).append(Row(line, [key]))
            _gather(columns, cell.rows, name, depth + 1)
        else:
            columns.setdefault((depth, name), []).append(Row(line, [cell], key))


def _has_keys(cell: str) -> bool:
    return isinstance(cell, Group) and any(x.label or _has_keys(x.cells[0]) for x in cell.rows)


def _is_length(row: Row, items: list[Row]) -> bool:
    """Whether the 4 in `int z[4] = {…}` declares a length. In `rules[38] = {…}` it is a key."""
    labels = [item.label for item in items if item.cells[0] is row.cells[0]]
    if not isinstance(cell := row.cells[0], Group) or not labels or "[" not in labels[0]:
        return False
    has_N = any(role(vocabulary.name(item.label)) is Role.N for item in items)
    return has_N or " " in labels[0] or row.label == str(len(cell.rows))
