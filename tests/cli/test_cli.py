import contextlib
import errno
import io
import json
import os
import shlex
import signal
import sys

import brute
import pytest
from samples import random_rule, start

from latwe import WeightEnumerator, cli
from latwe.cli.actions import COMMANDS
from latwe.runtime import machine

RULE = ("-N", 38, "-g", "1,7,11")


def options(rule):
    return "-N", rule.N, "-g", ",".join(map(str, rule.g))


def test_json_of_each_subcommand(run):
    def answer(*words):
        status, out, _ = run(*words, "--json")
        assert status == 0
        return json.loads(out)

    small = ("-N", 5, "-g", "-1,2")
    assert answer("enumerator", *small, "-d", 3)["counts"] == [1, 0, 0, 4, 4, 0, 0]
    assert answer("check", *small, "--max-weight", 4)["ok"] is True
    assert (
        answer("degree", *RULE)["degree"]
        == answer("degree", *RULE, "--time-limit", 9)["lower"]
        == 5
    )
    assert answer("profile", *RULE)["profile"] == [37, 7, 5]
    assert answer("profile", "-N", "2**3", "-g", "1,3", "--embedded")["embedded"][1:] == [
        {"N": 4, "profile": [3, 1]},
        {"N": 8, "profile": [7, 3]},
    ]
    assert answer("certify", *RULE, "-s", 2)["degree"] == 7
    assert answer("points", *small, "--integers")["points"] == [
        [0, 0],
        [4, 2],
        [3, 4],
        [2, 1],
        [1, 3],
    ]
    assert answer("search", "-s", 4, "--degree", 4)["lower_bound"] == 45


def test_every_way_to_give_a_rule(run, tmp_path, monkeypatch):
    (basis := tmp_path / "basis.txt").write_text("4 0 0\n0 4 0\n0 0 4\n")
    assert run("degree", "--dual-basis", basis)[1] == "N = 64, s = 3, rank 3: degree 3\n"
    assert "degree 8" in run("degree", "--generator", "36:1,2,13", "--generator", "4:0,1,1")[1]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1\n7\n11\n")))
    assert run("degree", "-", "-N", 38) == (
        0,
        "N = 38, s = 3: degree 5\n",
        "N = 38, from the argument\n",
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0xFF", 255),
        ("2^576-2^240+1", 2**576 - 2**240 + 1),
        ("3*2**20 + 0x10", 3 * 2**20 + 16),
        ("-2^2+10", 6),
        ("10^3-1", 999),
    ],
)
def test_ways_to_write_an_integer(run, text, value):
    assert json.loads(run("degree", f"-N={text}", "-g", 1, "--json")[1])["N"] == value


def test_a_korobov_rule(run):
    assert run("points", "-N", 38, "--korobov", "-2^5+1", "-s", 3) == run("points", *RULE)
    assert "degree 15" in run("degree", "-N", "2^31", "--korobov", "0x10003", "-s", 3)[1]


@pytest.mark.parametrize("words", ["enumerator -d 3", "check -d 3", "degree", "profile", "points"])
def test_chosen_coordinates(run, words):
    wide = ("-N", 38, "-g", "7,11,0,1", "--coordinates", "4,1-2")
    found = json.loads(run(*words.split(), *wide, "--json")[1])
    assert found.pop("coordinates") == [4, 1, 2]
    assert found == json.loads(run(*words.split(), *RULE, "--json")[1])


def test_chosen_coordinates_keep_their_numbers(run, tmp_path):
    wide = ("-N", 38, "-g", "3,7,0,1,7", "--coordinates", "4,5,2")
    assert "k5=-1 k2=1  (component 2 repeats component 5)" in run("profile", *wide)[1]
    assert "numbers them 1 to 3" in run("certify", *wide, "-o", tmp_path / "c.json")[2]
    assert run("verify", tmp_path / "c.json", "-N", 38, "-g", "1,7,7")[0] == 0
    assert run("verify", tmp_path / "c.json", *wide)[0] == 0


def test_aliases_and_the_N_at_which_they_go(run, tmp_path):
    g = (1, 182667, 213731, 255351, 96013)
    status, out, _ = run("aliases", "-N", "2^13", "-g", ",".join(map(str, g)))
    rows = [line.split() for line in out.splitlines()[2:]]
    assert status == 0 and rows == [
        ["6", "2^14", "2^15", "k2=-1", "k3=1", "k4=-3", "k5=1"],
        ["6", "2^13", "2^14", "k1=1", "k2=1", "k3=1", "k4=1", "k5=2"],
    ]
    (path := tmp_path / "g.txt").write_text(str([7, *g]))
    assert (
        "2^15     k3=-1 k4=1 k5=-3 k6=1"
        in run("aliases", path, "-N", 8192, "--coordinates", "2-6")[1]
    )


