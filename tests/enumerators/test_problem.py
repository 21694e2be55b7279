"""The bound on a count. It decides how many primes are enough, so a low one gives wrong counts."""

import brute
import pytest

from latwe import LatticeRule, LimitError
from latwe.enumerators.problem import Problem
from latwe.runtime import limits


@pytest.mark.parametrize("s", [1, 2, 3, 7])
@pytest.mark.parametrize("d", [1, 2, 3, 9])
def test_no_count_exceeds_the_bound(s, d):
    """With N = 1 every vector is dual, so no rule has larger counts."""
    counts = brute.long_counts(1, [0] * s, d)
    for top in range(1, d * s + 1):
        assert Problem.of(LatticeRule(1, [0] * s), d, top).bound() >= max(counts[: top + 1])


@pytest.mark.parametrize(("q", "s"), [(2, 5), (6, 3), (40, 7)])
def test_no_count_of_words_exceeds_the_bound(q, s):
    table = {(0, 0): 1}  # by Lee weight and residue, for the rule (q; 1, …, 1)
    for _ in range(s):
        old, table = table, {}
        for (weight, residue), number in old.items():
            for k in range(q):
                key = (weight + min(k, q - k), (residue + k) % q)
                table[key] = table.get(key, 0) + number
    top = s * q // 2
    problem = Problem(((q, (1,) * s),), q // 2, top, top + 1, lee=True)
    assert problem.bound() >= max(table.get((a, 0), 0) for a in range(top + 1))


def test_the_limit_on_coefficients_is_the_stated_one():
    rule, most = LatticeRule(5, [1, 2]), limits.MAX_COEFFICIENTS
    assert Problem.of(rule, 1, most - 1).wanted == most
    with pytest.raises(LimitError, match="coefficients"):
        Problem.of(rule, 1, most)
