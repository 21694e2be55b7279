"""Tables of rules, vectors in source code, and the rules that latwe writes."""

import json
import re
import warnings

import numpy as np
import pytest
from hypothesis import given
from samples import DATA, generators, rule_of

import latwe
from latwe import InputError, LatticeRule, LimitError, read_rule, write_rule
from latwe.formats import vectors, writing
from latwe.runtime import limits

pytestmark = pytest.mark.filterwarnings("error")

RULE = LatticeRule(1021, [1, 76, 671, 967])  # 671 = 76² and 967 = 76³
RANK_2 = LatticeRule.from_generators([(36, [1, 2, 13]), (4, [0, 1, 1])])
VERSION_1 = DATA / "rule-v1.json"


@pytest.fixture
def read(tmp_path):
    def from_text(content, name="rule.txt", **keywords):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return read_rule(tmp_path / name, **keywords)

    return from_text


@pytest.mark.parametrize(
    "content",
    [
        "N,z1,z2,z3,z4,degree\n1021,1,76,671,967,5\n",
        "degree;g_3;g_2;g_1;g_0;Number of points\n5;967;671;76;1;1021\n",
        "s\tn\tz[1]\tz[2]\tz[3]\tz[4]\tP2\n4\t1021\t1\t76\t671\t967\t1.5e-3\n",
        "Punkte;z₁;z₂;z₃;z₄;Grad;Fehler\n1021;1;76;671,0;967;5;0,25\n",
        "Table 3\n\nname,N,a1,a2,a3,a4,note\nmine,1021,1,76,671,967,\n",
        "# N z1 z2 z3 z4 rho\n1.021e+03 1.000e+00 76 671 967 5\n",
        ",N,z1,z2,z3,z4\n0,1021,1,76,671,967\n",
        "      N  z1  z2   z3   z4\n0  1021   1  76  671  967\n",
        "N,1,2,3,4\n1021,1,76,671,967\n",
        "N z1 ... zs\n1021 1 76 671 967\n",
        "N,g\n1021,1,76,671,967\n",
        'N,vector,degree\n1021,"[1, 76, 671, 967]",5\n',
        "N,z,degree\n2^10-3,1 76 671 967,5\n",
        "| N | z1 | z2 | z3 | z4 |\n|--:|---|---|---|---|\n| 1021 | 1 | 76 | 671 | 967 |\n",
        "$N$ & $z_1$ & $z_2$ & $z_3$ & $z_4$ \\\\\n\\hline\n1021 & 1 & 76 & 671 & 967 \\\\\n",
        "N,s,a\n1021,4,76\n",
        "N,z1,z2,z3,z4,degree\n[count],,,,,\n1021,1,76,671,967,5\n",
        '{"N": 1021, "shift": [0.1, 0.2], "gen_vec": [[1, 76, 671, 967]]}',
        "```csv\nN,s,a\n-,-,-\n1021,4,76\n```\n",
        "N,j,z\n1021,1,1\n1021,2,76\n1021,3,671\n1021,4,967\n",
        '// mine\n{"version": 1.0, "generators": [["1021", [1, 76, 671, 967.0]]]}',
        '{"N": 1021.0, "g": [1, 76, 671, 967]}',
        "multiplier dimension modulus error\n76 4 1021 0.5\n",
        "# N = 1021\nz1,z2,z3,z4,degree\n1,76,671,967,5\n",
        "# s = 4\nN,a\n1021,76\n",
        "# N = 1021\n1021 1 76 671 967\n",
        '{"N": 1021, "s": 4, "a": 76}',
        '{"N": "1021", "g": [1, 76, 671, 967]}',
        '{"n": 1021, "z": [1, 76, 671, 967], "weights": [1, 0.5, 0.25, 0.125]}',
        "(1021; 1, 76, 671, 967)\n",
        "Our rule is (2^10-3; 1, 76, 671, -54).\n",
        "(1021; (1, 76, 671, 967))",
        "1021: 1, 76, 671, 967",
        "rules[1021] = {1, 76, 671, 967};",
        "N = 0x3fd\nz = {0x1, 0x4c, 0x29f, 0x3C7UL}",
        "N = 2^11-2^10-3\nz = [1, 76, 671, 967]",
        "N = 1021\nz1 = 1\nz2 = 76\nz3 = 671\nz4 = 967\n",
        repr(RULE),
    ],
)
def test_a_rule_with_its_N(read, content):
    assert read(content) == read(content, N=1021) == RULE
    assert read(content, s=2) == LatticeRule(1021, [1, 76])


