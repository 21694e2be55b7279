"""One coordinate's factor f(r) = Σ_k z^|k|·e^(2πi·k·r/n), in three ways, each with its error.

docs/methods/fft.md derives the errors. They are relative to Σ_k |z|^|k|.
"""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb, fmpq, fmpz
from numpy.typing import NDArray

from ...runtime import costs, limits
from ...runtime.jobs import Poll
from ...runtime.precision import working_precision
from ._products import POINTS_PER_TILE, Factors, FromCosines, FromQuotients, FromTable, tiled

Array = NDArray[Any]

U = 2.0**-53
ROOT_ERROR = 24 * U  # of one computed root of unity
LONGEST_RADIX = 11  # for a larger prime factor, NumPy may use Bluestein's method
CACHED_ENTRIES = 2**14  # short tables are made for so many entries at once
DIRECT_POINTS = 256  # share each cosine, and their powers stay in the cache
QUOTIENT_POINTS = 128  # share each angle, and their products and factors stay in the cache
FINE_SHARE = 1024  # the angles of a fine table are below 2π over this
ROOT_BITS = 128  # the precision of a cosine that is then split into two doubles
LONG_TRANSFORM = 2**20  # a longer FFT could keep Ctrl-C waiting


class Circle(NamedTuple):
    """The points z = 2^−e·e^(2πi·l/L), for l = 0, 1, …"""

    e: int
    L: int

    def powers(self, points: range, d: int) -> Array:
        """z^0, …, z^d, in one row for each of these l."""
        k = np.arange(d + 1)
        with np.errstate(all="ignore"):
            roots = unit_roots(np.outer(points, k) % self.L, self.L)
            return np.asarray(np.ldexp(1.0, -self.e * k) * roots)


