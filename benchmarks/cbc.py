"""The CBC construction against SciPy's in doubles, and the quality of an embedded vector."""

from collections.abc import Iterator
from functools import partial

from measure import duration, race, ratio, size, table

from latwe import LatticeRule, cbc, p_alpha

S, PRIME = 30, 1048573


def speed() -> None:
    from scipy.stats._qmvnt import _cbc_lattice

    def rows() -> Iterator[list[str]]:
        for alpha in (2, 4, 6):
            weights = [j**-alpha for j in range(1, S + 1)]
            for N in (PRIME, 2**20):
                ours = partial(cbc, S, N=N, alpha=alpha, weights=weights)
                calls = [
                    partial(_cbc_lattice, S, PRIME),
                    *(partial(ours, threads=n) for n in (1, 2)),
                ]
                theirs, one, two = race(calls, 10)
                yield [size(N, S), str(alpha), duration(one), ratio(theirs / one), ratio(one / two)]

    header = ["(N, s)", "α", "One thread", f"To SciPy at N = {PRIME}", "Two threads to one"]
    table("`cbc` with the weights j^−α", header, rows())


def embedded() -> None:
    weights = [j**-2 for j in range(1, 13)]
    g = cbc(12, N=2**15, weights=weights, embedded_from=2**9).rule.g

    def rows() -> Iterator[list[str]]:
        for m in range(9, 16):
            own = float(cbc(12, N=2**m, weights=weights).errors[-1])
            ours = float(p_alpha(LatticeRule(2**m, g), 2, weights))
            yield [f"2^{m}", f"{ours:.3e}", f"{ours / own:.2f}"]

    table("A vector embedded from 2^9 to 2^15, s = 12", ["N", "P_2", "To its own CBC"], rows())
