"""dual_vectors: count the vectors in growing balls, and list them once they are known to fit."""

import bisect
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import groups
from ..enumerators import engines
from ..enumerators.problem import Problem
from ..errors import LimitError
from ..rule import LatticeRule, generators_of
from ..runtime import costs, limits
from ..runtime.integers import brief, integer, to_text
from ..runtime.jobs import Job, OutOfTime, Progress
from ..short_vectors.enumeration.leaves import WORD_RADIUS
from ..short_vectors.listing import Census, Lister, census_of
from ..short_vectors.meet_in_the_middle.sweep import MOST_RADIUS
from ..short_vectors.order import in_order
from ..short_vectors.sizes import boxed_volume

RADIUS_STEP = 2  # a radius that is 1 + this/s times larger holds up to e^this times as many vectors
HOPELESS_SECONDS = 1.0  # a hopeless job runs for so long, to name a weight that would fit
FEW_DIMENSIONS = 64  # up to here, the volume of any ball is quick to compute
ENTRY_BYTES = 12  # an entry of the answer, and its narrow copies from a sweep
ENUMERATED_BYTES = 40  # the same from an enumeration, whose copies are whole words
VECTOR_BYTES = 200  # a vector's terms, weight and place in the order


def dual_vectors(
    rule: LatticeRule,
    max_weight: int | None = None,
    *,
    d: int | None = None,
    limit: int = 10**6,
    threads: int | None = None,
    progress: Progress = False,
) -> NDArray[Any]:
    """The nonzero dual vectors up to a weight: the frequencies that the rule takes for constants.

    Parameters
    ----------
    rule : LatticeRule
    max_weight : int, optional
        The last weight to list. Without it, the vectors of the least weight are listed.
    d : int, optional
        List only vectors in the box {−d..d}^s.
    limit : int
        More rows than this are a `LimitError`, which says what weight would fit.
    threads, progress
        As for `weight_enumerator`.

    Returns
    -------
    ndarray of shape (m, s)
        Of each pair ±k, the one whose last nonzero entry is positive. The lighter come first.
        Then entries are compared from the last back, in the order 0, 1, −1, 2, −2, …
        The type is int64, or object if an entry does not fit in that.

    Examples
    --------
    >>> dual_vectors(LatticeRule(5, [1, 2])).tolist()
    [[-2, 1], [1, 2]]
    """
    generators = generators_of(rule)
    s, exponent = rule.s, generators[0][0]
    # The exponent times a unit vector is dual, so no lightest vector is heavier than that.
    top = exponent if max_weight is None else integer(max_weight, "max_weight", 0)
    if d is None:
        d = top
    else:
        d = integer(d, "d", 0)
        top = d * s if max_weight is None else min(top, d * s)
    limit = integer(limit, "limit", 0)
    with Job(threads, progress) as job:
        lister = Lister(generators, d, limit, job)
        if last := _last_weight(lister, top, limit, lightest=max_weight is None):
            return in_order(lister.vectors(last), job.poll)
        return np.zeros((0, s), np.int64)


def _last_weight(lister: Lister, top: int, limit: int, lightest: bool) -> int:
    """The weight of the heaviest vector to list, or 0 if there is none.

    A job that is plainly hopeless still runs for a moment, so as to name a weight that would fit.
    """
    top -= top % groups.weight_step(lister.generators)
    # The least weight may come at any radius, so only a stated one can be refused beforehand.
    refusal = None if lightest or top == 0 else _hopeless(lister, top)
    fitting = last = 0
    lister.most = _rows_that_fit(lister.s, 1, limit)
    try:
        with lister.job.within(HOPELESS_SECONDS if refusal else math.inf):
            for radius in _radii(lister, top):
                lister.job.poll()
                fitting = max(fitting, lister.empty)
                last = _last_within(lister, fitting, radius, limit, last == 0, lightest)
                if lightest and last:
                    break
                fitting = radius
    except OutOfTime:
        raise LimitError(f"{refusal}; max_weight={to_text(fitting)} would fit") from None
    return last


