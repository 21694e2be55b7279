"""generating_function and lee_enumerator."""

import math
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import brute
import flint
import numpy as np
import published
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

from latwe import InputError, LatticeRule, LimitError, weight_enumerator
from latwe.enumerators import codewords, counting, lee, partial_fractions, rational
from latwe.enumerators.lee import lee_enumerator
from latwe.enumerators.problem import Problem
from latwe.enumerators.rational import GeneratingFunction, generating_function
from latwe.runtime.jobs import Job

FIVE = GeneratingFunction((1, 0, 0, 4, 4, 2, 4, 4, 0, 0, 1), 5)


def code_of(pairs):
    """The period, and every dual word modulo it. Large cases are passed over."""
    q, s = rule_of(pairs).generators[0][0], len(pairs[0][1])
    assume(q**s <= 2000)
    return q, [k for k in product(range(q), repeat=s) if brute.is_dual(pairs, k)]


def lee_counts(pairs):
    q, code = code_of(pairs)
    found = [0] * (len(code[0]) * (q // 2) + 1)
    for k in code:
        found[sum(min(x, q - x) for x in k)] += 1
    return tuple(found)


@given(generators(max_N=30), st.sampled_from([1, 7, 2**15]))
@example([(1, [0])], 1)
@example([(10, [2, 4])], 7)
def test_the_function_equals_brute_force(monkeypatch, pairs, terms):
    monkeypatch.setattr(rational, "PRODUCT_TERMS", terms)
    (q, code), s = code_of(pairs), len(pairs[0][1])
    expected = [0] * (s * q + 1)
    for k in code:
        for sizes in product(*[(x, q - x) for x in k]):
            expected[sum(sizes)] += 1
    G = generating_function(rule_of(pairs))
    assert (G.numerator, G.period) == (tuple(expected), q)
    assert G[:8] == tuple(sum(brute.is_dual(pairs, k) for k in brute.shell(s, a)) for a in range(8))
    far = weight_enumerator(rule_of(pairs), max_weight=2 * s * q, method="convolution")
    assert G[: len(far)] == far.counts


@given(generators(max_N=30), st.fractions(-3, 3, max_denominator=50))
def test_values(pairs, z):
    assume(abs(z) != 1)
    (q, code), G = code_of(pairs), generating_function(rule_of(pairs))

    def expected(z):
        factors = [(z**r + z ** (q - r)) / (1 - z**q) for r in range(q)]
        return sum(math.prod(factors[r] for r in k) for k in code)

    assert G(z) == expected(z) and type(G(z)) is Fraction
    assert G(float(z)) == pytest.approx(float(expected(Fraction(float(z)))), rel=1e-15, abs=0)
    assert G(complex(z / 8, 0.25)) == pytest.approx(expected(complex(z / 8, 0.25)))


@given(generators(max_s=2, max_N=8, max_rank=1), generators(max_s=2, max_N=8, max_rank=1))
@example([(10, [2, 4])], [(5, [2, 1])])
@example([(3, [0])], [(1, [0, 0])])
def test_equality_is_that_of_the_series(one, other):
    G, H = (generating_function(rule_of(pairs)) for pairs in (one, other))
    top = len(G.numerator) + len(H.numerator)  # the degree of the difference's numerator is less
    series = {weight_enumerator(rule_of(pairs), max_weight=top) for pairs in (one, other)}
    assert (G == H) == (len(series) == 1) == (len({G, H}) == 1)


@given(generators(max_s=6, max_N=90, max_rank=1), st.sampled_from([1, 7, 2**18]))
@example([(89, [1, 9, 30, 0])], 7)
@example([(64, [1, 11, 21, 24, 32])], 7)
@example([(90, [2, 8, 36])], 2**18)
def test_partial_fractions_agree_with_the_convolution(monkeypatch, pairs, block):
    monkeypatch.setattr(rational, "PARTIAL_FRACTIONS_POINTS", 1)
    monkeypatch.setattr(partial_fractions, "BLOCK_PHASES", block)
    monkeypatch.setattr(partial_fractions, "BLOCK_TERMS", max(block, 7))
    rule = rule_of(pairs)
    far = weight_enumerator(rule, max_weight=rule.s * rule.N, method="convolution")
    assert generating_function(rule)[: len(far)] == far.counts


@pytest.mark.parametrize(("N", "s"), [(1021, 3), (1024, 4), (1001, 7), (1260, 6), (1009, 12)])
def test_ordinary_rules_take_partial_fractions(N, s):
    problem = Problem.of(random_rule(N, s, seed=1), None, s * N // 2)
    with Job(2) as job:
        found = rational._by_partial_fractions(problem, job)
        assert found == counting.solve(problem, "modular", job).counts


@pytest.mark.parametrize("N", [210, 360, 1001, 2310])
@pytest.mark.parametrize("s", [3, 4, 6])
def test_each_term_with_a_repeated_pole_is_counted_once(N, s):
    for seed in range(5):
        g = random_rule(N, s, seed).g
        multiples = partial_fractions.special_subgroups(N, g)
        for n in range(N):
            poles = {min(n * x % N, -n * x % N) for x in g}
            assert sum(c for h, c in multiples.items() if n * h % N == 0) == (len(poles) < s)


def test_a_large_modulus():
    rule = random_rule(65521, 3)
    G = generating_function(rule)
    assert G[:400] == weight_enumerator(rule, max_weight=399, method="enumeration").counts
    assert sum(G.numerator) == 2**3 * 65521**2  # each of the N^(s−1) words gives 2^s terms


def test_published_functions():
    for row in published.rows("same_counts"):
        G, H = (generating_function(LatticeRule(row["N"], row[key])) for key in ("g", "g2"))
        assert G == H != generating_function(LatticeRule(row["N"], [1] * len(row["g"])))
    for row in published.rows("counts"):
        if row["d"] is None and row["N"] < 100:
            G = generating_function(LatticeRule(row["N"], row["g"]))
            assert {a: G[int(a)] for a in row["counts"]} == row["counts"]


def test_counts_at_any_weight():
    a, G = 10**30, generating_function(LatticeRule(2, [1, 1, 1]))  # the shells of even weight
    assert G[a : a + 2] == (4 * a * a + 2, 0) and G[np.int8(4) : 0 : -2] == (66, 18)
    for outside in (-1, slice(3, None), slice(-3, 5), slice(0, -1), slice(None, 5, -1)):
        with pytest.raises(IndexError):
            G[outside]
    with pytest.raises(LimitError, match="too long"):
        G[:a]
    for endless in (list, lambda G: -1 in G):
        with pytest.raises(TypeError):
            endless(G)


def test_poles():
    tenths = generating_function(LatticeRule(20, [4, 8]))  # its denominator vanishes at −1 and i
    assert tenths(-1) == FIVE(-1) == 0
    assert tenths(1j) == pytest.approx(sum(c * 1j**a for a, c in enumerate(FIVE.numerator)) / -2j)
    for G, z in [(FIVE, 1), (tenths, 1.0), (generating_function(LatticeRule(4, [1, 1])), -1j)]:
        with pytest.raises(InputError, match="pole"):
            G(z)
    for z in (math.nan, math.inf, "1/2", None):
        with pytest.raises(InputError, match="z must be"):
            FIVE(z)


def test_floats_where_the_terms_pass_their_range():
    G = generating_function(LatticeRule(1, [0] * 1100))  # ((1 + z)/(1 − z))^1100
    expected = [5**1100 / 3**1100, 3**1100 / 5**1100]
    assert G(np.array([0.25, -0.25])) == pytest.approx(expected, rel=1e-15, abs=0)
    assert G(-1.0) == 0 and G(np.int64(3)) == 2**1100
    with pytest.raises(InputError, match="overflows"):
        G(0.5)


def test_printing_and_pickling():
    assert generating_function(LatticeRule(5, [1, 2])).numerator == FIVE.numerator
    G = generating_function(LatticeRule(12, [1]))
    assert (str(G), G._repr_latex_()) == (
        "(1 + z^12) / (1 - z^12)",
        r"$\dfrac{1 + z^{12}}{(1 - z^{12})}$",
    )
    assert eval(repr(FIVE)) == pickle.loads(pickle.dumps(FIVE, 0)) == FIVE != FIVE.numerator


@pytest.mark.parametrize("function", [generating_function, lee_enumerator])
def test_refusals_and_interruption(function):
    def interrupt(done, total):
        raise KeyboardInterrupt

    wide = rule_of([(1009, random_rule(1009, 14, seed).g) for seed in range(6)])
    for rule in (random_rule(2**61, 3), random_rule(3**40, 3), wide):
        with pytest.raises(LimitError, match="max_weight"):
            function(rule)
    with pytest.raises(InputError, match="must be a LatticeRule"):
        function([1, 2])
    with pytest.raises(KeyboardInterrupt):
        function(random_rule(1009, 8), threads=2, progress=interrupt)


def force(monkeypatch, method):
    monkeypatch.setattr(lee, "solve", lambda problem, _, job: counting.solve(problem, method, job))


@given(generators(max_N=30), st.none() | st.integers(0, 18), st.integers(1, 60))
@example([(1, [0])], None, 1)
@example([(12, [4, 8, 0])], None, 20)
@example([(4, [2, 2, 0]), (4, [0, 2, 2])], None, 1)
def test_lee_weights_equal_brute_force(monkeypatch, pairs, max_weight, letters):
    monkeypatch.setattr(codewords, "BLOCK_LETTERS", letters)
    expected = lee_counts(pairs)
    if max_weight is not None:
        expected = (expected + (0,) * max_weight)[: max_weight + 1]
    for method in counting.METHODS:
        force(monkeypatch, method)
        assert lee_enumerator(rule_of(pairs), max_weight=max_weight).counts == expected


@pytest.mark.parametrize("method", ["convolution", "modular"])
@pytest.mark.parametrize("s", [7, 8, 9, 10, 11])
def test_long_lee_counts_where_points_repeat(monkeypatch, method, s):
    force(monkeypatch, method)
    expected = np.ones(1, dtype=object)  # every word is in the code
    for _ in range(s):
        expected = np.convolve(expected, np.array([1, *[2] * 127, 1], dtype=object))
    assert list(lee_enumerator(LatticeRule(256, [0] * s))) == expected.tolist()


def test_published_codes():
    for row in published.rows("lee"):
        W = lee_enumerator(rule_of([(row["q"], g) for g in row["rows"]]))
        assert {str(a): count for a, count in enumerate(W) if count} == row["counts"]


@pytest.mark.parametrize("q", [100_002, 100_003])
def test_lee_weights_at_a_large_modulus(q):
    code = np.outer(np.arange(q), [-31_337, 1]) % q
    expected = np.bincount(np.minimum(code, q - code).sum(axis=1), minlength=q // 2 * 2 + 1)
    assert list(lee_enumerator(LatticeRule(q, [1, 31_337]), threads=2)) == expected.tolist()


def test_values_from_several_threads_leave_flints_precision_alone():
    G, before = generating_function(random_rule(61, 3)), flint.ctx.prec
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            for _ in range(30):
                assert len(set(pool.map(G, [-0.75] * 24))) == 1
                assert flint.ctx.prec == before
    finally:
        sys.setswitchinterval(interval)


@given(st.integers(20, 200), st.floats(-0.95, -0.05))
def test_a_value_whose_terms_cancel_is_good_to_its_last_bit(s, z):
    G = GeneratingFunction(tuple(math.comb(s, a) for a in range(s + 1)), 1)
    exact = ((1 + Fraction(z)) / (1 - Fraction(z))) ** s
    assert abs(Fraction(G(z)) - exact) <= math.ulp(float(exact))


def test_a_long_repr_shows_only_its_ends():
    rule = random_rule(1009, 3)
    for result in (generating_function(rule), weight_enumerator(rule, 1009)):
        assert len(repr(result)) < 200 and "=(1, 0, " in repr(result) and " more>" in repr(result)


@pytest.mark.parametrize(("q", "s"), [(256, 2), (4, 3), (256, 9)])
def test_the_bound_on_lee_counts_holds_where_points_repeat(q, s):
    """Every word is in this code, so a count can pass q^s/N."""
    top = s * (q // 2)
    problem = lee.Words(((q, (0,) * s),), q // 2, top, top + 1, lee=True)
    largest = int(max((flint.fmpz_poly([1, *[2] * (q // 2 - 1), 1]) ** s).coeffs()))
    assert largest <= problem.bound() and math.log2(largest) <= problem.bits()
