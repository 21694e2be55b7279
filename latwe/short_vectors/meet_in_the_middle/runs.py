"""The input of _kernel.pyx: the two halves of the vectors, each as a sequence of runs."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...residues import Rows
from .lists import Indices, Lists, Vectors

GOLDEN = 0x9E3779B97F4B  # 2^48 over the golden ratio, made odd: near residues get far slots
WORD_WEIGHTS = 2**15  # the weights of a pair must add up within a word's 16 bits
UNBOUNDED = 2**31 - 1
LEAST_SAVING = 2**13  # the vectors that a shorter list must spare the sweep, to be worth making


class Half(NamedTuple):
    """The sums of a vector of the `small` list and one of the `big` list."""

    small: Vectors
    big: Vectors
    stores: bool


class Product(NamedTuple):
    """Some runs of a half: each of these `offsets` of its small list, plus `entries` of the big.

    The entries are in order of residue, and have a tag each. A run takes those whose tag is below
    its bound. The runs of all products are swept in the order of their positions.
    """

    half: Half
    offsets: Indices
    bounds: NDArray[Any]
    positions: NDArray[Any]
    entries: Indices
    tags: NDArray[np.int32]


class Picked(NamedTuple):
    """Vectors from several lists, side by side, and where each stands in its own list."""

    residues: Rows
    weights: NDArray[np.int32]
    places: Indices
    counts: NDArray[Any] | None

    @classmethod
    def of(cls, parts: Sequence[tuple[Vectors, Indices]], merged: bool) -> "Picked":
        counts = (np.ones(len(at), object) if v.counts is None else v.counts[at] for v, at in parts)
        return cls(
            np.concatenate([vectors.residues.take(at, axis=0) for vectors, at in parts]),
            np.concatenate([vectors.weights[at] for vectors, at in parts]),
            np.concatenate([at for _, at in parts]),
            np.concatenate(list(counts)) if merged else None,
        )


class Runs:
    """Run i is offsets[i] plus those of entries[starts[i]:stops[i]] with a tag below bounds[i].

    It stores its vectors if stores[i], and otherwise looks them up. `words` has the entries as
    _kernel_words.h wants them, for a dense table or else for a hash table.
    """

    def __init__(self, lists: Lists, products: Sequence[Product], top: int, dense: bool) -> None:
        self.orders, self.limbs = lists.orders, lists.limbs
        self.halves = {product.half.stores: product.half for product in products}
        parts = [part for product in products for part in _with_shorter_lists(product)]
        self.merged = any(v.counts is not None for half in self.halves.values() for v in half[:2])
        self.entries = Picked.of([(part.half.big, part.entries) for part in parts], self.merged)
        self.tags = np.concatenate([part.tags for part in parts])

        order = np.concatenate([part.positions for part in parts]).argsort(kind="stable")
        owners = np.repeat(np.arange(len(parts)), [len(part.offsets) for part in parts])[order]
        offsets = Picked.of([(part.half.small, part.offsets) for part in parts], self.merged)
        self.offsets = Picked(*(None if x is None else x[order] for x in offsets))  # type: ignore
        ends = np.cumsum([0, *(len(part.entries) for part in parts)], dtype=np.int64)
        self.starts, self.stops = ends[owners], ends[owners + 1]
        self.stores = np.array([part.half.stores for part in parts], np.uint8)[owners]
        bounds = [np.where(part.bounds > part.tags.max(), UNBOUNDED, part.bounds) for part in parts]
        self.bounds = np.concatenate(bounds).astype(np.int32)[order]

        self.stored = int((self.stops - self.starts)[self.stores > 0].sum())  # before the bounds

        self._reduced: tuple[int, list[NDArray[np.uint64]]] = (-1, [])
        self.multiplier = 1 if dense else GOLDEN
        words = self.entries.residues[:, 0].view(np.uint64) * np.uint64(self.multiplier << 16)
        if top < WORD_WEIGHTS:
            words += self.entries.weights.astype(np.uint64)
        self.words = np.append(words, np.zeros(40, np.uint64))  # the joins read and prefetch ahead

    def multiplicities(self, modulus: int) -> list[NDArray[np.uint64]]:
        """How many vectors each offset and each entry stands for, modulo any number but 0."""
        if (known := self._reduced)[0] != modulus:
            both = [x.counts for x in (self.offsets, self.entries) if x.counts is not None]
            known = modulus, [(x % modulus if modulus else x).astype(np.uint64) for x in both]
            self._reduced = known
        return known[1]

    def vectors(self, pairs: NDArray[np.int64], s: int, kind: Any) -> NDArray[np.signedinteger]:
        """The dual vectors of the pairs that a sweep has found."""
        rows = np.zeros((len(pairs), s), kind)
        for stores, (runs, entries) in ((True, pairs.T[:2]), (False, pairs.T[2:])):
            self.halves[stores].small.add_to(rows, self.offsets.places[runs])
            self.halves[stores].big.add_to(rows, self.entries.places[entries])
        return rows


def _with_shorter_lists(product: Product) -> Iterator[Product]:
    """The same runs, where those that take under half of a list get a shorter one to pass."""
    half, offsets, bounds, positions, entries, tags = product
    if not len(entries):
        return
    below = np.append(0, np.bincount(tags).cumsum())  # how many entries have a tag below each
    taken = below[np.clip(bounds, 0, len(below) - 1)]
    while taken.any():
        later = (2 * taken <= len(entries)) & (taken > 0)
        if later.sum() * len(entries) < 2 * LEAST_SAVING:
            later[:] = False
        now = (taken > 0) & ~later
        if now.any():
            yield Product(half, offsets[now], bounds[now], positions[now], entries, tags)
        taken = taken * later
        if later.any():
            kept = tags < bounds[later].max()
            entries, tags = entries[kept], tags[kept]
