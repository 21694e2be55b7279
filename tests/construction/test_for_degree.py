"""Each family for a degree. Proofs are held to the engines, and searches get a count of work."""

import itertools
import json
import math
import random
from fractions import Fraction
from pathlib import Path

import brute
import pytest
from flint import fmpz
from hypothesis import example, given, settings
from hypothesis import strategies as st
from samples import assert_true

import latwe
from latwe import LatticeRule
from latwe.construction import units
from latwe.construction.for_degree import (
    blocks,
    codes,
    coprime,
    merit,
    orbits,
    packings,
    stretching,
)
from latwe.construction.for_degree import plan as for_degree
from latwe.construction.goals import Fewest
from latwe.construction.portfolio import run_slice
from latwe.construction.results import Construction
from latwe.fields.logarithms import Field
from latwe.runtime.jobs import Job


def assert_exact(built, goal):
    assert built.rule.s == goal.s and latwe.degree(built.rule) == built.degree >= goal.degree
    assert not goal.coprime or all(math.gcd(x, built.rule.N) == 1 for x in built.rule.g)


def field_of(code):
    ((p, e),) = fmpz(code.q).factor()
    return Field(int(p), e * code.k)


@settings(max_examples=30)
@given(st.integers(3, 14), st.integers(4, 9))
@example(5, 4)  # in these three, the least prime from s on divides δ
@example(7, 6)
@example(4, 9)
def test_a_code_of_powers_has_the_degree_that_is_proven(s, degree):
    goal = Fewest(s, degree, degree)
    for built in (codes.by_digits(goal), codes.by_powers(goal, 10**99, 10)):
        assert_exact(built, goal)


@settings(max_examples=30)
@given(st.integers(3, 14), st.integers(4, 9), st.integers(0, 5))
def test_a_code_of_logarithms_has_the_degree_that_is_proven(s, degree, index):
    goal = Fewest(s, degree, 1)
    code = next(itertools.islice(codes._codes(goal), index, None))
    with Job(1) as job:
        built = codes._build(goal, code, field_of(code), job)
    assert_exact(built, goal)
    assert (built.rule.N, built.rule.rank) == (code.N, 1)


@pytest.mark.parametrize("s", [3, 10, 13, 24])
def test_the_signed_code_has_the_degree_that_is_proven(s):
    """The engine that finds its lightest vector is told that none weighs 4 or less."""
    goal = Fewest(s, 4, 1)
    code = next(code for code in codes._codes(goal) if code.signed)
    with Job(1) as job:
        assert_true(codes._build(goal, code, field_of(code), job), s)


@settings(max_examples=60)
@given(st.integers(33, 60), st.sampled_from([4, 5]), st.floats(0.55, 10), st.integers(0, 99))
def test_a_stretched_code_has_the_degree_that_is_proven(s, degree, ratio, seed):
    goal = Fewest(s, degree, 1, True)
    code = next(code for code in codes._codes(goal) if not code.signed)
    with Job(1) as job:
        b = codes.logarithms(s, code, field_of(code), job)
    N = next(n for n in itertools.count(int(ratio * degree * code.N)) if fmpz(n).is_prime())
    g = stretching.stretch(N, degree, code.n, b, random.Random(seed))
    assert_exact(Construction(LatticeRule(N, g), degree, ""), goal)


@given(st.integers(2, 60), st.integers(1, 400), st.integers(1, 7), st.integers(0, 59))
def test_no_multiple_of_a_near_component_strays_by_a_whole_step(M, N, degree, x):
    """What the proof of stretching needs: ρ times the error of g/N stays below 1/M."""
    for g in range(N):
        error = abs(Fraction(g, N) - Fraction(x, M)) % 1
        assert stretching.is_near(N, g, M, x, degree) == (degree * min(error, 1 - error) * M < 1)


@given(st.integers(2, 60), st.lists(st.integers(0, 59), max_size=2), st.integers(0, 4))
def test_repeated_and_widened_blocks_have_the_degree_that_is_proven(n, rest, more):
    block = LatticeRule(n, [1, *rest])
    degree, s = brute.degree(block.generators) if rest else n - 1, block.s + more + 1
    built = blocks.repeated(Construction(block, degree, ""), s)
    assert_exact(built, Fewest(s, degree, 1))
    if degree:
        for lower in {degree, (degree + 1) // 2}:
            assert_exact(coprime.widened(lower, built.rule.g, ""), Fewest(s, lower, 1, True))


@settings(max_examples=60)
@given(st.integers(1, 16), st.integers(0, 12), st.booleans())
def test_a_first_rule_has_the_degree_that_is_claimed(s, degree, only_units):
    goal = Fewest(s, degree, 1, only_units)
    assert_exact(for_degree.first_rule(goal), goal)


@pytest.mark.parametrize(("s", "degree"), [(9, 4), (12, 5), (10, 6), (40, 4), (33, 7)])
def test_codes_that_are_all_units(s, degree):
    goal = Fewest(s, degree, 1, True)
    with Job(1) as job:
        found = list(coprime.by_logarithms(goal, 10**99, 10, job, random.Random(0)))
    for built in found:
        assert_exact(built, goal)
    assert 0.51 * degree * next(x.N for x in codes._codes(goal) if not x.signed) > found[-1].rule.N


@pytest.mark.parametrize(("p", "degree"), [(2, 9), (7, 3), (101, 2), (3, 8)])
def test_logarithms(p, degree):
    field = Field(p, degree)
    x, exponents = field.generator(), [0, 1, 17, field.order // 2, field.order - 1]
    assert field.logarithms(x, [x**e for e in exponents], field.order, lambda: None) == exponents


def improved(goal, strategies, first, enough):
    best = merit.candidate(goal, first)
    for seed, strategy in enumerate(strategies):
        best = run_slice(strategy, best, seed, 0.01, lambda: None)[0] or best
        if enough(best.built.rule):
            break
    assert_true(best.built, goal.s)
    return best.built


@pytest.mark.parametrize(
    ("family", "goal", "N"),
    [
        (orbits, Fewest(8, 10, 8), 32657),
        (orbits, Fewest(16, 7, 1), 32066),
        (packings, Fewest(3, 22, 3), 2240),
        (packings, Fewest(3, 22, 1, True), 2300),
    ],
)
def test_a_family_reaches_a_known_rule(isa, family, goal, N):
    """The first two were found by separate programs, and the third is in the table of optima."""
    first = for_degree.first_rule(goal)
    built = improved(goal, family.strategies(goal) * 20, first, lambda rule: rule.N <= N)
    assert built.rule.N <= N and built.degree >= goal.degree and built.rule.rank <= goal.max_rank


@pytest.mark.parametrize("family", [orbits, packings])
def test_at_equal_points_a_rule_of_units_replaces_another(family):
    goal = Fewest(4, 3, 4)
    other = LatticeRule.from_generators([(8, [1, 3, 1, 3]), (2, [0, 0, 1, 1])])
    assert brute.degree(other.generators) == 3
    built = improved(
        goal, family.strategies(goal) * 5, Construction(other, 3, ""), units.only_units
    )
    assert units.only_units(built.rule) and built.rule.N == other.N == 16


def test_the_shipped_packings_have_their_density():
    table = json.loads(Path(packings.__file__).with_suffix(".json").read_text())
    assert table
    for entry in table:
        rule = LatticeRule.from_dual_basis(entry["basis"])
        density = (latwe.certify(rule).degree + 1) ** rule.s / math.factorial(rule.s) / rule.N
        assert density == pytest.approx(entry["density"], abs=1e-5)