@pytest.mark.parametrize(
    "content",
    [
        "1021 1 76 671 967",
        "1021,4,1,76,671,967",
        "4 1021 1 76 671 967",
        "z <- c(1L, 76L, 671L, 967L)",
        "/* a vector\n 3 4 */\nuint64_t z[4] = {1ULL, 76ull, /* third */ UINT64_C(671), 0x3c7};",
        "int z[1000] = {1, 76, 671, 967};",
        "let z = [1u64, 76_u64, 671, 967];",
        "z = (/ 1_int64, 76, &\n & 671, 967 /)",
        "z = [1, 76, \\\n 671, 967]",
        "1 76 \\\n671 967\n",
        "1, 76, 671,\n967\n",
        "1, 76,\n671, 967\n",
        "0x1 0x4c 0x29f 0x3c7",
        "{1: 1, 2: 76, 4: 967, 3: 671}",
        '{"0": 1, "1": 76, "2": 671, "3": 967}',
        "z(1) = 1; z(2) = 76\nz(3) = 671; z(4) = 967\n",
        "int z[] = {[0] = 1, [1] = 76, [2] = 671, [3] = 967};",
        "1 0.5 1\n2 0.25 76\n3 1e-3 671\n4 1e-4 967\n",
        "n,z\n1,1\n2,76\n3,671\n4,967\n",
        "1.021e+03 1.0 76.0 671.0 967.0",
        "# for N points, take\n# at N z1 and z2 first\n1 1\n2 76\n3 671\n4 967\n",
        "lattice for N points\n1 76 671 967\n",
        "# a rule for N\n1 76 671 967\n",
        "Table 2000: [1, 76, 671, 967]",
    ],
)
def test_a_vector_for_a_given_N(read, content):
    assert read(content, N=1021) == RULE


@pytest.mark.parametrize(
    "content",
    [
        "N,z1,z2,z3,z4\n1021,1,76,671,967\n38,1,7,11,13\n",
        "id,N,s,z1,z2,z3,z4\n1,38,4,1,7,11,13\n2,1021,4,1,76,671,967\n3,5,2,1,2\n",
        "38 1 7 11 13\n1021 1 76 671 967\n",
        "[[38, 1, 7, 11, 13], [1021, 1, 76, 671, 967]]",
        "{38: [1, 7, 11, 13],\n 1021: np.array([1, 76,\n 671, 967])}",
        '{"38": [1, 7, 11, 13], "1021": [1, 76, 671, 967]}',
        "{{38, {1, 7, 11, 13}}, {1021, {1, 76, 671, 967}}}",
        "(38; 1, 7, 11, 13)\n(1021; 1, 76, 671, 967)\n",
        '[{"N": 38, "g": [1, 7, 11, 13]}, {"N": 1021, "g": [1, 76, 671, 967]}]',
        '{"generators": [[38, [1, 7, 11, 13]]]}\n{"generators": [[1021, [1, 76, 671, 967]]]}\n',
    ],
)
def test_N_picks_from_a_table(read, content):
    assert read(content, N=1021) == RULE
    assert read(content, N=38, s=3) == LatticeRule(38, [1, 7, 11])
    with pytest.raises(InputError, match=r"several rules; give N, one of .*38 and 1021"):
        read(content)
    with pytest.raises(InputError, match="no rule in it has N=19"):
        read(content, N=19)


def test_s_picks_among_the_rules_of_one_N(read):
    content = "N,s,a\n1021,3,55\n1021,4,76\n2053,4,9\n"
    assert read(content, N=1021, s=4) == RULE
    assert read(content, s=3) == LatticeRule(1021, [1, 55, 983])
    with pytest.raises(InputError, match="give s, one of 3 and 4"):
        read(content, N=1021)
    assert read("N,a\n1021,76\n2053,9\n", N=1021, s=4) == RULE


