"""A reduced basis of the dual lattice. How well it is reduced decides speed, never an answer."""

import math

from flint import fmpz_mat

from ...groups import Generators, Matrix, dual_basis, to_rows
from ...runtime import costs, limits
from ...runtime.jobs import Poll
from . import _deep_lll

DIRECT_BITS = 48  # a smaller N needs no multiple-precision LLL first
DEEP_BITS = 50
# One call of FLINT's LLL cannot be interrupted. Above this many dimensions times bits it could
# take 0.1 s, so the coordinates are added one at a time.
ONE_CALL_SIZE = 6000
DEEP_DIMENSION = 14  # below this, deep insertions cost more than they save
DEPTH = 12
MOVES_PER_DIMENSION = 400
WORD_BITS = 64


def seconds(s: int, N: int) -> float:
    """The estimated time to reduce a basis and orthogonalise it exactly."""
    return costs.REDUCTION_CALL + costs.REDUCTION_STEP * s**3 * (1 + N.bit_length() / WORD_BITS)


def reduced_basis(generators: Generators, poll: Poll) -> Matrix:
    """A reduced basis of the dual lattice."""
    exponent, s = generators[0][0], len(generators[0][1])
    advice = 'method="ball" or "modular" needs no basis'
    limits.check_size(s, limits.MAX_BASIS_DIMENSION, "the dimension of the basis", advice)
    rows = triangular_basis(generators)
    moves = MOVES_PER_DIMENSION * s if s >= DEEP_DIMENSION else 0
    if exponent.bit_length() <= DIRECT_BITS:
        shorter, finished = _deep_lll.reduce(rows, DEPTH, moves, poll)
        if finished:
            return shorter
    rows = _lll(rows, exponent.bit_length(), poll)
    if moves and max(max(map(abs, row)) for row in rows).bit_length() <= DEEP_BITS:
        shorter, finished = _deep_lll.reduce(rows, DEPTH, moves, poll)
        if finished:
            return shorter
    return rows


def triangular_basis(generators: Generators) -> Matrix:
    """A lower triangular basis, so its leading j×j corner is one for the first j coordinates."""
    return _kernel(*generators[0]) if len(generators) == 1 else dual_basis(generators)


def _kernel(n: int, g: tuple[int, ...]) -> Matrix:
    """A lower triangular basis of {k : k·g ≡ 0 mod n}."""
    s, rows = len(g), []
    common = n  # gcd(n, g[:j]), which is Σ c·g[i] mod n over the pairs (i, c) in `combination`
    combination: list[tuple[int, int]] = []
    for j, x in enumerate(g):
        smaller = math.gcd(common, x)
        row = [0] * s
        row[j] = common // smaller  # the least multiple of x that the earlier ones can cancel
        for i, c in combination:
            row[i] = -(x // smaller) * c % n
        rows.append(row)
        if smaller < common:
            b = pow(x // smaller, -1, common // smaller)
            a = (smaller - b * x) // common
            combination = [*((i, a * c % n) for i, c in combination), (j, b)]
            common = smaller
    return rows


def _lll(triangle: Matrix, bits: int, poll: Poll) -> Matrix:
    s = len(triangle)
    if s * bits <= ONE_CALL_SIZE:
        return to_rows(fmpz_mat(triangle).lll())
    rows: Matrix = []
    for j, row in enumerate(triangle):
        poll()
        rows = to_rows(fmpz_mat([*([*known, 0] for known in rows), row[: j + 1]]).lll())
    return rows
