"""The first components of a vector, with the tables that say which units may follow them."""

import random

import numpy as np
from numpy.typing import NDArray

from ...runtime import costs, limits
from .. import units
from ..goals import Highest
from ..portfolio import TimeSlice
from ._least_weights import LeastWeights

Units = NDArray[np.uint32]

MAX_TABLE = 2**26  # a longer table takes seconds for each component
QUICK_TABLE = 2**22  # past this, a table is so slow that reduced bases are worth trying too
TABLE_BYTES = 16  # for each point: two tables, the terms of P_2, the units, and the allowed ones
OVERDRAW = 4  # so many units are drawn for each that is wanted, before all of them are filtered


def table_fits(N: int) -> bool:
    return N <= MAX_TABLE and limits.fits(TABLE_BYTES * N)


def table_levels(goal: Highest) -> list[int]:
    """The levels that can have a table. Together they are up to twice as long as the last."""
    return [n for n in goal.levels if table_fits(2 * n if goal.embedded else n)]


def completed(goal: Highest, g: list[int], rng: random.Random, first: int = 1) -> list[int]:
    """A whole vector of units mod N, from the components that the tables chose.

    Those from index `first` on get random digits above the last level that has a table.
    """
    top = table_levels(goal)[-1]
    g = g[:first] + [x + top * rng.randrange(goal.N // top) for x in g[first:]]
    return units.distinct(goal.levels, goal.s, g, rng)


class Prefix:
    """The components so far, and a least-weight table of them for each level.

    A unit is *allowed* next if it brings in no dual vector lighter than `required`, at any level.
    The tables tell weights apart up to `caps`. The caller may lower both, and `caps` stays the
    greater. Every dual vector of units weighs at least 2, so a level with that cap is skipped.
    """

    def __init__(self, levels: list[int], caps: list[int], time_slice: TimeSlice) -> None:
        self.levels, self.caps, self.time_slice = levels, caps, time_slice
        time_slice.charge(costs.WORK_CALL * len(levels))  # even if no level needs a table
        self.g: list[int] = []
        self._tables, self._spares = (
            [LeastWeights(n, cap, time_slice.job.isa) for n, cap in zip(levels, caps, strict=True)]
            for _ in range(2)
        )
        self._rng = np.random.default_rng(time_slice.seed())
        self.require(caps)

    def require(self, weights: list[int]) -> None:
        """Set the least weights that further components must keep."""
        self.required = weights
        self._pool = units.table(self.levels[-1])  # it holds every allowed unit, up to sign

    def append(self, x: int) -> None:
        """Take the next component."""
        self._extend_spares(x, 1.0, last=False)
        self._tables, self._spares = self._spares, self._tables
        self.g.append(x)

    def allowed(self) -> Units:
        """Every allowed unit, up to sign."""
        self._pool = self._filter(self._tables, self._pool)
        return self._pool

    def sample(self, size: int) -> Units:
        """Up to so many allowed units, at random. It is empty only if none is allowed."""
        found = self._filter(self._tables, self._draw(self._pool, OVERDRAW * size + 64))
        return self._draw(found if len(found) >= size else self.allowed(), size)

    def allowed_after(self, x: int, candidates: Units, reach: float = 1.0) -> Units:
        """Those of the candidates that would still be allowed if x were appended.

        With a `reach` below 1, only that share of the multiples of x is used. That is quicker, and
        can only let too many through.
        """
        self._extend_spares(x, reach, last=True)
        return self._filter(self._spares, candidates)

    def weights_with(self, candidates: Units) -> NDArray[np.intc]:
        """The least weight that each candidate would bring in, up to the cap: a row for a level."""
        lookups = len(candidates) * sum(self.caps)
        self.time_slice.charge(len(self.caps) * costs.WORK_CALL + lookups * costs.WORK_LOOKUP)
        pairs = zip(self._tables, self.caps, strict=True)
        return np.array([table.weigh(candidates, cap) for table, cap in pairs])

    def _draw(self, pool: Units, size: int) -> Units:
        return pool if len(pool) <= size else pool[self._rng.integers(0, len(pool), size)]

    def _extend_spares(self, x: int, reach: float, last: bool) -> None:
        for table, spare, cap in zip(self._tables, self._spares, self.caps, strict=True):
            if cap > 2:
                multiples = max(1, int(reach * (cap - 1)))
                spare.extend(table, x % table.N, multiples, last, self.time_slice.job.poll)
                entries = table.N * (multiples + 3) / (1 + last)
                self.time_slice.charge(costs.WORK_CALL + entries * costs.WORK_ENTRY)

    def _filter(self, tables: list[LeastWeights], candidates: Units) -> Units:
        for table, weight in zip(tables[::-1], self.required[::-1], strict=True):
            before = len(candidates)
            if weight > 2 and before:
                if table is tables[-1]:
                    candidates = table.allowed(candidates, weight, self.time_slice.job.poll)
                else:  # `allowed` takes only residues of its own level
                    candidates = candidates[table.weigh(candidates, weight) >= weight]
                lookups = 2 * before + len(candidates) * weight  # most fail at a small multiple
                self.time_slice.charge(costs.WORK_CALL + lookups * costs.WORK_LOOKUP)
        return candidates
