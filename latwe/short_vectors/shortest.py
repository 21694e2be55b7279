"""Find a shortest nonzero dual vector in the ℓ1 norm. Its weight, less 1, is the degree.

The search radius grows in steps. For each radius we take the cheaper of two complete methods,
Schnorr–Euchner enumeration on a reduced basis or meeting in the middle, until one finds a vector.
This file is only the strategy. What is proven is kept by `Bounds`.
"""

import contextlib
import math
import operator
import time
from collections.abc import Iterator

from .. import groups
from ..groups import Generators, Matrix
from ..runtime import limits
from ..runtime.integers import brief
from ..runtime.jobs import Job, Poll
from . import choice
from .bounds import Bounds
from .enumeration import _small, leaves, reduction, subtrees
from .enumeration._schnorr_euchner import Enumeration
from .meet_in_the_middle import first_hit
from .order import Vector, weight

QUICK_DIMENSION = 18  # up to here a whole enumeration takes milliseconds, whatever N is
# Up to these dimensions and bits of N, the kernel for small rules beats the general engine.
SMALL_SIZES = ((22, 64), (24, 48), (28, 32))
PROJECTIONS = (12, 24, 48)  # early witnesses come from reduced bases of so many coordinates
RADIUS_STEP = 4  # a radius that is 1 + this/s times larger has about ten times the tree
NARROWING = 0.8  # the share of the radius that a pruned enumeration gives up at the top level


def is_small(N: int, s: int) -> bool:
    """Whether a rule of rank 1 should go to the kernel of `screen` first."""
    return s >= 2 and N >= 2 and any(s <= most and 2**bits >= N for most, bits in SMALL_SIZES)


def least_weight(
    generators: Generators, job: Job, method: str = "auto", reporting: bool = False
) -> int:
    """The least weight of a nonzero dual vector. `reporting` is as in `ShortestVectorSearch`."""
    N, g = generators[0]
    if method != "ball" and len(generators) == 1 and is_small(N, len(g)):
        found = _small.degree(N, g, job.isa)
        if found >= 0:
            return found + 1
    search = ShortestVectorSearch(generators, job, ties=False)
    with search.reporting() if reporting else contextlib.nullcontext():
        search.run(method)
    return search.weight


def drops(generators: Generators, job: Job) -> Iterator[Vector]:
    """The preferred lightest vector in one dimension, and in each that has a lighter one.

    While the weight is high, that takes one search for each dimension. Later it is cheaper to meet
    in the middle, which runs on through the dimensions to the next drop.
    """
    s, step = len(generators[0][1]), groups.weight_step(generators)
    yield (witness := Bounds(generators, ties=True).witness)
    done, last_search = 1, 0.0
    while done < s and (radius := weight(witness) - step) > 0:
        reach = max(done + 1, first_hit.likely_reach(generators, radius))
        leading = groups.leading(generators, done + 1)
        by_searches = max(last_search, choice.basis_seconds(leading)) * (reach - done)
        if by_searches == math.inf or first_hit.seconds(generators, radius, reach) < by_searches:
            if (hit := first_hit.find(generators, done, radius, job)) is None:
                return
            yield (witness := hit)
            done = len(hit)
            continue
        started, search = time.perf_counter(), ShortestVectorSearch(leading, job, ties=True)
        search.offer(witness)
        search.settled = True  # a tie in the new coordinate is no drop
        search.run("auto")
        done, last_search = done + 1, time.perf_counter() - started
        if search.witness != witness:
            yield (witness := search.witness)


