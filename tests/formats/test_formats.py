import io
import json
import math
import os
import warnings

import numpy as np
import pytest

from latwe import InputError, LatticeRule, LimitError, read_rule
from latwe.formats import vectors
from latwe.formats.shapes import read_dual_basis, read_values
from latwe.runtime import limits

G = (1, 19463, 17213, 5895)
COLUMN = "1\n19463\n17213\n5895\n"
HEADED = f"# lattice\n# Müller's vector\n4 # dimensions\n65536 # 2^16\n# coordinates:\n{COLUMN}"


def npy(array, **keywords):
    np.save(stream := io.BytesIO(), array, **keywords)
    return stream.getvalue()


def test_real_files(shared):
    for name, expected in json.loads(shared("vectors/expected.json").read_text()).items():
        path = shared(f"vectors/{name}")
        if "reject" in expected:
            for N in (None, 1024):
                with pytest.raises(InputError, match=" ".join(expected["reject"].split()[:2])):
                    read_rule(path, N=N)
            continue
        with warnings.catch_warnings(action="error"):
            rule, vector = vectors.read(path, None, None)
        found = {"N": rule.N, "s": rule.s, "first": list(rule.g[:5]), "last": rule.g[-1]}
        assert found | {"sum": sum(rule.g)} == {key: expected[key] for key in (*found, "sum")}
        assert vector.source.endswith(expected["N_from"])
        assert expected["N_min"] in (None, vector.least_N)


