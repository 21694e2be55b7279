"""dual_vectors, and counting by the ball."""

import functools
import math
import random
import re

import brute
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

import latwe
from latwe import InputError, LatticeRule, LimitError, weight_enumerator
from latwe.degrees import duals
from latwe.degrees.duals import dual_vectors
from latwe.runtime import costs, limits
from latwe.runtime.jobs import Job
from latwe.short_vectors import listing
from latwe.short_vectors.enumeration import leaves
from latwe.short_vectors.order import preference, trimmed
from latwe.short_vectors.sizes import boxed_volume


def ordered(vectors):
    """Of each pair ±k the one that ends above 0, in the order that picks a witness."""
    kept = [list(k) for k in vectors if any(k) and [x for x in k if x][-1] > 0]
    return sorted(kept, key=lambda k: preference(trimmed(k)))


@functools.cache
def candidates(s, top, d):
    ball = (k for a in range(top + 1) for k in brute.shell(s, a))
    return ordered(k for k in ball if d is None or max(map(abs, k)) <= d)


def listed(pairs, top, d=None):
    return [k for k in candidates(len(pairs[0][1]), top, d) if brute.is_dual(pairs, k)]


def weights(vectors):
    return [sum(map(abs, k)) for k in vectors]


@pytest.fixture(params=["sweep", "enumeration", "enumeration without counts", "counts by formula"])
def route(request, monkeypatch):
    monkeypatch.setattr(duals, "HOPELESS_SECONDS", math.inf)
    if request.param == "counts by formula":
        monkeypatch.setattr(listing.Lister, "seconds", lambda self, radius: 1.0)
    elif request.param == "sweep":
        monkeypatch.setattr(listing.choice, "basis_seconds", lambda generators: 1.0)
    elif request.param == "enumeration":
        monkeypatch.setattr(costs, "SWEEP_START", 1e3)
    else:
        monkeypatch.setattr(listing, "MOST_RADIUS", 0)
        monkeypatch.setattr(leaves, "BATCH", 3)


@given(generators(), st.integers(0, 7), st.none() | st.integers(0, 4), st.integers(0, 40))
@example([(1, [0])], 3, None, 3)
@example([(7, [0, 3, 3, -3])], 5, 2, 0)
def test_the_list_and_its_limit(route, pairs, top, d, limit):
    expected = listed(pairs, top, d)
    found = dual_vectors(rule_of(pairs), top, d=d, limit=len(expected))
    assert (found.dtype, found.shape) == (np.int64, (len(expected), len(pairs[0][1])))
    assert found.tolist() == expected
    if limit < len(expected):
        with pytest.raises(LimitError, match=f"max_weight={weights(expected)[limit] - 1} would"):
            dual_vectors(rule_of(pairs), top, d=d, limit=limit)


@given(generators(max_N=40), st.integers(0, 2))
def test_the_lightest(route, pairs, d):
    expected = ordered(brute.lightest(pairs))
    assert dual_vectors(rule_of(pairs), limit=len(expected)).tolist() == expected
    with pytest.raises(LimitError, match="with none"):
        dual_vectors(rule_of(pairs), limit=len(expected) - 1)
    box = listed(pairs, d * len(pairs[0][1]), d)
    least = [k for k in box if weights([k]) == weights(box[:1])]
    assert dual_vectors(rule_of(pairs), d=d).tolist() == least


@given(generators(), st.integers(1, 3))
def test_a_last_weight_beyond_the_box(pairs, d):
    found = dual_vectors(rule_of(pairs), 10**30, d=d)
    assert found.tolist() == listed(pairs, d * len(pairs[0][1]), d)


def test_the_box_bounds_the_work_whatever_the_last_weight():
    """A ball of this radius is hopeless in 20 dimensions, and the box is not."""
    rule = random_rule(2**30, 20)
    found = dual_vectors(rule, 10**6, d=1)
    assert 2 * len(found) + 1 == weight_enumerator(rule, 1)(1)
    with pytest.raises(LimitError, match="max_weight=.. would fit"):
        dual_vectors(random_rule(2**20, 20), 10**6, d=1, limit=1000)


