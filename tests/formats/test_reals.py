"""Weights, and the errors that a user has computed."""

import math
from fractions import Fraction

import pytest

from latwe import InputError
from latwe.formats.reals import read_errors, read_weights

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "content",
    [
        "1\n0.1\n1/3\n",
        "1, 1e-1, 1/3",
        "1 1\n2 0.1\n3 1/3\n",
        "0 1\n1 0.1\n2 1/3\n",
        "j;γ\n3;1/3\n1;1\n2;0,1\n",
        "dim,z,weight\n1,1,1\n2,7,0.1\n3,11,1/3\n",
        "variable,gamma_j\nshort rate,1\nspot,0.1\ndrift,1/3\n",
        "gamma1,gamma2,gamma3\n1,0.1,1/3\n",
        "gamma = [1, 0.1, Fraction(1, 3)]",
        "w[0] = 1; w[1] = 0.1; w[2] = 1/3",
        '{"N": 38, "g": [1, 7, 11], "weights": [1, 0.1, "1/3"]}',
        "weights:\n  - 1\n  - 0.1\n  - 1/3\n",
    ],
)
def test_weights_are_exact(file, content):
    assert read_weights(file(content)) == [1, Fraction(1, 10), Fraction(1, 3)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1\n-0.5\n", "line 2: .* not negative"),
        ("1\nnan\n", "line 2: .* finite"),
        ("1\n1/0\n", 'line 2: "1/0" is not a number'),
        ("j,gamma\n1,1\n3,0.5\n", "line 3: the key is 3"),
        ("j,x,y\n1,1,1\n2,0.5,0.25\n", "--column"),
    ],
)
def test_bad_weights(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_weights(file(content))


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("0\n-1e-3\n", [(None, None)] * 2),
        ("errors = [0, -1e-3]", [(None, None)] * 2),
        ("0 0\n1 -1e-3\n", [(None, None)] * 2),
        ("1 0\n2 -1e-3\n", [(1, None), (2, None)]),
        ("j,z,error\n1,1,0\n2,7,-1e-3\n", [(1, None), (2, None)]),
        ("d mine\n5 0\n10 -1e-3\n", [(5, None), (10, None)]),
        ("s=5: 0\ns=10: -1e-3\n", [(5, None), (10, None)]),
        ("N,P2\n2^10,0\n2048,-1e-3\n", [(None, 1024), (None, 2048)]),
        (",m,s,e2\n0,10,3,0\n1,11,3,-1e-3\n", [(3, 1024), (3, 2048)]),
        ("N=8 s=3 P=0\nN=16 s=3 P=-1e-3\n", [(3, 8), (3, 16)]),
        ('[{"N": 8, "p_alpha": "0"}, {"N": 16, "p_alpha": "-1e-3"}]', [(None, 8), (None, 16)]),
    ],
)
def test_errors_keep_their_keys(file, content, keys):
    assert read_errors(file(content)) == [
        (*keys[0], 0, "0"),
        (*keys[1], Fraction(-1, 1000), "-1e-3"),
    ]


def test_one_error_and_two_readings(file):
    assert read_errors(file("P2 = 0.10")) == [(None, None, Fraction(1, 10), "0.10")]
    assert math.isnan(read_errors(file("nan"))[0].value)
    for content in ("1024 0.5\n2048 0.25\n", "s,P2,P4\n1,0.5,0.1\n2,0.7,0.2\n"):
        with pytest.raises(InputError, match="--column"):
            read_errors(file(content))
    assert read_errors(file(content), "P4")[1] == (2, None, Fraction(1, 5), "0.2")


@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.parametrize("table", [[], ["--by-dimension", "--embedded"]])
def test_printed_errors_read_back(run, file, table, form):
    command = ("error", "-N", 8, "-g", "1,3", "--weights", "0.5,0.25")
    path = file(run(*command, *table, *form)[1])
    assert len(read_errors(path)) == (6 if table else 1)
    assert run(*command, "--values", path)[0] == 0
