"""What `construct` reaches in its default time on one thread, beside a plain baseline."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measure import ratio, size, table

from latwe import LatticeRule, construct, degree, screen
from latwe.construction.bounds import highest_degree, least_points

OPTIMA = Path(__file__).parents[1] / "tools/optimal-rules.json"
BASELINE_SECONDS = 1
OPTIMUM_SECONDS = 1


def for_degree() -> None:
    def rows() -> Iterator[list[object]]:
        for s, rho, rank in [
            *[(3, 100, None), (4, 23, None), (5, 11, None), (5, 100, None), (8, 10, None)],
            *[(10, 13, None), (16, 7, 1), (100, 4, 1), (50, 6, None), (1000, 4, None)],
        ]:
            start = time.perf_counter()
            built = construct(s, rho, max_rank=rank, threads=1)
            seconds, N = time.perf_counter() - start, built.rule.N
            goal = f"{s}, {rho}{', rank 1' if rank else ''}"
            yield [goal, N, built.method, ratio(N / least_points(s, rho)), f"{seconds:.2f} s"]

    header = ["s, ρ", "N", "Family", "Over the lower bound", "Returns after"]
    table("Few points for a degree", header, rows())


def random_best(s: int, levels: list[int]) -> int:
    """Baseline: the greatest sum of degrees among random odd vectors, screened for a second."""
    rng, best, end = np.random.default_rng(0), 0, time.perf_counter() + BASELINE_SECONDS
    while time.perf_counter() < end:
        vectors = rng.integers(0, levels[-1], (1 + 2**18 // s**3, s)) | 1
        best = max(best, int(sum(screen(n, vectors, threads=1) for n in levels).max()))
    return best


def for_points() -> None:
    def rows() -> Iterator[list[object]]:
        for m, s, least in [
            *[(20, 4, 20), (20, 5, 20), (20, 10, 20), (20, 100, 20), (30, 12, 30), (32, 1000, 32)],
            *[(20, 5, 10), (20, 10, 10)],
        ]:
            levels = [2**i for i in range(least, m + 1)]
            built = construct(s, N=2**m, embedded_from=levels[0], threads=1)
            total = sum(degree(LatticeRule(n, built.rule.g)) for n in levels)
            goal = size(2**m, s) + (f", summed from 2^{least}" if least < m else "")
            bound = sum(highest_degree(s, n) for n in levels)
            yield [goal, total, built.method, random_best(s, levels), bound]

    header = ["(N, s)", "Degree", "Family", "Best random vector", "Upper bound"]
    table("A high degree for a number of points", header, rows())


def against_optima() -> None:
    def rows() -> Iterator[list[object]]:
        entries = json.loads(OPTIMA.read_text())
        for s in sorted({entry["s"] for entry in entries}):
            for key, rank in (("any_rank", None), ("rank_1", 1)):
                excess = {}
                for entry in (entry for entry in entries if entry["s"] == s):
                    rho, optimum = entry["degree"], LatticeRule.from_generators(entry[key]).N
                    built = construct(s, rho, max_rank=rank, time_limit=OPTIMUM_SECONDS)
                    excess[rho] = built.rule.N / optimum - 1
                assert min(excess.values()) >= 0
                missed = [f"{rho}: {share:.1%}" for rho, share in excess.items() if share]
                met = f"{len(excess) - len(missed)} of {len(excess)}"
                yield [s, "any" if rank is None else 1, met, ", ".join(missed) or "–"]

    header = ["s", "Rank", "Optima met", "Each other ρ, and its excess of points"]
    table("Against the proven optima, in 1 s on all cores", header, rows())
