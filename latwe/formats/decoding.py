"""The bytes of a file as a NumPy array, or as text in whatever encoding it has."""

import codecs
import io
import math
import re
import tokenize
import warnings

import numpy as np
from numpy.lib import format as npy

from ..runtime import limits
from .sheet import Row, Sheet, Table

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
BINARY = {
    b"PK\x03\x04": "a zip archive, such as .xlsx or .npz; save it as CSV or .npy",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "an old Office file; save it as CSV",
    b"MATLAB 5": "a MATLAB data file; save it as text",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text; save it as plain text",
}
THIN_SPACE = re.compile(r"(?<=\d)[\u00a0\u2009\u202f](?=\d{3}(?!\d))")
COLOUR = re.compile(r"\x1b\[[0-9;]*+[mK]")  # as output that was meant for a terminal has
# Look-alikes that editors and spreadsheets put in.
PLAIN = str.maketrans(
    {"\u2212": "-", "\u2026": "...", "\u201c": '"', "\u201d": '"', "\r": "\n", "\f": " "}
    | dict.fromkeys("\u00a0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\ufeff\u200b", "")
)


def as_text(sheet: Sheet, content: bytes) -> str:
    """The text, with plain characters in place of their look-alikes."""
    for start, kind in BINARY.items():
        if content.startswith(start):
            raise sheet.error(0, f"this is {kind}")
    encoding = next((name for mark, name in MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and 3 * head.count(0) > len(head):  # UTF-16 with no mark
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise sheet.error(0, f"it starts as {encoding.upper()} text, but is damaged") from None
        text = content.removeprefix(codecs.BOM_UTF8).decode("latin-1")  # only digits matter
    text = COLOUR.sub("", text)
    text = THIN_SPACE.sub("’", text)  # it groups thousands, and must not split the number
    text = text.replace("\r\n", "\n").translate(PLAIN).rstrip("\x1a")
    if "\0" in text:
        raise sheet.error(text.count("\n", 0, text.index("\0")) + 1, "this is not text")
    return text


def as_table(sheet: Sheet, content: bytes) -> Table:
    """Only the header is parsed and the rest taken as numbers, so nothing is ever unpickled."""
    stream = io.BytesIO(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            old = npy.read_magic(stream) == (1, 0)
            header = npy.read_array_header_1_0 if old else npy.read_array_header_2_0
            shape, fortran, dtype = header(stream)
    except (ValueError, SyntaxError, TypeError, RecursionError, IndexError, tokenize.TokenError):
        raise sheet.error(0, "the header of this .npy file is damaged") from None
    if dtype.kind not in "iufc":
        pickled = ", which would have to be unpickled" if dtype.hasobject else ""
        raise sheet.error(0, f"the array holds {dtype}{pickled}, not numbers")
    size, data = math.prod(shape), content[stream.tell() :]
    if len(shape) not in (1, 2) or min(shape) < 1:
        raise sheet.error(0, f"the array has shape {shape}, not that of a vector or a matrix")
    if len(data) != size * dtype.itemsize:
        held = len(data) // dtype.itemsize
        raise sheet.error(0, f"the header says {size} entries, but the file holds {held}")
    limits.check_size(size, limits.MAX_FILE_NUMBERS, f"the number of entries in {sheet.name}")
    numbers = np.frombuffer(data, dtype).reshape(shape[0], -1, order="F" if fortran else "C")
    if dtype.kind in "fc":
        sheet.float_bits = min(sheet.float_bits, np.finfo(dtype).nmant + 1)
        with np.errstate(all="ignore"):
            numbers = numbers.astype(float if dtype.kind == "f" else complex)
    rows = [Row(0, [repr(x).strip("()") for x in row]) for row in numbers.tolist()]
    return Table(rows, listed=True)
