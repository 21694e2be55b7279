"""The degree against fpylll, how far it reaches, and the cost of verifying."""

import math
from collections.abc import Iterator
from functools import partial

from measure import duration, race, ratio, rule, size, table, timed, vector

from latwe import LatticeRule, certify, degree, degree_bounds, profile, verify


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
        for N, s, count, target in [(2**20, 4, 300, 2), (2**20, 8, 200, 3), (2**32, 12, 20, 200)]:
            vectors = [vector(N, s, seed) for seed in range(count)]

            def ours(N: int = N, vectors: list = vectors) -> list[int]:
                return [degree(LatticeRule(N, g), threads=1) for g in vectors]

            def peer(N: int = N, vectors: list = vectors) -> list[int]:
                return [by_fpylll(N, g) for g in vectors]

            assert ours() == peer()
            fast, slow = race([ours, peer], 5 if s < 12 else 20)
            times = [duration(slow / count), duration(fast / count)]
            yield [size(N, s), *times, f"{target}×", ratio(slow / fast)]

    table("The degree of a random rule", ["(N, s)", "fpylll", "latwe", "Target", "Ratio"], rows())


def reach() -> None:
    def rows() -> Iterator[list[object]]:
        for N, s in [
            (2**128, 10),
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
            yield [size(N, s), found[0], duration(seconds)]

    table("The reach of the degree, on one thread", ["(N, s)", "Degree", "Time"], rows())
    hard, wide = rule(2**89 - 1, 60), rule(2**20, 3600, odd=True)
    table(
        "Bounds and profiles, on all cores",
        ["Call", "Result"],
        [
            [f"`degree_bounds` at {size(hard.N, 60)}, 2 s", degree_bounds(hard, time_limit=2)],
            [f"`profile` at {size(wide.N, 3600)}", duration(timed(partial(profile, wide)))],
        ],
    )


def verifying() -> None:
    def rows() -> Iterator[list[object]]:
        for N, s in [
            (2**32, 16),
            (2**64, 12),
            (2**128, 10),
            (2**61, 20),
            (2**24, 50),
            (2**24, 300),
            (2**20, 10**4),
        ]:
            certificate = certify(rule(N, s, odd=s > 1000))
            text = certificate.to_json()
            way = "basis" if "basis" in text else "ball"
            yield [size(N, s), certificate.degree, way, duration(timed(partial(verify, text), 1))]

    table("Verifying a certificate", ["(N, s)", "Degree", "Proof by", "Time"], rows())
