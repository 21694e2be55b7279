import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import generators, rule_of

from latwe import InputError, LatticeRule


@given(generators(), st.data())
def test_a_projection_has_those_columns_of_the_points(pairs, data):
    rule = rule_of(pairs)
    chosen = data.draw(st.lists(st.integers(0, rule.s - 1), min_size=1, max_size=4))
    projected = rule.project(np.array(chosen))
    expected = set(map(tuple, rule.points()[:, chosen].tolist()))
    assert set(map(tuple, projected.points().tolist())) == expected
    size = rule.N if rule.rank == 1 else len(expected)
    assert size == projected.N


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [([4], "0 to 3, not 4"), ([-1], "not -1"), ([], "empty"), ([True], "integer"), (2, "sequence")],
)
def test_coordinates_that_a_rule_lacks(chosen, cause):
    with pytest.raises(InputError, match=cause):
        LatticeRule(38, [1, 7, 11, 13]).project(chosen)
