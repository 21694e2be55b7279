"""The radical-inverse order of the points, and their shift."""

import itertools
import json
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

from latwe import InputError, LatticeRule, nodes


@pytest.mark.parametrize("m", [0, 1, 5, 32, 33, 200])
def test_the_order_reverses_the_bits(monkeypatch, m):
    monkeypatch.setattr(nodes, "BLOCK_ENTRIES", 14)
    N, g = 2**m, (2**m - 1, 2**m // 3)
    blocks = itertools.islice(nodes.blocks(((N, g),), True, "radical-inverse"), 5)
    rows = np.concatenate(list(blocks)).tolist()
    assert rows == [[int(f"{n:0{m}b}"[::-1], 2) * x % N for x in g] for n in range(min(N, 35))]


@pytest.mark.filterwarnings("ignore")
def test_shifted_points_equal_qmcpy():
    lattice = pytest.importorskip("qmcpy").Lattice(7, seed=1)
    rule = LatticeRule(4096, lattice.gen_vec)
    assert np.array_equal(rule.points(order="radical-inverse", shift=lattice.shift), lattice(4096))


@given(generators(max_N=30), st.data())
def test_shifted_points_stay_in_the_unit_cube(pairs, data):
    rule = rule_of(pairs)
    edges = st.sampled_from([1 - 2**-53, -1e-30, 1 - F(1, rule.N), 10**30 + F(1, 3)])
    shift = [
        data.draw(edges | st.floats(allow_nan=False, allow_infinity=False)) for _ in pairs[0][1]
    ]
    found = rule.points(shift=shift)
    assert found.min() >= 0 and found.max() < 1
    for row, numerators in zip(found.tolist(), rule.points(integers=True).tolist(), strict=True):
        for x, r, delta in zip(row, numerators, shift, strict=True):
            assert (F(x) - F(r, rule.N) - F(delta) + F(1, 2**52)) % 1 <= F(1, 2**51)


@pytest.mark.parametrize(
    ("rule", "keywords", "cause"),
    [
        (random_rule(12, 2), {"order": "radical-inverse"}, "power of two, not N=12"),
        (rule_of([(2, [1, 0]), (2, [0, 1])]), {"order": "radical-inverse"}, "at rank 2"),
        (random_rule(8, 2), {"order": "gray"}, "one of linear, radical-inverse"),
        (random_rule(8, 2), {"shift": 0.5}, "sequence of 2 real numbers"),
        (random_rule(8, 2), {"shift": [0.5]}, "1 entries, but the rule has s=2"),
        (random_rule(8, 2), {"shift": [0.5, np.inf]}, r"shift\[1\] must be finite"),
        (random_rule(8, 2), {"shift": [0, 0], "integers": True}, "not integers"),
    ],
)
def test_bad_arguments(rule, keywords, cause):
    with pytest.raises(InputError, match=cause):
        rule.points(**keywords)


def test_the_command(run):
    words = ("points", "-N", 4, "-g", "1,3", "--order", "radical-inverse", "--json")
    found = json.loads(run(*words, "--shift", "1/2,0.125")[1])
    assert found["points"] == [[0.5, 0.125], [0, 0.625], [0.75, 0.875], [0.25, 0.375]]
    assert found["rank"] == 1
    assert run(*words, "--shift", "0.5")[:2] == (2, "")
