import math
from fractions import Fraction

import brute
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

import latwe
from latwe import InputError, LatticeRule, weight_enumerator
from latwe.runtime import limits, machine

EXACT = ["convolution", "modular", "powers", "enumeration", "ball", "auto"]


@given(generators(), st.integers(0, 4), st.none() | st.integers(0, 18))
@example([(1, [0])], 3, None)
@example([(2240, [4, 255, 664])], 12, None)
@example([(3, [1, 1])], 11, None)
def test_every_engine_equals_brute_force(isa, pairs, d, max_weight):
    expected = brute.counts(pairs, d)
    if max_weight is not None:
        expected = (expected + (0,) * max_weight)[: max_weight + 1]
    for method in EXACT:
        W = weight_enumerator(rule_of(pairs), d, max_weight=max_weight, method=method)
        assert W.counts == expected
        assert method in (W.method, "auto")


@given(generators(), st.integers(0, 6), st.sampled_from(EXACT))
def test_no_d_means_no_box(pairs, max_weight, method):
    s = len(pairs[0][1])
    shells = [brute.shell(s, a) for a in range(max_weight + 1)]
    expected = tuple(sum(brute.is_dual(pairs, k) for k in shell) for shell in shells)
    assert (
        weight_enumerator(rule_of(pairs), max_weight=max_weight, method=method).counts == expected
    )


@given(generators(max_s=7, max_N=3000, max_rank=1), st.integers(1, 5), st.data())
def test_symmetries_change_nothing(pairs, d, data):
    ((N, g),) = pairs
    unit = data.draw(st.integers(1, 10**6).filter(lambda u: math.gcd(u, N) == 1))
    moved = [data.draw(st.sampled_from([unit, -unit])) * x for x in data.draw(st.permutations(g))]
    reference = weight_enumerator(LatticeRule(N, g), d, method="convolution")
    assert weight_enumerator(LatticeRule(N, moved), d, method="modular") == reference


@pytest.mark.parametrize(("N", "s", "d"), [(7, 60, 3), (64, 30, 4), (2, 200, 1)])
def test_counts_of_many_words(isa, N, s, d):
    rule = random_rule(N, s)
    expected = brute.long_counts(N, rule.g, d)
    assert max(expected) > 2**80
    for method in ("convolution", "modular", "powers"):
        assert weight_enumerator(rule, d, method=method).counts == expected
        assert weight_enumerator(rule, d, max_weight=40, method=method).counts == expected[:41]


@pytest.mark.parametrize(
    "pairs",
    [
        [(65521, [1, 17364, 21231, 2, 9999])],
        [(2**17, [1, 38399, 50011, 12345, 777, 3])],
        [(3000, [1, 77, 1234, 5, 18]), (6, [0, 1, 5, 2, 3]), (2, [0, 0, 1, 1, 0])],
        [(2, [int(i == j or (i * j + j) % 3 == 0) for j in range(18)]) for i in range(13)],
        [(2**17, [2, 38399, 50010, 12345, 776, 4]), (2, [1, 0, 1, 1, 0, 1])],
        [(32, [(i + 2) ** j + i * j for j in range(7)]) for i in range(3)],
        [(3, [int(i == j) + (i * j + j) % 5 * (j > 7) for j in range(11)]) for i in range(8)],
    ],
)
@pytest.mark.parametrize("threads", [1, 3])
def test_sums_of_many_blocks_and_chunks(isa, pairs, threads):
    rule = rule_of(pairs)
    expected = weight_enumerator(rule, 6, method="convolution", threads=threads)
    assert weight_enumerator(rule, 6, method="modular", threads=threads) == expected


@pytest.mark.parametrize(("N", "s", "top"), [(1009, 3, 300), (2**16, 13, 12), (50021, 24, 7)])
@pytest.mark.parametrize("d", [None, 2])
def test_enumeration_on_trees_that_are_cut_up(isa, N, s, top, d):
    rule = random_rule(N, s)
    found = weight_enumerator(rule, d, max_weight=top, method="enumeration", threads=2)
    assert found == weight_enumerator(rule, d, max_weight=top, method="modular")


def test_first_terms_at_a_huge_N():
    a = 2**15  # no vector of weight 60 wraps round, and k1 = −a·(…) is too heavy unless it is 0
    W = weight_enumerator(LatticeRule(2**61 - 1, [1, a, a, a * a]), max_weight=60)
    assert W.method == "enumeration"
    assert W.counts == (1, *[0, 2] * 30)  # the multiples of (0, 1, −1, 0)


def test_ten_thousand_dimensions():
    W = weight_enumerator(LatticeRule(101, [1] * 10**4), max_weight=2)
    assert W.counts == (1, 0, 10**4 * (10**4 - 1))


def test_the_kuo_vector(kuo):
    W = weight_enumerator(latwe.read_rule(kuo, s=10), 10)
    assert W.counts[:13] == (1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 10, 0, 34)
    assert W(1) == 15906783


def test_the_polynomial():
    W = weight_enumerator(LatticeRule(5, [1, 2]), 3)
    assert (str(W), W._repr_latex_()) == ("1 + 4z^3 + 4z^4", "$1 + 4z^{3} + 4z^{4}$")
    assert W(Fraction(1, 2)) == Fraction(7, 4)
    assert W(np.int64(2**40)) == 1 + 2**122 + 2**162
    assert list(W) == [1, 0, 0, 4, 4, 0, 0]
    assert W[3:5] == (4, 4)
    for outside in (-1, 7):
        with pytest.raises(IndexError):
            W[outside]


def test_a_float_argument_when_counts_pass_the_float_range():
    W = weight_enumerator(LatticeRule(1, [0] * 1100), 1)
    assert W(2.0**-12) == pytest.approx((1 + 2.0**-11) ** 1100)
    with pytest.raises(InputError, match="overflows"):
        W(1.0)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({}, "give d"),
        ({"d": -1}, "d must be at least 0"),
        ({"d": 1.5}, "d must be an integer"),
        ({"max_weight": -1}, "max_weight must be at least 0"),
        ({"d": 1, "method": "fft"}, "method must be one of"),
        ({"d": 1, "threads": 0}, "threads must be at least 1"),
        ({"d": 1, "progress": "yes"}, "progress must be"),
        ({"d": 1, "executor": 4}, "executor must be"),
    ],
)
def test_bad_arguments(keywords, cause):
    with pytest.raises(InputError, match=cause):
        weight_enumerator(LatticeRule(5, [1, 2]), **keywords)


def test_an_unknown_instruction_set(monkeypatch):
    monkeypatch.setenv("LATWE_SIMD", "mmx")
    with pytest.raises(InputError, match="LATWE_SIMD=mmx"):
        weight_enumerator(LatticeRule(5, [1, 2]), 1)


@pytest.mark.skipif(
    machine.INSTRUCTION_SETS[machine.instruction_set()] not in ("avx2", "avx512"),
    reason="with narrower vectors the convolution wins, and its table must be shown to fit",
)
@pytest.mark.parametrize(("N", "s", "d"), [(65521, 10, 10), (65521, 6, 100), (1021, 100, 3)])
def test_choosing_an_engine_for_a_whole_box_asks_the_system_nothing(monkeypatch, N, s, d):
    """Each question about free memory costs as much as a small job."""
    asked = []
    monkeypatch.setattr(limits, "usable_memory", lambda: asked.append(1) or 2**32)
    assert weight_enumerator(LatticeRule.korobov(N, 76, s), d, threads=1).method == "modular"
    assert not asked
