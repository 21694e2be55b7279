"""The subcommand `cbc`."""

import itertools
import json

import pytest

import latwe
from latwe.runtime.jobs import Job

JOB = ["cbc", "-s", 6, "-N", 1000, "--alpha", 4, "--weights", "j^-2"]
G = (1, 297, 363, 51, 439, 477)


def test_it_prints_and_saves_the_rule(run, tmp_path):
    status, out, _ = run(*JOB, "-o", tmp_path / "rule.txt")
    assert status == 0
    assert "P_4 = 5.93514066494722e-6" in out and "-N 1000 -g 1,297,363,51,439,477" in out
    assert latwe.read_rule(tmp_path / "rule.txt").g == G


@pytest.mark.parametrize("option", [["--json"], ["-o", "-"]])
def test_its_json_is_a_rule_file(run, tmp_path, option):
    out = run(*JOB, *option)[1]
    (tmp_path / "rule.json").write_text(out, "utf-8")
    assert latwe.read_rule(tmp_path / "rule.json").g == G
    if option == ["--json"]:
        fields = json.loads(out)
        assert fields["p_alpha"] == fields["errors"][5] == "5.93514066494722e-6"


@pytest.mark.parametrize("more", [[], ["--embedded-from", 32], ["--order-weights", "1,2,6"]])
def test_after_ctrl_c_it_goes_on_to_the_same_vector(run, tmp_path, monkeypatch, more):
    job, path, lengths = (
        ["cbc", "-s", 7, "-N", 256, "--weights", "0.9^j", *more],
        tmp_path / "f",
        set(),
    )
    polls = itertools.count()
    with monkeypatch.context() as patch:
        patch.setattr(Job, "poll", lambda _: next(polls))
        whole = run(*job)[1]
    total = next(polls)
    for stop in range(1, total, total // 5):

        def poll(_, polls=itertools.count(), stop=stop):  # noqa: B008
            if next(polls) == stop:
                raise KeyboardInterrupt

        with monkeypatch.context() as patch:
            patch.setattr(Job, "poll", poll)
            status, out, _ = run(*job, "-o", path)
        g = latwe.read_rule(path).g
        assert status == 130 and f"-g {','.join(map(str, g))}\n" in out
        assert run(*job, "--start", path, "-o", path)[:2] == (0, whole)
        lengths.add(len(g))
    assert len(lengths) > 2


@pytest.mark.parametrize("option", [["-s", 3], ["-s", 9, "-N", 500]])
def test_it_never_overwrites_a_start_with_less(run, tmp_path, option):
    path = tmp_path / "rule.txt"
    run(*JOB, "-o", path)
    status, _, err = run("cbc", "--weights", 1, *option, "--start", path, "-o", path)
    assert status == 2 and "would overwrite" in err
    assert latwe.read_rule(path).g == G
    assert run("cbc", "--weights", 1, *option, "--start", path)[0] == 0


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("-s 3 -N 64", 2, "needs --weights"),
        ("-s 3 --weights 1", 2, "give -N"),
        ("-s 3 -N 64 --weights 1,2", 2, "2 entries"),
        ("-s 3 -N 60 --weights 1 --embedded-from 4", 2, "power of two"),
        ("-s 3 -N 64 --weights 1 -o no/such/folder", 2, "cannot write"),
        ("-s 3 -N 2**40 --weights 1", 3, "at most"),
    ],
)
def test_bad_options(run, words, status, message):
    found, out, err = run("cbc", *words.split())
    assert (found, out) == (status, "") and message in err