@given(generators(), st.integers(0, 4), st.none() | st.integers(0, 18))
def test_counting_by_the_ball(pairs, d, max_weight):
    expected = brute.counts(pairs, d)
    if max_weight is not None:
        expected = (expected + (0,) * max_weight)[: max_weight + 1]
    W = weight_enumerator(rule_of(pairs), d, max_weight=max_weight, method="ball")
    assert (W.counts, W.method) == (expected, "ball")


@given(st.integers(0, 4), st.integers(0, 9), st.integers(1, 4), st.integers(1, 500))
def test_the_size_of_a_ball_in_a_box(s, radius, d, cap):
    size = sum(brute.counts([(1, [0] * s)], d)[: radius + 1])
    assert boxed_volume(s, radius, d, cap) == min(size, cap)


@pytest.mark.parametrize("orders", [[2**62 - 1], [2**62], [2**124 + 1], [3**90, 3**40, 3]])
def test_residues_of_several_words(route, orders):
    rng, pairs = random.Random(1), []
    for n in orders:
        a, b = rng.randrange(n), rng.randrange(n)
        pairs.append((n, [a, b, a + b, -a, 0, 2 * b - a]))
    assert dual_vectors(rule_of(pairs), 5).tolist() == listed(pairs, 5)


@pytest.mark.parametrize("bits", [7, 15, 31, 59, 60, 61, 62, 63, 64, 2000])
def test_long_entries(bits):
    a = 2**bits  # the dual lattice is square, with the sides (−a, 1) and (1, a)
    rule = LatticeRule(a * a + 1, [1, a])
    lightest = dual_vectors(rule)
    assert lightest.tolist() == [[-a, 1], [1, a]]
    assert lightest.dtype == (np.int64 if bits < 63 else object)
    span = [(y - a * x, x + a * y) for x in range(-4, 5) for y in range(-4, 5)]
    assert dual_vectors(rule, 3 * a).tolist() == ordered(
        k for k in span if weights([k])[0] <= 3 * a
    )
    assert dual_vectors(rule, d=a - 1).shape == (0, 2)


@pytest.mark.parametrize(
    ("N", "s", "top"), [(2**32, 1000, 3), (2**61 - 1, 600, 2), (2**36, 400, 4)]
)
def test_auto_counts_many_dimensions_by_the_ball(N, s, top):
    g = list(random_rule(N, s).g)
    g[-1] = -g[17]
    W = weight_enumerator(LatticeRule(N, g), max_weight=top)
    found = dual_vectors(LatticeRule(N, g), top).tolist()
    assert W.method == "ball" and W[2] == 2
    assert all(brute.is_dual([(N, g)], k) for k in found)
    assert list(W)[1:] == [2 * weights(found).count(a) for a in range(1, top + 1)]


def test_the_ball_counts_without_visiting():
    s = 500  # weight 4 has 3·10^10 vectors: two units up, and two down in other coordinates
    W = weight_enumerator(LatticeRule(2**61 - 1, [5] * s), max_weight=4, threads=2)
    four = s * math.comb(s, 2) + math.comb(s, 2) * math.comb(s - 1, 2)
    assert (W.method, W.counts) == ("ball", (1, 0, s * (s - 1), 0, four))


@pytest.mark.parametrize(("N", "s", "top", "d"), [(50021, 24, 6, None), (2**20 + 7, 16, 16, 1)])
def test_the_ball_and_the_formula_agree_at_size(N, s, top, d):
    rule = random_rule(N, s)
    W = weight_enumerator(rule, d, max_weight=top, method="modular")
    assert weight_enumerator(rule, d, max_weight=top, method="ball", threads=2) == W
    found = dual_vectors(rule, top, d=d, threads=2)
    assert not (found @ rule.g % N).any() and len(np.unique(found, axis=0)) == len(found)
    assert (2 * np.bincount(abs(found).sum(axis=1), minlength=top + 1)).tolist()[1:] == list(W)[1:]


