"""The plan for a degree: a rule by proof at once, and then a portfolio for fewer points."""

import contextlib
import math

from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.integers import brief
from ...runtime.jobs import Job, OutOfTime
from ...short_vectors.enumeration._small import MAX_DIMENSION
from ...short_vectors.sizes import volume
from ..bounds import least_points
from ..goals import Fewest
from ..portfolio import Portfolio
from ..results import Construction, judged
from . import blocks, codes, orbits, packings

# Shares of the time that is left.
CODE_SHARE = 0.5
CHECK_SHARE = 0.6  # for the engines to confirm a code, or a fifth of it if a portfolio is to follow
SCALED_SHARE = 0.7  # for the rule of a lower degree, which is then scaled
BLOCK_DIMENSION = 20  # at a high degree, each try in more dimensions takes over a millisecond
ORBIT_GAIN = 16  # orbits reach about the size of the ball over this times s
PACKING_DELTA = 3  # over s; from about there, packings win more often than orbits


def plan(goal: Fewest, portfolio: Portfolio) -> None:
    """Offer the portfolio ever better rules until its time is up, or no better one can be had."""
    s, job = goal.s, portfolio.job
    portfolio.offer(goal.entry(first_rule(goal)))
    if portfolio.best.method == "closed form":
        return
    portfolio.unbeatable = (-least_points(s, goal.degree),) if s <= MAX_DIMENSION else None
    with contextlib.suppress(OutOfTime):
        _by_codes(goal, portfolio)
        size = -(-s // -(-s // BLOCK_DIMENSION))
        direct = s <= MAX_DIMENSION and _may_win(goal, s, portfolio)
        if size < s and _may_win(goal, size, portfolio):
            with (
                contextlib.suppress(OutOfTime),
                job.within(portfolio.left / (3 if direct else 1.1)),
            ):
                _by_blocks(goal, size, portfolio)
        if direct and goal.delta > packings.MAX_DELTA:
            _by_scaling(goal, portfolio)
        elif direct:
            _by_tries(goal, portfolio)


def first_rule(goal: Fewest) -> Construction:
    """A rule that takes no search, or a refusal if its N would be too long."""
    if rule := blocks.closed_form(goal.s, goal.degree):
        with Job(1) as untimed:
            return judged(rule, "closed form", untimed)
    plain = goal.s * math.log2(goal.delta)
    bits = min(plain, codes.digits_bits(goal)) if goal.degree < 2 * goal.s else plain
    advice = "a lower degree or fewer dimensions would fit"
    name = f"the length in bits of a first rule for s={goal.s} and degree {brief(goal.degree)}"
    limits.check_size(math.ceil(bits), limits.MAX_MODULUS_BITS - 1, f"{name}, in N,", advice)
    limits.check_size(math.ceil(goal.s * bits), limits.MAX_CONSTRUCTED_BITS, name, advice)
    if bits < plain and (built := codes.by_digits(goal)):
        return built
    line = Construction(LatticeRule(goal.delta, [1]), goal.degree, "closed form")
    return blocks.repeated(line, goal.s)


def _by_codes(goal: Fewest, portfolio: Portfolio) -> None:
    """The best code that there is time for, confirmed by an engine if there is time for that."""
    if goal.degree < 2 * goal.s:
        seconds = portfolio.left * (CODE_SHARE if goal.s > MAX_DIMENSION else CODE_SHARE / 5)
        if built := codes.by_logarithms(goal, portfolio.best.rule.N, seconds, portfolio.job):
            portfolio.offer(goal.entry(built))
        if built := codes.by_powers(goal, portfolio.best.rule.N, portfolio.left * CODE_SHARE):
            portfolio.offer(goal.entry(built))
    if portfolio.best.method == "code":
        share = CHECK_SHARE if goal.s > MAX_DIMENSION else CHECK_SHARE / 5
        codes.confirm(portfolio.best, portfolio.left * share, portfolio.job)


def _may_win(goal: Fewest, size: int, portfolio: Portfolio) -> bool:
    """Whether tries in blocks of this size could beat the best rule so far."""
    block = math.log2(volume(size, goal.degree)) - math.log2(ORBIT_GAIN * size)
    small = size == goal.s <= BLOCK_DIMENSION
    return small or -(-goal.s // size) * (block - 1) < math.log2(portfolio.best.rule.N)


def _by_blocks(goal: Fewest, size: int, portfolio: Portfolio) -> None:
    inner = Portfolio(portfolio.job, portfolio.rng.getrandbits(64), lambda _: None)
    try:
        plan(Fewest(size, goal.degree, 1), inner)
    finally:
        if inner.entry and -(-goal.s // size) * math.log2(inner.best.rule.N) < math.log2(
            portfolio.best.rule.N
        ):
            portfolio.offer(goal.entry(blocks.repeated(inner.best, goal.s)))


def _by_scaling(goal: Fewest, portfolio: Portfolio) -> None:
    inner = Portfolio(portfolio.job, portfolio.rng.getrandbits(64), lambda _: None)
    with portfolio.job.within(portfolio.left * SCALED_SHARE):
        plan(Fewest(goal.s, packings.MAX_DELTA - 1, goal.s), inner)
    portfolio.offer(
        goal.entry(packings.scaled(goal, inner.best, portfolio.job, portfolio.rng.getrandbits(64)))
    )


def _by_tries(goal: Fewest, portfolio: Portfolio) -> None:
    symmetric, annealed = orbits.strategies(goal), packings.strategies(goal)
    if annealed:
        share = 3 if goal.delta >= PACKING_DELTA * goal.s else 1 if goal.s <= 7 else 1 / 3
        annealed *= max(1, round(share * len(symmetric) / len(annealed)))
    first = [symmetric[0], *annealed[:1]]
    rest = symmetric + annealed
    portfolio.rng.shuffle(rest)
    portfolio.run(first + rest, portfolio.left)
