"""One reader for every use: headings decide, doubt is told, and --column settles it."""

import json
import warnings

import numpy as np
import pytest

from latwe import InputError, LatticeRule, read_rule
from latwe.formats.vectors import read_candidates

pytestmark = pytest.mark.filterwarnings("error")

G = [1, 76, 671, 967]
RULE = LatticeRule(1021, G)
COUNTS = [1, 0, 0, 4, 2]


@pytest.mark.parametrize(
    "content",
    [
        "j;name;z\n1;first short rate;1\n2;b;76\n3;c;671\n4;d;967\n",
        "variable,z\ninterest rate,1\nspot,76\ndrift,671\nstrike price,967\n",
        "z\tvariable\n1\tinterest rate\n76\tspot\n671\tdrift\n967\tstrike\n",
        "1,interest rate\n76,spot\n671,drift\n967,strike\n",
        "0,interest rate,1\n1,spot,76\n2,drift,671\n3,strike,967\n",
        "j  variable       z\n0  interest rate  1\n1  spot           76\n2  a  671\n3  b  967\n",
        "z,j\n967,4\n1,1\n671,3\n76,2\n",
        "j,z,note\n1,1,\n2,76,new\n3,671,\n4,967,\n",
        "component,value\n1,1\n2,76\n3,671\n4,967\n",
        "j,a\n1,1\n2,76\n3,671\n4,967\n",
        "dim,z,degree\n1,1,1020\n2,76,35\n3,671,11\n4,967,8\n",
        "j,gamma,z,err\n1,1,1,1e-3\n2,1,76,2e-3\n3,1,671,3e-3\n4,1,967,4e-3\n",
        '"","V1","V2"\n"1",1,1\n"2",2,76\n"3",3,671\n"4",4,967\n',
        "j,N=1021,N=4093\n1,1,1\n2,76,1210\n3,671,1542\n4,967,1785\n",
        "N,j,z\n38,1,1\n38,2,7\n1021,1,1\n1021,2,76\n1021,3,671\n1021,4,967\n",
        "0      1\n1     76\n2    671\n3    967\nName: z, dtype: int64\n",
        "j,1,2,3,4\nz,1,76,671,967\n",
        "z1 1\nz2 76\nz3 671\nz4 967\n",
        "1 ! one\n76\n671 ! three\n967\n",
        "- 1\n- 76\n- 671\n- 967\n",
        "data z / 1, 76, &\n 671, 967 /\n",
        "      DATA (Z(I), I=1,4) /1, 76, 671, 967/\n",
        "integer, parameter :: z(4) = [1, 76, 671, 967]\n",
        "std::vector<int> z{1, 76, 671, 967};",
        "let z: [u64; 4] = [1, 76, 671, 967];",
        "z: list[int] = [1, 76, 671, 967]",
        "import numpy as np\ngamma = [1, 0.5]\nz = np.array([1, 76, 671, 967], np.uint64)\nf(z)\n",
        "a = 0\nb = 1\nlattice = [1, 76, 671, 967]\n",
        "Date: 2024-01-02 12:30:05\n[1, 76, 671, 967]\n",
        "(* mine *) z = {1, 76, 671, 967};",
        "a = [1, 76, 671, 967]",
        "M,z1,z2,z3,z4\n1021,1,76,671,967\n38,1,7,11,13\n",
        "multipliers = {1021: 76, 2053: 89}",
        "N,s=3,s=4\n1021,428,76\n4093,1542,1397\n",
        "dim,multiplier\n3,428\n4,76\n",
        "m,a,c\n1021,76,0\n",
        "multiplier\n76\n",
        "j,name,z\n1,R&D; other,1\n2,rate|spot,76\n3,a,671\n4,b,967\n",
        "self.lattice = 1, 76, 671, 967\n",
        "z = 1,\n76,\n671,\n967\n",
        "Korobov rule\n1 1\n2 76\n3 671\n4 967\n",
        "# name,N,z1,z2,z3,z4\nx,1021,1,76,671,967\n",
        '{"1021": {"z": [1, 76, 671, 967], "degree": 8}, "38": {"z": [1, 7], "degree": 7}}',
    ],
)
def test_a_rule_for_a_given_N_and_s(file, content):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", '.*"c" is not understood')
        assert read_rule(file(content), N=1021, s=4) == RULE


