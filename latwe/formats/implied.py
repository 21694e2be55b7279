"""The headings that a table of rules implies, where it has none or they have several senses.

They come from the shape of the rows and the words round them. `rules` then goes by headings alone.
"""

import math
import re
from itertools import pairwise

from ..runtime.integers import brief
from . import cells, columns, remarks, vocabulary
from .cells import key
from .sheet import Entry, Group, Row, Sheet, Table, excerpt
from .vocabulary import Role

S_LABEL = re.compile(r"^s\b|dimension", re.IGNORECASE)  # the comment that marks a number as s
N_LABEL = re.compile(r"^n\b|modulus|points", re.IGNORECASE)
EXTRA_LABELS = ("base", "maximum level", "merit", "time")  # in LatNet Builder's oldest layout
SAYS_VECTOR = re.compile(r"(?i)ve[ck]te?[ou]r|[ck]ompo[ns][ae]nt|\bCBC\b")
SAYS_MULTIPLIERS = re.compile(r"(?i)multipli(?:er|[ck]at[eo]|cador)\w*+(?![ a=:]*\d)")
SAYS_KOROBOV = re.compile(r"(?i)korobov\W(?:rule|lattice|generator|parameters|table|point)")
HINTS_AT_KOROBOV = re.compile(r"(?i)multipli|korobov(?!\Wspace)|\(1, ?a\b")


def take_header(sheet: Sheet, table: Table) -> Entry | None:
    """Take off first lines that hold s and N. A comment marks them, or the file is LDData's."""
    rows, declared = table.rows, remarks.declares_lattice("\n".join(sheet.remarks))
    may_be_rule = not sheet.is_screening or declared or ["1"] in [row.cells for row in rows[1:5]]
    if table.listed or len(rows) < 2 or len(rows[0].cells) > 1 or not may_be_rule:
        return None
    first_s, second_s = (S_LABEL.search(row.label) for row in rows[:2])
    if N_LABEL.search(rows[0].label):
        order = "Ns" if second_s else "N"
    elif (declared or (first_s and not second_s)) and (rows[0].cells != ["1"] or len(rows) == 3):
        order = "sN" if declared or rows[1].cells != ["1"] else "s"
    else:
        return None
    values = [cells.size(sheet, row.line, " ".join(row.cells)) for row in rows[: len(order)]]
    sizes = dict(zip(order, values, strict=True))
    table.rows = [row for row in rows[len(order) :] if row.label.lower() not in EXTRA_LABELS]
    if not table.rows:
        raise sheet.error(rows[0].line, "there are no components below the header")
    table.headings, table.listed = ["g"] if len(table.rows[0].cells) == 1 else [], True
    return Entry([], sizes.get("N"), rows[order == "Ns"].line, sizes.get("s"))


def from_shape(sheet: Sheet, table: Table) -> Table:
    """Give rows that have no headings those that their shape calls for, if it calls for any."""
    is_lone = len(table.rows) == 1
    if table.headings or table.chosen is not None or len(table.rows[0].cells) < 2:
        return table
    if all(len(row.cells) == 2 and isinstance(row.cells[1], Group) for row in table.rows):
        return (
            table if is_lone and not keys_are_above(table, 1) else Table(table.rows, ["key", "g"])
        )
    rows = table.rows if is_lone else _without_merits(table.rows)
    sized = [found for row in rows if (found := _N_and_vector(row))]
    if len(sized) == len(rows) and not (is_lone and table.listed):
        N = key(sized[0].cells[0]) or 0
        if not is_lone or N in (sheet.N, remarks.size(sheet)):
            return Table(sized, ["N", "g"])
        sheet.doubt(f"{brief(N)} is taken as a component; if it is N, put the line N,g above it")
    firsts = set(map(key, table.column(0)))
    # Vectors start with 1. Those to be screened need not, if they are nested lists of length s.
    is_array = sheet.is_screening and table.listed and len(rows[0].cells) == sheet.s
    is_array = is_array and not (is_lone or columns.is_index(table, 0) or sheet.N in firsts)
    if is_array or (firsts == {1} and (table.listed or not is_lone)):
        return Table([Row(row.line, [Group.across(row.line, row.cells)]) for row in rows], ["g"])
    return table


def _without_merits(rows: list[Row]) -> list[Row]:
    """The rows without their last columns of fractions, which can be no components."""
    width = min(len(row.cells) for row in rows)
    extra = 0
    while width - extra > 2 and all(cells.is_fraction(row.cells[-1 - extra]) for row in rows):
        extra += 1
    return [Row(row.line, row.cells[:-extra]) for row in rows] if extra else rows


def _N_and_vector(row: Row) -> Row | None:
    """N and the vector, if the row is N, perhaps s on either side of it, and a vector from 1."""
    if len(row.cells) < 2:
        return None
    first, second = (key(cell) or 0 for cell in row.cells[:2])
    if first > second == 1 and row.cells[2:]:
        start = 1
    elif min(first, second) == len(row.cells) - 2 > 1:
        start = 2
    else:
        return None
    g = list(map(key, row.cells[start:]))
    if g[0] != 1 or any(x is None or x >= max(first, second) for x in g):
        return None
    return Row(row.line, [row.cells[second > first], Group.across(row.line, row.cells[start:])])


def keys_are_above(table: Table, j: int) -> bool:
    """Whether each key in the first column exceeds the numbers in this one, as N would."""
    pairs = ((row[0], x) for _, row, _ in table.rows for x in columns.items(row[j]) or [row[j]])
    return all((key(N) or 0) > (key(x) or 0) for N, x in pairs)


