"""Which of several lightest dual vectors is *the* witness, so that no answer depends on timing."""

from collections.abc import Sequence

Vector = tuple[int, ...]


def weight(vector: Sequence[int]) -> int:
    """The sum of the sizes of the coordinates."""
    return sum(map(abs, vector))


def trimmed(vector: Sequence[int]) -> Vector:
    """A nonzero vector without its trailing zeros, and with the sign that makes it end above 0."""
    end = len(vector)
    while not vector[end - 1]:
        end -= 1
    return tuple(vector[:end]) if vector[end - 1] > 0 else tuple([-x for x in vector[:end]])


def preference(vector: Vector) -> tuple[int, int, list[int]]:
    """The key of a trimmed vector: the least wins.

    The lighter comes first. Then coordinates are compared from the last one back, in the order
    0, 1, −1, 2, −2, …
    """
    return weight(vector), len(vector), [2 * x - 1 if x > 0 else -2 * x for x in reversed(vector)]
