"""Each family of `construct` alone. Its quality is tested in a count of polls, never a time."""

import contextlib
import itertools
import json
import math
from pathlib import Path

import brute
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import assert_true

import latwe
from latwe import LatticeRule
from latwe.construction import units
from latwe.construction.for_degree import blocks, codes, orbits, packings
from latwe.construction.for_degree import plan as for_degree
from latwe.construction.for_points import components, digit_by_digit, expurgation, stretching
from latwe.construction.for_points._least_weights import LeastWeights
from latwe.construction.goals import Fewest, Highest
from latwe.construction.portfolio import Candidate, Portfolio, TimeSlice
from latwe.construction.results import Construction
from latwe.fields.logarithms import Field
from latwe.runtime.jobs import Job, OutOfTime


def after_polls(strategies, first, polls, enough=lambda entry: False):
    """The best entry after each strategy has had a time slice of so many polls."""

    class Counted(TimeSlice):
        def tick(self):
            self.left -= 1
            if self.left < 0:
                raise OutOfTime

    with Job(1) as job:
        for seed, strategy in enumerate(strategies):
            time_slice = Counted(first, seed, 0, job)
            time_slice.left = polls
            with contextlib.suppress(OutOfTime):
                strategy(time_slice)
            if enough(first := time_slice.best):
                break
    return first


@pytest.mark.parametrize(
    ("s", "degree"), [(3, 4), (5, 5), (8, 6), (9, 7), (10, 4), (13, 4), (6, 9)]
)
def test_each_code_has_the_degree_that_is_proven(s, degree):
    goal = Fewest(s, degree, s)
    with Job(1) as job:
        found = [codes.by_digits(goal), codes.by_powers(goal, 10**99, 10)]
        for code in itertools.islice(codes._codes(goal), 6):
            p = next(p for p in range(2, code.q + 1) if code.q % p == 0)
            field = Field(p, round(math.log(code.q, p)) * code.k)
            found.append(codes._build(goal, code, field, job))
            assert (found[-1].rule.N, found[-1].rule.rank) == (code.N, 1)
    for built in found:
        assert_true(built, s)
        assert built.degree >= degree


