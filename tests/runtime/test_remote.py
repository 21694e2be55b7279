"""Tasks on any executor: they take turns, end with their call, and need the caller's version."""

import functools
import multiprocessing
import sys
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import brute
import numpy as np
import pytest
from samples import Inline, random_rule

from latwe import InputError, search, weight_enumerator
from latwe.construction.goals import Fewest
from latwe.optimal import space
from latwe.optimal._extend import Extender
from latwe.optimal.space import Unit
from latwe.runtime import remote
from latwe.runtime.jobs import Job, OutOfTime


class Stalled(Executor):
    """Keeps its tasks for the test to run."""

    def __init__(self):
        self.tasks, self.futures = [], []

    def submit(self, function, *arguments):
        self.tasks.append((function, *arguments))
        self.futures.append(Future())
        return self.futures[-1]


def interrupt(done, total):
    raise KeyboardInterrupt


def echo(value, poll):
    return value


def count_down(name, turns, poll):
    if turns:
        raise remote.Unfinished(functools.partial(count_down, name, turns - 1))
    return name


def test_results_keep_their_order_over_turns():
    executor, turns = Inline(), [3, 0, 5, 1] * 20
    with Job(executor=executor) as job:
        assert list(job.map(count_down, enumerate(turns), remote=True)) == list(range(80))
    assert len(executor.replies) == sum(turns) + 80


def test_the_oldest_task_does_not_share_its_worker_with_the_whole_window():
    executor = Inline()
    with Job(1, executor=executor) as job:
        assert next(job.map(count_down, [(i, 50) for i in range(32)], remote=True)) == 0
    assert len(executor.replies) <= 32 + 2 * 50


@pytest.mark.parametrize(
    ("s", "degree", "orders"), [(8, 4, (186,)), (8, 4, (60, 3)), (9, 4, (250,))]
)
def test_a_trail_resumes_the_kernel(isa, s, degree, orders):
    """The search is broken off at every poll. It ends as an unbroken one does, and no sooner."""

    def first(trail, poll):
        maps = space._automorphisms(orders)
        return Extender(orders, maps, s, degree, isa, lambda: None).first(0, 1, trail, poll)

    def stop():
        raise OutOfTime

    whole, polls, trail, trails = np.zeros(s, np.int32), [], np.zeros(s, np.int32), []
    expected = first(whole, lambda: polls.append(whole.tolist()))
    while True:
        try:
            found = first(trail, stop)
            break
        except OutOfTime:
            trails.append(trail.tolist())
    assert (found, trail.tolist()) == (expected, whole.tolist())
    assert trails == sorted(trails) and abs(len(trails) - len(polls)) <= 1 <= len(polls)
    assert any(any(stop[2:]) for stop in trails)
    if found:
        assert brute.degree(list(zip(orders, zip(*found, strict=True), strict=True))) >= degree
        assert first(whole.copy(), lambda: None) == found


def test_a_search_in_the_shortest_turns(monkeypatch):
    monkeypatch.setattr(remote, "SLICE_SECONDS", 0)
    executor = Inline()
    assert search(4, 5, executor=executor) == search(4, 5)
    assert any(reply.rest for reply in executor.replies)
    goal, batch = Fewest(8, 4, 1), [(Unit(N, 0, 0, 1), (N,)) for N in (184, 186)]
    with Job(executor=executor) as job:
        (found,) = job.map(space.first_rule, [(goal, batch)], remote=True)
    assert any(reply.rest.keywords for reply in executor.replies if reply.rest)
    assert found == space.first_rule(goal, batch, lambda: None)


def test_a_task_that_cannot_be_cancelled_ends_after_its_turn(monkeypatch):
    monkeypatch.setattr(remote, "SLICE_SECONDS", 0)
    executor = Stalled()
    with pytest.raises(KeyboardInterrupt):
        search(12, 4, executor=executor, progress=interrupt)
    function, *arguments = executor.tasks[-1]
    assert any(function(*arguments).rest.keywords["trail"])


def test_a_queued_task_does_not_start_after_the_time_limit():
    executor = Stalled()
    with pytest.raises(OutOfTime), Job(executor=executor, time_limit=0.05) as job:
        list(job.map(echo, [(7,)], remote=True))
    ((function, *arguments),) = executor.tasks
    try:
        assert function(*arguments).expired
    except OutOfTime:  # the limit had passed even before the task was sent
        assert executor.futures[0].cancelled()


def overrun(poll):
    time.sleep(0.3)


def test_tasks_that_end_at_the_time_limit_are_not_cancelled(monkeypatch):
    """Dask logs a traceback for a task that is cancelled as it ends."""
    monkeypatch.setattr(remote, "DRAIN_SECONDS", 60)
    futures = []

    class Watched(ThreadPoolExecutor):
        def submit(self, *arguments):
            futures.append(super().submit(*arguments))
            return futures[-1]

    with Watched(1) as pool, pytest.raises(OutOfTime), Job(executor=pool, time_limit=0.05) as job:
        list(job.map(overrun, [()] * 4, remote=True))
    assert [future.cancelled() for future in futures] == [False] * 4


def test_a_worker_whose_calendar_is_ahead(monkeypatch):
    class Ahead(Inline):
        def submit(self, function, *arguments):
            with monkeypatch.context() as patch:
                patch.setattr(time, "time", lambda now=time.time: now() + 10**6)
                return super().submit(function, *arguments)

    assert search(4, 4, time_limit=1000, executor=Ahead()).optimal


def test_tasks_are_cancelled_though_their_generator_is_still_open():
    class FirstOnly(Stalled):
        def submit(self, function, *arguments):
            future = super().submit(function, *arguments)
            if len(self.futures) == 1:
                future.set_result(function(*arguments))
            return future

    executor = FirstOnly()
    with Job(executor=executor) as job:
        results = job.map(echo, [(7,)] * 5, remote=True)
        assert next(results) == 7
    assert [future.cancelled() for future in executor.futures] == [False, *[True] * 4]
    assert len(set(executor.tasks)) == 5  # equal work, and yet no two tasks are equal


def pretend_another_version():
    remote.VERSION = "0.9"


def pretend_the_first_release():
    sys.modules["latwe.runtime.remote"] = None


@pytest.mark.parametrize(
    ("pretence", "cause"),
    [(pretend_another_version, "has latwe 0.9"), (pretend_the_first_release, "earlier release")],
)
def test_other_versions_are_refused(pretence, cause):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), pretence) as executor:
        with pytest.raises(InputError, match=cause):
            search(4, 4, executor=executor)
        with pytest.raises(InputError, match=cause):
            weight_enumerator(random_rule(101, 3), 2, method="modular", executor=executor)
        assert executor.submit(abs, -1).result() == 1
