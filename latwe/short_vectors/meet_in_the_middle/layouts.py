"""What a sweep would cost, and so how long to make its lists and how wide its slices."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ... import groups, residues
from ...runtime import costs, limits
from .runs import WORD_WEIGHTS
from .splits import Region, Shape, Split

SLICE = 20000  # the vectors that a slice stores: their hash table then fits in the L2 cache
WIDEST_NARROW = 36000  # up to so many, it keeps the narrow heads of _kernel_words.h
MOST_LOOKUPS = 2**20  # in a slice, so that polls come often
ROWS_BYTES = 2**18  # of the dense rows of a slice
MOST_IN_A_COUNT = 20  # on average; the kernel gives up where one passes 255
LONGEST_ROW = 1024
MOST_LISTED = 2**20  # a longer list is made only where a shorter one would need more runs
PLAIN_WIDTH = 2**48  # in a wider slice, words that agree may have different residues
ENTRY_BYTES, RUN_BYTES, STORED_BYTES = 70, 300, 190  # each with its working copies


class Layout(NamedTuple):
    """A choice of the lists of both halves and of the slices, with what it would cost."""

    seconds: float
    memory: float
    stored: Shape
    looked_up: Shape
    slices: float  # over all residues
    row_length: int  # 0 for a hash table
    by_words: bool  # whether the joins of _kernel_words.h will be of any use


def best(split: Split, listing: bool) -> Layout:
    """The quickest layout of a split."""
    a, b = (_likely(list(split.shapes(stores))) for stores in (True, False))
    layouts = (layout for x in a for y in b for layout in _Model(split, x, y).layouts(listing))
    return min(layouts, key=lambda layout: layout.seconds)


def is_plain(region: Region, width: float) -> bool:
    """Whether a word tells a vector's residue within a slice of this width, and its weight."""
    return len(region.generators) == 1 and width <= PLAIN_WIDTH and region.radius < WORD_WEIGHTS


def _likely(shapes: list[Shape]) -> list[Shape]:
    """The shapes of a half that may be the best. A longer list takes longer, but has fewer runs."""

    def seconds(x: Shape) -> float:
        cursors = x.runs * (1 + x.passed / SLICE / 2) * costs.SWEEP_RUN
        return cursors + (x.listed + 2 * x.runs) * costs.SWEEP_LIST

    fitting = [x for x in shapes if x.listed <= max(MOST_LISTED, x.runs) and x.runs <= 8 * x.listed]
    ranked = sorted(fitting, key=seconds) or [min(shapes, key=lambda x: x.runs + x.listed)]
    return [x for x in ranked[:2] if seconds(x) < 2 * seconds(ranked[0])] or ranked[:1]


class _Model:
    """The costs of one pair of shapes."""

    def __init__(self, split: Split, a: Shape, b: Shape) -> None:
        self.split, self.a, self.b = split, a, b
        generators = split.region.generators
        self.n, self.words = limits.to_float(generators[0][0]), residues.words_for(generators)
        self.vectors, self.runs = a.passed + b.passed, a.runs + b.runs
        # The pairs whose words agree. Those hold only the first factor of a residue.
        self.agreeing = split.pairs * limits.to_float(groups.order(generators[1:]))

    def layouts(self, listing: bool) -> Iterator[Layout]:
        """One for each join, and each width of slice, that is worth a thought."""
        region, a, b = self.split.region, self.a, self.b
        countable = not (listing or a.merged or b.merged)
        for size in {
            SLICE,
            *(x for x in (WIDEST_NARROW, 16 * self.runs) if self.runs > SLICE / 16),
        }:
            slices = max(1, min(max(a.passed / size, b.passed / MOST_LOOKUPS), self.n))
            cache = max(1, math.log(a.passed / slices / SLICE * 4, 4))  # a larger table is slower
            by_cells = self.vectors * self.words * cache * costs.SWEEP_CELL
            by_cells += min(self.split.pairs, b.passed * (region.radius + 1)) * 2 * costs.SWEEP_PAIR
            yield self._layout(slices, by_cells, 0, False)
            by_words = (self.vectors * costs.SWEEP_WORD + self.agreeing * costs.SWEEP_PAIR) * cache
            if not (countable and is_plain(region, self.n / slices)):  # some words are marked
                by_words += min(1, self.agreeing / slices) * self.vectors * costs.SWEEP_WORD
                by_words += min(1, 4 * self.agreeing / self.vectors) * by_cells
            if self.agreeing < 100 * self.vectors:
                yield self._layout(slices, by_words, 0, True)
        if countable and self.agreeing > self.vectors / 4 and is_plain(region, 1):
            yield from self._by_rows()

    def _by_rows(self) -> Iterator[Layout]:
        a, b, length = self.a.passed, self.b.passed, -(-self.split.row_length // 16) * 16
        slices = max(1, self.n * length * 2 / ROWS_BYTES, b / MOST_LOOKUPS)
        if (
            0 < length <= LONGEST_ROW
            and slices <= self.n
            and a <= MOST_IN_A_COUNT * length * self.n
        ):
            counts = (b + self.n) * length + 8 * (slices + b / 2**12) * length**2
            seconds = self.vectors * costs.SWEEP_WORD + counts * costs.SWEEP_ROW
            yield self._layout(slices, seconds, length, True)

    def _layout(self, slices: float, joining: float, row_length: int, by_words: bool) -> Layout:
        region, words, listed = self.split.region, self.words, self.a.listed + self.b.listed
        making = region.s * costs.SWEEP_COORDINATE + (listed + 2 * self.runs) * costs.SWEEP_LIST
        moving = slices * self.runs * costs.SWEEP_RUN * (words // len(region.generators))
        sweeping = (joining + moving) / (2 if self.split.symmetric else 1)
        memory = (ENTRY_BYTES + 24 * words) * listed + (RUN_BYTES + 32 * words) * self.runs
        memory += (STORED_BYTES + 16 * words) * self.a.passed / slices
        seconds = costs.SWEEP_START + words * making + sweeping
        return Layout(seconds, memory, self.a, self.b, slices, row_length, by_words)
