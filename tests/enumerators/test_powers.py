"""The power-sum engine, at sizes where its transforms have many levels."""

import brute
import pytest
from samples import random_rule, rule_of

import latwe
from latwe import LatticeRule, weight_enumerator


@pytest.mark.parametrize("N", [16, 64, 17, 171, 172, 2**13, 2**14 + 1, 10922, 10923, 30011])
@pytest.mark.parametrize(("d", "top"), [(None, 7), (2, 9)])
def test_both_transforms_against_the_convolution(isa, N, d, top):
    for odd in (0, 1):
        rule = LatticeRule(N, [x | odd for x in random_rule(N, 40).g])
        expected = weight_enumerator(rule, d, max_weight=top, method="convolution")
        assert weight_enumerator(rule, d, max_weight=top, method="powers", threads=3) == expected


@pytest.mark.parametrize("orders", [(64, 4, 2), (90, 6), (4,) * 5])
def test_higher_rank(isa, orders):
    rule = rule_of([(n, random_rule(n + 1, 30, seed).g[::-1]) for seed, n in enumerate(orders)])
    expected = weight_enumerator(rule, 3, max_weight=8, method="convolution")
    assert weight_enumerator(rule, 3, max_weight=8, method="powers") == expected


@pytest.mark.parametrize("N", [32, 33])
def test_counts_of_several_primes_when_every_component_is_one(isa, N):
    """The sums of the chirp are then as large as they can be."""
    expected = brute.long_counts(N, [1] * 70, 2)[:41]
    assert max(expected) > 2**100
    assert weight_enumerator(
        LatticeRule(N, [1] * 70), 2, max_weight=40, method="powers"
    ).counts == (expected)


def test_all_of_the_kuo_vector(kuo):
    """The first release's modular engine gives the same counts."""
    W = weight_enumerator(latwe.read_rule(kuo), max_weight=8)
    assert W.method == "powers"
    assert W.counts[4::2] == (213892066, 369057719744338, 341641386399887486088)


@pytest.mark.parametrize(("N", "s"), [(16385, 1), (16386, 64), (20011, 7), (65538, 200)])
def test_the_recurrence_with_repeated_zero_and_middle_components(isa, N, s):
    rule = LatticeRule(N, [1, 0, N // 2, 1, N - 1, *random_rule(N, s).g][:s])
    expected = weight_enumerator(rule, max_weight=5, method="convolution")
    assert weight_enumerator(rule, max_weight=5, method="powers") == expected
