"""Finding the numbers in text: take off the comments, then read a table or a bracketed list."""

import re

from ..runtime import limits
from . import lists, table
from .sheet import TOKEN, Sheet, count

# A spreadsheet's #N/A and an old C library's 1.#INF are damaged numbers, not comments.
COMMENT = re.compile(r"#(?!N/A|[A-Z]+(?:/0)?[!?]|(?<=\.#)[A-Z])|//|(?<![\d.])%")
NUMPY_SCALAR = re.compile(r"np\.\w++\(([^()\n]*+)\)")  # the repr of a list of NumPy numbers
# A name before a vector without brackets, or the place that R prints before each line of one.
LABEL = re.compile(
    r"^ *(?:(?:g|z|M|gen_vec|values|counts|(?:generating )?vector) ?[=:,;\t] *+"
    r"(?=1 *$|[-+.\d][^\s,;]*+[ \t,;]++[-+.\d])|\[\d+\] +(?=[-\d]))",
    re.IGNORECASE | re.MULTILINE,
)


def fill(sheet: Sheet, text: str) -> None:
    """Put the rows and remarks of a text into a sheet."""
    most = limits.MAX_FILE_NUMBERS
    size = max(sum(map(text.count, "\n,;\t([{")) // 2, count(TOKEN, text, most))
    limits.check_size(size, most, f"the number of entries in {sheet.name}")
    lines, comments = [], []
    for line in text.split("\n"):
        code, *comment = COMMENT.split(line, maxsplit=1)
        lines.append(code.replace('"', "", 1) if comment and code.count('"') % 2 else code)
        comments.append(comment[0].strip(' \t,;"') if comment else "")
    code, labels = LABEL.subn("", NUMPY_SCALAR.sub(r"\1", "\n".join(lines)))
    sheet.wrapped = labels > 0
    spans = lists.find(sheet, code)
    outside = Sheet(sheet.name)
    if spans:
        table.fill(outside, lists.without(code, spans).split("\n"), comments)
    in_lists = sum(count(TOKEN, code[start:stop], most) for start, stop in spans)
    if not spans or sum(len(row.cells) for row in outside.rows) > in_lists:
        return table.fill(sheet, code.split("\n"), comments)  # any brackets are in a title
    if outside.rows:
        raise sheet.error(outside.rows[0].line, "there are numbers both in and outside a list")
    sheet.remarks, sheet.listed = outside.remarks, True
    lists.fill(sheet, code, spans)
