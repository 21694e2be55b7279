"""The scores of all the candidates from one correlation in doubles, within a proven error.

It is about as exact as two primes, which is enough for α = 2, and several times as fast.
"""

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ...fields._transform import aligned
from ...runtime.jobs import Poll
from . import _residues
from ._fourier import Fourier, relative_error
from .chunks import CHUNK_WORK
from .correlation import Layout, Words
from .estimates import Estimate, Estimator
from .orbits import Orbit, Order
from .terms import Terms

PRIMES = 2  # that this stands in for
MOST = 2**53  # the integers up to this are doubles
LEAST_LENGTH = 32  # as the transform needs


def suits(order: Order) -> bool:
    """Whether every orbit is cyclic, as it is if N is a power of a prime."""
    return all(len(orbit.axes) == 1 for orbit in order.orbits.values())


class Part:
    """The correlation within one orbit, of length n.

    Unless n is a power of two, the table is repeated to 2n − 1 entries. The n sums are then those
    entries of a negacyclic convolution onto which nothing wraps around.
    """

    def __init__(
        self, orbit: Orbit, fourier: Fourier, table: Words, sums: NDArray[np.float64], poll: Poll
    ) -> None:
        n, length = orbit.size, _length(orbit)
        self.own, self.fourier, self.cyclic = slice(orbit.start, orbit.stop), fourier, length == n
        self.sums, self.lead = sums[self.own], 0 if self.cyclic else n - 1
        in_place = self.cyclic and self.sums.ctypes.data % 64 == 0
        self.work = self.sums if in_place else aligned(length).view(np.float64)
        # The table goes backwards from `lead`, so that entry lead + m is Σ q_i·t_(i − m).
        self.spectrum, t = aligned(length).view(np.float64), table[self.own]
        self.spectrum[: self.lead + 1] = t[self.lead :: -1]
        self.spectrum[self.lead + 1 : self.lead + n] = t[:0:-1]
        fourier.prepare(self.spectrum, self.cyclic, poll)

    def run(self, terms: Words, poll: Poll) -> None:
        n = len(self.sums)
        self.work[:n], self.work[n:] = terms[self.own], 0
        self.fourier.convolve(self.work, self.spectrum, self.cyclic, poll)
        self.sums[:] = self.work[self.lead : self.lead + n]  # which is free if it was in place


class DoubleCorrelator(Estimator):
    """The Fourier transforms of the table of one `Terms`."""

    def __init__(self, layout: Layout, terms: Terms) -> None:
        super().__init__(layout.places, terms)
        self.layout, self.count = layout, PRIMES
        orbits = [orbit for orbit, _ in reversed(layout.parts)]
        self.threads = None if len(orbits) > 1 and len(self.places) > CHUNK_WORK // 8 else 1
        longest = max(map(_length, orbits))
        fourier, table = Fourier(longest, self.job.isa), self._rounded_table(MOST).digits[:, 0]
        # Place 1 starts a cache line, and so does each long orbit of a power of two.
        self.sums = aligned(self.places.stop + 7)[7:].view(np.float64)
        tasks = [(orbit, fourier, table, self.sums) for orbit in orbits]
        self.parts = list(self.job.map(Part, tasks, threads=self.threads))
        # Repeating the table raises its norm by under √2. Each orbit adds one rounding.
        self.roundings = 3 * relative_error(longest) // 2 + len(orbits) + 1

    def estimate(self) -> Estimate:
        q = self._rounded_terms(MOST)
        tasks = [(part, q.digits[:, 0]) for part in self.parts]
        list(self.job.map(Part.run, tasks, threads=self.threads))
        for parent, projection in self.layout.parents:
            _residues.add_projection(self.sums, parent.start, projection)
        excess, best = [], []
        for N in self.terms.levels:
            orbit = self.layout.order.orbits[N]
            sums = self.sums[orbit.start : orbit.stop]
            best.append(int(sums.argmin()))
            sums -= sums[best[-1]]
            excess.append(sums)
            self.job.poll()
        with self.terms.precision():
            # An excess is the difference of two sums. The 1 covers any underflow.
            error = 2 * self.roundings * arb(q.norm * self.table_norm) / 2**53 + 1
            return self._estimate(q, excess, best, arb(1), error)


def _length(orbit: Orbit) -> int:
    n = orbit.size
    if n >= LEAST_LENGTH and n & (n - 1) == 0:
        return n
    return max(LEAST_LENGTH, 1 << (2 * n - 2).bit_length())