@pytest.mark.parametrize(
    ("words", "g"),
    [
        ("-g 1,19,-45", (1, 19, -45)),
        ("--korobov 3 -s 3", (1, 3, 9)),
        ("--korobov 2^70+1 -s 3", (1, 2**70 + 1, (2**70 + 1) ** 2)),
        ("-g 5,19,0,1 --coordinates 4,1,2", (1, 5, 19)),
    ],
)
def test_aliases_against_brute_force(run, words, g):
    found = json.loads(run("aliases", "-N", 16, *words.split(), "--max-weight", 5, "--json")[1])
    duals = {k for a in range(1, 6) for k in brute.shell(3, a) if brute.is_dual([(16, g)], k)}
    assert {tuple(sign * x for x in k) for k in found["vectors"] for sign in (1, -1)} == duals
    assert found["weights"] == [sum(map(abs, k)) for k in found["vectors"]]
    for k, last in zip(found["vectors"], found["dual_up_to"], strict=True):
        assert brute.is_dual([(last or 2**999, g)], k)
        assert last is None or not brute.is_dual([(2 * last, g)], k)


def test_aliases_with_no_levels(run):
    assert run("aliases", *RULE, "--max-weight", 5)[1].endswith("no dual vector up to weight 5\n")
    assert run("aliases", "-N", "10^30", "-g", 1)[1].endswith(f"{10**30}  k1={10**30}\n")
    found = json.loads(run("aliases", "--generator", "2:1,0", "--generator", "2:0,1", "--json")[1])
    assert (found["vectors"], found["dual_up_to"]) == ([[2, 0], [0, 2]], None)


def test_the_rational_and_the_lee_enumerator(run):
    found = json.loads(run("enumerator", "-N", 5, "-g", "1,2", "--rational", "--json")[1])
    assert (found["numerator"], found["period"]) == ([1, 0, 0, 4, 4, 2, 4, 4, 0, 0, 1], 5)
    assert run("enumerator", "-N", 5, "-g", "1,2", "--rational")[1].endswith("/ (1 - z^5)^2\n")
    lee = ("enumerator", "-N", 4, "-g", "1,1", "--lee")  # the words 00, 13, 31 and 22
    assert json.loads(run(*lee, "--json")[1])["counts"] == [1, 0, 2, 0, 1]
    assert run(*lee)[1].endswith("W(1) = 4\n")
    assert run(*lee, "--max-weight", 3)[1].endswith("The sum is 3\n")


def test_a_rule_that_is_found_is_saved(run, tmp_path):
    assert run("search", "-s", 4, "--degree", 4, "-o", tmp_path / "r.json")[0] == 0
    assert json.loads(run("certify", tmp_path / "r.json")[1])["degree"] == 4
    assert run("search", "-s", 4, "--degree", 4, "-o", "-")[1] == (tmp_path / "r.json").read_text()
    assert run("search", "-s", 3, "--degree", 5, "-o", tmp_path / "r.txt")[0] == 0
    assert run("degree", tmp_path / "r.txt")[1] == "N = 38, s = 3: degree 5\n"


def test_a_rule_that_text_cannot_hold_is_still_printed(run, tmp_path):
    status, out, err = run("search", "-s", 4, "--degree", 4, "-o", tmp_path / "r.txt")
    assert status == 2 and "--generator 15:" in out and "ends in .json" in err
    assert list(tmp_path.iterdir()) == []


def test_the_output_is_checked_before_the_search(run, tmp_path, monkeypatch):
    monkeypatch.setattr(
        cli.actions.rules.fewest.Search, "run", lambda *_, **__: pytest.fail("it ran")
    )
    paths = [tmp_path, tmp_path / "absent" / "r.json", tmp_path / ("x" * 300)]
    if sys.platform != "win32":  # there a link needs a privilege
        paths.append(tmp_path / "link.json")
        paths[-1].symlink_to(paths[1])
    for path in paths:
        status, _, err = run("search", "-s", 4, "--degree", 4, "-o", path)
        assert status == 2 and "cannot write" in err