@pytest.mark.parametrize(
    ("content", "g", "guess"),
    [
        ("N,z1,z2,z3,foo\n38,1,7,11,5", (1, 7, 11), '"foo" is not understood'),
        ("N,z1,z2,z3,h1\n38,1,7,11,5", (1, 7, 11), '"h1" is not understood'),
        ("N,a,b,c,d\n38,1,7,11,5", (1, 7, 11, 5), '"a, b, c, d" are taken as components'),
        ("N x y z degree\n38 1 7 11 5", (1, 7, 11), '"x, y, z" are taken as components'),
        ("eins,zwei,drei\n1,7,11", (1, 7, 11), "are taken as components"),
        ("N,generator\n38,7", (7,), "if it is a Korobov multiplier"),
        ("N,z2,z3\n38,7,11", (1, 7, 11), "the first is taken as 1"),
        ("76 1 7 11", (0, 1, 7, 11), "76 is taken as a component"),
        ("s,degree\n1,37\n2,7\n3,5", (37, 7, 5), "heading of a vector"),
        ("j,foo,error\n1,1,0.5\n2,7,0.6", (1, 7), '"foo" is taken as the vector'),
    ],
)
def test_a_guess_is_never_silent(read, content, g, guess):
    with pytest.warns(UserWarning, match=guess):
        assert read(content, N=38).g == g


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("N,z1,z2,z3\n38,1,7,11,5", "line 2: there are 4 headings, but this row has 5"),
        ("N,z1,z2,z3,degree\n38,1,7,5", "line 2: there are 5 headings, but this row has 4"),
        ("N,z1,z2,z3\n38,1,,11", "line 2: a cell is empty"),
        ("z1,z2,z3\n1,7,", "line 2: a cell is empty"),
        ("3_dims\n1\n7\n11", '"3_dims" is not an integer'),
        ("m,z1,z2\n38,1,7\n39,1,9", "no column is headed N"),
        ('{"N": 38, "weights": [1, 1, 1]}', "not a vector"),
        ("N,z1,z2,z4\n38,1,7,11", "do not number the components"),
        ("N,z1,z2,g1,g2\n38,1,7,1,9", "do not number the components"),
        ("N,s,z1,z2\n38,3,1,7", "line 2: the header says 3 components, but there are 2"),
        ("N,z1,z2\n38,1,7\n38,1,9", "line 3: this is a second rule with N=38"),
        ("N,z1,z2\n38,1,7\n45,1,7.5", 'line 3: "7.5" is not an integer'),
        ("N,z1,z2\n0,1,7", "at least 1"),
        ("n,z1,z2,z3\n3,1,7,11", "n is not above every component"),
        ("points,modulus,z1,z2\n38,19,1,7", "mean the same"),
        ("N,d,a\n38,3,7", "needs a dimension"),
        ("{1: 1, 2: 7, 4: 11}", "the key is 4 where an index would have 3"),
        ("z[0] = 1;\nz[1] = 7;\nz[2] = 7 * 7;", 'line 3: "7 \\* 7" is not an integer'),
        ("z[0] = 1; w[1] = 7", "more than one array"),
        ("r[38] = {1, 7, 11} * 2", "something is done"),
        ("r[0] = {1, 7}; r[1] = {1, 9}", "more than one list"),
        ("[[36, [1, 2, 13]], [4, [0, 1, 1]]]", "generators of one rule"),
        ("[1, None, 11]", "entry 2 is missing"),
        ("1 7 11\n13 17\n", "put brackets round it"),
        ("1 1 1\n2 2 7.5\n3 3 11.5\n", '"7.5" is not an integer'),
        ("# plattice\nN,z1,z2\n38,1,7", "polynomial lattice"),
        ('{"N": 38, "s": 3, "rank": 1, "profile": [37, 7, 5]}', "does not hold the rule"),
    ],
)
def test_what_is_in_doubt_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, N=38)


def test_the_dots_of_numpy_are_not_those_of_matlab(read):
    assert read("z = [1 7 11 ...\n 13 17 19];", N=38).s == 6
    for power in range(19):
        with pytest.raises(InputError, match="abridged"):
            read(str(np.arange(2000) + 10**power), N=38)


