"""The weight enumerator against its baselines, and the growth of its cost."""

import math
import subprocess
import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from measure import duration, group, instruction_set, race, ratio, rule, run_c, size, table, timed

from latwe import LatticeRule, cross_check, fft_enumerator, lee_enumerator, weight_enumerator
from latwe.enumerators.problem import Problem
from latwe.runtime import machine

PEAK = """
import latwe
def peak():
    return next(int(x.split()[1]) for x in open("/proc/self/status") if x.startswith("VmHWM"))
with open("/proc/self/clear_refs", "w") as control:
    control.write("5")  # forget the import's peak, which would hide a small job's
before = peak()
if "{method}" == "fft":
    latwe.fft_enumerator(latwe.{rule!r}, {d})
else:
    latwe.weight_enumerator(latwe.{rule!r}, {d}, method="{method}")
print((peak() - before) / 1024)
"""


def numpy_formula(lattice: LatticeRule, d: int, block: int = 1024) -> np.ndarray:
    """Baseline: the paper's formula, vectorised over n, with rfft for the polynomial products."""
    N, length = lattice.N, d * lattice.s + 1
    padded = 1 << (length - 1).bit_length()
    cosines, k = 2 * np.cos(2 * np.pi * np.arange(N) / N), np.arange(d + 1)
    total = np.zeros(padded // 2 + 1, complex)
    for start in range(0, N, block):
        n = np.arange(start, min(start + block, N))
        product = np.ones((len(n), len(total)), complex)
        for x in lattice.g:
            coefficients = cosines[np.outer(n * x % N, k) % N]
            coefficients[:, 0] = 1
            product *= np.fft.rfft(coefficients, padded)
        total += product.sum(axis=0)
    return np.fft.irfft(total, padded)[:length] / N


def peak_memory(lattice: LatticeRule, d: int, method: str) -> float:
    """The most MiB that a job adds to a new process."""
    code = PEAK.format(rule=lattice, d=d, method=method)
    return float(subprocess.check_output([sys.executable, "-c", code]))


def speed() -> None:
    def rows() -> Iterator[list[str]]:
        for N, s, d, odd, baseline in [
            (2**20, 10, 10, True, "plain C"),
            (2**20, 10, 10, False, "plain C"),
            (65521, 6, 100, False, "plain C"),
            (2**18, 10, 10, True, "NumPy"),
            (2**18, 10, 10, False, "NumPy"),
        ]:
            lattice = rule(N, s, odd=odd)
            W = weight_enumerator(lattice, d)
            if baseline == "NumPy":
                assert tuple(np.rint(numpy_formula(lattice, d))) == W.counts
                slow = timed(partial(numpy_formula, lattice, d), 6)
            else:
                total, slow = run_c("plain_convolution", N, d, *lattice.g)
                assert total == W(1)
            cells = []
            for name in machine.AVAILABLE:
                with instruction_set(name):
                    ours = timed(partial(weight_enumerator, lattice, d, threads=1), 6)
                cells.append(f"{duration(ours)}, {ratio(slow / ours)}")
            kind = "odd" if odd else "any"
            yield [size(N, s, d), kind, f"{baseline}, {duration(slow)}", *cells]

    header = ["(N, s, d)", "Components", "Baseline", *machine.AVAILABLE]
    table("The enumerator on one thread", header, rows())
    modular = partial(weight_enumerator, rule(2**21, 10, odd=True), 10, method="modular")
    one, two = race([partial(modular, threads=1), partial(modular, threads=2)], 20)
    extra = peak_memory(rule(2**24, 10, odd=True), 10, "modular")
    call = partial(weight_enumerator, rule(2**24, 10), 10, threads=1)
    by_formula, by_default = timed(partial(call, method="modular"), 4), timed(call)
    table(
        "Threads and memory of the modular engine",
        ["(N, s, d)", "Measure", "Result"],
        [
            [size(2**21, 10, 10), "two threads against one", ratio(one / two)],
            [size(2**24, 10, 10), "peak memory", f"{extra:.1f} MiB"],
            [size(2**24, 10, 10), "the convolution against it", ratio(by_formula / by_default)],
        ],
    )


def large_boxes() -> None:
    def rows() -> Iterator[list[str]]:
        for N, s, d in [
            (2**20, 10, 10),
            (2**22, 10, 10),
            (2**24, 10, 10),
            (2**26, 11, 10),
            (2**26, 12, 10),
            (2**28, 20, 2),
            (2**32, 12, 10),
            (2**32, 32, 1),
            (2**32, 16, 5),
            (2**32, 24, 2),
            (2**61 - 1, 24, 2),
        ]:
            lattice = rule(N, s)
            call = partial(weight_enumerator, lattice, d, method="convolution")
            total, in_c = run_c("plain_sparse", N, d, *lattice.g)
            assert total == call()(1)
            one, two = race([partial(call, threads=n) for n in (1, 2)])
            memory = f"{peak_memory(lattice, d, 'convolution'):.0f} MiB"
            yield [size(N, s, d), duration(one), ratio(in_c / one), ratio(one / two), memory]

    header = ["(N, s, d)", "One thread", "Against sparse C", "Two threads", "Memory"]
    table("The convolution on sparse lists", header, rows())


def first_weights() -> None:
    def rows() -> Iterator[list[str]]:
        for N, s, top, odd in [(2**20, 3600, 8, True), (1048573, 1000, 8, False)]:
            call = partial(weight_enumerator, rule(N, s, odd=odd), max_weight=top, threads=1)
            found: list[object] = []
            slow = timed(lambda: found.append(call(method="modular")))  # noqa: B023
            assert found[0] == call()
            fast = timed(call)
            yield [
                size(N, s),
                f"{top}",
                call().method,
                *map(duration, (fast, slow)),
                ratio(slow / fast),
            ]
        for N, s, top in [
            (2**32, 1000, 3),
            (2**61 - 1, 600, 2),
            (2**36, 400, 4),
            (2**32, 100, 8),
            (2**32, 3600, 4),
        ]:
            call = partial(weight_enumerator, rule(N, s), max_weight=top, threads=1)
            yield [size(N, s), f"{top}", call().method, duration(timed(call, 0.5)), "–", "–"]

    header = ["(N, s)", "max_weight", "Engine", "Time", "Modular engine", "Ratio"]
    table("The first weights in many dimensions, on one thread", header, rows())


def checking() -> None:
    def rows() -> Iterator[list[str]]:
        convolution = partial(weight_enumerator, method="convolution")
        for N, s, d, odd in [(2**20, 10, 10, True), (2**20, 10, 10, False), (65521, 5, 100, False)]:
            lattice, kind = rule(N, s, odd=odd), "odd" if odd else "any"
            total, in_c = run_c("plain_convolution", N, d, *lattice.g)
            in_numpy = timed(partial(numpy_formula, lattice, d))
            assert total == convolution(lattice, d)(1) and cross_check(lattice, d).ok
            for name, job, method, baseline, slow in [
                ("convolution", convolution, "convolution", "plain C", in_c),
                ("`fft_enumerator`", fft_enumerator, "fft", "NumPy", in_numpy),
                ("`cross_check`", cross_check, None, "both", in_c + in_numpy),
            ]:
                one, two = race([partial(job, lattice, d, threads=n) for n in (1, 2)], 3)
                memory = f"{peak_memory(lattice, d, method):.0f} MiB" if method else ""
                against = f"{ratio(slow / one)} {baseline}"
                yield [
                    f"{size(N, s, d)}, {kind}",
                    name,
                    duration(one),
                    against,
                    ratio(one / two),
                    memory,
                ]

    header = ["(N, s, d)", "Job", "One thread", "Against", "Two threads", "Memory"]
    table("The two sides of the cross-check", header, rows())


def high_rank() -> None:
    def rows() -> Iterator[list[str]]:
        cyclic = partial(weight_enumerator, rule(2**20, 24), 3, method="modular", threads=1)
        for n, rank in [(1024, 2), (32, 4), (16, 5), (4, 10), (2, 20)]:
            lattice = group((n,) * rank, 24)
            call = partial(weight_enumerator, lattice, 3, method="modular", threads=1)
            ours, base = race([call, cyclic])
            lee = (
                duration(timed(partial(lee_enumerator, lattice, threads=1), 0.5)) if n < 99 else ""
            )
            yield [f"Z_{n}^{rank}", duration(ours), ratio(ours / base), lee]

    header = ["Group", "Modular engine", "Over rank 1", "`lee_enumerator`"]
    table("Groups of order 2^20, at s = 24 and d = 3, on one thread", header, rows())


def growth() -> None:
    def rows() -> Iterator[list[str]]:
        for method, (N, s, d) in (("modular", (65521, 10, 10)), ("convolution", (1021, 10, 10))):
            base = None
            for case in ((N, s, d), (10 * N + 1, s, d), (N, s, 10 * d), (N, 10 * s, d)):
                lattice = rule(*case[:2])
                call = partial(weight_enumerator, lattice, case[2], method=method, threads=1)
                bits = max(call().counts).bit_length()
                problem = Problem.of(lattice, case[2], None)
                moduli = math.ceil(bits / 26.5 if method == "modular" else problem.bits() / 63)
                seconds, work = timed(call), problem.N * problem.steps * moduli
                base = base or (seconds, work)
                yield [
                    method,
                    size(*case),
                    f"{bits}",
                    f"{moduli}",
                    duration(seconds),
                    ratio(seconds / base[0]),
                    ratio(work / base[1]),
                    f"{peak_memory(lattice, case[2], method):.1f} MiB",
                ]

    header = ["Engine", "(N, s, d)", "Bits", "Moduli", "Time", "Growth", "Predicted", "Memory"]
    table("Ten times N, d and s", header, rows())
