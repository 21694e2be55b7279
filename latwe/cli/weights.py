"""The options that choose the space of a worst-case error: its smoothness and its weights."""

import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..formats import reals
from ..formats.sheet import excerpt
from ..worst_case.weights import SPACES
from . import shared
from .formulas import Formula

Parsed = Fraction | list[Fraction] | Callable[[int], Fraction]

# A weight that is not a short fraction is rounded to this many bits, and four more for each digit
# that is asked. P_α is a polynomial in the weights with no negative coefficient and a degree of at
# most s + 1, so its relative change is at most about s + 1 times theirs.
SPARE_BITS = 256
OTHER_FILES = ("file", "dual_basis", "values")  # which have first claim on --column
FORMS = 'a number, a list such as 1,0.5,1/3, a file, or a formula in j such as "1/j^2"'


def group(sub: ArgumentParser) -> None:
    """The options --alpha, --weights, --order-weights and --space."""
    add = sub.add_argument_group("the space").add_argument
    add("--alpha", type=shared.integer, default=2, help="the smoothness: even, and 2 by default")
    add("--weights", metavar="WEIGHTS", help=f"of the coordinates: {FORMS}")
    add("--order-weights", metavar="WEIGHTS", help="of the orders: a list, a file or a formula")
    add("--space", choices=SPACES, default=SPACES[0], help="sobolev is the shift-averaged one")
    for option in ("--weights", "--order-weights"):
        add(f"{option}-column", metavar="NAME", help=f"read this column of the file of {option}")


def keywords(arguments: Namespace, s: int, digits: int = 15) -> dict[str, Any]:
    """The library's `alpha`, `weights`, `order_weights` and `space`, for s coordinates.

    Without --weights every weight is 1. `digits` are those of P_α that will be printed.
    """
    orders, weights = (_option(arguments, name, digits) for name in ("order_weights", "weights"))
    if isinstance(orders, Fraction):
        raise InputError(
            "--order-weights needs a list, a file or a formula in j: one number could be for "
            "every order or for the first alone, which is written as in 1,0"
        )
    if isinstance(weights, list) and len(weights) < s:
        entries = "entry" if len(weights) == 1 else "entries"
        raise InputError(f"--weights has {len(weights)} {entries}, but there are {s} coordinates")
    return {
        "alpha": arguments.alpha,
        "weights": 1 if weights is None else weights,
        "order_weights": orders,
        "space": arguments.space,
    }


def _option(arguments: Namespace, name: str, digits: int) -> Parsed | None:
    given, option = vars(arguments), f"--{name.replace('_', '-')}"
    column = given.get(f"{name}_column")
    if name == "weights" and not any(map(given.get, OTHER_FILES)):
        column = column or given.get("column")
    if given[name] is None:
        if column is not None:
            raise InputError(f"a column is named, but there is no {option} FILE")
        return None
    try:
        return parse(given[name], option, digits, column)
    except InputError as error:
        raise InputError(str(error).replace(" --column", f" {option}-column")) from None


def parse(text: str, option: str, digits: int = 15, column: str | None = None) -> Parsed:
    """One number, a list or a function of j. A text is a file's name only if it is nothing else."""
    try:
        formulas = _formulas(text)
    except InputError as error:
        if text == "-" or os.path.lexists(text):
            orders, signed = option == "--order-weights", option == "--shift"
            return reals.read_weights(text, column, orders=orders, signed=signed)
        raise InputError(
            f"{option} {excerpt(text)} is no file, and {error}; give {FORMS}"
        ) from None
    if column is not None:
        raise InputError(f"a column is named, but {option} {excerpt(text)} is not a file")
    bits = SPARE_BITS + 4 * digits

    def value(formula: Formula, j: int) -> Fraction:
        try:
            return formula.value(j, bits)
        except InputError as error:
            raise InputError(f"{option}: {error}") from None

    if isinstance(formulas, list):
        return [value(formula, j) for j, formula in enumerate(formulas, 1)]
    return value(formulas, 1) if formulas.constant else lambda j: value(formulas, j)


def _formulas(text: str) -> Formula | list[Formula]:
    inner = text.strip()
    if bracketed := re.fullmatch(r"\[(.*)\]|\(([^()]*,[^()]*)\)", inner, re.DOTALL):
        inner = (bracketed[1] or bracketed[2] or "").strip()
    if "," in inner:
        items = inner.removesuffix(",").split(",")
    elif len(items := inner.split()) < 2 or not all(map(_is_plain, items)):
        if not bracketed:
            return _formula(inner, "as a formula")
        items = [inner]
    found = [_formula(item, f"in entry {j}") for j, item in enumerate(items, 1)]
    for j, formula in enumerate(found, 1):
        if not formula.constant:
            raise InputError(f"entry {j} has a j, which only a formula for all the entries can")
    return found


def _is_plain(item: str) -> bool:
    """Whether this is a number, so that spaces around it can only part the entries of a list."""
    return re.fullmatch(r"[-+]?[0-9.]+(?:[eE][-+]?[0-9]+|/[0-9]+)?", item) is not None


def _formula(text: str, where: str) -> Formula:
    try:
        return Formula(text)
    except InputError as error:
        raise InputError(f"{where} {error}") from None
