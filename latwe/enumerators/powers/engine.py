"""The driver of the power sums: the primes, the combinations q_k, and the threads."""

import math
from collections.abc import Iterator

import numpy as np
from flint import nmod_poly
from numpy.typing import NDArray

from ... import groups
from ...errors import LimitError
from ...fields import primes
from ...fields._transform import Transform
from ...fields.primes import STREAMS
from ...runtime import costs, limits, machine
from ...runtime.integers import brief
from ...runtime.jobs import Job, Poll
from ..problem import Problem
from ._powers import Chirp, Direct, PowerSums, Recurrence, Sparse

MAX_EXPONENT = 2**34  # past this, too few primes below 2^49 are 1 modulo the exponent
REACH = f"N up to {brief(MAX_EXPONENT)} with enough primes that are 1 mod N"
LEAST_PRIME = 2**24  # above every weight, since the recurrence divides by those
LEAST_DIRECT = 16  # two of the widest vectors
# The recurrence takes blocks of so many words for each coordinate, and at least LEAST_BLOCK. It
# pays once the table has BLOCKS_TO_PAY of them, since FLINT makes a series as long as one.
BLOCK_PER_COORDINATE = 16
LEAST_BLOCK = 2**10
BLOCKS_TO_PAY = 16
MOST_BLOCK = 2**19  # FLINT cannot be interrupted, and takes under a second for this

CHUNK_SECONDS = 0.005


