"""Elements of a rule's group as rows of machine words. residues.h has their arithmetic."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .groups import Generators

LIMB_BITS = 62  # two limbs and a carry add up within a signed word

Rows = NDArray[np.int64]


def words_for(generators: Generators) -> int:
    """The words in one residue: each factor of the group has as many limbs as the first needs."""
    return len(generators) * -(-generators[0][0].bit_length() // LIMB_BITS)


def rows(generators: Generators) -> tuple[Rows, Rows, Rows]:
    """The orders as one row, and the residues of each e_j and of each −e_j."""
    shifts = range(0, generators[0][0].bit_length(), LIMB_BITS)
    mask = 2**LIMB_BITS - 1

    def split(factors: Sequence[Sequence[int]]) -> Rows:
        limbs = [[x >> shift & mask for x in numbers] for numbers in factors for shift in shifts]
        return np.ascontiguousarray(np.array(limbs, dtype=np.int64).T)

    return (
        split([[n] for n, _ in generators])[0],
        split([g for _, g in generators]),
        split([[-x % n for x in g] for n, g in generators]),
    )


def limbs(x: int, count: int) -> Rows:
    """A number as so many limbs, the lowest first."""
    return np.array([x >> LIMB_BITS * i & 2**LIMB_BITS - 1 for i in range(count)], np.int64)