@pytest.mark.parametrize(("p", "degree"), [(2, 9), (7, 3), (101, 2), (3, 8)])
def test_logarithms(p, degree):
    field = Field(p, degree)
    x, exponents = field.generator(), [0, 1, 17, field.order // 2, field.order - 1]
    assert field.logarithms(x, [x**e for e in exponents], field.order, lambda: None) == exponents


@pytest.mark.parametrize("s", [3, 4, 5, 7])
def test_repeated_blocks(s):
    built = blocks.repeated(Construction(LatticeRule(38, [1, 7, 11]), 5, ""), s)
    assert built.rule.s == s and built.degree == brute.degree(built.rule.generators)


@pytest.mark.parametrize(
    ("family", "s", "degree", "max_rank", "N"),
    [(orbits, 8, 10, 8, 32657), (orbits, 16, 7, 1, 32066), (packings, 3, 22, 3, 2240)],
)
def test_a_family_reaches_a_known_rule(isa, family, s, degree, max_rank, N):
    """The first two are from the design's prototypes, and the last is in the table of optima."""
    goal = Fewest(s, degree, max_rank)
    first, strategies = goal.entry(for_degree.first_rule(goal)), family.strategies(goal) * 20
    built = after_polls(strategies, first, 3, lambda entry: entry.built.rule.N <= N).built
    assert_true(built, s)
    assert built.rule.N <= N and built.degree >= degree and built.rule.rank <= max_rank


def test_the_shipped_packings_have_their_density():
    table = json.loads(Path(packings.__file__).with_suffix(".json").read_text())
    assert table
    for entry in table:
        rule = LatticeRule.from_dual_basis(entry["basis"])
        density = (latwe.certify(rule).degree + 1) ** rule.s / math.factorial(rule.s) / rule.N
        assert density == pytest.approx(entry["density"], abs=1e-5)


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


def first_entry(goal):
    with Job(1) as job:
        return goal.entry([1] * goal.s, "", job)


@pytest.mark.parametrize("strategy", ["sieve", "random_cbc", "korobov"])
def test_each_way_to_components_reaches_the_best_korobov_rule(isa, strategy):
    goal = Highest(4, 4096, 4096)
    best = max(latwe.screen(4096, range(1, 2048, 2), s=4))
    one = {
        "sieve": lambda time_slice: components.by_sieve(goal, True, time_slice),
        "random_cbc": lambda time_slice: components.by_random_cbc(goal, False, True, time_slice),
        "korobov": lambda time_slice: components.by_random_cbc(goal, True, True, time_slice),
    }[strategy]
    entry = after_polls([one] * 50, first_entry(goal), 30, lambda e: e.built.degree >= best)
    assert_true(entry.built, 4)
    assert entry.built.degree >= best


def test_a_tie_goes_to_fewer_lightest_vectors():
    goal = Highest(3, 101, 101)
    with Job(1) as job:
        for g in ([1, 5, 22], [1, 6, 36], [1, 10, 31], [1, 2, 3]):
            lightest = brute.lightest([(101, g)])
            weight = sum(map(abs, lightest[0]))
            assert goal.entry(g, "", job).merit == (weight, -len(lightest) // 2)


def test_the_leading_components_are_good_in_many_dimensions():
    """Kuo's 39102 has 17, 7, 5 and 3 at these dimensions."""
    goal = Highest(1000, 2**20, 2**20)
    built = after_polls(
        [lambda time_slice: components.by_greed(goal, time_slice)], first_entry(goal), 1
    ).built
    degrees = latwe.profile(built.rule)
    assert degrees[-1] == built.degree == 3
    assert all(degrees[s - 1] >= least for s, least in ((5, 25), (10, 11), (20, 7), (100, 5)))


def test_an_embedded_vector_is_good_at_each_level(monkeypatch):
    monkeypatch.setattr(digit_by_digit, "FIRST_SAMPLE", 4096)
    goal = Highest(5, 2**20, 2**10)
    built = after_polls(
        [lambda time_slice: digit_by_digit.by_beam(goal, 0, time_slice)], first_entry(goal), 1
    ).built
    assert sum(latwe.degree(LatticeRule(n, built.rule.g)) for n in goal.levels) >= 150


@pytest.mark.parametrize("N", [2**18, 2**23, 999983, 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19, 3**15])
@pytest.mark.parametrize("s", [7, 16, 33])
def test_a_stretched_code_has_the_degree_that_is_proven(s, N):
    goal, count = Highest(s, N, N), 0
    with Job(1, time_limit=10**6) as job:
        for degree in range(3 + goal.step, 10, goal.step):
            if g := stretching.stretched(goal, degree, Portfolio(job, degree, lambda _: None)):
                assert all(math.gcd(x, N) == 1 for x in g)
                assert_true(Construction(LatticeRule(N, g), degree, ""), s)
                count += 1
    assert count


def test_an_embedded_vector_repeats_no_component_before_it_must():
    goal = Highest(250, 2**14, 2**10)
    built = after_polls(
        [lambda time_slice: components.by_greed(goal, time_slice)], first_entry(goal), 1
    ).built
    assert latwe.degree(LatticeRule(2**10, built.rule.g)) == 3


def test_expurgation_and_planting():
    goal = Highest(60, 2**27 + 1, 2**27 + 1)
    with Job(1, time_limit=10**6) as job:
        portfolio = Portfolio(job, 0, lambda _: None)
        g = units.distinct(goal.levels, goal.s, [1, 2, 5], portfolio.rng)
        kept = expurgation.expurgated(goal, g, 4, portfolio)
        assert len(kept) == 60 and 2 not in kept and latwe.degree(LatticeRule(goal.N, kept)) >= 4
        planted, witness = expurgation._planted(goal, kept, 3, portfolio.rng, job)
        assert sum(map(abs, witness)) == 4 and brute.is_dual([(goal.N, planted)], witness)


def test_a_degree_out_of_reach_is_planted(monkeypatch):
    """The engines get no time, so they prove only that no weight is below 2."""
    monkeypatch.setattr(expurgation, "SEARCH_SHARE", 0)
    goal = Highest(60, 2**64, 2**64)
    with Job(1, time_limit=10**6) as job:
        portfolio = Portfolio(job, 0, lambda _: None)
        portfolio.offer(Candidate((0,), None))
        assert not expurgation.settle(
            goal, units.distinct(goal.levels, 60, [1], portfolio.rng), "", portfolio
        )
    assert_true(portfolio.best, 60)