def test_the_name_of_a_vector_for_one_N(read):
    assert read("1 1\n2 283\n3 379\n", "lattice-29102-1024.3").N == 1024
    with pytest.warns(UserWarning, match="built for N=1024, not"):
        read("1 1\n2 283\n3 379\n", "lattice-29102-1024.3", N=512)


@given(generators())
def test_what_is_written_reads_back(tmp_path, pairs):
    rule = rule_of(pairs)
    for name in ("r.json", "R.JSON", "r.txt", "r.csv", "r")[: 2 if rule.rank > 1 else None]:
        write_rule(rule, tmp_path / name)
        assert read_rule(tmp_path / name) == read_rule(tmp_path / name, N=rule.N) == rule


@pytest.mark.parametrize("name", ["r.json", "r.txt", "a_base2_m10.txt", "lattice-1-4-8.9", "r.npy"])
def test_odd_rules_and_misleading_names(tmp_path, name):
    for N, g in [(1, [0]), (7, [1]), (3, [1, 1, 1]), (12, [2, 4]), (2**65536 - 1, [3, -1])]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            write_rule(LatticeRule(N, g), tmp_path / name)
            assert read_rule(tmp_path / name) == LatticeRule(N, g)
        assert bool(caught) == (name not in ("r.json", "r.txt"))


def test_version_1_is_read_and_written(tmp_path):
    assert read_rule(VERSION_1) == RANK_2
    write_rule(RANK_2, tmp_path / "r.json")
    assert (tmp_path / "r.json").read_text() == VERSION_1.read_text()


def test_the_text_is_that_of_lddata(tmp_path):
    write_rule(RULE, tmp_path / "r.txt")
    assert (tmp_path / "r.txt").read_text().startswith("# lattice\n")
    assert np.loadtxt(tmp_path / "r.txt", dtype=int).tolist() == [4, 1021, *RULE.g]


def test_our_other_files_hold_rules(read):
    assert read(latwe.certify(RANK_2).to_json()) == read(repr(RANK_2)) == RANK_2
    checkpoint = VERSION_1.with_name("checkpoint-v1.json")
    stated = json.loads(checkpoint.read_text())["generators"]
    assert read_rule(checkpoint) == LatticeRule.from_generators(stated)


def test_N_and_s_at_higher_rank():
    assert read_rule(VERSION_1, s=1) == LatticeRule(36, [1])
    with pytest.raises(InputError, match="fix N=144"):
        read_rule(VERSION_1, N=36)
    with pytest.raises(InputError, match="only 3 components"):
        read_rule(VERSION_1, s=4)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', 'its version is "2", and this latwe reads version 1'),
        ('"version": 1, ', "", 'its version is "null"'),
        ("latwe-rule", "latwe-net", 'the format "latwe-net" is unknown'),
        ("144", "145", 'N is "145", but the generators give 144'),
        ("29", "29.5", '"29.5" is not an integer'),
        ("29", "true", '"true" is not an integer'),
        ("0, 1, 1", "0, 1", "differ in length"),
        ("[4, ", "[", "list of pairs"),
        ("]]]}", "]", "cut off"),
        ('"s": 3', '"s": 3, "s": 3', "a key is repeated"),
    ],
)
def test_a_damaged_rule_file(read, old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(VERSION_1.read_text().replace(old, new))


def test_nothing_is_written_that_cannot_be_read(tmp_path, monkeypatch):
    (path := tmp_path / "r.txt").write_text("old")
    with pytest.raises(InputError, match=r"rank 2; give a name that ends in \.json"):
        write_rule(RANK_2, path)
    with pytest.raises(InputError, match="must be a LatticeRule"):
        write_rule(path, RULE)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20)
    with pytest.raises(LimitError, match="bytes"):
        write_rule(RULE, path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.parametrize("name", ["r.json", "r.txt"])
def test_the_range_of_an_embedded_vector_reads_back(tmp_path, name):
    writing.write(rule := LatticeRule(3**7, [1, 76]), tmp_path / name, least_N=27)
    found, entry = vectors.read(tmp_path / name, None, None)
    assert (found, entry.least_N) == (rule, 27)
