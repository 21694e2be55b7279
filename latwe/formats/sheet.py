"""What every file is turned into: a table of cells, and a sheet for all that is said around it."""

import math
import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError
from ..runtime.integers import brief
from .vocabulary import Role, role


class Use(NamedTuple):
    """What a file is read for."""

    what: str  # as a message calls it
    roles: tuple[Role, ...]  # of the headings that announce it, the surest first
    integers: bool = True


class Row(NamedTuple):
    line: int
    cells: list[str]
    label: str = ""  # the key before it, or the comment after it


class Group(str):
    """A cell that stands for a pair of brackets. It has a row of one cell for each item in them."""

    rows: list[Row]

    @classmethod
    def of(cls, rows: list[Row]) -> "Group":
        group = cls(f"[{', '.join(row.cells[0][:40] for row in rows[:15])}]")
        group.rows = rows
        return group

    @classmethod
    def across(cls, line: int, cells: list[str]) -> "Group":
        return cls.of([Row(line, [cell]) for cell in cells])

    @property
    def cells(self) -> list[str]:
        return [row.cells[0] for row in self.rows]


@dataclass
class Table:
    rows: list[Row]
    headings: list[str] = field(default_factory=list)  # one for each column, or none
    listed: bool = False  # it stood in brackets or in an array, so no row of it is a header
    open_ended: bool = False  # every line of it ended in a separator
    chosen: int | None = None  # the column that the caller named

    @property
    def roles(self) -> list[Role]:
        return list(map(role, self.headings or [""] * len(self.rows[0].cells)))

    def having(self, *roles: Role) -> list[int]:
        """The columns with one of these roles."""
        return [j for j, heading in enumerate(self.headings) if role(heading) in roles]

    def column(self, j: int) -> list[str]:
        return [row.cells[j] if j < len(row.cells) else "" for row in self.rows]

    def quoted(self, columns: list[int]) -> str:
        return excerpt(", ".join(self.headings[j] for j in columns))


@dataclass
class Sheet:
    """A file, what the caller wants of it, and what it says outside its table."""

    name: str
    use: Use
    N: int | None = None  # the caller's, as is s
    s: int | None = None
    remarks: list[str] = field(default_factory=list)  # comments, titles and single values
    doubts: list[str] = field(default_factory=list)  # warnings, given once the file is read
    float_bits: int = 53  # the precision of the floats that the file was written from
    has_plain_integers: bool = False

    @property
    def is_screening(self) -> bool:
        """Whether many candidates are wanted, so that a bare list is one of multipliers."""
        return Role.A in self.use.roles

    def doubt(self, guess: str) -> None:
        """Note a guess that the caller must hear of."""
        self.doubts.append(f"{self.name}: {guess}")

    def warn(self) -> None:
        for doubt in dict.fromkeys(self.doubts):
            warnings.warn(doubt, stacklevel=4)

    def error(self, line: int, cause: str) -> InputError:
        """The error for a fault at a line, or in the whole file if that is 0."""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}")


@dataclass
class Entry:
    """A generating vector, and what its file says that it was built for."""

    g: list[int]
    N: int | None = None
    line: int = field(default=0, compare=False)
    s: int | None = None  # as stated, which the components must bear out
    multiplier: int | None = None  # of a Korobov rule, in place of g
    further: list[tuple[int, list[int]]] = field(default_factory=list)  # generators after (N, g)
    source: str = "the file"
    least_N: int = 1
    is_bare: bool = False  # nothing says that these numbers are a vector

    @property
    def points(self) -> int:
        return math.prod((n for n, _ in self.further), start=self.N or 0)

    @property
    def dimension(self) -> int | None:
        return len(self.g) or self.s


def excerpt(text: str) -> str:
    """Text from a file, quoted and safe to print."""
    shown = text if len(text) <= 40 else text[:37] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + '"'


def choices(items: list[int] | list[str], word: str = "and") -> str:
    """A few of the items, for a message."""
    shown = [x if isinstance(x, str) else brief(x) for x in [*items[:-1][:8], items[-1]]]
    last = f"others up to {shown[-1]}" if len(items) > 9 else shown[-1]
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), last]))