def choose_by_size(sheet: Sheet, table: Table) -> None:
    """In a table with a column for each s or N, choose the one for the caller's."""
    if not table.having(Role.VECTOR, Role.MULTIPLIER):
        _head_sizes(sheet, table)
    if table.chosen is None:
        asked = {(Role.S, sheet.s), (Role.D, sheet.s), (Role.N, sheet.N)}
        for j, heading in enumerate(table.headings):
            if any((vocabulary.role(name), x) in asked for name, x in remarks.stated([heading])):
                table.chosen = j
                return


def _head_sizes(sheet: Sheet, table: Table) -> None:
    """Write headings such as s2, s3, … or 2D, 3D, … as s=2, s=3, ….

    Bare numbers are values of s beside a column of N, and otherwise of N. Headings a2, a3, … and
    dim2, dim3, … are those of components, unless the file speaks of Korobov rules.
    """
    is_korobov = _subject(sheet) is Role.MULTIPLIER
    stems = ("s", "d", "", "dim", "a") if is_korobov else ("s", "d", "")
    names = [re.sub(r"^(\d+)d$", r"d\1", vocabulary.plain(name)) for name in table.headings]
    for stem, series in vocabulary.numbered(names).items():
        if stem in stems and len(series) > 1 and series[0][0] > 1:
            letter = "s" if stem or table.having(Role.N, Role.M) else "N"
            for size, j in series:
                table.headings[j] = f"{letter}={size}"


def head_multipliers(sheet: Sheet, table: Table) -> None:
    """Tell a vector from the multipliers for s = 1, 2, …, and head the column accordingly.

    The two have one shape, and authors write `s,a` above both, so only words can decide.
    """
    is_pairs = not table.headings and all(len(row.cells) == 2 for row in table.rows)
    from_1 = table.rows[0].cells[0] == "1" and columns.is_index(table, 0)
    if is_pairs and from_1 and not sheet.is_screening and are_multipliers(sheet, table.column(1)):
        table.headings = ["s", "a"]
    dimensions, j = table.having(Role.S, Role.D), _unsettled(table)
    if j is None or not dimensions or len(table.rows) == 1:
        return
    d = dimensions[0]
    # A vector has an index that counts up. One that has lost a row still starts with 1.
    starts = {("0", "1"), ("1", "1")} & {*zip(table.column(d), table.column(j), strict=True)}
    counts, has_N = _counts_up(table, d), table.having(Role.N)
    if not counts and table.having(Role.INDEX) and table.rows[0].cells[j] == "1":
        return  # another column is the index of a vector
    if not (counts or starts):
        is_vector = False
    elif (subject := _subject(sheet)) is Role.MULTIPLIER:
        is_vector = counts and not has_N and _are_powers(sheet, table.column(j))
    elif subject is Role.VECTOR and not has_N:
        is_vector = True
    elif table.roles[j] is not Role.A:
        return
    elif sheet.is_screening:
        is_vector = False
    else:  # a row that has its own N is a whole rule, and an index has no gaps
        is_vector = counts and not has_N
        taken = "one vector" if is_vector else "a Korobov multiplier for each dimension"
        way_out = "head it z if it is a vector, or multiplier if it has one for each dimension"
        sheet.doubt(f"column {excerpt(table.headings[j])} is taken as {taken}; {way_out}")
    table.headings[j] = "z" if is_vector else "multiplier"
    if is_vector:
        table.headings[d] = "j"


def _unsettled(table: Table) -> int | None:
    """The column of single numbers whose heading suits both a vector and multipliers."""
    names = list(map(vocabulary.plain, table.headings))
    vague = [j for j, name in enumerate(names) if name in ("a", "gen", "generator")]
    sure = [j for j in table.having(Role.VECTOR, Role.MULTIPLIER, Role.COMPONENT) if j not in vague]
    if table.chosen is not None:
        found = [] if table.chosen in sure or not names else [table.chosen]
    else:
        found = [] if sure or "b" in names else vague
    if len(found) != 1 or any(map(columns.items, table.column(found[0]))):
        return None
    return found[0]


def are_multipliers(sheet: Sheet, column: list[str]) -> bool:
    """Whether the remarks call these numbers multipliers, and they are no Korobov vector."""
    is_said = any(map(SAYS_MULTIPLIERS.search, sheet.remarks))
    return is_said and _subject(sheet) is Role.MULTIPLIER and not _are_powers(sheet, column)


def _subject(sheet: Sheet) -> Role | None:
    """Whether the remarks speak of a vector or of multipliers, if it is just one of the two."""
    text = "\n".join(sheet.remarks)
    if SAYS_VECTOR.search(text):
        return None if HINTS_AT_KOROBOV.search(text) else Role.VECTOR
    return Role.MULTIPLIER if SAYS_MULTIPLIERS.search(text) or SAYS_KOROBOV.search(text) else None


def _counts_up(table: Table, j: int) -> bool:
    """Whether a column could be an index, in any order and perhaps once for each N."""
    keys = set(map(key, table.column(j)))
    return len(keys) > 1 and keys in (set(range(len(keys))), set(range(1, len(keys) + 1)))


def _are_powers(sheet: Sheet, column: list[str]) -> bool:
    """Whether the numbers are 1, a, a², … modulo N, as in the vector of one Korobov rule."""
    g = [key(cell) or 0 for cell in column]
    # The given N may be only a divisor of the vector's own, which a longer vector shows itself.
    N = 0 if len(g) > 4 else sheet.N or remarks.size(sheet) or 0
    common = math.gcd(N, *(x * g[1] - y for x, y in pairwise(g)))
    return len(g) > 2 and (common == 0 or common > max(g))
