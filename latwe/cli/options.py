"""From parsed options to what the library takes: a rule, and the job's keywords."""

import re
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats import cells, shapes, vectors
from ..formats.sheet import excerpt
from ..rule import LatticeRule
from ..runtime import limits
from ..runtime.integers import brief, integer
from . import carets
from .printing import heading, note

WAYS = ("file", "g", "korobov", "generator", "dual_basis")
WAYS_TEXT = "FILE, -N with -g or --korobov, --generator, or --dual-basis"


class Given(NamedTuple):
    """A rule, and what its description says beyond that."""

    rule: LatticeRule
    written: Sequence[int] = ()  # its components before they were reduced mod N, at rank 1
    multiplier: int | None = None  # whose powers those are, in a Korobov rule
    least_N: int = 1  # that its file says it was built for

    def levels(self) -> range:
        """Each m with 2^m up to the rule's N, from the least N that its file was built for."""
        rule, top = self.rule, self.rule.N.bit_length() - 1
        if rule.rank > 1 or 2**top != rule.N or top == 0:
            raise InputError(f"--embedded needs rank 1 and a power of two, not {heading(rule)}")
        first = max(1, (self.least_N - 1).bit_length()) if self.least_N < rule.N else 1
        return range(first, top + 1)


def number(text: str, name: str) -> int:
    """An integer, which may be written in hex or as a sum of powers."""
    value = cells.expression(text.strip())
    if value is None:
        forms = '1024, 0x400 or "2^61-2^10+1"'
        raise InputError(f"{name} must be an integer, such as {forms}, not {excerpt(text)}")
    return value


def coordinates(text: str) -> list[int]:
    """The numbers in a list such as 1,4,7-9."""
    chosen: list[int] = []
    for item in _items(text) or [""]:
        if not (ends := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", item)):
            raise InputError(f"it takes numbers and ranges, as in 1,4,7-9, not {excerpt(text)}")
        first, last = int(ends[1]), int(ends[2] or ends[1])
        if not 1 <= first <= last:
            raise InputError(f"coordinates count up from 1, so there is no {item}")
        limits.check_size(len(chosen) + last - first + 1, limits.MAX_DIMENSION, "the dimension")
        chosen += range(first, last + 1)
    if len(set(chosen)) < len(chosen):
        raise InputError(f"coordinate {Counter(chosen).most_common(1)[0][0]} is given twice")
    return chosen


def has_rule(arguments: Namespace) -> bool:
    """Whether any option that describes a rule was given."""
    return any(getattr(arguments, name) is not None for name in (*WAYS, "N", "s", "coordinates"))


def rule(arguments: Namespace) -> LatticeRule:
    """The rule that the options describe."""
    return given(arguments).rule


def given(arguments: Namespace) -> Given:
    """The same with its description, in which --coordinates has changed no numbering."""
    if sum(getattr(arguments, way) is not None for way in WAYS) != 1:
        raise InputError(f"give one rule: {WAYS_TEXT}")
    has_values = getattr(arguments, "values", None) is not None  # then --column is theirs
    column = getattr(arguments, "rule_column", None) or (None if has_values else arguments.column)
    if column and not (
        arguments.file or arguments.dual_basis or getattr(arguments, "weights", None)
    ):
        raise InputError("a column is named, but no file is given for it")
    try:
        whole = _whole(arguments, column)
    except InputError as error:
        if has_values and hasattr(arguments, "rule_column"):
            raise InputError(str(error).replace("--column", "--rule-column")) from None
        raise
    carets.check_size(arguments.N, [whole.multiplier] if whole.multiplier else whole.written)
    if (chosen := arguments.coordinates) is None:
        return whole
    if max(chosen) > whole.rule.s:
        raise InputError(f"--coordinates has {max(chosen)}, but the rule has s={whole.rule.s}")
    return whole._replace(rule=whole.rule.project([j - 1 for j in chosen]))


def _whole(arguments: Namespace, column: str | None) -> Given:
    N, s = arguments.N, arguments.s
    if arguments.file is not None:
        found, entry = vectors.read(arguments.file, N, s, column)
        note(f"N = {brief(found.N)}, from {entry.source}")
        return Given(found, () if entry.further else entry.g, entry.multiplier, entry.least_N)
    if arguments.korobov is not None:
        if N is None or s is None:
            needs = (("-N, the number of points", N), ("-s, the dimension", s))
            missing = ", and ".join(what for what, value in needs if value is None)
            raise InputError(f"--korobov lacks {missing}: give -N and -s together")
        return Given(LatticeRule.korobov(N, arguments.korobov, s), (), arguments.korobov)
    if arguments.g is not None:
        if len(arguments.g) > 1:
            raise InputError("-g is given twice; for a rule of higher rank, repeat --generator")
        if N is None:
            raise InputError("-g needs the number of points too: give -N")
        g = _first(_components(arguments.g[0], "-g"), s)
        return Given(LatticeRule(N, g), g)
    if N is not None:
        raise InputError("-N does not go with --generator or --dual-basis, which fix N themselves")
    if arguments.generator is not None:
        pairs = [_generator(text) for text in arguments.generator]
    else:
        spanned = shapes.read_dual_basis(arguments.dual_basis, column)
        pairs = [(n, list(g)) for n, g in spanned.generators]
    found = LatticeRule.from_generators([(n, _first(g, s)) for n, g in pairs])
    return Given(found, pairs[0][1] if len(pairs) == 1 and pairs[0][0] == found.N else ())


def job(arguments: Namespace) -> dict[str, Any]:
    """The keywords of a long job."""
    return {"threads": arguments.threads, "progress": progress(arguments)}


def progress(arguments: Namespace) -> bool:
    """Whether to show a bar."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    return on_terminal if arguments.progress is None else bool(arguments.progress)


def _items(text: str) -> list[str]:
    inner = text.strip().strip("[]()").strip()
    return re.split(r"\s*,\s*|\s+", inner) if inner else []


def _components(text: str, name: str) -> list[int]:
    return [number(item, f"each component of {name}") for item in _items(text)]


def _generator(text: str) -> tuple[int, list[int]]:
    order, colon, components = text.partition(":")
    if not colon:
        raise InputError(
            f"--generator takes ORDER:COMPONENTS, as in 36:1,2,13, not {excerpt(text)}"
        )
    return number(order, "the order of --generator"), _components(components, "--generator")


def _first(g: list[int], s: int | None) -> list[int]:
    if s is not None and integer(s, "s", 1) > len(g):
        raise InputError(f"s={brief(s)}, but there are only {len(g)} components")
    return g[:s]
