"""The rule in a file of latwe's own: a rule file, a certificate, a checkpoint, or its points."""

import math

import numpy as np

from ..runtime.integers import brief
from . import cells, columns
from .sheet import Entry, Group, Sheet, Table, excerpt
from .vocabulary import Role

FORMAT, VERSION = "latwe-rule", 1
# The version of each of our formats that holds a rule. A certificate does not name its format.
VERSIONS = {FORMAT: VERSION, "latwe-search": 1, None: 1}


def from_record(sheet: Sheet, names: list[str], values: list[str]) -> Entry:
    """A rule from `write_rule`, a certificate, a checkpoint, or the command's --json."""
    record = dict(zip(names, values, strict=True))
    kind, version = record.get("format") or None, record.get("version") or "null"
    later = "a later latwe may read it"
    if kind not in VERSIONS:
        raise sheet.error(0, f"the format {excerpt(kind or '')} is unknown; {later}")
    if (kind or version != "null") and version.removesuffix(".0") != str(VERSIONS[kind]):
        known = f"this latwe reads version {VERSIONS[kind]}"
        raise sheet.error(0, f"its version is {excerpt(version)}, and {known}; {later}")
    if not isinstance(listed := record.get("generators"), Group) or not listed.rows:
        raise sheet.error(0, "it holds no generators")
    pairs = []
    for pair in listed.cells:
        n, *rest = pair.cells if isinstance(pair, Group) and pair.rows else [""]
        if len(rest) != 1 or not isinstance(rest[0], Group) or not rest[0].rows:
            raise sheet.error(0, '"generators" must be a list of pairs [order, [components]]')
        pairs.append((cells.whole(sheet, 0, n), [cells.whole(sheet, 0, x) for x in rest[0].cells]))
    cells.check_bits(sum(n.bit_length() - 1 for n, _ in pairs), f"N in {sheet.name}")
    entry = Entry(pairs[0][1], pairs[0][0], further=pairs[1:])
    for key, value in {"N": entry.points, "s": len(entry.g), "rank": len(pairs)}.items():
        if record.get(key) and cells.whole(sheet, 0, record[key]) != value:
            cause = f"{key} is {excerpt(record[key])}, but the generators give {brief(value)}"
            raise sheet.error(0, cause)
    entry.least_N = cells.key(record.get("embedded_from", "")) or 1
    return entry


def from_points(sheet: Sheet, table: Table) -> list[Entry]:
    """The rule whose points the rows are, as fractions or as numerators over N, if they look so."""
    counters = [j for j, name in enumerate(table.headings) if name in ("k", "n")]
    counters += table.having(Role.INDEX)
    rows = [[x for j, x in enumerate(row.cells) if j not in counters] for row in table.rows]
    N, has_origin = len(rows), any(set(map(cells.key, row)) == {0} for row in (rows[0], rows[-1]))
    if N < 3 or len(rows[0]) < 2 or not has_origin or table.chosen is not None:
        return []
    columns.check_widths(sheet, table)
    x = np.array([list(map(cells.as_float, row)) for row in rows])
    if not 0 <= x.min() <= x.max() < N:  # an index from 0, beside a vector that starts with 0
        return []
    x *= N if x.max() < 1 else 1
    points = np.rint(x).astype(np.int64)
    g = min((row for row in points.tolist() if math.gcd(N, *row) == 1), default=[0])
    multiples = np.unique(np.outer(np.arange(N), g) % N, axis=0)
    if abs(x - points).max() > 0.01 or not np.array_equal(multiples, np.unique(points, axis=0)):
        raise sheet.error(0, "these look like points, but not like all those of a rule of rank 1")
    return [Entry(g, N)]
