"""Measure every constant of latwe/runtime/costs.py again, by fitting each model to timed jobs.

A constant that is a tuple has one entry for each instruction set, and the one in use is fitted.
"""

import dataclasses
import itertools
import random
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from measure import group, rule, size, table, timed

from latwe import LatticeRule, cbc, p_alpha
from latwe.construction.construct import follow_plan, goal_of
from latwe.construction.goals import Fewest
from latwe.construction.portfolio import Portfolio
from latwe.enumerators import engines
from latwe.enumerators.fft.transform import Transform
from latwe.enumerators.problem import Problem
from latwe.fields.logarithms import Field
from latwe.optimal import space
from latwe.runtime import costs, machine
from latwe.runtime.jobs import Job
from latwe.short_vectors.enumeration import reduction
from latwe.short_vectors.enumeration._schnorr_euchner import Enumeration
from latwe.short_vectors.meet_in_the_middle import incremental
from latwe.worst_case import sums
from latwe.worst_case.cbc import search as cbc_search
from latwe.worst_case.cbc import terms
from latwe.worst_case.weights import Space

Case = tuple[Callable[[], float], Callable[[], object]]  # an estimate, and the job
Size = tuple[int | tuple[int, ...], int, int | None, int | None]  # N or orders, s, d, max_weight
STIFFNESS = 0.1  # a constant that the jobs hardly test stays near its present value

FEW = [(38, 3, 6, None), (7, 200, 5, None), (1021, 4, 40, None), (1021, 100, 3, None)]
MANY = [(65521, 6, 100, None), (2**20, 10, 10, None), (2**16, 1000, None, 4), (2**22, 20, None, 8)]
WIDE = [(5, 8, 5000, None), (2**16, 40, 1, None), (2**18, 24, 2, None)]
GROUPS = [((32,) * 3, 20, 3, None), ((4,) * 8, 20, 3, None), ((2,) * 15, 40, None, 3)]
FIRST = [(2**20, 3600, None, 8), (2**18, 99, None, 40), (2**12, 99, 3, 60), (2**22, 500, None, 3)]
PRIME = [(1021, 50, None, 5), (65521, 500, None, 6), (1048573, 99, None, 3), (64, 9, None, 4)]
PRIME += [(65521, 3000, None, 6), (262139, 2000, None, 3)]
BALLS = [(2**32, 1000, None, 3), (2**36, 400, None, 4), (2**20, 999, None, 4), (99, 9, None, 3)]
BALLS += [(2**30, 30, None, 9), (2**32, 3600, None, 4), (2**40, 200, None, 6), (2**99, 99, None, 6)]
BALLS += [(2**32, 9999, None, 2), (2**30, 12, None, 24), ((2**16,) * 2, 500, None, 4)]
BOXES = [(2**k, 10, 10, None) for k in (18, 20, 22, 24, 40)] + [(2**20, 8, 6, None)]
BOXES += [(2**28, 20, 2, None), (2**32, 12, 10, None), (2**24, 11, 6, None), (2**20, 6, 60, None)]
BOXES += [((2**12,) * 2, 12, 4, None), ((32,) * 4, 10, 4, None), (2**64, 14, 4, None)]
SHORT = [(2**20, 10, None, 26), (65521, 3, 20, None), (2**24, 20, None, 9), (2**40, 8, None, 300)]
WORDS = [((4,) * 9, 18, 2, None), (2000, 3, 1000, None), (8, 3, 4, None), ((2,) * 60, 78, 1, None)]
FLOATS = [(2**18, 10, 10, None), (65521, 5, 100, None), (2**18, 30, 1, None), (1021, 4, 40, None)]
TABLES = [(4096, 3, 500, None), (4099, 3, 2000, 900), (16, 3, 400, None), ((8,) * 5, 9, 3, None)]


def problem_of(N: int | tuple[int, ...], s: int, d: int | None, top: int | None) -> Problem:
    lattice: LatticeRule = rule(N, s) if isinstance(N, int) else group(N, s)
    return Problem.of(lattice, d, top)


def counting(engine: str, sizes: Sequence[Size], lee: bool = False) -> Iterator[Case]:
    for each in sizes:
        problem = dataclasses.replace(problem_of(*each), lee=lee)
        plan = partial(engines.plan, problem, engine)
        yield lambda plan=plan: plan().seconds, lambda plan=plan: plan().run(Job(1))


def floating() -> Iterator[Case]:
    for each in FLOATS + TABLES:
        make = partial(Transform, problem_of(*each))
        yield lambda make=make: make().seconds, lambda make=make: make().run(Job(1))


def reducing() -> Iterator[Case]:
    def prepare(lattice: LatticeRule) -> None:
        basis = reduction.reduced_basis(lattice.generators, lambda: None)
        Enumeration(basis, 2, machine.instruction_set(), lambda: None)

    for N, s in [(1021, 3), (2**20, 8), (2**32, 20), (2**40, 60), (2**200, 20)]:
        yield partial(reduction.seconds, s, N), partial(prepare, rule(N, s))


def scanning() -> Iterator[Case]:
    for s, radius in [(20, 2), (1000, 2), (1000, 3), (100, 4), (600, 4), (100, 5), (30, 8)]:
        generators = rule(2**61 - 1, s).generators
        scan = partial(incremental.scan, generators, 0, radius, Job(1))
        yield partial(incremental.seconds, generators, radius), scan


