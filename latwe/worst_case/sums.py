"""Sum a recurrence over the points of a rule: cut them into tiles, and share those among tasks."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..groups import Generators
from ..runtime import costs, limits, machine
from ..runtime.jobs import Job, Poll
from . import _sums
from .limbs import Limbs

TILE_POINTS = 256  # with two limbs, a tile and its factors take 8 KiB
TILE_BYTES = 2**22  # a tile has fewer points where its offsets and its rows would pass this
PORTABLE_SLOWDOWN = 8  # half the lanes, and no fused multiply-add
TASK_SECONDS = (0.004, 0.1)  # the least that is worth a task, and the most that one should take
TASKS_PER_THREAD = 4


class Tables(NamedTuple):
    """What the kernel needs of a recurrence. recurrences.py says what it means."""

    limbs: Limbs
    shift: int  # Y = r·(E − r)/2^shift at the residue r mod E
    coefficients: NDArray[np.float64]  # by coordinate, power of Y and limb
    shares: NDArray[np.float64]  # by coordinate, order and limb; product weights have no orders
    reported: NDArray[np.uint8]  # whether the sums after each coordinate are wanted


class Box(NamedTuple):
    """The points (start + Σ t_a·steps[a])/modulus with 0 ≤ t_a < counts[a]."""

    modulus: int
    start: NDArray[np.uint64]
    steps: NDArray[np.uint64]
    counts: tuple[int, ...]
    inner: int  # the first so many axes span a tile
    copies: int  # 2 if each point also stands for its negative

    @property
    def tile(self) -> int:
        return math.prod(self.counts[: self.inner])

    @property
    def tiles(self) -> int:
        return math.prod(self.counts[self.inner :])


def point_seconds(limbs: int, degree: int, s: int, orders: int) -> float:
    """About how long the kernel takes for one point."""
    product = 2 * limbs * (limbs + 1)
    slowdown = (1 if machine.instruction_set() else PORTABLE_SLOWDOWN) * (1 + (limbs > 4))
    return (
        costs.ERROR_OPERATION * slowdown * s * (5 * limbs * degree + product * max(1, 2 * orders))
    )


def over_points(generators: Generators, tables: Tables, job: Job) -> NDArray[Any]:
    """The sum over all points, in units, for each reported coordinate and each order."""
    (s, orders, K), degree = tables.shares.shape, tables.coefficients.shape[1] - 1
    packs = TILE_BYTES // (8 * _sums.POINTS_PER_PACK * (s + K * (orders + 3)))
    found = list(boxes(generators, min(TILE_POINTS, max(1, packs) * _sums.POINTS_PER_PACK)))
    points, each = sum(box.tile * box.tiles for box in found), point_seconds(K, degree, s, orders)
    share = points * each / (TASKS_PER_THREAD * job.threads) if job.threads > 1 else math.inf
    seconds = TASK_SECONDS[1] if job.executor else np.clip(share, *TASK_SECONDS)

    def tasks() -> Iterator[tuple[Tables, Box, range]]:
        for box in found:
            size = max(TASKS_PER_THREAD, int(seconds / each / max(box.tile, TILE_POINTS)))
            for first in range(0, box.tiles, size):
                yield tables, box, range(first, min(first + size, box.tiles))

    job.begin(points, f"P_{2 * degree} in {tables.limbs.precision} bits")
    total: Any = 0
    # A thread holds its offsets and rows, and the results of a few tasks.
    held = 8 * found[0].tile * (s + K * orders) + 100 * K * orders * int(tables.reported.sum())
    threads = 1 if points * each < TASK_SECONDS[0] else limits.copies_that_fit(held, job.threads)
    for done, copies, sums in job.map(_task, tasks(), threads=threads, remote=True):
        total += sums.astype(object) * copies
        job.advance(done)
    return tables.limbs.join(total)


def boxes(generators: Generators, tile: int) -> Iterator[Box]:
    """Boxes that hold each point once, or its negative in its place, in tiles of at most that size.

    Negation takes the points whose first index is t to those where it is E − t, and keeps ω.
    """
    E = generators[0][0]
    steps = np.array([np.array(g, np.uint64) * np.uint64(E // n) for n, g in generators])
    others = [n for n, _ in generators[1:]]

    def moved(start: NDArray[np.uint64], axis: int, times: int) -> NDArray[np.uint64]:
        return np.array((start.astype(object) + steps[axis].astype(object) * times) % E, np.uint64)

    zero = np.zeros_like(steps[0])
    for first, count, copies in ((1, (E - 1) // 2, 2), (0, 1, 1), (E // 2, 1 - E % 2, 1)):
        if not count:
            continue
        start, counts = moved(zero, 0, first), (count, *others)
        if math.prod(counts) <= tile:
            yield Box(E, start, steps, counts, len(counts), copies)
            continue
        # One axis is cut into pieces that complete a tile, and a shorter piece may be left.
        axis = next(a for a in range(len(counts)) if math.prod(counts[: a + 1]) > tile)
        before, after = counts[:axis], counts[axis + 1 :]
        piece = tile // math.prod(before)
        pieces, left = divmod(counts[axis], piece)
        strides = np.insert(steps, axis + 1, moved(zero, axis, piece), axis=0)
        yield Box(E, start, strides, (*before, piece, pieces, *after), axis + 1, copies)
        if left:
            start = moved(start, axis, piece * pieces)
            yield Box(E, start, steps, (*before, left, *after), axis + 1, copies)


def _task(tables: Tables, box: Box, tiles: range, poll: Poll) -> tuple[int, int, NDArray[np.int64]]:
    sums = _sums.sum_tiles(tables, box, tiles, machine.instruction_set(), poll)
    return box.tile * len(tiles), box.copies, sums
