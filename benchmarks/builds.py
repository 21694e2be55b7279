"""Time builds of latwe against each other: by two compilers, say, or before and after a change.

    python benchmarks/builds.py [--seconds T] [--only PATTERN] CHECKOUT CHECKOUT ...

Each checkout must have its kernels built in place. Each runs in a process of its own, on one
thread, and they take turns at every job, so that a slow spell of the machine meets them all.
"""

import argparse
import math
import multiprocessing
import os
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin

TURN_SECONDS = 0.03
LEAST_TURNS = 3


@cache
def jobs() -> dict[str, Callable[[], object]]:
    """One or more jobs for each kernel, from the tables of run.py. The longest are cut down."""
    from ablation import label, outcome
    from measure import group, instruction_set, rule, size, vector

    import latwe
    from latwe.construction.construct import goal_of

    found: dict[str, Callable[[], object]] = {}

    def add(name: str, function: Callable[..., object], *arguments: object, **keywords: object):
        found[name] = partial(function, *arguments, threads=1, **keywords)

    count = latwe.weight_enumerator
    for N, s, d in [(2**20, 10, 10), (2**26, 11, 10), (2**32, 32, 1), (1021, 10, 100)]:
        add(f"convolution {size(N, s, d)}", count, rule(N, s), d, method="convolution")
    for N, s, d in [(65521, 6, 100), (2**20, 10, 10), (2**15, 100, 2), (1021, 100, 10)]:
        add(f"modular {size(N, s, d)}", count, rule(N, s), d, method="modular")
    add("modular Z_16^5", count, group((16,) * 5, 24), 3, method="modular")
    add("Lee weights Z_4^10", latwe.lee_enumerator, group((4,) * 10, 24))
    for N, s, top in [(2**20, 3600, 8), (1048573, 1000, 8), (2**32, 1000, 3), (2**32, 3600, 4)]:
        add(f"first weights {size(N, s)}", count, rule(N, s, odd=N == 2**20), max_weight=top)
    for N, s, d in [(2**18, 10, 10), (65521, 5, 100)]:
        add(f"FFT {size(N, s, d)}", latwe.fft_enumerator, rule(N, s), d)
    add("generating_function (65521, 3)", latwe.generating_function, rule(65521, 3))

    weights = [j**-2 for j in range(1, 101)]
    for alpha, N, s in [(2, 2**20, 100), (4, 2**20, 100), (8, 2**20, 10), (2, 1021, 10)]:
        add(f"P_{alpha} {size(N, s)}", latwe.p_alpha, rule(N, s), alpha, weights)
    error = partial(latwe.p_alpha, rule(2**18, 100), 2, weights)
    add("P_2 to 100 digits", error, digits=100)
    add("P_2 with POD weights", error, order_weights=math.factorial)
    for alpha, N in [(2, 1048573), (2, 2**20), (4, 2**18), (6, 262139)]:
        add(f"cbc {size(N, 12)}, α = {alpha}", latwe.cbc, 12, N=N, alpha=alpha, weights=weights)

    for N, s in [(2**20, 4), (2**20, 8), (2**32, 12), (2**128, 8)]:
        add(f"degree {size(N, s)}", latwe.degree, rule(N, s))
        add(f"screen {size(N, s)}", latwe.screen, N, [vector(N, s, seed) for seed in range(200)])
    for N, s in [(2**32, 32), (2**61, 28), (2**26, 20), (2**26, 120), (2**20, 10**4)]:
        add(f"degree {size(N, s)}", latwe.degree, rule(N, s))
    for N, s in [(2**64, 12), (2**40, 28)]:
        add(f"certify {size(N, s)}", latwe.certify, rule(N, s))
    add("profile (2^20, 3600)", latwe.profile, rule(2**20, 3600, odd=True))
    add("dual_vectors (2^20, 250)", latwe.dual_vectors, rule(2**20, 250, odd=True), 4)
    add("search s=4 ρ=10", latwe.search, 4, 10, max_rank=1)
    for goal in [goal_of(5, 11), goal_of(16, 7), goal_of(10, N=2**20), goal_of(12, N=2**30)]:
        found[f"construct {label(goal)}"] = partial(outcome, goal, 0.3, 1)  # a fixed count of work

    for name in ("convolution (2^20, 10, 10)", "modular (65521, 6, 100)", "P_2 (2^20, 100)"):
        found[f"{name}, portable"] = instruction_set("portable")(found[name])
    return found


def enter(checkout: Path) -> None:
    """Make this process import latwe from the checkout."""
    sys.path.insert(0, str(checkout))


def names() -> list[str]:
    return list(jobs())


def turn(name: str) -> float:
    """The best time of a job in one turn."""
    from measure import timed

    return timed(jobs()[name], TURN_SECONDS)


def compare(processes: list[ProcessPoolExecutor], name: str, seconds: float) -> list[float]:
    """The best time of the first build, and each other's median ratio to it in the same round."""
    rounds, end = [], time.perf_counter() + seconds
    while len(rounds) < LEAST_TURNS or time.perf_counter() < end:
        rounds.append([process.submit(turn, name).result() for process in processes])
    ratios = (statistics.median(x[i] / x[0] for x in rounds) for i in range(1, len(processes)))
    return [min(x[0] for x in rounds), *ratios]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time builds of latwe against the first.")
    parser.add_argument("checkouts", nargs="+", type=Path, metavar="CHECKOUT")
    parser.add_argument("--seconds", type=float, default=4, help="for each job")
    parser.add_argument("--only", default="", metavar="PATTERN", help="the jobs that match this")
    arguments = parser.parse_args()
    for checkout in arguments.checkouts:  # or an installed latwe would be timed in its place
        if not (checkout / "latwe/__init__.py").exists():
            parser.error(f"{checkout} is not a checkout of latwe")
    if hasattr(os, "sched_setaffinity"):  # the cores of a shared machine differ in speed
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    spawn = multiprocessing.get_context("spawn")
    processes = [ProcessPoolExecutor(1, spawn, enter, (x.resolve(),)) for x in arguments.checkouts]
    every: list[list[float]] = []

    def rows() -> Iterator[list[str]]:
        for name in filter(re.compile(arguments.only).search, processes[0].submit(names).result()):
            first, *ratios = compare(processes, name, arguments.seconds)
            every.append(ratios)
            yield [name, f"{first * 1e3:.3g} ms", *(f"{x:.2f}" for x in ratios)]
        for summary in (min, statistics.median, max):
            yield [summary.__name__, "", *(f"{summary(x):.2f}" for x in zip(*every, strict=True))]

    print("| Job |", " | ".join(map(str, arguments.checkouts)), "|")
    print("|---" * (len(processes) + 1) + "|")
    for row in rows():
        print("|", " | ".join(row), "|", flush=True)
    for process in processes:
        process.shutdown()


if __name__ == "__main__":
    main()
