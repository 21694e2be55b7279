"""The paper's method in floating point, with an error bound. docs/methods/fft.md derives the bound.

It shares no arithmetic with the exact engines.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...errors import PrecisionError
from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.jobs import Job, Poll, Progress
from ..problem import Problem
from . import factors
from ._products import sum_products
from .factors import Array, Circle, U

MAX_POINTS = 2**36  # of the rule; the roots of unity then take 50 MiB
ROUNDING_MARGIN = 1.01  # covers second-order terms, and the rounding of the bound itself
ALIAS_BITS = 40  # aliasing adds about 2^−this to a count
# A task is long enough to hide the making of its powers or tables, and short enough for balance.
TASK_SECONDS = 0.02
SETUPS_PER_TASK = 20


@dataclass(frozen=True, eq=False)
class FloatEnumerator:
    """The counts as `fft_enumerator` computes them, in floating point, each with an error bound.

    Attributes
    ----------
    values : ndarray of float
        values[a] approximates M(a), the number of dual vectors of weight a.
    error_bound : ndarray of float
        |values[a] − M(a)| ≤ error_bound[a]. It is infinite where anything overflowed.

    Examples
    --------
    >>> floats = fft_enumerator(LatticeRule(5, [1, 2]), 2)
    >>> bool(abs(floats.values[3] - 4) <= floats.error_bound[3] < 1e-10)
    True
    >>> floats.rounded()
    (1, 0, 0, 4, 0)
    """

    values: NDArray[np.float64]
    error_bound: NDArray[np.float64]

    def rounded(self) -> tuple[int, ...]:
        """The exact counts, or a PrecisionError if any bound is 1/2 or more."""
        doubtful = np.flatnonzero(~(self.error_bound < 0.5))
        if len(doubtful):
            raise PrecisionError(
                f"the error bound reaches 1/2 at {len(doubtful)} of {len(self.values)} weights "
                f"({self.error_bound[doubtful[0]]:.3g} at weight {doubtful[0]}), so rounding "
                "proves nothing; weight_enumerator gives the exact counts"
            )
        return tuple(round(x) for x in self.values.tolist())


def fft_enumerator(
    rule: LatticeRule,
    d: int | None = None,
    *,
    max_weight: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> FloatEnumerator:
    """The weight enumerator by the FFT method of Dick's paper, in double precision.

    Use it to reproduce the paper's method, or as an independent check. `weight_enumerator` gives
    the same counts exactly, and usually sooner.

    Parameters
    ----------
    rule : LatticeRule
        N may be at most 2^36.
    d : int, optional
        Count in the box {−d..d}^s, which gives d·s + 1 values. Without it there is no box.
    max_weight : int, optional
        Return exactly max_weight + 1 values. At least one of `d` and `max_weight` is needed.
    threads : int, optional
        The default is the cores that this process may use.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total).

    Returns
    -------
    FloatEnumerator
        The values and their error bounds. Its `rounded()` gives the exact counts if every bound
        is below 1/2.

    Examples
    --------
    >>> fft_enumerator(LatticeRule(5, [1, 2]), 3).rounded()
    (1, 0, 0, 4, 4, 0, 0)
    """
    problem = Problem.of(rule, d, max_weight)
    with Job(threads, progress) as job:
        return Transform(problem).run(job)


class Transform:
    """W at L points on the circle of radius 2^−e, and one inverse FFT of those values."""

    def __init__(self, problem: Problem) -> None:
        """Plan the work, and refuse it if it is past a limit."""
        self.problem = problem
        self.e, self.L = circle = _circle(problem)
        self.points = self.L // 2 + 1  # W has real coefficients, so the other values are conjugates
        name, n = f"the FFT method for {problem}", problem.generators[0][0]
        advice = "a smaller N would fit, and weight_enumerator goes further"
        limits.check_size(problem.N, MAX_POINTS, "the N of the FFT method", advice)
        cosets = problem.N // n
        count = (n // 2 + 1) * cosets * problem.s
        self.way = way = factors.choose(n, problem.d, circle, count)
        self.together = 1 + way.paired  # a pair counts as one of `terms`
        self.terms = (n // self.together // 2 + 1) * cosets
        self.bytes = way.bytes + 100 * problem.s
        advice = "a smaller N, d or max_weight would fit"
        limits.check_memory(self.bytes + 200 * self.L + 16 * problem.wanted, name, advice)
        term = self.together * problem.s * way.factor_seconds
        self.seconds = way.seconds(self.together * self.terms * problem.s)
        limits.check_work(self.seconds, name, advice)
        task = max(TASK_SECONDS / min(way.points, self.points), SETUPS_PER_TASK * way.setup_seconds)
        self.chunks = range(0, self.terms, math.ceil(task / term))

    def run(self, job: Job) -> FloatEnumerator:
        problem, L = self.problem, self.L
        at_points, errors = self._values(job)
        values, bound = np.zeros(problem.wanted), np.zeros(problem.wanted)
        weights = np.arange(problem.length)
        with np.errstate(all="ignore"):
            scaled = np.fft.irfft(at_points.conj(), L)[: problem.length]
            error = 2 * np.sum(errors + factors.transform_error(L) * np.abs(at_points)) / L
            values[weights] = np.ldexp(scaled, self.e * weights)
            bound[weights] = ROUNDING_MARGIN * (
                np.ldexp(error, self.e * weights) + self._aliasing(weights)
            )
        bound[~(np.isfinite(values) & np.isfinite(bound))] = np.inf
        return FloatEnumerator(values, bound)

    def _values(self, job: Job) -> tuple[Array, Array]:
        """W at the points, and bounds on the errors."""
        problem, way, chunks = self.problem, self.way, self.chunks
        orders, phases = problem.phases()
        sizes = np.ldexp(1.0, -self.e * np.arange(problem.d + 1))
        doubt = way.error * (2 * float(np.sum(sizes)) - 1)
        way.prepare(job.poll)

        def part(first: int, start: int, poll: Poll) -> Array:
            points = range(first, min(first + way.points, self.points))
            with np.errstate(all="ignore"):
                source = way.factors(points, poll)
            terms = range(start, min(start + chunks.step, self.terms))
            sums = sum_products(orders, phases, terms, source, doubt, job.isa, poll)
            return sums.transpose(1, 0, 2).reshape(6, -1)[:, : len(points)]

        batches = range(0, self.points, way.points)
        threads = limits.copies_that_fit(self.bytes, job.threads)
        job.begin(len(batches) * len(chunks), "FFT")
        parts = job.map(
            part,
            ((first, start) for first in batches for start in chunks),
            threads=threads if self.seconds > TASK_SECONDS / 4 else 1,
            uninterruptible=not way.polls,
        )
        totals = []
        with np.errstate(all="ignore"):
            for _ in batches:
                totals.append(next(parts))
                job.advance()
                for more in itertools.islice(parts, len(chunks) - 1):
                    _add(totals[-1], more)
                    job.advance()
            real, imaginary, real_rest, imaginary_rest, size, error = np.hstack(totals) / problem.N
            additions = self.together * min(chunks.step, self.terms) + 2 * len(chunks)
            rounding = (3 * problem.s + 3 + 2 * additions**2 * U) * U
            return (real + real_rest) + 1j * (imaginary + imaginary_rest), error + rounding * size

    def _aliasing(self, weights: Array) -> Array | float:
        """What the weights a + L, a + 2L, … add to weight a."""
        problem = self.problem
        if problem.d * problem.s < self.L:
            return 0.0
        bits: Array = _box_bits(problem, self.e - 1) + (self.e - 1) * weights - self.L
        return np.asarray(np.exp2(bits + 1))  # the 1 covers the rounding of the logarithms


def _circle(problem: Problem) -> Circle:
    """The e that makes the last wanted weight largest against the rest, and enough points."""
    whole = problem.d * problem.s + 1
    if problem.complete:
        return Circle(0, whole)
    e = min(range(32), key=lambda e: _box_bits(problem, e) + e * problem.top)
    if e == 0:
        return Circle(0, whole)
    needed = math.ceil(_box_bits(problem, e - 1)) + (e - 1) * problem.top + ALIAS_BITS
    return Circle(e, min(whole, max(problem.length, needed)))


def _box_bits(problem: Problem, e: int) -> float:
    """log₂ of the enumerator of the whole box at z = 2^−e, which bounds W there."""
    z, d = 2.0**-e, problem.d
    return problem.s * math.log2(1 + 2 * (z * (1 - z**d) / (1 - z) if e else d))


def _add(total: Array, more: Array) -> None:
    """Add the kernel's six rows, and keep what the first two round away, as the kernel does."""
    before = total[:2].copy()
    total += more
    part = total[:2] - before
    total[2:4] += (before - (total[:2] - part)) + (more[:2] - part)
