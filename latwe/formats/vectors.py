"""read_rule: find the layout of a file, pick one of its rules, and settle N and s."""

import warnings

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files
from ..runtime.integers import brief, integer
from . import decoding, names, remarks, text
from .entry import Entry
from .layouts import columns, keyed, records, rows, tables
from .sheet import Sheet

# These read the text itself, since their numbers do not make one vector or one matrix.
TEXT_LAYOUTS = (records.read, tables.read, keyed.by_N, keyed.by_index)
GRID_LAYOUTS = (columns.below_N, columns.below_s, rows.read, columns.beside_merits)
LISTED_CHOICES = 8  # the most values of N that a message lists


def read_rule(path: files.Location, *, N: int | None = None, s: int | None = None) -> LatticeRule:
    """Read a rule from a file in any of the layouts of docs/reference/formats.md.

    Parameters
    ----------
    path : str or path
        "-" is standard input.
    N : int, optional
        The default is what the file says, or else a well-known form of file name. An N that the
        vector was not built for gives a warning. In a table of rules, N picks one.
    s : int, optional
        Keep only the first s coordinates. It also picks among the rules of one N.
    """
    return read(path, N, s)[0]


def read(path: files.Location, N: int | None, s: int | None) -> tuple[LatticeRule, Entry]:
    """The rule, and the entry whose `source` says where its N came from."""
    N = None if N is None else integer(N, "N", 1)
    s = None if s is None else integer(s, "s", 1)
    sheet = decoding.unpack(path)
    sheet.wanted_N = N
    sheet, entries = _entries(sheet)
    if len(entries) == 1 and not entries[0].further:
        remarks.complete(sheet, entries[0])
        names.complete(sheet, entries[0])
    for entry in entries:
        _check_length(sheet, entry)
    entry = _pick(sheet, entries, N, s)
    if s is not None and s > (entry.dimension or s):
        raise sheet.error(0, f"s={brief(s)}, but there are only {entry.dimension} components")
    rule = (_of_higher_rank if entry.further else _of_rank_one)(sheet, entry, N, s)
    for doubt in sheet.doubts:
        warnings.warn(doubt, stacklevel=3)
    return rule, entry


def _entries(sheet: Sheet) -> tuple[Sheet, list[Entry]]:
    """The entries, and the sheet as the reader that found them has left it."""
    if sheet.text:
        for layout in TEXT_LAYOUTS:
            if entries := layout(trial := sheet.blank()):
                remarks.check_kind(trial)
                return trial, entries
        text.fill(sheet)
    remarks.check_kind(sheet)
    sheet.check()
    for layout in GRID_LAYOUTS:
        if entries := layout(sheet):
            return sheet, entries
    return sheet, columns.alone(sheet)


def _check_length(sheet: Sheet, entry: Entry) -> None:
    if entry.multiplier is not None:
        return
    if entry.s is None and not entry.g:
        raise sheet.error(0, "it has only N")
    if not entry.g or entry.s not in (None, len(entry.g)):
        cause = f"the header says {brief(entry.s or 0)} components, but there are {len(entry.g)}"
        raise sheet.error(entry.line, cause)


def _pick(sheet: Sheet, entries: list[Entry], N: int | None, s: int | None) -> Entry:
    """The only rule of a file, or the one of a table that has this N and, if need be, this s."""
    if len(entries) == 1:
        return entries[0]
    fitting = [entry for entry in entries if N in (None, entry.points)]
    fitting = [entry for entry in fitting if s and entry.dimension == s] or fitting
    if len({entry.points for entry in fitting}) != 1:
        sizes = sorted({entry.points for entry in fitting or entries})
        cause = "there are several rules" if N is None else f"no rule in it has N={brief(N)}"
        raise sheet.error(0, f"{cause}; give N, one of {_choices(sizes)}")
    first, size = fitting[0], brief(fitting[0].points)
    if len(lengths := sorted({entry.dimension or 0 for entry in fitting})) > 1:
        raise sheet.error(0, f"several rules have N={size}; give s, one of {_choices(lengths)}")
    for other in fitting:
        if other != first:
            raise sheet.error(other.line, f"this is a second rule with N={size}; keep only one")
    return first


def _choices(values: list[int]) -> str:
    shown = list(map(brief, values[:LISTED_CHOICES]))
    if len(values) > LISTED_CHOICES:
        return f"{', '.join(shown)} and others up to {brief(values[-1])}"
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))


def _of_rank_one(sheet: Sheet, entry: Entry, N: int | None, s: int | None) -> LatticeRule:
    if N is None:
        N = entry.N
    else:
        entry.source = "the argument"
        if entry.N is not None and (entry.N % N or entry.least_N > N):
            built = f"N={brief(entry.N)}"
            if entry.least_N < entry.N:
                least = f" from {brief(entry.least_N)} up" if entry.least_N > 1 else ""
                built += f" and its divisors{least}"
            sheet.doubts.append(f"{sheet.name} was built for {built}, not for N={brief(N)}")
    if N is None:
        raise sheet.error(0, "neither the file nor its name says what N is; give it with -N or N=")
    if N < 1:
        raise sheet.error(entry.line, f"N must be at least 1, not {brief(N)}")
    if entry.multiplier is not None:
        if (s := s or entry.s) is None:
            raise sheet.error(entry.line, "a Korobov rule needs a dimension; give it with -s or s=")
        return LatticeRule.korobov(N, entry.multiplier, s)
    if N > 1 and N in entry.g[:2]:
        cause = "equals N; if it is a header, mark it # N"
        sheet.doubts.append(f"a first component in {sheet.name} {cause}")
    return LatticeRule(N, entry.g[:s])


def _of_higher_rank(sheet: Sheet, entry: Entry, N: int | None, s: int | None) -> LatticeRule:
    try:
        rule = LatticeRule.from_generators([(entry.N or 0, entry.g), *entry.further])
    except InputError as error:
        raise sheet.error(entry.line, str(error)) from None
    if N not in (None, rule.N):
        cause = f"its generators fix N={brief(rule.N)}, so N={brief(N or 0)} does not go with it"
        raise sheet.error(0, cause)
    return rule if s is None else rule.project(range(s))
