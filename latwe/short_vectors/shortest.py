"""The strategy of the hunt for a lightest dual vector: which engine, and which radius next."""

import contextlib
import itertools
import math
import operator
import time

from .. import groups
from ..groups import Generators, Matrix
from ..runtime import limits
from ..runtime.jobs import Job, OutOfTime, Poll
from .bounds import Bracket
from .enumeration import _small, reduction, subtrees
from .enumeration._schnorr_euchner import Enumeration
from .meet_in_the_middle import incremental as ball
from .order import weight

QUICK_DIMENSION = 18  # up to here the whole walk takes milliseconds, whatever N is
# Up to these dimensions and bits of N, the kernel for small rules beats the general engine.
SMALL_SIZES = ((22, 64), (24, 48), (28, 32))
SCOUTS = (12, 24, 48)  # early witnesses come from only so many coordinates
WALK_RUNG = 4  # a radius that is 1 + this/s times larger has about ten times the tree
NARROWING = 0.8  # the share of the radius that a guessing walk gives up at the top level


def is_small(N: int, s: int) -> bool:
    """Whether a rule of rank 1 should go to the kernel of `screen` first."""
    return s >= 2 and N >= 2 and any(s <= most and 2**bits >= N for most, bits in SMALL_SIZES)


def least_weight(generators: Generators, job: Job, method: str = "auto") -> int:
    """The least weight of a nonzero dual vector."""
    N, g = generators[0]
    if method != "ball" and len(generators) == 1 and is_small(N, len(g)):
        found = _small.degree(N, g, job.isa)
        if found >= 0:
            return found + 1
    hunt = Hunt(generators, job, ties=False)
    hunt.run(method)
    return hunt.weight


class Hunt(Bracket):
    """Closes a bracket. The engines offer vectors, and only a finished one raises `exhausted`."""

    def __init__(self, generators: Generators, job: Job, ties: bool) -> None:
        Bracket.__init__(self, generators, ties)
        self.job = job

    def run(self, method: str) -> None:
        """Close the gap between the bounds, by "ball", by "enumeration" or by the cheaper."""
        if self.closed:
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
        while not self.closed:
            if by_ball:
                self._by_ball(self._ball_rung())
            else:
                self._climb(race=method == "auto")

    def _ball_while_cheap(self) -> None:
        """Use the ball until a reduced basis costs less. Get early witnesses on the way."""
        for s in (*(s for s in SCOUTS if 4 * s <= 3 * self.s), self.s):
            price = reduction.seconds(s, groups.order(self.generators))
            while not self.closed and self._ball_seconds(self._ball_rung()) < price:
                self._by_ball(self._ball_rung())
            if s < self.s and not self.closed:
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
        if not self.closed:  # the next rung costs ten times this, so try to lower it
            with contextlib.suppress(OutOfTime), self.job.within(2 * (time.monotonic() - started)):
                self._cover(self.weight - self.step, NARROWING, "looking for a witness")
            self.job.poll()

    def _by_walk(self, radius: int) -> None:
        self._cover(radius, 0, "enumeration")
        self.exhausted = radius

    def _prepared(self) -> Enumeration:
        if self.walk is None:
            basis = self._reduce(self.generators)
            self.walk = Enumeration(basis, self.weight, self.job.isa, self.job.poll)
        return self.walk

    def _reduce(self, generators: Generators) -> Matrix:
        basis = reduction.reduced_basis(generators, self.job.poll)
        self.offer(min(basis, key=weight))
        return basis

    def _cover(self, radius: int, narrowing: float, label: str) -> None:
        walk = self._prepared()
        self.aim(walk, radius, narrowing)

        def found(x: tuple[int, ...]) -> None:
            columns = zip(*walk.basis[len(x) - 1 :: -1], strict=True)
            self.offer([sum(map(operator.mul, x, column)) for column in columns])

        def task(prefix: subtrees.Prefix, poll: Poll) -> None:
            walk.visit(prefix, 0, found, poll)

        subtrees.cover(walk, task, self.job, label)
