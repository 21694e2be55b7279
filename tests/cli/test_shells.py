"""The command in other shells and on other systems: lost carets, and narrow encodings."""

import json
import os
import subprocess
import sys

import pytest
from samples import start

from latwe.cli import carets

KUO = "1,433461,472323"


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        (f"degree -N 220 -g {KUO}", "2^20"),
        (f"degree -N 210 -g {KUO}", "2^10"),  # an embedded vector, with components above 2^10
        (f"degree -N 29 -g {KUO}", "2^9"),
        (f"enumerator -N 106 -g {KUO} -d 1", "10^6"),
        ("degree -N 231 --korobov 65539 -s 3", "2^31"),
        ("degree -N 220 -g 1,137", None),
        ("degree -N 220 --korobov 37 -s 9", None),
        (f"degree -N 2^20 -g {KUO}", None),
        (f"degree -N 256 -g {KUO}", None),
        (f"degree -N 1021 -g {KUO}", None),
        (f"degree -N 201 -g {KUO}", None),
        ("degree -N 2^61-1 -g 1,5", None),
    ],
)
def test_a_lost_caret_draws_a_warning(run, line, meant):
    status, out, err = run(*line.split(), "--json")
    assert status == 0 and json.loads(out)
    assert f'write "{meant}"' in err if meant else "cmd.exe" not in err


def test_a_lost_caret_in_a_sum_is_refused(run):
    status, out, err = run("degree", "-N", "261-1", "-g", "1,5")
    assert (status, out) == (2, "") and 'write "2^61-1"' in err


def test_a_lost_caret_beside_a_file(run, tmp_path):
    (path := tmp_path / "g.txt").write_text(KUO.replace(",", "\n"))
    assert "N = 220 may be 2^20 without its ^" in run("degree", path, "-N", 220)[2]


@pytest.mark.parametrize("system", ["win32", "linux"])
def test_without_components_only_windows_warns(monkeypatch, capsys, system):
    monkeypatch.setattr(sys, "platform", system)
    for N in (220, 251, 256, 1000):
        carets.check_size(N)
    assert capsys.readouterr().err.count("warning") == (system == "win32")


@pytest.mark.parametrize(("power", "N"), [('"2^20"', 2**20), ("2^20", None)])
def test_a_power_through_the_shell_of_this_system(power, N):
    line = f'"{sys.executable}" -m latwe degree -N {power} -g {KUO} --json'
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    lost = N is None and sys.platform == "win32"
    assert json.loads(done.stdout)["N"] == (220 if lost else 2**20)
    assert ("cmd.exe" in done.stderr) == lost


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_signs_that_a_stream_cannot_encode_are_spelt_out(encoding):
    keywords = {"env": os.environ | {"PYTHONIOENCODING": encoding}, "encoding": encoding}
    with start("degree", "ρ≥Γ.中", **keywords) as process:
        assert r"cannot read rho>=Gamma.\u4e2d" in process.communicate()[1]
