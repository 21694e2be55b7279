"""The space that the search exhausts: every group of every order, cut into units of work."""

import functools
import itertools
import math
import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ..construction.goals import Fewest
from ..groups import Generators
from ..runtime import costs, limits, machine, remote
from ..runtime.integers import brief
from ..runtime.jobs import Poll
from ._extend import Extender

PART_SECONDS = 0.2
ORDER_PER_PART = 8  # a group has some N/4 first pairs or more, and a part should have a few
ALLOWED_ONE_IN = 24  # about one element in so many is an allowed image
DEEPEST_LEVEL = 30  # the model counts no further levels, so that it cannot overflow
# Multiplying by a few small primes generates all the units, or nearly all.
MULTIPLIERS = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
MULTIPLIERS_USED = 5


class Unit(NamedTuple):
    """One of `parts` runs of the first pairs of the `group`-th group of order N."""

    N: int
    group: int = 0
    part: int = 0
    parts: int = 0  # 0 while the group is not yet cut up


Batch = list[tuple[Unit, tuple[int, ...]]]  # units, each with its group


def groups_of(goal: Fewest, N: int) -> list[tuple[int, ...]]:
    """The invariant factors of the groups of order N that could serve, lowest rank first."""
    shapes = [
        [[int(p) ** k for k in shape] for shape in _partitions(power, power, goal.max_rank)]
        for p, power in fmpz(N).factor()
    ]
    found = [
        tuple(map(math.prod, itertools.zip_longest(*choice, fillvalue=1)))
        for choice in itertools.product(*shapes)
    ]
    # The exponent times e₁ is a dual vector.
    return sorted((o for o in found if o[0] > goal.degree), key=lambda o: (len(o), o[::-1]))


def units(goal: Fewest, start: Unit) -> Iterator[tuple[Unit, tuple[int, ...]]]:
    """Every unit from `start` on, in the order of the search, with its group."""
    for N in itertools.count(start.N):
        for index, orders in enumerate(groups_of(goal, N)):
            if (N, index) < start[:2]:
                continue
            first, parts = start[2:] if (N, index) == start[:2] else (0, 0)
            parts = parts or min(
                N // ORDER_PER_PART + 1, math.ceil(seconds(goal, N) / PART_SECONDS)
            )
            for part in range(first, parts):
                yield Unit(N, index, part, parts), orders


def seconds(goal: Fewest, N: int) -> float:
    """A rough time for one group. It sizes the tasks, and tells a hopeless proof."""
    nodes = math.prod(N / ALLOWED_ONE_IN / k for k in range(1, min(goal.s - 1, DEEPEST_LEVEL)))
    return (
        costs.SEARCH_GROUP
        + costs.SEARCH_PAIR * N * N
        + nodes * (costs.SEARCH_NODE + costs.SEARCH_ENTRY * N)
    )


def memory(goal: Fewest, N: int) -> float:
    """The bytes of the tables for any one group of order N, and of their labels."""
    found = groups_of(goal, N)
    rank, rows = len(found[-1]), N // min(orders[0] for orders in found)
    orbits = rank * int(fmpz(N).divisor_sigma(0))
    per_element = 4 * goal.degree + 4 * rank * (rank + 1) + 4 * goal.s + 6 * orbits + 48
    return N * per_element + 4 * rows * rows + 128 * rows * goal.s


def check(goal: Fewest, N: int) -> None:
    """Refuse an order whose tables do not fit."""
    advice = "`construct`, or a search with a time_limit, gives a good rule and a lower bound"
    limits.check_size(goal.degree, limits.MAX_SEARCH_DEGREE, "the degree to search for", advice)
    limits.check_size(N, limits.MAX_SEARCH_ORDER, "the least N that is not ruled out", advice)
    limits.check_memory(memory(goal, N), f"searching the groups of order {brief(N)}", advice)


def first_rule(
    goal: Fewest, batch: Batch, poll: Poll, trail: Sequence[int] = ()
) -> Generators | None:
    """One task: the first rule in these units, if there is any. A trail resumes the first unit."""
    for i in range(len(batch)):
        if i and remote.slice_is_over(poll):
            raise remote.Unfinished(functools.partial(first_rule, goal, batch[i:]))
        if found := _first_in_unit(goal, batch[i:], poll, () if i else trail):
            return found
        poll()
    return None


def _first_in_unit(
    goal: Fewest, batch: Batch, poll: Poll, start: Sequence[int]
) -> Generators | None:
    """Search the batch's first unit. When a worker's time slice ends, hand back the rest."""
    (unit, orders), began, isa = batch[0], time.perf_counter(), machine.instruction_set()
    extender = Extender(
        orders, _automorphisms(orders), goal.s, goal.degree, isa, poll, goal.coprime
    )
    built, start = time.perf_counter(), list(start) or [0] * goal.s
    trail = np.array(start, dtype=np.int32)

    def poll_or_hand_back() -> None:
        poll()
        # Each time slice builds the tables again, so it must search for as long, and advance.
        if remote.slice_is_over(poll) and time.perf_counter() - built >= built - began:
            reached = trail.tolist()
            if reached != start:
                raise remote.Unfinished(functools.partial(first_rule, goal, batch, trail=reached))

    images = extender.first(unit.part, unit.parts, trail, poll_or_hand_back)
    return tuple(zip(orders, zip(*images, strict=True), strict=True)) if images else None


def _automorphisms(orders: tuple[int, ...]) -> NDArray[np.int32]:
    """Matrices that each change one entry of the identity, and their inverses."""
    changes = []
    for i, n in enumerate(orders):
        coprime = [p % n for p in MULTIPLIERS if n % p and p % n != 1][:MULTIPLIERS_USED]
        changes += [(i, i, unit, pow(unit, -1, n)) for unit in {*coprime, n - 1}]
        for j, m in enumerate(orders):
            if j != i:  # digit j is known mod m, so a multiple of it by n/gcd is known mod n
                multiple = n // math.gcd(n, m)
                changes.append((i, j, multiple % n, -multiple % n))
    maps = np.tile(np.eye(len(orders), dtype=np.int32), (len(changes), 2, 1, 1))
    for k, (i, j, entry, inverse) in enumerate(sorted(changes)):
        maps[k, 0, i, j], maps[k, 1, i, j] = entry, inverse
    return maps


def _partitions(total: int, largest: int, length: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    elif length > 0:
        for first in range(min(total, largest), 0, -1):
            yield from ((first, *rest) for rest in _partitions(total - first, first, length - 1))
