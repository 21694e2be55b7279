"""What a correlation tells of the scores, and the rounding to integers with which each begins."""

import math
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from . import _fixed
from .chunks import in_chunks
from .terms import Terms

SAMPLES = 63  # from which the centre of the terms is taken


class Estimate(NamedTuple):
    """At each level, S(z) − S(best) is unit·(excess·(1 ± 2^−40) ± error).

    Entry i of an array is for the inverses of the units that lie over place i of the level's orbit.
    """

    excess: list[NDArray[np.float64]]  # not negative, and infinite past the range of doubles
    best: list[int]
    unit: arb
    error: arb
    spare_bits: int  # by which the terms are more exact than the rounding. It may be negative.


class Rounded(NamedTuple):
    """The integers ⌊(x − centre)/2^shift⌋ for a fixed-point array x."""

    digits: NDArray[np.int64]
    shift: int
    norm: int  # at least the Euclidean norm of their sizes, each plus 1


class Estimator:
    """A way to correlate the rounded terms at these places with the rounded table."""

    count: int  # the primes that it uses, or stands in for

    def __init__(self, places: range, terms: Terms) -> None:
        self.places, self.terms, self.job = places, terms, terms.job
        self.digits = np.empty((0, 0), dtype=np.int64)

    def estimate(self) -> Estimate:
        """The scores for the terms as they now are. The next call overwrites them."""
        raise NotImplementedError

    def _estimate(
        self, q: Rounded, excess: list[NDArray[np.float64]], best: list[int], step: arb, error: arb
    ) -> Estimate:
        """From differences of Σ Q·T, given as step·(excess ± error), within the precision."""
        terms = self.terms
        # In the units of the integers Q and T, q = Q + 1/2 + δ and t = T + 1/2 + ε. A score is
        # Σ Q·T, plus a constant, plus Σ δ·t + Σ (Q + 1/2)·ε.
        delta = 0.5 + arb(terms.error) / 2**q.shift
        epsilon = 0.5 + arb(terms.table_error) / 2**self.table_shift
        root = arb(len(self.places)).sqrt()
        rounding = 2 * root * (delta * (self.table_norm + root * epsilon) + epsilon * q.norm)
        unit = terms.unit * step * arb(2) ** (1 + q.shift + self.table_shift - terms.bits)
        spare_bits = min(
            q.shift - terms.error.bit_length(), self.table_shift - terms.table_error.bit_length()
        )
        return Estimate(excess, best, unit, error + rounding / step, spare_bits)

    def _rounded_table(self, most: int) -> Rounded:
        table = self._rounded(self.terms.table, 0, most)
        self.table_shift, self.table_norm = table.shift, table.norm
        return table

    def _rounded_terms(self, most: int) -> Rounded:
        terms, places = self.terms, self.places
        # A constant in the terms adds the same to every score, and would only use up bits.
        sample = sorted(
            map(_fixed.unpack, terms.values[places.start :: len(places) // SAMPLES + 1])
        )
        return self._rounded(terms.values, sample[len(sample) // 2], most)

    def _rounded(self, x: NDArray[np.uint64], centre: int, most: int) -> Rounded:
        """Keep as many bits as leave the norm at most `most`. The next call overwrites them."""
        job, places, limbs = self.job, self.places, x.shape[1]
        row, bit = _fixed.pack([centre], limbs), 64 * (limbs - 1)
        while True:
            squares = sum(in_chunks(job, _fixed.squares, (x, row, bit), places, limbs))
            # Fewer than 2^32 roundings of 2^−53 each.
            norm = math.ceil(math.sqrt(squares) * (1 + 2**-20))
            if norm >= 2**30 or bit == 0:
                break
            bit = max(0, bit - 32)
        norm, slack = norm << bit, 2 * math.isqrt(len(places)) + 3
        shift = (norm // (most - slack)).bit_length()
        norm = (norm >> shift) + slack
        if (length := -(-norm.bit_length() // 62)) != self.digits.shape[1]:
            self.digits = np.zeros((places.stop, length), dtype=np.int64)
        in_chunks(job, _fixed.cut, (self.digits, x, row, shift), places, limbs * length)
        return Rounded(self.digits, shift, norm)
