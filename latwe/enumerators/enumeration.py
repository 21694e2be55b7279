"""Counting the dual vectors one by one, which is quick at any N when there are few."""

import itertools
import math
import threading
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ..lattices import reduction, tree
from ..lattices._walk import Walk
from ..runtime import limits
from ..runtime.jobs import Job, Poll
from .problem import Problem

# Measured on one core by `python benchmarks/run.py auto`.
NODE_SECONDS = 3e-8
SLOPE = 0.03  # the fall of log ‖b*‖ from one vector of a reduced basis to the next


def memory(problem: Problem) -> float:
    """The bytes of one thread's counts, and of the exact Gram–Schmidt vectors."""
    s = min(problem.s, limits.MAX_BASIS_DIMENSION)
    return 16 * problem.length + s * s * (problem.N.bit_length() / 3 + 100)


def seconds(problem: Problem) -> float:
    """The estimated time on one core, for a rule with a typical dual lattice."""
    s, mean = problem.s, math.log(problem.N) / problem.s
    if s > limits.MAX_BASIS_DIMENSION:
        return math.inf
    lengths = [mean - SLOPE * min(1.0, 4 * mean) * (k - (s - 1) / 2) for k in range(s)]
    # In many dimensions volumes miss the sparse vectors, and the walk meets about half of each.
    sparse = problem.bits() * math.log(2) / 2 - mean if s >= 32 else 0
    return reduction.seconds(s, problem.N) + _walk_seconds(problem, lengths, sparse)


def _walk_seconds(problem: Problem, lengths: list[float], least: float = 0) -> float:
    """The time of a walk, from the logarithms of ‖b*_k‖ and of the least number of nodes.

    The nodes at depth k are about the volume of the ball that the walk's tests leave, over that
    of the projected lattice.
    """
    s = problem.s
    radius = min(problem.top * min(1.0, math.sqrt(1.6 * math.log(2 * s) / s)), problem.d * s**0.5)
    volumes = itertools.accumulate(reversed(lengths))
    logs = (
        k * math.log(radius * math.sqrt(math.pi)) - math.lgamma(k / 2 + 1) - volume
        for k, volume in enumerate(volumes, 1)
    )
    return math.exp(min(max([least, *logs]), 400)) * NODE_SECONDS * (1 + s / 8)


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top). Each count is below 2^63, since its vectors are visited one by one."""
    basis = reduction.reduced_basis(problem.generators, job.poll)
    walk = Walk(basis, problem.top, job.isa, job.poll)
    logs = [math.log(x) / 2 for x in walk.determinants[: walk.levels + 1]]
    limits.check_work(  # a lopsided lattice has far more short vectors than a typical one
        _walk_seconds(problem, [upper - lower for lower, upper in itertools.pairwise(logs)]),
        f"for {problem}, the enumeration engine",
        "this rule has very many short dual vectors, and a smaller max_weight would fit",
    )
    tallies: dict[int, NDArray[np.int64]] = defaultdict(lambda: np.zeros(problem.length, np.int64))

    def tally(prefix: tuple[int, ...], poll: Poll) -> None:
        walk.tally(prefix, problem.d, tallies[threading.get_ident()], poll)

    threads = limits.copies_that_fit(memory(problem), job.threads)
    tree.cover(walk, tally, job, "enumeration", tallies.clear, threads)
    halves = sum(tallies.values(), np.zeros(problem.length, np.int64))
    return [1, *(2 * halves[1:]).tolist()]  # the walk visits one of v and −v
