"""Integers from callers, and integers of any length to and from text.

Python refuses to convert more than 4300 digits, and lifting that cap would change the whole
process. FLINT has no cap, and is faster on long numbers.
"""

import json
import math
import operator
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np
from flint import fmpz

from ..errors import InputError
from ._floats import DefaultFloats


def integer(value: Any, name: str, least: int | None = None) -> int:
    """Return `value` as a Python int, or raise an InputError that calls it `name`."""
    if type(value) is not int:
        check_unmasked(value, name)
        try:
            if isinstance(value, bool | np.bool_):
                raise TypeError
            value = int(operator.index(value))
        except TypeError:
            hint = ""
            if isinstance(value, float | np.floating) and float(value).is_integer():
                hint = (
                    " (a float may have been rounded already; convert it yourself if it is exact)"
                )
            raise InputError(f"{name} must be an integer, not {quote(value)}{hint}") from None
    if least is not None and value < least:
        raise InputError(f"{name} must be at least {least}, not {brief(value)}")
    return int(value)


def choice(value: object, name: str, options: tuple[str, ...]) -> None:
    """Refuse a `value` that is not one of the options."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {quote(value)}")


def sequence(values: Any, name: str, kind: str) -> list[Any]:
    """Return the items of an ordered collection, which `kind` describes for the error."""
    if isinstance(values, (list, tuple)):
        return list(values)
    if isinstance(values, np.ndarray):
        check_unmasked(values, name)
        values = values.tolist()
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence of {kind}, not {quote(values)}")
    return list(values)


def check_unmasked(values: object, name: str) -> None:
    """Refuse an array with masked entries, since NumPy would hand out the data under the mask."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise InputError(
            f"there are masked entries in {name}; drop them with .compressed(), "
            "or give them values with .filled()"
        )


def quote(value: object) -> str:
    """A repr that is short enough for an error message."""
    try:
        text = brief(value) if type(value) is int else repr(value)
    except ValueError:  # it holds an integer past Python's cap on digits
        text = f"this {type(value).__name__}"
    return text if len(text) <= 60 else text[:57] + "..."


def to_text(value: int) -> str:
    """The decimal digits of an integer of any length."""
    if value.bit_length() < 2000:
        return str(value)
    with DefaultFloats():  # some builds of FLINT multiply long numbers in doubles
        return str(fmpz(value))


def from_text(digits: str) -> int:
    """The integer with these ASCII digits, which may follow a sign."""
    if len(digits) < 600:
        return int(digits)
    with DefaultFloats():
        return int(fmpz(digits.lstrip("+")))


def brief(value: int) -> str:
    """An integer for a message: 2^k where that is exact, and never more than 40 digits."""
    if value > 4096 and value & (value - 1) == 0:
        return f"2^{value.bit_length() - 1}"
    if abs(value) < 10**40:
        return str(value)
    return f"about {'-' if value < 0 else ''}10^{math.log10(abs(value)):.0f}"


def to_json(value: object) -> str:
    """JSON with integers of any length. A float that is not finite becomes null."""
    if type(value) is int:
        return to_text(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)}: {to_json(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    if isinstance(value, float) and not math.isfinite(value):
        return "null"
    return json.dumps(value)
