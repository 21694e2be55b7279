"""The scores of all the candidates at once, within a proven error (Nuyens and Cools).

Within one orbit, Σ q_n·t(n·z/N) is a cyclic correlation. Both sides are rounded to integers, which
are correlated exactly modulo enough primes. So the only errors are those of the rounding.
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ...fields import primes
from ...fields._transform import Transform, aligned
from ...runtime.jobs import Poll
from . import _fixed, _residues
from .chunks import CHUNK_WORK, in_chunks
from .estimates import Estimate, Estimator
from .orbits import Orbit, Order
from .terms import Terms

Words = NDArray[np.int64]

LEAST_ROW = 16  # as the transform needs


class Padding:
    """How one orbit lies in an array whose axes have powers of two as their lengths.

    An axis of such a length is cyclic as it is. Along any other, of length n, the table is repeated
    to 2n − 1 entries. Those axes share one row, as in Kronecker's substitution. If such an
    axis is the only one, the table is rotated so that terms and sums both lie in the lower half.
    """

    def __init__(self, orbit: Orbit) -> None:
        *outer, last = self.shape = orbit.shape
        cyclic = [n & (n - 1) == 0 for n in outer]
        cyclic.append(all(cyclic) and last >= LEAST_ROW and last & (last - 1) == 0)
        self.leads = [0 if fits else n - 1 for n, fits in zip(self.shape, cyclic, strict=True)]
        self.repeated = [n + lead for n, lead in zip(self.shape, self.leads, strict=True)]
        own = sum(cyclic[:-1])
        self.used = math.prod(self.repeated[own:])
        self.padded = [*outer[:own], max(LEAST_ROW, 1 << (self.used - 1).bit_length())]
        self.size = math.prod(self.padded)
        self.halved = not outer and not cyclic[-1] and self.size > LEAST_ROW

    def whole(self, array: Words) -> Words:
        """The view of a padded array that holds the repeated table."""
        return array.reshape(self.padded)[..., : self.used].reshape(self.repeated)

    def views(self, array: Words) -> tuple[Words, Words]:
        """Where the terms go, and where the sums come out."""
        whole = self.whole(array)
        sums = tuple(slice(lead, None) for lead in self.leads)
        terms = whole[tuple(map(slice, self.shape))]
        return terms, terms if self.halved else whole[sums]

    def lay_out(self, array: Words, table: Words) -> None:
        """Write the table backwards, so that entry m of a convolution is Σ q_i·t_(i − m)."""
        whole, table = self.whole(array), np.flip(table.reshape(self.shape))
        if self.halved:
            (lead,) = self.leads
            array[0], array[1 : lead + 1], array[-lead:] = table[-1], table[:-1], table[:-1]
            return
        # Along each axis the table has two stretches: where they go, and where they come from.
        stretches = [
            [(slice(n), slice(n)), (slice(n, None), slice(lead))]
            if lead
            else [(slice(1), slice(-1, None)), (slice(1, None), slice(-1))]
            for n, lead in zip(self.shape, self.leads, strict=True)
        ]
        for corner in itertools.product(*stretches):
            target, source = zip(*corner, strict=True)
            whole[target] = table[source]


class Layout:
    """The orbits whose sums depend on z, each with its padding, and the way that they add up."""

    def __init__(self, order: Order) -> None:
        self.order = order
        self.parts = [(orbit, Padding(orbit)) for orbit in order.orbits.values() if orbit.size > 1]
        self.parents = [order.parent(orbit) for orbit, _ in self.parts[:-1]]
        self.places = range(self.parts[0][0].start, len(order.indices))


def words_for_each_prime(orbits: Iterable[Orbit]) -> int:
    """The memory of a `Channel`: the spectra, one work array with its roots, and the sums."""
    sizes = [(orbit.size, Padding(orbit).size) for orbit in orbits]
    return sum(map(sum, sizes)) + 2 * max(padded for _, padded in sizes)


class Channel:
    """The correlations modulo one prime, which leave the residues of the scores in `sums`."""

    def __init__(
        self, layout: Layout, isa: int, table: Words, p: int, sums: Words, work: Words, poll: Poll
    ) -> None:
        self.layout, self.p, self.sums = layout, p, sums
        shapes = [padding.padded for _, padding in layout.parts]
        longest = max(max(shape[-1], 8 * max(shape[:-1], default=0)) for shape in shapes)
        self.transform = Transform(p, primes.root(p, longest), longest, isa, poll)
        _residues.reduce(sums, table, p, poll)
        self.steps = []
        for orbit, padding in layout.parts:
            own, spectrum = slice(orbit.start, orbit.stop), aligned(padding.size)
            padding.lay_out(spectrum, sums[own])
            poll()
            self.transform.prepare(spectrum, padding.padded, poll)
            in_place = padding.size == orbit.size and sums[own].ctypes.data % 64 == 0
            array = sums[own] if in_place else work[: padding.size]
            self.steps.append((own, array, spectrum, padding, *padding.views(array)))

    def run(self, digits: Words, norm: int, poll: Poll) -> None:
        """Afterwards each orbit holds its own sums plus those of the orbits on paths to it."""
        for own, array, spectrum, padding, terms, sums in self.steps:
            if array.size > terms.size:
                array[slice(terms.size, array.size // 2) if padding.halved else slice(None)] = 0
            residues = digits[own, 0]
            if norm > self.p:
                residues = terms if terms.ndim == 1 else self.sums[own]
                _residues.reduce(residues, digits[own], self.p, poll)
            terms[...] = residues.reshape(terms.shape)
            if padding.halved:
                self.transform.convolve_half(array, spectrum, poll)
            else:
                self.transform.convolve(array, spectrum, padding.padded, poll)
            self.sums[own].reshape(sums.shape)[...] = sums  # which is free if it was in place
            poll()
        for parent, projection in self.layout.parents:  # N < 2^32 has under 2^11 divisors
            _residues.add_projection(self.sums, parent.start, projection)


class Correlator(Estimator):
    """The transforms of the table of one `Terms`, modulo so many primes."""

    def __init__(self, layout: Layout, terms: Terms, count: int) -> None:
        super().__init__(layout.places, terms)
        self.layout, self.count = layout, count
        longest = max(8 * padding.size for _, padding in layout.parts)
        self.primes = primes.for_transforms(count, longest)
        self.threads = None if len(layout.places) * count > CHUNK_WORK // 16 else 1
        # By Cauchy and Schwarz, no sum is above the product of the two norms. It stays clear of
        # half the modulus, where a small error would wrap around.
        self.modulus = math.prod(self.primes)
        self.most = self.modulus * 499 // 1000
        table = self._rounded_table(2 * math.isqrt(self.most))
        # Place 1 starts a cache line, and so does each long orbit of a power of two.
        width = -(-layout.places.stop // 8) * 8
        self.sums = aligned(count * width + 7)[7:].reshape(count, width)
        make = functools.partial(Channel, layout, self.job.isa, table.digits)
        # On one thread the channels take turns, and one work array stays in the cache for all.
        size, alone = longest // 8, 1 in (self.threads, self.job.threads)
        work = [aligned(size)] * count if alone else [aligned(size) for _ in range(count)]
        tasks = zip(self.primes, self.sums[:, : layout.places.stop], work, strict=True)
        self.channels = list(self.job.map(make, tasks, threads=self.threads))
        # The error is above the table's norm, so what lies far below that is noise.
        limbs = ((self.modulus // table.norm).bit_length() + 8) // 64 + 1
        self.joined = np.empty((layout.places.stop, limbs), dtype=np.uint64)
        fractions = ((pow(self.modulus // p, -1, p) << 64 * (limbs + 1)) // p for p in self.primes)
        self.fractions = _fixed.pack(fractions, limbs + 2)[:, :-1].copy()
        self.excess = np.zeros(layout.places.stop)

    def estimate(self) -> Estimate:
        most = min(self.most // self.table_norm, math.isqrt(self.most))
        q = self._rounded_terms(most)
        tasks = [(channel, q.digits, q.norm) for channel in self.channels]
        list(self.job.map(Channel.run, tasks, threads=self.threads))
        excess, best = map(list, zip(*self._levels(), strict=True))
        with self.terms.precision():
            # The sums come back as fractions of the modulus, with errors of their own.
            step = arb(self.modulus) / 2 ** (64 * self.joined.shape[1])
            return self._estimate(q, excess, best, step, arb(1 + self.count))

    def _levels(self) -> Iterator[tuple[NDArray[np.float64], int]]:
        job, joined, limbs = self.job, self.joined, self.joined.shape[1]
        arguments = (joined, self.sums, np.array(self.primes, dtype=np.int64), self.fractions)
        for N in self.terms.levels:
            orbit = self.layout.order.orbits[N]
            places, least = range(orbit.start, orbit.stop), orbit.start
            if orbit.size > 1:
                leaders = in_chunks(job, _residues.join, arguments, places, self.fractions.size)
                least = min(leaders, key=lambda i: joined[i, ::-1].tolist())
                in_chunks(job, _residues.excess, (self.excess, joined, least), places, limbs)
            yield self.excess[orbit.start : orbit.stop], least - orbit.start
