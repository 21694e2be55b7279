"""read_rule, which picks one of the rules in a file, and the candidates of a screening."""

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files
from ..runtime.integers import brief, integer
from . import reader, rules
from .reader import Column
from .sheet import Entry, Sheet, choices


def read_rule(
    path: files.Location, *, N: int | None = None, s: int | None = None, column: Column = None
) -> LatticeRule:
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
    column : str or int, optional
        The column that holds the vector or the multiplier, where several could: its heading or
        key, or its number from 1.
    """
    return read(path, N, s, column)[0]


def read(
    path: files.Location, N: int | None, s: int | None, column: Column = None
) -> tuple[LatticeRule, Entry]:
    """The rule, and the entry whose `source` says where its N came from."""
    N = None if N is None else integer(N, "N", 1)
    s = None if s is None else integer(s, "s", 1)
    sheet, table = reader.load(path, rules.RULE, column, N, s)
    entry = _pick(sheet, rules.read(sheet, table), N, s)
    if s is not None and s > (entry.dimension or s):
        raise sheet.error(0, f"s={brief(s)}, but there are only {entry.dimension} components")
    rule = (_of_higher_rank if entry.further else _of_rank_one)(sheet, entry, N, s)
    sheet.warn()
    return rule, entry


def read_candidates(
    path: files.Location, N: int, s: int, column: Column = None
) -> list[int] | list[list[int]]:
    """The Korobov multipliers in a file, or else the first s components of each of its vectors."""
    sheet, table = reader.load(path, rules.CANDIDATES, column, N, s)
    every = rules.read(sheet, table)
    entries = [entry for entry in every if entry.points in (0, N)]
    if not entries and len(sizes := sorted({entry.points for entry in every})) > 1:
        raise sheet.error(0, f"no rule in it has N={brief(N)}; give N, one of {choices(sizes)}")
    first = (entries := entries or every)[0]
    if any(entry.further for entry in entries):
        raise sheet.error(0, "only rules of rank 1 are screened; `latwe degree` takes any rank")
    _check_N(sheet, first, N)
    g = first.g
    found: list[int] | list[list[int]] = g or [entry.multiplier or 0 for entry in entries]
    is_vector = g[:1] == [1] or first.s or (first.N and len(g) == s)
    if g and (entries[1:] or (is_vector and not first.is_bare)):
        entries = [entry for entry in entries if len(entry.g) >= s]
        if not (found := [entry.g[:s] for entry in entries]):
            raise sheet.error(first.line, f"s={s}, but there are only {len(g)} components")
    elif g and (not first.is_bare or N in g[:2] or (g[0] == 1 and (len(g) == s or g != sorted(g)))):
        sheet.doubt("each number is taken as a multiplier; if they are one vector, head them g")
    if skipped := len(every) - len(entries):
        sheet.doubt(f"{skipped} of its rules have another N or too few components, and are skipped")
    sheet.warn()
    return found


def _pick(sheet: Sheet, entries: list[Entry], N: int | None, s: int | None) -> Entry:
    """The only rule of a file, or the one of a table that has this N and, if need be, this s."""
    if len(entries) == 1:
        return entries[0]
    fitting = [entry for entry in entries if N in (None, entry.points) or not entry.N]
    fitting = [entry for entry in fitting if s and entry.dimension == s] or fitting
    if len({entry.points for entry in fitting}) != 1 and all(entry.N for entry in entries):
        sizes = sorted({entry.points for entry in fitting or entries})
        cause = "there are several rules" if N is None else f"no rule in it has N={brief(N)}"
        raise sheet.error(0, f"{cause}; give N, one of {choices(sizes)}")
    first = fitting[0]
    size = f"N={brief(first.points)}" if first.N else "the same N"
    if len(lengths := sorted({entry.dimension or 0 for entry in fitting})) > 1:
        raise sheet.error(0, f"several rules have {size}; give s, one of {choices(lengths)}")
    if other := next((entry for entry in fitting if entry != first), None):
        line, cause = other.line, f"this is a second rule with {size}"
        if first.multiplier is not None:
            line, cause = 0, f"these are the multipliers of {len(fitting)} Korobov rules"
        elif not (first.N and other.N):
            line, cause = 0, "there is more than one list of components, and no column is headed N"
        raise sheet.error(line, f"{cause}; keep one, use `latwe screen`, or name a --column")
    return first


def _check_N(sheet: Sheet, entry: Entry, N: int) -> None:
    if entry.N and (entry.N % N or entry.least_N > N):
        built = f"N={brief(entry.N)}"
        if entry.least_N < entry.N:
            least = f" from {brief(entry.least_N)} up" if entry.least_N > 1 else ""
            built += f" and its divisors{least}"
        sheet.doubts.append(f"{sheet.name} was built for {built}, not for N={brief(N)}")


def _of_rank_one(sheet: Sheet, entry: Entry, N: int | None, s: int | None) -> LatticeRule:
    if N is not None:
        entry.source = "the argument"
        _check_N(sheet, entry, N)
    elif (N := entry.N) is None:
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
