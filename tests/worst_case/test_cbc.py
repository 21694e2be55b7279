"""`cbc`, against its definition and against published vectors."""

import json
from fractions import Fraction
from pathlib import Path

import naive_cbc
import pytest
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st

import latwe
from latwe import InputError, LatticeRule, LimitError, cbc
from latwe.runtime import limits
from latwe.worst_case.cbc import chunks, correlation, search

ROWS = json.loads((Path(__file__).parents[1] / "data/worst-case-errors.json").read_text("utf-8"))
WEIGHTS = [0, 1, 1, 12, 1e-3, 1e-25, 1e-45, 1e9, Fraction(1, 3), Fraction(150, 11), 0.7]
FEWER = settings(max_examples=max(1, settings().max_examples // 6))


def decaying(j):
    return Fraction(1, j * j)


@st.composite
def jobs(draw, sizes):
    s, N, alpha = draw(st.integers(2, 6)), draw(sizes), draw(st.sampled_from([2, 2, 4, 6, 20]))
    weights = st.sampled_from(WEIGHTS)
    return {
        "s": s,
        "N": N,
        "alpha": alpha,
        "weights": draw(st.lists(weights, min_size=s, max_size=s)),
        "order_weights": draw(st.none() | st.lists(weights, min_size=1, max_size=s)),
        "space": draw(st.sampled_from(["korobov", "sobolev"])) if alpha == 2 else "korobov",
        "start": draw(st.just([]) | st.lists(st.integers(-N, 2 * N), max_size=s - 1)),
    }


@FEWER
@given(jobs(st.integers(1, 100)))
def test_the_definition(isa, job):
    assert cbc(**job).rule.g == naive_cbc.cbc(**job, bits=2000)


@FEWER
@given(jobs(st.sampled_from([4, 8, 16, 32, 64, 64])), st.sampled_from([1, 2, 4, 8, 16]))
def test_the_definition_of_an_embedded_vector(job, least):
    job["embedded_from"] = min(least, job["N"])
    assert cbc(**job).rule.g == naive_cbc.cbc(**job, bits=2000)


@pytest.mark.parametrize("N", [243, 256, 257, 273, 360])
@pytest.mark.parametrize("short", [0, 10**6])
def test_the_correlation_alone_and_direct_sums_alone(monkeypatch, N, short):
    """With too little precision at first, and in many chunks on several threads."""
    monkeypatch.setattr(search, "SHORT", short)
    monkeypatch.setattr(search, "first_precision", lambda *_: (1, 1))
    monkeypatch.setattr(chunks, "CHUNK_WORK", 500)
    monkeypatch.setattr(correlation, "CHUNK_WORK", 500)
    job = {"s": 4, "N": N, "alpha": 10, "weights": [1, 1, 1, 0.01]}
    assert cbc(**job, threads=3).rule.g == naive_cbc.cbc(**job, bits=500)


@pytest.mark.parametrize("row", [row for row in ROWS if row["kind"] in ("cbc", "minimisers")])
def test_known_vectors(isa, row):
    g, weights = row["g"], row["weights"]
    weights = Fraction(weights) if isinstance(weights, str) else list(map(Fraction, weights))
    space = {key: row[key] for key in ("alpha", "order_weights", "space") if key in row}
    if row["kind"] == "cbc":
        built = cbc(len(g), N=row["N"], weights=weights, **space)
        assert list(built.rule.g) == g
        assert built.errors[-1].lower <= Fraction(row["value"]) <= built.errors[-1].upper
        return
    for j in range(3, min(len(g), 8) + 1):  # the source's ties may fall otherwise
        built = cbc(j, N=row["N"], weights=weights, start=g[: j - 1], **space)
        assert built.errors[-1] == latwe.p_alpha(LatticeRule(row["N"], g[:j]), 2, weights)


def test_a_tie_is_a_difference_below_the_tolerance():
    """A tiny second weight parts the two best candidates, which would otherwise tie exactly."""
    found = set()
    for power in range(102, 112):
        job = {"s": 3, "N": 101, "weights": [1, Fraction(1, 2**power), 1], "start": [1, 39]}
        g = cbc(**job).rule.g
        assert g == naive_cbc.cbc(**job, bits=500)
        found.add(g[-1])
    assert found == {39, 44}


@pytest.mark.parametrize(("excess", "ties"), [(-1, True), (0, False), (1, False)])
def test_a_difference_at_the_tolerance_is_no_tie(excess, ties):
    """At N = 5, 150·B₂ is 25, 1, −11, −11, 1. The candidates 1 and 2 differ by 288·γ/150²."""
    added = Fraction(5, 150), Fraction(625 - 44, 150**2)  # by z = 2, as a + b·γ
    tie = Fraction(1, 10**30)
    weight = tie * added[0] / (Fraction(288, 150**2) - tie * added[1])
    weight *= 1 + Fraction(excess, 10**40)
    assert cbc(2, N=5, weights=[weight, 1], space="sobolev").rule.g == (1, 1 if ties else 2)


def test_an_origin_that_swamps_the_other_terms_makes_no_ties(monkeypatch):
    monkeypatch.setattr(search, "count_within", lambda *_: 9)  # or no tolerance would be needed
    job = {"s": 300, "N": 31, "weights": [1000] * 300, "start": [j % 15 + 1 for j in range(298)]}
    g = cbc(**job).rule.g
    assert g == naive_cbc.cbc(**job) and g[298] > 1


def test_terms_that_all_vanish():
    built = cbc(4, N=5, weights=Fraction(150, 11), space="sobolev", start=[1, 2])
    assert built.rule.g == (1, 2, 1, 1)


@pytest.mark.parametrize(
    "job",
    [
        {"s": 150, "N": 31, "weights": [1000] * 150},
        {"s": 170, "N": 32, "weights": [5] * 170},
        {"s": 90, "N": 32, "weights": [2] * 90, "embedded_from": 8},
        {"s": 160, "N": 32, "weights": [0.5**j for j in range(160)], "embedded_from": 8},
        {"s": 25, "N": 37, "weights": [50] * 25, "order_weights": range(1, 26)},
        {"s": 25, "N": 37, "weights": [0.1**j for j in range(25)], "order_weights": range(1, 26)},
    ],
)
def test_huge_and_tiny_weights_in_many_dimensions(job):
    assert cbc(**job).rule.g == naive_cbc.cbc(**job, bits=1500)


@pytest.mark.parametrize("more", [{}, {"embedded_from": 64}, {"order_weights": [1, 2, 6]}])
def test_a_start_from_the_same_vector_changes_nothing(more):
    whole = cbc(9, N=1024, weights=decaying, **more)
    for count in (1, 2, 5, 9):
        assert cbc(9, N=1024, weights=decaying, start=whole.rule.g[:count], **more) == whole
    assert cbc(4, N=1024, weights=decaying, **more).rule.g == whole.rule.g[:4]


def test_errors_are_those_of_the_prefixes():
    built = cbc(5, N=500, alpha=4, weights=decaying)
    prefixes = [LatticeRule(500, built.rule.g[:j]) for j in range(1, 6)]
    assert list(built.errors) == [latwe.p_alpha(rule, 4, decaying) for rule in prefixes]


def test_an_embedded_vector_is_nearly_as_good_as_each_level_s_own():
    g = cbc(12, N=2**15, weights=decaying, embedded_from=2**9).rule.g
    for N in (2**m for m in range(9, 16)):
        own = cbc(12, N=N, weights=decaying).errors[-1]
        assert float(latwe.p_alpha(LatticeRule(N, g), 2, decaying)) < 1.7 * float(own)


def test_progress_counts_the_components():
    seen = []
    cbc(7, N=101, weights=decaying, progress=lambda *state: seen.append(state))
    assert [state for state in seen if state[1] == 6][-6:] == [(j, 6) for j in range(1, 7)]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"s": 0}, InputError, "s must be at least 1"),
        ({"s": 10**9}, LimitError, "dimension"),
        ({"N": 0}, InputError, "N must be at least 1"),
        ({"N": 64.0}, InputError, "N must be an integer"),
        ({"N": 2**32}, LimitError, "construct"),
        ({"weights": [1, -1, 1]}, InputError, "weight 2"),
        ({"alpha": 3}, InputError, "even"),
        ({"start": [1, 2, 3, 4]}, InputError, "start has 4 components"),
        ({"start": [1, 2.5]}, InputError, "component 2 of start"),
        ({"start": 5}, InputError, "sequence"),
        ({"embedded_from": 128}, InputError, "does not divide"),
        ({"embedded_from": 4, "N": 12}, InputError, "power of two"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        cbc(**{"s": 3, "N": 64, "weights": 1, **arguments})


def test_a_job_beyond_the_memory_is_refused_before_it_allocates(monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: 2**30)
    monkeypatch.setattr(search, "Search", None)
    with pytest.raises(LimitError, match=r"N=2\^26.*needs .* GiB"):
        cbc(10, N=2**26, weights=decaying)


def test_the_precision_of_flint_is_neither_used_nor_changed():
    with ctx.workprec(5):
        assert cbc(4, N=1000, alpha=4, weights=decaying).rule.g == (1, 297, 363, 51)
        assert ctx.prec == 5