class Plan:
    """The sizes of the work for one prime."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.isa = problem, machine.instruction_set()
        self.exponent = E = problem.generators[0][0]
        self.cosets = problem.N // E
        self.lanes = primes.LANES[self.isa]
        self.direct = E >= LEAST_DIRECT and E & (E - 1) == 0
        words = E if self.direct else max(LEAST_DIRECT, 1 << (E + E // 2 - 1).bit_length())
        block = max(LEAST_BLOCK, 1 << (BLOCK_PER_COORDINATE * problem.s - 1).bit_length())
        self.recurrent = (
            not self.direct and self.cosets == 1 and block <= min(MOST_BLOCK, E // BLOCKS_TO_PAY)
        )
        self.words = words = block if self.recurrent else words
        self.size = words // self.lanes
        # If every component is odd, the term t + E/2 is the term t at −z.
        self.period = E // groups.weight_step(problem.generators[:1])
        self.blocks = self.cosets * (self.period // 2 // (STREAMS * self.lanes) + 1)
        self.boxed = problem.d < problem.top or problem.lee
        self.parts = problem.top * (problem.top + 4) // 4 if self.boxed else problem.top * 3 // 2
        largest = primes.WIDE.stop if self.direct else math.isqrt(2**97 // max(2, problem.s))
        self.span = range(LEAST_PRIME, largest)

    @property
    def bytes(self) -> float:
        words = self.words * (1 if self.direct else 6)
        return 8 * (limits.to_float(self.problem.N) + words) + 200 * self.parts

    @property
    def table_seconds(self) -> float:
        problem, E = self.problem, self.exponent
        transform = self.size / 2 * math.log2(self.size) * costs.POWERS_BUTTERFLY[self.isa]
        coset = (
            E * costs.POWERS_ENTRY + problem.s * len(problem.generators) * costs.POWERS_COORDINATE
        )
        if (
            self.recurrent
        ):  # each block of E/2 terms takes four transforms, and a third as much again
            coset += 3 * transform * E / self.words + self.words * costs.POWERS_SERIES
        else:
            coset += transform if self.direct else 4 * transform + E * costs.POWERS_CHIRP_ENTRY
        steps = self.parts + problem.top * problem.d if self.boxed else problem.top
        once = (
            costs.POWERS_PRIME + steps * costs.POWERS_PART + (0 if self.direct else 2 * transform)
        )
        return once + limits.to_float(self.cosets) * coset

    @property
    def block_seconds(self) -> float:
        top = self.problem.top
        products = self.parts + top * (top + 5) / 3  # three to a reduction cost less
        return STREAMS * (
            products * costs.POWERS_PRODUCT[self.isa] + top * self.lanes * costs.POWERS_LOOKUP
        )

    def supply(self) -> Iterator[int]:
        """The primes whose field has a root of unity of the exponent's order."""
        return (p for p in primes.primes(self.span, self.exponent) if (p - 1) % self.exponent == 0)

    def table(self, p: int, poll: Poll) -> PowerSums:
        """The power sums modulo p."""
        E = self.exponent
        orders, phases = self.problem.phases()
        phases = np.where(2 * phases[0] > E, (E - phases) % E, phases)  # a sign changes no weight
        transform = self._transform(p, phases[0].tolist(), poll)
        parts = list(self._parts(p, poll))
        return PowerSums(transform, orders, phases, parts, self.problem.top, self.isa, poll)

    def _transform(self, p: int, places: list[int], poll: Poll) -> Sparse:
        E, omega = self.exponent, primes.root(p, self.exponent)
        if self.direct:
            return Direct(p, omega, E, self.isa, poll)
        helpers = [
            Transform(q, primes.root(q, self.words), self.words, self.isa, poll)
            for q in primes.for_transforms(2, self.words)
        ]
        if not self.recurrent:
            return Chirp(p, omega, E, helpers, self.isa, poll)
        n = 2 * len(places)
        factors = [nmod_poly([1, -pow(omega, m, p) - pow(omega, E - m, p), 1], p) for m in places]
        while len(factors) > 1:
            half = len(factors) // 2
            factors[: 2 * half] = [factors[i] * factors[half + i] for i in range(half)]
            poll()
        D = factors[0]
        numerator = _words(n * D - D.derivative().left_shift(1), n)
        inverse = _words(D.inverse_series_trunc(self.words - n), self.words - n)
        return Recurrence(
            p, omega, E, helpers, numerator, _words(D, n + 1), inverse, self.isa, poll
        )

    def _parts(self, p: int, poll: Poll) -> Iterator[tuple[int, int, int]]:
        """(k, i, c) for each term c·P(i·n) of q_k, where P(0) stands for 1.

        One coordinate's factor is f = Σ f_k·z^k with f_k = x^k + x^−k. With no box it is
        (1 − z²)/((1 − x·z)(1 − z/x)). In a box, Newton's recurrence gives z·f′/f term by term.
        """
        s, d, top = self.problem.s, self.problem.d, self.problem.top
        if not self.boxed:
            for k in range(1, top + 1):
                yield from [(k, k, 1)] if k % 2 else [(k, k, 1), (k, 0, -2 * s)]
            return
        # Coefficient k is kept times x^k, as a polynomial in x². With Lee weights x^d = x^−d.
        f = [nmod_poly([1, *[0] * (k - 1), 1], p) for k in range(d + 1)]
        f[d] *= (p + 1) // 2 if self.problem.lee else 1
        q = [nmod_poly([], p)]
        for k in range(1, top + 1):
            earlier = (f[i] * q[k - i] for i in range(1, min(d, k - 1) + 1))
            q.append((f[k] * k if k <= d else q[0]) - sum(earlier, q[0]))
            for i in range(k % 2, k + 1, 2):
                if c := int(q[k][(k + i) // 2]):
                    yield k, i, c if i else c * s
            poll()


def _words(polynomial: nmod_poly, length: int) -> NDArray[np.int64]:
    """The coefficients in Montgomery's form, with sizes at most p/2."""
    p = int(polynomial.modulus())
    words = np.zeros(length, dtype=np.int64)
    words[: len(polynomial)] = list(map(int, (polynomial * (2**64 % p)).coeffs()))
    return (words + p // 2) % p - p // 2


def memory(problem: Problem) -> float:
    """The bytes of one prime's table."""
    return Plan(problem).bytes if problem.generators[0][0] <= MAX_EXPONENT else 0


def seconds(problem: Problem) -> float:
    """The estimated time on one core."""
    if problem.generators[0][0] > MAX_EXPONENT:
        return math.inf
    plan = Plan(problem)
    count = math.floor(problem.bits() / (math.log2(plan.span.stop) - 0.1)) + 1
    if 4 * count * math.log(plan.span.stop) * plan.exponent > plan.span.stop:  # primes are scarce
        return math.inf
    return count * (plan.table_seconds + limits.to_float(plan.blocks) * plan.block_seconds)


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top)."""
    plan = Plan(problem)
    moduli = primes.take(plan.supply(), 1, problem.bound())
    if moduli is None:
        raise LimitError(f'the power sums have too few primes for {problem}; try method="modular"')
    chunks = range(0, plan.blocks, math.ceil(CHUNK_SECONDS / plan.block_seconds))
    threads = job.threads if plan.table_seconds > CHUNK_SECONDS or len(chunks) > 1 else 1
    together = limits.copies_that_fit(plan.bytes, threads)
    counts = primes.Remainders(problem.length)
    share = math.ceil(plan.table_seconds / CHUNK_SECONDS)  # of a table, in the progress
    job.begin(len(moduli) * (share + len(chunks)), "power sums")

    def add(p: int, table: PowerSums) -> None:
        job.advance(share)
        tasks = ((plan.period, range(i, min(i + chunks.step, plan.blocks))) for i in chunks)
        total = np.zeros(problem.length, dtype=np.int64)
        for part in job.map(table.sum, tasks, threads=min(threads, len(chunks))):
            total = (total + part) % p
            job.advance()
        if plan.period < plan.exponent:  # the odd coefficients of t and t + E/2 cancel
            total[1::2] = 0
        total = total.astype(object) * pow(plan.period * plan.cosets, -1, p) % p
        total[0] = 1
        counts.add(p, total, job.poll)

    for start in range(0, len(moduli), together):
        batch = moduli[start : start + together]
        tables = list(job.map(plan.table, [(p,) for p in batch], threads=len(batch)))
        for p in batch:
            add(p, tables.pop(0))
    return counts.values
