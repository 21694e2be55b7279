"""The hunt for a lightest dual vector: a witness from above, and exhausted radii from below."""

import contextlib
import itertools
import math
import operator
import threading
import time
from collections.abc import Sequence

from .. import groups
from ..groups import Generators, Matrix
from ..lattices import reduction, tree
from ..lattices._walk import Walk
from ..runtime import limits
from ..runtime.jobs import Job, OutOfTime, Poll
from . import ball
from .witness import Vector, preference, trimmed, weight

QUICK_DIMENSION = 18  # up to here the whole walk takes milliseconds, whatever N is
SCOUTS = (12, 24, 48)  # early witnesses come from only so many coordinates
WALK_RUNG = 4  # a radius that is 1 + this/s times larger has about ten times the tree
NARROWING = 0.8  # the share of the radius that a guessing walk gives up at the top level


class Hunt:
    """The state of one search. Whenever it is interrupted, `bounds` is proven.

    With `ties`, it also goes through the vectors as light as the witness, and keeps the
    preferred one. With a `floor`, it only settles whether any vector is lighter than that.
    """

    def __init__(self, generators: Generators, job: Job, ties: bool, floor: int = 0) -> None:
        self.generators, self.job, self.ties, self.floor = generators, job, ties, floor
        self.s = len(generators[0][1])
        self.step = groups.weight_step(generators)
        # The multiples of e₁ in the lattice. No vector of its weight is preferred to it.
        self.weight = math.lcm(*[n // math.gcd(n, g[0]) for n, g in generators])
        self.witness: Vector = (self.weight,)
        self.settled = True  # whether no other vector of this weight needs to be seen
        self.exhausted = self.weight if self.s == 1 else 0  # nothing up to here is left to find
        self.walk: Walk | None = None
        self._lock = threading.Lock()

    @property
    def radius(self) -> int:
        """The largest weight that is still of interest."""
        if self.floor:
            return (self.floor - 1) // self.step * self.step if self.weight >= self.floor else 0
        return self.weight - self.step if self.settled else self.weight

    @property
    def bounds(self) -> tuple[int, int]:
        """Lower and upper bounds on the degree."""
        return min(self.exhausted + self.step, self.weight) - 1, self.weight - 1

    def offer(self, vector: Sequence[int]) -> None:
        """Consider a nonzero dual vector, from any thread."""
        size = weight(vector)
        if size > self.weight or (size == self.weight and self.settled):
            return
        candidate = trimmed(vector)
        with self._lock:
            if size < self.weight or preference(candidate) < preference(self.witness):
                self.witness, self.weight, self.settled = candidate, size, not self.ties
                if self.walk:
                    self.walk.radius = min(self.walk.radius, self.radius)

    def run(self, method: str) -> None:
        """Close the gap between the bounds, by "ball", by "enumeration" or by the cheaper."""
        if self.exhausted >= self.radius:
            return
        if self.s <= QUICK_DIMENSION and method != "ball":
            return self._by_walk(self.radius)
        if self.s <= QUICK_DIMENSION and self.weight > 2**32:  # the ball may be hopeless, so look
            ahead = Hunt(self.generators, self.job, ties=False)
            ahead.run("enumeration")
            ball.check(self.generators, ahead.weight - 1, len(ahead.witness))
        if method == "auto":
            self._ball_while_cheap()
        by_ball = method == "ball" or (method == "auto" and self.s > limits.MAX_BASIS_DIMENSION)
        while self.exhausted < self.radius:
            if by_ball:
                self._by_ball(self._ball_rung())
            else:
                self._climb(race=method == "auto")

    def _ball_while_cheap(self) -> None:
        """Use the ball until a reduced basis costs less. Get early witnesses on the way."""
        for s in (*(s for s in SCOUTS if 4 * s <= 3 * self.s), self.s):
            price = reduction.seconds(s, groups.order(self.generators))
            while self.exhausted < self.radius and self._ball_seconds(self._ball_rung()) < price:
                self._by_ball(self._ball_rung())
            if s < self.s and self.exhausted < self.radius:
                self._reduce(groups.leading(self.generators, s))

    def _ball_rung(self) -> int:
        """The next radius for the ball, which grows about threefold with it."""
        steps = max(1, self.exhausted // self.s // self.step)
        return min(self.exhausted + steps * self.step, self.radius)

    def _walk_rung(self) -> int:
        """The next radius for the walk. Counted from the top, none lands just below the last."""
        rung = self.radius
        while True:
            lower = rung * self.s // (self.s + WALK_RUNG) // self.step * self.step
            if lower <= self.exhausted:
                return rung
            rung = lower

    def _ball_seconds(self, radius: int) -> float:
        return ball.seconds(self.generators, radius, ball.likely_reach(self.generators, radius))

    def _by_ball(self, radius: int) -> None:
        start, reach = 0, radius
        while reach > self.exhausted:
            hit = ball.first_hit(self.generators, start, reach, self.job)
            if hit is None:
                break
            self.offer(hit)
            start, reach = len(hit), weight(hit) - self.step
        self.exhausted = radius

    def _climb(self, race: bool) -> None:
        """Exhaust one more radius by the walk. In a race, the ball takes over if it is quicker."""
        # Every nonzero vector is at least as long as the shortest Gram–Schmidt vector.
        pairs = itertools.pairwise(self._prepared().determinants)
        empty = min(math.isqrt((upper - 1) // lower) for lower, upper in pairs)
        self.exhausted = max(self.exhausted, empty - empty % self.step)
        rung, started = self._walk_rung(), time.monotonic()
        try:
            with self.job.within(self._ball_seconds(rung) / 2 if race else math.inf):
                self._by_walk(rung)
        except OutOfTime:
            self.job.poll()
            self._by_ball(min(rung, self.radius))
        if self.exhausted < self.radius:  # the next rung costs ten times this, so try to lower it
            radius = min(self.radius, self.weight - self.step)
            with contextlib.suppress(OutOfTime), self.job.within(2 * (time.monotonic() - started)):
                self._cover(radius, NARROWING, "looking for a witness")
            self.job.poll()

    def _by_walk(self, radius: int) -> None:
        self._prepared()
        self._cover(min(radius, self.radius), 0, "enumeration")
        self.exhausted = radius

    def _prepared(self) -> Walk:
        if self.walk is None:
            basis = self._reduce(self.generators)
            self.walk = Walk(basis, self.weight, self.job.isa, self.job.poll)
        return self.walk

    def _reduce(self, generators: Generators) -> Matrix:
        basis = reduction.reduced_basis(generators, self.job.poll)
        self.offer(min(basis, key=weight))
        return basis

    def _cover(self, radius: int, narrowing: float, label: str) -> None:
        walk = self._prepared()
        walk.radius, walk.narrowing = radius, narrowing

        def found(x: tuple[int, ...]) -> None:
            columns = zip(*walk.basis[len(x) - 1 :: -1], strict=True)
            self.offer([sum(map(operator.mul, x, column)) for column in columns])

        def task(prefix: tree.Prefix, poll: Poll) -> None:
            walk.visit(prefix, 0, found, poll)

        tree.cover(walk, task, self.job, label)
