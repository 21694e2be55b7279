"""The convolution on sparse lists, held to brute force in every split, layout and join."""

import itertools
import math
import pickle
import random

import brute
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from samples import Inline, generators, random_rule, rule_of

import latwe
from latwe import LatticeRule, weight_enumerator
from latwe.runtime import costs, limits
from latwe.runtime.jobs import Job
from latwe.short_vectors.meet_in_the_middle import first_hit, layouts, lists, runs, splits, sweep
from latwe.short_vectors.order import preference, trimmed


@st.composite
def any_size(draw):
    """Rules with residues of several limbs too, which have short dual vectors all the same."""
    pairs = draw(generators(max_s=5))
    if draw(st.booleans()):
        return pairs
    orders = [2**48 + 1, 2**62 - 1, 2**62, 2**64, 2**64 + 13, 3**50, 2**124, 2**130 - 5]
    n, rng = draw(st.sampled_from(orders)), random.Random(draw(st.integers(0, 9)))
    x, y = rng.randrange(n), draw(st.sampled_from([n // 2, 2**48, rng.randrange(n)]))
    small = st.integers(-2, 2)
    return [(n, [draw(small) * x + draw(small) * y for _ in pairs[0][1]]), *pairs[1:2]]


def laid_out(data, patch, rule, top, d, **keywords):
    """A meeting with any split, cuts, slices, join and number of tasks."""
    meeting = sweep.Meeting(rule.generators, top, d, **keywords)
    region, merge = meeting.region, not meeting.listing
    split = data.draw(
        st.sampled_from([splits.ByWeight(region), splits.ByCoordinates(region, merge)])
    )
    a, b = (data.draw(st.sampled_from(list(split.shapes(stores)))) for stores in (True, False))
    if merge and split.symmetric and data.draw(st.integers(0, 3)) == 0:
        a, b = a._replace(merged=True), b._replace(merged=data.draw(st.booleans()))
    rows = -(-split.row_length // 16) * 16 if meeting.n < 1000 and data.draw(st.booleans()) else 0
    slices, tasks = data.draw(st.sampled_from([(1, 1), (2, 1), (7, 1), (70, 3)]))
    by_words = data.draw(st.integers(0, 3)) > 0
    meeting.split = split
    meeting.layout = layouts.Layout(tasks * sweep.TASK_SECONDS, 0, a, b, slices, rows, by_words)
    patch.setattr(runs, "LEAST_SAVING", data.draw(st.sampled_from([0, 2**13])))
    return meeting


def padded(counts, top):
    return [*counts, *[0] * top][: top + 1]


@given(any_size(), st.integers(1, 3), st.integers(1, 10), st.data())
def test_counting(isa, pairs, d, top, data):
    d = min(d, 2 if len(pairs[0][1]) == 5 else 3)
    with pytest.MonkeyPatch.context() as patch, Job(data.draw(st.integers(1, 2))) as job:
        meeting = laid_out(data, patch, rule_of(pairs), top, d)
        if data.draw(st.integers(0, 3)) == 0:  # as if the counts were too long for one sweep
            meeting.split.vectors = math.inf
        assert padded(meeting.counts(job), top) == padded(brute.counts(pairs, d), top)


@given(any_size(), st.integers(1, 2), st.integers(1, 8), st.data())
def test_listing(isa, pairs, d, top, data):
    box = itertools.product(range(-d, d + 1), repeat=len(pairs[0][1]))
    dual = {trimmed(k) for k in box if 0 < sum(map(abs, k)) <= top and brute.is_dual(pairs, k)}
    with pytest.MonkeyPatch.context() as patch, Job(1) as job:
        meeting = laid_out(data, patch, rule_of(pairs), top, d, listing=True)
        found = [trimmed(k) for rows in meeting.vectors(job) for k in rows.tolist()]
        assert sorted(found) == sorted(dual)
        most = data.draw(st.integers(1, 5))
        found = [trimmed(k) for rows in meeting.vectors(job, most) for k in rows.tolist()]
        assert set(found) <= dual and (len(found) >= most or sorted(found) == sorted(dual))


@given(generators(max_N=5, max_rank=2), st.data())
def test_lee_weights(isa, pairs, data):
    rule = rule_of([(2 * n, g) for n, g in pairs[:1]] + pairs[1:])
    q = rule.generators[0][0]
    assume(q % 2 == 0 and q**rule.s <= 20000)
    d, expected = q // 2, [0] * (rule.s * q // 2 + 1)
    for k in itertools.product(range(1 - d, d + 1), repeat=rule.s):
        expected[sum(map(abs, k))] += brute.is_dual(rule.generators, k)
    top = data.draw(st.integers(d, d * rule.s))
    with pytest.MonkeyPatch.context() as patch, Job(1) as job:
        meeting = laid_out(data, patch, rule, top, d, lee=True)
        assert padded(meeting.counts(job), top) == expected[: top + 1]


@given(generators(max_s=6, max_N=60), st.data())
def test_finding(pairs, data):
    """The sweep finds the witness too, even if it must bisect the coordinates for it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(costs, "INCREMENTAL_START", 1e3)
        patch.setattr(first_hit, "MOST_VECTORS", data.draw(st.sampled_from([1, 2, 256])))
        assume(brute.degree(pairs) < 8)
        radius = brute.degree(pairs) + data.draw(st.integers(0, 2))
        assume(radius > 0)
        with Job(1) as job:
            found = first_hit.find(rule_of(pairs).generators, 0, radius, job)
    ball = (k for a in range(1, radius + 1) for k in brute.shell(len(pairs[0][1]), a))
    dual = [trimmed(k) for k in ball if brute.is_dual(pairs, k)]
    assert found == min(dual, key=lambda k: (len(k), preference(k)), default=None)


@given(st.integers(2**9, 2**17), st.integers(5, 9), st.integers(1, 4), st.integers(0, 99))
def test_against_the_formula_and_the_fft(isa, N, s, d, seed):
    rule = random_rule(N if seed % 4 else N // 2**8 * 2**8, s, seed)
    top = None if seed % 3 else d * s // 2
    W = weight_enumerator(rule, d, max_weight=top, method="ball")
    assert weight_enumerator(rule, d, max_weight=top, method="modular") == W
    if N < 2**12:
        assert latwe.cross_check(rule, d, max_weight=top, method="ball").ok


@pytest.mark.parametrize("N", [2**16, 2**18 + 3, 2**21])
def test_many_slices_of_dense_rows_and_of_long_chains(isa, N):
    rule = random_rule(N, 10)
    assert weight_enumerator(rule, 6, method="ball") == weight_enumerator(rule, 6, method="modular")


@pytest.mark.parametrize(
    "g",
    [
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
        [1, 77, 77, 77, -77, 0, 0, 5001, 5001, 123456],
        [2**13 * j**3 for j in range(9)] + [1],
    ],
    ids=["small", "equal", "in a subgroup"],
)
def test_residues_that_pile_up(g):
    rule = LatticeRule(2**18, g)
    assert weight_enumerator(rule, 5, method="ball") == weight_enumerator(rule, 5, method="modular")


@pytest.mark.parametrize(("zeros", "ones"), [(200, 2), (43, 2), (42, 42), (30, 24), (0, 100)])
def test_counts_past_a_word(zeros, ones):
    """No sum wraps round, so the counts are those modulo any N above the sum of the components."""
    g = [0] * zeros + [1] * ones
    W = weight_enumerator(LatticeRule(2**64, g), 1, method="convolution")
    assert max(W) > 2**64 and W.counts == brute.long_counts(ones + 1, g, 1)


def test_weights_too_heavy_for_a_word():
    rule = LatticeRule(10**9 + 7, [1, 31623])
    expected = weight_enumerator(rule, 70000, method="enumeration")
    assert sum(expected[2**16 :]) and weight_enumerator(rule, 70000, method="ball") == expected


def test_the_counts_of_a_generator_of_numerical_recipes():
    """The values are those of an independent program in C."""
    W = weight_enumerator(LatticeRule.korobov(2**32, 1664525, 16), 5)
    assert (W(1), W[44], W.method) == (10700113, 1320260, "convolution")


def test_a_worker_gets_the_plan_and_not_the_lists(monkeypatch):
    monkeypatch.setattr(sweep, "REMOTE_TASK_SECONDS", 1e-4)
    monkeypatch.setattr(sweep, "LEAST_SLICES", 1)
    rule, executor = random_rule(2**26, 10), Inline()
    W = weight_enumerator(rule, 7, method="ball", executor=executor)
    assert len(executor.replies) > 3 and weight_enumerator(rule, 7, method="enumeration") == W
    meeting = sweep.Meeting(rule.generators, 70, 7)
    meeting.runs(lambda: None)
    assert len(pickle.dumps(meeting)) < 1000


def test_a_pile_that_outgrows_the_memory_is_refused(monkeypatch):
    meeting = sweep.Meeting(LatticeRule(101, [0] * 1500).generators, 4, 4, listing=True)
    monkeypatch.setattr(limits, "usable_memory", lambda: 2**24)
    with pytest.raises(latwe.LimitError, match="share a residue"), Job(1) as job:
        np.concatenate(list(meeting.vectors(job, 10**5)))


def forced(rule, top, d, **layout):
    """A meeting that merges no list, in a layout with these fields."""
    meeting = sweep.Meeting(rule.generators, top, d)
    meeting.split = splits.ByCoordinates(meeting.region, merge=False)
    meeting.layout = layouts.best(meeting.split, False)._replace(**{"row_length": 0} | layout)
    return meeting


def counted(meeting):
    with Job(1) as job:
        return tuple(meeting.counts(job))


@pytest.fixture
def unspread(monkeypatch):
    monkeypatch.setattr(lists, "_patternless", lambda n, seed: 1)


def test_a_half_with_just_over_a_word_of_vectors():
    rule = LatticeRule(2**64, [0] * 44 + [1])
    meeting = sweep.Meeting(rule.generators, 45, 1)
    meeting.split.columns = {True: [44], False: list(range(44))}
    meeting.split.vectors = 3.0**44
    meeting.layout = layouts.best(meeting.split, False)
    assert counted(meeting) == brute.long_counts(2, rule.g, 1)


def test_residues_whose_words_agree_do_not_match(isa, unspread):
    rule = LatticeRule(2**50 + 1, [1, 2**48 + 1])
    assert counted(forced(rule, 2, 1, slices=1, by_words=True)) == (1, 0, 0)


def test_pairs_whose_weight_would_overflow_a_word(isa, unspread):
    """The pairs (k, −k) from k = 2^15 on are too heavy, and must not be taken for light ones."""
    meeting = forced(LatticeRule(10**6, [1, 1]), 40000, 40000, slices=10, by_words=True)
    assert counted(meeting) == (1, *(0, 2) * 20000)


def test_long_residues_with_the_same_leading_bits(isa, unspread):
    n, g = 2**200 + 1, [1, 2**199, 3, 2**199 + 7, 2, 2**199 - 5]
    meeting = sweep.Meeting(((n, tuple(g)),), 12, 2)
    meeting.layout = meeting.layout._replace(slices=5)
    assert counted(meeting) == brute.counts([(n, g)], 2)


@pytest.mark.parametrize(
    ("N", "g", "d", "layout"),
    [
        (1, [0] * 26, 1, {"slices": 1, "row_length": 16}),
        (2**26, random_rule(2**26, 10).g, 5, {"slices": 1}),
        (2**26, [2**16 * j**5 for j in range(1, 11)], 4, {"slices": 10**5}),
    ],
    ids=["rows that would overflow", "a wide hash table", "slices far above the mean"],
)
def test_full_slices(isa, N, g, d, layout):
    rule = LatticeRule(N, g)
    meeting = forced(rule, d * rule.s, d, by_words=True, **layout)
    other = "enumeration" if d == 5 else "modular"
    assert counted(meeting) == weight_enumerator(rule, d, method=other).counts


def test_a_product_of_two_rules_is_spread_over_the_slices():
    n, g, h = 1021, [1, 76, 671, 967], [1, 374, 1020, 647]
    rule = LatticeRule.from_generators([(n, g + [0] * 4), (n, [0] * 4 + h)])
    meeting = forced(rule, 40, 5)
    assert counted(meeting) == tuple(np.convolve(*(brute.counts([(n, x)], 5) for x in (g, h))))
    images = lists.Lists(((n, (*g, 0)), (n, (0, 0, 0, 0, 1))), 5, 5, lambda: None).images
    assert images[0, :, 0].all()


@pytest.mark.parametrize("N", [127, 128, 129, 2**15])
def test_the_narrow_type_of_a_list_holds_its_largest_entry(N):
    with Job(1) as job:
        blocks = list(sweep.Meeting(((N, (1,)),), N, N, listing=True).vectors(job))
    assert np.concatenate(blocks).tolist() == [[N]]
