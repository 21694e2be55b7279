"""What the next component minimises: the largest, over the levels, of base + slope·S(z).

For an ordinary rule there is one level, and that is the score itself. For an embedded one it is the
worst ratio of P_α to that of a level's own CBC vector.
"""

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

from flint import arb

from .terms import Terms

TIE_DIGITS = 30


class Goal(NamedTuple):
    """The lines of the levels, and the difference below which two candidates tie."""

    lines: list[tuple[arb, arb]]
    tolerance: Callable[[arb], arb]  # given the least value. Call it within the terms' precision.


def least_error(terms: Terms) -> Goal:
    """The goal of the ordinary construction."""
    size = terms.sizes()[0]
    return Goal([(arb(0), arb(1))], lambda least: _tolerance(terms, least, size))


def least_worst_ratio(terms: Terms, references: Sequence[tuple[Terms, int]]) -> Goal:
    """The goal for an embedded rule, given each level's own terms and its own next component."""
    origin, totals = terms.totals()
    lines, tolerances = [], []
    for N, total, (own, z) in zip(terms.levels, totals, references, strict=True):
        (own_total,), (score,), (size,) = own.totals()[1], own.scores(z), own.sizes()
        with terms.precision():
            # The origin's term is the same on both sides, so the ratio less 1 is free of it.
            w = terms.weight()
            own_total += w * score
            reference = origin + w * terms.origin + own_total - N  # N·P_α
            lines.append(((total - own_total) / reference, w / reference))
            tolerances.append(w / reference * _tolerance(own, score, size))
    with terms.precision():
        # Taking the largest base from all of them leaves that one exactly 0. So a tiny weight needs
        # no more precision than a large one.
        top = max(range(len(lines)), key=lambda i: lines[i][0].mid())
        lines = [(arb(0) if i == top else a - lines[top][0], b) for i, (a, b) in enumerate(lines)]
        tolerance = functools.reduce(arb.min, tolerances)
    return Goal(lines, lambda _: tolerance)


def is_sharp(goal: Goal, terms: Terms) -> bool:
    """Whether the bases are about as exact as the scores from these terms. This only steers."""
    with terms.precision():
        blur = terms.order.N * terms.unit * (terms.error + terms.table_error)
        blur *= 2**20 * max(slope.abs_upper() for _, slope in goal.lines)
        return all(
            slope > 0 and (base.rad() <= blur.abs_upper() or base.rel_accuracy_bits() > 40)
            for base, slope in goal.lines
        )


def largest_tolerance(terms: Terms) -> arb:
    """A bound on the ordinary goal's tolerance that needs no sum. Call it within the precision."""
    size: arb = terms.order.N * terms.unit * 2 ** (terms.bits + 2)  # all that fixed point can hold
    return size.max(_least_size(terms)) / arb(10) ** TIE_DIGITS


def _tolerance(terms: Terms, score: arb, size: arb) -> arb:
    """A small part of both what a component adds to P_α and the size of its terms for n ≠ 0."""
    return (terms.origin + score).min(size.max(_least_size(terms))) / arb(10) ** TIE_DIGITS


def _least_size(terms: Terms) -> arb:
    """Some rational weights make every term but the origin's 0. Ties must still be found."""
    return terms.origin / arb(2 * terms.order.N) ** (2 * terms.space.alpha * (terms.count + 1))