class ShortestVectorSearch(Bounds):
    """Closes the bounds. The methods offer vectors, and only a finished one raises `exhausted`."""

    def __init__(self, generators: Generators, job: Job, ties: bool) -> None:
        Bounds.__init__(self, generators, ties)
        self.job = job

    @contextlib.contextmanager
    def reporting(self) -> Iterator[None]:
        """Show the bounds on the progress bar, and add them to a KeyboardInterrupt."""

        def status() -> str:
            return "degree {} to {}".format(*map(brief, self.bounds))

        self.job.status = status
        try:
            yield
        except KeyboardInterrupt as stop:
            stop.add_note(f"proven so far: {status()}")
            vars(stop)["degree_bounds"] = self.bounds
            raise
        finally:
            self.job.status = None

    def run(self, method: str) -> None:
        """Close the gap between the bounds, by "ball", by "enumeration" or by the cheaper."""
        if self.closed:
            return
        if self.s <= QUICK_DIMENSION and method != "ball":
            return self._by_enumeration(self.radius)
        if self.s <= QUICK_DIMENSION and self.weight > 2**32:  # the ball may be hopeless, so look
            ahead = ShortestVectorSearch(self.generators, self.job, ties=False)
            ahead.run("enumeration")
            first_hit.check(self.generators, ahead.weight - 1, len(ahead.witness))
        if method == "auto":
            self._meet_while_cheap()
        only_meet = method == "ball" or (method == "auto" and self.s > limits.MAX_BASIS_DIMENSION)
        while not self.closed:
            if only_meet:
                self._by_meeting(self._meeting_radius())
            else:
                self._exhaust_next_radius(may_meet=method == "auto")

    def _meet_while_cheap(self) -> None:
        """Meet in the middle until a reduced basis costs less. Get early witnesses on the way."""
        for s in (*(s for s in PROJECTIONS if 4 * s <= 3 * self.s), self.s):
            price = reduction.seconds(s, groups.order(self.generators))
            while not self.closed and self._meeting_seconds(self._meeting_radius(), price) < price:
                self._by_meeting(self._meeting_radius())
            if s < self.s and not self.closed:
                self._reduce(groups.leading(self.generators, s))

    def _exhaust_next_radius(self, may_meet: bool) -> None:
        empty = leaves.empty_radius(self._prepared())
        self.exhausted = max(self.exhausted, empty - empty % self.step)
        radius, started = self._enumeration_radius(), time.perf_counter()
        choice.cheaper(
            self.job,
            0,
            lambda: self._by_enumeration(radius),
            self._meeting_seconds(radius) if may_meet else math.inf,
            lambda: self._by_meeting(min(radius, self.radius)),
        )
        if not self.closed:  # the next radius costs ten times this, so try to lower it
            choice.attempt(
                self.job,
                2 * (time.perf_counter() - started),
                lambda: self._enumerate(self.weight - self.step, NARROWING, "seeking a witness"),
            )

    # Meeting in the middle.

    def _meeting_radius(self) -> int:
        """The next radius, at which the halves are about three times as many."""
        steps = max(1, self.exhausted // self.s // self.step)
        return min(self.exhausted + steps * self.step, self.radius)

    def _meeting_seconds(self, radius: int, rival: float = math.inf) -> float:
        reach = first_hit.likely_reach(self.generators, radius)
        return first_hit.seconds(self.generators, radius, reach, rival)

    def _by_meeting(self, radius: int) -> None:
        start, reach = 0, radius
        while reach > self.exhausted:
            hit = first_hit.find(self.generators, start, reach, self.job)
            if hit is None:
                break
            self.offer(hit)
            start, reach = len(hit), weight(hit) - self.step
        self.exhausted = radius

    # Enumeration.

    def _enumeration_radius(self) -> int:
        """The next radius. They are counted from the top, so none lands just below the last."""
        radius = self.radius
        while True:
            lower = radius * self.s // (self.s + RADIUS_STEP) // self.step * self.step
            if lower <= self.exhausted:
                return radius
            radius = lower

    def _by_enumeration(self, radius: int) -> None:
        self._enumerate(radius, 0, "enumeration")
        self.exhausted = radius

    def _prepared(self) -> Enumeration:
        if self.enumeration is None:
            basis = self._reduce(self.generators)
            self.enumeration = Enumeration(basis, self.weight, self.job.isa, self.job.poll)
        return self.enumeration

    def _reduce(self, generators: Generators) -> Matrix:
        basis = reduction.reduced_basis(generators, self.job.poll)
        self.offer(min(basis, key=weight))
        return basis

    def _enumerate(self, radius: int, narrowing: float, label: str) -> None:
        enumeration = self._prepared()
        self.aim(enumeration, radius, narrowing)

        def found(x: subtrees.Prefix) -> None:
            columns = zip(*enumeration.basis[len(x) - 1 :: -1], strict=True)
            self.offer([sum(map(operator.mul, x, column)) for column in columns])

        def task(prefix: subtrees.Prefix, poll: Poll) -> None:
            enumeration.visit(prefix, 0, found, poll)

        subtrees.cover(enumeration, task, self.job, label)