@pytest.mark.parametrize(
    "content",
    [
        COLUMN,
        COLUMN.strip(),
        COLUMN.replace("\n", "\r\n"),
        COLUMN.replace("\n", "\r"),
        COLUMN.replace("\n", "\n\n \t\n"),
        COLUMN.replace("\n", ",\n"),
        COLUMN.replace("\n", ";;\n"),
        COLUMN.replace("\n", ".0\n"),
        COLUMN.replace("\n", "\u00a0\n"),
        *(
            COLUMN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        f"# Größe\n% more\n// and more\n{COLUMN}".encode("latin-1"),
        f"Generating vector (2007) [3]\n\nz\n{COLUMN}",
        f"4-dimensional lattice vector\n{COLUMN}",
        f"# lattice\n{COLUMN}",
        "    1         1\n    2     19463\n    3     17213\n    4      5895\n",
        "j,g\n0,1\n1,19463\n2,17213\n3,5895\n",
        "g,j\n1,1\n19463,2\n17213,3\n5895,4\n",
        "j,g,note\n1,1,ok\n2,19463,ok\n3,17213,new\n4,5895,ok\n",
        ",0\n0,1\n1,19463\n2,17213\n3,5895\n",
        ",j,g\n0,1,1\n1,2,19463\n2,3,17213\n3,4,5895\n",
        'sep=;\n"j";"g"\n"1";"1"\n2;19463,0\n;\n3;17213\n4;5895\n',
        "1\t1\n2\t19463\n3\t17213\n4\t5895\n",
        ",,1\n,,19463\n,,17213\n,,5895\n",
        "1 19463 17213 5895",
        "z = 1, 19463,\n17213, 5895\n",
        "Generating vector: 1 19463 17213\n5895\n",
        f"g: {COLUMN}",
        "g,1,19463,17213,5895",
        "[1]     1 19463 17213\n[4]  5895\n",
        ",0,1,2,3\n0,1,19463,17213,5895\n",
        ",z1,z2,z3,z4\n0,1,19463,17213,5895\n",
        "j,z,error\n1,1,0.5\n2,19463,0.6\n3,17213,0.7\n4,5895,0.8\n",
        "static const unsigned z[4] = {1, 19463, 17213, 5895};",
        f"4 dimensions\n2^16 points\nM = 16\n{COLUMN}",
        f"4 # s\n{COLUMN}",
        f"# not a polynomial lattice\n{COLUMN}",
        "".join(f"{x} # dimension {j}\n" for j, x in enumerate(G, 1)),
        "g1,g2,g3,g4\n1, 19463, 17213, 5895,\n",
        "1;19463;17213;5895",
        "1\t19463\t17213\t5895",
        "[1, 19463, 17213, 5895]",
        "g = [1, 19463,\n     17213, 5895]  # mine\n",
        json.dumps(G, indent=2),
        json.dumps([list(G)]),
        json.dumps({"g": [str(x) for x in G]}),
        "z = [1; 19463; 17213; 5895];",
        "z = [1 19463 ...\n 17213 5895]';",
        "z = [1 1; 2 19463; 3 17213; 4 5895];",
        "[    1 19463 17213\n  5895]",
        "array([[    1, 19463, 17213,  5895]], dtype=uint64)",
        "np.array([1, 19463, 17213, 5895])",
        repr([np.int64(x) for x in G]),
        "(1, 19463, 17213, 5895)",
        "{1, 19463, 17213, 5895}",
        "".join(f"{x:.18e}\n" for x in G),
        "".join(f"{j:.18e} {x:.18e}\n" for j, x in enumerate(G)),
        npy(np.array(G)),
        npy(np.array([G], dtype=">u4")),
        npy(np.array(G, dtype=float)),
    ],
)
def test_files_as_people_save_them(file, content):
    assert read_rule(file(content), N=65536) == LatticeRule(65536, G)


@pytest.mark.parametrize(
    "content",
    [
        HEADED,
        HEADED.encode("latin-1"),
        HEADED.encode("utf-16"),
        "".join(f'"{line}"\r\n' for line in HEADED.splitlines()),
        f"# lattice\n4\n65536\n{COLUMN}",
        f"# Parameters for a lattice rule\n4  # 4 dimensions\n"
        f"65536 # modulus = n = 65536 points\n{COLUMN}",
        f"Ordinary // Construction method\n65536 // Number of points\n4 // Dimension of points\n"
        f"0 // Base\n0 // Maximum level\n{COLUMN}-nan // Merit\n2.5 // Time\n",
        f"Ordinary Lattice - Modulus = 2^16 - Generating vector = {list(G)}\nMerit: 3.4e+07\n",
        json.dumps({"N": 65536, "g": G}),
        f"N = 2**16\ng = {list(G)}\n",
        f"# N = 2 ** 16, s = 4\n{COLUMN}",
        f"65536 # N\n{COLUMN}",
        f"65536 # modulus\n4 # dimensions\n{COLUMN}",
        f"4 # s\n65536 # N\n{COLUMN}",
        "N,z1,z2,z3,z4\n65536,1,19463,17213,5895\n",
    ],
)
def test_N_from_the_file(file, content):
    with pytest.warns(UserWarning, match="its name says 1024"):
        assert read_rule(file(content, "mine_base2_m10.txt")) == LatticeRule(65536, G)
    assert read_rule(file(content), s=2) == LatticeRule(65536, G[:2])


@pytest.mark.parametrize(
    "name", ["lattice-1-1024-65536.4", "a_base2_m16.txt", "AB_4_16.txt", "v.4.16.npy"]
)
def test_N_from_the_name(file, name):
    assert read_rule(file(COLUMN, name)).N == 65536


@pytest.mark.parametrize("name", ["vector.txt", "run_2024_12.txt", "try_4_2.txt"])
def test_no_N_anywhere(file, name):
    with pytest.raises(InputError, match="give it with -N"):
        read_rule(file(f"# for N = 2^10, ..., 2^20\n# n = 4\n{COLUMN}", name))


def test_an_N_that_the_vector_was_not_built_for(file):
    path = file(COLUMN, "lattice-1-1024-65536.4")
    for N in (512, 5000, 2**17):
        with pytest.warns(UserWarning, match="was built for"):
            assert read_rule(path, N=N).N == N
    with warnings.catch_warnings(action="error"):
        assert read_rule(path, N=1024) == LatticeRule(1024, G)
    with pytest.warns(UserWarning, match="equals N"):
        read_rule(file(f"65536\n{COLUMN}"), N=65536)
    with pytest.warns(UserWarning, match="its name says 9"):
        read_rule(file(COLUMN, "lattice-1-1024-65536.9"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no line of it is made of numbers"),
        ("1\n3.5\n", 'line 2: "3.5" is not an integer'),
        ("3.5\n1\n", 'line 1: "3.5" is not an integer'),
        ("1\n1.23457E+17\n", "line 2: .* rounded"),
        ("1\n1.946e+06\n", "line 2: .* rounded"),
        (f"1\n{2.0**60:.18e}\n", "line 2: .* rounded"),
        ("1\nabc\n7\n", 'line 2: "abc" is not a number'),
        ("1\n#N/A\n7\n", 'line 2: "#N/A" is not an integer'),
        ("1\n#####\n7\n", "line 2"),
        ("NaN\n1\n7\n", 'line 1: "NaN" is not an integer'),
        ("1\n1_000\n", "line 2"),
        ("1\n٣\n", "line 2"),
        ("1,,7", "line 1: a cell is empty"),
        ("1\n433,461\n", "line 2: .* thousands"),
        ('1,1\n2,"433,461"\n', "line 2: .* thousands"),
        ("1\t433 461\t472 323", "line 1: .* thousands"),
        ("1 1\n2 7\n4 11\n", 'line 3: column 1 has "4" where an index would have 3'),
        ("1,1\n2,\n3,11\n", "line 2"),
        ("5 7\n9 11\n", "line 1: column 1"),
        ("j,g\n1,\n2,\n3,\n", "line 2: there is an index, but no column"),
        ("1,\n2,\n3,\n", "line 1: there is an index, but no column"),
        ("a;M\n0;\n1;\n2;\n", "line 2: there is an index, but no column"),
        ("1\t\n2\t\n3\t\n", "line 1: there is an index, but no column"),
        ("j,a,b\n1,1,1\n2,7,9\n", "line 3: column 2"),
        ("1\n2.000\n", "line 2: .* thousands"),
        ("mine = 1, 7, 11,\n13, 17, 19\n", "line 1"),
        ('1\n7\n""\n11\n', "line 3: a cell is empty"),
        ("1.#QNAN\n7\n", "line 1"),
        ("1, 182,667, 469,891", "line 1: .* thousands"),
        ("1 182\u202f667 469\u202f891", "line 1: .* thousands"),
        (f"# N = 65536, s = 250\n{COLUMN}", "says 250 components"),
        (json.dumps({"s": 8, "g": G}), "says 8 components"),
        (f"250\n65536\n{COLUMN}", "look like s and N"),
        ("g = [1 7 11] - 1", "something is done"),
        ("1 1\n", "line 1: these may be two entries"),
        (HEADED.replace("5895\n", ""), "line 3: the header says 4 components, but there are 3"),
        (HEADED + "9\n", "line 3: the header says 4 components, but there are 5"),
        (f"4\n65536\n{COLUMN}", "line 1: .* look like s and N"),
        (f"0\n{COLUMN}", "line 1: .* pandas"),
        ("[1, 7, 11", "line 1: .* not closed"),
        ("[1 7 11 ... 4 5 6]", "abridged"),
        ("[1, 7, ..., 6]", '"..." is not an integer'),
        ("[1, [7, 11]]", "nested unevenly"),
        ("a = [1, 7]\nb = [1, 9]", "more than one list"),
        ("[1, 7, 11]\n38\n", "line 2: .* outside a list"),
        ("# dnet\n2\n1\n4\n2\n1 2\n", "digital net"),
        (
            "# Parameters for a polynomial lattice rule in base 2\n1\n2\n7\n1\n",
            "polynomial lattice",
        ),
        (
            "Polynomial Lattice - Modulus = 1033 - Generating vector = [1, 800]",
            "polynomial lattice",
        ),
        (b"PK\x03\x04rest", "zip archive"),
        (b"1\n2\n3\n4\n5\n\0\n", "line 6: this is not text"),
        (npy(np.array(G))[:-8], "says 4 entries, but the file holds 3"),
        (npy(np.array(G))[:20], "header .* damaged"),
        (npy(np.float32([1, 2**25])), "rounded"),
        (npy(np.array([1.5])), "not an integer"),
        (npy(np.ones((2, 2, 2), int)), "shape"),
    ],
)
def test_damage_is_named(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_rule(file(content), N=65536)


def test_a_first_number_with_a_word_before_it_is_not_dropped_silently(file):
    path = file("z\nabout 1\n7\n11\n")
    for read in (read_values, lambda path: read_rule(path, N=38)):
        with pytest.warns(UserWarning, match='line 2, "about 1"'):
            read(path)


def test_a_title_and_an_empty_cell_above_one_column(file):
    assert read_rule(file(f'My vector\n""\nz\n{COLUMN}'), N=65536).g == G


def test_nothing_is_unpickled(file, tmp_path):
    class Marker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "unpickled"),)

    with pytest.raises(InputError, match="unpickled"):
        read_rule(file(npy(np.array([Marker()]), allow_pickle=True)), N=5)
    assert not (tmp_path / "unpickled").exists()


