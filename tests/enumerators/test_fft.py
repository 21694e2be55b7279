import math
from decimal import Decimal
from fractions import Fraction

import brute
import flint
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

import latwe
from latwe import InputError, LatticeRule, PrecisionError, cross_check, fft_enumerator
from latwe.enumerators.fft import factors, transform
from latwe.enumerators.fft._products import sum_products
from latwe.enumerators.problem import Problem

SMALL = LatticeRule(5, [1, 2])  # in the box 2 its counts are 1, 0, 0, 4, 0


def assert_within_bound(floats, counts):
    for value, bound, count in zip(floats.values, floats.error_bound, counts, strict=True):
        assert bound == math.inf or abs(Fraction(value) - count) <= Fraction(bound)


@given(generators(), st.integers(0, 4))
def test_rounded_values_equal_brute_force(pairs, d):
    assert fft_enumerator(rule_of(pairs), d).rounded() == brute.counts(pairs, d)


@given(generators(max_s=24, max_N=2500), st.integers(1, 8), st.none() | st.integers(0, 30))
def test_the_error_is_within_its_bound(pairs, d, max_weight):
    rule = rule_of(pairs)
    exact = latwe.weight_enumerator(rule, d, max_weight=max_weight, method="convolution").counts
    floats = fft_enumerator(rule, d, max_weight=max_weight)
    assert_within_bound(floats, exact)
    if floats.error_bound.max() < 0.5:
        assert floats.rounded() == exact
    else:
        with pytest.raises(PrecisionError):
            floats.rounded()


@pytest.mark.parametrize(("N", "s", "d"), [(65536, 10, 10), (1021, 4, 40)])
def test_ordinary_sizes_can_be_rounded(N, s, d):
    rule = random_rule(N, s)
    exact = latwe.weight_enumerator(rule, d, method="convolution").counts
    assert fft_enumerator(rule, d).rounded() == exact


@pytest.mark.parametrize("way", [factors.Direct, factors.Tabulated, factors.ClosedForm])
@given(generators(max_s=6, max_N=700), st.integers(1, 40), st.none() | st.integers(0, 30))
@settings(max_examples=50)
def test_each_way_to_a_factor_is_within_its_bound(isa, way, pairs, d, max_weight):
    rule = rule_of(pairs)
    max_weight = None if way is factors.ClosedForm else max_weight  # it needs the unit circle
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(factors, "choose", lambda n, d, circle, _: way(n, d, circle))
        patch.setattr(transform, "TASK_SECONDS", 1e-5)
        patch.setattr(transform, "SETUPS_PER_TASK", 1)
        floats = fft_enumerator(rule, d, max_weight=max_weight, threads=1)
    assert_within_bound(floats, latwe.weight_enumerator(rule, d, max_weight=max_weight).counts)
    assert floats.error_bound.max() < 0.5


def exact_root(phase, n):
    return flint.acb(flint.fmpq(2 * int(phase), n)).exp_pi_i()


