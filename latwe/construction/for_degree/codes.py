"""Rules from codes, for many dimensions and a degree ρ ≥ 4.

Most start from a Sidon set of order t = ⌊ρ/2⌋: elements b_j of a group, whose sums of t terms all
differ. One more congruence, modulo m = ρ + 1, forces Σ k_j = 0 for every light dual vector, and
such a vector would then be two equal sums. docs/methods/construction.md has the proofs.
"""

import contextlib
import heapq
import itertools
import math
import random
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ...errors import LimitError
from ...fields.logarithms import Field
from ...rule import LatticeRule, generators_of
from ...runtime import costs, limits
from ...runtime.jobs import Job, OutOfTime
from ...short_vectors import choice
from ...short_vectors.shortest import ShortestVectorSearch
from ..goals import Fewest
from ..results import Construction, judged

MOST_FIELDS = 60  # of those with the fewest points, so many are tried for affordable logarithms
MOST_FIELD_BITS = 160  # a larger group is hardly ever smooth
OFFSETS = 200  # the tries to find the offset c of a code

Sets = list[tuple[int, list[int]]]  # a Sidon set in a product of cyclic groups, by its coordinates


class Code(NamedTuple):
    """A code in the field of q^k elements, whose logarithms are taken modulo n."""

    N: int
    q: int
    k: int
    n: int
    signed: bool = False


def digits_bits(goal: Fewest) -> float:
    """The length of N in `by_digits`."""
    t, p = goal.degree // 2, _prime(goal)
    return (t - 1) * math.log2(t * (p - 1) + 1) + math.log2(p * goal.delta)


