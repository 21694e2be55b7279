"""read_rule: a generating vector from a file, and the N that goes with it."""

import os
import re
import warnings
from dataclasses import dataclass

from .. import files
from ..errors import InputError
from ..integers import brief, integer
from ..rule import LatticeRule
from . import cells, decoding, shapes
from .sheet import Row, Sheet

SAYS_LATTICE = re.compile(r"lattice$|Parameters for a lattice rule|Ordinary( Lattice|$)", re.I)
OTHER_KINDS = {
    "a polynomial lattice rule": re.compile(
        r"polynomial (lattice|modulus)|^plattice$|^polynomial$|-c polynomial", re.I
    ),
    "a digital net": re.compile(
        r"digital net|gen(erating|\.) matrices|^(dnet|sobol(jk)?|explicit)$|-t net\b", re.I
    ),
}
STATED_N = re.compile(
    r"""(?:^|[\s,;({"'])(?:N|n|[Mm]odulus)["']? ?[=:] ?"""
    r"(\d++(?:(?:\^|\*\*)\d++(?:[-+]\d++)?)?) ?(?:$|[;)}]|,(?! ?[\d.])|- \D|points)"
)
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
    return LatticeRule(N, vector.g[:s]), vector


def _from_content(sheet: Sheet) -> Vector:
    declared = any(SAYS_LATTICE.match(remark) for remark in sheet.remarks)
    for kind, pattern in OTHER_KINDS.items():
        if not declared and any(pattern.search(remark) for remark in sheet.remarks):
            raise sheet.error(0, f"this is {kind}, not the generating vector of a lattice rule")
    sheet.check()
    rows, labels = sheet.rows, [row.comment.lower() for row in sheet.rows[:2]]
    if len(rows) > 1 and "number of points" in labels[0] and "dimension" in labels[1]:
        extras = ("base", "maximum level", "merit", "time")  # LatNet Builder's oldest layout
        body = [row for row in rows[2:] if row.comment.lower() not in extras]
        vector = _headed(sheet, rows[1], rows[0], body)
    elif len(rows) > 1 and not sheet.listed and _is_headed(rows, labels[0], declared):
        vector = _headed(sheet, rows[0], rows[1], rows[2:])
    else:
        vector = _bare(sheet)
    remarks = "\n".join(sheet.remarks)
    if found := STATED_RANGE.search(remarks):
        vector.least_N = cells.modulus(found[1] or found[2]) or 1
    elif vector.N and re.search(r"a lattice rule(, non-embedded)?$|Modulus = \d+ -", remarks, re.M):
        vector.least_N = vector.N
    return vector


def _is_headed(rows: list[Row], label: str, declared: bool) -> bool:
    """Whether the first two numbers are s and N."""
    if len(rows[0].cells) > 1:
        return False
    if rows[0].cells == ["1"] and len(rows) != 3:  # a plain vector under a comment or title
        return False
    return declared or "dimension" in label


def _headed(sheet: Sheet, s_row: Row, N_row: Row, body: list[Row]) -> Vector:
    s, N = (cells.whole(sheet, row.line, " ".join(row.cells)) for row in (s_row, N_row))
    g = _components(sheet, body) if body else []
    if len(g) != s or not g:
        raise sheet.error(
            s_row.line, f"the header says {brief(s)} components, but there are {len(g)}"
        )
    if N < 1:
        raise sheet.error(N_row.line, f"N must be at least 1, not {brief(N)}")
    return Vector(g, N)


def _bare(sheet: Sheet) -> Vector:
    g, rows = _components(sheet, sheet.rows), sheet.rows
    if not sheet.listed and len(rows[0].cells) == 1 and len(g) > 3:
        if g[0] == len(g) - 2 and g[2] == 1 and g[1] > max(g[2:]):
            cause = 'the first two numbers look like s and N; if they are, add the line "# lattice"'
            raise sheet.error(rows[0].line, f"{cause}, and if not, write the vector in brackets")
        if g[:2] == [0, 1]:
            cause = "this 0 looks like the name that pandas gives a column; if it is, remove it"
            raise sheet.error(rows[0].line, f"{cause}, and if not, write the vector in brackets")
    stated = {cells.modulus(n) for remark in sheet.remarks for n in STATED_N.findall(remark)}
    return Vector(g, (stated.pop() or None) if len(stated) == 1 else None)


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
