"""The periodic part of the counts of a rank-1 rule with no box, by partial fractions.

The exact engines need about N²·s² steps for all the counts that fix the generating function. This
needs N·s² and one transform of length N, for each prime.

With ω of order N and x_j = n·g_j, the paper's formula with no box is W = (1/N)·Σ_n T_n, where

    T_n(z) = Π_j (1/(1 − ω^x_j·z) + 1/(1 − ω^−x_j·z) − 1).

If x_i ≢ ±x_j for all i ≠ j, every pole of T_n is simple. For a ≥ 1, its coefficient of z^a is

    Σ_j R_j·(ω^(a·x_j) + (−1)^(s−1)·ω^(−a·x_j)).

Here R_j is the product of the other factors at z = ω^−x_j, and with I(m) = 1/(ω^m − 1) it is

    R_j = Π_{i≠j} (1 + I(x_j + x_i) + I(x_j − x_i)).

Call the other n *special*. They are the subgroups of order h = gcd(g_i ± g_j, N), which are usually
small. The terms of such a subgroup add up to h·W_h, where W_h belongs to the rule (h; g mod h). So
by inclusion and exclusion, the special terms add up to Σ c_h·h·W_h for some integers c_h. What is
left, N·M(a) − Σ c_h·h·M_h(a), is an integer that has period N for a ≥ 1. It is found modulo primes
p ≡ 1 (mod N), where ω exists.
"""

import math

import numpy as np
from flint import nmod_poly
from numpy.typing import NDArray

from ..fields import primes
from ..runtime.jobs import Job, Poll

Residues = NDArray[np.uint64]
Indices = NDArray[np.intp]

PRIMES = range(2**20, 2**31)  # a residue times a sum of three fits in 64 bits
BYTES_PER_POINT = 200  # the arrays of one prime
BLOCK_PHASES = 2**15  # so many x_j at a time stay in the cache
BLOCK_TERMS = 2**18  # a call into FLINT cannot be interrupted, and this length takes about 0.1 s


def special_subgroups(N: int, g: tuple[int, ...]) -> dict[int, int]:
    """The c_h that are not zero, by h. If two components agree up to sign, this is {N: 1}."""
    orders, components = set[int](), np.array(g, dtype=np.int64)
    for j in range(1, len(g)):
        sums = np.concatenate([components[:j] + g[j], components[:j] - g[j]])
        orders.update(np.gcd(sums, N).tolist())
        if N in orders:
            return {N: 1}
    for h in list(orders):  # add the intersections
        orders |= {math.gcd(h, other) for other in orders}
    multiples: dict[int, int] = {}
    for h in sorted(orders, reverse=True):  # each subgroup must be counted once in all
        if c := 1 - sum(c for larger, c in multiples.items() if larger % h == 0):
            multiples[h] = c
    return multiples


def periodic_part(N: int, g: tuple[int, ...], orders: list[int], job: Job) -> list[int] | None:
    """The coefficients of the other terms for a ≥ 1, by a mod N, or None if primes run out.

    It needs s ≥ 3, N < 2^31, and the orders of the special subgroups.
    """
    s = len(g)
    # No coefficient of a term exceeds the number of integer vectors of that weight, for a ≤ N.
    bound = N * 2**s * math.comb(N + s - 1, s - 1)
    moduli = primes.take((p for p in primes.primes(PRIMES, N) if p % N == 1), 1, 2 * bound)
    if moduli is None:
        return None
    ordinary = np.ones((N + 1) // 2, dtype=bool)  # N/2 is special, as some g_i + g_j is even
    for h in orders:
        ordinary[:: N // h] = False
    terms = np.flatnonzero(ordinary)
    shifted = primes.Remainders(N)  # the values plus the bound, which are not negative
    job.begin(len(moduli), "partial fractions")
    parts = job.map(_modulo, ((N, g, terms, p) for p in moduli), threads=len(moduli))
    for p, part in zip(moduli, parts, strict=True):
        shifted.add(p, (part + bound % p) % p, job.poll)
        job.advance()
    return [x - bound for x in shifted.values]


def _modulo(N: int, g: tuple[int, ...], terms: Indices, p: int, poll: Poll) -> Residues:
    """The periodic part modulo one prime. `terms` are the n below N/2 that are not special."""
    roots = _powers(primes.root(p, N), N, p)
    forward = _transform(_residues_by_pole(N, g, terms, roots, p, poll), roots, p, poll)
    backward = np.roll(forward[::-1], 1)
    return 2 * (forward + (backward if len(g) % 2 else p - backward)) % p  # n and −n agree


def _residues_by_pole(
    N: int, g: tuple[int, ...], terms: Indices, roots: Residues, p: int, poll: Poll
) -> Residues:
    """For each m, the sum of the R_j with x_j = m, over these n."""
    s, components = len(g), np.array(g, dtype=np.int64)
    inverses = np.tile(_inverses(roots - 1, p, poll), 2)  # I(m) for m < 2N; I(0) is never used
    sums, width = np.zeros(N, dtype=np.uint64), max(1, BLOCK_PHASES // s)
    for start in range(0, len(terms), width):
        x = np.outer(components, terms[start : start + width]) % N
        R = np.ones(x.shape, dtype=np.uint64)
        for i in range(s):
            factors = 1 + inverses[x + x[i]] + inverses[x + (N - x[i])]
            factors[i] = 1
            R = R * factors % p
            poll()
        np.add.at(sums, x.ravel(), R.ravel())  # s·N residues in all, which is below 2^33
    return sums % p


def _transform(values: Residues, roots: Residues, p: int, poll: Poll) -> Residues:
    """Σ_m values[m]·ω^(a·m) for each a, by Bluestein's method.

    a·m = C(a + m, 2) − C(a, 2) − C(m, 2) makes it a correlation, which is taken block by block.
    """
    N = len(values)
    blocks = -(-N // BLOCK_TERMS)
    size = -(-N // blocks)
    k = np.arange(2 * blocks * size, dtype=np.int64)
    pairs = k * (k - 1) // 2 % N
    chirp, inverse_chirp = roots[pairs], roots[-pairs[:N] % N]
    weighted = np.pad(values * inverse_chirp % p, (0, blocks * size - N))

    def polynomial(coefficients: Residues) -> nmod_poly:
        poll()
        return nmod_poly(coefficients.tolist(), p)

    backwards = [polynomial(block[::-1]) for block in weighted.reshape(blocks, size)]
    windows = [polynomial(chirp[i * size : (i + 2) * size]) for i in range(2 * blocks - 1)]
    sums: list[int] = []
    for first in range(blocks):
        total = nmod_poly([], p)
        for block, window in zip(backwards, windows[first:], strict=False):
            total += block * window
            poll()
        sums += [int(total[i]) for i in range(size - 1, 2 * size - 1)]
    return np.asarray(np.array(sums[:N], dtype=np.uint64) * inverse_chirp % p)


def _powers(x: int, count: int, p: int) -> Residues:
    """1, x, …, x^(count − 1)."""
    powers = np.ones(1, dtype=np.uint64)
    while len(powers) < count:
        powers = np.concatenate([powers, powers * pow(x, len(powers), p) % p])
    return powers[:count]


def _inverses(values: Residues, p: int, poll: Poll) -> Residues:
    """values^(p − 2), which is the inverse of each entry that is not zero."""
    result = np.ones_like(values)
    for bit in f"{p - 2:b}":
        result = result * result % p
        if bit == "1":
            result = result * values % p
        poll()
    return result
