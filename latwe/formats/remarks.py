"""What a file says outside its table, or by its name: its kind, N, s, and the range of N."""

import os
import re

from ..runtime.integers import brief
from . import cells, vocabulary
from .sheet import Entry, Sheet
from .vocabulary import Role

SAYS_LATTICE = r"lattice[\s\",;]*$|Parameters for a lattice rule|Ordinary( Lattice| *(//|$))"
LINE_START = r'^[#/%*" ]*+'
OTHER_POINTS = {  # a phrase that announces each, and a word that does so on a line of its own
    "a polynomial lattice rule": ("polynomial (latt|modulus)|-c polynom", "plattice|polynomial"),
    "a digital net": (r"digital net|gen(erating|\.) matrices|-t net\b", "dnet|sobol(jk)?|explicit"),
}
# What the command prints, by the role of the numbers in it. One result may match several.
JSON = r'\{"(?:N": \d++, "s": \d++, "rank|version|format": "latwe-\w+", "version)": \d++, (?:.*, )?'
HEADING = r"N = \d++, s = \d++(?:, rank \d++)?"
RESULTS = {
    Role.VECTOR: rf'{JSON}"(?:generators|[gz]|screened|points)"'
    rf"|{HEADING}(?:: the best of|(?s:.*) (?:-g|--generator) \d)",
    Role.BASIS: rf'{JSON}"basis"',
    Role.COUNT: rf'{JSON}"counts"|{HEADING}, .*, weights 0 to',
    Role.ERROR: rf'{JSON}"(?:p_alpha|space)"|{HEADING}(?:, \w+ space, .*\n.*\bP_|.*: P_\d)',
    Role.UNKNOWN: rf'{JSON}"(?:profile|embedded|numerator|dual_up_to|degree": \w+, "lower)"'
    rf"|{HEADING}(?:, no box, every|\n *from s |: degree .*\s*\Z|: .*dual vector)"
    r"|The degree of the first s|(?:OK|MISMATCH): ",
}
POWER = r"[0-9]++ ?(?:\^|\*\*) ?[0-9]++"
# "N = 1024" or "s: 10" in a remark, but not the start of a range or a list.
STATEMENT = re.compile(
    r"""(?<![^\s,;({"'])([^\W\d][\w ]{0,30}?)["']? *+[=:] *+["']?"""
    rf"(0[xX][0-9a-fA-F]++|{POWER}(?:(?:-{POWER})*+[-+][0-9]++)?|[0-9]++)"
    r"""(?:\.0)?["']?(?= *+(?:$|[;:)}]|,(?! ?[\d.])|- \D|points$|\w+ ?=))"""
)
STATED_RANGE = re.compile(
    r"(?:N between (\d++) and|between (\d+\^\d+) and \d+\^)|lattice-\d+-(\d+)-\d+\.\d+"
    r"|(?:The degrees|embedded) from N = (\d++)(?![\^*])"
)
NOT_EMBEDDED = re.compile(r"a lattice rule(, non-embedded)?$|Modulus = \d+ -", re.MULTILINE)
# Kuo's names have the least and the largest N of an embedded vector, or the one N of a fixed one.
KUO_NAME = re.compile(r"lattice-\d+-(?:(\d+)-)?(\d+)\.(\d+)")
BASE_NAME = re.compile(r"base(\d{1,3})_m(\d{1,3})(?!\d)")
SIZES_NAME = re.compile(r"[A-Za-z]\w*?[_.](\d+)[_.](\d{1,2})\.(?:txt|npy|csv)$")


def declares_lattice(text: str) -> bool:
    return re.search(f"{LINE_START}(?:{SAYS_LATTICE})", text, re.I | re.M) is not None


def check_kind(sheet: Sheet, text: str) -> None:
    """Refuse another kind of file, whose numbers would pass for those that are wanted."""
    is_rule, ends = Role.VECTOR in sheet.use.roles, f"{text[:20000]}\n{text[20000:][-20000:]}"
    for kind, (phrase, word) in OTHER_POINTS.items() if is_rule else ():
        pattern = rf'(?<!not a )({phrase})|{LINE_START}(?:{word})[ ",;]*(?://|$)|: *"(?:{word})"'
        if re.search(pattern, ends, re.I | re.M) and not declares_lattice(ends):
            raise sheet.error(0, f"this is {kind}, not the generating vector of a lattice rule")
    held = {role for role, pattern in RESULTS.items() if re.match(pattern, text)}
    if held and held.isdisjoint(sheet.use.roles):
        what = "the rule" if is_rule else sheet.use.what
        raise sheet.error(0, f"this is a result of latwe, and does not hold {what}")


