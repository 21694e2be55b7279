"""What the comments and titles of a file say: its kind, N, s, and the range of N."""

import re
from collections.abc import Set

from . import cells
from .entry import Entry
from .sheet import Sheet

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
POWER = r"[0-9]++ ?(?:\^|\*\*) ?[0-9]++"
# "N = 1024" or "s: 10" in a remark, but not the start of a range or a list.
STATEMENT = re.compile(
    r"""(?:^|[\s,;({"'])(N|n|[Mm]odulus|s|dim|dimension)["']? ?[=:] ?["']?"""
    rf"(0[xX][0-9a-fA-F]++|{POWER}(?:(?:-{POWER})*+[-+][0-9]++)?|[0-9]++)"
    r"""(?:\.0)?["']? ?(?:$|[;)}]|,(?! ?[\d.])|- \D|points$)"""
)
STATED_RANGE = re.compile(
    r"between (\d+\^\d+|(?<=N between )\d+) and \d|lattice-\d+-(\d+)-\d+\.\d+"
)
NOT_EMBEDDED = re.compile(r"a lattice rule(, non-embedded)?$|Modulus = \d+ -", re.MULTILINE)


def declares_lattice(sheet: Sheet) -> bool:
    return any(SAYS_LATTICE.match(remark) for remark in sheet.remarks)


def check_kind(sheet: Sheet) -> None:
    """Refuse another kind of point set, whose numbers would pass for a vector."""
    for kind, pattern in OTHER_KINDS.items():
        if any(map(pattern.search, sheet.remarks)) and not declares_lattice(sheet):
            raise sheet.error(0, f"this is {kind}, not the generating vector of a lattice rule")


def stated_N(sheet: Sheet, g: list[int]) -> int | None:
    """The one N that the remarks give. A small n is as often a dimension or a lower end."""
    sizes = [(name, x) for name, x in _statements(sheet) if name[0] in "NnMm"]
    largest = max(g, default=0)
    return _only({x for name, x in sizes if x > (largest if name == "n" else 0)})


def complete(sheet: Sheet, entry: Entry) -> None:
    """Add to the only entry of a file what its layout left unsaid."""
    if entry.s is None:
        entry.s = _only({x for name, x in _statements(sheet) if name[0] in "sd"})
    if entry.N is None:
        entry.N = stated_N(sheet, entry.g)
    text = "\n".join(sheet.remarks)
    if found := STATED_RANGE.search(text):
        entry.least_N = cells.expression(found[1] or found[2]) or 1
    elif entry.N and NOT_EMBEDDED.search(text):
        entry.least_N = entry.N


def _statements(sheet: Sheet) -> list[tuple[str, int]]:
    found = (pair for remark in sheet.remarks for pair in STATEMENT.findall(remark))
    return [(name, cells.expression(x) or 0) for name, x in found]


def _only(values: Set[int]) -> int | None:
    return next(iter(values)) if len(values) == 1 else None
