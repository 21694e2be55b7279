"""Each strategy for a given N. Its quality is tested in a count of work, never a time."""

import itertools
import math
from functools import partial

import brute
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import assert_true

import latwe
from latwe import LatticeRule
from latwe.construction import units
from latwe.construction.bounds import highest_coprime_degree
from latwe.construction.construct import follow_plan, goal_of
from latwe.construction.for_points import (
    cbc,
    digit_by_digit,
    greedy,
    merit,
    ordering,
    planting,
    stretched_codes,
)
from latwe.construction.for_points._least_weights import LeastWeights
from latwe.construction.for_points._p2 import Terms
from latwe.construction.portfolio import Portfolio, TimeSlice, run_slice
from latwe.construction.results import Construction
from latwe.runtime.jobs import Job


def candidate_of(goal, g):
    with Job(1) as job:
        return merit.candidate(goal, g, "", merit.least_weights(goal, g, job))


def improved(goal, strategies, g=None, enough=lambda built: False):
    best = candidate_of(goal, g or [1] * goal.s)
    for seed, strategy in enumerate(strategies):
        best = run_slice(strategy, best, seed, 0.01, lambda: None)[0] or best
        if enough(best.built):
            break
    assert_true(best.built, goal.s)
    return best.built


def planned(goal, work):
    with Job(1) as job:
        follow_plan(goal, portfolio := Portfolio(job, 0, lambda _: None, work, binding=True))
    return portfolio.best


def error(N, g, weights=lambda j: 0.2 / j**2):
    return float(latwe.p_alpha(LatticeRule(N, g), weights=weights))


