"""The dense table's three ways to take a coordinate, and the box of the Lee weights."""

import dataclasses
import itertools

import brute
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

from latwe import weight_enumerator
from latwe.enumerators import counting, engines
from latwe.enumerators.convolution import table
from latwe.enumerators.problem import Problem
from latwe.runtime.jobs import Job


def force_plan(patch, first, last):
    class Forced(table.Plan):
        def __init__(self, problem):
            super().__init__(problem)
            self.first, self.last, self.length = first, last, self.rows(last)

    patch.setattr(table, "Plan", Forced)
    patch.setitem(engines.METHODS, "convolution", ("table",))


@given(generators(max_s=5), st.integers(1, 3), st.integers(1, 15), st.data())
def test_any_split_into_filling_dense_and_reading_coordinates(isa, pairs, d, top, data):
    last = data.draw(st.integers(0, len(pairs[0][1])))
    expected = (brute.counts(pairs, d) + (0,) * top)[: top + 1]
    with pytest.MonkeyPatch.context() as patch:
        force_plan(patch, data.draw(st.integers(0, last)), last)
        patch.setattr(table, "SHARED_ROW_SECONDS", 1e-12)
        keywords = {"method": "convolution", "threads": data.draw(st.sampled_from([1, 1, 3]))}
        assert weight_enumerator(rule_of(pairs), d, max_weight=top, **keywords).counts == expected


def test_threads_share_a_table_of_several_moduli(monkeypatch):
    rule = random_rule(31, 26)
    monkeypatch.setattr(table, "SHARED_ROW_SECONDS", 1e-12)
    monkeypatch.setitem(engines.METHODS, "convolution", ("table",))
    expected = brute.long_counts(31, rule.g, 3)
    assert max(expected) > 2**64
    assert weight_enumerator(rule, 3, method="convolution", threads=3).counts == expected


@given(generators(max_N=14), st.data())
def test_the_box_of_the_lee_weights(isa, pairs, data):
    rule = rule_of([(2 * n, g) for n, g in pairs[:1]] + pairs[1:])
    q = Problem.of(rule, 1, None).generators[0][0]
    assume(q % 2 == 0 and q**rule.s <= 20000)
    d, expected = q // 2, [0] * (rule.s * q // 2 + 1)
    for k in itertools.product(range(1 - d, d + 1), repeat=rule.s):
        expected[sum(map(abs, k))] += brute.is_dual(rule.generators, k)
    top = data.draw(st.integers(d, d * rule.s))
    problem = dataclasses.replace(Problem.of(rule, d, top), lee=True)
    with pytest.MonkeyPatch.context() as patch, Job(1) as job:
        last = data.draw(st.integers(0, rule.s))
        force_plan(patch, data.draw(st.integers(0, last)), last)
        for method in ("convolution", "modular", "powers"):
            assert list(counting.solve(problem, method, job).counts) == expected[: top + 1]
