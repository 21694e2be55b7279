"""construct: every family gives a rule of the degree that it claims.

A family's quality is tested by giving it a count of polls, never a time.
"""

import contextlib
import itertools
import json
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import brute
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import latwe
from latwe import InputError, LatticeRule, LimitError, construct, read_rule
from latwe.construction import (
    blocks,
    codes,
    components,
    for_degree,
    lifts,
    orbits,
    packings,
    stretching,
    thinning,
    units,
)
from latwe.construction._slack import Slack
from latwe.construction.bounds import highest_degree, least_points
from latwe.construction.goals import Fewest, Highest
from latwe.construction.logarithms import Field
from latwe.construction.race import Entry, Race, Turn
from latwe.construction.results import Construction
from latwe.runtime import limits
from latwe.runtime.jobs import Job, OutOfTime

DOCS = Path(__file__).parents[1] / "docs"


def assert_true(built, s):
    """The verifier shares no code with the engines or the proofs."""
    assert built.rule.s == s
    assert latwe.verify(latwe.certify(built.rule).to_json()) == built.degree


def after_polls(arms, first, polls, enough=lambda entry: False):
    """The best entry after each arm has had a turn of so many polls."""

    class Counted(Turn):
        def tick(self):
            self.left -= 1
            if self.left < 0:
                raise OutOfTime

    with Job(1) as job:
        for seed, arm in enumerate(arms):
            turn = Counted(first, seed, 0, job)
            turn.left = polls
            with contextlib.suppress(OutOfTime):
                arm(turn)
            if enough(first := turn.best):
                break
    return first


@settings(max_examples=40)
@given(st.integers(1, 7), st.integers(0, 9), st.sampled_from([None, 1, 2]), st.integers(0, 9))
def test_a_degree(s, degree, max_rank, seed):
    built = construct(s, degree, max_rank=max_rank, time_limit=0.02, seed=seed)
    assert_true(built, s)
    assert built.degree >= degree and built.rule.rank <= (max_rank or s)
    assert least_points(s, degree) <= built.rule.N


@settings(max_examples=60)
@given(st.integers(1, 5) | st.integers(1, 40), st.integers(1, 40) | st.integers(1, 3000))
def test_a_number_of_points(s, N):
    built = construct(s, N=N, time_limit=0.02)
    assert_true(built, s)
    assert built.rule.N == N and all(math.gcd(x, N) == 1 for x in built.rule.g)
    assert built.degree <= highest_degree(s, N)


@pytest.mark.parametrize("time_limit", [0, 0.2])
@pytest.mark.parametrize(
    ("s", "goal"),
    [
        (3, {"degree": 10**9, "max_rank": 1}),
        (2, {"degree": 10**30}),
        (5, {"degree": 10**40}),
        (26, {"degree": 5}),
        (300, {"degree": 4}),
        (60, {"degree": 5, "max_rank": 1}),
        (1, {"N": 2**64}),
        (2, {"N": 2**64}),
        (7, {"N": 2**64 - 1}),
        (200, {"N": 2**28 + 1}),
        (500, {"N": 2**14}),
        (6, {"N": 2**64, "embedded_from": 1}),
        (30, {"N": 2**12, "embedded_from": 2**4}),
    ],
)
def test_the_edges(s, goal, time_limit):
    built = construct(s, **goal, time_limit=time_limit)
    assert_true(built, s)
    assert built.degree >= goal.get("degree", 0) and built.rule.rank <= goal.get("max_rank", s)
    if "N" in goal:
        assert goal["N"] == built.rule.N and all(math.gcd(x, goal["N"]) == 1 for x in built.rule.g)


@pytest.mark.parametrize(
    ("s", "goal", "N", "degree"),
    [
        (10**4, {"degree": 3}, 40000, 3),
        (10**4, {"degree": 2}, 20001, 2),
        (3, {"degree": 29}, 4750, 29),  # Minkowski's packing
        (3, {"N": 38}, 38, 5),
        (9, {"N": 30}, 30, 1),
    ],
)
def test_a_proven_optimum_ends_it(s, goal, N, degree):
    built = construct(s, **goal, time_limit=10**6)
    assert (built.rule.N, built.degree) == (N, degree)


