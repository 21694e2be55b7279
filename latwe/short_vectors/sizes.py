"""How many integer vectors a ball holds."""

import bisect
import math


def volume(s: int, radius: int) -> int:
    """The number of integer vectors in s dimensions of weight at most `radius`."""
    total = term = 1
    for i in range(min(s, radius)):  # term: the vectors with i+1 nonzero coordinates
        term = term * 2 * (s - i) * (radius - i) // (i + 1) ** 2
        total += term
    return total


def boxed_volume(s: int, radius: int, d: int, cap: int) -> int:
    """The number of those vectors in the box d, or `cap` if that is less."""
    if radius >= d * s and s < 100:  # the whole box
        return min(int((2 * d + 1) ** s), cap)
    total = 1
    for i in range(1, min(s, radius) + 1):
        # The sizes of i nonzero coordinates, by inclusion and exclusion of m that are above d.
        sizes = sum(
            (-1) ** m * math.comb(i, m) * math.comb(radius - m * d, i)
            for m in range(min(i, (radius - i) // d) + 1)
        )
        total += sizes * math.comb(s, i) << i
        if total >= cap:
            return cap
    return total


def first_dimension_above(most: int, radius: int, start: int, stop: int) -> int:
    """The least dimension from `start` on whose ball has over `most` vectors, or else `stop`."""
    end = start + 1
    while end < stop and volume(end, radius) <= most:  # a far larger volume is slow to compute
        end *= 2
    dimensions = range(start, min(end, stop))
    return start + bisect.bisect(dimensions, most, key=lambda j: volume(j, radius))
