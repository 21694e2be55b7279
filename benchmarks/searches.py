"""The search against the plain one in C, and the cost of a cluster."""

from collections.abc import Iterator
from functools import partial

from measure import duration, race, ratio, rule, run_c, table, timed

from latwe import search, weight_enumerator
from latwe.construction.bounds import least_points


def speed() -> None:
    N, slow = run_c("plain_search", 4, 10, 522)
    _, bounded = run_c("plain_search", 4, 10, least_points(4, 10))
    ours = partial(search, 4, 10, max_rank=1)
    assert ours().rule.N == N
    one, two = race([partial(ours, threads=1), partial(ours, threads=2)], 40)
    table(
        "The search for s = 4, ρ = 10, rank 1",
        ["Program", "Time", "Ratio"],
        [
            ["plain C, from N = 522", duration(slow), ""],
            ["plain C, from latwe's lower bound", duration(bounded), ratio(slow / bounded)],
            ["latwe, one thread", duration(one), f"{ratio(slow / one)} plain C"],
            ["latwe, two threads", duration(two), f"{ratio(one / two)} one thread"],
        ],
    )


def cluster() -> None:
    from distributed import Client, LocalCluster

    def rows() -> Iterator[list[str]]:
        yield [
            "an empty task's round trip",
            "",
            duration(timed(lambda: executor.submit(int).result())),
        ]
        jobs = {
            f"enumerator at (2^{m}, 12, 10)": partial(
                weight_enumerator, rule(2**m, 12), 10, method="modular"
            )
            for m in (14, 18, 21, 23)
        }
        jobs["search for s = 4, ρ = 11"] = partial(search, 4, 11)
        for name, job in jobs.items():
            times = race([partial(job, threads=1), partial(job, executor=executor)])
            yield [name, *map(duration, times)]

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as local,
        Client(local) as client,
    ):
        executor = client.get_executor()
        table("A Dask cluster on loopback", ["Job", "One local thread", "Two workers"], rows())