@pytest.mark.parametrize("s", [2, 3, 4])
def test_no_vector_of_units_passes_the_bound(s):
    """Up to degree 2 the bound is met. At N = 7 and s = 3, that takes every pair of units."""
    for N in range(2, 26):
        coprime = [x for x in range(1, N // 2 + 1) if math.gcd(x, N) == 1]
        vectors = [(1, *rest) for rest in itertools.combinations_with_replacement(coprime, s - 1)]
        best, bound = max(latwe.screen(N, vectors)), highest_coprime_degree(s, N)
        assert best <= bound and min(best, 2) == min(bound, 2)


@given(st.integers(3, 300), st.integers(2, 9), st.data())
def test_the_table_weighs_a_component_rightly(isa, N, top, data):
    g = data.draw(st.lists(st.integers(1, N - 1), min_size=1, max_size=2))
    table = LeastWeights(N, top, isa)
    for j, x in enumerate(g):
        (longer := LeastWeights(N, top, isa)).extend(
            table, x, top - 1, j == len(g) - 1, lambda: None
        )
        table = longer
    candidates = np.arange(1, N, 1 + N // 20, dtype=np.uint32)
    ends = [k for w in range(top) for k in brute.shell(len(g) + 1, w) if k[-1] > 0]
    weights = [
        min((sum(map(abs, k)) for k in ends if brute.is_dual([(N, [*g, x])], k)), default=top)
        for x in candidates.tolist()
    ]
    assert table.weigh(candidates, top).tolist() == weights
    delta = data.draw(st.integers(2, top))
    allowed = [x for x, weight in zip(candidates, weights, strict=True) if weight >= delta]
    assert table.allowed(candidates, delta, lambda: None).tolist() == allowed


@settings(max_examples=30)
@given(st.integers(3, 1500), st.data())
def test_the_terms_give_p2_and_its_differences(isa, N, data):
    unit = st.sampled_from([x for x in range(1, N) if math.gcd(x, N) == 1])
    *g, x, y = data.draw(st.lists(unit, min_size=3, max_size=5))
    gammas, terms = [0.9, 0.5, 0.1][: len(g)], Terms(N, isa)
    for component, gamma in zip(g, gammas, strict=True):
        terms.append(component, gamma)
    assert terms.error() == pytest.approx(error(N, g, gammas), rel=1e-7)
    scores = terms.scores(np.array([x, y], np.uint32), lambda: None)
    difference = error(N, [*g, x], [*gammas, 1]) - error(N, [*g, y], [*gammas, 1])
    assert scores[0] - scores[1] == pytest.approx(difference, abs=1e-12)


@pytest.mark.parametrize(
    "strategy",
    [
        cbc.for_higher_degree,
        lambda goal, time_slice: cbc.by_bases(goal, False, True, time_slice),
        lambda goal, time_slice: cbc.by_bases(goal, True, True, time_slice),
    ],
    ids=["tables", "bases", "korobov"],
)
def test_each_search_reaches_the_best_korobov_rule(isa, strategy):
    goal, best = goal_of(4, N=4096), max(latwe.screen(4096, range(1, 2048, 2), s=4))
    built = improved(goal, [partial(strategy, goal)] * 200, enough=lambda x: x.degree >= best)
    assert built.degree >= best


def test_past_the_reach_of_p2_a_tie_goes_to_fewer_lightest_vectors():
    goal = goal_of(3, N=2**31 - 1)
    with Job(1) as job:
        for g, weight, pairs in (([1, 2, 3], 3, 2), ([1, 2, 1000], 3, 1), ([1, 1, 1], 2, 3)):
            time_slice = TimeSlice(candidate_of(goal, [1, 1, 1]), 0, 0, job)
            merit.offer(goal, g, "", time_slice)
            assert time_slice.best.merit == (weight, True, -pairs)


@pytest.mark.parametrize("weights", [[1, 0.3, 0.1, 0.03], [0.01, 0.1, 0.9, 0.3]])
@pytest.mark.parametrize("least", [1024, 64])
def test_the_components_get_the_best_order(weights, least):
    goal, g = goal_of(4, N=1024, embedded_from=least, weights=weights), [1, 33, 275, 421]

    def product(order):
        return math.prod(error(n, order, weights) for n in goal.levels)

    built = improved(goal, [partial(ordering.by_exchanges, goal)] * 6, g)
    assert product(built.rule.g) == pytest.approx(min(map(product, itertools.permutations(g))))
    assert merit.weights_of(built) == [brute.degree([(n, g)]) + 1 for n in goal.levels]


@pytest.mark.parametrize(("s", "least", "degree"), [(16, 4096, 5), (52, 4096, 3), (20, 256, 5)])
def test_p2_is_near_that_of_a_plain_cbc_vector(s, least, degree):
    """The plain search is under no constraint, and tries 128 candidates for each component."""
    N, g, rng = 4096, [1], np.random.default_rng(0)
    x = np.arange(N) / N
    omega = 2 * np.pi**2 * (x * x - x + 1 / 6)
    products = 1 + 0.2 * omega
    for j in range(2, s + 1):
        sample = rng.integers(0, N, 128) | 1
        columns = omega[np.outer(sample, np.arange(N)) % N]
        best = (columns @ products).argmin()
        g.append(sample[best])
        products *= 1 + 0.2 / j**2 * columns[best]
    built = planned(goal_of(s, N=N, embedded_from=least), 0.4)
    assert built.degree >= degree - 2 * (least < N)
    assert error(N, built.rule.g) < (1.3 if least == N else 2) * error(N, g)


def test_the_leading_components_of_a_greedy_vector_are_good():
    """Kuo's 39102 has 17, 7, 5 and 3 at these dimensions."""
    goal = goal_of(1000, N=2**20)
    with Job(1) as job:
        g = greedy.vector(goal, TimeSlice(None, 0, 0, job), math.inf)
    degrees = latwe.profile(LatticeRule(goal.N, g))
    assert degrees[-1] == 3
    assert all(degrees[s - 1] >= least for s, least in ((5, 25), (10, 11), (20, 7), (100, 5)))


def test_an_embedded_vector_is_good_at_each_level():
    goal = goal_of(5, N=2**20, embedded_from=2**10)
    built = improved(goal, [partial(digit_by_digit.by_beam, goal, 0.09)])
    degrees = [latwe.degree(LatticeRule(n, built.rule.g)) for n in goal.levels]
    assert sum(degrees) >= 150 and degrees == [level["degree"] for level in built.embedded]


def test_an_embedded_vector_repeats_no_component_before_it_must():
    goal = goal_of(250, N=2**14, embedded_from=2**10)
    built = improved(goal, [partial(greedy.strategy, goal)])
    assert latwe.degree(LatticeRule(2**10, built.rule.g)) == 3


@pytest.mark.parametrize("N", [2**18, 2**23, 999983, 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19, 3**15])
@pytest.mark.parametrize("s", [7, 16, 33])
def test_a_code_is_stretched_to_any_modulus(s, N):
    goal, count = goal_of(s, N=N), 0
    with Job(1) as job:
        for degree in range(3 + goal.step, 10, goal.step):
            if g := stretched_codes.stretched(goal, degree, Portfolio(job, degree, print, 10**6)):
                assert all(math.gcd(x, N) == 1 for x in g)
                assert_true(Construction(LatticeRule(N, g), degree, ""), s)
                count += 1
    assert count


@pytest.mark.parametrize("N", [2**64, 2**61 - 1])
def test_a_degree_out_of_reach_is_planted(N):
    goal, found = goal_of(60, N=N, weights=lambda j: j), []
    with Job(1) as job:
        portfolio = Portfolio(job, 0, found.append, 0.0005)
        g = units.distinct(goal.levels, 60, [1], portfolio.rng)
        assert not planting.settle(goal, g, "", portfolio)
    assert found[-1].degree >= 4
    for built in found:
        assert built.planted and latwe.degree(built.rule) == built.degree
        assert latwe.dual_vectors(built.rule, max_weight=built.degree + 1)[:, -1].all()


def test_a_planted_vector_has_its_degree_at_each_level():
    built = latwe.construct(300, N=2**40, embedded_from=2, time_limit=0)
    degrees = [latwe.degree(LatticeRule(x["N"], built.rule.g)) for x in built.embedded]
    assert built.planted and degrees == [x["degree"] for x in built.embedded]
    assert set(degrees) == {1, 3}