@pytest.mark.parametrize(
    ("s", "degree"), [(3, 4), (5, 5), (8, 6), (9, 7), (10, 4), (13, 4), (6, 9)]
)
def test_each_code_has_the_degree_that_is_proven(s, degree):
    goal = Fewest(s, degree, s)
    with Job(1) as job:
        found = [codes.by_digits(goal, 10**99), codes.by_powers(goal, 10**99, 10)]
        for code in itertools.islice(codes._codes(goal), 6):
            p = next(p for p in range(2, code.q + 1) if code.q % p == 0)
            field = Field(p, round(math.log(code.q, p)) * code.k)
            found.append(codes._build(goal, code, field, job))
            assert (found[-1].rule.N, found[-1].rule.rank) == (code.N, 1)
    for built in found:
        assert_true(built, s)
        assert built.degree >= degree


@pytest.mark.parametrize(
    ("s", "degree", "N"), [(100, 4, 211**2 - 1), (50, 6, 7 * (49**4 - 1) // 48), (64, 5, 6 * 4095)]
)
def test_the_best_code_is_chosen(s, degree, N):
    built = construct(s, degree, max_rank=1, time_limit=1000)
    assert (built.rule.N, built.degree, built.method) == (N, degree, "code")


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
    first, arms = goal.entry(for_degree.first_rule(goal)), family.arms(goal) * 20
    built = after_polls(arms, first, 3, lambda entry: entry.built.rule.N <= N).built
    assert_true(built, s)
    assert built.rule.N <= N and built.degree >= degree and built.rule.rank <= max_rank


def test_the_shipped_packings_have_their_density():
    table = json.loads(Path(packings.__file__).with_suffix(".json").read_text())
    assert table
    for entry in table:
        rule = LatticeRule.from_dual_basis(entry["basis"])
        density = (latwe.certify(rule).degree + 1) ** rule.s / math.factorial(rule.s) / rule.N
        assert density == pytest.approx(entry["density"], abs=1e-5)


def test_the_table_of_good_rules_is_certified():
    entries = json.loads((DOCS / "good-rules.json").read_text())
    page = (DOCS / "construction.md").read_text(encoding="utf-8")
    assert {entry["s"] for entry in entries} == set(range(4, 11))
    for entry in entries:
        rule = LatticeRule.from_generators(entry["generators"])
        assert rule.s == entry["s"] and f"| {entry['degree']}: {rule.N} (" in page
        assert latwe.verify(latwe.certify(rule).to_json()) >= entry["degree"]


@given(st.integers(3, 300), st.integers(2, 9), st.data())
def test_the_table_weighs_a_component_rightly(isa, N, top, data):
    g = data.draw(st.lists(st.integers(1, N - 1), min_size=1, max_size=2))
    table = Slack(N, top, isa)
    for j, x in enumerate(g):
        (longer := Slack(N, top, isa)).extend(table, x, top - 1, j == len(g) - 1, lambda: None)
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


@pytest.mark.parametrize("arm", ["sieve", "dive", "korobov"])
def test_each_way_to_components_reaches_the_best_korobov_rule(isa, arm):
    goal = Highest(4, 4096, 4096)
    best = max(latwe.screen(4096, range(1, 2048, 2), s=4))
    one = {
        "sieve": lambda turn: components.by_sieve(goal, True, turn),
        "dive": lambda turn: components.by_dives(goal, False, True, turn),
        "korobov": lambda turn: components.by_dives(goal, True, True, turn),
    }[arm]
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
    built = after_polls([lambda turn: components.by_greed(goal, turn)], first_entry(goal), 1).built
    degrees = latwe.profile(built.rule)
    assert degrees[-1] == built.degree == 3
    assert all(degrees[s - 1] >= least for s, least in ((5, 25), (10, 11), (20, 7), (100, 5)))


def test_an_embedded_vector_is_good_at_each_level(monkeypatch):
    monkeypatch.setattr(lifts, "FIRST_SAMPLE", 4096)
    goal = Highest(5, 2**20, 2**10)
    built = after_polls([lambda turn: lifts.by_beam(goal, 0, turn)], first_entry(goal), 1).built
    assert sum(latwe.degree(LatticeRule(n, built.rule.g)) for n in goal.levels) >= 150


@pytest.mark.parametrize("N", [2**18, 2**23, 999983, 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19, 3**15])
@pytest.mark.parametrize("s", [7, 16, 33])
def test_a_stretched_code_has_the_degree_that_is_proven(s, N):
    goal, count = Highest(s, N, N), 0
    with Job(1, time_limit=10**6) as job:
        for degree in range(3 + goal.step, 10, goal.step):
            if g := stretching.stretched(goal, degree, Race(job, degree, lambda _: None)):
                assert all(math.gcd(x, N) == 1 for x in g)
                assert_true(Construction(LatticeRule(N, g), degree, ""), s)
                count += 1
    assert count


def test_an_embedded_vector_repeats_no_component_before_it_must():
    goal = Highest(250, 2**14, 2**10)
    built = after_polls([lambda turn: components.by_greed(goal, turn)], first_entry(goal), 1).built
    assert latwe.degree(LatticeRule(2**10, built.rule.g)) == 3


def test_thinning_and_planting():
    goal = Highest(60, 2**27 + 1, 2**27 + 1)
    with Job(1, time_limit=10**6) as job:
        race = Race(job, 0, lambda _: None)
        g = units.distinct(goal.levels, goal.s, [1, 2, 5], race.chance)
        kept = thinning.thinned(goal, g, 4, race)
        assert len(kept) == 60 and 2 not in kept and latwe.degree(LatticeRule(goal.N, kept)) >= 4
        planted, witness = thinning._planted(goal, kept, 3, race)
        assert sum(map(abs, witness)) == 4 and brute.is_dual([(goal.N, planted)], witness)


def test_a_degree_out_of_reach_is_planted(monkeypatch):
    """The engines get no time, so they prove only that no weight is below 2."""
    monkeypatch.setattr(thinning, "HUNT_SHARE", 0)
    goal = Highest(60, 2**64, 2**64)
    with Job(1, time_limit=10**6) as job:
        race = Race(job, 0, lambda _: None)
        race.offer(Entry((0,), None))
        assert not thinning.settle(
            goal, units.distinct(goal.levels, 60, [1], race.chance), "", race
        )
    assert_true(race.best, 60)


def test_little_memory_changes_the_method(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: limits.SMALL_BYTES)
    monkeypatch.setattr(components, "Slack", None)
    assert_true(construct(6, N=2**24, time_limit=0.1), 6)


def test_an_executor():
    with ThreadPoolExecutor(2) as executor:
        assert construct(3, 11, executor=executor, time_limit=10**6).rule.N == 304


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({}, InputError, "either"),
        ({"degree": 3, "N": 64}, InputError, "either"),
        ({"degree": -1}, InputError, "at least 0"),
        ({"N": 64, "embedded_from": 3}, InputError, "does not divide"),
        ({"N": 64, "embedded_from": 128}, InputError, "does not divide"),
        ({"N": 96, "embedded_from": 4}, InputError, "power of two"),
        ({"degree": 3, "embedded_from": 4}, InputError, "goes with N"),
        ({"degree": 3, "max_rank": 0}, InputError, "max_rank"),
        ({"degree": 3, "time_limit": None}, InputError, "time_limit"),
        ({"degree": 3, "time_limit": math.inf}, InputError, "finite"),
        ({"degree": 3, "seed": 0.5}, InputError, "seed"),
        ({"N": 2**64 + 1}, LimitError, "at most 2\\^64"),
        ({"degree": 2**20000}, LimitError, "would fit"),
    ],
)
def test_bad_arguments(keywords, error, cause):
    with pytest.raises(error, match=cause):
        construct(4, **keywords)


