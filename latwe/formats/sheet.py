"""What every file is first turned into: rows of cells, with their line numbers, and remarks."""

import functools
import itertools
import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..errors import InputError

TOKEN = re.compile(r"[^\s,;]+")
WORD = re.compile(r"[^\W\d_]{3,}")


class Row(NamedTuple):
    line: int
    cells: list[str]
    comment: str = ""


@dataclass
class Sheet:
    """The numbers of a file, still as text, and the words around them."""

    name: str
    text: str = ""  # the whole of a text file
    code: str = ""  # the same without its comments
    lines: list[str] = field(default_factory=list)  # of the code
    comments: list[str] = field(default_factory=list)  # one for each line
    wanted_N: int | None = None  # the caller's
    doubts: list[str] = field(default_factory=list)  # warnings, given once a rule is read
    rows: list[Row] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # comments, titles and headers
    strays: list[Row] = field(default_factory=list)  # lines of text among or after the numbers
    listed: bool = False  # the numbers stood in brackets or in an array
    wrapped: bool = False  # they were one flat list, which line breaks may have cut anywhere
    transposed: bool = False  # the list had MATLAB's ' after it
    open_ended: bool = False  # every line of numbers ended in a separator
    float_bits: int = 53  # the precision of the floats that the file was written from
    header: Row | None = None  # the line of text just above the numbers

    @functools.cached_property
    def has_plain_integers(self) -> bool:
        return any(cell.lstrip("+-").isdigit() for row in self.rows for cell in row.cells)

    def blank(self) -> "Sheet":
        """A sheet of the same text with nothing read yet, for a reader to try its layout on."""
        return replace(self, doubts=[], rows=[], remarks=[], strays=[], header=None)

    def doubt(self, guess: str) -> None:
        """Note a guess that the caller must hear of."""
        self.doubts.append(f"{self.name}: {guess}")

    def error(self, line: int, cause: str) -> InputError:
        """The error for a fault at a line, or in the whole file if that is 0."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def check(self) -> None:
        """Refuse a file with no numbers, or with text where numbers belong."""
        if self.strays:
            line, cells, _ = self.strays[0]
            raise self.error(line, f"{excerpt(cells[0])} is not a number")
        if not self.rows:
            raise self.error(0, "no line of it is made of numbers")


def excerpt(text: str) -> str:
    """Text from a file, quoted and safe to print."""
    shown = text if len(text) <= 40 else text[:37] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + '"'


def count(pattern: re.Pattern[str], text: str, most: int) -> int:
    """The matches of a pattern, counted no further than one past `most`."""
    return sum(1 for _ in itertools.islice(pattern.finditer(text), most + 1))
