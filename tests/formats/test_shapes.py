"""Files of counts, and of dual bases."""

import json

import numpy as np
import pytest

from latwe import InputError, LatticeRule
from latwe.formats.shapes import read_dual_basis, read_values

pytestmark = pytest.mark.filterwarnings("error")

COUNTS = [1, 0, 0, 4, 2]


@pytest.mark.parametrize(
    "content",
    [
        "0 1\n3 4\n4 2\n",
        "M(a),a\n2,4\n1,0\n4,3\n",
        ",a,M\n0,0,1\n1,3,4\n2,4,2\n",
        "1 1\n2 0\n3 0\n4 4\n5 2\n",
        "M(1) = 1; M(2) = 0; M(3) = 0; M(4) = 4; M(5) = 2;",
        "M[0] = 1.0\nM[3] = 4.0\nM[4] = 2.0\n",
        "M0 = 1\nM3 = 4\nM4 = 2\n",
        "a=0: 1.0\na=3: 4.0\na=4: 2.0\n",
        "weight 0: 1\nweight 3: 4\nweight 4: 2\n",
        "a = 0, M = 1\na = 3, M = 4\na = 4, M = 2\n",
        "{0: 1.0, 3: 4.0, 4: 2.0}",
        "Counter({3: 4, 4: 2, 0: 1})",
        '{"N": 5, "g": [1, 2], "counts": {"0": 1, "3": 4, "4": 2}}',
        '{"weights": [0, 3, 4], "counts": [1, 4, 2]}',
        '[{"a": 0, "M": 1}, {"a": 3, "M": 4}, {"a": 4, "M": 2}]',
        "[(0, 1.0), (3, 4.0), (4, 2.0)]",
        "{0 -> 1., 3 -> 4., 4 -> 2.}",
        "a,0,3,4\nM,1,4,2\n",
        "M0,M1,M2,M3,M4\n1,0,0,4,2\n",
        "0,1,2,3,4\n1,0,0,4,2\n",
        "N,a,count,time\n5,0,1,0.5\n5,3,4,0.5\n5,4,2,0.5\n",
        "a,re,im\n0,1,0\n3,4,0\n4,2,0\n",
        "[1.+0.j 0.+0.j 0.-0.j 4.+0.j 2.+0.j]",
        "[(1+0j), 0j, -0j, (4+0j), np.complex128(2+0j)]",
        "1.0000 + 0.0000i\n0.0 - 0.0i\n0.0 + 0.0i\n4.0 + 0.0i\n2.0 + 0.0i\n",
        "{1. + 0. I, 0, 0, 4., 2.}",
        "values:\n- 1.0\n- 0.0\n- 0.0\n- 4.0\n- 2.0\n",
        "1, 0, 0, 8/2, 2",
    ],
)
def test_values(file, content):
    assert read_values(file(content), wanted=5) == COUNTS


@pytest.mark.parametrize("name", ["N", "n", "s", "d", "error"])
@pytest.mark.parametrize("one", ["1", "1.0"])
def test_a_list_that_may_start_beside_a_name(file, name, one):
    with pytest.warns(UserWarning, match=f'the 1 after "{name}" is not taken as the first'):
        read_values(file(f"{name} = {one},\n0,\n0,\n4,\n2\n"))
    assert read_values(file(f"{name} = {one},\n1,\n0,\n0,\n4,\n2\n")) == COUNTS


def test_values_that_leave_weights_out(file):
    with pytest.warns(UserWarning, match=r"M\(0\) = 1 is not checked"):
        assert read_values(file("1 0\n2 0\n3 4\n4 2\n"), wanted=5) == COUNTS
    with pytest.warns(UserWarning, match="taken to have the value 0"):
        assert read_values(file("0 1\n1 0\n3 4\n4 2\n"), wanted=5) == COUNTS
    assert read_values(file("0 1\n3 4\n"), wanted=5) == [1, 0, 0, 4, 0]
    assert read_values(file("0 1\n1 0\n2 0\n"), wanted=5) == [1, 0, 0]  # cut short, not sparse
    with pytest.raises(InputError, match=r"line 3: .* repeated"):
        read_values(file("a,M\n0,1\n0,2\n"))


@pytest.mark.parametrize("names", ["count,fft", "fft,count", "exact,mine", "x,y"])
def test_two_columns_of_values(file, names):
    path = file(f"a,{names}\n0,1,1\n3,4,5\n")
    with pytest.raises(InputError, match="name one with --column"):
        read_values(path)
    assert read_values(path, names.split(",")[1]) == read_values(path, 3) == [1, 0, 0, 5]


def test_an_imaginary_part_counts(run, file, tmp_path):
    def check(path):
        out = run("check", "-N", 5, "-g", "1,2", "-d", 2, "--values", path, "--json")[1]
        return json.loads(out)["mismatches"], json.loads(out)["max_error"]

    assert check(file("1+3/8j 0 0 4 0".replace("3/8", "0.375"))) == ([], 0.375)
    assert check(file("1 0 0 4.375+0.5j 0")) == ([3], 0.625)
    assert check(file("1 0.4+0.4j 0 4 0+0.5j"))[0] == [1, 4]
    assert check(file("a,real,imag\n0,1,0\n3,4,nan\n"))[0] == [3]
    np.save(tmp_path / "v.npy", np.array([1, 0, 2j, 4, 1e-9j]))
    assert check(tmp_path / "v.npy") == ([2], 2)


@pytest.mark.parametrize(
    "content",
    [
        "name,k1,k2\nb1,2,1\nb2,-1,2\n",
        "k1,k2,norm\n2,1,3\n-1,2,3\n",
        "   x  y\n0  2  1\n1 -1  2\n".replace("x  y", "k1 k2"),
        "basis:\n- [2, 1]\n- [-1, 2]\n",
        "basis:\n- - 2\n  - 1\n- - -1\n  - 2\n",
        '{"N": 5, "g": [1, 3], "basis": [[2, 1], [-1, 2]]}',
        "int B[2][2] = {{2, 1}, {-1, 2}};",
        "B[0] = [2, 1]\nB[1] = [-1, 2]\n",
        "[ 2  1]\n[-1  2]\n",
        "Matrix([[2, 1], [-1, 2]])",
        "| k1 | k2 |\n|---|---|\n| 2 | 1 |\n| -1 | 2 |\n",
        "\\begin{pmatrix}\n2 & 1 \\\\\n-1 & 2\n\\end{pmatrix}\n",
    ],
)
def test_bases(file, content):
    assert read_dual_basis(file(content)) == LatticeRule(5, [1, 3])


def test_a_matrix_by_its_name(file):
    path = file("A = [[1, 0], [0, 1]]\nB = [[2, 1], [-1, 2]]\n")
    with pytest.raises(InputError, match='"A" or "B" could be a basis'):
        read_dual_basis(path)
    assert read_dual_basis(path, "B") == LatticeRule(5, [1, 3])
