"""screen, and the kernel for small rules that `degree` shares."""

import json
import random

import brute
import numpy as np
import published
import pytest
from hypothesis import given
from hypothesis import strategies as st

from latwe import InputError, LatticeRule, LimitError, certify, screen
from latwe.short_vectors.enumeration import _small


def by_general_engine(N, g):
    """`certify` never uses the small kernel."""
    return certify(LatticeRule(N, g)).degree


@given(st.integers(1, 150), st.integers(1, 5), st.data())
def test_against_brute_force(isa, N, s, data):
    component = st.integers(-3 * N, 3 * N) | st.integers(-(2**70), 2**70)
    vectors = data.draw(st.lists(st.lists(component, min_size=s, max_size=s), max_size=4))
    assert screen(N, vectors).tolist() == [brute.degree([(N, g)]) for g in vectors]


@pytest.mark.parametrize(
    "N", [2**20, 10**9 + 7, 2**41 + 1, 2**63, 2**64 - 59, 2**64, 2**64 + 1, 2**128]
)
@pytest.mark.parametrize("s", [2, 3, 5, 9, 13])
def test_against_the_general_engine(isa, N, s):
    """Short components and multiples of a large divisor make skew bases."""
    rng = random.Random(N + s)

    def component(kind):
        x = rng.randrange(N)
        return [x, x >> rng.randrange(N.bit_length()), N // rng.randrange(1, 50) + x % 3][kind]

    vectors = [[component(rng.randrange(1 + i % 3)) for _ in range(s)] for i in range(24)]
    assert screen(N, vectors, threads=2).tolist() == [by_general_engine(N, g) for g in vectors]


@pytest.mark.parametrize(("N", "s"), [(2**20, 4), (2**20, 20), (2**32, 12), (2**64, 8)])
def test_the_kernel_settles_ordinary_rules_itself(isa, N, s):
    rng = random.Random(s)
    for _ in range(10):
        g = (rng.randrange(N) | 1, *(rng.randrange(N) for _ in range(s - 1)))
        assert _small.degree(N, g, isa) == by_general_engine(N, g)


def by_feeding(N, vectors, isa):
    return _small.degrees_by_feeding(N, vectors, len(vectors[0]), isa, lambda: None).tolist()


@given(st.integers(2, 150), st.integers(2, 5), st.data())
def test_feeding_against_brute_force(isa, N, s, data):
    g = data.draw(st.lists(st.integers(0, N - 1), min_size=s, max_size=s))
    assert by_feeding(N, [g], isa) == [brute.degree([(N, g)])]


@pytest.mark.parametrize(
    ("N", "s"), [(2**70, 2), (10**36, 3), (2**128, 4), (2**127 - 1, 7), (2**128, 8), (3**250, 12)]
)
def test_feeding_settles_ordinary_long_rules_itself(isa, N, s):
    rng = random.Random(s)
    vectors = [[6 * rng.randrange(N) % N for _ in range(s)] for _ in range(8)]
    assert by_feeding(N, vectors, isa) == [by_general_engine(N, g) for g in vectors]
    multipliers = [g[0] + 1 for g in vectors]
    expected = [certify(LatticeRule.korobov(N, a, s)).degree for a in multipliers]
    assert screen(N, multipliers, s=s).tolist() == expected


@pytest.mark.parametrize("N", [2**80, 2**100 + 277, 2**128])
def test_a_vector_that_is_nearly_dual_is_not_taken_for_one(isa, N):
    """k·g = ±1 for a very light k, which only the last digits of g/N can tell from 0."""
    rng = random.Random(N)
    pairs = [(rng.randrange(N), rng.randrange(N)) for _ in range(10)]
    vectors = [[x, y, (x + y + 1) % N, rng.randrange(N)] for x, y in pairs]
    assert screen(N, vectors).tolist() == [by_general_engine(N, g) for g in vectors]


@pytest.mark.parametrize("N", [1, 2, 61, 64])
@pytest.mark.parametrize("s", [1, 2, 4, 9])
def test_korobov_multipliers(N, s):
    expected = [brute.degree(LatticeRule.korobov(N, a, s).generators) for a in range(-3, 12)]
    for multipliers in (range(-3, 12), list(range(-3, 12)), np.arange(-3, 12, dtype=np.int8)):
        assert screen(N, multipliers, s=s).tolist() == expected


def test_published_sums():
    for row in published.rows("korobov_sum"):
        exponents = range(row["first_exponent"], row["first_exponent"] + row["count"])
        found = screen(row["N"], [pow(row["base"], r, row["N"]) for r in exponents], s=row["s"])
        assert int(((found + 1) ** 2).sum()) == row["sum_of_squared_enhanced_degrees"]


def test_types():
    assert screen(38, np.array([[1, 7, 11]], np.uint8)).tolist() == [5]
    assert screen(38, np.array([[1, 7, 11], [1, 2, 3]]).T.copy().T).dtype == np.int64
    assert screen(38, (np.array([1, 7, 11]), range(1, 4))).tolist() == [5, 2]
    assert screen(2**64, np.array([[1, -(2**32)]])).tolist() == [2**32 - 1]
    assert screen(2**200, [[1, 2**100]]).tolist() == [2**100 - 1]
    assert screen(38, []).shape == screen(38, [], s=3).shape == (0,)


@pytest.mark.parametrize(
    ("vectors", "s", "cause"),
    [
        ([1, 7, 11], None, "shape"),
        ([[1, 7]], 2, "shape"),
        ([[1, 7], [1]], None, "differ in length"),
        ([[1, 7], 3], None, "vectors\\[1\\]"),
        ([[1, 7.0]], None, "integer"),
        (np.ones((2, 2)), None, "integer"),
        ([[1, True]], None, "integer"),
        ([[]], None, "empty"),
        (7, 3, "sequence"),
        ([7], 0, "at least 1"),
    ],
)
def test_bad_arguments(vectors, s, cause):
    with pytest.raises(InputError, match=cause):
        screen(38, vectors, s=s)


def test_too_many_multipliers():
    with pytest.raises(LimitError, match="in parts"):
        screen(2**61, range(2**60), s=4)


def test_the_command(run, tmp_path):
    degrees = {a: brute.degree(LatticeRule.korobov(101, a, 3).generators) for a in range(1, 51)}
    (path := tmp_path / "a.txt").write_text("a\n5\n17\n40\n")
    for words, among in (
        ((), degrees),
        (("--range", "2^3:20"), range(8, 21)),
        ((path,), (5, 17, 40)),
    ):
        found = json.loads(run("screen", "-N", 101, "-s", 3, "--top", 2, "--json", *words)[1])
        best = sorted(among, key=lambda a: -degrees[a])[:2]
        assert found["best"] == [{"multiplier": a, "degree": degrees[a]} for a in best]
        assert found["screened"] == len(among)
    assert run("screen", "-N", "2^64", "-s", 4)[0] == 3
    assert run("screen", "-N", 101, "-s", 4, "--range", "9:3")[0] == 2


@pytest.mark.parametrize("step", [(2**61 - 1) // 100, -((2**61 - 1) // 100)])
def test_a_long_range_loses_no_multiplier(step):
    N = 2**61 - 1
    multipliers = range(1, N, step) if step > 0 else range(N - 1, 0, step)
    assert len(multipliers) == 101
    assert screen(N, multipliers, s=3).tolist() == screen(N, list(multipliers), s=3).tolist()
