"""The two ways to cut every vector into halves: by its coordinates, or by its weight.

A split knows the sizes of its lists before it makes them, so that its cost can be estimated.
"""

import functools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ... import groups
from ...groups import Generators
from ...runtime import limits
from ..sizes import boxed_volume
from .lists import COORDINATE, FIRST, VALUE, Lists, Vectors
from .runs import Half, Product

HUGE = 1e40  # more vectors than any sweep could pass
EXACT_WEIGHTS = 2**12  # up to this radius, the size of a ball in a box is worth finding exactly
MOST_MERGED = 2**18  # a subgroup with more residues and weights would not fit in one list
PASSED = 1.3  # runs pass so many entries for each that they take, where tags leave some out


class Region(NamedTuple):
    """The vectors of weight at most `radius` whose coordinates run from −lowest to d ≥ 1.

    `lowest` is d. For Lee weights it is d − 1, and the group's exponent divides 2d.
    """

    generators: Generators
    radius: int
    d: int
    lowest: int

    @property
    def s(self) -> int:
        return len(self.generators[0][1])


class Shape(NamedTuple):
    """The estimated sizes of a half, for one `cut` between its small list and its big one."""

    cut: int
    runs: float
    listed: float  # the entries that are made for the big list
    passed: float  # those that the runs pass, over all residues
    merged: bool = False