class Way:
    """A way to the factors of the box d for the exponent n, with its error and its costs."""

    error: float  # of a factor
    points: int  # in one task
    bytes: float  # of one task
    setup_seconds: float  # for each point of each task
    factor_seconds: float  # for each point, term and coordinate
    table_seconds = 0.0  # once
    paired = False  # whether the terms t and t + n/2 are taken together
    polls = True  # whether `factors` is never long without a poll

    def __init__(self, n: int, d: int, circle: Circle) -> None:
        self.n, self.d, self.circle = n, d, circle

    def seconds(self, factors: float) -> float:
        """The estimated time of so many factors at each point."""
        each = self.setup_seconds + factors * self.factor_seconds
        return self.table_seconds + (self.circle.L // 2 + 1) * each

    def prepare(self, poll: Poll) -> None:
        """Make the tables that all tasks share."""

    def factors(self, points: range, poll: Poll) -> Factors:
        """What the kernel needs at some points of the circle."""
        raise NotImplementedError


class Direct(Way):
    """f = 1 + Σ 2z^k·cos(2π·k·r/n) for each term anew. It needs no table of length n."""

    def __init__(self, n: int, d: int, circle: Circle) -> None:
        super().__init__(n, d, circle)
        self.points = DIRECT_POINTS
        self.paired = n % 2 == 0
        self.error = 3 * ROOT_ERROR + (d + 4) * U
        self.setup_seconds = d * costs.FFT_POWER
        self.factor_seconds = costs.FFT_PRODUCT + d * costs.FFT_COSINE / (1 + self.paired)
        self.bytes = 100.0 * d * self.points + 200 * math.isqrt(n)

    def prepare(self, poll: Poll) -> None:
        """Two tables of about √n roots of unity, whose products are all n of them."""
        size = 1 << ((self.n - 1).bit_length() + 1) // 2
        phases = np.outer([size, 1], np.arange(size)) % self.n
        self.roots = unit_roots(phases, self.n).view(float).reshape(2, size, 2)

    def factors(self, points: range, poll: Poll) -> Factors:
        powers = self.circle.powers(points, self.d)
        rows = 2 * powers[:, 1:] if self.d else 0 * powers  # the kernel needs one
        data = _tiles(points, 2 * rows.shape[1])
        _store(data, 0, rows)
        return FromCosines(data, len(points), self.n, self.roots)


class Tabulated(Way):
    """f at every residue, by one FFT for each point."""

    def __init__(self, n: int, d: int, circle: Circle) -> None:
        super().__init__(n, d, circle)
        self.together = max(1, CACHED_ENTRIES // (n + d))
        if self.together > POINTS_PER_TILE:
            self.together -= self.together % POINTS_PER_TILE
        self.points = max(self.together, POINTS_PER_TILE)
        self.polls = n <= LONG_TRANSFORM
        self.error = ROOT_ERROR + 2 * (2 * d // n) * U + transform_error(n)
        long_prime = _largest_factor(n) > LONGEST_RADIX
        entry = costs.FFT_BLUESTEIN_TABLE if long_prime else costs.FFT_TABLE
        self.setup_seconds = d * costs.FFT_POWER + n * entry
        self.factor_seconds = costs.FFT_PRODUCT + costs.FFT_LOOKUP
        self.bytes = (8 * self.points + (300 if long_prime else 48)) * limits.to_float(n)
        self.bytes += 100 * d * self.points

    def factors(self, points: range, poll: Poll) -> Factors:
        n, d, powers = self.n, self.d, self.circle.powers(points, self.d)
        data = _tiles(points, 2 * (n // 2 + 1))
        for first in range(0, len(powers), self.together):
            some = powers[first : first + self.together]
            folded = np.zeros((len(some), n), complex)
            np.add.at(folded.T, np.arange(-d, d + 1) % n, np.hstack([some[:, :0:-1], some]).T)
            _store(data, first, np.fft.fft(folded, out=folded)[:, : n // 2 + 1])
            poll()
        return FromTable(data, len(points), n)


class ClosedForm(Way):
    """f as the sum of two geometric series, at a cost that does not grow with d.

    It needs d ≥ 1 and the unit circle. The quotient cancels near a pole, so its cosines and sines
    come from interval arithmetic, and those of the denominator have more digits than a double.
    """

    def __init__(self, n: int, d: int, circle: Circle) -> None:
        super().__init__(n, d, circle)
        self.points = QUOTIENT_POINTS
        self.error = 76 * U
        self.least = (14 / (2 * d + 1) + 0.06) / 70  # a denominator of this size keeps that error
        self.fine_size = 1 << max(1, min(math.isqrt(n), n // FINE_SHARE)).bit_length() - 1
        entries = self.fine_size + n // 2 // self.fine_size
        self.table_seconds = entries * costs.FFT_ROOT
        self.setup_seconds = 3 * costs.FFT_ROOT
        near_poles = 3 * self.least  # about this share of the factors needs sines of its own
        self.factor_seconds = costs.FFT_PRODUCT + costs.FFT_QUOTIENT + near_poles * costs.FFT_POWER
        self.bytes = 200.0 * (entries + 10 * self.points)

    def prepare(self, poll: Poll) -> None:
        """A coarse and a fine table. The addition formula gives every cosine from the two."""
        self.coarse = _precise_roots(range(0, self.n // 2 + 1, self.fine_size), self.n, poll)
        head, tail, sine = _precise_roots(range(self.fine_size), self.n, poll).T
        self.fine = np.column_stack([(1 - head) - tail, sine])

    def factors(self, points: range, poll: Poll) -> Factors:
        d, L = self.d, self.circle.L
        z, power, following = (
            _precise_roots([k * point for point in points], L, poll) for k in (1, d, d + 1)
        )
        rows = np.hstack([z, power[:, ::2], following[:, ::2]])
        data = _tiles(points, rows.shape[1])
        _store(data, 0, rows)
        tables = self.coarse, self.fine
        return FromQuotients(data, len(points), self.n, *tables, d, L, points.start, self.least)


def choose(n: int, d: int, circle: Circle, factors: float) -> Way:
    """The quickest way to so many factors at each point, of those as precise as the paper's."""
    table = Tabulated(n, d, circle)
    ways: list[Way] = [Direct(n, d, circle)]
    if d >= 1 and circle.e == 0:
        ways.append(ClosedForm(n, d, circle))
    if limits.fits(table.bytes):
        ways = [table, *(way for way in ways if way.error <= table.error)]
    return min(ways, key=lambda way: way.seconds(factors))


def unit_roots(phases: Array, n: int) -> Array:
    """e^(2πi·phase/n) for phases in [0, n), each within ROOT_ERROR."""
    return np.asarray(np.exp(2j * np.pi * (phases / n)))


@functools.lru_cache(maxsize=64)
def transform_error(n: int) -> float:
    """γ such that each entry of NumPy's length-n FFT of x is within γ·‖x‖₁ of the truth."""
    factors = [(int(p), int(power)) for p, power in fmpz(n).factor()]
    passes = 4 + sum((2 * p + 10) * power for p, power in factors)
    if _largest_factor(n) > LONGEST_RADIX:
        passes += math.ceil(4 * 14 * math.log2(4 * n) * math.sqrt(2 * n))
    return passes * U


def _precise_roots(phases: Sequence[int], n: int, poll: Poll) -> Array:
    """For each angle 2π·phase/n: its cosine, what that double lacks, and its sine."""
    rows = np.empty((len(phases), 3))
    for start in range(0, len(phases), QUOTIENT_POINTS):
        with working_precision(ROOT_BITS):
            for i, phase in enumerate(phases[start : start + QUOTIENT_POINTS], start):
                sine, cosine = arb.sin_cos_pi_fmpq(fmpq(2 * phase, n))
                head = float(cosine)
                rows[i] = head, float(cosine - head), float(sine)
        poll()
    return rows


def _largest_factor(n: int) -> int:
    return max((int(p) for p, _ in fmpz(n).factor()), default=1)


def _tiles(points: range, rows: int) -> Array:
    return tiled(-(-len(points) // POINTS_PER_TILE), rows)


def _store(data: Array, first: int, values: Array) -> None:
    """Put the rows of some points, from the `first` on, in the kernel's layout."""
    tile, lane = np.divmod(first + np.arange(len(values)), POINTS_PER_TILE)
    data[tile, :, lane] = np.ascontiguousarray(values).view(float)
