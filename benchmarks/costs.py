"""Measure the constants of the cost models again, by fitting each model to timed jobs.

A constant that is a tuple has one entry for each instruction set, and the one in use is fitted.
"""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from types import ModuleType

import numpy as np
from measure import group, rule, table, timed

from latwe import LatticeRule
from latwe.enumerators import codewords, counting, enumeration
from latwe.enumerators.convolution import table as convolution
from latwe.enumerators.fft import factors
from latwe.enumerators.fft.transform import Transform
from latwe.enumerators.modular import engine as modular
from latwe.enumerators.powers import engine as powers
from latwe.enumerators.problem import Problem
from latwe.runtime import machine
from latwe.runtime.jobs import Job
from latwe.short_vectors.meet_in_the_middle import halves

Case = tuple[Callable[[], float], Callable[[], object]]  # an estimate, and the job
STIFFNESS = 0.1  # a constant that the jobs hardly test stays near its present value

# For each model: its module, its engine, its constants, and jobs (N or orders, s, d, max_weight).
FEW = [(38, 3, 6, None), (7, 200, 5, None), (1021, 4, 40, None), (1021, 100, 3, None)]
MANY = [(65521, 6, 100, None), (2**20, 10, 10, None), (2**16, 1000, None, 4), (2**22, 20, None, 8)]
GROUPS = [((32,) * 3, 20, 3, None), ((4,) * 8, 20, 3, None), ((2,) * 15, 40, None, 3)]
FIRST = [(2**20, 3600, None, 8), (2**18, 99, None, 40), (2**12, 99, 3, 60), (2**22, 500, None, 3)]
PRIME = [(1021, 50, None, 5), (65521, 500, None, 6), (1048573, 99, None, 3), (64, 9, None, 4)]
SPARSE = [(2**32, 1000, None, 3), (2**36, 400, None, 4), (2**20, 999, None, 4), (99, 9, None, 3)]
SHORT = [(2**20, 10, None, 26), (65521, 3, 20, None), (2**24, 20, None, 9), (2**40, 8, None, 300)]
WORDS = [((4,) * 9, 18, 2, None), (2000, 3, 1000, None), (8, 3, 4, None), ((2,) * 60, 78, 1, None)]
FLOATS = [(2**18, 10, 10, None), (65521, 5, 100, None), (2**18, 30, 1, None), (1021, 4, 40, None)]
TABLES = [(4096, 3, 500, None), (4099, 3, 2000, 900), (16, 3, 400, None), ((8,) * 5, 9, 3, None)]
MODELS = [
    (
        convolution,
        "convolution",
        "ENTRY COSET NEW_ENTRY FILL READ COORDINATE TABLE",
        FEW + MANY + GROUPS,
    ),
    (
        modular,
        "modular",
        "NARROW_STEP WIDE_STEP LADDER LOOKUP COEFFICIENT PRIME",
        FEW + MANY + GROUPS,
    ),
    (
        powers,
        "powers",
        "BUTTERFLY PRODUCT ENTRY CHIRP_ENTRY LOOKUP COORDINATE PART PRIME",
        FIRST + PRIME + GROUPS[:1],
    ),
    (halves, "ball", "BUILD COORDINATE ENTRY LOOKUP MATCH", [*SPARSE, (2**30, 30, None, 9)]),
    (enumeration, "enumeration", "NODE", SHORT),
    (codewords, "lee", "SETUP BASIS LETTER WORD", WORDS),
    (
        factors,
        "fft",
        "PRODUCT COSINE LOOKUP POWER TABLE BLUESTEIN_TABLE QUOTIENT ROOT",
        FLOATS + TABLES,
    ),
]


def case(engine: str, N: int | tuple[int, ...], s: int, d: int | None, top: int | None) -> Case:
    lattice: LatticeRule = rule(N, s) if isinstance(N, int) else group(N, s)
    problem = dataclasses.replace(Problem.of(lattice, d, top), lee=engine == "lee")
    if engine == "fft":
        return lambda: Transform(problem).seconds, lambda: Transform(problem).run(Job(1))
    chosen = counting.ENGINES["enumeration" if engine == "lee" else engine]
    return partial(chosen.seconds, problem), lambda: chosen.count(problem, Job(1))


def fit(module: ModuleType, names: Sequence[str], cases: Sequence[Case]) -> Iterator[list[str]]:
    """Gauss–Newton steps on the logarithms of the constants and of the times."""
    isa, times = machine.instruction_set(), np.log([timed(job, 0.3) for _, job in cases])
    present = [getattr(module, name) for name in names]

    def errors(logs: np.ndarray) -> np.ndarray:
        for name, value, factor in zip(names, present, np.exp(logs).tolist(), strict=True):
            many = isinstance(value, tuple)
            setattr(module, name, tuple(x * factor for x in value) if many else value * factor)
        return np.append(np.log([estimate() for estimate, _ in cases]) - times, STIFFNESS * logs)

    logs, steps = np.zeros(len(names)), 0.05 * np.eye(len(names))
    before = np.exp(abs(errors(logs)[: len(cases)]).max())
    for _ in range(20):
        slopes = np.array([errors(logs + step) - errors(logs) for step in steps]).T / 0.05
        logs -= 0.3 * np.linalg.lstsq(slopes, errors(logs))[0]
    after = np.exp(abs(errors(logs)[: len(cases)]).max())
    errors(0 * logs)
    for name, value, factor in zip(names, present, np.exp(logs), strict=True):
        value = value[isa] if isinstance(value, tuple) else value
        yield [module.__name__, name, f"{value:.2g}", f"{value * factor:.2g}"]
    yield [module.__name__, "the worst factor of an estimate", f"{before:.2f}", f"{after:.2f}"]


def measure() -> None:
    def rows() -> Iterator[list[str]]:
        for module, engine, names, jobs in MODELS:
            cases = [case(engine, *job) for job in jobs]
            yield from fit(module, [f"{name}_SECONDS" for name in names.split()], cases)

    table("The constants of the cost models", ["Module", "Constant", "Present", "Measured"], rows())
