"""The interval of one sum, at a fixed precision, holds the true value.

Errors cancel in a mean over many points, so these sums have one point or a few. That also reaches
moduli whose rules are too large to sum.
"""

import math
import random
from collections import Counter
from fractions import Fraction as F
from unittest import mock

import definition
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import generators, rule_of

from latwe.runtime.jobs import Job
from latwe.worst_case import _sums, recurrences, sums
from latwe.worst_case.limbs import MAX_LIMBS, MAX_MODULUS, Limbs
from latwe.worst_case.weights import Space

# Y needs a second limb from N²/4 = 2^(B + 1), for B from 47 to 50.
MODULI = [1, 2, 3, 7, 1021, 2**20, 2**20 - 3, 2**25 - 1, 2**25, 2**26 - 1, 2**26, 94906265]
MODULI += [94906267, 2**27 + 1, 2**32 + 15, MAX_MODULUS - 87, MAX_MODULUS]


def fraction(x):
    mantissa, exponent = x.man_exp()
    return int(mantissa) * F(2) ** int(exponent)


def share_of_the_bound(N, g, first, count, K, keywords):
    """The error of the mean over so many points from n = first, divided by its bound."""
    space = Space.of(len(g), **keywords)
    product = space.order_weights is None

    def boxes(pairs, tile):
        ((_, kept),) = pairs
        start = np.array([first * x % N for x in kept], np.uint64)
        yield sums.Box(N, start, np.array([kept], np.uint64), (count,), 1, 1)

    with (
        mock.patch.object(sums, "boxes", boxes),
        mock.patch.object(recurrences, "groups", mock.Mock(order=lambda _: count)),
        Job(1) as job,
    ):
        method = recurrences.by_product if product else recurrences.by_order
        limbs = Limbs.of(K, product and space.alpha == 2)
        (found,) = method(((N, tuple(g)),), space, [space.s], limbs, job)
    nodes = [[F(n * x % N, N) for x in g] for n in range(first, first + count)]
    error = abs(fraction(found.mid()) - definition.mean(nodes, **keywords))
    return float(error / fraction(found.rad()))


@settings(max_examples=80)
@given(st.sampled_from(MODULI), st.sampled_from([2, 2, 3, 4, 5, 8, 30]), st.data())
def test_the_interval_holds_the_value(isa, N, K, data):
    residues = st.integers(0, N - 1) | st.sampled_from([0, N // 2, N - 1])
    g = data.draw(st.lists(residues, min_size=1, max_size=6))
    positive = definition.WEIGHTS.filter(bool)
    keywords = data.draw(definition.spaces(len(g))) | {
        "weights": [data.draw(positive) for _ in g],
        "order_weights": data.draw(st.none() | st.lists(positive, min_size=1, max_size=6)),
    }
    first, count = data.draw(st.just(1) | residues), data.draw(st.sampled_from([1, 1, 1, 19]))
    assert share_of_the_bound(N, g, first, count, K, keywords) <= 1


def extreme_share(isa, limbs, N, degree, chance):
    """The error of a product of factors whose limbs are as large as they can be, over its bound."""
    shift, half, s = (N * N).bit_length() - 3, 2 ** (limbs.bits - 1), 3

    def coefficient(power):
        units = -chance.randrange(2**limbs.bits >> power + 4) - 1
        for _ in range(limbs.count - 1):
            units = (units << limbs.bits) + half - chance.randrange(1, half // 16)
        return units if power > 1 or degree == 1 else 0

    rows = [[1 << limbs.precision, *map(coefficient, range(1, degree + 1))] for _ in range(s)]
    residues = [N // 2 - chance.randrange(N // 50) for _ in range(s)]
    tables = sums.Tables(
        limbs, shift, limbs.split(rows), np.zeros((s, 0, limbs.count)), np.ones(s, np.uint8)
    )
    box = sums.Box(N, np.array(residues, np.uint64), np.zeros((1, s), np.uint64), (1,), 1, 1)
    found = limbs.join(_sums.sum_tiles(tables, box, range(1), isa, lambda: None).astype(object))
    true = math.prod(
        sum(c * F(r * (N - r), 2**shift) ** i for i, c in enumerate(row))
        for r, row in zip(residues, rows, strict=True)
    ) / 2 ** (limbs.precision * (s - 1))
    bound = s * (limbs.factor_error(degree) + limbs.product_error)
    return float(abs(found[-1, 0] - true)) / bound


@pytest.mark.parametrize("N", [2**24 - 3, 2**39 - 7])
@pytest.mark.parametrize("degree", [1, 2, 4])
@pytest.mark.parametrize("K", [2, 3, 4, 7, 30])
def test_the_largest_limbs_come_near_the_bound(isa, K, degree, N):
    """The bound is 4 to 8 bits above these errors, so one that had lost as many would fail."""
    chance, limbs = random.Random(0), Limbs.of(K, degree == 1)
    worst = max(extreme_share(isa, limbs, N, degree, chance) for _ in range(20))
    assert 2**-8 < worst <= 1


@pytest.mark.parametrize("gamma", [lambda j: F(1, j**3), lambda j: F(1, 10**40 * j), F(1, 50)])
def test_the_orders_that_are_left_out_are_within_their_bound(gamma):
    s, ends = 60, [1, 7, 30, 60]
    space = Space.of(s, 2, gamma, math.factorial, "sobolev")
    with Job(1) as job:
        orders, tails = recurrences._orders_that_count(space, space.order_weights, ends, 30, job)
    assert orders < s
    E = [1] + [0] * s
    for j, weight in enumerate(space.weights, 1):
        E = [1, *(E[i] + E[i - 1] * weight / 6 for i in range(1, s + 1))]
        if j in ends:
            terms = [math.factorial(order) * E[order] for order in range(1, s + 1)]
            assert sum(terms[orders:]) <= F(2) ** tails[ends.index(j)] <= sum(terms) / 2**18


def test_every_format_has_the_room_that_the_proof_needs():
    for K in range(2, MAX_LIMBS + 1):
        bits = Limbs.of(K).bits
        assert 2 ** (50 - bits) < F(22, 10) * K - 1 <= 2 ** (51 - bits)
        assert 2**bits >= MAX_MODULUS


@given(generators(max_N=700), st.sampled_from([1, 2, 5, 16, 256]))
def test_the_boxes_hold_each_point_or_its_negative_once(pairs, tile):
    rule, found = rule_of(pairs), Counter()
    E = rule.generators[0][0]
    for box in sums.boxes(rule.generators, tile):
        assert box.tile <= tile
        digits = np.indices(box.counts).reshape(len(box.counts), -1).T
        points = box.start.astype(int) + digits @ box.steps.astype(int)
        for sign in (1, -1)[: box.copies]:
            found.update(map(tuple, (sign * points % E).tolist()))
    assert found == Counter(map(tuple, (rule.points(integers=True) * E // rule.N).tolist()))
