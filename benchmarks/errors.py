"""The worst-case error with 15 proven digits, against the usual sum in doubles."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from measure import duration, instruction_set, race, ratio, rule, run_c, size, table, timed

from latwe import p_alpha

# α, N, s, and the power of 1/j in the weights.
JOBS = [
    (2, 2**20, 100, 2),
    (2, 1048573, 100, 2),
    (4, 2**20, 100, 2),
    (4, 2**20, 100, 4),
    (8, 2**20, 10, 2),
    (8, 2**20, 10, 8),
]


def decaying(s: int, power: int) -> list[Fraction]:
    return [Fraction(1, j**power) for j in range(1, s + 1)]


def speed() -> None:
    def rows() -> Iterator[list[str]]:
        for alpha, N, s, power in JOBS:
            judged = rule(N, s, odd=N % 2 == 0)
            plain, slow = run_c("plain_error", N, *judged.g)
            assert math.isclose(plain / 1e15, p_alpha(judged, 2, decaying(s, 2)), rel_tol=1e-5)
            ours = partial(p_alpha, judged, alpha, decaying(s, power))
            one, two = race([partial(ours, threads=1), partial(ours, threads=2)])
            job = f"P_{alpha} at {size(N, s)}, γ_j = j^−{power}"
            yield [job, duration(slow), duration(one), ratio(slow / one), duration(two)]

    header = ["Job", "Plain C, P_2 in doubles", "One thread", "Speed-up", "Two threads"]
    table("The worst-case error", header, rows())


def others() -> None:
    usual = partial(p_alpha, rule(2**20, 100, odd=True), 2, decaying(100, 2), threads=1)
    jobs = {
        "P_2 at (2^20, 100), to 100 digits": partial(usual, digits=100),
        "P_2 at (2^20, 100), orders 1 and 2": partial(usual, order_weights=[1, 1]),
        "P_2 at (2^20, 100), Γ_l = l!": partial(usual, order_weights=math.factorial),
        "P_2 at (2^16, 10^4)": partial(
            p_alpha, rule(2**16, 10**4), 2, decaying(10**4, 2), threads=1
        ),
        "P_2 at (2^28, 10)": partial(p_alpha, rule(2**28, 10), 2, decaying(10, 2), threads=1),
        "P_2 at (1021, 10)": partial(p_alpha, rule(1021, 10), 2, decaying(10, 2), threads=1),
    }
    rows = [[name, duration(timed(job))] for name, job in jobs.items()]
    with instruction_set("portable"):
        rows.append(["P_2 at (2^20, 100), on the portable path", duration(timed(usual))])
    table("Other worst-case errors", ["Job", "One thread"], rows)
