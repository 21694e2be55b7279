import itertools
import math
import random
from fractions import Fraction

import brute
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import generators, rule_of

import latwe
from latwe import InputError, LatticeRule, LimitError, nodes
from latwe.short_vectors.enumeration.reduction import triangular_basis


def point_set(pairs):
    """The points Σ t_i·g_i/n_i mod 1, straight from the definition."""
    return {
        tuple(
            sum(Fraction(t * g[j], n) for t, (n, g) in zip(ts, pairs, strict=True)) % 1
            for j in range(len(pairs[0][1]))
        )
        for ts in itertools.product(*(range(n) for n, _ in pairs))
    }


@pytest.mark.parametrize(
    "g",
    [
        [1, 2, 3],
        (39, -36, 3),
        range(1, 4),
        iter([1, 2, 3]),
        np.array([1, 2, 3], dtype=np.uint8),
        np.array([[1, 2, 3]], dtype=np.uint64),
        np.array([[1], [2], [3]]),
        [np.int64(1), 2, 3],
    ],
)
def test_every_kind_of_sequence_gives_the_same_rule(g):
    rule = LatticeRule(np.int32(38), g)
    assert rule.generators == ((38, (1, 2, 3)),)
    assert {type(x) for x in (rule.N, *rule.g)} == {int}
    assert {rule: "found"}[LatticeRule(38, [1, 2, 3])] == "found"


@pytest.mark.parametrize(
    ("N", "g", "cause"),
    [
        (0, [1], "N must be at least 1"),
        (5.0, [1], "N must be an integer"),
        (True, [1], "N must be an integer"),
        (5, [], "g is empty"),
        (5, [1, 2.5], r"g\[1\] must be an integer, not 2.5"),
        (5, np.array([1.0, 2.0]), "may have been rounded"),
        (5, "12", "sequence of integers"),
        (5, {1, 2}, "sequence of integers"),
        (5, 3, "sequence of integers"),
        (5, np.array(3), "sequence of integers"),
        (5, np.ones((2, 2), int), r"shape \(2, 2\)"),
    ],
)
def test_bad_rules_name_the_cause(N, g, cause):
    with pytest.raises(InputError, match=cause):
        LatticeRule(N, g)


def test_endless_vectors_are_refused():
    for g in (range(10**15), itertools.count()):
        with pytest.raises(LimitError, match="dimension"):
            LatticeRule(5, g)


def test_rules_are_immutable():
    with pytest.raises(AttributeError):
        LatticeRule(5, [1, 2])._generators = ()


def test_N_is_kept_only_by_the_plain_constructor():
    assert LatticeRule(12, [2, 4]).N == 12
    assert LatticeRule.from_generators([(12, [2, 4])]) == LatticeRule(6, [1, 2])
    assert LatticeRule.from_generators([(9, [1, 2]), (4, [1, 3])]).rank == 1


def test_higher_rank_has_no_g():
    rule = LatticeRule.from_generators([(36, [1, 2, 13]), (4, [0, 1, 1])])
    assert (rule.N, rule.rank) == (144, 2)
    assert eval(repr(rule)) == rule
    with pytest.raises(InputError, match="rank 2"):
        _ = rule.g


@given(generators())
def test_generators_become_invariant_factors_with_the_same_points(pairs):
    rule = LatticeRule.from_generators(pairs)
    orders = [n for n, _ in rule.generators]
    assert all(a % b == 0 and b > 1 for a, b in itertools.pairwise(orders))
    found = [tuple(Fraction(x, rule.N) for x in row) for row in rule.points(integers=True).tolist()]
    assert len(found) == len(set(found)) == rule.N
    assert set(found) == point_set(pairs)
    assert LatticeRule.from_generators(rule.generators) == rule


@given(generators(), st.integers(0, 999))
def test_any_basis_of_the_dual_lattice_gives_one_rule(pairs, seed):
    rule = LatticeRule.from_generators(pairs)
    basis = triangular_basis(rule.generators)
    assert all(brute.is_dual(pairs, row) for row in basis)
    assert math.prod(row[j] for j, row in enumerate(basis)) == rule.N
    skew, rng = [list(row) for row in basis], random.Random(seed)
    for _ in range(12 if rule.s > 1 else 0):
        (i, j), factor = rng.sample(range(rule.s), 2), rng.randrange(-(10**9), 10**9)
        skew[i] = [x + factor * y for x, y in zip(skew[i], skew[j], strict=True)]
    found = LatticeRule.from_dual_basis(skew)
    assert found == LatticeRule.from_dual_basis(basis)
    assert point_set(found.generators) == point_set(pairs)
    assert rule.rank == 1 or found == rule


@pytest.mark.parametrize(
    ("basis", "cause"),
    [
        ([[1, 2], [2, 4]], "singular"),
        ([[1, 2, 3]], "singular"),
        ([[1, 2], [3]], "differ"),
        ([], "empty"),
    ],
)
def test_bad_bases(basis, cause):
    with pytest.raises(InputError, match=cause):
        LatticeRule.from_dual_basis(basis)


@pytest.mark.parametrize("pairs", [[], [(4, [1]), (2, [1, 1])], [(4,)], [4, [1]], [(0, [1])]])
def test_bad_generators(pairs):
    with pytest.raises(InputError):
        LatticeRule.from_generators(pairs)


@given(generators(max_rank=1))
def test_points_are_in_linear_order(pairs):
    ((N, g),) = pairs
    assert rule_of(pairs).points().tolist() == [[n * x % N / N for x in g] for n in range(N)]


@pytest.mark.parametrize("N", [2**32, 2**32 + 15, 2**63 + 29, 2**200])
def test_streamed_points_do_not_overflow(N):
    g = (N - 1, N // 3)
    block = next(itertools.islice(nodes.blocks(((N, g),), integers=True), 2, None)).tolist()
    assert block[5] == [(2 * len(block) + 5) * x % N for x in g]
    assert next(nodes.blocks(((N, g),), integers=False)).max() < 1


@pytest.mark.filterwarnings("ignore")
def test_points_equal_qmcpy():
    qmcpy = pytest.importorskip("qmcpy")
    lattice = qmcpy.Lattice(7, randomize=False, order="linear")
    assert np.array_equal(LatticeRule(4096, lattice.gen_vec).points(), lattice(4096))


MASKED = np.ma.array([1, 7, 11], mask=[False, True, False])


@pytest.mark.parametrize(
    "call",
    [
        lambda: LatticeRule(38, MASKED),
        lambda: LatticeRule(38, MASKED.reshape(1, 3)),
        lambda: LatticeRule(np.ma.array(38, mask=True), [1]),
        lambda: LatticeRule.from_generators([(38, MASKED)]),
        lambda: LatticeRule.from_dual_basis(np.ma.masked_equal(np.eye(2, dtype=int), 0)),
        lambda: LatticeRule(38, [1] * 12).project(MASKED),
        lambda: latwe.screen(38, MASKED, s=3),
        lambda: latwe.screen(38, MASKED.reshape(1, 3)),
        lambda: latwe.screen(38, [MASKED]),
        lambda: latwe.cross_check(LatticeRule(5, [1, 2]), 1, values=MASKED),
        lambda: latwe.generating_function(LatticeRule(5, [1, 2]))(MASKED / 20),
    ],
)
def test_masked_entries_are_refused(call):
    with pytest.raises(InputError, match="masked entries"):
        call()


def test_a_mask_that_hides_nothing():
    assert LatticeRule(38, np.ma.array([1, 7, 11], mask=False)).g == (1, 7, 11)
