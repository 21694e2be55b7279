"""construct, as it is called: every rule has the degree that it claims."""

import itertools
import json
import math
import pickle
import random
import time
from concurrent.futures import ThreadPoolExecutor

import brute
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import DATA, ROOT, assert_true

import latwe
from latwe import Construction, InputError, LatticeRule, LimitError, construct, read_rule
from latwe.construction.bounds import highest_degree, least_points
from latwe.construction.construct import follow_plan, goal_of
from latwe.construction.for_points import prefix
from latwe.construction.portfolio import Portfolio
from latwe.runtime import limits
from latwe.runtime.jobs import Job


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
        (3, {"degree": 10**9, "coprime": True}),
        (26, {"degree": 5, "coprime": True}),
        (1, {"N": 2**64}),
        (9, {"N": 1021, "weights": 0}),
        (9, {"N": 1021, "weights": [0, 0, 0, 0, 1, 0, 0, 0, 0]}),
        (40, {"N": 1024, "weights": 10**400, "embedded_from": 2}),
        (9, {"N": 1024, "weights": 1e-320, "embedded_from": 2}),
        (5, {"N": 2**40, "weights": lambda j: j}),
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
    ("s", "degree", "N"), [(100, 4, 211**2 - 1), (50, 6, 7 * (49**4 - 1) // 48), (64, 5, 6 * 4095)]
)
def test_the_best_code_is_chosen(s, degree, N):
    built = construct(s, degree, max_rank=1, time_limit=1000)
    assert (built.rule.N, built.degree, built.method) == (N, degree, "code")


def test_the_table_of_good_rules_is_certified():
    entries = json.loads((ROOT / "tools/good-rules.json").read_text())
    page = (ROOT / "docs/methods/construction.md").read_text(encoding="utf-8")
    assert {entry["s"] for entry in entries} == set(range(4, 11))
    for entry in entries:
        rule = LatticeRule.from_generators(entry["generators"])
        assert rule.s == entry["s"] and f"| {entry['degree']}: {rule.N} (" in page
        assert latwe.verify(latwe.certify(rule).to_json()) >= entry["degree"]


def test_little_memory_changes_the_method(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: limits.SMALL_BYTES)
    monkeypatch.setattr(prefix, "LeastWeights", None)
    assert_true(construct(6, N=2**24, time_limit=0.1), 6)


@settings(max_examples=40)
@given(st.integers(1, 7), st.integers(0, 9), st.integers(0, 9))
def test_coprime_components(s, degree, seed):
    built = construct(s, degree, coprime=True, time_limit=0.02, seed=seed)
    assert_true(built, s)
    assert built.degree >= degree and all(math.gcd(x, built.rule.N) == 1 for x in built.rule.g)


def improvements(goal, seed, threads=1):
    found = []
    with Job(threads) as job:
        follow_plan(goal, Portfolio(job, seed, found.append, 0.06, binding=True))
    return found


@pytest.mark.parametrize(
    ("goal", "threads"),
    [
        (goal_of(7, 20), 1),
        (goal_of(7, 20), 2),
        (goal_of(22, 50), 1),
        (goal_of(4, 10**8), 1),
        (goal_of(6, N=2**13), 2),
        (goal_of(9, N=2**30), 1),
        (goal_of(60, N=2**12 + 1), 1),
        (goal_of(5, N=2**12, embedded_from=2**6), 1),
        (goal_of(14, N=2**12, embedded_from=2**8), 1),
    ],
)
def test_a_seed_repeats_the_tries_whatever_the_clock_does(monkeypatch, goal, threads):
    expected, clock, rng = improvements(goal, 1, threads), [time.perf_counter()], random.Random(0)

    def erratic():
        clock[0] += rng.choice([0, 0, 0, 1e-3, 5])
        return clock[0]

    assert improvements(goal, -1, threads) != expected
    monkeypatch.setattr(time, "perf_counter", erratic)
    assert improvements(goal, 1, threads) == expected


def test_the_bounds_are_on_the_result():
    built = construct(3, 5)
    assert (built.lower_bound, built.upper_bound, built.optimal) == (38, None, True)
    assert (built.embedded, built.planted) == (None, False)
    built = construct(3, N=256, embedded_from=64, time_limit=0)
    assert (built.lower_bound, built.upper_bound, built.optimal) == (None, 9, built.degree == 9)
    levels = [{"N": n, "degree": brute.degree([(n, built.rule.g)])} for n in (64, 128, 256)]
    assert pickle.loads(pickle.dumps(built)).embedded == levels
    assert {built} == {Construction(built.rule, built.degree, built.method)}


def test_a_pickle_from_before_the_bounds():
    built = pickle.loads(bytes.fromhex((DATA / "construction-1.1.0.hex").read_text()))
    assert built == Construction(LatticeRule(7, [1, 2, 3]), 2, "closed form")
    assert (built.lower_bound, built.embedded, built.planted) == (None, None, False)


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
        ({"N": 2**20, "embedded_from": 10}, InputError, "for 2\\^10 give 1024"),
        ({"degree": 3, "weights": 1}, InputError, "weights go with N"),
        ({"N": 64, "weights": [1, 1]}, InputError, "2 weights"),
        ({"N": 64, "weights": [1, -1, 1, 1]}, InputError, "weight 2"),
        ({"degree": 3, "coprime": "no"}, InputError, "coprime"),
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


@pytest.mark.parametrize(("s", "degree"), [(10**5, 255), (10**4, 2000), (10**4, 10**6)])
def test_a_first_rule_that_would_take_long_is_refused(s, degree):
    with pytest.raises(LimitError, match="a lower degree"):
        construct(s, degree)


def test_with_no_time_the_components_still_differ():
    assert construct(200, N=2**40, time_limit=0).degree >= 3


def test_the_command(run, tmp_path):
    status, out, err = run("construct", "-s", 3, "--degree", 5, "-o", tmp_path / "r.txt")
    assert status == 0 and "degree 5" in out and "Optimal" in out and "rank 1" in err
    assert brute.degree(read_rule(tmp_path / "r.txt").generators) == 5
    words = ("-s", 3, "-N", 256, "--embedded-from", 16, "--time-limit", 0.1, "--json")
    found = json.loads(run("construct", *words)[1])
    ((_, g),) = found["generators"]
    levels = [{"N": n, "degree": brute.degree([(n, g)])} for n in (16, 32, 64, 128, 256)]
    assert (found["embedded"], found["upper_bound"]) == (levels, 9)


def test_the_command_warns_of_a_coordinate_with_few_values(run):
    status, out, err = run("construct", "-s", 100, "--degree", 4, "--json")
    ((N, g),) = json.loads(out)["generators"]
    fewest = min(len({n * x % N for n in range(211)}) for x in g)
    assert status == 0 and f"only {fewest} distinct values" in err and "--coprime" in err
    status, out, err = run("construct", "-s", 100, "--degree", 4, "--json", "--coprime")
    ((N, g),) = json.loads(out)["generators"]
    assert (status, err, N) == (0, "", 5 * 10303) and all(math.gcd(x, N) == 1 for x in g)


def test_the_command_says_when_it_planted(run):
    words = ("construct", "-s", 200, "-N", 2**60, "--time-limit", 0)
    assert "planted" in run(*words)[1] and json.loads(run(*words, "--json")[1])["planted"] is True
    words = ("construct", "-s", 200, "-N", 1024, "--time-limit", 0)
    assert "planted" not in run(*words)[1] and "coprime to N" in run(*words)[1]
    assert json.loads(run(*words, "--json")[1])["planted"] is False


@pytest.mark.parametrize("name", ["r.txt", "r.json"])
def test_the_saved_rule_keeps_its_range(run, tmp_path, name):
    words = ("-s", 3, "-N", 256, "--embedded-from", 32, "--time-limit", 0, "--json")
    built = json.loads(run("construct", *words, "-o", tmp_path / name)[1])
    levels = json.loads(run("profile", tmp_path / name, "--embedded", "--json")[1])["embedded"]
    assert [x["N"] for x in levels] == [x["N"] for x in built["embedded"]] == [32, 64, 128, 256]


def test_the_command_takes_weights(run):
    """Only the last two coordinates matter, and no pair mod 89 has a lesser P_2 than (1, 34)."""
    out = run("construct", "-s", 30, "-N", 89, "--weights", "0," * 28 + "1,1", "--json")[1]
    ((_, g),) = json.loads(out)["generators"]
    assert g[-1] * pow(g[-2], -1, 89) % 89 in (34, 55)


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


@pytest.mark.parametrize("s", [2, 3, 4])
@pytest.mark.parametrize(("N", "least"), [(3, None), (5, None), (8, None), (12, None), (8, 2)])
def test_every_strategy_uses_up_its_work_on_a_tiny_rule(s, N, least):
    """There is no deadline here, so a loop that charged nothing would never end."""
    with Job(1) as job:
        portfolio = Portfolio(job, 0, lambda _: None, 0.02, binding=True)
        follow_plan(goal_of(s, N=N, embedded_from=least), portfolio)
    assert_true(portfolio.best, s)
