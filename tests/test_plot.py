import math
import sys

import pytest

import latwe
from latwe import LatticeRule

Figure = pytest.importorskip("matplotlib.figure").Figure


def test_counts_past_the_float_range():
    ax = Figure().add_subplot()
    assert latwe.plot.enumerator(latwe.WeightEnumerator((1, 0, 10**400), "modular"), ax) is ax
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [2, 400]]
    assert ax.yaxis.get_major_formatter()(400) == "$10^{400}$"


def test_a_profile_marks_its_drops():
    ax = latwe.plot.profile([37, 7, 7, 7, 0])
    assert ax.lines[1].get_xydata().tolist() == [[1, 37], [2, 7], [5, 0]]
    assert "0 from $s=5$" in [text.get_text() for text in ax.texts]


def test_the_heat_map_shows_every_level():
    profiles = {m: [2**m - 1, min(m, 5), 1, 1] for m in range(1, 31)}
    ax = latwe.plot.embedded(profiles, Figure().add_subplot())
    (mesh,) = ax.collections
    assert mesh.get_array().tolist() == [[min(p[0], 1024), p[1], 1] for p in profiles.values()]
    assert mesh.get_coordinates()[0, :, 0].tolist() == [0.5, 1.5, 2.5, 4.5]
    labels = {text.get_position(): text.get_text() for text in ax.texts}
    assert (labels[1, 20], labels[2, 4], labels[4, 4]) == ("1048575", "4", "1")
    assert latwe.plot.embedded({5000: [2**5000 - 1]}, Figure().add_subplot()).collections


def test_a_cross_check_shows_error_and_bound():
    rule = LatticeRule(5, [1, 2])
    ours = latwe.plot.cross_check(latwe.cross_check(rule, 2), Figure().add_subplot())
    assert [line.get_label() for line in ours.lines[:2]] == ["error bound", "error"]
    report = latwe.cross_check(rule, 2, values=[1, 0, 10, 4, math.nan])
    theirs = latwe.plot.cross_check(report, Figure().add_subplot())
    assert theirs.lines[0].get_ydata()[2] == 1 and theirs.lines[2].get_xdata().tolist() == [4]


@pytest.mark.parametrize(
    "words",
    [
        "enumerator -d 3",
        "enumerator -d 0",
        "enumerator --lee",
        "check -d 3",
        "profile",
        "profile --embedded",
    ],
)
def test_the_command_writes_a_picture(run, tmp_path, words):
    assert run(*words.split(), "-N", 64, "-g", "1,19,0", "--plot", tmp_path / "out.png")[0] == 0
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_without_the_extra(run, monkeypatch):
    for name in ("matplotlib.figure", "matplotlib.pyplot"):
        monkeypatch.setitem(sys.modules, name, None)
    status, _, err = run("profile", "-N", 5, "-g", "1,2", "--plot", "out.png")
    assert status == 2 and 'pip install ".[plot]"' in err
    with pytest.raises(ImportError, match=r"latwe\[plot\]"):
        latwe.plot.profile([4, 2])