@pytest.mark.parametrize(
    "content",
    [
        "---\nrule:\n  N: 1021\n  z:\n  - 1\n  - 76\n  - 671\n  - 967\nname: mine\n",
        "N: 1021\nz: [1, 76, 671, 967]\nweights:\n  - 1\n  - 0.5\n",
        "rules:\n  - N: 1021\n    z: [1, 76, 671, 967]\n",
        "generators:\n- - 1021\n  - - 1\n    - 76\n    - 671\n    - 967\nversion: 1",
        "N: 1021\ns: 4\na: 76\n",
        "[rule]\nn_points = 1021\nz = [1, 76, 671, 967]\n",
        "N,1021\nz,1,76,671,967\n",
        "N 1021\ns 4\na 76\n",
        "N=1021 s=4 z=[1 76 671 967]",
        "Number of points: 1021\nGenerating vector: 1 76 671 967\n",
        "dict(N=1021, z=[1, 76, 671, 967])",
        "{'N': 1021, 'z': (1, 76, 671, 967), 'name': 'it, [is] mine'}",
        '{"url": "https://a.b/#c", "rule": {"N": 1021, "z": [1, 76, 671, 967]}, "tags": ["x"]}',
        '{"N": 1021, "s": 4, "a": 76, "shift": [0.1, 0.2, 0.3, 0.4]}',
        '{"N": 1021, "s": 4, "multipliers": [76]}',
        '{"N": 1021, "g": "1,76,671,967"}',
        '{"N":1021,"z":[{"j":2,"g":76},{"j":1,"g":1},{"j":3,"g":671},{"j":4,"g":967}]}',
        '{"N": {"0": 1021}, "s": {"0": 4}, "a": {"0": 76}}',
        '{"N": [1021], "s": [4], "a": [76]}',
        '{"N": 1021, "generators": [1, 76, 671, 967]}',
        '{"N": 1021, "z1": 1, "z2": 76, "z3": 671, "z4": 967}',
        '<|"N" -> 1021, "z" -> {1, 76, 671, 967}|>',
        "1021 [1, 76, 671, 967]\n",
        "latwe degree -N 1021 -g 1,76,671,967\n",
    ],
)
def test_a_rule_that_says_its_size(file, content):
    assert read_rule(file(content)) == RULE


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("j,old,new\n1,1,1\n2,9,76\n3,8,671\n4,7,967\n", "new"),
        ("j,z1,z2\n1,1,1\n2,9,76\n3,8,671\n4,7,967\n", "Z_2"),
        ("5 1\n9 76\n8 671\n7 967\n", 2),
        ("5 1\n9 76\n8 671\n7 967\n", "2"),
        ("old = [1, 9]\nnew = [1, 76, 671, 967]\n", "new"),
        ('{"old": [1, 9, 8, 7], "new": [1, 76, 671, 967]}', "new"),
        ("N,multiplier,korobov\n38,7,9\n1021,55,76\n", "korobov"),
    ],
)
def test_a_column_settles_two_readings(file, content, column):
    with pytest.raises(InputError, match="--column"):
        read_rule(file(content), N=1021, s=4)
    assert read_rule(file(content), N=1021, s=4, column=column) == RULE


