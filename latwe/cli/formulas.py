"""Formulas in j, such as 0.2/j^2, which give a sequence of weights.

A formula is parsed by recursive descent, and never run as code. The grammar is

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed}
    signed  = ("+" | "-") signed | atom ["!"] [("^" | "**") signed]
    atom    = decimal | "j" | "pi" | [function] "(" sum ")"

Values are exact fractions while they are rational and short, and intervals after that. So the
work of a step is bounded by the precision, whatever the size of the numbers.
"""

import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from ..errors import InputError, LimitError
from ..formats.sheet import excerpt
from ..runtime.precision import working_precision
from ..worst_case.weights import MAX_WEIGHT_BITS, length

Value = Fraction | arb
Tree = tuple[Any, ...]  # an operation and its operands

MAX_TOKENS = 120  # which also bounds the depth of the recursion
MAX_CHARACTERS = 2000
EXACT_BITS = 4096  # of the longest fraction that is kept exact
TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z_]+|\*\*|\S")
FUNCTIONS = ("sqrt", "exp", "log", "factorial")
ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Formula:
    """A parsed formula. An InputError says why the text is not one."""

    def __init__(self, text: str) -> None:
        self.text = text
        tokens = TOKEN.findall(text[:MAX_CHARACTERS])
        if len(text) > MAX_CHARACTERS or len(tokens) > MAX_TOKENS:
            raise InputError(f"a formula has at most {MAX_TOKENS} numbers, names and signs")
        self.constant = "j" not in tokens
        self._rest = ["", *reversed(tokens)]
        self._tree = self._sum()
        self._expect("", "an operator")

    def value(self, j: int, bits: int) -> Fraction:
        """The value at j: exact if it is a short fraction, or else rounded to so many bits."""
        where = excerpt(self.text) + ("" if self.constant else f" at j={j}")
        for precision in (bits + 64, 2 * bits + EXACT_BITS):
            try:
                with working_precision(precision):
                    found = _evaluate(self._tree, j)
                    if isinstance(found, Fraction):
                        return found
                    if found.is_finite() and found.rel_accuracy_bits() > bits + 16:
                        return _rounded(found, bits, where)
            except ZeroDivisionError:
                raise InputError(f"{where} divides by zero") from None
        raise InputError(f"{where} is not a real number, or is too large or too near 0 to compute")

    def _take(self, *tokens: str) -> str:
        return self._rest.pop() if self._rest[-1] in tokens else ""

    def _expect(self, token: str, what: str) -> None:
        if (found := self._rest.pop()) != token:
            raise _misplaced(found, what)

    def _sum(self) -> Tree:
        tree = self._product()
        while sign := self._take("+", "-"):
            tree = (sign, tree, self._product())
        return tree

    def _product(self) -> Tree:
        tree = self._signed()
        while sign := self._take("*", "/"):
            tree = (sign, tree, self._signed())
        return tree

    def _signed(self) -> Tree:
        if sign := self._take("+", "-"):
            return (sign, ("number", Fraction(0)), self._signed())
        tree = self._atom()
        if self._take("!"):
            tree = ("factorial", tree)
        return ("^", tree, self._signed()) if self._take("^", "**") else tree

    def _atom(self) -> Tree:
        token = self._rest.pop()
        if token in ("j", "pi"):
            return (token,)
        if re.match(r"\.?[0-9]", token):
            digits, _, exponent = token.lower().partition("e")
            number = ("number", Fraction(digits))
            scale = ("^", ("number", Fraction(10)), ("number", Fraction(exponent or 0)))
            return ("*", number, scale) if exponent else number
        if token in FUNCTIONS:
            self._expect("(", "'('")
        elif token != "(":
            raise _misplaced(token, f"a number, j, pi, '(' or one of {', '.join(FUNCTIONS)}")
        tree = self._sum()
        self._expect(")", "an operator or ')'")
        return tree if token == "(" else (token, tree)


def _misplaced(token: str, what: str) -> InputError:
    return InputError(f"it {f'has {excerpt(token)}' if token else 'ends'} where {what} should be")


def _evaluate(tree: Tree, j: int) -> Value:
    kind = tree[0]
    if kind == "number":
        return Fraction(tree[1])
    if kind == "j":
        return Fraction(j)
    if kind == "pi":
        return arb.pi()
    x = _evaluate(tree[1], j)
    if kind == "factorial":
        if isinstance(x, Fraction) and x.denominator == 1 and 0 <= x <= 500:
            return Fraction(math.factorial(x.numerator))
        return (_moderate(_ball(x)) + 1).gamma()
    if kind == "exp":
        return _moderate(_ball(x)).exp()
    if kind in FUNCTIONS:
        return _ball(x).sqrt() if kind == "sqrt" else _ball(x).log()
    y = _evaluate(tree[2], j)
    if isinstance(x, Fraction) and isinstance(y, Fraction):
        if kind != "^":
            found: Fraction = ARITHMETIC[kind](x, y)
            return found if length(found) <= EXACT_BITS else _ball(found)
        if y.denominator == 1 and abs(y) * (length(x) - 1) <= EXACT_BITS and abs(y) <= EXACT_BITS:
            return x**y.numerator
    if kind == "^":
        return _ball(x) ** _moderate(_ball(y))
    ball: arb = ARITHMETIC[kind](_ball(x), _ball(y))
    return ball


def _ball(x: Value) -> arb:
    return arb(fmpq(x.numerator, x.denominator)) if isinstance(x, Fraction) else x


def _moderate(exponent: arb) -> arb:
    """The same, or NaN if it is so large that a power would be slow to compute."""
    return exponent if abs(exponent) < 2**40 else arb.nan()


def _rounded(x: arb, bits: int, where: str) -> Fraction:
    mantissa, exponent = map(int, x.mid().man_exp())
    if abs(exponent) + mantissa.bit_length() > MAX_WEIGHT_BITS:
        raise LimitError(f"{where} is too large or too small to hold as an exact fraction")
    if (extra := mantissa.bit_length() - bits) > 0:
        mantissa, exponent = ((mantissa >> (extra - 1)) + 1) >> 1, exponent + extra
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))