@pytest.mark.parametrize("n", [3, 5, 12, 64, 77, 101, 1024, 1021])
def test_the_model_of_numpys_transform(n):
    """Against interval arithmetic, on unit vectors, where the bound is tightest."""
    with flint.ctx.workprec(120):
        worst = 0
        for place in {0, 1, n // 3, n - 1}:
            x = np.zeros(n, complex)
            x[place] = 0.6 + 0.8j
            for r, entry in enumerate(np.fft.fft(x).tolist()):
                truth = flint.acb(complex(x[place])) * exact_root(-r * place, n)
                worst = max(worst, float(abs(truth - flint.acb(entry)).upper()))
    assert 0 < worst <= factors.transform_error(n)


@pytest.mark.parametrize("n", [7, 1021, 2**20, 2**36 - 5])
def test_the_model_of_a_root_of_unity(n):
    phases = np.random.default_rng(0).integers(0, n, 500)
    with flint.ctx.workprec(120):
        pairs = zip(phases, factors.unit_roots(phases, n).tolist(), strict=True)
        worst = max(float(abs(exact_root(x, n) - flint.acb(root)).upper()) for x, root in pairs)
    assert 0 < worst <= factors.ROOT_ERROR


@pytest.mark.parametrize(
    ("n", "d", "L"),
    [
        (7, 1, 14),
        (2**20, 100, 501),
        (2**20, 100, 512),
        (1000003, 3000, 30001),
        (10**7, 10**6, 10**7),
    ],
)
def test_the_closed_form_is_within_its_error_near_its_poles(isa, n, d, L):
    """One term of one coordinate is a lone factor. Its pole is where point/L = phase/n."""
    way = factors.ClosedForm(n, d, factors.Circle(0, L))
    way.prepare(lambda: None)
    rule, worst = (np.array([n], np.uint64), np.array([[1]], np.uint64)), 0

    def series(turns):
        w = flint.acb(2 * turns).exp_pi_i()
        return d + 1 if turns.q == 1 else (w ** (d + 1) - 1) / (w - 1)

    for centre in {0, 1, L // 7, L // 4, L // 2}:
        points = range(max(0, centre - 5), min(centre + 6, L // 2 + 1))
        source = way.factors(points, lambda: None)
        for offset in (0, 1, *(-(3**k) for k in range(13)), *(3**k for k in range(1, 13))):
            if not 0 <= (r := centre * n // L + offset) <= n // 2:
                continue
            sums = sum_products(*rule, range(r, r + 1), source, 0, isa, lambda: None)
            found = (sums[:, 0] + 1j * sums[:, 1]).ravel() / (2 if 0 < 2 * r < n else 1)
            with flint.ctx.workprec(200):
                for point, value in zip(points, found.tolist(), strict=False):
                    theta, x = flint.fmpq(point, L), flint.fmpq(r, n)
                    error = abs(series(theta - x) + series(theta + x) - 1 - flint.acb(value))
                    assert error < way.error * (2 * d + 1)
                    worst = max(worst, float(error))
    assert worst > 0


def test_a_wide_box_takes_the_closed_form():
    rule = random_rule(2**15, 4)
    assert isinstance(transform.Transform(Problem.of(rule, 90, None)).way, factors.ClosedForm)
    assert fft_enumerator(rule, 90).rounded() == latwe.weight_enumerator(rule, 90).counts


def test_the_bound_covers_aliasing(monkeypatch):
    """With too few points, heavier weights fold onto the first ones, far beyond any rounding."""
    monkeypatch.setattr(transform, "ALIAS_BITS", -1000)
    rule = random_rule(31, 12)
    floats = fft_enumerator(rule, max_weight=4)
    counts = brute.long_counts(31, rule.g, 4)[:5]
    assert abs(floats.values - counts).max() > 1e-3
    assert_within_bound(floats, counts)


def test_first_weights_in_many_dimensions():
    rule = random_rule(1024, 300)
    assert (
        fft_enumerator(rule, max_weight=3).rounded()
        == latwe.weight_enumerator(rule, max_weight=3).counts
    )


def test_overflow_gives_an_infinite_bound():
    floats = fft_enumerator(random_rule(4, 300), 6)
    assert np.all(floats.error_bound == math.inf)
    with pytest.raises(PrecisionError):
        floats.rounded()


def test_the_exact_side_is_the_convolution_when_it_fits():
    report = cross_check(random_rule(4096, 5), 5)
    assert (report.ok, report.method) == (True, "convolution")
    assert 0 < report.max_error < 1e-9
    assert str(report).startswith("OK: all 26 FFT values")
    huge = LatticeRule(2**61, [1, 2])
    assert cross_check(huge, 2, values=[1, 0, 0, 2, 0]).method == "enumeration"


def test_counts_that_a_double_cannot_hold():
    report = cross_check(random_rule(256, 32), 4)
    assert not report.ok
    assert "Double precision cannot hold" in str(report)


def test_own_values():
    report = cross_check(SMALL, 2, values=np.array([1.49, -0.5, math.nan, 4, math.inf]))
    assert report.mismatches == (1, 2, 4)
    assert report.max_error == math.inf
    assert "weight 2: exact 0, got nan" in str(report)
    extreme = [1, Decimal("1e99999999"), Decimal("1e-99999999"), 4, 0]
    assert cross_check(SMALL, 2, values=extreme).mismatches == (1,)
    assert cross_check(SMALL, 2, values=np.float32([1, 0, 0.25, 4, 0])).max_error == 0.25


def test_long_values_are_compared_exactly():
    rule = LatticeRule(1, [0] * 70)
    counts = [math.comb(70, a) * 2**a for a in range(71)]
    assert cross_check(rule, 1, values=counts).ok
    inexact = tuple(a for a, count in enumerate(counts) if int(float(count)) != count)
    assert inexact
    assert cross_check(rule, 1, values=map(float, counts)).mismatches == inexact


@pytest.mark.parametrize(
    ("values", "cause"),
    [([1, 0], "2 values"), ([1, 0, 0, 4j, 0], "real parts"), ([1, 0, 0, "4", 0], "real number")],
)
def test_bad_values(values, cause):
    with pytest.raises(InputError, match=cause):
        cross_check(SMALL, 2, values=values)