def test_verify_shows_progress_on_request(run, tmp_path, monkeypatch):
    run("certify", *RULE, "-o", path := tmp_path / "c.json")
    proven, asked = cli.actions.proofs.certificate.proven, []
    spy = lambda *given: asked.append(given[3]) or proven(*given)  # noqa: E731
    monkeypatch.setattr(cli.actions.proofs.certificate, "proven", spy)
    for flags in (["--progress"], ["--no-progress"], []):
        assert run("verify", path, *flags)[0] == 0
    assert asked == [True, False, False]


def test_certify_and_verify(run, tmp_path):
    path = tmp_path / "rule.json"
    assert run("certify", *RULE, "-o", path)[0] == 0
    status, out, _ = run("verify", path, *RULE)
    assert status == 0 and "[1, 7, 11]" in out and "exactly 5" in out
    assert run("verify", path, "-N", 38, "-g", "1,7,12")[0] == 1
    assert run("verify", path, "--max-work", 3)[0] == 3
    path.write_text(path.read_text().replace('"degree": 5', '"degree": 6'))
    assert run("verify", path)[:2] == (1, "")


def test_check_with_a_file_of_values(run, tmp_path):
    (values := tmp_path / "mine.txt").write_text("1\n0\nnan\n4.1\n0\n")
    status, out, _ = run("check", "-N", 5, "-g", "1,2", "-d", 2, "--values", values, "--json")
    assert (status, json.loads(out)["mismatches"], json.loads(out)["max_error"]) == (1, [2], None)


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("enumerator -N 0 -g 1 -d 1", 2, "N must be at least 1"),
        ("enumerator -N 5 -g 1,2.5 -d 1", 2, '"2.5"'),
        ("enumerator -N 5 -g 1,,2 -d 1", 2, "each component"),
        ("enumerator -N 5 -g 1,2 -d -1", 2, "d must be at least 0"),
        ("enumerator -N 5 -g 1,2", 2, "give -d"),
        ("enumerator absent.txt -N 5 -d 1", 2, "absent.txt"),
        ("enumerator -N 5 -g 1,2 -d 10^12", 3, "would fit"),
        ("enumerator -N 5 -g 1,2 -d 1 --plot W.xyz", 2, "format"),
        ("degree -N 1e6 -g 1", 2, '"1e6"'),
        ("degree -N 9^999999999 -g 1", 3, "bits"),
        ("degree -N 5 -g 1,2 -g 3,4", 2, "given twice"),
        ("enumerator -N 5 -g 1,2 --rational -d 0", 2, "-d does not go with --rational"),
        ("enumerator -N 5 -g 1,2 --lee --method modular", 2, "--method does not go with --lee"),
        ("enumerator -N 5 -g 1,2 --lee --rational", 2, "not allowed with"),
        ("enumerator -N 2^40 -g 1,3 --rational", 3, "would fit"),
        ("aliases -N 5 -g 1,2 --max-weight 9 --limit 3", 3, "would fit"),
        ("degree -g 1,2", 2, "give -N"),
        ("degree -N 38 -g 1,7-11", 2, '"7-11"'),
        ("degree -N 2^2^2 -g 1", 2, '"2^2^2"'),
        ("degree -N 2^60000*2^60000 -g 1", 3, "bits"),
        ("degree -N 5 --korobov 2", 2, "give -N and -s"),
        ("degree -N 5 --korobov 2 -s 2 -g 1,2", 2, "give one rule"),
        ("degree -N 5 -g 1,2 --coordinates 0,1", 2, "count up from 1"),
        ("degree -N 5 -g 1,2 --coordinates 3", 2, "has 3, but the rule has s=2"),
        ("degree -N 5 -g 1,2 --coordinates 1-2,2", 2, "coordinate 2 is given twice"),
        ("degree -N 5 -g 1,2 --coordinates 1,x", 2, "numbers and ranges"),
        ("degree -N 5 -g 1,2 --coordinates 1-999999999", 3, "dimension"),
        ("search -s 3 --degree 4 --checkpoint s.json -o ./s.json", 2, "overwrite the checkpoint"),
        ("degree", 2, "give one rule"),
        ("degree --generator 5", 2, "ORDER:COMPONENTS"),
        ("degree --generator 5:1 -N 5", 2, "does not go with"),
        ("degree -N 5 -g 1 --time-limit 1 --method ball", 2, "does not go with"),
        ("profile -N 5 -g 1 --embedded", 2, "power of two"),
        ("certify -N 5 -g 1 -o absent/rule.json", 2, "no folder"),
        ("search -s 3 --degree 4 --checkpoint absent/state.json", 2, "cannot write"),
        ("", 2, "required"),
    ],
)
def test_errors_name_their_cause(run, words, status, cause):
    found, out, err = run(*words.split())
    assert (found, out) == (status, "")
    assert cause in err


