"""read_rule: a generating vector from a file, and the N that goes with it."""

import os
import re
import warnings
from collections.abc import Set
from dataclasses import dataclass

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files
from ..runtime.integers import brief, integer
from . import cells, decoding, shapes
from .sheet import Row, Sheet

SAYS_LATTICE = re.compile(r"lattice$|Parameters for a lattice rule|Ordinary( Lattice|$)", re.I)
OTHER_KINDS = {
    "a polynomial lattice rule": re.compile(
        r"(?<!not a )polynomial (lattice|modulus)|^plattice$|^polynomial$|-c polynomial", re.I
    ),
    "a digital net": re.compile(
        r"(?<!not a )digital net|gen(erating|\.) matrices|^(dnet|sobol(jk)?|explicit)$|-t net\b",
        re.I,
    ),
}
# "N = 1024" or "s: 10" in a remark, but not the start of a range or a list.
STATEMENT = re.compile(
    r"""(?:^|[\s,;({"'])(N|n|[Mm]odulus|s|dim|dimension)["']? ?[=:] ?"""
    r"(\d++(?: ?(?:\^|\*\*) ?\d++(?:[-+]\d++)?)?) ?(?:$|[;)}]|,(?! ?[\d.])|- \D|points$)"
)
# The comment that marks a number as s or as N.
S_LABEL = re.compile(r"^s\b|dimension", re.IGNORECASE)
N_LABEL = re.compile(r"^n\b|modulus|points", re.IGNORECASE)
STATED_RANGE = re.compile(r"between (\d+\^\d+) and \d+\^\d+|lattice-\d+-(\d+)-\d+\.\d+")
KUO_NAME = re.compile(r"lattice-\d+-(\d+)-(\d+)\.(\d+)")
BASE_NAME = re.compile(r"base(\d{1,3})_m(\d{1,3})(?!\d)")
SIZES_NAME = re.compile(r"[A-Za-z]\w*?[_.](\d+)[_.](\d{1,2})\.(?:txt|npy|csv)$")


@dataclass
class Vector:
    """A generating vector, and what its file says that it was built for."""

    g: list[int]
    N: int | None = None
    source: str = "the file"
    least_N: int = 1


def read_rule(path: files.Location, *, N: int | None = None, s: int | None = None) -> LatticeRule:
    """Read a rank-1 rule from a file in any of the layouts of docs/formats.md.

    Parameters
    ----------
    path : str or path
        "-" is standard input.
    N : int, optional
        The default is what the file says, or else a well-known form of file name. An N that the
        vector was not built for gives a warning.
    s : int, optional
        Keep only the first s components.
    """
    return read(path, N, s)[0]


def read(path: files.Location, N: int | None, s: int | None) -> tuple[LatticeRule, Vector]:
    """The rule, and the vector whose `source` says where its N came from."""
    N = None if N is None else integer(N, "N", 1)
    s = None if s is None else integer(s, "s", 1)
    sheet = decoding.load(path)
    vector = _from_content(sheet)
    _add_name(vector, os.path.basename(sheet.name))
    if s is not None and s > len(vector.g):
        raise sheet.error(0, f"s={brief(s)}, but there are only {len(vector.g)} components")
    if N is None:
        N = vector.N
    else:
        vector.source = "the argument"
        if vector.N is not None and (vector.N % N or vector.least_N > N):
            built = f"N={brief(vector.N)}"
            if vector.least_N < vector.N:
                least = f" from {brief(vector.least_N)} up" if vector.least_N > 1 else ""
                built += f" and its divisors{least}"
            message = f"{sheet.name} was built for {built}, not for N={brief(N)}"
            warnings.warn(message, stacklevel=3)
    if N is None:
        raise sheet.error(0, "neither the file nor its name says what N is; give it with -N or N=")
    if N > 1 and N in vector.g[:2]:
        message = f"a first component in {sheet.name} equals N; if it is a header, mark it # N"
        warnings.warn(message, stacklevel=3)
    return LatticeRule(N, vector.g[:s]), vector


def _from_content(sheet: Sheet) -> Vector:
    declared = any(SAYS_LATTICE.match(remark) for remark in sheet.remarks)
    for kind, pattern in OTHER_KINDS.items():
        if not declared and any(pattern.search(remark) for remark in sheet.remarks):
            raise sheet.error(0, f"this is {kind}, not the generating vector of a lattice rule")
    sheet.check()
    vector = _vector(sheet, *_header(sheet, declared))
    remarks = "\n".join(sheet.remarks)
    if found := STATED_RANGE.search(remarks):
        vector.least_N = cells.modulus(found[1] or found[2]) or 1
    elif vector.N and re.search(r"a lattice rule(, non-embedded)?$|Modulus = \d+ -", remarks, re.M):
        vector.least_N = vector.N
    return vector