def test_paths_and_sizes(file, tmp_path, monkeypatch):
    for path, cause in (
        (tmp_path / "absent", "No such file"),
        (tmp_path, "directory"),
        (7, "path"),
    ):
        with pytest.raises(InputError, match=cause):
            read_rule(path, N=5)
    with pytest.raises(InputError, match="only 4 components"):
        read_rule(file(COLUMN), N=5, s=5)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    with pytest.raises(LimitError, match="too large"):
        read_rule(file(COLUMN), N=5)


def test_components_of_more_than_4300_digits(file):
    assert read_rule(file(f"1\n1{'0' * 5000}\n"), N=10**5001).g == (1, 10**5000)


@pytest.mark.parametrize(
    "content",
    [
        "1\n-2.5e-13\n4.000001\n",
        "weight,value\r\n0,1.0\r\n1,-2.5E-13\r\n2,4.000001\r\n".encode("utf-16"),
        "a;M\n0;1\n1;-2,5e-13\n2;4,000001\n",
        "[ 1.00000000e+00 -2.50000000e-13  4.00000100e+00]",
        " ".join(f"{x:.18e}" for x in (1, -2.5e-13, 4.000001)),
        "1.0D+00\n\u22122.5D-13\n4.000001D+00\n",
        npy(np.array([1, -2.5e-13, 4.000001])),
    ],
)
def test_values(file, content):
    assert read_values(file(content)) == [1, -2.5e-13, 4.000001]


