"""The plan for a degree: a rule by proof at once, and then ever fewer points."""

import contextlib
import math

from ...errors import LimitError
from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.integers import brief
from ...runtime.jobs import Job
from ...short_vectors.enumeration._small import MAX_DIMENSION
from ...short_vectors.sizes import volume
from ..bounds import least_points
from ..goals import Fewest
from ..portfolio import LOCAL_SLICE_WORK, Portfolio, Strategy
from ..results import Construction, judged
from . import blocks, codes, coprime, orbits, packings
from .merit import candidate

# Shares of the budget. Where random tries are to follow, a code gets a fifth as much.
CODE_SHARE = 0.5
CHECK_SHARE = 0.5  # for the engines to confirm a code
BLOCK_SHARE = 1 / 3  # for a block, where tries in all the dimensions are to follow
SCALING_GROWTH = 1.15  # the best rule is scaled each time the work has grown by this factor
BLOCK_DIMENSION = 20  # at a high degree, each try in more dimensions takes over a millisecond
ORBIT_GAIN = 16  # orbits reach about the size of the ball over this times s
PACKING_DELTA = 3  # over s; from about there, packings win more often than orbits


def plan(goal: Fewest, portfolio: Portfolio) -> None:
    """Offer ever better rules until the time is up, or no better one can be had."""
    s = goal.s
    portfolio.offer(candidate(goal, first_rule(goal)))
    if portfolio.best.method == "closed form":
        return
    portfolio.unbeatable = -least_points(s, goal.degree) if s <= MAX_DIMENSION else None
    _by_codes(goal, portfolio)
    size = math.ceil(s / math.ceil(s / BLOCK_DIMENSION))
    direct = s <= MAX_DIMENSION and _may_win(goal, s, portfolio)
    if size < s and _may_win(goal, size, portfolio):
        _by_blocks(goal, size, portfolio, BLOCK_SHARE if direct else 1)
    if direct and goal.delta > packings.MAX_DELTA:
        _by_scaling(goal, portfolio)
    elif direct and not portfolio.optimal:
        portfolio.run(_strategies(goal, portfolio))


def first_rule(goal: Fewest) -> Construction:
    """A rule that takes no search, or a refusal if its N would be too long."""
    if rule := blocks.closed_form(goal):
        with Job(1) as untimed:
            return judged(rule, "closed form", untimed)
    plain = goal.s * math.log2(goal.delta)
    bits = min(plain, codes.digits_bits(goal)) if goal.degree < 2 * goal.s else plain
    advice = "a lower degree or fewer dimensions would fit"
    name = f"the length in bits of a first rule for s={goal.s} and degree {brief(goal.degree)}"
    longest = math.ceil(bits + 2 * math.log2(goal.delta) * (goal.coprime and bits < plain))
    limits.check_size(longest, limits.MAX_MODULUS_BITS - 1, f"{name}, in N,", advice)
    limits.check_size(math.ceil(goal.s * bits), limits.MAX_CONSTRUCTED_BITS, name, advice)
    if bits < plain and goal.coprime:
        g = [goal.delta * b + 1 for b in codes.digit_set(goal)[1]]
        return coprime.widened(goal.degree, g, "code")
    if bits < plain and (built := codes.by_digits(goal)):
        return built
    return _repeated(goal, Construction(LatticeRule(goal.delta, [1]), goal.degree, "closed form"))


def _by_codes(goal: Fewest, portfolio: Portfolio) -> None:
    """The best code that there is time for, confirmed by an engine if there is time for that."""
    job, budget = portfolio.job, portfolio.budget / (1 if goal.s > MAX_DIMENSION else 5)
    if goal.degree < 2 * goal.s:
        terms = (goal, portfolio.best.rule.N, budget * CODE_SHARE, job)
        if goal.coprime:
            for each in coprime.by_logarithms(*terms, portfolio.rng):
                portfolio.offer(candidate(goal, each))
        elif built := codes.by_logarithms(*terms):
            portfolio.offer(candidate(goal, built))
        if built := codes.by_powers(goal, portfolio.best.rule.N, budget * CODE_SHARE):
            portfolio.offer(candidate(goal, built))
    if portfolio.best.method == "code":
        codes.confirm(portfolio.best, budget * CHECK_SHARE, job)


def _may_win(goal: Fewest, size: int, portfolio: Portfolio) -> bool:
    """Whether tries in blocks of this size could beat the best rule so far."""
    block = math.log2(volume(size, goal.degree)) - math.log2(ORBIT_GAIN * size)
    small = size == goal.s <= BLOCK_DIMENSION
    return small or math.ceil(goal.s / size) * (block - 1) < math.log2(portfolio.best.rule.N)


def _by_blocks(goal: Fewest, size: int, portfolio: Portfolio, share: float) -> None:
    """Build a rule in `size` dimensions, and repeat it, even if the time runs out meanwhile."""
    with portfolio.inner(share) as inner:
        try:
            plan(Fewest(size, goal.degree, 1, goal.coprime), inner)
        finally:
            bits = math.log2(inner.best.rule.N) if inner.incumbent else math.inf
            if math.ceil(goal.s / size) * bits < math.log2(portfolio.best.rule.N):
                with contextlib.suppress(LimitError):  # `widened` lengthens N a little
                    portfolio.offer(candidate(goal, _repeated(goal, inner.best)))


def _repeated(goal: Fewest, block: Construction) -> Construction:
    if not goal.coprime:
        return blocks.repeated(block, goal.s)
    n, g = block.rule.N, block.rule.g
    inverse = pow(g[0], -1, n)
    block = Construction(LatticeRule(n, [x * inverse for x in g]), block.degree, block.method)
    return coprime.widened(goal.degree, blocks.repeated(block, goal.s).rule.g, "blocks")


def _by_scaling(goal: Fewest, portfolio: Portfolio) -> None:
    """Search at the highest degree that the kernels take, and scale what is found."""
    lower, scaled = Fewest(goal.s, packings.MAX_DELTA - 1, goal.s), None
    with portfolio.inner(1) as inner:
        inner.offer(candidate(lower, first_rule(lower)))
        while not inner.exhausted:
            work = max(LOCAL_SLICE_WORK, (SCALING_GROWTH - 1) * inner.spent)
            inner.run(_strategies(lower, inner), work)
            if inner.best is not scaled:
                scaled, seed = inner.best, portfolio.rng.getrandbits(64)
                portfolio.offer(candidate(goal, packings.scaled(goal, scaled, inner.job, seed)))


def _strategies(goal: Fewest, portfolio: Portfolio) -> list[Strategy]:
    """Orbits and packings, in the proportion in which they were seen to win."""
    symmetric, annealed = orbits.strategies(goal), packings.strategies(goal)
    if annealed:
        share = 3 if goal.delta >= PACKING_DELTA * goal.s else 1 if goal.s <= 7 else 1 / 3
        annealed *= max(1, round(share * len(symmetric) / len(annealed)))
    rest = symmetric + annealed
    portfolio.rng.shuffle(rest)
    return [*symmetric[:1], *annealed[:1], *rest]
