"""An embedded vector in few dimensions, by a beam search from the lowest level up.

A vector mod 2n is one mod n with a further bit in each component. So each level screens extensions
of the best vectors so far, and keeps those with the greatest product of least weights.
"""

import time

import numpy as np

from ...degrees import screen
from ..goals import Highest
from ..portfolio import TimeSlice

FIRST_SAMPLE = 64  # the vectors of the lowest level, whose time sizes the other levels
MOST_SAMPLE = 2**19
EXTENSIONS = 64  # of one vector, at most


def by_beam(goal: Highest, seconds: float, time_slice: TimeSlice) -> None:
    """One search, as wide as so many seconds allow."""
    s, levels, rng = goal.s, goal.levels, np.random.default_rng(time_slice.seed())
    end, size = time.monotonic() + seconds, FIRST_SAMPLE
    beam, scores, known = np.ones((1, s), np.uint64), np.zeros(1), 2
    for index, n in enumerate([levels[0], *levels]):  # the first round only measures the speed
        started = time.monotonic()
        parents = np.arange(size) % len(beam)
        bits = rng.integers(0, max(1, n // known), (size, s), np.uint64)
        if n == 2 * known and 2 ** (s - 1) <= EXTENSIONS:  # every extension, once
            number = np.arange(size) // len(beam)
            bits = ((2 * number[:, None] >> np.arange(s)) & 1).astype(np.uint64)
        bits[:, 0] = 0
        extended = beam[parents] + bits * np.uint64(known)
        total = scores[parents] + np.log1p(
            screen.degrees(n, extended, s, time_slice.job).astype(float)
        )
        now = time.monotonic()
        each = (end - now) / max(1, len(levels) - index)
        size = int(min(MOST_SAMPLE, max(FIRST_SAMPLE, size * each / (now - started + 1e-5))))
        if index:
            kept = np.argsort(-total - 1e-9 * rng.random(len(total)))
            kept = kept[: max(1, size // min(EXTENSIONS, 2 ** (s - 1)))]
            beam, scores, known = extended[kept], total[kept], max(n, 2)
    time_slice.offer(goal.entry(beam[0].tolist(), "lifts", time_slice.job))
