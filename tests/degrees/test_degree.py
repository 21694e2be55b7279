import itertools
import math
import random

import brute
import pytest
from flint import fmpz_mat
from hypothesis import example, given
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

import latwe
from latwe import InputError, LatticeRule, certify, degree, degree_bounds, profile, verify
from latwe.degrees import profile as dimensions
from latwe.runtime.jobs import Job, OutOfTime
from latwe.short_vectors.enumeration import reduction, subtrees
from latwe.short_vectors.enumeration._schnorr_euchner import Enumeration
from latwe.short_vectors.shortest import ShortestVectorSearch


def witness_by(rule, method, threads=1):
    with Job(threads) as job:
        search = ShortestVectorSearch(rule.generators, job, ties=True)
        search.run(method)
    return search.witness + (0,) * (rule.s - len(search.witness))


@given(generators(max_s=5, max_N=400))
@example([(13, [10, 2, 4])])
@example([(2240, [4, 255, 664])])
@example([(1, [0, 0])])
def test_every_method_equals_brute_force(isa, pairs):
    expected = brute.degree(pairs)
    for method in ("auto", "enumeration", "ball", "polynomial"):
        assert degree(rule_of(pairs), method=method) == expected
    assert degree_bounds(rule_of(pairs), time_limit=60) == (expected, expected)


@given(generators(max_s=5, max_N=400))
def test_both_engines_break_ties_by_the_stated_rule(pairs):
    expected = min(brute.lightest(pairs), key=lambda k: [(abs(x), x < 0) for x in reversed(k)])
    assert witness_by(rule_of(pairs), "ball") == expected
    assert witness_by(rule_of(pairs), "enumeration") == expected


@pytest.mark.parametrize(
    ("N", "g", "expected"),
    [
        (2**128, [1, 1], 1),
        (2**200, [1, 2**100], 2**100 - 1),
        (2**200, [3], 2**200 - 1),
        (2**3000, [1, 2**1000, 2**2000], 2**1000 - 1),
        (2**300, [1, 2**150, 5], 5),
        (2**64, [1, 0, 7], 0),
        (2 * 10**40 + 2 * 10**20 + 1, [1, 2 * 10**20 + 1], 2 * 10**20),  # diamonds tile the plane
    ],
)
def test_lopsided_lattices(isa, N, g, expected):
    assert degree(LatticeRule(N, g)) == expected
    assert verify(certify(LatticeRule(N, g)).to_json()) == expected


@given(st.integers(2, 5), st.integers(30, 90), st.integers(0, 999))
def test_weights_that_differ_far_below_float_precision(isa, s, bits, seed):
    """Nearly equal basis vectors ±2^bits·e_j + noise: every other vector is twice as heavy."""
    rng = random.Random(seed)
    basis = [[rng.randint(-9, 9) + (i == j) * 2**bits for j in range(s)] for i in range(s)]
    expected = min(sum(map(abs, row)) for row in basis) - 1
    assert degree(LatticeRule.from_dual_basis(basis)) == expected


@pytest.mark.parametrize(
    ("N", "s"), [(2**24, 6), (2**28 + 1, 13), (2**34, 20), (2**33 - 9, 26), (2**27, 34)]
)
def test_the_two_methods_agree_at_size(isa, N, s):
    for seed in range(3):
        rule = random_rule(N, s, seed)
        assert (
            witness_by(rule, "enumeration", 2)
            == witness_by(rule, "ball", 2)
            == witness_by(rule, "auto")
        )


@given(st.integers(2, 17), st.integers(2, 10**5), st.integers(0, 999))
def test_the_stronger_test_loses_no_vector_on_the_boundary(isa, s, N, seed):
    rule = random_rule(N, s, seed)
    radius = degree(rule, method="ball") + 2
    enumeration = Enumeration(
        reduction.reduced_basis(rule.generators, lambda: None), radius, isa, lambda: None
    )
    enumeration.sharpen(lambda: None)
    found = []
    for prefix in subtrees._branches(enumeration, 6, lambda: None):
        enumeration.visit(prefix, 0, found.append, lambda: None)
    rows = enumeration.basis[enumeration.levels - 1 :: -1]
    vectors = [
        [sum(map(math.prod, zip(x, c, strict=True))) for c in zip(*rows, strict=True)]
        for x in found
    ]
    light = sum(sum(map(abs, v)) <= radius for v in vectors)
    assert 1 + 2 * light == latwe.weight_enumerator(rule, max_weight=radius, method="modular")(1)


@pytest.mark.parametrize(
    "orders", [[2**64], [2**62], [2**62 - 1], [2**127 - 1, 2**70 + 1], [2**130, 6]]
)
def test_the_ball_on_residues_of_several_words(orders):
    rng, planted = random.Random(1), (2, 0, -1, 3, 0, 1)
    pairs = []
    for n in orders:
        g = [rng.randrange(n) for _ in range(5)]
        pairs.append((n, [*g, -sum(map(math.prod, zip(g, planted, strict=False)))]))
    assert witness_by(rule_of(pairs), "ball") == planted