def test_values_lose_no_digit_and_keep_nan(file):
    found = read_values(file(f"nan\n{2**70 + 1}\n{2.0**70!r}\n{2**70 + 1}.0\n-inf\n"))
    assert math.isnan(found[0])
    assert found[1:] == [2**70 + 1, 2**70, 2**70 + 1, -math.inf]
    with pytest.raises(InputError, match="line 2"):
        read_values(file("1,0\n0,0\n4,0\n"))  # decimal commas in one column, or two columns


@pytest.mark.parametrize(
    "content",
    [
        "2 1\n-1 2\n",
        ",0,1\n0,2,1\n1,-1,2\n",
        "k1,k2\n2,1\n\u22121,2",
        "[[2, 1], [-1, 2]]",
        "2\n2 1\n-1 2\n",
        "k2,k1\n1,2\n2,-1\n",
        "{{2L, 0x1}, /* row 2 */ {-1L, 2L}}",
        "B = [2 1; -1 2];",
        "[[ 2  1]\n [-1  2]]",
        npy(np.array([[2, 1], [-1, 2]])),
    ],
)
def test_dual_bases(file, content):
    assert read_dual_basis(file(content)) == LatticeRule(5, [1, 3])


@pytest.mark.parametrize(
    ("content", "cause"),
    [("1 2\n2 4", "singular"), ("1 2\n3", "line 2"), ("2 2\n2 1\n-1 2", "square")],
)
def test_bad_dual_bases(file, content, cause):
    with pytest.raises(InputError, match=cause):
        read_dual_basis(file(content))


@pytest.mark.parametrize(
    "content",
    [
        "[2 1; -1 2]'",
        "np.array([[2, 1], [-1, 2]]).T",
        "Transpose[{{2, 1}, {-1, 2}}]",
        "B = 2*[2 1; -1 2]",
    ],
)
def test_arithmetic_on_a_basis_is_not_ignored(file, content):
    with pytest.raises(InputError, match="save the result"):
        read_dual_basis(file(content))


@pytest.mark.parametrize("cell", ["about -4", "(4)", "－４"])
def test_a_damaged_first_row_of_a_basis_is_named(file, cell):
    with pytest.raises(InputError, match=r"line 2: .* is not an integer"):
        read_dual_basis(file(f"k1,k2,k3\n{cell},-1,1\n-7,1,0\n38,0,0\n"))


@pytest.mark.parametrize(
    ("text", "status"),
    [("1 + 14z^6 + 2z^12\n", 0), ("W(z) = 1 + 14*z**6 + 2 z^12", 0), ("1 + z + 14z^6 + 2z^12", 1)],
)
def test_an_enumerator_reads_back_as_it_is_printed(run, tmp_path, text, status):
    (path := tmp_path / "W.txt").write_text(text)
    assert run("check", "-N", 38, "-g", "1,7,11", "-d", 4, "--values", path)[0] == status