def digit_set(goal: Fewest) -> tuple[int, list[int]]:
    """A Sidon set at once: the powers j^e mod p, as digits whose sums of t cannot carry.

    The result is the modulus and the elements, of which the first is 0.
    """
    t, p = goal.degree // 2, _prime(goal)
    radix, columns = t * (p - 1) + 1, _powers(goal.s, t, p)

    def joined(count: int) -> NDArray[Any]:
        if count == 1:
            return next(columns).astype(object)
        return np.asarray(joined(count // 2) + joined(count - count // 2) * radix ** (count // 2))

    return radix ** (t - 1) * p, joined(t).tolist()


def by_digits(goal: Fewest) -> Construction | None:
    """Rank 1: the code of `digit_set`."""
    return _rule(goal, [digit_set(goal)])


def by_powers(goal: Fewest, below: int, seconds: float) -> Construction | None:
    """Rank t: the powers j^e mod p for e = 1..t."""
    t, p = goal.degree // 2, _prime(goal)
    if t > min(goal.max_rank, limits.MAX_BASIS_DIMENSION - 1) or goal.delta * p**t >= below:
        return None
    if goal.s * t * t * costs.WORK_FACTORS > seconds:
        return None
    return _rule(goal, [(p, column.tolist()) for column in _powers(goal.s, t, p)])


def by_logarithms(goal: Fewest, below: int, seconds: float, job: Job) -> Construction | None:
    """Rank 1: the code with the fewest points whose logarithms can be had in so many seconds."""
    for code, field in affordable(goal, below, seconds, job):
        if built := _build(goal, code, field, job):
            return built
    return None


def affordable(goal: Fewest, below: int, seconds: float, job: Job) -> Iterator[tuple[Code, Field]]:
    """The codes with fewer points than `below` whose logarithms take less than so many seconds."""
    if goal.degree // 2 * math.log2(goal.s) > MOST_FIELD_BITS:
        return
    for code in itertools.islice(_codes(goal), MOST_FIELDS):
        if below <= code.N:
            return
        ((p, e),) = fmpz(code.q).factor()
        field = Field(int(p), e * code.k)
        job.poll()
        if field.seconds(goal.s, code.n) < seconds:
            yield code, field


def logarithms(s: int, code: Code, field: Field, job: Job) -> list[int]:
    """The Sidon set of a code, or the generating vector of a signed one."""
    x = field.generator()
    step, small = x ** (field.order // (code.q - 1)), [x**0]  # the units of the field of q
    while len(small) < min(s, code.q - 1):
        small.append(small[-1] * step)
    if code.signed:  # no two of the first (q − 1)/2 are each other's negatives
        elements = [(x + a) / (x - a) for a in small]
    else:  # only Singer's code reaches the 1
        elements = [*(x + a for a in small), x, x**0][:s]
    return field.logarithms(x, elements, code.n, job.poll)


def from_sidon_set(goal: Fewest, n: int, b: list[int]) -> Construction | None:
    """The code of a Sidon set mod n. It is all units if one of the offsets tried makes it so."""
    choices, m = _offsets(goal, [(n, b)]), goal.delta
    coprime = (each for each in choices if all(math.gcd(m * y + each[0], n) == 1 for y in b))
    return _rule(goal, [(n, b)], next(coprime, None))


def offset(m: int, n: int, total: int) -> int | None:
    """A unit c mod m that makes k dual for (m·n; m·b_j + c), if Σ k_j = m and Σ k_j·b_j = total."""
    if math.gcd(total, n, m) > 1:
        return None
    return next(c for c in itertools.count(-total, n) if math.gcd(c, m) == 1)


def confirm(built: Construction, seconds: float, job: Job) -> None:
    """Hold a degree that was proven on paper to the engines, if they can find it in the time."""
    rule, weight = built.rule, built.degree
    if choice.seconds(generators_of(rule), weight) < seconds:
        with contextlib.suppress(OutOfTime, LimitError), job.within(seconds):
            if judged(rule, built.method, job) != built:
                raise AssertionError(f"the engines refute the degree {weight} of {rule}")


def _codes(goal: Fewest) -> Iterator[Code]:
    """The codes of Bose and Chowla, of Singer, and for ρ = 4 the signed one, by their points."""
    t, m = goal.degree // 2, goal.delta
    affine = (Code(m * (q**t - 1), q, t, q**t - 1) for q in _prime_powers(goal.s))
    sizes = ((q, (q ** (t + 1) - 1) // (q - 1)) for q in _prime_powers(goal.s - 1))
    projective = (Code(m * n, q, t + 1, n) for q, n in sizes)
    odd = (q for q in _prime_powers(2 * goal.s + 1) if q % 2) if goal.degree == 4 else ()
    return heapq.merge(affine, projective, (Code(q * q - 1, q, 2, q * q - 1, True) for q in odd))


def _build(goal: Fewest, code: Code, field: Field, job: Job) -> Construction | None:
    b = logarithms(goal.s, code, field, job)
    if not code.signed:
        return from_sidon_set(goal, code.n, b)
    search = ShortestVectorSearch(generators_of(rule := LatticeRule(code.n, b)), job, ties=False)
    search.exhausted = goal.degree  # by the proof, so it only seeks a witness
    search.run("auto")
    return Construction(rule, search.weight - 1, "code")


def _offsets(goal: Fewest, sets: Sets) -> Iterator[list[int]]:
    """Ever other choices of c for each set, which make some vector of weight m dual."""
    m, rng = goal.delta, random.Random(0)
    for _ in range(OFFSETS):
        i, j = rng.sample(range(goal.s), 2)
        split = rng.randrange(1, m)  # that vector is split·e_i + (m − split)·e_j
        first, *totals = (split * b[i] + (m - split) * b[j] for _, b in sets)
        if (c := offset(m, sets[0][0], first)) is not None:
            yield [c, *(-total for total in totals)]


def _rule(goal: Fewest, sets: Sets, offsets: list[int] | None = None) -> Construction | None:
    """The rule (m·n; m·b_j + c) of the first set (n; b).

    Further generators (p; b) of the set's group, with p coprime to m, become (p; m·b_j + c) too.
    """
    if not (offsets := offsets or next(_offsets(goal, sets), None)):
        return None
    m, (n, b), *others = goal.delta, *sets
    pairs = zip([(m * n, b), *others], offsets, strict=True)
    generators = [(order, [m * y + c for y in x]) for (order, x), c in pairs]
    return Construction(LatticeRule.from_generators(generators), goal.degree, "code")


def _powers(s: int, t: int, p: int) -> Iterator[NDArray[np.int64]]:
    """j^e mod p for j < s, for each e = 1..t in turn."""
    column = j = np.arange(s, dtype=np.int64)
    for _ in range(t):
        yield column
        column = column * j % p


def _prime(goal: Fewest) -> int:
    """Newton's identities divide by up to t, and the last congruence needs m to be a unit."""
    numbers = itertools.count(max(goal.s, goal.degree // 2 + 1))
    return next(p for p in numbers if fmpz(p).is_probable_prime() and goal.delta % p)


def _prime_powers(least: int) -> Iterator[int]:
    return (q for q in itertools.count(least) if len(fmpz(q).factor()) == 1)
