"""The indices n of the points, in an order in which multiplying by a unit is a cyclic shift.

The points n and N − n give the same terms, so only n ≤ N/2 is kept. Those for which n/N has the
denominator d form one orbit of the units. It is a copy of the group of units modulo d and ±1, which
is a product of cyclic groups, and so it is stored as an array with one axis for each of those.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ...fields import primes
from ...runtime.jobs import Poll
from . import _orbits

Indices = NDArray[np.uint32]


class Axis(NamedTuple):
    """A cyclic factor of a group of units."""

    order: int
    generator: int


class Orbit(NamedTuple):
    """The n with one denominator. They stand at the places from `start` to `stop`."""

    denominator: int
    start: int
    axes: list[Axis]  # orders that are powers of two, then odd ones, and last the longest

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.order for axis in self.axes)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def stop(self) -> int:
        return self.start + self.size


def orbits_of(N: int) -> dict[int, Orbit]:
    """The orbit of each divisor, in increasing order. So n = 0 comes first, and then any N/2."""
    powers = ([p**i for i in range(e + 1)] for p, e in _factors(N))
    found, start = {}, 0
    for d in sorted(map(math.prod, itertools.product(*powers))):
        found[d] = Orbit(d, start, _axes(d))
        start = found[d].stop
    return found


class Order:
    """The n at each place, and the maps between places."""

    def __init__(self, N: int, poll: Poll) -> None:
        self.N, self.orbits, self.poll = N, orbits_of(N), poll
        self.indices = np.empty(N // 2 + 1, dtype=np.uint32)
        self.places = np.empty_like(self.indices)
        rank = max(len(orbit.axes) for orbit in self.orbits.values())
        self._table = np.ones((len(self.orbits), 2 + rank), dtype=np.int64)
        for row, orbit in zip(self._table, self.orbits.values(), strict=True):
            row[:2], row[-len(orbit.axes) :] = (orbit.start, orbit.size), orbit.shape
            first = N // orbit.denominator % N
            _orbits.fill(self.indices, self.places, N, orbit.start, first, orbit.axes, poll)
        self._moved = np.empty_like(self.indices)

    def moved(self, z: int, stop: int) -> Indices:
        """The place of n·z, for each place before the end `stop` of an orbit. Use it at once."""
        out, z = self._moved[:stop], z % self.N
        if math.gcd(z, self.N) == 1:
            _orbits.shift(out, self.indices, self.places, self.N, z, self._table, self.poll)
        else:
            _orbits.multiply(out, self.indices[:stop], self.places, self.N, z, self.poll)
        return out

    def parent(self, orbit: Orbit) -> tuple[Orbit, Indices]:
        """The next orbit on a fixed path to that of the units, and its projection onto this one."""
        prime = min(p for p, _ in _factors(self.N // orbit.denominator))
        parent = self.orbits[orbit.denominator * prime]
        projection = np.empty(parent.size, dtype=np.uint32)
        indices = self.indices[parent.start : parent.stop]
        _orbits.multiply(projection, indices, self.places, self.N, prime, self.poll)
        return parent, projection

    def inverses(self) -> Indices:
        """The inverse of each unit, in the order of their orbit."""
        orbit = self.orbits[self.N]
        units = self.indices[orbit.start :].reshape(orbit.shape)
        return np.roll(np.flip(units), 1, tuple(range(units.ndim))).ravel()


def _factors(n: int) -> list[tuple[int, int]]:
    return [(int(p), int(e)) for p, e in fmpz(n).factor()]


def _axes(d: int) -> list[Axis]:
    """Independent generators of the units modulo d and ±1, with as few odd orders as can be."""
    if d <= 2:
        return [Axis(1, 1)]
    holding_minus_one, even = [], []
    odd: dict[int, list[Axis]] = {}
    for p, e in _factors(d):
        power, rest = p**e, d // p**e
        one = rest * pow(rest, -1, power)  # 1 modulo this prime power, and 0 modulo the rest
        if p == 2:
            holding_minus_one += [Axis(2, (1 - 2 * one) % d)] if e > 1 else []
            even += [Axis(power // 4, (1 + 4 * one) % d)] if e > 2 else []
            continue
        root, order = primes.root(p, p - 1), power // p * (p - 1)
        root += p if pow(root, p - 1, p * p) == 1 else 0  # now it is primitive for every power
        for q, k in _factors(order):
            axis = Axis(q**k, pow(1 + (root - 1) * one, order // q**k, d))
            (holding_minus_one if q == 2 else odd.setdefault(q, [])).append(axis)
    # −1 is the product of the elements of order 2 in these axes. It is a power of the element
    # below, which can replace the shortest one's generator, and has half its order modulo ±1.
    (least, _), *others = sorted(holding_minus_one)
    element = math.prod(pow(g, order // least, d) for order, g in holding_minus_one) % d
    even = sorted([*even, *others, Axis(least // 2, element)])
    layers = itertools.zip_longest(*(sorted(x)[::-1] for x in odd.values()), fillvalue=Axis(1, 1))
    longest, *shorter = [_joined(layer, d) for layer in layers] or [Axis(1, 1)]
    outer = [axis for axis in even[:-1] if axis.order > 1]
    return [*outer, *shorter, _joined((longest, even[-1]), d)]


def _joined(axes: tuple[Axis, ...], d: int) -> Axis:
    """The product of cyclic groups of coprime orders."""
    return Axis(math.prod(a.order for a in axes), math.prod(a.generator for a in axes) % d)
