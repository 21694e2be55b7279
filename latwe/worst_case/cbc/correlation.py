"""The scores of all the candidates at once, within a proven error (Nuyens and Cools).

Within one orbit, Σ q_n·t(n·z/N) is a cyclic correlation. Both sides are rounded to integers, which
are correlated exactly modulo enough primes. So the only errors are those of the rounding.
"""

import functools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ...fields import primes
from ...fields._transform import Transform, aligned
from ...runtime.jobs import Poll
from . import _fixed, _residues
from .chunks import CHUNK_WORK, in_chunks
from .orbits import Orbit, Order
from .terms import Terms

Words = NDArray[np.int64]

LEAST_ROW = 16  # as the transform needs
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


class Padding:
    """How one orbit lies in an array whose axes have powers of two as their lengths.

    An axis of such a length is cyclic as it is. Along any other, of length n, the table is repeated
    to 2n − 1 entries. Those axes share one row, as in Kronecker's substitution.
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

    def whole(self, array: Words) -> Words:
        """The view of a padded array that holds the repeated table."""
        return array.reshape(self.padded)[..., : self.used].reshape(self.repeated)

    def views(self, array: Words) -> tuple[Words, Words]:
        """Where the terms go, and where the sums come out."""
        whole = self.whole(array)
        sums = tuple(slice(lead, None) for lead in self.leads)
        return whole[tuple(map(slice, self.shape))], whole[sums]

    def lay_out(self, array: Words, table: Words) -> None:
        """Write the table backwards, so that entry m of a convolution is Σ q_i·t_(i − m)."""
        table = np.flip(table.reshape(self.shape))
        for axis, lead in enumerate(self.leads):
            head = table[(*[slice(None)] * axis, slice(lead))]
            table = np.concatenate([table, head], axis) if lead else np.roll(table, 1, axis)
        self.whole(array)[...] = table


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
        self, layout: Layout, isa: int, table: Words, p: int, sums: Words, poll: Poll
    ) -> None:
        self.layout, self.p, self.sums = layout, p, sums
        shapes = [padding.padded for _, padding in layout.parts]
        longest = max(max(shape[-1], 8 * max(shape[:-1], default=0)) for shape in shapes)
        self.transform = Transform(p, primes.root(p, longest), longest, isa, poll)
        work = aligned(max(padding.size for _, padding in layout.parts))
        _residues.reduce(sums, table, p, poll)
        self.steps = []
        for orbit, padding in layout.parts:
            own, spectrum = slice(orbit.start, orbit.stop), aligned(padding.size)
            padding.lay_out(spectrum, sums[own])
            poll()
            self.transform.prepare(spectrum, padding.padded, poll)
            in_place = padding.size == orbit.size and sums[own].ctypes.data % 64 == 0
            array = sums[own] if in_place else work[: padding.size]
            self.steps.append((own, array, spectrum, padding.padded, *padding.views(array)))

    def run(self, digits: Words, norm: int, poll: Poll) -> None:
        """Afterwards each orbit holds its own sums plus those of the orbits on paths to it."""
        residues = digits[:, 0]
        if norm > self.p:
            residues = self.sums
            _residues.reduce(residues, digits, self.p, poll)
        for own, array, spectrum, shape, terms, sums in self.steps:
            if array.size > terms.size:
                array.fill(0)
            terms[...] = residues[own].reshape(terms.shape)
            self.transform.convolve(array, spectrum, shape, poll)
            self.sums[own].reshape(sums.shape)[...] = sums  # which is free if it was in place
            poll()
        for parent, projection in self.layout.parents:  # N < 2^32 has under 2^11 divisors
            _residues.add_projection(self.sums, parent.start, projection)


class Rounded(NamedTuple):
    """The integers ⌊(x − centre)/2^shift⌋ for a fixed-point array x."""

    digits: Words
    shift: int
    norm: int  # at least the Euclidean norm of their sizes, each plus 1


class Correlator:
    """The transforms of the table of one `Terms`, modulo so many primes."""

    def __init__(self, layout: Layout, terms: Terms, count: int) -> None:
        self.layout, self.terms, self.job = layout, terms, terms.job
        longest = max(8 * padding.size for _, padding in layout.parts)
        self.primes = primes.for_transforms(count, longest)
        self.threads = None if len(layout.places) * count > CHUNK_WORK // 16 else 1
        # By Cauchy and Schwarz, no sum is above the product of the two norms. It stays clear of
        # half the modulus, where a small error would wrap around.
        self.modulus = math.prod(self.primes)
        self.most = self.modulus * 499 // 1000
        self.digits = np.empty((0, 0), dtype=np.int64)
        table = self._rounded(terms.table, 0, 2 * math.isqrt(self.most))
        self.table_shift, self.table_norm = table.shift, table.norm
        # Place 1 starts a cache line, and so does each long orbit of a power of two.
        width = -(-layout.places.stop // 8) * 8
        self.sums = aligned(count * width + 7)[7:].reshape(count, width)
        make = functools.partial(Channel, layout, self.job.isa, table.digits)
        tasks = zip(self.primes, self.sums[:, : layout.places.stop], strict=True)
        self.channels = list(self.job.map(make, tasks, threads=self.threads))
        # The error is above the table's norm, so what lies far below that is noise.
        limbs = ((self.modulus // table.norm).bit_length() + 8) // 64 + 1
        self.joined = np.empty((layout.places.stop, limbs), dtype=np.uint64)
        fractions = ((pow(self.modulus // p, -1, p) << 64 * (limbs + 1)) // p for p in self.primes)
        self.fractions = _fixed.pack(fractions, limbs + 2)[:, :-1].copy()
        self.excess = np.zeros(layout.places.stop)

    def estimate(self) -> Estimate:
        """The scores for the terms as they now are. The next call overwrites them."""
        terms, places = self.terms, self.layout.places
        # A constant in the terms adds the same to every score, and would only use up bits.
        sample = sorted(
            map(_fixed.unpack, terms.values[places.start :: len(places) // SAMPLES + 1])
        )
        most = min(self.most // self.table_norm, math.isqrt(self.most))
        q = self._rounded(terms.values, sample[len(sample) // 2], most)
        tasks = [(channel, q.digits, q.norm) for channel in self.channels]
        list(self.job.map(Channel.run, tasks, threads=self.threads))
        with terms.precision():
            # In the units of the integers Q and T, q = Q + 1/2 + δ and t = T + 1/2 + ε. A score is
            # Σ Q·T, plus a constant, plus Σ δ·t + Σ (Q + 1/2)·ε.
            delta = 0.5 + arb(terms.error) / 2**q.shift
            epsilon = 0.5 + arb(terms.table_error) / 2**self.table_shift
            root = arb(len(places)).sqrt()
            error = 2 * root * (delta * (self.table_norm + root * epsilon) + epsilon * q.norm)
            # The sums come back as fractions of the modulus, with errors of their own.
            step = arb(self.modulus) / 2 ** (64 * self.joined.shape[1])
            error = error / step + 1 + len(self.primes)
            unit = terms.unit * step * arb(2) ** (1 + q.shift + self.table_shift - terms.bits)
        excess, best = zip(*self._levels(), strict=True)
        spare_bits = min(
            q.shift - terms.error.bit_length(), self.table_shift - terms.table_error.bit_length()
        )
        return Estimate(list(excess), list(best), unit, error, spare_bits)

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

    def _rounded(self, x: NDArray[np.uint64], centre: int, most: int) -> Rounded:
        """Keep as many bits as leave the norm at most `most`. The next call overwrites them."""
        job, places, limbs = self.job, self.layout.places, x.shape[1]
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
