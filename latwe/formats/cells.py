"""One cell as a number, with no digit lost or guessed."""

import math
import re
from decimal import Decimal

from ..runtime import limits
from ..runtime.integers import from_text
from .sheet import Sheet, excerpt

INTEGER = re.compile(r"[-+]?[0-9]+")
DECIMAL = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]{1,5})?")
NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE | re.ASCII)
HEX = re.compile(r"0[xX][0-9a-fA-F]++")
FACTOR = re.compile(rf"({HEX.pattern}|[0-9]++)(?: ?(?:\^|\*\*) ?([0-9]{{1,9}}+))?")
SUM = re.compile(rf"[-+]?{FACTOR.pattern}(?: ?[-+*] ?{FACTOR.pattern}){{0,99}}")
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[,.' ’][0-9]{3})+(?:[.,][0-9]+)?")
MAX_DIGITS = limits.MAX_MODULUS_BITS // 3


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


def real(sheet: Sheet, line: int, cell: str) -> int | float | Decimal:
    """A value to check: the double that prints like this if there is one, or else its digits."""
    if INTEGER.fullmatch(cell):
        return from_text(cell)
    if NOT_FINITE.fullmatch(cell):
        return float(cell)
    number = _decimal(sheet, line, cell, "a number")
    double, digits = float(number), len(number.as_tuple().digits)
    printed = (Decimal(repr(double)), Decimal(f"{double:.{min(digits, 800) - 1}e}"))
    return double if number in printed else number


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
    if not cell:
        return sheet.error(line, "a cell is empty")
    hint = "; save it without thousands separators" if GROUPED.fullmatch(cell) else ""
    return sheet.error(line, f"{excerpt(cell)} is not {kind}{hint}")
