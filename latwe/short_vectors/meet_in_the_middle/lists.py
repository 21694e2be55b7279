"""Lists of vectors in some of a rule's coordinates, with their residues and weights."""

import hashlib
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import residues
from ...groups import Generators
from ...runtime.jobs import Poll
from ..sizes import boxed_volume
from . import _lists

Indices = NDArray[np.intp]

WEIGHT, PARENT, COORDINATE, VALUE, FIRST = range(5)  # the columns of `Vectors.table`


class Vectors(NamedTuple):
    """A list of vectors. _lists.grow describes the table, whose coordinates count in `columns`.

    Where vectors of one residue and weight have been merged, `counts` has their numbers as Python
    ints, and the table has only the weights.
    """

    residues: residues.Rows
    table: NDArray[np.int32]
    columns: Indices
    counts: NDArray[Any] | None = None

    @property
    def weights(self) -> NDArray[np.int32]:
        return self.table[:, WEIGHT]

    def add_to(self, rows: NDArray[np.signedinteger], chosen: Indices) -> None:
        """Add the chosen vectors to the rows, one to each."""
        places = np.arange(len(rows))
        while (nonzero := chosen > 0).any():
            places, terms = places[nonzero], self.table[chosen[nonzero]]
            rows[places, self.columns[terms[:, COORDINATE]]] += terms[:, VALUE]
            chosen = terms[:, PARENT].astype(np.intp)


class Lists:
    """Makes the lists of one rule, with coordinates from −lowest to d.

    The first generator is first multiplied by a unit, and multiples of the others are added to it.
    That keeps the dual lattice. It spreads the residues over the slices, even if the components
    are small, or some coordinates lie in the other factors of the group.
    """

    def __init__(self, generators: Generators, lowest: int, d: int, poll: Poll) -> None:
        (n, g), *others = generators
        unit = _patternless(n, 0)
        while math.gcd(unit, n) != 1:
            unit += 1
        first = [unit * x % n for x in g]
        for i, (order, h) in enumerate(others, 1):  # each order divides n
            factor = (_patternless(order, i) | 1) * (n // order)
            first = [(x + factor * y) % n for x, y in zip(first, h, strict=True)]
        self.orders, images, negatives = residues.rows(((n, tuple(first)), *others))
        self.limbs = len(self.orders) // len(generators)
        self.images = np.stack([images, negatives])
        self.lowest, self.d, self.poll = lowest, d, poll

    def ball(
        self, columns: Sequence[int], sign: int, most: int, extend_below: int | None = None
    ) -> Vectors:
        """The vectors up to a weight in these coordinates, with their residues times `sign`."""
        chosen = np.asarray(columns, np.intp)
        images = np.ascontiguousarray(self.images[::sign, chosen])
        below = most if extend_below is None else extend_below
        expected = boxed_volume(len(chosen), min(below, most), self.d, 2**22)
        bounds = self.lowest, self.d, most, below, expected
        return Vectors(*_lists.grow(self.orders, self.limbs, images, *bounds, self.poll), chosen)

    def merged_ball(self, columns: Sequence[int], sign: int, most: int) -> Vectors:
        """The same, merged after each coordinate, so that it may stand for very many vectors."""
        whole = self.merged(self.ball([], sign, most))
        for j in columns:
            self.poll()
            line = self.ball([j], sign, most)
            weights = np.add.outer(whole.weights, line.weights).ravel()
            sums = _lists.sums(self.orders, self.limbs, whole.residues, line.residues)
            assert whole.counts is not None
            light, counts = weights <= most, whole.counts.repeat(len(line.table))
            whole = self.merged(
                Vectors(sums[light], weights[light, None], whole.columns, counts[light])
            )
        return whole

    def merged(self, vectors: Vectors) -> Vectors:
        """One entry for each residue and weight."""
        order = np.lexsort([vectors.weights, *vectors.residues.T])
        rows, weights = vectors.residues[order], vectors.weights[order]
        differs = (rows[1:] != rows[:-1]).any(axis=1) | (weights[1:] != weights[:-1])
        firsts = np.flatnonzero(np.append(True, differs))
        counts = np.ones(len(order), object) if vectors.counts is None else vectors.counts[order]
        totals = np.add.reduceat(counts, firsts)
        return Vectors(rows[firsts], weights[firsts, None], vectors.columns, totals)

    def by_residue(self, vectors: Vectors) -> Indices:
        """The order that sorts a list by the first factor of its residues."""
        self.poll()
        if self.limbs == 1:
            return vectors.residues[:, 0].argsort()
        # One word of leading bits nearly always decides, and sorts several times as fast.
        below, top = vectors.residues.T[self.limbs - 2 : self.limbs]
        bits = int(self.orders[self.limbs - 1]).bit_length()
        leading = top << residues.LIMB_BITS - bits | below >> bits
        order: Indices = leading.argsort()
        if np.diff(leading[order]).all():
            return order
        return np.lexsort(vectors.residues.T[: self.limbs])


def _patternless(n: int, seed: int) -> int:
    """A residue that looks random, and is the same for every worker and every Python."""
    return int.from_bytes(hashlib.shake_128(b"%d" % seed).digest(n.bit_length() // 8 + 8)) % n
