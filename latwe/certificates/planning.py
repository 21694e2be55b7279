"""Which proof a certificate asks for, and how many steps the verifier will need for it."""

import math
import random
from dataclasses import dataclass

from .. import groups
from ..groups import Matrix
from ..runtime import limits
from ..runtime.jobs import Poll
from ..short_vectors.enumeration import reduction
from ..short_vectors.enumeration._schnorr_euchner import Enumeration
from ..short_vectors.enumeration.subtrees import Prefix
from ..short_vectors.shortest import ShortestVectorSearch
from . import verifier

ALWAYS_BASIS = 12  # up to this dimension a basis is short, and its tree is tiny
PLAIN_BITS = 1000  # and up to this size of N, that tree takes under a hundredth of the limit
SECOND = verifier.MAX_WORK / 60  # in steps. A larger basis must save this much to be included.
# The nodes kept at each level of a sample, over the root of the steps. At the default limit that
# is 700 nodes, which give the steps within a factor of 2, in a tenth of the time of `certify`.
SAMPLE_PER_ROOT = 1 / 25
SAMPLE_SIZES = (50, 20000)
MARGIN = 4  # a limit of this many times a tree's estimate is safe


@dataclass(frozen=True)
class Plan:
    basis: Matrix  # empty for the proof by the ball
    steps: float  # an estimate, which is more often high than low
    enough: float  # a limit under which the proof finishes
    table_bytes: int = 0


def plan(search: ShortestVectorSearch) -> Plan:
    """The proof for a search that has finished."""
    rule = [(n, list(g)) for n, g in search.generators]
    s, radius, poll = search.s, verifier.radius_for(rule, search.weight - 1), search.job.poll
    rival = math.inf
    if s > ALWAYS_BASIS:
        steps = verifier.ball_work(rule, radius)
        ball, rival = Plan([], steps, steps, verifier.ball_bytes(rule, radius)), steps - SECOND
        if rival < 3 * s**3 or s > limits.MAX_BASIS_DIMENSION:  # no basis is checked in less
            return ball
    basis = (
        search.enumeration.basis
        if search.enumeration
        else reduction.reduced_basis(search.generators, poll)
    )
    if s <= ALWAYS_BASIS and groups.order(search.generators).bit_length() <= PLAIN_BITS:
        return Plan(basis, SECOND, verifier.MAX_WORK)
    enumeration = search.enumeration or Enumeration(basis, search.weight, search.job.isa, poll)
    setup = verifier.basis_work(rule, basis)
    steps = setup + _tree_steps(enumeration, radius, rival - setup, poll)
    return Plan(basis, steps, MARGIN * steps) if steps < rival else ball


def _tree_steps(enumeration: Enumeration, radius: int, rival: float, poll: Poll) -> float:
    """The steps of the verifier's tree, or any number past `rival` if they are more than that.

    The verifier's own guess is good for a random lattice, but far too low where the lightest
    vectors have few nonzero entries. The engine makes the same two tests, so sample its tree too.
    """
    enumeration.radius, enumeration.narrowing = radius, 0
    guess = steps = verifier.enumeration_work(enumeration.determinants, radius)
    if guess < rival and len(enumeration.basis) in verifier.DirectionSearch.DIMENSIONS:
        enumeration.sharpen(poll)
    per_node, size = verifier.tree_work(enumeration.determinants, 1), 0
    while steps < rival and (wanted := _sample_size(steps)) > 2 * size:
        size = wanted
        steps = max(guess, per_node * _nodes(enumeration, size, rival / per_node, poll))
    return steps


def _sample_size(steps: float) -> int:
    least, most = SAMPLE_SIZES
    return min(max(int(SAMPLE_PER_ROOT * math.sqrt(steps)), least), most)


def _nodes(enumeration: Enumeration, size: int, enough: float, poll: Poll) -> float:
    """Estimate the nodes of a tree, by following only `size` random ones from each level."""
    rng = random.Random(0)
    sample: list[Prefix] = [()]
    total, stands_for = 0.0, 1.0
    for level in reversed(range(enumeration.levels)):
        children: list[Prefix] = []
        for prefix in sample:
            enumeration.visit(prefix, level, children.append, poll)
        poll()
        total += stands_for * len(children)
        if not children or total > enough:
            break
        sample = rng.sample(children, min(size, len(children)))
        stands_for *= len(children) / len(sample)
    return total