class ByCoordinates:
    """The halves are the vectors in the first coordinates and those in the last.

    It suits a whole box, or a radius above the dimension. Both halves are symmetric, so the
    residues r and −r have the same counts. Coordinates with equal components, or components in a
    small subgroup, are put side by side, where their lists shrink by merging.
    """

    symmetric, factor = True, 1

    def __init__(self, region: Region, merge: bool) -> None:
        self.region, self.merge = region, merge
        self.volumes = _volumes(region)
        (n, g), *others = region.generators
        kinds = [(n // math.gcd(n, x), min(x, n - x)) for x in g]
        whole = zip(kinds, g, *(g for _, g in others), strict=True)
        self.kinds: list[Any] = list(whole if others else kinds)  # equal for equal coordinates
        subgroup = min(kinds)[0] * region.d  # the least that any list could merge into
        self.piles = len(set(self.kinds)) < region.s or subgroup < MOST_MERGED
        order = sorted(range(region.s), key=self.kinds.__getitem__)
        before, after = self._sizes(order), self._sizes(order[::-1])[::-1]
        cut = min(range(region.s), key=lambda j: before[j] + 1.01 * after[j])
        self.columns = {True: order[:cut], False: order[cut:]}
        self.row_length = min(region.radius, region.d * max(cut, region.s - cut)) + 1
        self.vectors = max(self.volumes[cut], self.volumes[region.s - cut])
        self.pairs = before[cut] * after[cut] / limits.to_float(groups.order(region.generators))

    def shapes(self, stores: bool) -> Iterator[Shape]:
        columns = self.columns[stores]
        small, big = self._sizes(columns), self._sizes(columns[::-1])[::-1]
        capped = self.region.radius < self.region.d * len(columns)
        for cut, (runs, listed) in enumerate(zip(small, big, strict=True)):
            whole, rest = self.volumes[len(columns)], len(columns) - cut
            merged = 2 * runs < self.volumes[cut] or 2 * listed < self.volumes[rest]
            if not merged:
                runs, listed = self.volumes[cut], self.volumes[rest]
            passed = min(runs * listed, whole * (PASSED if capped else 1))
            if merged:  # a merged list is made a coordinate at a time
                listed = (runs + listed) * (2 * self.region.d + 1) * max(2, len(columns) / 3)
            yield Shape(cut, runs, listed, passed, merged)

    def products(self, lists: Lists, stores: bool, shape: Shape) -> Iterator[Product]:
        columns, radius = self.columns[stores], self.region.radius
        make, sign = lists.merged_ball if shape.merged else lists.ball, 1 if stores else -1
        small, big = (
            make(part, sign, radius) for part in (columns[: shape.cut], columns[shape.cut :])
        )
        order = lists.by_residue(big)
        if self.merge and not shape.merged and _repeats(big, order):
            small, big = lists.merged(small), lists.merged(big)
            order = lists.by_residue(big)
        offsets = np.arange(len(small.table))
        positions = np.full(len(offsets), not stores)
        bounds, tags = radius + 1 - small.weights, big.weights[order]
        yield Product(Half(small, big, stores), offsets, bounds, positions, order, tags)

    def _sizes(self, columns: Sequence[int]) -> list[float]:
        """For the first 0, 1, … of these coordinates, a bound on the entries of their list."""
        if not (self.merge and self.piles):
            return self.volumes[: len(columns) + 1]
        generators, radius, d, _ = self.region
        sizes, by_kinds, seen = [1.0], 1.0, Counter[object]()
        divisors = [n for n, _ in generators]
        for count, j in enumerate(columns, 1):
            # m equal components give a residue and a weight by their positive and negative sums.
            m = seen[self.kinds[j]] = seen[self.kinds[j]] + 1
            by_kinds = min(HUGE * HUGE, by_kinds * _sums(m, d) / _sums(m - 1, d))
            divisors = [math.gcd(x, g[j]) for x, (_, g) in zip(divisors, generators, strict=True)]
            subgroup = math.prod(n // x for x, (n, _) in zip(divisors, generators, strict=True))
            by_group = limits.to_float(subgroup) * (min(radius, count * d) + 1)
            by_group = by_group if by_group < MOST_MERGED else HUGE
            sizes.append(min(self.volumes[count], by_kinds, by_group, sizes[-1] * (2 * d + 1)))
            if sizes[-1] >= HUGE:
                break
        return sizes + [HUGE] * (len(columns) + 1 - len(sizes))


class ByWeight:
    """The half a is a vector's first h = ⌊radius/2⌋ units of weight, and b is the rest.

    It suits a radius below the dimension. Of ±k we take the one whose b starts with a term t·e_j,
    t > 0. Then a must end before j, or at j with a value from 1 to d − t, and the order of the
    runs sees to that. The zero vector is stored too, and meets the dual vectors that weigh less.
    If the radius is odd, those of weight h + 1 are met in both ways.

    So h = 3 cuts k = (−1, 0, 3, 0, −1) into a = (−1, 0, 2, 0, 0) and b = (0, 0, 1, 0, −1).

    In a half, the small list has the terms next to the cut, until they weigh `Shape.cut`. The big
    list has the terms beyond them, and its tags are the coordinates nearest to the cut.
    """

    symmetric, row_length = False, 0

    def __init__(self, region: Region) -> None:
        self.region, self.h = region, region.radius // 2
        self.factor = 2 if region.lowest == region.d else 1
        self.pairs = (
            self._ball(region.radius) / 2 / limits.to_float(groups.order(region.generators))
        )

    def shapes(self, stores: bool) -> Iterator[Shape]:
        most = self.h if stores else self.region.radius - self.h
        passed = (
            self._ball(most) - self._ball(most - 1) if stores else self._ball(most) / self.factor
        )
        for cut in range(min(1, most), most + 1):
            shell = self._ball(cut) - self._ball(cut - 1)
            runs = self._ball(cut) + min(most - cut, self.region.d - 1) * shell
            runs /= 1 if stores else self.factor
            yield Shape(cut, runs, 2 * self._ball(most - cut), 1 + passed * PASSED)
            if runs >= HUGE / 2:
                break

    def products(self, lists: Lists, stores: bool, shape: Shape) -> Iterator[Product]:
        s, d = self.region.s, self.region.d
        most, sign = (self.h, 1) if stores else (self.region.radius - self.h, -1)
        # The small list grows away from the cut, and the big list towards it.
        towards = range(s) if stores else range(s - 1, -1, -1)
        small = lists.ball(towards[::-1], sign, most, shape.cut)
        big = lists.ball(towards, sign, most - shape.cut)
        half, order = Half(small, big, stores), lists.by_residue(big)
        weights, tags = big.weights[order], big.table[order, COORDINATE] + 1
        bounds = s - small.table[:, COORDINATE]  # the tag of the offset's farthest coordinate
        first = small.table[small.table[:, FIRST]]
        j, t = small.columns[first[:, COORDINATE]].astype(np.int64), first[:, VALUE]

        def product(chosen: np.ndarray, value: np.ndarray, entries: np.ndarray) -> Product:
            """Runs go in order of j, then of this value, and then those that store come first."""
            positions = 2 * (j * (d + 2) + value) + (not stores)
            offsets = np.flatnonzero(chosen)
            positions = np.where(offsets > 0, positions[offsets], -1)
            return Product(half, offsets, bounds[offsets], positions, order[entries], tags[entries])

        if stores:
            yield product(small.weights == 0, t, weights == 0)
        for weight in range(max(1, shape.cut) if stores else 1, most + 1):
            chosen, room = small.weights == weight, most - weight if weight >= shape.cut else 0
            if stores:  # an a that ends below 0 at j comes after every b that starts there
                yield product(chosen, np.where(t > 0, t, d + 1), weights == room)
                continue
            yield product(chosen & (t > 0), d - t, weights <= room)
            if self.factor == 1:  # for Lee weights, −k is another word unless k_j is d
                yield product(chosen & (t > 0) & (t < d), d - 1 - t, weights <= room)

    def _ball(self, radius: int) -> float:
        return _ball(self.region.s, radius, self.region.d) if radius >= 0 else 0


Split = ByCoordinates | ByWeight


@functools.lru_cache(maxsize=1024)
def _ball(s: int, radius: int, d: int) -> float:
    return float(boxed_volume(s, radius, d, int(HUGE)))


def _volumes(region: Region) -> list[float]:
    """Upper bounds on how many of the region's vectors lie in 0, 1, …, s coordinates, up to HUGE.

    Each is the least of the size of the box, that of the ball (a Delannoy number, by its
    recurrence) and that of both. They decide whether counts fit in 64 bits, but with a factor of 2
    to spare, far above what the rounding of these sums can lose.
    """
    _, radius, d, lowest = region
    volumes, box, before, ball = [1.0], 1.0, 0.0, 1.0
    shells = np.zeros(min(radius, EXACT_WEIGHTS) + 1)
    shells[0] = 1
    for j in range(1, region.s + 1):
        box = min(box * (d + lowest + 1), HUGE)
        before, ball = ball, min(((2 * radius + 1) * ball + (j - 1) * before) / j, HUGE)
        volumes.append(min(box, ball))
        if d < radius < min(d * region.s // 2 + d, EXACT_WEIGHTS):  # both the box and the ball cut
            sums = shells.cumsum()
            shells[1:] += 2 * sums[:-1]
            shells[d + 1 :] -= 2 * sums[: -d - 1]
            volumes[-1] = min(volumes[-1], float(shells.sum()))
        if volumes[-1] >= HUGE:
            break
    return volumes + [HUGE] * (region.s + 1 - len(volumes))


def _sums(m: int, d: int) -> float:
    """The pairs (sum of the positive values, sum of the negative ones) of m coordinates."""
    return 1 + 2 * m * d + d * d * m * (m - 1) / 2


def _repeats(vectors: Vectors, order: np.ndarray) -> bool:
    """Whether a sample from the middle of a sorted list would shrink to under half by merging."""
    sample = order[len(order) // 3 :][:256]
    if 2 * np.count_nonzero(np.diff(vectors.residues[sample, 0])) >= len(sample):
        return False
    rows = np.column_stack([vectors.residues[sample], vectors.weights[sample]])
    return 2 * len(set(map(bytes, rows))) < len(rows)