def evaluating() -> Iterator[Case]:
    for N, s, alpha, limbs in [(2**20, 100, 2, 2), (2**18, 100, 4, 3), (64, 5000, 2, 2)]:

        def estimate(N: int = N, s: int = s, degree: int = alpha // 2, K: int = limbs) -> float:
            constants = costs.ERROR_CONSTANT * K * s * (degree + 1)
            return N / 2 * sums.point_seconds(K, degree, s, 0) + constants

        yield estimate, partial(p_alpha, rule(N, s), alpha, lambda j: j**-2, threads=1)


def building() -> Iterator[Case]:
    for N, alpha in [(2**18, 2), (262139, 2), (2**16, 6)]:
        job = partial(cbc, 20, N=N, alpha=alpha, weights=0.1, threads=1)
        maker = terms.Maker(Space.of(20, alpha, 0.1, None, "korobov"), lambda: None)
        yield lambda N=N, maker=maker: 20 * cbc_search.cost(N, maker)[1], job


def searching() -> Iterator[Case]:
    for s, degree, N in [(3, 5, 37), (3, 20, 1601), (4, 9, 601), (5, 6, 283), (6, 5, 241)]:
        goal = Fewest(s, degree, 1)
        batch = [(space.Unit(N, 0, 0, 1), (N,))]
        yield partial(space.seconds, goal, N), partial(space.first_rule, goal, batch, lambda: None)


def taking_logarithms() -> Iterator[Case]:
    for p, degree in [(1009, 2), (101, 3), (53, 5), (23, 8)]:
        field = Field(p, degree)
        base, rng = field.generator(), random.Random(0)
        elements = [base ** rng.randrange(field.order) for _ in range(200)]
        job = partial(field.logarithms, base, elements, field.order, lambda: None)
        yield partial(field.seconds, len(elements), field.order), job


def planning() -> Iterator[Case]:
    problem = problem_of(1021, 10, 3, None)
    yield lambda: costs.PLANNING, partial(engines.plan, problem, "modular")


# For the constants that start with each word, the jobs that measure them.
MODELS: dict[str, Callable[[], Iterator[Case]]] = {
    "SWEEP": partial(counting, "sweep", BALLS + BOXES),
    "INCREMENTAL": scanning,
    "REDUCTION": reducing,
    "ENUMERATION": partial(counting, "enumeration", SHORT),
    "TABLE": partial(counting, "table", FEW + MANY + GROUPS),
    "MODULAR": partial(counting, "modular", FEW + MANY + WIDE + GROUPS),
    "POWERS": partial(counting, "powers", FIRST + PRIME + GROUPS[:1]),
    "LEE": partial(counting, "enumeration", WORDS, lee=True),
    "FFT": floating,
    "ERROR": evaluating,
    "CBC": building,
    "SEARCH": searching,
    "LOGARITHM": taking_logarithms,
    "PLANNING": planning,
}


def fit(model: str) -> Iterator[list[str]]:
    """Gauss–Newton steps on the logarithms of the constants and of the times."""
    names, cases = [name for name in vars(costs) if name.split("_")[0] == model], [*MODELS[model]()]
    isa, times = machine.instruction_set(), np.log([timed(job, 0.2) for _, job in cases])
    present = [getattr(costs, name) for name in names]

    def errors(logs: np.ndarray) -> np.ndarray:
        for name, value, factor in zip(names, present, np.exp(logs).tolist(), strict=True):
            many = isinstance(value, tuple)
            setattr(costs, name, tuple(x * factor for x in value) if many else value * factor)
        return np.append(np.log([estimate() for estimate, _ in cases]) - times, STIFFNESS * logs)

    logs, steps = np.zeros(len(names)), 0.05 * np.eye(len(names))
    before = np.exp(abs(errors(logs)[: len(cases)]).max())
    for _ in range(15):
        now = errors(logs)
        slopes = np.array([errors(logs + step) - now for step in steps]).T / 0.05
        logs -= 0.3 * np.linalg.lstsq(slopes, now)[0]
    after = np.exp(abs(errors(logs)[: len(cases)]).max())
    errors(0 * logs)
    for name, value, factor in zip(names, present, np.exp(logs), strict=True):
        value = value[isa] if isinstance(value, tuple) else value
        yield [name, f"{value:.2g}", f"{value * factor:.2g}"]
    yield [f"the worst factor of an estimate by {model}", f"{before:.2f}", f"{after:.2f}"]


def work_of_construct() -> Iterator[list[str]]:
    """How long a second of the work that `construct` counts really takes."""
    for s, N, least in [(5, 2**20, None), (100, 2**16, None), (8, 2**16, 2**8), (12, 2**30, None)]:
        portfolio, start = Portfolio(Job(1), 0, lambda _: None, 1.0, True), time.perf_counter()
        follow_plan(goal_of(s, N=N, embedded_from=least), portfolio)
        taken = (time.perf_counter() - start) / portfolio.spent
        yield [f"a second of WORK at {size(N, s)}", "1", f"{taken:.2g}"]


def measure() -> None:
    unknown = {name.split("_")[0] for name in vars(costs) if name.isupper()} - {*MODELS, "WORK"}
    assert not unknown, f"no jobs measure {unknown}"
    rows = itertools.chain(*map(fit, MODELS), work_of_construct())
    table("The table of costs", ["Constant", "Present", "Measured"], rows)