def test_ten_thousand_dimensions():
    odd = range(1, 2 * 10**4, 2)
    assert degree(LatticeRule(2**20, odd)) == 3  # 1 + 7 = 3 + 5, and no weight is odd
    assert profile(LatticeRule(2**20, [*odd, 2**20 - 9]))[-3:] == (3, 3, 1)


@given(generators(max_s=5, max_N=300))
def test_the_profile_equals_brute_force(pairs):
    s = len(pairs[0][1])
    expected = [brute.degree([(n, g[:j]) for n, g in pairs]) for j in range(1, s + 1)]
    assert list(profile(rule_of(pairs))) == expected


@given(st.integers(2, 2**28), st.integers(2, 40), st.integers(0, 999))
def test_a_further_coordinate_never_raises_the_degree(N, s, seed):
    rule = random_rule(N, s, seed)
    some = sorted({1, 2, s // 3 + 1, s // 2, s - 1, s})
    degrees = [degree(LatticeRule(N, rule.g[:j])) for j in some]
    assert all(a >= b for a, b in itertools.pairwise(degrees))
    assert [profile(rule)[j - 1] for j in some] == degrees


def test_each_drop_has_the_witness_of_its_certificate():
    rule = random_rule(2**24 - 3, 150)
    for drop in dimensions.drops(rule, Job(1)):
        assert certify(LatticeRule(rule.N, rule.g[: drop.s])).witness == drop.witness


def test_the_profile_of_the_kuo_vector(kuo):
    degrees = profile(latwe.read_rule(kuo))
    assert [degrees.index(value) + 1 for value in (7, 5, 3)] == [10, 17, 40]
    assert degrees[-1] == 3


def test_a_profile_in_very_many_dimensions():
    assert profile(LatticeRule(2**32, [1, 2**16] * 10**5))[:4] == (2**32 - 1, 2**16 - 1, 1, 1)


def test_a_very_long_N_in_twenty_dimensions():
    a = 2**150 + 1  # the first nonzero coordinate of a dual vector is a multiple of a
    assert degree(LatticeRule.korobov(a**20, a, 20)) == a - 1


def test_bounds_hold_wherever_the_search_is_stopped():
    rule = random_rule(2**36, 30)
    true, seen = degree(rule, method="ball"), set()

    class Brief(Job):
        def poll(self):
            self.polls -= 1
            if self.polls < 0:
                raise OutOfTime

    for polls in (0, 1, 3, 10, 30, 60, 100, 10**9):
        with Brief(1) as job:
            job.polls, search = polls, ShortestVectorSearch(rule.generators, job, ties=False)
            try:
                search.run("auto")
            except OutOfTime:
                assert job.polls < 0
        assert search.bounds[0] <= true <= search.bounds[1]
        seen.add(search.bounds)
    assert (true, true) in seen and len(seen) > 2


def test_bounds_on_a_rule_that_is_too_hard():
    rule = random_rule(2**89 - 1, 60)
    lower, upper = degree_bounds(rule, time_limit=2)
    assert 3 <= lower < upper
    # This witness needs the whole basis reduced, and how soon that is depends on the machine.
    assert upper < 60 or any(degree_bounds(rule, time_limit=t)[1] < 60 for t in (8, 32))


@pytest.mark.parametrize("limit", [None, -1, math.nan, "2"])
def test_bad_time_limits(limit):
    with pytest.raises(InputError, match="time_limit"):
        degree_bounds(LatticeRule(5, [1, 2]), time_limit=limit)


def test_the_polynomial_route_at_a_huge_N():
    assert degree(LatticeRule(2**128, [1, 1]), method="polynomial") == 1


def test_a_hopeless_ball_is_refused():
    with pytest.raises(latwe.LimitError, match="the ball"):
        degree(LatticeRule(2**200, [1, 2**100]), method="ball")


@pytest.mark.parametrize(
    ("s", "bits"), [(1, 6000), (3, 40), (3, 2000), (8, 30), (8, 90), (17, 300)]
)
def test_gram_schmidt_on_short_and_long_numbers(s, bits):
    """The rows of a triangular basis end in zeros, and so do their projections."""
    rng = random.Random(s)
    basis = [
        [rng.getrandbits(bits) + (i == j) * 2 ** (bits + 3) if j <= i + 1 else 0 for j in range(s)]
        for i in range(s)
    ]
    enumeration = Enumeration(basis, 2 ** (bits + 4), 0, lambda: None)
    grams = [fmpz_mat(basis[:k]) * fmpz_mat(basis[:k]).transpose() for k in range(1, s + 1)]
    assert enumeration.determinants == [1, *(gram.det() for gram in grams)]


@pytest.mark.parametrize(("N", "s"), [(38, 3), (1021, 8), (2**20 + 7, 13)])
def test_a_lattice_scaled_by_a_long_factor(isa, N, s):
    rule, factor = random_rule(N, s), 3**1200
    basis = [[factor * x for x in row] for row in reduction.triangular_basis(rule.generators)]
    witness = witness_by(LatticeRule.from_dual_basis(basis), "enumeration")
    assert witness == tuple(factor * x for x in witness_by(rule, "ball"))
