"""Files of real numbers: weights, and a user's own worst-case errors."""

from fractions import Fraction
from typing import NamedTuple

from ..runtime import files
from . import decoding, headings, shapes
from .headings import Role
from .sheet import Sheet, excerpt


class Reported(NamedTuple):
    """One value of P_α, with the dimension and the size that its file gives for it."""

    s: int | None
    N: int | None
    value: Fraction | float  # a float is NaN or infinite
    text: str


def read_weights(path: files.Location, column: str | int | None = None) -> list[Fraction]:
    """The weights in a file. Decimals and fractions are exact."""
    sheet = decoding.load(path)
    sheet.check()
    return [_exact(sheet, line, cell) for line, cell in shapes.vector(sheet, sheet.rows)]


def read_errors(path: files.Location, column: str | int | None = None) -> list[Reported]:
    """One value, a list of them, or a table of them by dimension or by size."""
    sheet = decoding.load(path)
    sheet.check()
    names = sheet.header.cells if sheet.header else []
    roles = [Role.S if name in ("d", "j") else headings.role(name) for name in names]
    if not {Role.S, Role.N} & set(roles) and "m" not in names:
        entries = shapes.vector(sheet, sheet.rows)
        return [Reported(None, None, _value(sheet, line, cell), cell) for line, cell in entries]
    found = []
    for line, cells, _ in sheet.rows:
        keys = dict(zip(roles, cells, strict=False))
        s, N = (int(keys[role]) if role in keys else None for role in (Role.S, Role.N))
        N = 2 ** int(cells[names.index("m")]) if "m" in names else N
        found.append(Reported(s, N, _value(sheet, line, cells[-1]), cells[-1]))
    return found


def _value(sheet: Sheet, line: int, cell: str) -> Fraction | float:
    return float(cell) if cell.lstrip("+-").lower() in ("nan", "inf") else _exact(sheet, line, cell)


def _exact(sheet: Sheet, line: int, cell: str) -> Fraction:
    try:
        return Fraction(cell)
    except (ValueError, ZeroDivisionError):
        raise sheet.error(line, f"{excerpt(cell)} is not a number") from None
