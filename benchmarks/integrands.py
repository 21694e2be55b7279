"""Integration errors of rules built for the degree, by CBC, and of QMCPy's default vector.

Run it as a script, with SciPy and QMCPy installed. It prints the table of
docs/guide/choosing-a-merit.md. A shifted rule is unbiased, so its root-mean-square error is the
standard deviation over random shifts, and no exact integral is needed.
"""

from collections.abc import Callable, Iterator

import numpy as np
from measure import size, table
from numpy.typing import NDArray
from qmcpy import Lattice
from scipy.special import ndtri

import latwe

Array = NDArray[np.float64]

SIZES = [(2**12, 5), (2**14, 12)]
SHIFTS = 40


def slopes(x: Array) -> Array:
    return 1 / np.arange(1, x.shape[1] + 1)


def periodic(x: Array) -> Array:
    """Analytic and periodic, with Fourier coefficients 0.1^(|k_1| + … + |k_s|)."""
    return np.prod(0.99 / (1.01 - 0.2 * np.cos(2 * np.pi * x)), axis=1)


def oscillatory(x: Array) -> Array:
    return np.cos(1 + 3 * x @ slopes(x))


def gaussian(x: Array) -> Array:
    return np.exp(-((x - 0.3) ** 2) @ (3 * slopes(x)) ** 2)


def keister(x: Array) -> Array:
    return np.cos(np.linalg.norm(ndtri(x), axis=1) / np.sqrt(2))


def asian(x: Array) -> Array:
    """A call at the money for one year, at 5% interest and 20% volatility, by principal parts."""
    times = np.arange(1, x.shape[1] + 1) / x.shape[1]
    variances, axes = np.linalg.eigh(np.minimum.outer(times, times))
    path = ndtri(x) @ (axes * np.sqrt(variances) * np.sign(axes[0]))[:, ::-1].T
    return np.maximum(np.exp(0.03 * times + 0.2 * path).mean(axis=1) - 1, 0)


INTEGRANDS: dict[str, Callable[[Array], Array]] = {
    "analytic, periodic": periodic,
    "Genz, oscillatory": oscillatory,
    "Genz, Gaussian": gaussian,
    "Keister": keister,
    "Asian option": asian,
}


def errors(rule: latwe.LatticeRule, tent: bool) -> Array:
    """The root-mean-square error for each integrand. Every rule gets the same shifts."""
    points, means = rule.points(), []
    for shift in np.random.default_rng(0).random((SHIFTS, rule.s)):
        x = (points + shift) % 1
        x = 1 - np.abs(2 * x - 1) if tent else x
        means.append([f(x).mean() for f in INTEGRANDS.values()])
    return np.std(means, axis=0, ddof=1)


def rows(N: int, s: int) -> Iterator[list[str]]:
    default = latwe.LatticeRule(N, Lattice(s).gen_vec.ravel().tolist())
    by_degree = latwe.construct(s, N=N, time_limit=10).rule
    by_error = latwe.cbc(s, N=N, weights=lambda j: 0.2 / j**2).rule
    columns = [
        errors(rule, tent) for tent in (False, True) for rule in (default, by_degree, by_error)
    ]
    for name, (own, *others) in zip(INTEGRANDS, np.transpose(columns), strict=True):
        yield [name, size(N, s), f"{own:.1e}", *(f"{x / own:.2g}" for x in others)]


def integration_errors() -> None:
    names = ["`construct`", "`cbc`", "Default, tent", "`construct`, tent", "`cbc`, tent"]
    table(
        "Errors of QMCPy's default vector, and ratios to those",
        ["Integrand", "(N, s)", "Default", *names],
        (row for N, s in SIZES for row in rows(N, s)),
    )


if __name__ == "__main__":
    integration_errors()
