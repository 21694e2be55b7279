"""Pieces of the command's output."""

import codecs
import contextlib
import io
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import extras, files
from ..runtime.integers import brief, to_json, to_text

PICTURE_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg")
WIDEST_COLUMN = 60
PLAIN_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "−": "-", "–": "-", "…": "..."}
PLAIN_SIGNS |= {"×": "x", "·": "*", "±": "+-", "√": "sqrt ", "²": "^2"}


def prepare_streams() -> None:
    """Spell out the signs that an output stream cannot encode, as when Windows writes to a file."""
    codecs.register_error("latwe-plain", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="latwe-plain")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = PLAIN_SIGNS.get(sign) or ascii(sign)[1:-1]
    if letter := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(sign, "")):
        plain = letter[2].lower() if letter[1] == "SMALL" else letter[2].title()
    return plain, error.start + 1


def note(text: str) -> None:
    """A line on stderr, which never stops the job."""
    if sys.stderr:
        with contextlib.suppress(OSError):
            print(text, file=sys.stderr)


def emit(rule: LatticeRule, coordinates: Sequence[int] | None = None, **fields: object) -> None:
    """One JSON object: the size of the rule, any coordinates that were chosen, and these fields."""
    chosen = {} if coordinates is None else {"coordinates": coordinates}
    print(to_json({"N": rule.N, "s": rule.s, "rank": rule.rank, **chosen, **fields}))


def heading(rule: LatticeRule) -> str:
    """The size of a rule."""
    rank = f", rank {rule.rank}" if rule.rank > 1 else ""
    return f"N = {to_text(rule.N)}, s = {rule.s}{rank}"


def title(rule: LatticeRule) -> str:
    """The size of a rule, short enough for a picture."""
    return f"N = {brief(rule.N)}, s = {rule.s}"


def as_options(rule: LatticeRule) -> str:
    """A rule as the command takes it."""
    pairs = [(to_text(n), ",".join(map(to_text, g))) for n, g in rule.generators]
    if rule.rank == 1:
        return "-N {} -g {}".format(*pairs[0])
    return " ".join(f"--generator {n}:{g}" for n, g in pairs)


def terms(vector: Sequence[int], coordinates: Sequence[int] | None) -> list[tuple[int, int]]:
    """The nonzero entries of a vector, each after the number that the user knows it by."""
    return [(coordinates[j] if coordinates else j + 1, x) for j, x in enumerate(vector) if x]


def sparse(entries: Iterable[tuple[int, int]]) -> str:
    """A vector by its terms."""
    return " ".join(f"k{j}={to_text(x)}" for j, x in entries)


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Columns with their numbers to the right and their text to the left."""
    cells = [list(header)]
    numeric = [True] * len(header)
    for row in rows:
        cells.append([x if isinstance(x, str) else to_text(x) for x in row])
        numeric = [not isinstance(x, str) for x in row]
    widths = [min(max(map(len, column)), WIDEST_COLUMN) for column in zip(*cells, strict=True)]
    for line in cells:
        columns = zip(line, widths, numeric, strict=True)
        print("  ".join(x.rjust(w) if right else x.ljust(w) for x, w, right in columns).rstrip())


def picture(path: str | None) -> Callable[[Callable[[Any], object]], None]:
    """Check now that a picture can be saved. The result takes what draws on axes, and saves it."""
    if path is None:
        return lambda _: None
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in PICTURE_FORMATS:
        raise InputError(f"cannot tell the format of {path}: use .{', .'.join(PICTURE_FORMATS)}")
    files.check_writable(path)
    figure = extras.load("matplotlib.figure", "plot").Figure((8, 4.8), layout="constrained")

    def save(draw: Callable[[Any], object]) -> None:
        draw(figure.add_subplot())
        content = io.BytesIO()
        figure.savefig(content, format=kind, dpi=110)
        files.write(path, content.getvalue())

    return save
