"""The paper's method in floating point, with an error bound. docs/fft.md derives the bound.

It shares no arithmetic with the exact engines.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ...errors import PrecisionError
from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.jobs import Job, Poll, Progress
from ..problem import Problem

Array = NDArray[Any]

U = 2.0**-53
ROOT_ERROR = 24 * U  # of one computed root of unity
UNDERFLOW = 2.0**-1000  # more than one product can lose below the normal range
SLACK = 1.01  # covers second-order terms, and the rounding of the bound itself
ALIAS_BITS = 40
BLOCK = 2**14  # the terms that are multiplied at once, so that they stay in the cache
ENTRY_SECONDS = 1.5e-8  # one factor of one term, measured on one core


@dataclass(frozen=True, eq=False)
class FloatEnumerator:
    """The counts as the FFT method computes them.

    Attributes
    ----------
    values : ndarray of float
        One entry for each weight.
    error_bound : ndarray of float
        |values[a] − M(a)| ≤ error_bound[a]. It is infinite where anything overflowed.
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

    The parameters are those of `weight_enumerator`.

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
        self.e, self.L = _circle(problem)
        self.orders = [n for n, _ in problem.generators]
        N, name = limits.to_float(problem.N), f"the FFT method for {problem}"
        advice = "a smaller N would fit, and weight_enumerator needs no table of size N"
        limits.check_memory(48 * N, name, advice)
        long_prime = any(_largest_factor(n) > 11 for n in self.orders)
        self.bytes = (320 if long_prime else 80) * N + 160 * problem.d
        limits.check_memory(self.bytes + 200 * self.L + 16 * problem.wanted, name, advice)
        entries = (N * (problem.s / 2 + 5) + 10 * problem.d) * self.L / 2
        limits.check_work(entries * ENTRY_SECONDS, name, "a smaller d or max_weight would fit")

    def run(self, job: Job) -> FloatEnumerator:
        problem, L = self.problem, self.L
        points = L // 2 + 1  # W has real coefficients, so the other values are conjugates
        threads = 1 if problem.N < BLOCK else limits.copies_that_fit(self.bytes, job.threads)
        batch = max(1, BLOCK // (problem.N + problem.d))  # a small N takes several points at once
        job.begin(points, "FFT")
        tasks = ((np.arange(m, min(m + batch, points)),) for m in range(0, points, batch))
        parts = []
        for part in job.map(self._values, tasks, threads=threads, deaf=problem.N >= BLOCK):
            parts.append(part)
            job.advance(len(part[0]))
        at_points, errors = map(np.concatenate, zip(*parts, strict=True))
        values, bound = np.zeros(problem.wanted), np.zeros(problem.wanted)
        weights = np.arange(problem.length)
        with np.errstate(all="ignore"):
            scaled = np.fft.irfft(at_points.conj(), L)[: problem.length]
            error = 2 * np.sum(errors + _transform_error(L) * np.abs(at_points)) / L
            values[weights] = np.ldexp(scaled, self.e * weights)
            bound[weights] = SLACK * (np.ldexp(error, self.e * weights) + self._aliasing(weights))
        bound[~(np.isfinite(values) & np.isfinite(bound))] = np.inf
        return FloatEnumerator(values, bound)

    def _values(self, points: Array, poll: Poll) -> tuple[Array, Array]:
        """W at the points with these indices, and bounds on the errors."""
        N, k = self.problem.N, np.arange(self.problem.d + 1)
        with np.errstate(all="ignore"):
            turns = np.outer(points, k) % self.L / self.L
            tables, table_error = self._tables(
                np.ldexp(1.0, -self.e * k) * np.exp(2j * np.pi * turns)
            )
            sums, error = [], np.zeros(len(points))
            for copies, indices in self._blocks():
                product, product_error = self._product(tables, table_error, indices, poll)
                product_error += (N.bit_length() + 4) * U * np.abs(product)  # for the sums
                sums.append(_halving_sum(product * copies))
                error += np.sum(product_error * copies, axis=1)
            return _halving_sum(np.stack(sums, axis=1)) / N, error / N

    def _tables(self, powers: Array) -> tuple[Array, float]:
        """Σ_k z^|k|·e^(2πi·k·r/n) for each point z and residue r mod the exponent n; its error."""
        n, d = self.orders[0], self.problem.d
        lines = np.hstack([powers[:, :0:-1], powers])
        folded = np.zeros((len(powers), n), complex)
        np.add.at(folded.T, np.arange(-d, d + 1) % n, lines.T)
        relative = ROOT_ERROR + 2 * (2 * d // n) * U + _transform_error(n)
        return np.fft.fft(folded, out=folded), relative * float(np.sum(np.abs(lines[0])))

    def _blocks(self) -> Iterator[tuple[Array, list[Array]]]:
        """Blocks of terms: how often each counts, and its index along each generator.

        The terms t and −t of the first generator agree once the others are summed.
        """
        n = self.orders[0]
        half = n // 2 + 1
        terms = half * (self.problem.N // n)
        for start in range(0, terms, BLOCK):
            rest, first = np.divmod(np.arange(start, min(start + BLOCK, terms)), half)
            indices = [first]
            for order in self.orders[1:]:
                rest, index = np.divmod(rest, order)
                indices.append(index * (n // order))
            yield np.where((first == 0) | (2 * first == n), 1.0, 2.0), indices

    def _product(
        self, tables: Array, table_error: float, indices: list[Array], poll: Poll
    ) -> tuple[Array, Array]:
        """The product over the coordinates for a block of terms, with a running error bound."""
        n, shape = self.orders[0], (len(tables), len(indices[0]))
        product, size, error = np.ones(shape, complex), np.ones(shape), np.zeros(shape)
        for image in zip(*(g for _, g in self.problem.generators), strict=True):
            phase = sum(_times(index, x, n) for index, x in zip(indices, image, strict=True))
            phase -= phase // n * n  # NumPy divides by a scalar far faster than it takes %
            entries = tables.take(phase, axis=1, mode="clip")
            factor = np.abs(entries)
            product *= entries
            error = error * (factor + table_error) + size * (table_error + 3 * U * factor)
            error += UNDERFLOW
            size *= factor
            poll()
        return product, error

    def _aliasing(self, weights: Array) -> Array | float:
        """What the weights a + L, a + 2L, … add to weight a."""
        problem = self.problem
        if problem.d * problem.s < self.L:
            return 0.0
        bits: Array = _box_bits(problem, self.e - 1) + (self.e - 1) * weights - self.L
        return np.asarray(np.exp2(bits + 1))  # the 1 covers the rounding of the logarithms


def _circle(problem: Problem) -> tuple[int, int]:
    """The e that makes the last wanted weight largest against the rest, and enough points."""
    whole = problem.d * problem.s + 1
    if problem.complete:
        return 0, whole
    e = min(range(32), key=lambda e: _box_bits(problem, e) + e * problem.top)
    if e == 0:
        return 0, whole
    needed = math.ceil(_box_bits(problem, e - 1)) + (e - 1) * problem.top + ALIAS_BITS
    return e, min(whole, max(problem.length, needed))


def _box_bits(problem: Problem, e: int) -> float:
    """log₂ of the enumerator of the whole box at z = 2^−e, which bounds W there."""
    z, d = 2.0**-e, problem.d
    return problem.s * math.log2(1 + 2 * (z * (1 - z**d) / (1 - z) if e else d))


@functools.lru_cache(maxsize=64)
def _transform_error(n: int) -> float:
    """γ such that each entry of NumPy's length-n FFT of x is within γ·‖x‖₁ of the truth."""
    factors = [(int(p), int(power)) for p, power in fmpz(n).factor()]
    passes = 4 + sum((2 * p + 10) * power for p, power in factors)
    if _largest_factor(n) > 11:  # it may use Bluestein's method instead
        passes += math.ceil(4 * 14 * math.log2(4 * n) * math.sqrt(2 * n))
    return passes * U


def _largest_factor(n: int) -> int:
    return max((int(p) for p, _ in fmpz(n).factor()), default=1)


def _times(index: Array, x: int, n: int) -> Any:
    """A number below 2^58 that is index·x mod n, for index and x below n < 2^36."""
    if n <= 2**29:
        return index * x
    return (index * (x >> 18) % n << 18) + index * (x & (2**18 - 1))


def _halving_sum(terms: Array) -> Array:
    """The sum of each row, in which a term takes part in at most ⌈log₂ n⌉ additions."""
    n = terms.shape[1]
    while n > 1:
        half = n // 2
        terms[:, :half] += terms[:, n - half : n]
        n -= half
    return terms[:, 0].copy()
