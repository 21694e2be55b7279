"""The driver of the convolution kernel: one table for each modulus, and the moduli on threads."""

import math

import numpy as np
from numpy.typing import NDArray

from .._kernel import Table
from ..runtime import limits
from ..runtime.jobs import Job, Poll
from . import primes
from .problem import Problem

# Measured on one core by `python benchmarks/run.py auto`.
ENTRY_SECONDS = 3.5e-9
ROW_SECONDS = 8e-8
COORDINATE_SECONDS = 6e-6


def memory(problem: Problem) -> float:
    """The bytes of one table."""
    return 8 * problem.length * limits.to_float(problem.N)


def seconds(problem: Problem) -> float:
    """The estimated time on one core."""
    N = limits.to_float(problem.N)
    row = N * ENTRY_SECONDS + N / limits.to_float(problem.generators[0][0]) * ROW_SECONDS
    return _moduli(problem) * (problem.steps * row + problem.s * COORDINATE_SECONDS)


def width(problem: Problem, job: Job) -> int:
    """How many threads the engine keeps busy."""
    return limits.copies_that_fit(memory(problem), min(job.threads, _moduli(problem)))


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top)."""
    moduli = primes.take(primes.primes(primes.WORD, 1), 1, problem.bound())
    assert moduli is not None  # there are 10^17 of them
    orders = [n for n, _ in problem.generators]

    def residues(modulus: int, poll: Poll) -> NDArray[np.int64]:
        table = Table(orders, problem.length, modulus, poll)
        for j, image in enumerate(zip(*(g for _, g in problem.generators), strict=True), 1):
            table.add_coordinate(image, problem.d)
            job.advance(min(j * problem.d, problem.top) + 1)
            poll()
        return table.counts()

    job.begin(len(moduli) * problem.steps, "convolution")
    counts = primes.Remainders(problem.length)
    tables = job.map(residues, [(p,) for p in moduli], threads=width(problem, job))
    for modulus, found in zip(moduli, tables, strict=True):
        counts.add(modulus, found, job.poll)
    return counts.values


def _moduli(problem: Problem) -> int:
    return math.floor(problem.bits() / 63) + 1
