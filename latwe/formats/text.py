"""Take the comments off a text, and give the notations of many languages one spelling.

Every step keeps the line numbers, so that an error can name its line.
"""

import itertools
import re

from ..runtime import limits
from ..runtime.integers import to_text

TOKEN = re.compile(r"[^\s,;]+")
STRING = r'"(?:[^"\\\n]|\\.){0,999}+"'
# A spreadsheet's #N/A and an old C library's 1.#INF are damaged numbers, not comments.
COMMENT = r"#(?!N/A|[A-Z]+(?:/0)?[!?]|(?<=\.#)[A-Z])|//|(?<![\d.])%|(?<!\S)!"
# The code before a comment. Quotes hide a comment sign, unless a spreadsheet put them round a line.
CODE = re.compile(rf'((?:(?!^"[#%/]|^"[^"]*"[,;\s]*$){STRING}|(?!{COMMENT}).)*+)(?:{COMMENT})(.*)')
BLOCK_COMMENT = re.compile(r"(?:#|//|%)[^\n]*+|[/(]\*(?![,)])(.*?)(?:(\*[/)])|\Z)", re.DOTALL)
FOOTER = re.compile(r"^(?=Every other M\(a\) is 0|(?:Name: .*, )?dtype: \w+$)", re.MULTILINE)
CONTINUED = re.compile(r"^(?:.*(?<!\\)[\\&] *+\n)++.*", re.MULTILINE)

SIZE = r"[0-9]++(?:(?:\^|\*\*)[0-9]++(?:[-+][0-9]++)?)*+"
UNSIGNED = r"(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?|nan|inf)"
IMAGINARY = rf"(?<![\w.])({UNSIGNED}) *+(?:\+ *(?=-))?([-+]) *+({UNSIGNED})[ *]?(?:j|im?|I)\b"
TYPE = r"[uU][lL]{0,2}|[lL]{1,2}[uU]?|n|_?[ui](?:16|32|64|128|size)|_(?:int\d++|i[kp]|long|[dw]p)"
HEX = re.compile(rf"(?<![\w.])0[xX]([0-9a-fA-F]{{1,16384}}+)(?:{TYPE})?(?![\w.])")
SPELLINGS = (
    (r"^(?:```\w*+|---) *+$", ""),  # Markdown and YAML
    (r"(?<=[\^_])\{(\d++)\}", r"\1"),  # LaTeX
    (r"\*\^(?=[-+]?\d)", "e"),  # Mathematica
    (r"(?<=[\d.])`[\d.]*+(?=[e,}])", ""),
    (r"(?:np\.(?:u?int|float|complex|long)\w*+|\bU?INT\d++_C|\bDecimal)\(([^()\n]*+)\)", r"\1"),
    (r"\bFraction\((-?\d++), *(\d++)\)", r"\1/\2"),
    (rf"(?<![\w.])([0-9][0-9.]*+)(?:{TYPE})(?![\w.])", r"\1"),
    (IMAGINARY, r"\1\2\3j"),
    (r"\(([-+\w.]++(?<=[\d.]j))\)", r"\1"),
    (r"\(/([^/()]*+)/\)", r"[\1]"),  # Fortran
    (r"^ *+\[1\] +((?:[-\d].*+)(?:\n *+\[\d++\] .*+)*+)", r"[\1]"),  # R numbers its lines
    (r"^ *+\[\d++\] +(?=[-\d])", ""),
    (r"<-|[-=]>|:=", "="),
    (r"<\|([^<|]*+)\|>", r"{\1}"),  # an association of Mathematica
    (r"<(\d++, *+\d++)>", r"(\1)"),  # a pair in Magma's weight distributions
    (r"\ba ?\(((?:s|d|dim) ?= ?\d++)\)(?! *+[=:])", r"\1"),  # the heading a(s=4)
    (rf"\( *+({SIZE}) *+;([^][(){{}};]++)\)", r"{N: \1, g: [\2]}"),  # (38; 1, 7, 11)
    (r"(?<!\S)-N (\S++) -g ([-\d,]++)", r"{N: \1, g: [\2]}"),  # latwe's own options
    (r"(?<!\S)(--generator \d++:[-\d,]++(?: --generator \d++:[-\d,]++)*+)", r"generators=[\1]"),
    (r"--generator (\d++):([-\d,]++)", r"[\1, [\2]]"),
    (r"\bfrom_generators\(", "(generators="),
    (rf"^ *+(?i:([ajsdmn]|dim|weight))[ =]++({SIZE}) *+:(?= *+[-+.\d])", r"\1 = \2, value ="),
)
DATA_LIST = re.compile(r"[ ,]*+\(?(\w++)[^/\n]{0,40}/([^/]*+)/")
DATA = re.compile(rf"(?i:\bdata) (?:{DATA_LIST.pattern})+")  # such as DATA N /38/, Z /1, 7, 11/
# Fortran's fixed form continues a line by a mark in column 6.
COLUMN_6 = re.compile(r"(?<=\n {5})(?:[&*$]|[+\d](?= ++[-\d]))")
# A quoted cell of a CSV file, which may have line breaks. It is no docstring and no ditto mark.
QUOTED_CELL = re.compile(r'(?<![^,;\t\n])"(?!""|[,;\t\n])(?:[^"]++|"")*+"(?![^,;\t\n])')
YAML_LINE = re.compile(r"""( *+)((?:- +)*+)(["']?\w[\w "']*+:(?: |$))?""")