@pytest.mark.parametrize("column", ["y", 3, 0, -1, 1.0, True, 10**5000, ""], ids=lambda _: "")
def test_a_column_that_is_not_there(file, column):
    with pytest.raises(InputError, match="column"):
        read_rule(file("j,z\n1,1\n2,7\n"), N=38, column=column)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1 first component\n76\n671\n", "line 1: there is text after the number"),
        ("1\n76\n671\n3 rows selected\n", "line 4: there is text after the number"),
        ("j,z\n1,1\n2,76\nTotal,77\n", 'line 4: "Total" is not a number'),
        ("j,z\n1,1\n2,76\n2,89\n", "line 4: the key is 2 where an index would have 3"),
        ("multiplier\n76\n89\n", "multipliers of 2 Korobov rules"),
        ("a,degree\n76,8\n89,9\n", "multipliers of 2 Korobov rules"),
        ("korobov = [76, 89, 306]", "multipliers of 3 Korobov rules"),
        ("N,s=2,s=3\n1021,374,428\n", '"s=2" or "s=3" could be'),
        ("1 76 671\n1 89 774\n", "no column is headed N"),
        ("0 0\n1 2\n2 2\n3 1\n", "look like points"),
        ("name,N,s\nx,1021,4\n", "which is not a vector"),
        ("z = np.flip([1, 76, 671])", "something is done"),
        ("z = [1, 76, 671][::-1]", "something is done"),
        ("z = range(1, 100)", "something is done"),
        ('{"N": 1021, "z": [1, 76], "z": [1, 89]}', "a key is repeated"),
        ('{"columns": ["N", "z1", "z2", "degree"], "data": [[1021, 1, 76, 9]]}', "more than one"),
        ("[" * 99 + "1" + "]" * 99, "nested too deeply"),
    ],
)
def test_the_true_cause(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_rule(file(content), N=1021)


@pytest.mark.parametrize(
    ("content", "guess"),
    [
        ("2007 best known vector\n1\n76\n671\n967\n", "line 1, .* is skipped"),
        ('{"M": 1021, "z": [1, 76, 671, 967]}', "M is taken as the number of points"),
        ("# multipliers found today\n1022\n76\n671\n967\n", "if it is a Korobov multiplier"),
    ],
)
def test_a_guess_is_told(file, content, guess):
    with pytest.warns(UserWarning, match=guess):
        assert read_rule(file(content), N=None if "M" in content else 1021) == RULE


@pytest.mark.parametrize(
    "content",
    [
        "76 89 306",
        "76 # best for 1021 points\n89\n306\n",
        "a\n76\n89\n306\n",
        "id,a\n17,76\n4,89\n9,306\n",
        "name,multiplier\nfirst try,76\npaper,89\nold,306\n",
        "who,mine\nfirst try,76\npaper,89\nold,306\n",
        "multiplier,degree\n76,8\n89,9\n306,4\n",
        "degree\ta\n8\t76\n9\t89\n4\t306\n",
        "rank multiplier merit\n1 76 0.5\n2 89 0.4\n3 306 0.3\n",
        "76 0.5\n89 0.4\n306 0.3\n",
        "s,a\n2,76\n3,89\n4,306\n",
        "multipliers: 76, 89, 306",
        "# s = 4\n76\n89\n306\n",
        '{"N": 1021, "s": 4, "multipliers": [76, 89, 306]}',
        '{"N": 1021, "a": [76, 89, 306], "degree": [8, 9, 4]}',
        '[{"a": 76, "degree": 8}, {"a": 89, "degree": 9}, {"a": 306, "degree": 4}]',
        "a=76 degree=8\na=89 degree=9\na=306 degree=4\n",
        "N: 1021\nmultipliers:\n  - 76\n  - 89\n  - 306\n",
        "[[76, 89, 306]]",
    ],
)
def test_multipliers(file, content):
    assert read_candidates(file(content), 1021, 4) == [76, 89, 306]


@pytest.mark.parametrize(
    "content",
    [
        "1,76,671,967\n1,374,421,220\n",
        "1 76 671 967 5\n1 374 421 220 9\n",
        "[[1, 76, 671, 967], [1, 374, 421, 220]]",
        "Z = [1 76 671 967\n 1 374 421 220];",
        "(1, 76, 671, 967)\n(1, 374, 421, 220)\n",
        "1021 1 76 671 967\n1021 1 374 421 220\n",
        "name,z1,z2,z3,z4,degree\nx,1,76,671,967,8\ny,1,374,421,220,7\n",
        'N,g\n1021,"1,76,671,967"\n1021,1 374 421 220\n',
        '{"N": 1021, "vectors": [[1, 76, 671, 967], [1, 374, 421, 220]]}',
        '{"g": [1, 76, 671, 967]}\n{"g": [1, 374, 421, 220]}\n',
        "z = [1, 76, 671, 967]\nz = [1, 374, 421, 220]\n",
    ],
)
def test_vectors_to_screen(file, content):
    assert read_candidates(file(content), 1021, 4) == [G, [1, 374, 421, 220]]


@pytest.mark.parametrize(
    ("content", "expected", "guess"),
    [
        ("1\n76\n671\n967\n", G, "if they are one vector"),
        ("generator\n76\n89\n", [76, 89], "taken as a multiplier"),
        ("N,a\n38,7\n1021,76\n", [76], "1 of its rules have another N"),
        ("N,a\n38,7\n38,9\n", [7, 9], "built for N=38"),
    ],
)
def test_guesses_in_screening(file, content, expected, guess):
    with pytest.warns(UserWarning, match=guess):
        assert read_candidates(file(content), 1021, 4) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("76 8\n89 9\n", "column 1 or column 2 could be the multipliers"),
        ("1 7 11\n1 9 13\n", "s=4, but there are only 3"),
        ("N,a\n38,7\n45,9\n", "no rule in it has N=1021"),
        ('{"generators": [[6, [1, 2]], [3, [0, 1]]]}', "rank 1"),
    ],
)
def test_what_cannot_be_screened(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_candidates(file(content), 1021, 4)


def test_units_come_first_at_equal_degree(run, file, monkeypatch):
    def best(*words):
        return json.loads(run("screen", *words, "--json", "--threads", 1)[1])["best"]

    monkeypatch.setattr("latwe.cli.actions.screening.BLOCK_CUBES", 1)
    every = best("-N", 60, "-s", 3, "--top", 30)
    keys = [(-x["degree"], np.gcd(x["multiplier"], 60) > 1, x["multiplier"]) for x in every]
    assert keys == sorted(keys) != sorted(keys, key=lambda key: key[::2])
    assert best("-N", 60, "-s", 3, "--top", 7) == every[:7]
    assert best(file("1 7\n1 2\n"), "-N", 8, "-s", 2)[0] == {"g": [1, 2], "degree": 2}
    assert best(file("1 3\n1 7\n"), "-N", 12, "-s", 2)[0] == {"g": [1, 7], "degree": 3}


def test_the_options_for_a_column(run, file, tmp_path):
    path = file("j,old,new\n1,1,1\n2,3,7\n")
    (values := tmp_path / "v.csv").write_text("a,x,y\n0,1,1\n3,9,4\n")
    assert "degree 2" in run("degree", path, "-N", 5, "--column", "new")[1]
    assert "best of 2" in run("screen", path, "-N", 5, "-s", 3, "--column", 3)[1]
    both = ("check", path, "-N", 5, "-d", 2, "--values", values, "--column", "y")
    assert "name one with --rule-column" in run(*both)[2]
    assert run(*both, "--rule-column", "new")[0] == 0
    for words in (("degree", "-g", "1,2"), ("screen", "-s", 2)):
        assert "no file is given" in run(*words, "-N", 5, "--column", 1)[2]


def test_korobov_names_what_is_missing(run):
    assert "lacks -s, the dimension:" in run("degree", "--korobov", 7, "-N", 38)[2]
    assert "lacks -N, the number of points:" in run("degree", "--korobov", 7, "-s", 3)[2]
