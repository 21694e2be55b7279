"""What the benchmarks share: timing, rules to time, the C baselines, and printing tables."""

import contextlib
import functools
import os
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from latwe import LatticeRule

_BUILD = tempfile.TemporaryDirectory()


def timed(call: Callable[[], object], seconds: float = 2) -> float:
    """The best time of a call, repeated for about so long. A longer call runs once."""
    return race([call], seconds)[0]


def race(calls: Sequence[Callable[[], object]], seconds: float = 2) -> list[float]:
    """The best time of each call. They take turns, so that a slow spell meets them all."""
    best, end = [float("inf")] * len(calls), time.perf_counter() + seconds
    while best[0] == float("inf") or time.perf_counter() < end:
        for i, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def vector(N: int, s: int, seed: int = 0) -> list[int]:
    """A seeded random generating vector with g₁ = 1."""
    rng = random.Random(seed)
    return [1, *(rng.randrange(1, N) for _ in range(s - 1))]


def rule(N: int, s: int, seed: int = 0, odd: bool = False) -> LatticeRule:
    """A random rule. With `odd` its components are odd, as in every real vector for N = 2^m."""
    return LatticeRule(N, [x | odd for x in vector(N, s, seed)])


def group(orders: Sequence[int], s: int) -> LatticeRule:
    """A random rule whose group has these invariant factors."""
    rng, rank = random.Random(0), len(orders)
    return LatticeRule.from_generators(
        (n, [int(i == j) if j < rank else rng.randrange(n) for j in range(s)])
        for i, n in enumerate(orders)
    )


@contextlib.contextmanager
def instruction_set(name: str) -> Iterator[None]:
    """Force a code path for a while."""
    before = os.environ.get("LATWE_SIMD", "")
    os.environ["LATWE_SIMD"] = name
    try:
        yield
    finally:
        os.environ["LATWE_SIMD"] = before


@functools.cache
def run_c(name: str, *arguments: int) -> tuple[int, float]:
    """The answer of a baseline in C, and its best time in three runs."""
    command = [str(_compiled(name)), *map(str, arguments)]
    answers, times = zip(*(subprocess.check_output(command).split() for _ in range(3)), strict=True)
    return int(answers[0]), min(map(float, times))


@functools.cache
def _compiled(name: str) -> Path:
    source, program = Path(__file__).with_name(f"{name}.c"), Path(_BUILD.name, name)
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, "-O3", "-march=native", source, "-o", program], check=True)
    return program


def size(N: int, *rest: int) -> str:
    """Sizes such as (2^20, 10, 10)."""
    power = (N - 1).bit_length()
    text = {2**power: f"2^{power}", 2**power - 1: f"2^{power}−1"}.get(N) if N > 2**10 else None
    return f"({', '.join([text or str(N), *map(str, rest)])})"


def duration(seconds: float) -> str:
    """Three digits and a unit."""
    if seconds < 1e-4:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def ratio(x: float) -> str:
    """A speed-up."""
    return f"{x:.0f}×" if x >= 10 else f"{x:.2f}×"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
