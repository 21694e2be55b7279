"""The primes of the exact engines, and the Chinese remainder theorem that joins their results."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

from flint import fmpz
from numpy.typing import NDArray

from ..runtime.jobs import Poll

# The ranges that field.h proves. A narrow prime gives 26 bits for 8 operations, and a wide one
# 49 bits for 20, so the narrow ones come first while they are longer than 20 bits.
NARROW = range(2**20, 109_000_000)
WIDE = range(109_000_000, 2**49)
WORD = range(2**62, 2**63)
TRANSFORM_ORDER = 2**32  # hundreds of primes from 2^48.9 to 2^49 have roots of this order
LANES = (1, 4, 8, 2)  # the residues in one vector, by instruction set
STREAMS = 4  # the vectors in one block, as in words.h
SLICE = 2**12  # the counts that are updated between two polls


def primes(span: range, exponent: int) -> Iterator[int]:
    """The primes p ≡ ±1 (mod exponent) in `span`, largest first."""
    p = span.stop
    while p := _prime_below(p, span.start, exponent if exponent > 2 else 4):
        yield p


def for_transforms(count: int, length: int) -> list[int]:
    """The largest wide primes that have a number-theoretic transform of this length."""
    order = max(length, TRANSFORM_ORDER)
    return list(itertools.islice((p for p in primes(WIDE, order) if p % order == 1), count))


@functools.lru_cache(maxsize=4096)
def trace(p: int, exponent: int) -> int:
    """ω + 1/ω in F_p, for some ω of exact order `exponent`, where p ≡ ±1 (mod exponent).

    Every t in F_p is x + 1/x for an x in F_p², and x^m = 1 just when x^m + x^−m = 2. So the
    order of a candidate is checked, whichever field it lies in.
    """
    cofactor = (p - 1 if (p - 1) % exponent == 0 else p + 1) // exponent
    proper = [exponent // int(q) for q, _ in fmpz(exponent).factor()]
    candidates = (_power_trace(t, cofactor, p) for t in range(3, p + 3))
    return next(
        t
        for t in candidates
        if _power_trace(t, exponent, p) == 2 and all(_power_trace(t, m, p) != 2 for m in proper)
    )


@functools.lru_cache(maxsize=4096)
def root(p: int, order: int) -> int:
    """An element of F_p of exactly this order, which must divide p − 1."""
    proper = [order // int(q) for q, _ in fmpz(order).factor()]
    candidates = (pow(x, (p - 1) // order, p) for x in range(2, p))
    return next(x for x in candidates if all(pow(x, m, p) != 1 for m in proper))


class Remainders:
    """The least non-negative numbers with the residues given so far."""

    def __init__(self, length: int) -> None:
        self.values = [0] * length
        self.modulus = 1

    def add(self, p: int, residues: NDArray[Any], poll: Poll) -> None:
        """Take in the residues modulo a number that is coprime to those before."""
        modulus, inverse = self.modulus, pow(self.modulus, -1, p)
        for start in range(0, len(self.values), SLICE):
            part = slice(start, start + SLICE)
            new = residues[part].tolist()
            if modulus > 1:
                pairs = zip(self.values[part], new, strict=True)
                new = [x + (r - x % p) * inverse % p * modulus for x, r in pairs]
            self.values[part] = new
            poll()
        self.modulus *= p


def take(supply: Iterator[int], product: int, bound: int) -> list[int] | None:
    """The next primes, until `product` times them exceeds `bound`. None if they run out."""
    taken = []
    while product <= bound:
        if (p := next(supply, None)) is None:
            return None
        taken.append(p)
        product *= p
    return taken


@functools.lru_cache(maxsize=4096)
def _prime_below(stop: int, least: int, exponent: int) -> int:
    for multiple in range(stop // exponent + 1, least // exponent - 1, -1):
        for p in (multiple * exponent + 1, multiple * exponent - 1):
            if least <= p < stop and fmpz(p).is_prime():
                return p
    return 0


def _power_trace(t: int, m: int, p: int) -> int:
    """x^m + x^−m mod p, given t = x + 1/x."""
    low, high = 2, t
    for bit in f"{m:b}":
        middle = (low * high - t) % p
        low, high = (middle, (high * high - 2) % p) if bit == "1" else ((low * low - 2) % p, middle)
    return low
