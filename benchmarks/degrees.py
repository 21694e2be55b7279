"""The degree against fpylll, how far it reaches, and the cost of verifying."""

import math
import random
from collections.abc import Iterator
from functools import partial

from measure import duration, race, ratio, rule, size, table, timed, vector

from latwe import LatticeRule, certify, degree, degree_bounds, dual_vectors, profile, screen, verify
from latwe.runtime.integers import brief


def by_fpylll(N: int, g: list[int]) -> int:
    """Peer: LLL, the enumeration of the Euclidean ball, and then the least weight. g₁ is 1."""
    from fpylll import GSO, LLL, Enumeration, IntegerMatrix

    s = len(g)
    rows = [[-g[j] if j else N] + [int(i == j) for i in range(1, s)] for j in range(s)]
    basis = LLL.reduction(IntegerMatrix.from_matrix(rows))
    rows = [list(row) for row in basis]
    least = min(sum(map(abs, row)) for row in rows)
    gso = GSO.Mat(basis)
    gso.update_gso()
    found = Enumeration(gso, nr_solutions=10**8).enumerate(0, s, least**2 + 0.5, 0)
    if len(found) > 20:  # NumPy weighs many candidates faster than a loop does
        import numpy as np

        return int(np.abs(np.array([x for _, x in found]) @ np.array(rows)).sum(axis=1).min()) - 1
    columns = list(zip(*rows, strict=True))
    weights = (
        sum(abs(sum(map(math.prod, zip(x, c, strict=True)))) for c in columns) for _, x in found
    )
    return round(min(weights)) - 1


def speed() -> None:
    def rows() -> Iterator[list[str]]:
        for N, s, count in [(2**20, 4, 1000), (2**20, 8, 300), (2**32, 12, 20)]:
            vectors = [vector(N, s, seed) for seed in range(count)]

            def singly(N: int = N, vectors: list = vectors) -> list[int]:
                return [degree(LatticeRule(N, g), threads=1) for g in vectors]

            def peer(N: int = N, vectors: list = vectors) -> list[int]:
                return [by_fpylll(N, g) for g in vectors]

            together = partial(screen, N, vectors, threads=1)
            assert singly() == peer() == together().tolist()
            slow, *ours = race([peer, singly, together], 5)
            cells = [f"{duration(fast / count)}, {ratio(slow / fast)}" for fast in ours]
            yield [size(N, s), duration(slow / count), *cells]

    table("The degree of a random rule", ["(N, s)", "fpylll", "`degree`", "`screen`"], rows())


def reach() -> None:
    def rows() -> Iterator[list[object]]:
        for N, s in [
            (2**128, 10),
            (2**19937 - 1, 16),
            (2**32, 32),
            (2**61, 24),
            (2**61, 28),
            (2**61, 36),
            (2**128, 32),
            (2**61, 42),
            (2**40, 60),
            (2**26, 20),
            (2**26, 50),
            (2**26, 120),
            (2**26, 300),
            (2**20, 10**4),
        ]:
            lattice, found = rule(N, s), []
            seconds = timed(lambda: found.append(degree(lattice, threads=1)), 1)  # noqa: B023
            yield [size(N, s), brief(found[0]), duration(seconds)]

    table("The reach of the degree, on one thread", ["(N, s)", "Degree", "Time"], rows())
    hard, wide = rule(2**89 - 1, 60), rule(2**20, 3600, odd=True)
    listing = partial(dual_vectors, wide.project(range(250)), 4)
    table(
        "Bounds, profiles and lists, on all cores",
        ["Call", "Result"],
        [
            [f"`degree_bounds` at {size(hard.N, 60)}, 2 s", degree_bounds(hard, time_limit=2)],
            [f"`profile` at {size(wide.N, 3600)}", duration(timed(partial(profile, wide)))],
            [
                f"`dual_vectors` at {size(wide.N, 250)}, {len(listing())} pairs",
                duration(timed(listing)),
            ],
        ],
    )


def large_rules() -> None:
    def rows() -> Iterator[list[str]]:
        rng = random.Random(0)
        for n, rank, s in [(2, 100, 200), (2**48, 55, 60), (2, 512, 1024)]:
            pairs = [(n, [rng.randrange(n) for _ in range(s)]) for _ in range(rank)]
            seconds = timed(partial(LatticeRule.from_generators, pairs), 0.5)
            yield [f"{rank}", f"{s}", brief(n), duration(seconds)]

    table("`from_generators` at a high rank", ["Generators", "s", "Modulus", "Time"], rows())


def verifying() -> None:
    def rows() -> Iterator[list[object]]:
        for N, s in [
            *[(2**64, 12), (2**61, 20), (2**40, 28), (2**40, 32), (2**48, 32)],
            *[(2**64, 24), (2**64, 28), (2**64, 32), (2**24, 300), (2**20, 10**4)],
        ]:
            call = partial(certify, rule(N, s, odd=s > 1000), threads=1)
            text = call().to_json()
            times = [duration(timed(job, 0.1)) for job in (call, partial(verify, text))]
            yield [size(N, s), call().degree, "basis" if "basis" in text else "ball", *times]

    table(
        "Verifying a certificate", ["(N, s)", "Degree", "Proof by", "`certify`", "`verify`"], rows()
    )
