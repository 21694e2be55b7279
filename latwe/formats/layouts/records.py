"""JSON objects, alone, in a list or one to a line: latwe's own, and any with N and a vector."""

import json
import math
import re
from typing import Any, NoReturn

from ...runtime.integers import brief
from .. import cells, headings
from ..entry import Entry
from ..headings import Role
from ..sheet import Row, Sheet, excerpt
from . import fields

FORMAT, VERSION = "latwe-rule", 1
# The version of each of our formats that holds a rule. A certificate does not name its format.
VERSIONS = {FORMAT: VERSION, "latwe-search": 1, None: 1}
RESULTS = ("counts", "profile", "embedded", "points", "vectors", "numerator", "lower")
START = re.compile(r'\s*+(?:\[\s*+)?\{\s*+"')
OURS = re.compile(r'"format"\s*+:\s*+"latwe-|"generators"\s*+:\s*+\[\s*+\[\s*+[-"\d.]++\s*+,\s*+\[')
Record = dict[str, Any]  # its numbers are still text


def read(sheet: Sheet) -> list[Entry] | None:
    if not (records := _parse(sheet)):
        return None
    if OURS.search(sheet.text):
        return [_own(sheet, record) for record in records]
    first = records[0]
    if first.keys() >= {"N", "s", "rank"} and not first.keys().isdisjoint(RESULTS):
        raise sheet.error(0, "this is a result of latwe, and does not hold the rule")
    roles = {key: headings.role(key) for key in first}
    names = [key for key, role in roles.items() if role is not Role.UNKNOWN]
    if Role.N not in roles.values() or any(record.keys() != first.keys() for record in records):
        return None
    lists = [key for key, value in first.items() if isinstance(value, list | dict)]
    if len(records) == len(lists) == 1:  # a list among remarks, whatever its name
        if roles[lists[0]] is Role.NOTE:
            raise sheet.error(0, f"its only list is {excerpt(lists[0])}, which is not a vector")
        return None
    sheet.remarks = [x for x in first.values() if isinstance(x, str)]
    sheet.rows = [Row(0, [_cell(record[key]) for key in names]) for record in records]
    return fields.entries(sheet, names)


def _parse(sheet: Sheet) -> list[Record]:
    def unique(pairs: list[tuple[str, Any]]) -> Record:
        if len(record := dict(pairs)) < len(pairs):
            raise ValueError("a key is repeated")
        return record

    text = sheet.text if START.match(sheet.text) else sheet.code  # below a comment
    if not START.match(text):
        return []
    decoder = json.JSONDecoder(
        parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=unique
    )
    found, at, blank = [], 0, re.compile(r"\s*+")
    try:
        while (gap := blank.match(text, at)) and gap.end() < len(text):
            value, at = decoder.raw_decode(text, gap.end())
            found += value if isinstance(value, list) else [value]
    except (ValueError, RecursionError) as error:
        if OURS.search(sheet.text):
            cause = f"this JSON is damaged or cut off ({getattr(error, 'msg', error)})"
            raise sheet.error(getattr(error, "lineno", 0), cause) from None
        return []
    return found if all(isinstance(record, dict) for record in found) else []


def _own(sheet: Sheet, record: Record) -> Entry:
    """A rule from `write_rule`, a certificate, a checkpoint, or the command's --json."""

    def refuse(cause: str) -> NoReturn:
        raise sheet.error(0, cause)

    kind = _cell(record["format"]) if "format" in record else None
    if kind not in VERSIONS:
        refuse(f"the format {excerpt(kind or '')} is unknown; a later latwe may read it")
    stated = _cell(record.get("version"))
    if (kind or "version" in record) and stated.removesuffix(".0") != str(VERSIONS[kind]):
        known = f"this latwe reads version {VERSIONS[kind]}"
        refuse(f"its version is {excerpt(stated)}, and {known}; a later latwe may read it")
    listed = record.get("generators")
    if not listed:
        refuse("it holds no generators")
    if not isinstance(listed, list) or not all(map(_is_pair, listed)):
        refuse('"generators" must be a list of pairs [order, [components]]')
    pairs = [
        (cells.whole(sheet, 0, _cell(n)), [cells.whole(sheet, 0, _cell(x)) for x in g])
        for n, g in listed
    ]
    (n, g), *further = pairs
    cells.check_bits(sum(n.bit_length() - 1 for n, _ in pairs), f"N in {sheet.name}")
    for key, value in {
        "N": math.prod(n for n, _ in pairs),
        "s": len(g),
        "rank": len(pairs),
    }.items():
        if key in record and cells.whole(sheet, 0, _cell(record[key])) != value:
            refuse(
                f"{key} is {excerpt(_cell(record[key]))}, but the generators give {brief(value)}"
            )
    least_N = cells.whole(sheet, 0, _cell(record.get("embedded_from") or "1"))
    return Entry(g, n, further=further, least_N=least_N)


def _is_pair(item: object) -> bool:
    return isinstance(item, list) and len(item) == 2 and isinstance(item[1], list) and item[1] != []


def _cell(value: object) -> str:
    """A value as the cell of a table would have it."""
    if isinstance(value, list):
        row = value[0] if len(value) == 1 and isinstance(value[0], list) else value
        return f"[{'; '.join('a list' if isinstance(x, list) else _cell(x) for x in row)}]"
    if isinstance(value, dict):
        return "{...}"
    return value if isinstance(value, str) else json.dumps(value)
