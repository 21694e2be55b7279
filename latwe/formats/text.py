"""Finding the numbers in text: take off the comments, then read a table or a bracketed list."""

import re

from ..runtime import limits
from ..runtime.integers import to_text
from . import lists, table
from .sheet import TOKEN, Sheet, count

# A spreadsheet's #N/A and an old C library's 1.#INF are damaged numbers, not comments.
COMMENT = re.compile(r"#(?!N/A|[A-Z]+(?:/0)?[!?]|(?<=\.#)[A-Z])|//|(?<![\d.])%")
# A comment of C. A line's comment is matched too, since a /* within it opens nothing.
BLOCK_COMMENT = re.compile(r"(?:#|//|%)[^\n]*+|/\*(.*?)(?:(\*/)|\Z)", re.DOTALL)
WRAPPER = re.compile(r"(?:np\.\w++|\bU?INT\d++_C)\(([^()\n]*+)\)")  # round one number
# An integer of C, Java, R, Rust, JavaScript or Fortran: in hex, or with the mark of its type.
TYPE = r"[uU][lL]{0,2}|[lL]{1,2}[uU]?|n|_?[ui](?:16|32|64|128|size)|_(?:int\d++|i[kp]|long)"
LITERAL = re.compile(
    rf"(?<![\w.])(?:0[xX]([0-9a-fA-F]{{1,16384}}+)(?:{TYPE})?|([0-9]++)(?:{TYPE}))(?![\w.])"
)
FENCE = re.compile(r"^```\w*+ *+$", re.MULTILINE)  # round what is copied from Markdown
CONTINUATION = re.compile(r"(?<!\\)[\\&] *+\n(?: *+&)?")
FORTRAN_LIST = re.compile(r"\(/([^/()]*+)/\)")
# A name before a vector without brackets, or the place that R prints before each line of one.
LABEL = re.compile(
    r"^ *(?:(?:g|z|M|gen_vec|values|counts|(?:generating )?vector) ?[=:,;\t] *+"
    r"(?=1 *$|[-+.\d][^\s,;]*+[ \t,;]++[-+.\d])|\[\d+\] +(?=[-\d]))",
    re.IGNORECASE | re.MULTILINE,
)


def check_size(name: str, text: str) -> None:
    """Refuse a text of too many entries, before anything is built from it."""
    most = limits.MAX_FILE_NUMBERS
    size = max(sum(map(text.count, "\n,;\t([{|&")) // 2, count(TOKEN, text, most))
    limits.check_size(size, most, f"the number of entries in {name}")


def separate(sheet: Sheet, text: str) -> None:
    """Give a sheet its lines and their comments, with every integer in plain digits."""
    check_size(sheet.name, text)
    text = FENCE.sub("", text)
    sheet.text, lines = text, []
    for line in (BLOCK_COMMENT.sub(_as_line_comments, text) if "/*" in text else text).split("\n"):
        code, *comment = COMMENT.split(line, maxsplit=1)
        lines.append(code.replace('"', "", 1) if comment and code.count('"') % 2 else code)
        sheet.comments.append(comment[0].strip(' \t,;"') if comment else "")
    code = FORTRAN_LIST.sub(r"[\1]", WRAPPER.sub(r"\1", "\n".join(lines)))
    code = LITERAL.sub(lambda found: found[2] or to_text(int(found[1], 16)), code)
    sheet.code, breaks = CONTINUATION.subn("\n", code)
    sheet.lines = sheet.code.split("\n")
    sheet.wrapped = breaks > 0 and breaks >= sum(map(table.starts_with_number, sheet.lines)) - 1


def fill(sheet: Sheet) -> None:
    """Put the rows and remarks of its text into a sheet."""
    code, labels = LABEL.subn("", sheet.code)
    sheet.wrapped |= labels > 0
    spans = lists.find(sheet, code)
    outside = Sheet(sheet.name)
    if spans:
        table.fill(outside, lists.without(code, spans).split("\n"), sheet.comments)
    in_lists = sum(count(TOKEN, code[a:b], limits.MAX_FILE_NUMBERS) for a, b in spans)
    if not spans or sum(len(row.cells) for row in outside.rows) > in_lists:
        return table.fill(sheet, code.split("\n"), sheet.comments)  # any brackets are in a title
    if outside.rows:
        raise sheet.error(outside.rows[0].line, "there are numbers both in and outside a list")
    sheet.remarks, sheet.listed = outside.remarks, True
    lists.fill(sheet, code, spans)


def _as_line_comments(found: re.Match[str]) -> str:
    """A comment that ends its line is kept as a remark. One that code follows is dropped."""
    if not found[2]:
        return found[0]
    *whole, last = (f"// {line.strip(' *')}" for line in found[1].split("\n"))
    ends_line = found.string[found.end() : found.end() + 1] in ("", "\n")
    return "\n".join([*whole, last if ends_line else " "])
