"""Dense packings of the ℓ1 ball, for few dimensions: scaled, rounded, and annealed.

As the degree grows, the best dual lattice tends to the densest real packing. packings.json has
good ones to start from, and tools/make_packings.py makes it. The best rule so far is one too.
"""

import functools
import json
from importlib import resources

import numpy as np
from numpy.typing import NDArray

from ...groups import Matrix
from ...rule import LatticeRule, generators_of
from ...runtime.jobs import Job
from ...short_vectors.enumeration import reduction
from ...short_vectors.enumeration._schnorr_euchner import Enumeration
from .. import units
from ..goals import Fewest
from ..portfolio import Strategy, TimeSlice
from ..results import Construction, judged
from . import merit
from ._annealing import Annealing

MAX_DIMENSION = 14  # above, the lists are too long for annealing to get anywhere
MAX_DELTA = 2**20  # the kernels' sums fit 32 bits; a higher degree scales a rule of this one
LANES = 8
MOST_LISTED = 16  # combinations of the rows, over s²
# Each time slice draws the annealer's settings from these ranges, on a logarithmic scale.
UNIT_PENALTIES = (2.5, 10.0)  # over s
TEMPERATURES = (0.06, 0.5)  # of the unit_penalty
MOVES = (8, 1000)  # over s²


@functools.cache
def shipped(s: int) -> list[Matrix]:
    """Bases of dense packings in s dimensions, as integers, the densest first."""
    table = json.loads(resources.files(__package__).joinpath("packings.json").read_bytes())
    return [entry["basis"] for entry in table if len(entry["basis"]) == s]


def strategies(goal: Fewest) -> list[Strategy]:
    """One strategy for each shipped packing, with more for the densest and the incumbent."""
    if goal.s > MAX_DIMENSION:
        return []
    starts = [*range(len(shipped(goal.s))), *[0] * bool(shipped(goal.s)), None, None]
    parities = (True, False) if goal.delta % 2 == 0 else (False,)
    return [functools.partial(_anneal, goal, start, even) for start in starts for even in parities]


def _anneal(goal: Fewest, start: int | None, even: bool, time_slice: TimeSlice) -> None:
    s, rng = goal.s, time_slice.rng
    if start is None:
        basis = reduction.reduced_basis(
            generators_of(time_slice.best.built.rule), time_slice.job.poll
        )
    else:
        basis = shipped(s)[start]
    packing, combinations = _listed(tuple(map(tuple, basis)), goal.delta, time_slice.job.isa)

    def drawn(low: float, high: float) -> float:
        return float(low * (high / low) ** rng.random())

    unit_penalty = drawn(*UNIT_PENALTIES) / s
    settings = (even, unit_penalty, unit_penalty * drawn(*TEMPERATURES), int(s * s * drawn(*MOVES)))
    wanted = (goal.delta, *merit.volumes(goal, time_slice.best, s), goal.max_rank)
    with merit.finds(goal, time_slice, "packing") as finds:
        annealing = Annealing(packing, combinations, time_slice.seed(), time_slice.job.isa)
        annealing.run(*wanted, *settings, finds, time_slice.tick)


@functools.lru_cache(maxsize=32)
def _listed(
    basis: tuple[tuple[int, ...], ...], delta: int, isa: int
) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """The basis over its least weight, and the combinations that small changes could make light."""
    s, rows = len(basis), np.array(basis, dtype=float)
    radius = int(np.abs(rows).sum(axis=1).min() * (1.1 + min(0.5, 2 * s / delta) * 2 / s**0.5))
    combinations = short_combinations(
        [list(row) for row in basis], radius, MOST_LISTED * s * s, isa
    )
    whole = -(-len(combinations) // LANES) * LANES  # repeating some fills the last vector
    combinations = np.resize(combinations, (whole, s))
    least = np.abs(combinations @ rows).sum(axis=1).min()
    return rows / least, np.ascontiguousarray(combinations.T, np.int32)


def short_combinations(basis: Matrix, radius: int, most: int, isa: int) -> NDArray[np.int64]:
    """The coefficients of the lightest vectors within the radius, at most so many."""
    enumeration, rows = Enumeration(basis, radius, isa, lambda: None), np.array(basis, dtype=float)
    found: list[tuple[int, ...]] = []

    def keep(x: tuple[int, ...]) -> None:
        found.append(x[::-1] + (0,) * (len(basis) - len(x)))
        if len(found) > 2 * most:
            prune()

    def prune() -> None:
        weights = np.abs(np.array(found) @ rows).sum(axis=1)
        order = np.argsort(weights)[:most]
        found[:], enumeration.radius = [found[i] for i in order], int(weights[order[-1]]) - 1

    enumeration.visit((), 0, keep, lambda: None)
    prune()
    return np.array(found, dtype=np.int64)


def scaled(goal: Fewest, small: Construction, job: Job, seed: int) -> Construction:
    """A rule of a high degree, from the scaled and perturbed dual lattice of a smaller one."""
    basis = reduction.reduced_basis(generators_of(small.rule), job.poll)
    rng, margin, tries = np.random.default_rng(seed), goal.s, 0
    while True:
        job.poll()
        tries += 1  # the noise widens, so that a suitable rank turns up in the end
        noise = rng.integers(0, 2 + tries // 64, (goal.s, goal.s)).astype(object)
        rows = np.array(basis, object) * (goal.delta + margin) // (small.degree + 1) + noise
        rule = LatticeRule.from_dual_basis(rows.tolist())
        if rule.rank <= goal.max_rank and (units.only_units(rule) or not goal.coprime):
            built = judged(rule, small.method, job)
            if built.degree >= goal.degree:
                return built
            margin += margin // 8 + 1
