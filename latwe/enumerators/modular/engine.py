"""The paper's formula in prime fields: choose the primes, cut the sum up, join the results.

If ω has the group's exponent as its order in F_p or F_p², then averaging over the characters
that ω defines picks out the dual vectors, just as e^(2πi/N) does. So the formula gives M(a) mod p.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ... import groups
from ...errors import LimitError
from ...runtime import limits, machine
from ...runtime.jobs import Job, Poll
from .. import primes
from ..problem import Problem
from ._modular import Terms

MAX_EXPONENT = 2**44  # past this, too few primes below 2^49 are ±1 modulo the exponent

# By instruction set, measured on one core by `python benchmarks/run.py auto`.
LANES = (4, 16, 32)
NARROW_STEP_SECONDS = (12e-9, 8e-9, 9e-9)  # one coefficient of one block
WIDE_STEP_SECONDS = (12e-9, 17e-9, 19e-9)
STEPS_PER_COORDINATE = 5  # the fixed cost of a coordinate, in steps
LADDER_SECONDS = 3e-7  # one trace, in the set-up of a chunk
CHUNK_SECONDS = 4e-5

# A chunk is long enough to hide its set-up, and short enough for progress and balance.
SETUPS_PER_CHUNK = 30
CHUNKS_PER_THREAD = 16
LOCAL_CHUNK_SECONDS = (0.005, 0.5)
REMOTE_CHUNK_SECONDS = (0.05, 2.0)
THREADED_SECONDS = 1e-3  # a shorter sum is not worth starting threads for


class Sum:
    """The sum over the group for one prime: of the polynomials, or of their values at z = 1."""

    def __init__(self, problem: Problem, at_one: bool = False) -> None:
        self.problem = problem
        self.isa = machine.instruction_set()
        self.exponent = problem.generators[0][0]
        self.cosets = problem.N // self.exponent
        # If all dual weights are even because every component is odd, then the term t + n/2 is
        # the term t at −z. Their odd coefficients cancel and their even ones agree.
        self.step = 1 if at_one else groups.weight_step(problem.generators)
        self.period = self.exponent // self.step
        self.indices = self.period // 2 + 1
        self.length = 0 if at_one else problem.length
        self.kinds = 3 if self.length > problem.d + 1 else 1
        steps = 2 * problem.s * problem.d.bit_length() if at_one else problem.steps
        self.steps = steps + STEPS_PER_COORDINATE * problem.s
        self.lanes = LANES[self.isa]
        self.together = max(1, self.lanes >> (self.indices - 1).bit_length())  # cosets in a block
        self.sweeps = -(-self.cosets // self.together)
        traces = 2 * problem.s * self.kinds * self.lanes
        self.setup = traces * LADDER_SECONDS / (10 if self.exponent < 20 * traces else 1)

    def seconds(self, wide: bool) -> float:
        step = (WIDE_STEP_SECONDS if wide else NARROW_STEP_SECONDS)[self.isa]
        sweep = -(-self.indices // self.lanes) * self.steps * step + self.setup
        return limits.to_float(self.sweeps) * sweep + CHUNK_SECONDS

    def residues(self, moduli: list[int], job: Job) -> Iterator[NDArray[np.int64]]:
        """The coefficients modulo each prime in turn."""
        generators = self.problem.generators
        orders = np.array([n for n, _ in generators], dtype=np.uint64)
        phases = np.array([g for _, g in generators], dtype=np.uint64)
        phases *= (orders[0] // orders)[:, None]
        seconds = self.seconds(wide=moduli[-1] in primes.WIDE)
        threads = 1
        if seconds * len(moduli) > THREADED_SECONDS:
            threads = limits.copies_that_fit(memory(self.problem), job.threads)
        cosets, indices = self._cut(seconds, len(moduli), threads, job.executor is not None)
        chunks = len(cosets) * len(indices)
        tasks = (
            (
                (p, primes.trace(p, self.exponent), orders, phases, self.problem.d, self.length),
                (self.period, self.step, _piece(cosets, coset), _piece(indices, index)),
            )
            for p in moduli
            for coset in cosets
            for index in indices
        )
        job.begin(len(moduli) * chunks, "modular sum" if self.length else "checking the total")
        parts = job.map(_sum_chunk, tasks, threads=threads, remote=True)
        for p in moduli:
            total = np.zeros(max(self.length, 1), dtype=np.int64)
            for part in itertools.islice(parts, chunks):
                total = (total + part) % p
                job.advance()
            scale = pow(self.period * self.cosets, -1, p)
            yield (total.astype(object) * scale % p).astype(np.int64)

    def _cut(self, seconds: float, count: int, threads: int, remote: bool) -> tuple[range, range]:
        """The starts of the chunks of one of `count` sums, along the cosets and along t."""
        least, most = REMOTE_CHUNK_SECONDS if remote else LOCAL_CHUNK_SECONDS
        share = seconds * count / threads
        target = min(max(share / CHUNKS_PER_THREAD, least), most)
        target = min(max(target, SETUPS_PER_CHUNK * self.setup), share)
        pieces = max(1, round(seconds / target))
        if pieces > 1:
            pieces += -pieces % threads
        across = min(pieces, self.sweeps)
        cosets = range(0, self.cosets, -(-self.sweeps // across) * self.together)
        blocks = -(-self.indices // (self.lanes * -(-pieces // across)))
        return cosets, range(0, self.indices, blocks * self.lanes)


def memory(problem: Problem) -> float:
    """The bytes of one thread: the polynomial, the traces and the sums of a block."""
    lanes = LANES[machine.instruction_set()]
    blocks = 1.25 * problem.length + 2 * problem.d + min(2 * problem.s, problem.length)
    return 8 * lanes * (blocks + 6 * problem.s) + 128 * problem.length


def seconds(problem: Problem) -> float:
    """The estimated time on one core."""
    if problem.generators[0][0] > MAX_EXPONENT:
        return math.inf
    whole = Sum(problem)
    bits = _likely_bits(problem) if problem.complete else problem.bits()
    scarce = whole.isa == 0 or bits / 25 > primes.NARROW.stop / whole.exponent / 9
    count = math.floor(bits / (48 if scarce else 26)) + 1
    check = Sum(problem, at_one=True).seconds(scarce) if problem.complete else 0
    return count * whole.seconds(scarce) + min(check, whole.seconds(scarce))


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top)."""
    whole = Sum(problem)
    bound = problem.bound()
    counts = primes.Remainders(problem.length)

    def next_primes(product: int, limit: int) -> list[int]:
        """Primes that the counts have not used, enough to raise `product` above `limit`."""
        spans = (primes.NARROW, primes.WIDE) if whole.isa else (primes.WIDE,)
        supply = itertools.chain(*(primes.primes(span, whole.exponent) for span in spans))
        taken = primes.take(itertools.islice(supply, used, None), product, limit)
        if taken is None:
            raise LimitError(
                f"the modular engine has too few primes for {problem}; "
                'a smaller N or method="enumeration" would fit'
            )
        return taken

    def extend(limit: int) -> int:
        if moduli := next_primes(counts.modulus, limit):
            for p, residues in zip(moduli, whole.residues(moduli, job), strict=True):
                counts.add(p, residues, job.poll)
        return len(moduli)

    used = 0
    if problem.complete:
        used = extend(min(bound, 1 << math.ceil(_likely_bits(problem))))
        # Each count is at least its least residue, so if those add up to W(1), they are the
        # counts. The two sums agree modulo the primes so far. They are equal if they also agree
        # modulo enough further primes to exceed both, and W(1) is at most the size of the box.
        if rest := next_primes(counts.modulus, bound):
            total, at_one = sum(counts.values), Sum(problem, at_one=True)
            further = next_primes(counts.modulus, max(total, (2 * problem.d + 1) ** problem.s))
            if len(further) * at_one.seconds(False) < len(rest) * whole.seconds(False):
                pairs = zip(further, at_one.residues(further, job), strict=True)
                if all(int(residue[0]) == total % p for p, residue in pairs):
                    return counts.values
    extend(bound)
    return counts.values


def _likely_bits(problem: Problem) -> float:
    """A guess at the length of the largest count of a whole box. A wrong one only costs time."""
    spread = max(1.0, 0.18 * problem.d * math.sqrt(problem.s))  # a quarter of σ·√(2π)
    box = problem.s * math.log2(2 * problem.d + 1)
    return max(1.0, box - math.log2(problem.N) - math.log2(spread))


def _piece(starts: range, start: int) -> range:
    return range(start, min(start + starts.step, starts.stop))


def _sum_chunk(
    terms: tuple[int, int, NDArray[np.uint64], NDArray[np.uint64], int, int],
    chunk: tuple[int, int, range, range],
    poll: Poll,
) -> NDArray[np.int64]:
    """One task. It picks its instruction set where it runs, since every prime suits them all."""
    return Terms(*terms, machine.instruction_set()).sum(*chunk, poll)