def test_an_enumeration_that_is_cut_up():
    rule = random_rule(1009, 3)
    found = dual_vectors(rule, 300, threads=2)
    assert 2 * len(found) + 1 == weight_enumerator(rule, max_weight=300, method="modular")(1)
    assert found.tolist() == ordered(set(map(tuple, found.tolist())))
    assert not (found @ rule.g % 1009).any()


@given(generators())
def test_the_first_is_the_witness(pairs):
    assert dual_vectors(rule_of(pairs))[0].tolist() == list(latwe.certify(rule_of(pairs)).witness)


def test_the_kuo_vector(kuo):
    rule = latwe.read_rule(kuo, s=250)
    found = dual_vectors(rule, 4)
    assert weights(found.tolist()) == [4] * 2529 and not (found @ rule.g % rule.N).any()
    assert found.tolist() == dual_vectors(rule).tolist() == ordered(set(map(tuple, found.tolist())))


def test_the_frequencies_behind_a_flat_error():
    g = [1, 182667, 213731, 255351, 96013]
    before, after = (dual_vectors(LatticeRule(N, g), 6).tolist() for N in (2**13, 2**14))
    assert [1, 1, 1, 1, 2] in before and [0, -1, 1, -3, 1] in before
    assert after == [[0, -1, 1, -3, 1]]


@pytest.mark.parametrize(
    "rule",
    [
        LatticeRule(38, [1, 7, 11]),
        LatticeRule(2**200, [1] * 12),
        random_rule(2**200, 3),
        random_rule(2**20, 700),
        random_rule(2**400, 1000),
    ],
)
def test_a_refusal_names_a_weight_that_fits(monkeypatch, rule):
    monkeypatch.setattr(duals, "HOPELESS_SECONDS", 0.2)
    with pytest.raises(LimitError) as refusal:
        dual_vectors(rule, 10**100, limit=1000)
    fitting = int(re.search(r"max_weight=(\d+) would fit", str(refusal.value))[1])
    assert len(dual_vectors(rule, fitting, limit=1000)) <= 1000


@pytest.mark.parametrize(
    ("rule", "cause"),
    [(random_rule(2**40, 10), "more than limit=1000000"), (random_rule(2**4000, 999), "years")],
)
def test_a_hopeless_job_is_not_started(monkeypatch, rule, cause):
    monkeypatch.setattr(duals, "HOPELESS_SECONDS", -1)
    with pytest.raises(LimitError, match=f"{cause}.*; max_weight=0 would fit"):
        dual_vectors(rule, 1000)


def test_a_few_coordinates_show_that_there_are_too_many():
    rule = random_rule(2**20 + 7, 300)
    within = (weight_enumerator(rule, max_weight=3, method="ball")(1) - 1) // 2
    assert duals._crowded(listing.Lister(rule.generators, 4, within, Job(1)), 4)
    with pytest.raises(LimitError, match="max_weight=3 would fit,"):
        dual_vectors(rule, 4, limit=within)
    assert len(dual_vectors(rule, 3, limit=within)) == within


def test_too_many_for_the_memory(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: 2**25)
    with pytest.raises(LimitError, match="32 MiB of memory; max_weight=1 would fit"):
        dual_vectors(LatticeRule(101, [1] * 1000), 2)


@pytest.mark.parametrize(("N", "s", "top"), [(2**30, 600, 3), (1009, 3, 300)])
def test_progress_and_interruption(N, s, top):
    def interrupt(done, total):
        raise KeyboardInterrupt

    seen = []
    dual_vectors(random_rule(N, s), top, threads=2, progress=lambda *state: seen.append(state))
    assert seen[-1][0] == seen[-1][1]
    with pytest.raises(KeyboardInterrupt):
        dual_vectors(random_rule(N, s), top, threads=2, progress=interrupt)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"max_weight": -1}, "max_weight must be at least 0"),
        ({"d": 1.5}, "d must be an integer"),
        ({"limit": None}, "limit must be an integer"),
        ({"d": 0, "threads": 0}, "threads must be at least 1"),
    ],
)
def test_bad_arguments(keywords, cause):
    with pytest.raises(InputError, match=cause):
        dual_vectors(LatticeRule(5, [1, 2]), **keywords)
