"""The vectors that an enumeration finds: counted by weight, or collected."""

import itertools
import math
import threading
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...runtime.jobs import Job, Poll
from . import subtrees
from ._schnorr_euchner import Enumeration

WORD_RADIUS = 2**61  # a leaf weighs under twice the radius, so up to here it fits in a word
BATCH = 2**12  # the leaves that NumPy turns into vectors at once


def empty_radius(enumeration: Enumeration) -> int:
    """A radius with no nonzero vector: none is shorter than the shortest Gram–Schmidt vector."""
    pairs = itertools.pairwise(enumeration.determinants)
    return min(math.isqrt((upper - 1) // lower) for lower, upper in pairs)


def count(
    enumeration: Enumeration, d: int, job: Job, threads: int | None = None
) -> NDArray[np.int64]:
    """By weight, the pairs ±v within the enumeration's radius and the box d."""
    length = enumeration.radius + 1
    tallies: dict[int, NDArray[np.int64]] = defaultdict(lambda: np.zeros(length, np.int64))

    def tally(prefix: subtrees.Prefix, poll: Poll) -> None:
        enumeration.tally(prefix, d, tallies[threading.get_ident()], poll)

    subtrees.cover(enumeration, tally, job, "enumeration", tallies.clear, threads)
    return sum(tallies.values(), np.zeros(length, np.int64))


def collect(enumeration: Enumeration, d: int, most: int, job: Job) -> NDArray[Any]:
    """One of each of those pairs, or of the `most` + 1 lightest if there are more."""
    radius, s = enumeration.radius, len(enumeration.basis)
    basis = np.array(enumeration.basis[: enumeration.levels][::-1], dtype=object).reshape(-1, s)
    if radius <= WORD_RADIUS:  # arithmetic mod 2^64 gives each leaf
        basis = (basis % 2**64).astype(np.uint64).view(np.int64)
    blocks: list[NDArray[Any]] = []
    lock, held = threading.Lock(), 0

    def restart() -> None:
        nonlocal held
        blocks[:], held, enumeration.radius = [basis[:0]], 0, radius

    def keep(leaves: list[subtrees.Prefix]) -> None:
        nonlocal held
        rows = np.array(leaves, np.int64).astype(basis.dtype) @ basis
        leaves.clear()
        sizes = abs(rows)
        inside = sizes.max(axis=1) <= min(d, radius)
        with lock:
            blocks.append(rows[inside & (sizes.sum(axis=1) <= enumeration.radius)])
            held += len(blocks[-1])
            if held > most + most // 2:  # prune seldom, since it sorts
                rows = np.concatenate(blocks)
                weights = abs(rows).sum(axis=1)
                lightest = weights.argsort()[: most + 1]
                blocks[:], held = [rows[lightest]], len(lightest)
                enumeration.radius = int(weights[lightest[-1]]) - 1

    def task(prefix: subtrees.Prefix, poll: Poll) -> None:
        leaves: list[subtrees.Prefix] = []

        def found(x: subtrees.Prefix) -> None:
            leaves.append(x)
            if len(leaves) == BATCH:
                keep(leaves)
                poll()

        enumeration.visit(prefix, 0, found, poll)
        if leaves:
            keep(leaves)

    restart()
    subtrees.cover(enumeration, task, job, "listing", restart)
    return np.concatenate(blocks)
