"""The checks of a space's smoothness and weights."""

import itertools
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpq

from latwe import InputError, LimitError
from latwe.worst_case.weights import Space


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (0.1, [F(3602879701896397, 2**55)] * 2),
        (Decimal("0.1"), [F(1, 10)] * 2),
        (np.array(3), [3, 3]),
        (np.array([0.5, 0, -1], np.float32), [F(1, 2), 0]),
        ([np.int64(2), fmpq(1, 3)], [2, F(1, 3)]),
        (itertools.count(1), [1, 2]),
        (lambda j: F(1, j * j), [1, F(1, 4)]),
    ],
)
def test_weights_are_exact(weights, expected):
    assert Space.of(2, 2, weights).weights == tuple(expected)


def test_order_weights_end_at_the_last_that_counts():
    assert Space.of(3, order_weights=[2, 0, 0, 5]).order_weights == (2,)
    assert Space.of(3, order_weights=[]).order_weights == ()
    assert Space.of(3, order_weights=lambda _: 1).order_weights is None
    space = Space.of(3, 4, [1, 2, 3], [1, 0, 1])
    assert space.prefix(2) == Space(4, (1, 2), (1,))
    assert space.prefix(1) == Space(4, (1,))


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"alpha": 3}, "even, not 3"),
        ({"alpha": 0}, "at least 2"),
        ({"alpha": 2.0}, "integer"),
        ({"alpha": 4, "space": "sobolev"}, "needs alpha=2"),
        ({"space": "Korobov"}, "one of korobov, sobolev"),
        ({"weights": [1, -0.5, 1]}, "weight 2 is -0.5"),
        ({"weights": [1, 1, float("nan")]}, "weight 3 must be finite"),
        ({"weights": [1, "2", 1]}, "weight 2 must be a real number"),
        ({"weights": True}, "real number"),
        ({"weights": 1j}, "real number"),
        ({"weights": np.ones((3, 2))}, "weight 1 must be a real number"),
        ({"weights": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "masked"),
        ({"weights": [1, 1]}, "2 weights for s=3"),
        ({"weights": "j^-2"}, "function of j"),
        ({"weights": {1: 1}}, "function of j"),
        ({"order_weights": 2}, "sequence or a function"),
        ({"order_weights": [1, F(-1, 3)]}, "order weight 2 is -1/3"),
    ],
)
def test_a_bad_argument_is_named(keywords, cause):
    with pytest.raises(InputError, match=cause):
        Space.of(3, **keywords)


@pytest.mark.parametrize(
    "keywords", [{"alpha": 10**9}, {"weights": Decimal("1e-999999999")}, {"weights": 1 << 2**23}]
)
def test_a_space_past_the_limits(keywords):
    with pytest.raises(LimitError):
        Space.of(3, **keywords)
