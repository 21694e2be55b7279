"""Choosing one component after another, each at the precision that its proof turns out to need.

A correlation gives a short list, and direct sums decide among it. If the list is long, the
correlation is repeated with more primes or more limbs. That affects the time, never the choice.
Where it can, a correlation in doubles stands in for two primes, in less memory.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np
from flint import arb

from ...runtime import costs, limits
from ...runtime.jobs import Job
from . import correlation, doubles, goals
from .correlation import Correlator, Layout
from .estimates import Estimate, Estimator
from .orbits import Order, orbits_of
from .shortlist import Shortlist, count_within, shortlist
from .terms import Maker, Terms

# Direct sums: as many as cost about as much as new transforms, and as one more prime at each step.
SHORT = 100
SHORT_EACH_STEP = 8
LEAST_SUM = 2**15  # the terms that take as long as the Python around one direct sum
PRIME_BITS = 49
MOST_LIMBS = 2**10  # limbs.h has room for so many
MOST_PRIMES = 2**11  # this keeps the relative error of an excess below 2^−40
BOUNDARY_BITS = 200  # a difference that agrees so far with the tolerance is taken to equal it
ADVICE = "take a smaller N or alpha, or fewer order weights"


def first_precision(N: int, alpha: int) -> tuple[int, int]:
    """The limbs and primes that usually tell scores of the size N^−α apart."""
    bits = alpha * max(1, math.log2(N) - 1)
    return math.ceil((bits + 16) / 64), math.ceil((2 * bits + math.log2(N / 2)) / PRIME_BITS)


def cost(N: int, maker: Maker) -> tuple[float, float]:
    """The bytes of a search at its first precision, and the seconds for each component."""
    limbs, count = first_precision(N, maker.space.alpha)
    words = correlation.words_for_each_prime(orbits_of(N).values())
    # Five tables of 32 bits, the digits and excesses, and the bounds that make a short list.
    each = maker.words(limbs) + limbs + 8
    work = N / 2 * (maker.words(limbs) * limbs + count**2) + count * words * math.log2(N) / 8
    work += N / 4 * maker.space.alpha * limbs**2 / maker.space.s  # the table is made once
    return 8 * (N / 2 * each + count * words), work * costs.CBC_WORD


class Search:
    """The construction for one N. With `references`, one for each level, it is the embedded one."""

    def __init__(self, N: int, maker: Maker, job: Job, references: Sequence["Search"] = ()) -> None:
        self.N, self.maker, self.job, self.references = N, maker, job, references
        self.levels = [reference.N for reference in references] or [N]
        self.order = Order(N, job.poll)
        self.candidates = self.order.inverses()
        self.g: list[int] = []
        self._weighted: list[int] = []  # the components whose weights are not 0
        self._limbs, self._primes = first_precision(N, maker.space.alpha)
        self._in_doubles = doubles.suits(self.order)
        self._fewest_primes = doubles.PRIMES if self._in_doubles else 1
        self._primes = max(self._primes, self._fewest_primes)
        self._ratio_limbs = 1
        self._easy, self._patience = 0, 2  # the easy steps in a row, and how many save primes
        self._allowance: float = SHORT  # of direct sums, before the precision is raised instead
        self._terms: dict[int, Terms] = {}
        self._correlator: Estimator | None = None

    def extend(self, z: int | None = None) -> int:
        """Append this component, or else the best one, and return it."""
        z = self._best() if z is None else z
        if self.maker.space.weights[len(self.g)]:
            self._weighted.append(z)
        self.g.append(z)
        return z

    def terms(self, limbs: int, count: int) -> Terms:
        """The terms of the first `count` components, which must never go down."""
        if limbs not in self._terms:
            limits.check_size(limbs, MOST_LIMBS, "the number of 64-bit words for one term", ADVICE)
            self._make_room(self.maker.words(limbs) * len(self.order.indices))
            self._terms[limbs] = self.maker.make(self.order, self.levels, limbs, self.job)
        self._terms[limbs].catch_up(self.g[:count])
        return self._terms[limbs]

    def _best(self) -> int:
        space, j = self.maker.space, len(self.g)
        orders = (1,) if space.order_weights is None else space.order_weights
        adds = space.weights[j] and any(orders[: len(self._weighted) + 1])
        if not adds or not self._weighted or len(self.candidates) == 1:
            return 1  # all the candidates tie
        self._allowance = min(SHORT, self._allowance + SHORT_EACH_STEP)
        while True:
            terms = self.terms(self._limbs, j)
            estimate = self._estimate(terms)
            if (z := self._decide(estimate, terms)) is not None:
                self._relax(estimate, terms)
                return z
            if estimate.spare_bits < 0:
                self._limbs = _raised(self._limbs)
            else:
                self._primes, self._patience = _raised(self._primes), 2 * self._patience

    def _decide(self, estimate: Estimate, terms: Terms) -> int | None:
        """The next component, unless the estimate leaves too many candidates."""
        if not self.references and count_within(estimate, terms) == 1:
            return int(self.candidates[estimate.best[0]])
        short = shortlist(estimate, self._goal(terms), terms, self.candidates)
        if len(short.candidates) <= 2 * SHORT:
            short = self._without_twins(short)
        sums = np.array([0, *(N // 2 + LEAST_SUM for N in self.levels)])
        count = float(sums[short.levels].sum() / sums[-1])
        if count > max(1, self._allowance) and not short.final:
            return None
        self._allowance = max(0, self._allowance - count)
        return self._by_direct_sums(short, terms.limbs)

    def _without_twins(self, short: Shortlist) -> Shortlist:
        """The rules (g, z) and (g, g²/z) differ only in the order of their coordinates, so tie."""
        if len(self._weighted) > 1 or math.gcd(g := self._weighted[0], self.N) > 1:
            return short
        twins = np.array([g * g * pow(z, -1, self.N) % self.N for z in short.candidates.tolist()])
        lesser = short.candidates <= np.minimum(twins, self.N - twins)
        return Shortlist(short.candidates[lesser], short.levels[lesser], short.final)

    def _by_direct_sums(self, short: Shortlist, limbs: int) -> int:
        """The least candidate that ties with the minimum."""
        left: dict[int, int] = dict(
            zip(short.candidates.tolist(), short.levels.tolist(), strict=True)
        )
        while len(left) > 1:
            terms = self.terms(limbs, len(self.g))
            goal, scores = self._goal(terms), {z: terms.scores(z, m) for z, m in left.items()}
            with terms.precision():
                values = {z: _value(goal, own) for z, own in scores.items()}
                least = functools.reduce(arb.min, values.values())
                tolerance = goal.tolerance(least)
                for z, value in values.items():
                    margin = value - least - tolerance
                    if margin >= 0 or abs(margin) * 2**BOUNDARY_BITS < tolerance:
                        del left[z]
                    elif margin < 0 and z == next(iter(left)):
                        return z
            limbs = _raised(limbs)
        return next(iter(left))

    def _goal(self, terms: Terms) -> goals.Goal:
        if not self.references:
            return goals.least_error(terms)
        j = len(self.g)
        for reference in self.references:
            while len(reference.g) <= j:
                reference.extend()
        # The construction evens out the worst ratios, until they differ by about the latest weight.
        # Telling them apart can then take far more limbs than the scores do.
        while True:
            limbs = max(terms.limbs, self._ratio_limbs)
            own = [(x.terms(limbs, j), x.g[j]) for x in self.references]
            goal = goals.least_worst_ratio(self.terms(limbs, j), own)
            if goals.is_sharp(goal, terms):
                return goal
            self._ratio_limbs = _raised(limbs)

    @functools.cached_property
    def _layout(self) -> Layout:
        return Layout(self.order)

    def _estimate(self, terms: Terms) -> Estimate:
        if self._correlator and (
            self._correlator.terms is not terms or self._correlator.count != self._primes
        ):
            self._correlator = None  # first, so that its memory is free
        if self._correlator is None:
            limits.check_size(self._primes, MOST_PRIMES, "the number of primes", ADVICE)
            words = correlation.words_for_each_prime(self.order.orbits.values())
            self._make_room(self._primes * words)
            if self._in_doubles and self._primes == doubles.PRIMES:
                self._correlator = doubles.DoubleCorrelator(self._layout, terms)
            else:
                self._correlator = Correlator(self._layout, terms, self._primes)
        return self._correlator.estimate()

    def _relax(self, estimate: Estimate, terms: Terms) -> None:
        """Save primes or a limb next time, if the latest steps could have done without them."""
        # A prime is worth half its bits, less those that the terms' own error was wasting.
        spare_bits, spare_primes = estimate.spare_bits, 0
        while self._primes - spare_primes > self._fewest_primes:
            widened = (spare_primes + 1) * (PRIME_BITS // 2 + 1) + min(0, spare_bits)
            if count_within(estimate, terms, widened) > 2:
                break
            spare_primes += 1
        self._easy = self._easy + 1 if spare_primes else 0
        if self._easy >= self._patience:
            self._primes, self._easy = self._primes - spare_primes, 0
            spare_bits += spare_primes * (PRIME_BITS // 2)
        if self._limbs > 1 and spare_bits > 64 + 4:
            self._limbs -= 1

    def _make_room(self, words: int) -> None:
        """Terms at other precisions save time if they are needed again, but can be made anew."""
        if not limits.fits(8 * words):
            self._terms = {k: terms for k, terms in self._terms.items() if k == self._limbs}
            what = f"the precision that component {len(self.g) + 1} needs at N={self.N}"
            limits.check_memory(8 * words, what, ADVICE)


def _value(goal: goals.Goal, scores: list[arb]) -> arb:
    values = (a + b * score for (a, b), score in zip(goal.lines, scores, strict=False))
    return functools.reduce(arb.max, values)


def _raised(count: int) -> int:
    return count + max(1, count // 2)