def check_size(name: str, text: str) -> None:
    """Refuse a text of too many entries, before anything is built from it."""
    most = limits.MAX_FILE_NUMBERS
    tokens = sum(1 for _ in itertools.islice(TOKEN.finditer(text), most + 1))
    size = max(sum(map(text.count, "\n,;\t([{|&")) // 2, tokens)
    limits.check_size(size, most, f"the number of entries in {name}")


def separate(text: str) -> tuple[str, list[str]]:
    """The code, and the comment of each line."""
    lines, comments = [], []
    text = _with_whole_cells(FOOTER.sub("# ", text))
    for line in BLOCK_COMMENT.sub(_as_line_comments, text).split("\n"):
        found = CODE.match(line) if re.search("[#/%!]", line) else None
        code = found[1] if found else line
        lines.append(code.replace('"', "", 1) if found and code.count('"') % 2 else code)
        comments.append(found[2].strip(' \t,;"') if found else "")
    code = HEX.sub(lambda found: to_text(int(found[1], 16)), "\n".join(lines))
    code = CONTINUED.sub(_joined, code)
    if re.search(r"[^-+.,;\d\s]", code):  # plain numbers need none of this
        code = DATA.sub(lambda data: DATA_LIST.sub(_as_assignment, data[0][4:]), code)
        for pattern, spelling in SPELLINGS:
            code = re.sub(pattern, spelling, code, flags=re.MULTILINE)
    return _from_yaml(code) if re.search(r"^ *+- ", code, re.MULTILINE) else code, comments


def _with_whole_cells(text: str) -> str:
    """Move the line breaks within a quoted cell to the end of its row."""
    marked = QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", "\0"), text)
    return "\n".join(row.replace("\0", " ") + "\n" * row.count("\0") for row in marked.split("\n"))


def _as_assignment(data: re.Match[str]) -> str:
    values = COLUMN_6.sub(" ", data[2])
    return f"{data[1]} = {values if values.strip(' ').isdigit() else f'[{values}]'}; "


def _as_line_comments(found: re.Match[str]) -> str:
    """A comment that ends its line is kept as a remark. One that code follows is dropped."""
    if not found[2]:
        return found[0]
    *whole, last = (f"// {line.strip(' *')}" for line in found[1].split("\n"))
    ends_line = found.string[found.end() : found.end() + 1] in ("", "\n")
    return "\n".join([*whole, last if ends_line else " "])


def _joined(found: re.Match[str]) -> str:
    return re.sub(r"[\\&] *+\n(?: *+&)?", " ", found[0]) + "\n" * found[0].count("\n")


def _from_yaml(code: str) -> str:
    """Brackets in place of YAML's indentation, if every line is an item or has a key."""
    lines, depths = [], [-1]
    for line in code.split("\n"):
        start = YAML_LINE.match(line)
        if not start or (line.strip() and not (start[2] or start[3])):
            return code
        # A dash may stand right under its key, so it counts as half a column deeper.
        marks = [2 * at + 1 for at in range(start.end(2)) if line[at] == "-"]
        brackets = ""
        for depth in marks + [2 * start.end(2)] * bool(start[3]):
            while depths[-1] > depth:
                brackets += "]"
                depths.pop()
            if depths[-1] < depth:
                brackets += "["
                depths.append(depth)
        lines.append(brackets + line[start.end(2) :])
    return "\n".join(lines) + "]" * (len(depths) - 1)
