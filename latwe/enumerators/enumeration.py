"""Counting the dual vectors one by one, which is quick at any N when there are few."""

import math

from ..runtime import limits
from ..runtime.jobs import Job
from ..short_vectors.enumeration import cost, leaves, reduction
from ..short_vectors.enumeration._schnorr_euchner import Enumeration
from . import codewords
from .problem import Problem

REACH = f"up to {limits.MAX_BASIS_DIMENSION} dimensions"


def memory(problem: Problem) -> float:
    """The bytes of one thread's counts, and of the exact Gram–Schmidt vectors."""
    s = min(problem.s, limits.MAX_BASIS_DIMENSION)
    return 16 * problem.length + s * s * (problem.N.bit_length() / 3 + 100)


def seconds(problem: Problem) -> float:
    """The estimated time on one core, for a rule with a typical dual lattice."""
    if problem.lee:
        return codewords.seconds(problem)
    s, mean = problem.s, math.log(problem.N) / problem.s
    # In many dimensions volumes miss the sparse vectors, and the tree has about half of each.
    sparse = problem.bits() * math.log(2) / 2 - mean if s >= 32 else 0
    return cost.typical_seconds(s, problem.N, problem.top, problem.d, sparse)


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top). Each count is below 2^63, since its vectors are visited one by one."""
    if problem.lee:
        return codewords.count(problem, job)
    basis = reduction.reduced_basis(problem.generators, job.poll)
    enumeration = Enumeration(basis, problem.top, job.isa, job.poll)
    limits.check_work(
        cost.seconds(enumeration, problem.d),
        f"for {problem}, the enumeration engine",
        "this rule has very many short dual vectors, and a smaller max_weight would fit",
    )
    threads = limits.copies_that_fit(memory(problem), job.threads)
    return [1, *(2 * leaves.count(enumeration, problem.d, job, threads)[1:]).tolist()]
