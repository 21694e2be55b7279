"""The subcommand `error`."""

import json
import math
from fractions import Fraction as F

import pytest

import latwe
from latwe import LatticeRule
from latwe.degrees import table

G = [1, 297, 363, 51, 439, 477]
RULE = ("-N", 1000, "-g", ",".join(map(str, G)))
SPACE = ("--alpha", 4, "--weights", "1/j^2")
TRUE = "5.93514066494721819716974799463e-6"


def expected(N, s):
    return latwe.p_alpha(LatticeRule(N, G[:s]), 4, lambda j: F(1, j * j))


@pytest.fixture
def answer(run):
    return lambda *words: json.loads(run("error", *words, "--json")[1])


def test_one_value(run, answer):
    status, out, _ = run("error", *RULE, *SPACE)
    assert status == 0 and "P_4 = 5.93514066494722e-6\n" in out and "about 0.002436" in out
    found = answer(*RULE, *SPACE, "--digits", 30)
    assert (found["p_alpha"], found["alpha"], found["rank"]) == (TRUE, 4, 1)
    assert F(found["upper"]) - F(found["lower"]) == F(2, 10**37)
    assert answer(*RULE, "--weights", 0)["p_alpha"] == "0"
    assert "e+1200002" in run("error", "-N", 1, "-g", "0,0,0,0,0,0,0,0", "--weights", "1e300000")[1]


def test_the_space_reaches_the_library(answer):
    found = answer(*RULE, "--space", "sobolev", "--weights", "0.9^j", "--order-weights", "j!")
    keywords = {"order_weights": math.factorial, "space": "sobolev"}
    P = latwe.p_alpha(LatticeRule(1000, G), 2, lambda j: F(9, 10) ** j, **keywords)
    assert found["p_alpha"] == str(P)


def test_the_table_by_dimension_and_size(run, answer):
    rows = answer(*RULE[2:], "-N", 64, *SPACE, "--by-dimension", "--embedded")["table"]
    assert [(row["N"], row["s"], row["p_alpha"], row["degree"]) for row in rows] == [
        (2**m, s, str(expected(2**m, s)), latwe.degree(LatticeRule(2**m, G[:s])))
        for m in range(1, 7)
        for s in range(1, 7)
    ]
    out = run("error", "-N", 1021, "--korobov", 76, "-s", 60, "--by-dimension")[1]
    assert [int(line.split()[1]) for line in out.splitlines()[2:]] == [1, 2, 5, 10, 20, 50, 60]


def test_the_levels_start_where_the_file_says(answer, tmp_path):
    (path := tmp_path / "lattice-33002-16-64.2").write_text("1\n19\n", "utf-8")
    assert [row["N"] for row in answer(path, "--embedded")["table"]] == [16, 32, 64]


def test_a_table_with_no_time_for_degrees(run, answer):
    rows = answer(*RULE, "--by-dimension", "--time-limit", 0)["table"]
    assert {(row["degree"], row["degree_bounds"]) for row in rows} == {(None, None)}
    assert run("error", *RULE, "--by-dimension", "--time-limit", 0)[1].count("?") == 6


@pytest.mark.parametrize("searches", range(1, 12))
def test_the_bounds_on_the_degrees_hold_whenever_the_time_runs_out(searches):
    true, left = [90, 20, 9, 9, 5, 5, 5, 5, 5, 3, 1, 1], iter(range(searches))

    def search(i):
        return None if next(left, None) is None else (true[i] - (i == 2), true[i] + (i == 2))

    for degree, bounds in zip(true, table._bisect(list(range(12)), search), strict=True):
        assert bounds[0] <= degree <= bounds[1] if bounds else searches == 1
        assert searches < 11 or bounds[1] - bounds[0] <= 4 * (degree == 9)


@pytest.mark.parametrize("words", ["", "--embedded", "--embedded --by-dimension", "--weights 0"])
def test_pictures(run, tmp_path, words):
    pytest.importorskip("matplotlib")
    path = tmp_path / "error.svg"
    assert run("error", "-N", 8, "-g", "1,3", "--plot", path, *words.split())[0] == 0
    assert "Squared worst-case error by" in path.read_text("utf-8")


