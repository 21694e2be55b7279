"""Count or list the dual vectors within a radius, by the cheaper method."""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import groups
from ..groups import Generators, Matrix
from ..runtime import costs, limits
from ..runtime.jobs import Job
from . import choice
from .enumeration import leaves, reduction
from .enumeration._schnorr_euchner import Enumeration
from .meet_in_the_middle.sweep import MOST_RADIUS, Meeting

Result = TypeVar("Result")
Census = list[tuple[int, int]]  # each weight that occurs, in order, with its number of pairs


class Lister:
    """The pairs ±k of dual vectors in the box d. Only the `most` + 1 lightest are of interest."""

    def __init__(self, generators: Generators, d: int, most: int, job: Job) -> None:
        self.generators, self.d, self.most, self.job = generators, d, most, job
        self.s, self.N = len(generators[0][1]), groups.order(generators)
        self.basis: Matrix = []
        self.empty = 0  # no nonzero dual vector is within this radius

    def seconds(self, radius: int) -> float:
        """The estimated time of either operation, for a typical rule."""
        return choice.seconds(self.generators, radius, self.d)

    def census(self, radius: int) -> Census:
        """Count the pairs by weight."""

        def by_enumeration(enumeration: Enumeration) -> Census:
            if radius > MOST_RADIUS:  # too many weights for an array of counts
                vectors = leaves.collect(enumeration, self.d, self.most, self.job)
                return sorted(Counter(abs(vectors).sum(axis=1).tolist()).items())
            pairs = leaves.count(enumeration, min(self.d, radius), self.job)
            return list(zip(pairs.nonzero()[0].tolist(), pairs[pairs > 0].tolist(), strict=True))

        return self._cheaper(
            radius, by_enumeration, lambda meeting: census_of(meeting.counts(self.job)), False
        )

    def vectors(self, radius: int) -> NDArray[Any]:
        """List one of each pair, in no order."""
        return self._cheaper(
            radius,
            lambda enumeration: leaves.collect(enumeration, self.d, self.most, self.job),
            lambda meeting: np.concatenate(
                [np.zeros((0, self.s), np.int8), *meeting.vectors(self.job)]
            ),
            True,
        )

    def _cheaper(
        self,
        radius: int,
        by_enumeration: Callable[[Enumeration], Result],
        by_meeting: Callable[[Meeting], Result],
        listing: bool,
    ) -> Result:
        def enumerate_() -> Result:
            return by_enumeration(self._enumeration(radius))

        if radius > MOST_RADIUS:
            return enumerate_()
        least = 0 if self.basis else choice.basis_seconds(self.generators)
        if least < costs.SWEEP_START:  # a small tree is done before a meeting could be planned
            for result in choice.attempt(self.job, costs.SWEEP_START, enumerate_):
                return result
        meeting = Meeting(self.generators, radius, self.d, listing=listing)

        def meet() -> Result:
            limits.check_memory(meeting.memory, "the ball", "fewer dimensions would fit")
            return by_meeting(meeting)

        seconds = meeting.seconds if limits.fits(meeting.memory) else math.inf
        return choice.cheaper(self.job, least, enumerate_, seconds, meet)

    def _enumeration(self, radius: int) -> Enumeration:
        self.basis = self.basis or reduction.reduced_basis(self.generators, self.job.poll)
        enumeration = Enumeration(self.basis, radius, self.job.isa, self.job.poll)
        self.empty = leaves.empty_radius(enumeration)
        return enumeration


def census_of(counts: list[int] | tuple[int, ...]) -> Census:
    """The census that has these counts M(0), M(1), …"""
    return [(weight, count // 2) for weight, count in enumerate(counts) if weight and count]