def stated(remarks: list[str]) -> list[tuple[str, int]]:
    """The names and values of the statements in these remarks."""
    found = (pair for remark in remarks for pair in STATEMENT.findall(remark[:9999]))
    return [(vocabulary.name(name), cells.expression(x) or 0) for name, x in found]


def only(facts: list[tuple[str, int]], *roles: Role) -> int | None:
    """The value that is stated with one of these roles, if there is just one."""
    values = {x for name, x in facts if vocabulary.role(name) in roles and x > 0}
    return values.pop() if len(values) == 1 else None


def size(sheet: Sheet) -> int | None:
    """The N that the remarks state."""
    return only(stated(sheet.remarks), Role.N)


def complete(sheet: Sheet, entries: list[Entry]) -> None:
    """Add what the remarks and the name of the file say, where the table left it unsaid."""
    facts = stated(sheet.remarks)
    lengths = [(name, x) for name, x in facts if name in ("s", "dim", "dimension")]
    for entry in (entry for entry in entries if not entry.further):
        is_multipliers = entry.is_bare and sheet.is_screening
        if not is_multipliers and (len(entries) == 1 or not (entry.g or sheet.s)):
            entry.s = entry.s or only(lengths if entry.g else facts, Role.S)
        if entry.g and entry.s not in (None, len(entry.g)):
            cause = f"says {brief(entry.s or 0)} components, but there are {len(entry.g)}"
            raise sheet.error(entry.line, f"the header {cause}")
        if entry.N is None:  # a small n is as often a dimension or a lower end
            largest = max(entry.g, default=0)
            entry.N = only([(name, x) for name, x in facts if name != "n" or x > largest], Role.N)
        if len(entries) == 1:
            _complete_range(sheet, entry)
        for name, value in facts:
            if vocabulary.role(name) is Role.M and sheet.N in (None, value):
                try_M(sheet, entry, name, value)


def try_M(sheet: Sheet, entry: Entry, name: str, M: int) -> None:
    """Take M as N if it is above the components and no N is. Beside a vector, m may be log₂ N."""
    largest = max(entry.g or [entry.multiplier or 0])
    if not (entry.N or 0) <= largest < M or (entry.g and name != "M" and name.lower() != "size"):
        return
    if sheet.N is None and entry.N:
        cause = f"the components exceed N={brief(entry.N)}, so {name}={brief(M)} may be the size"
        raise sheet.error(entry.line, f"{cause}; say which is with -N or N=")
    if sheet.N is None:
        sheet.doubt(f"{name} is taken as the number of points; if it is not, give -N")
    entry.N = M if not entry.N or sheet.N == M else entry.N


def _complete_range(sheet: Sheet, entry: Entry) -> None:
    """Take the least N from the remarks, and N itself from a well-known form of file name."""
    if found := STATED_RANGE.search(text := "\n".join(sheet.remarks)):
        entry.least_N = cells.expression(found[found.lastindex or 0]) or 1
    elif entry.N and NOT_EMBEDDED.search(text):
        entry.least_N = entry.N
    name, N, s = os.path.basename(sheet.name), 0, len(entry.g)
    if kuo := KUO_NAME.search(name):
        N = int(kuo[2])
        entry.least_N = int(kuo[1] or N) if entry.N in (None, N) else entry.least_N
        if 0 < s < int(kuo[3]):
            sheet.doubts.append(f"{name} has {s} components, though its name says {kuo[3]}")
    elif base := BASE_NAME.search(name):
        N = int(base[1]) ** int(base[2])
    elif (sizes := SIZES_NAME.search(name)) and int(sizes[1]) == s > 0:
        N = 2 ** int(sizes[2]) if 2 ** int(sizes[2]) > max(entry.g) else 0
    if N and entry.N is None:
        entry.N, entry.source, entry.is_bare = N, "the file name", False
    elif N and entry.N and entry.N != N:
        sheet.doubts.append(f"{name} says N={brief(entry.N)}, though its name says {brief(N)}")