def _radii(lister: Lister, top: int) -> Iterator[int]:
    """Radii up to `top`, each of which holds a few times the vectors of the one before."""
    step, radius = groups.weight_step(lister.generators), 0
    while radius < top:
        radius = max(radius, lister.empty)
        radius = min(top, (radius + max(step, RADIUS_STEP * radius // lister.s)) // step * step)
        yield radius


def _last_within(
    lister: Lister, fitting: int, radius: int, limit: int, none_yet: bool, lightest: bool
) -> int:
    """The same within one radius, given one that fits. Too many vectors are a LimitError."""
    if radius > WORD_RADIUS:  # the rows grow
        lister.most = _rows_that_fit(lister.s, radius, limit)
    if radius == fitting + groups.weight_step(lister.generators) and _crowded(lister, radius):
        raise _too_many(radius, lister.most, limit, first=none_yet)
    total = weight = 0
    for weight, pairs in _census(lister, radius):
        total += pairs
        if total > lister.most:
            raise _too_many(weight, lister.most, limit, first=total == pairs)
        if lightest:
            break
    return weight


def _census(lister: Lister, radius: int) -> Census:
    """The pairs by weight. A formula cannot list them, but may count them sooner."""
    if radius <= MOST_RADIUS and (rival := lister.seconds(radius)) > 100 * costs.PLANNING:
        problem = Problem(lister.generators, min(lister.d, radius), radius, radius + 1)
        plans = [engines.plan(problem, engine) for engine in engines.FORMULAS]
        for plan in sorted(plans, key=lambda plan: plan.seconds):
            if plan.seconds < rival and not plan.obstacle():
                return census_of(plan.run(lister.job))
    return lister.census(radius)


def _hopeless(lister: Lister, top: int) -> str | None:
    """Why the job cannot be done, if that is plain at the start."""
    # If m vectors of the half-size ball and box share a residue, their differences from one of
    # them are m − 1 nonzero dual vectors. Some residue has at least its share.
    enough = (2 * lister.most + 2) * lister.N
    s, half = min(lister.s, FEW_DIMENSIONS), lister.d // 2
    if half and boxed_volume(s, top // 2, half, enough) == enough:
        return (
            f"the dual vectors up to weight {brief(top)} are more than limit={brief(lister.most)}"
        )
    seconds = lister.seconds(_likely_radius(lister, top))
    if seconds > limits.MAX_SECONDS:
        return f"listing the dual vectors up to weight {brief(top)} {limits.overwork(seconds)}"
    return None


def _crowded(lister: Lister, radius: int) -> bool:
    """Whether a few of the coordinates, which are quicker to count, have too many vectors."""
    if not radius <= FEW_DIMENSIONS < lister.s:
        return False
    enough = 4 * (lister.most + 1) * lister.N  # a typical rule then has twice too many pairs
    sizes = range(1, lister.s // 2)
    s = 1 + bisect.bisect_left(
        sizes, enough, key=lambda s: boxed_volume(s, radius, lister.d, enough)
    )
    if s not in sizes:
        return False
    few = Lister(
        groups.onto(groups.leading(lister.generators, s)), lister.d, lister.most, lister.job
    )
    return sum(pairs for _, pairs in _census(few, radius)) > lister.most


def _likely_radius(lister: Lister, top: int) -> int:
    """The radius at which a typical rule has too many vectors, or else `top`."""
    s, volume = lister.s, 2 * (lister.most + 1) * lister.N
    bits = (math.lgamma(s + 1) + math.log(volume)) / s / math.log(2) - 1  # of (2r)^s/s! = volume
    if bits > math.log2(MOST_RADIUS):
        return min(top, int(2 ** (bits % 1 + 16)) << int(bits) - 16)
    radii = range(1, min(top, int(2**bits) + 1))
    cap = min(volume, 2**256)  # a ball that is larger takes long to measure
    radius = 1 + bisect.bisect_left(radii, cap, key=lambda r: boxed_volume(s, r, r, cap))
    return radius if cap == volume else max(radius, min(top, int(2**bits) - s))


def _rows_that_fit(s: int, radius: int, limit: int) -> int:
    """How many vectors within a radius the memory holds, up to the limit."""
    entry = ENTRY_BYTES if s > limits.MAX_BASIS_DIMENSION else ENUMERATED_BYTES
    if radius > WORD_RADIUS:
        entry += 3 * (32 + radius.bit_length() // 7)  # Python ints
    row = s * entry + VECTOR_BYTES
    return limit if limits.fits(limit * row) else limits.usable_memory() // row


def _too_many(weight: int, most: int, limit: int, first: bool) -> LimitError:
    cause, remedy = f"limit={brief(limit)}", "a larger limit"
    if most < limit:
        cause = f"the {most} that fit in {limits.memory_text(limits.usable_memory())} of memory"
        remedy = "fewer coordinates"
    fitting = f"max_weight={to_text(weight - 1)} would fit{', with none' if first else ''}"
    return LimitError(
        f"the dual vectors up to weight {brief(weight)} are more than {cause}; "
        f"{fitting}, or try {remedy}"
    )
