"""One cell as a number, with no digit lost or guessed."""

import math
import re
from decimal import Decimal
from fractions import Fraction

from ..runtime import limits
from ..runtime.integers import from_text
from .sheet import Group, Sheet, excerpt

INTEGER = re.compile(r"[-+]?[0-9]+")
DECIMAL = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]{1,5})?")
NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE | re.ASCII)
HEX = re.compile(r"0[xX][0-9a-fA-F]++")
FACTOR = re.compile(rf"({HEX.pattern}|[0-9]++)(?: ?(?:\^|\*\*) ?([0-9]{{1,9}}+))?")
SUM = re.compile(rf"[-+]?{FACTOR.pattern}(?: ?[-+*] ?{FACTOR.pattern}){{0,99}}")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,.' ’][0-9]{3})+(?:[.,][0-9]+)?")
RATIO = re.compile(r"([-+]?[0-9]++) ?/ ?(0*+[1-9][0-9]*+)")
REAL = rf"(?:{DECIMAL.pattern}|(?i:{NOT_FINITE.pattern}))"
COMPLEX = re.compile(rf"(?:({REAL})(?=[-+]))?({REAL})j")
NUMBER = re.compile("|".join([REAL, *(x.pattern for x in (GROUPED, COMPLEX, RATIO, SUM))]))
MAX_DIGITS = limits.MAX_MODULUS_BITS // 3


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell.replace(",", ".", 1)) is not None


def is_fraction(cell: str) -> bool:
    return is_number(cell) and key(cell) is None and not GROUPED.fullmatch(cell)


def whole(sheet: Sheet, line: int, cell: str) -> int:
    """An integer, which may be written as a float if that shows all its digits."""
    if INTEGER.fullmatch(cell):
        limits.check_size(len(cell), MAX_DIGITS, f"the length of a number in {sheet.name}")
        return from_text(cell)
    number = _decimal(sheet, line, cell, "an integer")
    grouped = GROUPED.fullmatch(cell) and sheet.has_plain_integers  # 2.000 may be 2000
    if grouped or number != number.to_integral_value():
        raise _misfit(sheet, line, cell, "an integer")
    # Past its precision a float has lost digits, however many it is printed with.
    if number and (int(number.as_tuple().exponent) > 0 or number.copy_abs() >= 2**sheet.float_bits):
        cause = "is a float that may have been rounded; write the integer with all its digits"
        raise sheet.error(line, f"{excerpt(cell)} {cause}")
    return int(number)


def key(cell: str) -> int | None:
    """The integer that a cell seems to hold, for telling columns apart. `whole` reads it."""
    if len(cell) <= MAX_DIGITS and (found := expression(cell)) is not None:
        return found
    return int(x) if (x := as_float(cell)).is_integer() else None


def as_float(cell: str) -> float:
    if ratio := RATIO.fullmatch(cell):
        return float(ratio[1]) / float(ratio[2])
    text = cell.lower().replace(",", ".").replace("d", "e")
    return float(text) if DECIMAL.fullmatch(text) else math.nan


def integers(sheet: Sheet, texts: list[tuple[int, str]]) -> list[int]:
    """The components of a vector, from their lines and cells."""
    for j, (line, cell) in enumerate(texts, 1):
        if cell.lower() in ("null", "none", "nil", "na"):
            raise sheet.error(line, f"{excerpt(cell)} is not an integer, so entry {j} is missing")
    return [whole(sheet, line, cell) for line, cell in texts]


def size(sheet: Sheet, line: int, cell: str) -> int:
    """N or s, which may be written with powers."""
    if (value := expression(cell) if "^" in cell or "**" in cell else None) is None:
        value = whole(sheet, line, cell)
    if value < 1:
        raise sheet.error(line, f"N and s must be at least 1, not {excerpt(cell)}")
    return value


def real(sheet: Sheet, line: int, cell: str) -> int | float | Decimal | Fraction:
    """A number exactly as it is written. Only NaN and the infinities are floats."""
    if INTEGER.fullmatch(cell):
        return whole(sheet, line, cell)
    if ratio := RATIO.fullmatch(cell):
        return Fraction(whole(sheet, line, ratio[1]), whole(sheet, line, ratio[2]))
    return float(cell) if NOT_FINITE.fullmatch(cell) else _decimal(sheet, line, cell, "a number")


def expression(text: str) -> int | None:
    """The value of 1024, 0x400, 2**10 or 3*2^576-2^240+1, or None if it is nothing like these."""
    if INTEGER.fullmatch(text):
        return from_text(text)
    has_power = "^" in text or "**" in text  # without one, 7-11 is more likely a slip than a sum
    if not SUM.fullmatch(text) or not (has_power or HEX.fullmatch(text.lstrip("+-"))):
        return None
    total = 0
    for sign, term in re.findall(r"([-+]?)([^-+]+)", text):
        factors = [
            (int(base, 16) if HEX.fullmatch(base) else from_text(base), int(power or 1))
            for base, power in FACTOR.findall(term)
        ]
        bits = sum(max(base.bit_length() - 1, 0) * power for base, power in factors)
        check_bits(bits, excerpt(text))
        total += math.prod((base**power for base, power in factors), start=-1 if sign == "-" else 1)
    return total


def check_bits(bits: int, what: str) -> None:
    """Refuse a number that is too long, before it is computed."""
    limits.check_size(bits, limits.MAX_MODULUS_BITS, f"the length of {what} in bits")


def _decimal(sheet: Sheet, line: int, cell: str, kind: str) -> Decimal:
    # A comma that is still in a cell is a decimal comma, unless it could group thousands.
    text = cell if GROUPED.fullmatch(cell) else cell.replace(",", ".", 1)
    if not DECIMAL.fullmatch(text):
        raise _misfit(sheet, line, cell, kind)
    return Decimal(text.lower().replace("d", "e"))


def _misfit(sheet: Sheet, line: int, cell: str, kind: str) -> Exception:
    hint = "; save it without thousands separators" if GROUPED.fullmatch(cell) else ""
    hint = "; the lists are nested unevenly" if isinstance(cell, Group) else hint
    return sheet.error(line, f"{excerpt(cell)} is not {kind}{hint}" if cell else "a cell is empty")
