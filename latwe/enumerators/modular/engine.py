"""The paper's formula in prime fields: choose the primes, cut the sum up, join the results.

If ω has the group's exponent as its order in F_p or F_p², then averaging over the characters
that ω defines picks out the dual vectors, just as e^(2πi/N) does. So the formula gives M(a) mod p.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...errors import LimitError
from ...fields import primes
from ...runtime import costs, limits, machine
from ...runtime.integers import brief
from ...runtime.jobs import Job, Poll
from ..problem import Problem
from ._modular import LADDER_ROWS, LONGEST_TABLE, LOW_PRIMES_STOP, MOST_GROUP_DEGREE, Terms

MAX_EXPONENT = 2**44  # past this, too few primes below 2^49 are ±1 modulo the exponent
REACH = f"N up to {brief(MAX_EXPONENT)}"

# The terms in a block, by instruction set.
LANES = tuple(primes.STREAMS * lanes for lanes in primes.LANES)


# The fixed cost of a coordinate in the recurrence, in steps.
STEPS_PER_COORDINATE = 5
# With groups of short factors, in steps: one coefficient in the pass of a group, and the fixed
# cost of a coordinate. The first pair is for narrow primes, and the second for wide ones.
GROUPED_STEPS = ((1, 9), (2, 14))
LADDERS_PER_COORDINATE = 5  # the set-up of a chunk: the phases and strides of a coordinate
BITS_PER_COEFFICIENT = (
    3000  # at this length of the counts, joining doubles costs.MODULAR_COEFFICIENT
)

NARROW_BITS, WIDE_BITS = 26, 48  # what one prime gives, at least
# Groups of factors are a fifth quicker with a low prime. For shorter counts than this, the half
# bit that it lacks could cost a whole prime more.
LOW_PRIMES_BITS = 4 * NARROW_BITS
# Of the multiples of the exponent, at least about one in so many has a narrow prime beside it.
NUMBERS_PER_PRIME = 9
FEW_PRIMES = 4  # if fewer are expected, there may well be none

# A chunk is long enough to hide its set-up, and short enough for progress and balance.
SETUPS_PER_CHUNK = 30
CHUNKS_PER_THREAD = 16
LOCAL_CHUNK_SECONDS = (0.005, 0.5)
REMOTE_CHUNK_SECONDS = (0.05, 0.4)  # a worker cannot be stopped within one
THREADED_SECONDS = 1e-3  # a shorter sum is not worth starting threads for


class Sum:
    """The sum over the group for one prime: of the polynomials, or of their values at z = 1."""

    def __init__(self, problem: Problem, at_one: bool = False) -> None:
        self.problem = problem
        self.isa = machine.instruction_set()
        self.exponent = problem.generators[0][0]
        self.cosets = problem.N // self.exponent
        # With an even exponent, the odd components go first and halve the period: see Terms.sum.
        halved = self.exponent % 2 == 0 and not at_one
        self.odd = sum([x & 1 for x in problem.generators[0][1]]) if halved else 0
        self.period = self.exponent // 2 if self.odd else self.exponent
        self.indices = self.period // 2 + 1
        self.length = 0 if at_one else problem.length
        methods = self._method(wide=False), self._method(wide=True)
        self.grouped = [grouped for grouped, _ in methods]
        self.steps = [steps for _, steps in methods]
        in_box = self.length > problem.d + 1 - problem.lee
        kinds = 3 if in_box and not self.grouped[self.isa == 0] else 1
        self.lanes = self.width = LANES[self.isa]
        traces = 2 * problem.s * kinds * self.lanes
        self.setup = self.chunk_setup = traces * costs.MODULAR_LADDER
        if self.exponent <= LONGEST_TABLE:  # a chunk may fill a table instead
            table = kinds * self.exponent * costs.MODULAR_LADDER / LADDER_ROWS
            self.chunk_setup = min(table, self.setup * min(self.cosets, LONGEST_TABLE))
            self.setup = traces * costs.MODULAR_LOOKUP
        if self.cosets > 1:  # a block holds `width` values of t for each of its cosets
            widths = [self.lanes >> i for i in range(self.lanes.bit_length())]
            self.width = min(widths, key=lambda width: self._seconds(width, False))
        self.together = self.lanes // self.width
        self.sweeps = -(-self.cosets // self.together)

    def _method(self, wide: bool) -> tuple[bool, float]:
        """Whether to apply the factors in groups, for this kind of prime, and a block's steps."""
        s, d, coefficients = self.problem.s, self.problem.d, self.problem.steps
        if not self.length:
            return False, (2 * d.bit_length() + STEPS_PER_COORDINATE) * s
        by_recurrence = coefficients + STEPS_PER_COORDINATE * s
        if 2 * d > MOST_GROUP_DEGREE:
            return False, by_recurrence
        each, fixed = GROUPED_STEPS[wide]
        by_groups = each * coefficients / (MOST_GROUP_DEGREE // d) + fixed * s
        return by_groups < by_recurrence, min(by_groups, by_recurrence)

    def seconds(self, wide: bool) -> float:
        """The estimated time of the kernel, for one prime of this kind."""
        return self._seconds(self.width, wide)

    def _seconds(self, width: int, wide: bool) -> float:
        step = (costs.MODULAR_WIDE_STEP if wide else costs.MODULAR_NARROW_STEP)[self.isa]
        sweep = -(-self.indices // width) * self.steps[wide] * step + self.setup
        sweeps = limits.to_float(-(-self.cosets * width // self.lanes))
        table = self.chunk_setup if self.exponent <= LONGEST_TABLE else 0
        return (
            sweeps * sweep + table + LADDERS_PER_COORDINATE * self.problem.s * costs.MODULAR_LADDER
        )

    def spans(self) -> tuple[range, ...]:
        """The ranges of the primes, with those first that give their bits most cheaply."""
        if self.isa == 0:  # in integers, every prime costs the same
            return (primes.WIDE,)
        if not self.grouped[False] or self.problem.bits() < LOW_PRIMES_BITS:
            return primes.NARROW, primes.WIDE
        low = range(primes.NARROW.start, LOW_PRIMES_STOP)
        return low, range(low.stop, primes.NARROW.stop), primes.WIDE

    def residues(self, moduli: list[int], job: Job) -> Iterator[NDArray[np.int64]]:
        """The coefficients modulo each prime in turn."""
        orders, phases = self.problem.phases()
        if 0 < self.odd < self.problem.s:
            phases = phases.take(np.argsort(~phases[0] & 1, kind="stable"), axis=1)
        shape = (self.problem.d, self.length, self.problem.lee)
        seconds = self.seconds(wide=moduli[-1] in primes.WIDE)
        threads = 1
        if seconds * len(moduli) > THREADED_SECONDS:
            threads = limits.copies_that_fit(memory(self.problem), job.threads)
        cosets, indices = self._cut(seconds, len(moduli), threads, job.executor is not None)
        chunks = len(cosets) * len(indices)
        tasks = (
            (
                (p, primes.trace(p, self.exponent), orders, phases, *shape),
                self.grouped[p in primes.WIDE],
                (self.odd, self.width, _piece(cosets, coset), _piece(indices, index)),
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
        target = min(max(target, SETUPS_PER_CHUNK * self.chunk_setup), share)
        pieces = max(1, round(seconds / target))
        if pieces > 1:
            pieces += -pieces % threads
        across = min(pieces, self.sweeps)
        cosets = range(0, self.cosets, -(-self.sweeps // across) * self.together)
        blocks = -(-self.indices // (self.width * -(-pieces // across)))
        return cosets, range(0, self.indices, blocks * self.width)


def memory(problem: Problem) -> float:
    """The bytes of one thread: the polynomial, the traces and the sums of a block."""
    lanes = LANES[machine.instruction_set()]
    blocks = 1.25 * problem.length + 2 * problem.d + min(2 * problem.s, problem.length)
    return 8 * lanes * (blocks + 8 * problem.s) + 128 * problem.length


def seconds(problem: Problem) -> float:
    """The estimated time on one core, for a first call, which has to find its primes."""
    if problem.generators[0][0] > MAX_EXPONENT:
        return math.inf
    whole = Sum(problem)
    bits = _likely_bits(problem) if _has_total(problem) else problem.bits()
    narrow = 0 if whole.isa == 0 else _narrow_primes(whole.exponent, int(bits / NARROW_BITS) + 1)
    wide = max(0, math.floor((bits - narrow * NARROW_BITS) / WIDE_BITS) + 1)
    joining = problem.length * costs.MODULAR_COEFFICIENT * (1 + bits / BITS_PER_COEFFICIENT)
    total = (narrow + wide) * (costs.MODULAR_PRIME + joining)
    total += narrow * whole.seconds(wide=False) + wide * whole.seconds(wide=True)
    if _has_total(problem) and problem.bits() > narrow * NARROW_BITS + wide * WIDE_BITS:
        check = Sum(problem, at_one=True).seconds(wide > 0)
        total += costs.MODULAR_PRIME + min(check, whole.seconds(wide > 0))
    return total


def _narrow_primes(exponent: int, wanted: int) -> int:
    """How many of the narrow primes that are wanted exist. Where few do, they are counted."""
    expected = primes.NARROW.stop // exponent // NUMBERS_PER_PRIME
    if expected >= FEW_PRIMES:
        return min(wanted, expected)
    return len(list(itertools.islice(primes.primes(primes.NARROW, exponent), wanted)))


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top)."""
    whole = Sum(problem)
    bound = problem.bound()
    counts = primes.Remainders(problem.length)

    def next_primes(product: int, limit: int) -> list[int]:
        """Primes that the counts have not used, enough to raise `product` above `limit`."""
        supply = itertools.chain(*(primes.primes(span, whole.exponent) for span in whole.spans()))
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
    if _has_total(problem):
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


def _has_total(problem: Problem) -> bool:
    """Whether the counts add up to the value at z = 1 of the box's formula."""
    return problem.complete and not problem.lee


def _likely_bits(problem: Problem) -> float:
    """A guess at the length of the largest count of a whole box. A wrong one only costs time."""
    spread = max(1.0, 0.18 * problem.d * math.sqrt(problem.s))  # a quarter of σ·√(2π)
    box = problem.s * math.log2(2 * problem.d + 1)
    return max(1.0, box - math.log2(problem.N) - math.log2(spread))


def _piece(starts: range, start: int) -> range:
    return range(start, min(start + starts.step, starts.stop))


def _sum_chunk(
    terms: tuple[int, int, NDArray[np.uint64], NDArray[np.uint64], int, int, bool],
    grouped: bool,
    chunk: tuple[int, int, range, range],
    poll: Poll,
) -> NDArray[np.int64]:
    """One task. It picks its instruction set where it runs, since every prime suits them all."""
    return Terms(*terms, machine.instruction_set(), grouped).sum(*chunk, poll)
