"""P_α by its formula over the points, in exact fractions. Only π is approximate."""

import functools
import itertools
import math
from fractions import Fraction

from flint import arb, ctx
from hypothesis import strategies as st


@functools.cache
def bernoulli_number(n):
    earlier = sum(math.comb(n + 1, k) * bernoulli_number(k) for k in range(n))
    return -Fraction(earlier, n + 1) if n else Fraction(1)


@functools.cache
def bernoulli(alpha, x):
    return sum(
        math.comb(alpha, k) * bernoulli_number(k) * x ** (alpha - k) for k in range(alpha + 1)
    )


@functools.cache
def pi(bits=3000):
    with ctx.workprec(bits):
        mantissa, exponent = arb.pi().mid().man_exp()
    return Fraction(int(mantissa), 2 ** -int(exponent))


def points(pairs):
    """Each sum of multiples of the generators. Every point comes equally often."""
    for ts in itertools.product(*(range(n) for n, _ in pairs)):
        columns = zip(
            *([Fraction(t * x, n) for x in g] for t, (n, g) in zip(ts, pairs, strict=True)),
            strict=True,
        )
        yield tuple(sum(column) % 1 for column in columns)


def p_alpha(pairs, alpha, weights, order_weights=None, space="korobov"):
    """Exact in the Sobolev space, and otherwise right to 800 digits, as no order is negative."""
    return mean(set(points(pairs)), alpha, weights, order_weights, space)


def mean(nodes, alpha, weights, order_weights=None, space="korobov"):
    """The mean of the terms of P_α over any points."""
    s = len(next(iter(nodes)))
    totals = [0] * (s + 1)
    for point in nodes:
        symmetric = [1] + [0] * s
        for j, x in enumerate(point):
            for order in range(j + 1, 0, -1):
                symmetric[order] += (
                    symmetric[order - 1] * Fraction(weights[j]) * bernoulli(alpha, x)
                )
        totals = [x + y for x, y in zip(totals, symmetric, strict=True)]
    scale = (-1) ** (alpha // 2 + 1) * (2 * pi()) ** alpha / math.factorial(alpha)
    scale = 1 if space == "sobolev" else Fraction(scale * 2**2900 // 1, 2**2900)
    orders = enumerate([1] * s if order_weights is None else order_weights[:s], 1)
    return Fraction(
        sum(Fraction(x) * totals[order] * scale**order for order, x in orders), len(nodes)
    )


WEIGHTS = st.sampled_from([0, 1, 1, 0.1, Fraction(1, 3), 1000, 1e-30, 1e40]) | st.fractions(
    0, 5, max_denominator=100
)


@st.composite
def spaces(draw, s):
    """The keywords of a space in s dimensions."""
    alpha = draw(st.sampled_from([2, 2, 2, 4, 4, 6, 8, 20]))
    scale = draw(st.sampled_from([1, 1, 1, Fraction(1, 10**100)]))
    return {
        "alpha": alpha,
        "weights": [Fraction(x) * scale for x in draw(st.lists(WEIGHTS, min_size=s, max_size=s))],
        "order_weights": draw(st.none() | st.lists(WEIGHTS, max_size=s + 1)),
        "space": draw(st.sampled_from(["korobov", "sobolev"][: 1 + (alpha == 2)])),
    }
