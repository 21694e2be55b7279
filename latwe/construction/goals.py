"""The two things that can be asked for, and what makes one rule better than another for each."""

import contextlib
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..groups import Matrix
from ..rule import LatticeRule, generators_of
from ..runtime.jobs import Job, OutOfTime
from ..short_vectors.listing import Lister
from ..short_vectors.shortest import least_weight
from .portfolio import Candidate, TimeSlice
from .results import Construction, judged

COUNTING_SECONDS = 0.2  # a tie in the degree is left alone if counting would take longer


class Fewest(NamedTuple):
    """As few points as can be, for at least this degree."""

    s: int
    degree: int
    max_rank: int

    @property
    def delta(self) -> int:
        """The least weight that a dual vector may have."""
        return self.degree + 1

    def entry(self, built: Construction) -> Candidate:
        assert built.degree >= self.degree and built.rule.rank <= self.max_rank
        return Candidate((-built.rule.N,), built)

    def volume_to_beat(self, time_slice: TimeSlice, n: int) -> float:
        """The determinant over δ^n that a lattice must stay below."""
        return float(
            min(Fraction(2 * time_slice.best.built.rule.N - 1, 2 * self.delta**n), Fraction(2))
        )

    @contextlib.contextmanager
    def finds(self, time_slice: TimeSlice, method: str) -> Iterator[list[Matrix]]:
        """A list for a kernel's ever better bases. The last that suits is offered in the end."""
        bases: list[Matrix] = []
        with contextlib.suppress(OutOfTime):
            yield bases
        for basis in reversed(bases):
            rule = LatticeRule.from_dual_basis(basis)
            rule = rule if rule.s == self.s else rule.project(range(self.s))
            if rule.rank <= self.max_rank:
                built = judged(rule, method, time_slice.job)
                if built.degree >= self.degree:
                    return time_slice.offer(self.entry(built))


class Highest(NamedTuple):
    """As high a degree as can be, with N points. An embedded vector serves from `least_N` up."""

    s: int
    N: int
    least_N: int

    @property
    def step(self) -> int:
        """Units mod an even N are odd, and then every dual weight is even."""
        return 2 - self.N % 2

    @property
    def levels(self) -> list[int]:
        return [self.least_N << i for i in range((self.N // self.least_N).bit_length())]

    def entry(self, g: Sequence[int], method: str, job: Job, weight: int = 0) -> Candidate:
        """Judge a vector. `weight` is its least dual weight, if an engine has found that already.

        An embedded vector goes by the product of the least weights of its levels, which one bad
        level spoils. Any other goes by its degree, and then by having few lightest dual vectors.
        """
        rule = LatticeRule(self.N, g)
        generators = generators_of(rule)
        weight = weight or least_weight(generators, job)
        built = Construction(rule, weight - 1, method)
        if self.least_N < self.N:
            lower = (generators_of(LatticeRule(n, g)) for n in self.levels[:-1])
            return Candidate(
                (weight * math.prod(least_weight(each, job) for each in lower),), built
            )
        lister = Lister(generators, weight, 2**20, job)
        if lister.seconds(weight) > COUNTING_SECONDS:
            return Candidate((weight, -math.inf), built)
        return Candidate((weight, -lister.census(weight)[0][1]), built)
