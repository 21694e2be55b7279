"""Weights as the command takes them. ci/fuzz.py can run `check_weights` under coverage guidance."""

import contextlib
import math
from argparse import Namespace
from fractions import Fraction
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import latwe
from latwe import InputError, LimitError
from latwe.cli import weights
from latwe.worst_case.weights import Space

WEIGHT_SEEDS = [
    b"j^-2",
    b"0.2/j**2",
    b"0.9^j",
    b"(j!)^1.5",
    b"factorial(j+1)/(2*pi^2)",
    b"exp(-sqrt(j))*log(j+1)",
    b"[1, 0.5, 1/3, 1e-3]",
    b"1 .5 2.5E-1",
    b"9^9^9^9",
]
PIECES = [bytes([c]) for c in b"0129j+-*/^!().,e []\0\xff"] + [b"9" * 30, b"exp(", b"1e999999"]


def space(text, s=3, orders=None):
    options = Namespace(alpha=2, weights=text, order_weights=orders, space="korobov")
    return Space.of(s, **weights.keywords(options, s))


def check_weights(content):
    """Any text gives weights or one of our own errors."""
    text = content.decode("utf-8", "surrogateescape")
    with contextlib.suppress(InputError, LimitError):
        assert text == "-" or min(space(text).weights) >= 0


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (
            ["j^-2", "j**-2", "1/j^2", " 1 / (j*j) ", "1,1/4,1/9", "1 .25 1/9"],
            [1, F(1, 4), F(1, 9)],
        ),
        (["0.9^j", "[0.9, 81e-2, 0.9^3, 7]", "(.9,.81,.729,)"], [F(9, 10) ** j for j in (1, 2, 3)]),
        (["j!", "factorial(j)"], [1, 2, 6]),
        (["0.7", "7/10", "1 - 0.3", "(7e-1)"], [F(7, 10)] * 3),
        (["2^j^2", "2^(j^2)"], [2, 16, 512]),
        (["-j^2+10", "12-j*j-1-1"], [9, 6, 1]),
        (["12/j/2", "sqrt(36/j^2)", "(j^2/36)^-0.5"], [6, 3, 2]),
        (["0", "0^j", "log(1)", "0*pi"], [0] * 3),
        ([None], [1] * 3),
    ],
)
def test_each_form(texts, expected):
    for text in texts:
        assert space(text).weights == tuple(expected), text


def test_a_value_that_is_no_short_fraction_is_rounded_far_beyond_the_digits():
    assert 0 < abs(space("j^-1.5").weights[1] ** 2 * 8 - 1) < F(1, 2**310)
    assert abs(weights.parse("0.9^j", "", 100)(5000) / F(9, 10) ** 5000 - 1) < F(1, 2**655)
    assert abs(weights.parse("j!", "")(3000) / math.factorial(3000) - 1) < F(1, 2**315)
    assert float(space("exp(-j)/pi").weights[0]) == pytest.approx(1 / math.e / math.pi)


def test_a_file(tmp_path):
    (path := tmp_path / "weights.txt").write_text("1\n0.1\n1e-2\n", "utf-8")
    found = space(str(path), orders=str(path))
    assert found.weights == found.order_weights == (1, F(1, 10), F(1, 100))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "has .__import__. where a number"),
        ("2j", "has .j. where an operator"),
        ("j!!", "has .!. where an operator"),
        ("1/(j", "ends where an operator or"),
        ("", "ends where a number"),
        ("absent.txt", "is no file"),
        ("1,x,3", "in entry 2 it has .x."),
        ("1,,3", "in entry 2 it ends"),
        ("1,j,3", "entry 2 has a j"),
        ("1,2", "2 entries, but there are 3"),
        ("[1]", "1 entry, but there are 3"),
        ("1 -2 3", "weight 2 is -2"),
        ("2-j", "weight 3 is -1"),
        ("1/(j-2)^2", "at j=2 divides by zero"),
        ("1/log(j)", "at j=1 is not a real number"),
        ("(-j)^0.5", "not a real number"),
        ("9^9^9^9", "too large"),
        ("(" * 500, "at most 120"),
    ],
)
def test_bad_weights_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        space(text)


def test_one_order_weight_is_ambiguous():
    with pytest.raises(InputError, match="as in 1,0"):
        space("1", orders="1")
    assert space("1", orders="2,0").order_weights == (2,)


def test_a_weight_that_is_too_long():
    with pytest.raises(LimitError, match="too large or too small"):
        space("1e-99999999")


@given(st.sampled_from(WEIGHT_SEEDS), st.data())
def test_mutated_weights(content, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at, cut = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 2))
        content = content[:at] + data.draw(st.sampled_from([b"", *PIECES])) + content[at + cut :]
    check_weights(content)


ERROR = ("error", "-N", 64, "-g", "1,19,27")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("order,Gamma\n0,1\n1,1\n2,0.5\n3,0.2", "1,0.5,0.2"),
        ("order,weight\n2,1\n3,0.5", "0,1,0.5"),
        ("l,Gamma\n3,0.5\n1,1", "1,0,0.5"),
        ("1 1\n2 0.5", "1,0.5"),
        ("0,1\n1,1\n2,0.5\n3,0.2", None),
        ("j,Gamma\n0,1\n1,1\n2,0.5", None),
    ],
)
def test_a_file_of_order_weights_is_read_by_its_orders(run, tmp_path, text, meant):
    (path := tmp_path / "orders.csv").write_text(text)
    status, out, err = run(*ERROR, "--order-weights", path)
    if meant:
        assert out.split("\n")[1:] == run(*ERROR, "--order-weights", meant)[1].split("\n")[1:], err
    else:
        assert status == 2 and "could be the orders" in err


@pytest.mark.parametrize("option", ["--weights", "--order-weights"])
@pytest.mark.parametrize(("heading", "is_guess"), [("order", True), ("m", True), ("gamma", False)])
def test_a_lone_column_that_counts_up_may_be_an_index(run, tmp_path, option, heading, is_guess):
    (path := tmp_path / "lone.csv").write_text(f"{heading}\n1\n2\n3\n")
    status, _, err = run(*ERROR, option, path)
    assert status == 0 and (f'column "{heading}" is taken as the weights' in err) == is_guess


def test_signs_in_a_list(run, tmp_path):
    signed, plain = (run(*ERROR, "--weights", x)[1] for x in ("+1 +0.5 +0.25", "1,0.5,0.25"))
    assert signed.split("\n")[1] == plain.split("\n")[1]
    (path := tmp_path / "shift.txt").write_text("-0.25\n0.5\n")
    for shift in ("-0.25,0.5", path):
        assert run("points", "-N", 1, "-g", "0,0", "--shift", shift)[:2] == (0, "0.75 0.5\n")


def test_a_fraction_of_numpy_integers_and_the_format_of_a_result():
    rule = latwe.LatticeRule(64, [1, 19, 27])
    P = latwe.p_alpha(rule, 2, [Fraction(1, j**2) for j in np.arange(1, 4)])
    assert latwe.p_alpha(rule, 2, [1, Fraction(1, 4), Fraction(1, 9)]) == P
    assert f"{P:>25}" == str(P).rjust(25) and f"{latwe.p_alpha(rule, 2, 0):.2e}" == "0.00e+00"
