"""P_α against its definition, published values and closed forms."""

import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import definition
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import DATA, generators, random_rule, rule_of

from latwe import InputError, LatticeRule, LimitError, p_alpha, read_rule
from latwe.runtime.jobs import Job
from latwe.worst_case import sums
from latwe.worst_case.evaluation import prefix_errors
from latwe.worst_case.weights import Space

ROWS = json.loads((DATA / "worst-case-errors.json").read_text("utf-8"))
RULE = LatticeRule(1000, [1, 297, 363, 51, 439, 477])


def assert_encloses(P, true):
    assert P.lower <= true <= P.upper
    assert P.upper - P.lower <= true / 10**P.digits
    shown = Decimal(str(P))
    assert abs(F(shown) - true) <= F(10) ** (shown.adjusted() + 1 - P.digits) * F(500001, 10**6)


@pytest.mark.parametrize("row", ROWS, ids=[f"{i}-{row['kind']}" for i, row in enumerate(ROWS)])
def test_known_values(row, request):
    if "kuo" in row:
        rule = read_rule(request.getfixturevalue("kuo"), N=row["N"], s=row["kuo"])
    else:
        rule = rule_of(row.get("generators") or [(row["N"], row["g"])])
    weights = F(row["weights"]) if isinstance(row["weights"], str) else list(map(F, row["weights"]))
    space = {key: row[key] for key in ("alpha", "order_weights", "space") if key in row}
    if row["kind"] == "rational":
        assert_encloses(p_alpha(rule, weights=weights, digits=60, **space), F(row["value"]))
    elif row["kind"] == "minimisers":  # the last component, against a sample of the others
        *start, last = rule.g
        others = range(1, rule.N // 2, rule.N // 60)
        least, *rest = (
            p_alpha(LatticeRule(rule.N, [*start, z]), weights=weights, **space).lower
            for z in (last, *others)
        )
        assert least <= min(rest) < max(rest)
    else:
        value = Decimal(row.get("printed") or row["value"])
        P = p_alpha(rule, weights=weights, digits=len(value.as_tuple().digits), **space)
        assert Decimal(str(P)) == value


@pytest.mark.parametrize("n", [3, 4, 12, 25, 33])
def test_fibonacci_rules(isa, n):
    fibonacci = [0, 1]
    while len(fibonacci) <= 2 * n:
        fibonacci.append(sum(fibonacci[-2:]))
    N, pi = fibonacci[n], definition.pi()
    S = F(4 * n * fibonacci[2 * n], 75) - F(17 * N**2, 225) - F((-1) ** n * 2, 15)
    P = p_alpha(LatticeRule(N, [1, fibonacci[n - 1]]), digits=25)
    assert_encloses(P, 2 * pi**2 / (3 * N**2) + pi**4 * S / N**4)


@settings(max_examples=60)
@given(generators(max_N=80, max_rank=2), st.data(), st.sampled_from([1, 3, 15, 15, 40, 300]))
def test_the_definition(isa, monkeypatch, pairs, data, digits):
    monkeypatch.setattr(sums, "TILE_POINTS", data.draw(st.sampled_from([3, 16, 256])))
    rule = rule_of(pairs)
    space = data.draw(definition.spaces(rule.s))
    assert_encloses(p_alpha(rule, digits=digits, **space), definition.p_alpha(pairs, **space))


@settings(max_examples=60)
@given(generators(max_s=7, max_N=3000), st.data())
def test_each_prefix_is_what_p_alpha_gives(pairs, data):
    rule = rule_of(pairs)
    space = data.draw(definition.spaces(rule.s))
    with Job() as job:
        found = prefix_errors(rule, Space.of(rule.s, **space), job)
    assert list(found) == [p_alpha(rule.project(range(s + 1)), **space) for s in range(rule.s)]


@pytest.mark.parametrize("orders", [(2,) * 12, (6, 6, 6, 3), (1000, 10), (601, 601)])
def test_product_rules(orders):
    """The dual lattice of a grid is a product, so its sum is one too."""
    s = len(orders)
    rule = rule_of([(n, [int(i == j) for j in range(s)]) for i, n in enumerate(orders)])
    true = math.prod(1 + F(1, 6 * n * n) for n in orders) - 1
    assert_encloses(p_alpha(rule, space="sobolev"), true)


@pytest.mark.parametrize("weight", [1, F(1, 10**400), 10**400], ids=["1", "tiny", "huge"])
def test_nothing_overflows_or_underflows(weight):
    """With N = 2 and odd components, the points are the origin and the centre."""
    s = 10**4 if weight == 1 else 100
    P = p_alpha(LatticeRule(2, [1] * s), weights=weight, space="sobolev")
    assert_encloses(P, ((1 + F(weight, 6)) ** s + (1 - F(weight, 12)) ** s) / 2 - 1)
    assert float(P) == (math.inf if weight >= 1 else 0)


@pytest.mark.parametrize("alpha", [20, 100])
def test_a_high_smoothness(alpha):
    pairs = [(89, [1, 55])]
    assert_encloses(p_alpha(rule_of(pairs), alpha), definition.p_alpha(pairs, alpha, [1, 1]))


def test_order_weights_that_make_a_product():
    """Γ_l = 3^l is the same as three times each γ_j. Most of the 300 orders are negligible."""
    rule = random_rule(1021, 300)
    by_order = p_alpha(rule, 2, lambda j: F(1, j**3), order_weights=lambda order: 3**order)
    assert by_order == p_alpha(rule, 2, lambda j: F(3, j**3))


def test_negligible_weights():
    """Product weights skip such coordinates, and order weights do not."""
    rule = random_rule(4093, 400)
    by_order = p_alpha(rule, 2, lambda j: F(1, 2 ** (j + 1)), order_weights=lambda order: 2**order)
    assert p_alpha(rule, 2, lambda j: F(1, 2**j)) == by_order


def test_order_one_needs_no_sum_over_the_points():
    N = 2**200
    P = p_alpha(LatticeRule(N, [1, 2, 0]), 2, [1, 5, 0], order_weights=[3], space="sobolev")
    assert_encloses(P, F(3 * (1 + 5 * 4), 6 * N**2))


@pytest.mark.parametrize(
    "space",
    [{"weights": 0}, {"order_weights": []}, {"weights": [1, 0] * 3, "order_weights": [0, 0, 0, 1]}],
)
def test_zero(space):
    P = p_alpha(RULE, **space)
    assert (P.lower, P.upper, float(P), str(P), bool(P)) == (0, 0, 0, "0", False)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (F(1, 8), 2, "1.3e-1"),
        (F(1, 8), 5, "1.2500e-1"),
        (1, 1, "1"),
        (10, 3, "1.00e1"),
        (F(9996, 1000), 3, "1.00e1"),
        (1 - F(1, 10**2000), 3, "1.00"),
    ],
)
def test_values_on_a_boundary_of_the_digits(value, digits, text):
    P = p_alpha(
        LatticeRule(2, [1, 1]),
        2,
        value,
        order_weights=[0, F(288, 5) / value],
        space="sobolev",
        digits=digits,
    )
    assert str(P) == text
    assert_encloses(P, value)


