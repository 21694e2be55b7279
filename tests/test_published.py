"""The engines against values from publications."""

import pytest
from published import rows

from latwe import LatticeRule, certify, degree, verify, weight_enumerator


@pytest.mark.parametrize("method", ["convolution", "modular", "auto"])
def test_enumerators(method):
    for row in rows("counts"):
        rule, top = LatticeRule(row["N"], row["g"]), max(map(int, row["counts"]))
        W = weight_enumerator(rule, row["d"], max_weight=top, method=method)
        assert {a: W[int(a)] for a in row["counts"]} == row["counts"]
    for row in rows("total"):
        W = weight_enumerator(LatticeRule(row["N"], row["g"]), row["d"], method=method)
        assert W(1) == row["total"]
    for row in rows("same_counts"):
        one, other = (LatticeRule(row["N"], row[key]) for key in ("g", "g2"))
        assert weight_enumerator(one, max_weight=60, method=method) == weight_enumerator(
            other, max_weight=60, method=method
        )


def test_degrees():
    for row in rows("degree"):
        rule = LatticeRule(row["N"], row["g"])
        assert degree(rule) == degree(rule, method="ball") == row["degree"]
        assert verify(certify(rule).to_json()) == row["degree"]


def test_sums_over_korobov_rules():
    for row in rows("korobov_sum"):
        N, first = row["N"], row["first_exponent"]
        multipliers = (pow(row["base"], r, N) for r in range(first, first + row["count"]))
        squares = ((degree(LatticeRule.korobov(N, a, row["s"])) + 1) ** 2 for a in multipliers)
        assert sum(squares) == row["sum_of_squared_enhanced_degrees"]
