"""Randomised component-by-component (CBC) search for a vector of a set degree.

Each component is drawn from the units that keep the degree, and a search that runs out of them
starts again. Least-weight tables tell those units where they fit, and reduced bases at any N.
"""

import functools
from collections.abc import Callable, Iterator

from .. import units
from ..goals import Highest
from ..portfolio import POLL_WORK, TimeSlice
from . import merit, p2
from ._least_weights import MAX_WEIGHT
from ._random_cbc import random_cbc
from .prefix import Prefix, completed, table_levels

PAIRS_RATIO = 6  # a prefix is searched for its last two components for so many times its own work
# Once less than this share of the units is allowed, a component is the best of so many. At
# (2^20, 10), the best of 30 leaves five times the choices for the last two.
CROWDED, CHOICES = 0.98, (1, 4, 32)
ROOM_SAMPLE = 2**13  # the allowed units on which such a choice is tested
FIRST_REACH = 0.4  # this share of the multiples of a component rules out nearly every candidate


def by_bases(goal: Highest, korobov: bool, rise: bool, time_slice: TimeSlice) -> None:
    """Search by _random_cbc.pyx for a higher degree than the best, or without `rise` the same."""
    isa = time_slice.job.isa
    while True:
        delta = time_slice.best.built.degree + 1 + goal.step * rise
        g = random_cbc(goal.N, goal.s, delta, korobov, time_slice.seed(), isa, time_slice.tick)
        merit.offer(goal, g, "Korobov" if korobov else "components", time_slice)
        time_slice.charge(POLL_WORK / 4)  # for the kernel's work since its last poll
        time_slice.check()


def for_higher_degree(goal: Highest, time_slice: TimeSlice) -> None:
    """Search for the next degree. By a table, each component leaves room for many more."""
    delta = time_slice.best.built.degree + 1 + goal.step
    if delta > MAX_WEIGHT or not table_levels(goal):
        return by_bases(goal, False, True, time_slice)
    while True:
        prefix, choices = Prefix([goal.N], [delta], time_slice), time_slice.rng.choice(CHOICES)
        choose = functools.partial(_roomiest, prefix, goal.s, choices)
        for g in _completions(prefix, goal.s, choose):
            return merit.offer(goal, g, "components", time_slice)
        time_slice.check()


def for_less_error(goal: Highest, work: float, pairs: bool, time_slice: TimeSlice) -> None:
    """Search by tables for the same degrees as the best. Each component minimises P_2.

    `work` is for scoring the candidates of one vector. `pairs` is as for `_completions`.
    """
    levels, criterion = table_levels(goal), p2.Criterion(goal)
    weights = merit.weights_of(time_slice.best.built)[: len(levels)]
    if weights[-1] > MAX_WEIGHT and not goal.embedded:
        return by_bases(goal, False, False, time_slice)
    # Past the coordinates that P_2 is taken over, any distinct units keep a degree this low.
    length = len(criterion.gammas) if weights[-1] <= 2 + goal.step else goal.s
    while True:
        prefix = Prefix(levels, [min(w, MAX_WEIGHT) for w in weights], time_slice)
        choose = _least_error(prefix, criterion, work)
        for g in _completions(prefix, length, choose, pairs):
            merit.offer(goal, completed(goal, g, time_slice.rng), "components", time_slice)
            time_slice.check()
        time_slice.check()


def _completions(
    prefix: Prefix, s: int, choose: Callable[[], int | None], pairs: bool = True
) -> Iterator[list[int]]:
    """Vectors of s components, each of which `choose` gives, until it finds none.

    With `pairs`, it gives all but the last two. Many choices of the one are then tried, each with
    every choice of the other. That suits a degree which few vectors have.
    """
    time_slice, pairs = prefix.time_slice, pairs and s > 2
    start = time_slice.spent
    prefix.append(1)
    while len(prefix.g) < s - 2 * pairs:
        if (x := choose()) is None:
            return
        prefix.append(x)
    if not pairs:
        yield prefix.g
        return
    left = prefix.allowed().copy()
    end = time_slice.spent + PAIRS_RATIO * (time_slice.spent - start)
    while len(left) > 1 and time_slice.spent < end:
        i = time_slice.rng.randrange(len(left))  # x leaves the list, so no pair is tried twice
        x, left[i], left = int(left[i]), left[-1], left[:-1]
        last = prefix.allowed_after(x, left, FIRST_REACH)
        if len(last) and len(last := prefix.allowed_after(x, last)):
            yield [*prefix.g, x, int(time_slice.rng.choice(last))]


def _roomiest(prefix: Prefix, s: int, choices: int) -> int | None:
    """Of a few allowed components, the one that leaves the most others allowed."""
    allowed = prefix.allowed()
    if len(prefix.g) + len(allowed) < s:
        return None
    drawn = [int(prefix.time_slice.rng.choice(allowed)) for _ in range(choices)]
    if choices == 1 or len(allowed) >= CROWDED * len(units.table(prefix.levels[-1])):
        return drawn[0]
    sample = allowed[:: 1 + len(allowed) // ROOM_SAMPLE].copy()
    return max(drawn, key=lambda x: len(prefix.allowed_after(x, sample)))


def _least_error(prefix: Prefix, criterion: p2.Criterion, work: float) -> Callable[[], int | None]:
    """A chooser of the allowed component that adds least to P_2, among a sample."""
    error, sizes = p2.Error(criterion, prefix.time_slice), criterion.sample_sizes(work)

    def choose() -> int | None:
        j = len(prefix.g)
        if j < len(sizes):
            error.append(prefix.g[-1])
        sample = prefix.sample(sizes[j] if j < len(sizes) else 1)
        return int(sample[error.best(sample)]) if len(sample) else None

    return choose
