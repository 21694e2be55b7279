"""Counting the dual vectors one by one, which is quick at any N when there are few."""

import itertools
import math
import threading
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from ..runtime import limits
from ..runtime.jobs import Job, Poll
from ..short_vectors.enumeration import reduction, subtrees
from ..short_vectors.enumeration._schnorr_euchner import Enumeration
from . import codewords
from .problem import Problem

REACH = f"up to {limits.MAX_BASIS_DIMENSION} dimensions"

# Measured on one core by `python benchmarks/run.py costs`.
NODE_SECONDS = 1.2e-8
SLOPE = 0.03  # the fall of log ‖b*‖ from one vector of a reduced basis to the next


def memory(problem: Problem) -> float:
    """The bytes of one thread's counts, and of the exact Gram–Schmidt vectors."""
    s = min(problem.s, limits.MAX_BASIS_DIMENSION)
    return 16 * problem.length + s * s * (problem.N.bit_length() / 3 + 100)


def seconds(problem: Problem) -> float:
    """The estimated time on one core, for a rule with a typical dual lattice."""
    if problem.lee:
        return codewords.seconds(problem)
    s, mean = problem.s, math.log(problem.N) / problem.s
    # In many dimensions volumes miss the sparse vectors, and the walk meets about half of each.
    sparse = problem.bits() * math.log(2) / 2 - mean if s >= 32 else 0
    return typical_seconds(s, problem.N, problem.top, problem.d, sparse)


def typical_seconds(s: int, N: int, top: int, d: int, least: float = 0) -> float:
    """The time to reduce a typical basis and walk it, with at least e^least nodes."""
    if s > limits.MAX_BASIS_DIMENSION:
        return math.inf
    mean = math.log(N) / s
    lengths = [mean - SLOPE * min(1.0, 4 * mean) * (k - (s - 1) / 2) for k in range(s)]
    return reduction.seconds(s, N) + _walk_seconds(s, top, d, lengths, least)


def _walk_seconds(s: int, top: int, d: int, lengths: list[float], least: float = 0) -> float:
    """The time of a walk, from the logarithms of ‖b*_k‖ and of the least number of nodes.

    The nodes at depth k are about the volume of the ball that the walk's tests leave, over that
    of the projected lattice.
    """
    share = min(1.0, math.sqrt(1.6 * math.log(2 * s) / s))
    log_radius = min(math.log(top) + math.log(share), math.log(d) + math.log(s) / 2)
    volumes = itertools.accumulate(reversed(lengths))
    logs = (
        k * (log_radius + math.log(math.pi) / 2) - math.lgamma(k / 2 + 1) - volume
        for k, volume in enumerate(volumes, 1)
    )
    return math.exp(min(max([least, *logs]), 400)) * NODE_SECONDS * (1 + s / 8)


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top). Each count is below 2^63, since its vectors are visited one by one."""
    if problem.lee:
        return codewords.count(problem, job)
    basis = reduction.reduced_basis(problem.generators, job.poll)
    walk = Enumeration(basis, problem.top, job.isa, job.poll)
    logs = [math.log(x) / 2 for x in walk.determinants[: walk.levels + 1]]
    lengths = [upper - lower for lower, upper in itertools.pairwise(logs)]
    limits.check_work(  # a lopsided lattice has far more short vectors than a typical one
        _walk_seconds(problem.s, problem.top, problem.d, lengths),
        f"for {problem}, the enumeration engine",
        "this rule has very many short dual vectors, and a smaller max_weight would fit",
    )
    threads = limits.copies_that_fit(memory(problem), job.threads)
    return [1, *(2 * pairs(walk, problem.d, job, threads)[1:]).tolist()]


def pairs(walk: Enumeration, d: int, job: Job, threads: int | None = None) -> NDArray[np.int64]:
    """By weight, the pairs ±v within the walk's radius and the box d."""
    length = walk.radius + 1
    tallies: dict[int, NDArray[np.int64]] = defaultdict(lambda: np.zeros(length, np.int64))

    def tally(prefix: tuple[int, ...], poll: Poll) -> None:
        walk.tally(prefix, d, tallies[threading.get_ident()], poll)

    subtrees.cover(walk, tally, job, "enumeration", tallies.clear, threads)
    return sum(tallies.values(), np.zeros(length, np.int64))
