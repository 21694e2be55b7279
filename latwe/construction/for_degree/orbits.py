"""Orbits of a signed permutation, for about 4 to 30 dimensions. The tries are in _orbits.pyx."""

import functools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ...short_vectors.enumeration._small import MAX_DIMENSION
from ...short_vectors.sizes import volume
from ..goals import Fewest
from ..portfolio import Strategy, TimeSlice
from . import merit
from ._orbits import try_orbits

Cycles = tuple[int, ...]  # their lengths; a negative one changes a sign on its way round

SINGLE_CYCLE_SHARE = (
    4  # one cycle of length s wins most often, so it gets this many more time slices
)


def strategies(goal: Fewest) -> list[Strategy]:
    """One strategy for each kind of permutation that was seen to win."""
    s = goal.s
    single = list(_equal_cycles(s, 1)) * SINGLE_CYCLE_SHARE
    others = [cycles for count in (2, 3) for cycles in _equal_cycles(s, count)]
    others += [(*cycles, 1) for count in (1, 2) for cycles in _equal_cycles(s - 1, count)]
    # Dropping a coordinate never lowers the degree, so a larger dimension can serve too.
    others += [cycles for count in (1, 2) for cycles in _equal_cycles(s + 1, count)]
    shapes = [cycles for cycles in single + others if sum(map(abs, cycles)) <= MAX_DIMENSION]
    return [
        functools.partial(_try, goal, cycles, heavy) for cycles in shapes for heavy in (True, False)
    ]


def _equal_cycles(n: int, count: int) -> Iterator[Cycles]:
    length, rest = divmod(n, count)
    if rest == 0 and length > 1:
        yield (length,) * count
        if length % 2 == 0:  # in an odd cycle, the sign can be moved into the coordinates
            yield (-length,) * count


def _try(goal: Fewest, cycles: Cycles, heavy: bool, time_slice: TimeSlice) -> None:
    lengths = np.abs(cycles).astype(np.intc)
    n, starts = int(lengths.sum()), np.cumsum(lengths) - lengths
    sources, signs = np.arange(-1, n - 1, dtype=np.intc), np.ones(n)
    sources[starts], signs[starts] = starts + lengths - 1, np.sign(cycles)
    # With as many points as the ball has orbits, a fair share of all tries succeeds.
    easy = Fraction(volume(n, goal.degree), int(lengths[0]) * goal.delta**n)
    units_from, below = merit.volumes(goal, time_slice.best, n)
    lattices = (sources, signs, lengths, goal.delta, units_from, min(below, float(easy)), heavy)
    with merit.finds(goal, time_slice, "orbits") as finds:
        seed, isa = time_slice.seed(), time_slice.job.isa
        try_orbits(*lattices, goal.max_rank, seed, isa, finds, time_slice.tick)