def test_the_result():
    P = p_alpha(RULE, 4, lambda j: F(1, j * j))
    assert (str(P), f"{P}", f"{P:.2e}") == ("5.93514066494722e-6",) * 2 + ("5.94e-6",)
    assert repr(P) == "<Enclosure 5.93514066494722e-6, to 15 digits>"
    assert float(P) == pytest.approx(5.935140664947218197e-6, rel=3e-16, abs=0)
    assert pickle.loads(pickle.dumps(P)) == P


@pytest.mark.parametrize(
    ("rule", "keywords", "error", "cause"),
    [
        ([1, 2], {}, InputError, "must be a LatticeRule"),
        (RULE, {"digits": 0}, InputError, "digits must be at least 1"),
        (RULE, {"digits": 10**6}, LimitError, "number of digits"),
        (LatticeRule(2**41, [1, 3]), {}, LimitError, "N is 2.41, and at most 2.40"),
        (random_rule(2**40, 10**5), {"alpha": 8}, LimitError, "years"),
        (LatticeRule(2**40, [1, 3]), {"alpha": 1000, "digits": 5000}, LimitError, "bits"),
    ],
)
def test_what_is_refused_at_once(rule, keywords, error, cause):
    with pytest.raises(error, match=cause):
        p_alpha(rule, **keywords)
