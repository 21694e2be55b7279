"""Nothing is lost when a command ends badly, and its last words say what happened."""

import json
import logging
import re
from concurrent.futures import Future
from types import SimpleNamespace
from unittest import mock

import pytest
from samples import Inline, random_rule

import latwe
from latwe.cli import cluster
from latwe.runtime import progress, remote
from latwe.runtime.jobs import Job

HARD = random_rule(2**89 - 1, 60)
HARD_OPTIONS = ("-N", HARD.N, "-g", ",".join(map(str, HARD.g)), "--threads", 1)


@pytest.fixture
def ctrl_c(monkeypatch):
    """Ctrl-C arrives at the hundredth poll."""
    polls, poll = iter(range(100)), Job.poll

    def interrupted(job):
        if next(polls, None) is None:
            raise KeyboardInterrupt
        poll(job)

    monkeypatch.setattr(Job, "poll", interrupted)


def test_degree_prints_its_bounds(run, ctrl_c):
    status, out, err = run("degree", *HARD_OPTIONS, "--json")
    found = json.loads(out)
    assert (status, err, found["degree"]) == (130, "interrupted\n", None)
    assert 2 <= found["lower"] < 20 < found["upper"]  # rules of this size have a degree near 20


def test_certify_prints_its_bounds(run, ctrl_c):
    status, out, err = run("certify", *HARD_OPTIONS)
    assert (status, out) == (130, "") and re.match(r"proven so far: degree \d+ to \d+\n", err)


def test_profile_prints_its_drops(run, ctrl_c):
    status, out, _ = run("profile", *HARD_OPTIONS)
    second = latwe.degree(HARD.project([0, 1]))
    assert status == 130 and re.search(rf"^ +2 +{second} ", out, re.M) and "may fall" in out


def test_the_bar_of_degree_shows_bounds_and_no_time_left(run, monkeypatch):
    monkeypatch.setattr(progress, "BAR_DELAY", 0)
    _, _, err = run("degree", *HARD_OPTIONS, "--time-limit", 0.3, "--progress")
    assert re.search(r"degree \d+ to ", err) and "<" not in err


@pytest.mark.parametrize("spelling", ["rule.txt", "./rule.txt"])
@pytest.mark.parametrize("line", ["certify rule.txt -o", "profile rule.txt --plot"])
def test_an_input_is_not_overwritten(run, tmp_path, monkeypatch, line, spelling):
    monkeypatch.chdir(tmp_path)
    latwe.write_rule(latwe.LatticeRule(38, [1, 7, 11]), "rule.txt")
    before = (tmp_path / "rule.txt").read_bytes()
    status, _, err = run(*line.split(), spelling)
    assert status == 2 and "would overwrite the input" in err
    assert (tmp_path / "rule.txt").read_bytes() == before


def test_verify_on_a_rule_points_to_certify(run, tmp_path):
    for path in (tmp_path / "rule.txt", tmp_path / "rule.json"):
        latwe.write_rule(latwe.LatticeRule(38, [1, 7, 11]), path)
        assert "is not a certificate" in (err := run("verify", path)[2]) and "latwe certify" in err


@pytest.mark.parametrize("line", ["search -s 4 --degree 8", "construct -s 6 --degree 9"])
def test_a_lost_scheduler_leaves_the_best_rule(run, monkeypatch, tmp_path, line):
    class Lost(Inline):
        def submit(self, *_):
            raise RuntimeError("cannot schedule new futures after shutdown")

    client = mock.MagicMock(get_executor=Lost)
    dask = SimpleNamespace(Client=lambda *_, **__: client)
    monkeypatch.setattr(cluster.extras, "load", lambda *_: dask)
    status, _, err = run(*line.split(), "--scheduler", "there", "-o", tmp_path / "best.json")
    assert status == 2 and "scheduler at there was lost" in err and "version" not in err
    assert latwe.degree(latwe.read_rule(tmp_path / "best.json")) >= int(line[-1])


def test_only_the_tracebacks_about_our_cancelled_tasks_leave_the_log_of_dask(caplog):
    class Stalled(Inline):
        def submit(self, *_):
            self.replies.append(Future())
            return self.replies[-1]

    window = remote.Window(executor := Stalled(), lambda: 9.0, lambda: None)
    window.add(print)
    window.cancel()
    foreign = Future()
    foreign.cancel()
    deliver(executor.replies[0], "ours")
    deliver(foreign, "foreign")
    assert caplog.messages == ["foreign"]


def deliver(future, name):
    """What Dask does with a reply to a task that has been cancelled."""
    try:
        future.set_result(None)
    except Exception:
        logging.getLogger("tornado.application").exception(name)
