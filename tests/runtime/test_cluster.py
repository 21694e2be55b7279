"""A real Dask cluster on loopback, and other executors."""

import json
import logging
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from samples import random_rule

import latwe
from latwe import search, weight_enumerator
from latwe.cli.cluster import executor as connect
from latwe.optimal import fewest
from latwe.runtime import jobs

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def killer(client):
    """A progress callback that kills one worker process once the work is under way."""
    client.wait_for_workers(2)
    victims = [min(client.run(os.getpid).values())]

    def progress(done, total):
        if victims and 0 < done < total / 2:
            psutil.Process(victims.pop()).kill()

    return progress, victims


def test_an_enumerator_survives_a_killed_worker(client):
    rule, (progress, victims) = random_rule(2**23 + 9, 12), killer(client)
    W = weight_enumerator(rule, 8, executor=client.get_executor(), progress=progress)
    assert not victims
    assert weight_enumerator(rule, 8) == W


def test_a_search_survives_a_killed_worker(client):
    progress, victims = killer(client)
    result = search(4, 10, max_rank=1, executor=client.get_executor(), progress=progress)
    assert not victims
    assert result == search(4, 10, max_rank=1)


def test_the_command(client, run):
    cluster = ("--json", "--scheduler", client.scheduler.address)
    for ranks, N, rank in (((), 45, 2), (("--max-rank", 1), 46, 1)):
        found = json.loads(run("search", "-s", 4, "--degree", 4, *ranks, *cluster)[1])
        assert (found["N"], found["rank"], found["optimal"]) == (N, rank, True)
    request = ("enumerator", "-N", 5, "-g", "1,2", "-d", 3, "--method", "modular")
    found = json.loads(run(*request, *cluster)[1])
    assert (found["counts"], found["method"]) == ([1, 0, 0, 4, 4, 0, 0], "modular")


def test_equal_calls_share_no_task(client):
    """The inner call submits the tasks that the outer one waits for, and then cancels them."""
    rule, executor, inner = random_rule(2**22 + 15, 12), client.get_executor(), []

    def interrupt(done, total):
        raise KeyboardInterrupt

    def repeat(done, total):
        if not inner:
            with pytest.raises(KeyboardInterrupt) as interruption:
                weight_enumerator(rule, 8, executor=executor, progress=interrupt)
            inner.append(interruption)

    W = weight_enumerator(rule, 8, executor=executor, progress=repeat)
    assert inner and weight_enumerator(rule, 8) == W


def test_a_worker_of_another_version_is_refused(client, run):
    def set_version(version):
        from latwe.runtime import remote

        remote.VERSION = version

    client.wait_for_workers(2)
    client.run(set_version, "0.9")
    try:
        words = ("search", "-s", 4, "--degree", 4, "--scheduler", client.scheduler.address)
        status, output, errors = run(*words)
    finally:
        client.run(set_version, latwe.__version__)
    assert (status, output) == (2, "") and "a worker has latwe 0.9" in errors


def test_the_command_keeps_the_tracebacks_of_dask_to_itself(client, caplog):
    logger = logging.getLogger("tornado.application")
    with connect(client.scheduler.address):
        logger.error("during")
    logger.error("after")
    assert "during" not in caplog.messages and "after" in caplog.messages


def test_a_time_limit_on_a_cluster(client):
    assert not search(6, 9, time_limit=1, executor=client.get_executor()).optimal


def test_tasks_are_small_and_few_are_in_flight(monkeypatch):
    monkeypatch.setattr(fewest, "REMOTE_TASK_SECONDS", 0)
    futures, peaks = [], []

    class Watched(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            task = pickle.dumps((function, arguments))
            assert len(task) < 1000
            function, arguments = pickle.loads(task)
            futures.append(super().submit(function, *arguments))
            peaks.append(sum(not future.done() for future in futures))
            return futures[-1]

    with Watched(1) as executor:
        assert search(4, 8, threads=1, executor=executor) == search(4, 8)
    assert max(peaks) <= jobs.LEAST_IN_FLIGHT < len(futures)
