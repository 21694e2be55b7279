"""Invariant factors. The fixed values are those of latwe 1.0.0, which every release must give."""

import hashlib
import math
import random

import brute
import pytest
from flint import fmpz_mat, nmod_mat

from latwe import LatticeRule, LimitError, normal_forms
from latwe.short_vectors.enumeration.reduction import triangular_basis


def random_generators(seed, orders, rank, s):
    rng = random.Random(seed)
    chosen = [rng.choice(orders) for _ in range(rank)]
    return [(n, [rng.randrange(n) for _ in range(s)]) for n in chosen]


@pytest.mark.parametrize(
    ("pairs", "expected"),
    [
        ([(2, [1, 0, 1]), (4, [0, 1, 3]), (3, [1, 1, 2])], ((12, (2, 11, 7)), (2, (1, 0, 1)))),
        (
            [(4, [2, 1, 0, 3]), (6, [0, 3, 2, 1]), (12, [6, 9, 4, 11]), (6, [0, 0, 4, 2])],
            ((12, (6, 9, 4, 11)),),
        ),
        ([(6, [1, 0, 0]), (10, [0, 1, 0]), (15, [0, 0, 1])], ((30, (5, 27, 2)), (30, (5, 18, 6)))),
        (
            [(8, [0, 4, 2, 1]), (8, [0, 4, 6, 3]), (1, [0, 0, 0, 0]), (4, [0, 2, 1, 1])],
            ((8, (0, 4, 6, 1)), (4, (0, 2, 3, 0))),
        ),
        (
            [(2**64, [6, 3, 1]), (6 * 2**32, [5, 0, 9])],
            (
                (55340232221128654848, (2, 55340232220054913025, 11068046447733287595)),
                (8589934592, (1, 8053063681, 5762414454)),
            ),
        ),
    ],
)
def test_the_released_generators(pairs, expected):
    assert LatticeRule.from_generators(pairs).generators == expected


@pytest.mark.parametrize(
    ("seed", "orders", "rank", "s", "digest"),
    [
        (0, [2], 30, 50, "3ef7dc1e9c6b483b"),
        (1, [2, 3, 4, 8, 9, 12, 30], 24, 30, "1251d444f25e599c"),
        (2, [360, 72, 30, 1], 12, 9, "439d00689d62fbe8"),
        (3, [2**48], 14, 15, "05f440393ad8ec94"),
        (4, [2**70, 3 * 2**35, 6**20], 8, 10, "a158bd07a4b8fbe7"),
    ],
)
def test_the_released_generators_at_high_rank(seed, orders, rank, s, digest):
    pairs = random_generators(seed, orders, rank, s)
    rule = LatticeRule.from_generators(pairs)
    assert hashlib.sha256(repr(rule.generators).encode()).hexdigest()[:16] == digest
    basis = triangular_basis(rule.generators)
    assert all(brute.is_dual(pairs, row) and not any(row[j + 1 :]) for j, row in enumerate(basis))
    assert math.prod(row[j] for j, row in enumerate(basis)) == rule.N
    reduced = fmpz_mat(basis).lll().tolist()
    assert LatticeRule.from_dual_basis(reduced) == rule
    assert LatticeRule.from_dual_basis([[2 * x for x in basis[0]], *reduced]) == rule


def test_the_most_generators():
    pairs = random_generators(0, [2], 512, 520)
    rule = LatticeRule.from_generators(pairs)
    given, found = [g for _, g in pairs], [list(g) for _, g in rule.generators]
    ranks = [nmod_mat(rows, 2).rank() for rows in (given, found, given + found)]
    assert ranks == [rule.rank] * 3 and 2**rule.rank == rule.N


def test_a_rule_of_one_point():
    trivial = LatticeRule(1, [0] * 5)
    assert LatticeRule.from_generators([(4, [0] * 5), (1, [1] * 5)]) == trivial
    steps = [[int(j >= i) for j in range(5)] for i in range(5)]
    assert LatticeRule.from_dual_basis(steps) == trivial


def test_long_orders_count_only_as_far_as_they_are_reached():
    pairs = [(p**20000, [p**19999, 0]) for p in (3, 5, 7)]
    assert LatticeRule.from_generators(pairs) == LatticeRule(105, [1, 0])


@pytest.mark.parametrize("orders", [[2**40000] * 2, [2**40000, 3**20000]])
def test_a_group_that_is_too_large_is_refused(orders):
    with pytest.raises(LimitError, match="length of a factor of N"):
        LatticeRule.from_generators(zip(orders, [[1, 0], [0, 1]], strict=True))
    with pytest.raises(LimitError, match="length of N"):
        LatticeRule.from_dual_basis([[orders[0], 0], [0, orders[1]]])


def test_a_long_modulus_is_not_tested_for_primality(monkeypatch):
    """FLINT does that when it makes a ring, and at this length it takes over ten seconds."""

    def ring(modulus):
        raise AssertionError(f"a ring was made for a modulus of {modulus.bit_length()} bits")

    monkeypatch.setattr(normal_forms, "fmpz_mod_poly_ctx", ring)
    p = 2**19937 - 1
    rule = LatticeRule.from_generators([(p, [2, 2, 10]), (p, [1, 2, 12])])
    assert (rule.N, rule.rank) == (p * p, 2)
    assert brute.is_dual(rule.generators, [2, -7, 1])  # it is orthogonal to both generators


@pytest.mark.parametrize("orders", [[2**70, 3 * 2**35, 6**30], [2**89 - 1], [10**25, 2**66]])
def test_long_rows_give_the_same_generators_as_flints_ring(monkeypatch, orders):
    pairs = random_generators(5, orders, 5, 6)
    expected = LatticeRule.from_generators(pairs).generators
    monkeypatch.setattr(normal_forms, "LONG_BITS", 0)
    assert LatticeRule.from_generators(pairs).generators == expected