def _header(sheet: Sheet, declared: bool) -> tuple[Row | None, Row | None, list[Row]]:
    """The rows that hold s and N, where there are any, and the rows of the components."""
    rows = sheet.rows
    first = rows[0]
    names = sheet.header.cells if sheet.header else []
    if len(rows) == 1 and len(first.cells) == len(names) > 1 and names[0] == "N":
        return None, Row(first.line, first.cells[:1]), [Row(first.line, first.cells[1:])]
    if sheet.listed or len(rows) < 2 or len(first.cells) > 1:
        return None, None, rows
    if N_LABEL.search(first.comment):
        s_row = rows[1] if S_LABEL.search(rows[1].comment) else None
        extras = ("base", "maximum level", "merit", "time")  # in LatNet Builder's oldest layout
        body = rows[2:] if s_row else rows[1:]
        return s_row, first, [row for row in body if row.comment.lower() not in extras]
    says_s = S_LABEL.search(first.comment) and not S_LABEL.search(rows[1].comment)
    if not (declared or says_s) or (first.cells == ["1"] and len(rows) != 3):  # that 1 is g₁
        return None, None, rows
    if declared or rows[1].cells != ["1"]:
        return first, rows[1], rows[2:]
    return first, None, rows[1:]


def _vector(sheet: Sheet, s_row: Row | None, N_row: Row | None, body: list[Row]) -> Vector:
    g = _components(sheet, body) if body else []
    s, N = (
        None if row is None else cells.whole(sheet, row.line, " ".join(row.cells))
        for row in (s_row, N_row)
    )
    if s_row is None and N_row is None and not sheet.listed and len(body[0].cells) == 1:
        _check_column(sheet, g)
    found = [pair for remark in sheet.remarks for pair in STATEMENT.findall(remark)]
    if s is None:
        s = _only({cells.modulus(x) for name, x in found if name[0] in "sd"})
    if N is None:  # a small n is as often a dimension or a lower end
        sizes = [(name, cells.modulus(x) or 0) for name, x in found if name[0] in "NnMm"]
        N = _only({n for name, n in sizes if n > (max(g, default=0) if name == "n" else 0)})
    if not g or s not in (None, len(g)):
        cause = f"the header says {brief(s or 0)} components, but there are {len(g)}"
        raise sheet.error(s_row.line if s_row else 0, cause if s is not None else "it has only N")
    if N_row and N is not None and N < 1:
        raise sheet.error(N_row.line, f"N must be at least 1, not {brief(N)}")
    return Vector(g, N)


def _only(values: Set[int | None]) -> int | None:
    return next(iter(values)) if len(values) == 1 else None


def _check_column(sheet: Sheet, g: list[int]) -> None:
    """Refuse a bare column whose first numbers may not be components."""
    if len(g) > 3 and g[2] == 1 and len(g) - 2 <= g[0] and g[1] > max(g[0], *g[2:]):
        cause = 'the first two numbers look like s and N; if they are, add the line "# lattice"'
    elif len(g) > 3 and g[:2] == [0, 1]:
        cause = "this 0 looks like the name that pandas gives a column; if it is, remove it"
    else:
        return
    raise sheet.error(sheet.rows[0].line, f"{cause}, and if not, write the vector in brackets")


def _components(sheet: Sheet, rows: list[Row]) -> list[int]:
    try:
        entries = shapes.vector(sheet, rows)
    except InputError as error:
        if len(rows[0].cells) > 8 and len(rows) > 1:
            raise InputError(f"{error}. Rows of many numbers may be a digital net") from None
        raise
    return [cells.whole(sheet, line, cell) for line, cell in entries]


def _add_name(vector: Vector, name: str) -> None:
    """Take N and its range from a well-known form of name, where the content gave none."""
    N = None
    if kuo := KUO_NAME.search(name):
        N = int(kuo[2])
        if vector.N in (None, N):
            vector.least_N = int(kuo[1])
        if len(vector.g) < int(kuo[3]):
            message = f"{name} has {len(vector.g)} components, though its name says {kuo[3]}"
            warnings.warn(message, stacklevel=4)
    elif base := BASE_NAME.search(name):
        N = int(base[1]) ** int(base[2])
    elif (sizes := SIZES_NAME.search(name)) and int(sizes[1]) == len(vector.g):
        N = 2 ** int(sizes[2]) if 2 ** int(sizes[2]) > max(vector.g) else None
    if vector.N is None and N:
        vector.N, vector.source = N, "the file name"
    elif vector.N and N and vector.N != N:
        message = f"{name} says N={brief(vector.N)}, though its name says {brief(N)}"
        warnings.warn(message, stacklevel=4)
