"""One coordinate's factor f(r) = Σ_k z^|k|·e^(2πi·k·r/n), in two ways, each with its error.

docs/methods/fft.md derives the errors. They are relative to Σ_k |z|^|k|.
"""

import functools
import math
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ...runtime import limits
from ...runtime.jobs import Poll
from ._products import POINTS_PER_TILE, tiled

Array = NDArray[Any]

U = 2.0**-53
ROOT_ERROR = 24 * U  # of one computed root of unity
LONGEST_RADIX = 11  # for a larger prime factor, NumPy may use Bluestein's method
CACHED_ENTRIES = 2**14  # short tables are made for so many entries at once
DIRECT_POINTS = 256  # share each cosine, and their powers stay in the cache

# Measured on one core with AVX2 by `python benchmarks/run.py costs`. They are for one point.
PRODUCT_SECONDS = 1.2e-9  # one factor of one term
COSINE_SECONDS = 1.6e-10  # one k of that, without a table
LOOKUP_SECONDS = 4e-10  # the same from a table
POWER_SECONDS = 9e-8  # one z^k
TABLE_SECONDS = 2e-8  # one entry of a transform
BLUESTEIN_TABLE_SECONDS = 7e-8


class Direct:
    """f = 1 + Σ 2z^k·cos(2π·k·r/n) for each term anew. It needs no table of length n."""

    def __init__(self, n: int, d: int) -> None:
        self.n, self.points = n, DIRECT_POINTS
        self.paired = n % 2 == 0  # the terms t and t + n/2 share their sums
        self.error = 3 * ROOT_ERROR + (d + 4) * U
        self.setup_seconds = d * POWER_SECONDS
        self.factor_seconds = PRODUCT_SECONDS + d * COSINE_SECONDS / (1 + self.paired)
        self.bytes = 100.0 * d * self.points + 200 * math.isqrt(n)

    @functools.cached_property
    def roots(self) -> Array | None:
        """Two tables of about √n roots of unity, whose products are all n of them."""
        size = 1 << ((self.n - 1).bit_length() + 1) // 2
        phases = np.outer([size, 1], np.arange(size)) % self.n
        return unit_roots(phases, self.n).view(float).reshape(2, size, 2)

    def data(self, powers: Array, poll: Poll) -> Array:
        rows = 2 * powers[:, 1:] if powers.shape[1] > 1 else 0 * powers  # the kernel needs one
        data = tiled(-(-len(powers) // POINTS_PER_TILE), 2 * rows.shape[1])
        _store(data, 0, rows)
        return data


class Tabulated:
    """f at every residue, by one FFT for each point."""

    roots, paired = None, False

    def __init__(self, n: int, d: int) -> None:
        self.n, self.together = n, max(1, CACHED_ENTRIES // (n + d))
        if self.together > POINTS_PER_TILE:
            self.together -= self.together % POINTS_PER_TILE
        self.points = max(self.together, POINTS_PER_TILE)
        self.error = ROOT_ERROR + 2 * (2 * d // n) * U + transform_error(n)
        long_prime = _largest_factor(n) > LONGEST_RADIX
        entry = BLUESTEIN_TABLE_SECONDS if long_prime else TABLE_SECONDS
        self.setup_seconds = d * POWER_SECONDS + n * entry
        self.factor_seconds = PRODUCT_SECONDS + LOOKUP_SECONDS
        self.bytes = (8 * self.points + (300 if long_prime else 48)) * limits.to_float(n)
        self.bytes += 100 * d * self.points

    def data(self, powers: Array, poll: Poll) -> Array:
        n, d = self.n, powers.shape[1] - 1
        data = tiled(-(-len(powers) // POINTS_PER_TILE), 2 * (n // 2 + 1))
        for first in range(0, len(powers), self.together):
            some = powers[first : first + self.together]
            folded = np.zeros((len(some), n), complex)
            np.add.at(folded.T, np.arange(-d, d + 1) % n, np.hstack([some[:, :0:-1], some]).T)
            _store(data, first, np.fft.fft(folded, out=folded)[:, : n // 2 + 1])
            poll()
        return data


def choose(n: int, d: int, factors: float) -> Direct | Tabulated:
    """The quicker way to get so many factors at each point. Speed never costs precision."""
    direct, table = Direct(n, d), Tabulated(n, d)
    times = [way.setup_seconds + factors * way.factor_seconds for way in (direct, table)]
    better = direct.error <= table.error and times[0] < times[1]
    return direct if better or not limits.fits(table.bytes) else table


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


def _largest_factor(n: int) -> int:
    return max((int(p) for p, _ in fmpz(n).factor()), default=1)


def _store(data: Array, first: int, values: Array) -> None:
    """Put the complex rows of some points, from the `first` on, in the kernel's layout."""
    tile, lane = np.divmod(first + np.arange(len(values)), POINTS_PER_TILE)
    data[tile, :, lane] = np.ascontiguousarray(values).view(float)