def test_the_command(run, tmp_path):
    status, out, err = run("construct", "-s", 3, "--degree", 5, "-o", tmp_path / "r.txt")
    assert status == 0 and "degree 5" in out and "Optimal" in out and "rank 1" in err
    assert brute.degree(read_rule(tmp_path / "r.txt").generators) == 5
    words = ("-s", 3, "-N", 256, "--embedded-from", 16, "--time-limit", 0.1, "--json")
    found = json.loads(run("construct", *words)[1])
    ((_, g),) = found["generators"]
    levels = [{"N": n, "degree": brute.degree([(n, g)])} for n in (16, 32, 64, 128, 256)]
    assert (found["embedded"], found["upper_bound"]) == (levels, 9)


@pytest.mark.parametrize("command", ["construct", "search"])
def test_ctrl_c_prints_the_best_so_far(run, tmp_path, monkeypatch, command):
    polls = itertools.count()

    def poll(job):
        if next(polls) > 20:
            raise KeyboardInterrupt

    monkeypatch.setattr(Job, "poll", poll)
    words = ("-s", 7, "--degree", 9, "--threads", 1, "--json", "-o", tmp_path / "r.json")
    status, out, err = run(command, *words, "--time-limit", 1000)
    monkeypatch.undo()
    rule = LatticeRule.from_generators(json.loads(out)["generators"])
    assert status == 130 and "interrupted" in err and read_rule(tmp_path / "r.json") == rule
    assert latwe.degree(rule) >= 9


def test_a_hopeless_search_points_to_construct(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(latwe.optimal.fewest, "_exhaust", interrupt)
    assert "latwe construct -s 9 --degree 8" in run("search", "-s", 9, "--degree", 8)[2]
    assert "construct" not in run("search", "-s", 4, "--degree", 8)[2]