def test_a_picture_has_logarithms_and_exact_degrees():
    ax = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    rule = LatticeRule(1, [0, 0])
    values = {
        (1, s): latwe.p_alpha(rule.project(range(s)), 2, 6 * 10**400, space="sobolev")
        for s in (1, 2)
    }
    latwe.plot.errors(values, {(1, 1): (3, 3), (1, 2): (0, 1)}, 2, ax, "")
    assert list(ax.lines[0].get_ydata()) == pytest.approx([400, 800])
    assert str(ax.figure.axes[1].lines[0].get_xydata().tolist()) == "[[1.0, 3.0], [2.0, nan]]"


@pytest.mark.parametrize(
    ("text", "digits", "ok"),
    [
        (TRUE, 30, True),
        ("5.9351406649472182e-06", 17, True),
        ("5.9351406650001234e-06", 11, True),
        ("0.00000594", 3, True),
        ("5.93e-6", 2, False),
        ("5.9351934567890123e-06", 5, False),
        ("0.000000", 0, False),
        ("-2.2e-16", 0, False),
        ("nan", 0, False),
    ],
)
def test_a_users_value(run, tmp_path, text, digits, ok):
    (path := tmp_path / "mine.txt").write_text(text, "utf-8")
    status, out, _ = run("error", *RULE, *SPACE, "--values", path, "--json")
    (row,) = json.loads(out)["values"]
    assert (status, row["right_digits"], row["ok"]) == (1 - ok, digits, ok)
    assert row["p_alpha"] == "5.93514066494722e-6"


def test_a_users_tables(run, tmp_path):
    def check(text, *words):
        (path := tmp_path / "mine.csv").write_text(text, "utf-8")
        return run("error", *RULE, *SPACE, "--values", path, *words)

    column = [float(expected(1000, s)) for s in range(1, 7)]
    assert check("\n".join(map(repr, column)))[0] == 0
    assert check("\n".join(map(repr, column)), "--least-digits", 25)[0] == 1
    assert "FAILED: 6 of 6" in check("\n".join(map(repr, column[::-1])))[1]
    assert "square roots" in check("\n".join(repr(x**0.5) for x in column))[2]
    assert check(f"N,s,P\n125,3,{expected(125, 3)}\n1000,2,{column[1]}\n")[0] == 0
    assert "2 values, where the table has 6" in check("0.1\n0.2\n")[2]
    assert "s=7, but the rule has s=6" in check("s,P\n1,0.5\n7,0.1\n")[2]
    assert "N=999, which is neither" in check("N,P\n999,0.1\n1000,0.1\n")[2]


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("--alpha 3", 2, "must be even"),
        ("--weights 1,2,-3,4,5,6", 2, "weight 3 is -3"),
        ("--digits 0", 2, "at least 1"),
        ("--digits 10^9 --weights j^-1.5", 3, "number of digits"),
        ("--embedded", 2, "power of two"),
        ("--least-digits 3", 2, "--values"),
        ("--time-limit 1", 2, "--by-dimension"),
        ("--by-dimension --time-limit nan", 2, "at least 0"),
        ("-N 2^50", 3, "at most 2^40"),
    ],
)
def test_what_is_refused(run, words, status, cause):
    found, out, err = run("error", *RULE, *words.split())
    assert (found, out) == (status, "") and cause in err


def test_each_file_has_its_own_column(run, tmp_path):
    (path := tmp_path / "two.csv").write_text("a,b\n1,0.5\n0.25,2\n", "utf-8")
    (rule := tmp_path / "rule.txt").write_text("1\n297\n", "utf-8")

    def value(*words):
        return json.loads(run("error", "-N", 1000, *words, "--json")[1])["p_alpha"]

    columns = ("--weights-column", "a", "--order-weights-column", "b")
    assert value(rule, "--weights", path, "--order-weights", path, *columns) == value(
        rule, "--weights", "1,0.25", "--order-weights", "0.5,2"
    )
    assert value("-g", "1,297", "--weights", path, "--column", "b") == value(
        rule, "--weights", "0.5,2"
    )
    assert "with --weights-column" in run("error", rule, "-N", 1000, "--weights", path)[2]
    assert "is not a file" in run("error", *RULE, "--weights", "j", "--column", "a")[2]
    assert " 0.25 " in run("error", rule, "-N", 1000, "--values", path, "--column", "a")[1]


@pytest.mark.parametrize("option", ["--weights", "--order-weights"])
def test_a_picture_does_not_overwrite_the_weights(run, tmp_path, option):
    (path := tmp_path / "weights.svg").write_text("1\n" * 6, "utf-8")
    assert "would overwrite" in run("error", *RULE, option, path, "--plot", path)[2]
    assert path.read_text("utf-8") == "1\n" * 6