def test_help_and_version(run, isa):
    assert run("--version")[1].endswith(f"({machine.INSTRUCTION_SETS[isa]})\n")
    for name, examples in ((each.action.__name__, each.examples) for each in COMMANDS):
        shown = [x for x in run(name, "--help")[1].splitlines() if x.startswith("  latwe ")]
        for example, line in zip(examples, shown, strict=True):
            assert shlex.split(line) == ["latwe", name, *shlex.split(example)]
            assert not set("^*'") & set("".join(line.split('"')[::2]))  # safe in every shell
            assert cli.parser.parse(shlex.split(line)[1:]).action.__name__ == name


def test_the_profile_of_every_real_file(run, shared, tmp_path):
    for name, expected in json.loads(shared("vectors/expected.json").read_bytes()).items():
        status, out, _ = run("profile", shared(f"vectors/{name}"))
        assert status == (2 if "reject" in expected else 0)
        assert ("component 4392 repeats" in out) == ("33002" in name)


def test_counts_of_more_than_4300_digits_print(run, monkeypatch):
    long = WeightEnumerator((1, 10**5000), "modular")
    monkeypatch.setattr(cli.actions.counts, "weight_enumerator", lambda *_, **__: long)
    digits = "1" + "0" * 5000
    for extra in ((), ("--json",)):
        assert digits in run("enumerator", *RULE, "-d", 1, *extra)[1]
    assert str(long) == f"1 + {digits}z" and digits in repr(long)
    assert digits in run("certify", "-N", "10^5000", "-g", "1")[1]


def test_a_closed_pipe_ends_quietly():
    with start("points", "-N", "2^70", "-g", "1,3", "--integers") as process:
        assert [process.stdout.readline() for _ in range(2)] == ["0 0\n", "1 3\n"]
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_to_a_full_disk():
    with open("/dev/full", "w") as full, start("points", *RULE, stdout=full) as process:
        assert process.stderr.read() == "cannot write the output: No space left on device\n"
        assert process.wait() == 2


def test_a_full_disk_leaves_the_old_file(run, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (path := tmp_path / "rule.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    status, _, err = run("certify", *RULE, "-o", path)
    assert status == 2 and "No space left" in err
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


@pytest.mark.parametrize(
    "words",
    [
        ("enumerator", *options(random_rule(2**32, 20)), "-d", 10),
        ("enumerator", *options(random_rule(2**13, 60)), "-d", 30, "--method", "convolution"),
        ("enumerator", *options(random_rule(2**24, 9)), "--max-weight", 900, "--method", "powers"),
        ("check", *options(random_rule(2**30, 9)), "-d", 9, "--max-weight", 9, "--method", "ball"),
        ("screen", "-N", "2^40", "-s", 6),
        ("construct", "-s", 7, "--degree", 8, "--time-limit", 1000),
        ("degree", *options(random_rule(2**200, 70))),
        ("search", "-s", 7, "--degree", 8),
    ],
    ids=["modular", "convolution", "powers", "fft", "screen", "construct", "degree", "search"],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_terminal_shows_a_bar_and_ctrl_c_stops_the_job(words, threads):
    termios = pytest.importorskip("termios", reason="Windows has no pseudo-terminals")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with start(*words, "--threads", threads, stderr=terminal, preexec_fn=restore) as process:
        os.close(terminal)
        try:
            shown = b""
            while b"%|" not in shown:
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT
        finally:
            process.kill()
    with open(screen, "rb", buffering=0) as rest, contextlib.suppress(OSError):
        while True:
            shown += rest.read(4096)
    assert b"interrupted" in shown and b"Traceback" not in shown


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("enumerator -N 5 -g 1,2 --max-wieght 3", "--max-weight"),
        ("degree -n 5 -g 1,2", "-N"),
        ("degree -N 5 --korobv 2 -s 2", "--korobov"),
        ("construct -s 3 --degre 3", "--degree"),
        ("construct -s 3 --degree 3 --time=1", "--time-limit"),
        ("degree -N 5 -g 1,2 -json", "--json"),
    ],
)
def test_a_mistyped_option_suggests_its_neighbour(run, line, meant):
    status, out, err = run(*line.split())
    assert (status, out) == (2, "") and f"did you mean {meant}?" in err
