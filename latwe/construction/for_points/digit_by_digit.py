"""An embedded vector in few dimensions, by digit-by-digit extension from the lowest level up.

A vector mod 2n is one mod n with a further binary digit in each component. So each level screens
extensions of the best vectors so far, and keeps those with the greatest product of least weights.
That is a beam search.
"""

import numpy as np

from ...degrees import screen
from ...runtime import costs
from ..goals import Highest
from ..portfolio import TimeSlice
from . import merit

SAMPLES = (64, 2**19)  # the range of the number of vectors that one level screens
EXTENSIONS = 64  # of one vector, at most
FINALISTS = 8  # of the vectors that tie in the end, so many are judged by P_2


def by_beam(goal: Highest, work: float, time_slice: TimeSlice) -> None:
    """One search, as wide as so much work allows."""
    s, rng = goal.s, np.random.default_rng(time_slice.seed())
    each = sum(costs.WORK_VECTOR + costs.WORK_CUBE * s**3 * n.bit_length() for n in goal.levels)
    size = int(np.clip(work / each, *SAMPLES))
    width = max(1, size // min(EXTENSIONS, 2 ** (s - 1)))
    beam, scores, known = np.ones((1, s), np.uint64), np.zeros(1), 2  # it is right mod `known`
    for n in goal.levels:
        parents = np.arange(size) % len(beam)
        digits = rng.integers(0, max(1, n // known), (size, s), np.uint64)
        if n == 2 * known and 2 ** (s - 1) <= EXTENSIONS:  # take every extension once
            number = np.arange(size) // len(beam)
            digits = ((2 * number[:, None] >> np.arange(s)) & 1).astype(np.uint64)
        digits[:, 0] = 0
        extended = beam[parents] + digits * np.uint64(known)
        degrees = screen.degrees(n, extended, s, time_slice.job)
        total = scores[parents] + np.log1p(degrees.astype(float))
        kept = np.argsort(-total - 1e-9 * rng.random(size))[:width]  # ties fall at random
        beam, scores, known = extended[kept], total[kept], max(n, 2)
    time_slice.charge(size * each)
    for g in beam[scores > scores[0] - 1e-8][:FINALISTS]:
        merit.offer(goal, g.tolist(), "lifts", time_slice)
