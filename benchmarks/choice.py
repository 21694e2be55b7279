"""How well "auto" chooses: its time over that of the best engine, on jobs drawn at random."""

import math
import pickle
import random
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from measure import duration, group, race, ratio, rule, table, timed

from latwe import LatticeRule, weight_enumerator
from latwe.enumerators import engines
from latwe.enumerators.problem import Problem
from latwe.runtime.jobs import Job
from latwe.short_vectors.choice import attempt

JOBS, FIRST_CALLS = 200, 25
SECONDS = (1e-3, 0.25)  # a job is kept if its least estimate is in this range
HOPELESS = 30  # an engine whose estimate is so many times the least is not run
FIRST_CALL = """
import pickle, sys, time
import latwe
from latwe.enumerators import engines
job, engines.METHODS["auto"] = pickle.load(sys.stdin.buffer)
start = time.perf_counter()
latwe.weight_enumerator(job[0], job[1], max_weight=job[2], threads=1)
print(time.perf_counter() - start)
"""


class Drawn(NamedTuple):
    rule: LatticeRule
    d: int | None
    top: int | None

    @property
    def problem(self) -> Problem:
        return Problem.of(*self)

    def __str__(self) -> str:
        rank = f", rank {self.rule.rank}" * (self.rule.rank > 1)
        bits = f"2^{math.log2(self.rule.N):.1f}"
        return f"({bits}, {self.rule.s}){rank}, d = {self.d}, max_weight = {self.top}"


def drawn(seed: int = 0) -> Iterator[tuple[Drawn, list[engines.Plan]]]:
    """Jobs of any size, shape and rank that take a moment, each with the engines that may win."""
    rng = random.Random(seed)

    def spread(low: float, high: float) -> int:
        return round(low * (high / low) ** rng.random())

    while True:
        bits, s = spread(8, 64), spread(3, 1000)
        N = 2**bits if rng.random() < 0.5 else rng.randrange(2 ** (bits - 1), 2**bits)
        rank = min(s, rng.choice([1, 1, 1, 1, 1, 2, 4]))
        orders = (2 ** (bits // rank),) * rank
        d, top = rng.choice([(1, 0), (1, 0), (0, 1), (1, 1)])
        lattice = group(orders, s) if rank > 1 else rule(N, s, bits, odd=2**bits == N and s % 2)
        job = Drawn(lattice, spread(1, 300) if d else None, spread(2, 300) if top else None)
        plans = [engines.plan(job.problem, engine) for engine in engines.METHODS["auto"]]
        least = min(plan.seconds for plan in plans)
        if SECONDS[0] < least < SECONDS[1]:
            hopeful = [plan for plan in plans if plan.seconds < HOPELESS * least]
            yield job, [plan for plan in hopeful if not plan.obstacle()]


def by_engine(job: Drawn, engine: str, seconds: float = math.inf) -> bool:
    """Plan and run one engine, and say whether it finished in so many seconds."""
    with Job(1) as one:
        return bool(attempt(one, seconds, lambda: engines.plan(job.problem, engine).run(one)))


def first_call(job: Drawn, chosen: tuple[str, ...]) -> float:
    """The better of two times, each in a new process."""
    run = partial(subprocess.check_output, [sys.executable, "-c", FIRST_CALL])
    return min(float(run(input=pickle.dumps((tuple(job), chosen)))) for _ in range(2))


class Result(NamedTuple):
    excess: float
    best_seconds: float
    best: str
    job: Drawn


def compare(job: Drawn, plans: list[engines.Plan]) -> Result:
    auto = partial(weight_enumerator, job.rule, job.d, max_weight=job.top, threads=1)
    limit = 2 * timed(auto, 0.01) + 0.005
    times = {
        plan.engine: timed(partial(by_engine, job, plan.engine, limit), 0.02) for plan in plans
    }
    best = min(times, key=times.__getitem__)
    chosen, least = race([auto, partial(by_engine, job, best, 2 * limit)], 2 * limit)
    return Result(chosen / least, least, best, job)


def auto() -> None:
    jobs = drawn()
    results = [compare(*next(jobs)) for _ in range(JOBS)]
    long = [result for result in results if result.best_seconds > 0.01]
    new = [
        x._replace(excess=first_call(x.job, engines.METHODS["auto"]) / first_call(x.job, (x.best,)))
        for x in long[:FIRST_CALLS]
    ]

    def row(name: str, some: list[Result]) -> list[str]:
        worst, excesses = max(some, key=lambda x: x.excess), [x.excess for x in some]
        figures = map(ratio, np.percentile(excesses, [50, 95, 100]))
        return [name, f"{len(some)}", *figures, f"{worst.job}: {duration(worst.best_seconds)}"]

    rows = [
        row("up to 10 ms", [x for x in results if x.best_seconds <= 0.01]),
        row("above 10 ms", long),
        row("above 10 ms, in a new process", new),
    ]
    header = ["Jobs", "Number", "Median", "95% within", "Worst", "The worst job, at best"]
    table('The time of "auto" over that of the best engine, on one thread', header, rows)
