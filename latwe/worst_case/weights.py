"""The function space in which an error is measured: its smoothness and its weights, checked."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, LimitError
from ..runtime import limits
from ..runtime._floats import DefaultFloats
from ..runtime.integers import brief, check_unmasked, choice, integer, quote
from ..runtime.reals import Real, exact

OrderWeights = Iterable[Real] | Callable[[int], Real] | None
Weights = Real | Iterable[Real] | Callable[[int], Real]

SPACES = ("korobov", "sobolev")
MAX_ALPHA = 1000
MAX_WEIGHT_BITS = 2**22  # of one weight as a fraction, which is a little past 10^(10^6)
MAX_WEIGHTS_BITS = 2**31  # of all together; 0.5^j reaches it at s = 65536


class Space(NamedTuple):
    """A weighted space of functions of s variables. `Space.of` makes one from a caller's values.

    The set u of coordinates has the weight Γ_|u| · Π_{j ∈ u} γ_j.
    """

    alpha: int  # even
    weights: tuple[Fraction, ...]  # γ_1, …, γ_s
    # Γ_1, Γ_2, … up to the last that is not 0, and at most s of them. None if all s are 1.
    order_weights: tuple[Fraction, ...] | None = None
    sobolev: bool = False  # whether ω is B_2, which is the Korobov space's ω divided by 2π²

    @classmethod
    def of(
        cls,
        s: int,
        alpha: int = 2,
        weights: Weights = 1,
        order_weights: OrderWeights = None,
        space: str = "korobov",
    ) -> "Space":
        """Check the public arguments for a rule in s dimensions."""
        alpha = integer(alpha, "alpha", 2)
        if alpha % 2:
            raise InputError(
                f"alpha must be even, not {brief(alpha)}: only then is P_alpha a finite sum"
            )
        limits.check_size(alpha, MAX_ALPHA, "alpha")
        choice(space, "space", SPACES)
        if space == "sobolev" and alpha != 2:
            raise InputError(f"the Sobolev space needs alpha=2, not {alpha}; use the Korobov space")
        with DefaultFloats():  # or a subnormal weight could be read as 0
            return cls(alpha, _product(weights, s), _order(order_weights, s), space == "sobolev")

    @property
    def s(self) -> int:
        return len(self.weights)

    def prefix(self, s: int) -> "Space":
        """The space of the first s coordinates."""
        orders = None if self.order_weights is None else _trimmed(self.order_weights[:s], s)
        return self._replace(weights=self.weights[:s], order_weights=orders)


def length(value: Fraction) -> int:
    """The bits of a fraction."""
    return value.numerator.bit_length() + value.denominator.bit_length()


def _product(weights: Any, s: int) -> tuple[Fraction, ...]:
    if not callable(weights) and not _is_sequence(weights):
        if isinstance(weights, str | bytes | Mapping | Set) or weights is None:
            raise InputError(
                "weights must be a number, a sequence or a function of j, such as "
                f"lambda j: j**-2, not {quote(weights)}"
            )
        return _checked([weights], "the weight") * s
    found = _checked(_first(weights, s, "weights"), "weight {}")
    if len(found) < s:
        raise InputError(
            f"there are {len(found)} weights for s={s} coordinates; give one for each, "
            "or one number for all"
        )
    return found


def _order(weights: Any, s: int) -> tuple[Fraction, ...] | None:
    if weights is None:
        return None
    if not callable(weights) and not _is_sequence(weights):
        raise InputError(
            f"order_weights must be a sequence or a function of the order, not {quote(weights)}"
        )
    return _trimmed(_checked(_first(weights, s, "order_weights"), "order weight {}"), s)


def _trimmed(orders: tuple[Fraction, ...], s: int) -> tuple[Fraction, ...] | None:
    if orders.count(1) == s:
        return None
    return orders[: max((order for order, x in enumerate(orders, 1) if x), default=0)]


def _is_sequence(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.ndim > 0
    return isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)


def _first(weights: Any, s: int, name: str) -> Iterable[Any]:
    if callable(weights):
        return map(weights, range(1, s + 1))
    check_unmasked(weights, name)
    return itertools.islice(weights, s)


def _checked(values: Iterable[Any], name: str) -> tuple[Fraction, ...]:
    found, bits = [], 0
    for j, value in enumerate(values, 1):
        weight = exact(value, name.format(j))
        if weight.numerator < 0:
            shown = weight if length(weight) < 50 and type(value) is Fraction else quote(value)
            raise InputError(f"{name.format(j)} is {shown}, but a weight cannot be negative")
        bits += length(weight)
        if length(weight) > MAX_WEIGHT_BITS or bits > MAX_WEIGHTS_BITS:
            raise LimitError(
                f"at {name.format(j)} the weights are too long to hold as exact fractions; "
                "give 0 for those that are negligible, or keep fewer coordinates"
            )
        found.append(weight)
    return tuple(found)
