"""Verify a latwe certificate: prove that a lattice rule has the trigonometric degree it claims.

    python verifier.py certificate.json [--max-work STEPS]

This file needs only the standard library. It trusts nothing in the certificate, and every step
of the proof is in integers; floats only estimate the work. The proof comes first.

A rule is a list of generators (n, g). Its dual vectors are the integer vectors k with
k·g ≡ 0 (mod n) for each of them, and the weight of k is Σ|k_j|. The degree is ρ when the least
weight of a nonzero dual vector is ρ + 1. So there are two things to prove:

  * The witness is a dual vector of weight ρ + 1.
  * No nonzero dual vector has weight ρ or less. If the certificate has a basis, `by_basis`
    searches for one. Otherwise `by_ball` does.

The exit status is 0 if the claim is proven, 1 if it is not, 2 for bad usage and 3 for a limit.
"""

from __future__ import annotations

import argparse
import contextlib
import json
import math
import os
import re
import sys
from collections import abc
from decimal import Decimal
from operator import add, mul, sub
from struct import Struct
from typing import Any

VERSION = 1
MAX_WORK = 3 * 10**8  # a step is about one operation on small integers; this many take a minute
MAX_BYTES, MAX_DEPTH, MAX_DIGITS, MAX_BASIS = 2**26, 16, 20000, 512
REFUTATION_STEPS = 10**6  # spent looking for a refutation when the proof is out of reach
REPORT_STEPS = 10**5  # the steps between two reports of progress
CALL, STORE = 8, 5  # the steps to start on a list of residues, and to store one

Vector = list[int]
Rule = list[tuple[int, Vector]]
Report = abc.Callable[[float], None] | None


class Invalid(Exception):
    """The certificate does not prove its claim."""


class TooLarge(Exception):
    """The certificate is past a limit, so its claim is neither proven nor refuted."""


def prove(rule: Rule, degree: int, witness: Vector, basis: list[Vector], budget: Budget) -> None:
    """Return only if the rule has exactly this degree."""
    if not is_dual(rule, witness):
        raise Invalid("the witness is not a dual vector of the rule")
    if weight(witness) != degree + 1:  # at least 1, so the witness is not zero
        raise Invalid(f"the witness has weight {show(weight(witness))}, not degree + 1")
    if basis:
        by_basis(rule, radius_for(rule, degree), basis, budget)
    else:
        by_ball(rule, radius_for(rule, degree), budget)


def radius_for(rule: Rule, degree: int) -> int:
    """If some g of even n add up to an all-odd vector, every dual vector has even weight."""
    rest = 2 ** len(rule[0][1]) - 1  # vectors mod 2 are bit masks, and this is the all-odd one
    masks = [int("".join("01"[x % 2] for x in g), 2) for n, g in rule if n % 2 == 0]
    while masks:  # Gaussian elimination: each pivot clears its highest bit everywhere else
        pivot = masks.pop()
        rest, *masks = (min(mask, mask ^ pivot) for mask in (rest, *masks))
    return degree if rest else degree - degree % 2


def by_basis(rule: Rule, R: int, basis: list[Vector], budget: Budget) -> None:
    """Search all v = Σ x_k·b_k of weight at most R, choosing x_k from the last to the first.

    Once x_k, x_{k+1}, … are chosen, so are u = Σ_{j≥k} x_j·b_j, and the projection w of v
    orthogonally to b_0..b_{k−1}. Two tests cut the branch.

    1. ‖w‖₂² = ⟨v, w⟩ ≤ R·‖w‖∞. Let w′ differ from w only in an x_k that is nearer to the real
       number that makes w shortest, on the same side. Then ‖w′‖₂² ≤ ⟨w, w′⟩ = ⟨v, w′⟩ ≤ R·‖w′‖∞
       too. So on each side, the first x_k that fails the test is the last that needs to be tried.
    2. Any combination y of S[k], S[k+1], … is orthogonal to b_0..b_{k−1}, so
       ⟨u, y⟩ = ⟨v, y⟩ ≤ R·‖y‖∞. If that fails, and the next step of x_k does not lower ⟨u, y⟩,
       it fails on the rest of the side too. `DirectionSearch` suggests the coefficients of y.
       The test holds for all coefficients, so a fault in that class could only cost time.
    """
    budget.spend(basis_work(rule, basis))
    if not all(is_dual(rule, row) for row in basis):
        raise Invalid("a row of the basis is not a dual vector of the rule")
    D, S = gram_schmidt(basis)
    if D[-1] != index(rule, budget) ** 2:  # a sublattice with the same determinant is the lattice
        raise Invalid("the basis spans only a part of the dual lattice")
    directions, node = DirectionSearch(D, S, R, budget), node_work(D)
    columns = [column[::-1] for column in zip(*S, strict=True)]

    def search(k: int, v: Vector, above: Vector) -> None:
        """`v` is Σ_{j>k} x_j·b_j, and `above` is D[k+1] times its projection."""
        x, offset = divmod(dot(v, S[k]), D[k + 1])  # w is shortest at x_k = −x − offset/D[k+1]
        W = [(D[k] * a + offset * b) // D[k + 1] for a, b in zip(above, S[k], strict=True)]
        v0 = [a - x * b for a, b in zip(v, basis[k], strict=True)]
        sides = [(add, W, v0), (sub, list(map(sub, W, S[k])), list(map(sub, v0, basis[k])))]
        y, bound = [0] * len(v), 0  # the last direction may serve for the next x_k too
        for move, W, u in sides if any(v) else sides[:1]:  # one of v and −v is enough
            while dot(W, W) <= R * D[k] * max(map(abs, W)):  # test 1, with W = D[k]·w
                budget.spend(node)
                if dot(u, y) <= bound and (coefficients := directions.suggest(k, W)):
                    top = coefficients[: len(basis) - k]  # of the last row of S, down to S[k]
                    budget.spend(node * len(top) / 6)
                    y = [dot(top, column) for column in columns]
                    bound = R * max(map(abs, y))
                if dot(u, y) > bound:  # test 2
                    if move(0, dot(basis[k], y)) >= 0:
                        break
                elif k > 0:
                    search(k - 1, u, W)
                elif 0 < weight(u) <= R:
                    raise Invalid(f"the degree is lower: {show(u)} is a dual vector")
                W, u = list(map(move, W, S[k])), list(map(move, u, basis[k]))

    budget.expect(enumeration_work(D, R))
    search(len(basis) - 1, [0] * len(basis), [0] * len(basis))


def gram_schmidt(basis: list[Vector]) -> tuple[Vector, list[Vector]]:
    """The Gram determinants D[k] of the first k rows, and the vectors S[k] = D[k]·b*_k.

    D[k] times the projection of an integer vector is an integer vector, by Cramer's rule, so
    every division here and in `search` is exact.
    """
    D: Vector = [1]
    S: list[Vector] = []
    for row in basis:
        star = row
        for k, earlier in enumerate(S):
            along = dot(row, earlier)
            star = [(D[k + 1] * a - along * b) // D[k] for a, b in zip(star, earlier, strict=True)]
        if not any(star):
            raise Invalid("the basis is singular")
        D.append(dot(row, star))
        S.append(star)
    return D, S


def index(rule: Rule, budget: Budget) -> int:
    """The index of the dual lattice in Z^s: the order of the group that the columns generate."""
    columns = [list(column) for column in zip(*(g for _, g in rule), strict=True)]
    orders = [n for n, _ in rule]
    order = 1
    for i, n in enumerate(orders):  # Euclid's algorithm clears entry i of every column
        budget.spend(len(columns) * len(rule) * (1 + n.bit_length()))
        pivot = [n * (k == i) for k in range(len(rule))]
        for j, column in enumerate(columns):
            while column[i]:
                q = pivot[i] // column[i]
                rest = [(a - q * b) % m for a, b, m in zip(pivot, column, orders, strict=True)]
                pivot, column = column, rest
            columns[j] = column
        order *= n // pivot[i]
    return order


def by_ball(rule: Rule, R: int, budget: Budget) -> None:
    """Search all vectors of weight at most R, by the last coordinate j that is not zero.

    Up to sign, such a vector is t·e_j + b − a with t > 0, where a and b use earlier coordinates,
    a has weight at most h = ⌊R/2⌋, and b is zero or has weight at most R − h − t.
    """
    s, h, orders = len(rule[0][1]), R // 2, [n for n, _ in rule]
    if volume(s, h, math.prod(orders)) > math.prod(orders):  # two of them have one residue
        raise Invalid("the degree is lower: the rule has too few points for it")
    work, need, each = ball_work(rule, R), ball_bytes(rule, R), residue_work(rule)
    if work > budget.left or need > budget.memory:  # only look for a refutation nearby
        radii = [
            r for r in range(min(R, 99)) if ball_work(rule, r) <= min(budget.left, REFUTATION_STEPS)
        ]
        if radii:
            by_ball(rule, radii[-1], Budget(REFUTATION_STEPS))
        if work > budget.left:
            raise budget.refusal(work)
        raise TooLarge(f"verifying needs more than the {budget.memory / 2**30:.2g} GiB available")
    budget.expect(work)

    def shifted(residues: list[Any], t: int, j: int) -> list[Any]:
        """Each residue plus that of t·e_j. At rank 1 a residue is a number, otherwise a tuple."""
        budget.spend(CALL + len(residues) * each)
        step, n = [t * g[j] for _, g in rule], orders[0]
        if len(rule) == 1:
            return [(x + step[0]) % n for x in residues]
        return [tuple(map(int.__mod__, map(add, x, step), orders)) for x in residues]

    zero = 0 if len(rule) == 1 else (0,) * len(rule)
    shells: list[list[Any]] = [[zero]]  # by weight, the residues of the vectors a so far
    least = {zero: 0}  # no two share a residue, or their difference would have been found
    for j in range(s):
        for t in range(1, R + 1):
            for w, shell in enumerate(shells[: max(R - h - t, 0) + 1]):
                if any(t + w + least[x] <= R for x in least.keys() & shifted(shell, t, j)):
                    raise Invalid(f"the degree is lower: see the first {j + 1} coordinates")
        if j < s - 1:
            old = len(shells)
            shells += [[] for _ in range(old, h + 1)]
            for w in reversed(range(old)):  # downward, so that shell w is still the old one
                for t in range(1, h - w + 1):
                    new = shifted(shells[w], t, j) + shifted(shells[w], -t, j)
                    budget.spend(STORE * len(new))
                    shells[w + t] += new
                    least.update(dict.fromkeys(new, w + t))


def is_dual(rule: Rule, k: Vector) -> bool:
    return all(dot(k, g) % n == 0 for n, g in rule)


def dot(a: abc.Sequence[int], b: abc.Sequence[int]) -> int:
    return sum(map(mul, a, b))


def weight(k: abc.Sequence[int]) -> int:
    return sum(map(abs, k))


def volume(s: int, radius: int, enough: int = 10**100) -> int:
    """The number of integer vectors of weight at most `radius`, or fewer but above `enough`."""
    total = 0
    for i in range(min(s, radius) + 1):  # those with i nonzero coordinates
        total += 2**i * math.comb(s, i) * math.comb(radius, i)
        if total > enough:
            break
    return total


# The proof ends here. What follows decides only how long it takes, then reads and prints.


class Packing:
    """Arithmetic on vectors of s fixed-point numbers, each packed into one integer.

    An entry takes 32 bits, of which 27 follow the binary point. Adding two packed vectors, or
    multiplying one by an integer, is then a single operation of Python. Unpacking keeps the top
    16 bits of each entry, so in a list the number 1 is ONE. A packed vector that is to be
    multiplied by such an entry has 16 bits after the point, which makes 27 in the product.
    """

    ONE = 2**11

    def __init__(self, s: int) -> None:
        self.places = [1 << 32 * i for i in range(s)]
        self.signs = sum(self.places) << 31
        self.offset = self.signs - (sum(self.places) << 27)  # sets the top bit of an entry ≥ 1
        self.halves, self.mask = Struct("<" + "xxh" * s), 2 ** (32 * s) - 1

    def pack(self, x: abc.Sequence[int]) -> int:
        """The entries as they are, side by side."""
        return dot(x, self.places)

    def unpack(self, X: int) -> tuple[int, ...]:
        return self.halves.unpack((X & self.mask).to_bytes(self.halves.size, "little"))

    def clip(self, X: int) -> int:
        """Each entry, moved to the nearest number from −1 to 1."""
        over, under = self.offset + X, self.offset - X
        high, low = over & self.signs, under & self.signs
        return X - (over & (high - (high >> 31))) + (under & (low - (low >> 31)))


class DirectionSearch:
    """Looks for a direction y that cuts a branch by test 2 of `by_basis`.

    Let P project orthogonally to the rows below the level k, so that P·v = w on the whole branch.
    The least weight of a real v with P·v = w is a linear programme. If t solves its dual, then
    y = P·t is the best direction. A few rounds of the Douglas–Rachford method approach that t,
    from the t of the level above. Capital letters are packed vectors.
    """

    DIMENSIONS = range(12, 129)  # below, test 1 is nearly as strong; above, P takes over 8 MiB
    ROUNDS, STEP = 16, 0.22  # 9 to 18 rounds and steps of 0.15 to 0.45 were within a fifth

    def __init__(self, D: Vector, S: list[Vector], R: int, budget: Budget) -> None:
        self.s = s = len(S)
        self.D, self.R, self.budget = D, R, budget
        self.T = [0] * (s + 1)  # the latest t of each level
        if s not in self.DIMENSIONS:
            return
        self.packing = packing = Packing(s)
        self.radius = int(self.STEP * s * Packing.ONE)  # R, in the units of the method
        # The Gram–Schmidt vectors from the last down: their lengths, and their unit vectors.
        lengths = [math.isqrt(D[k] * D[k + 1] << 64) for k in reversed(range(s))]
        units = [[(a << 48) // n for a in star] for star, n in zip(S[::-1], lengths, strict=True)]
        self.along = [packing.pack(column) for column in zip(*units, strict=True)]
        self.scales = [(max(lengths) << 16) // n for n in lengths]
        self.P = [[0] * s]  # for each level, the columns of P, which is a sum of terms e·eᵀ
        for e in units:
            outer = [packing.pack([a * b >> 16 for b in e]) for a in e]
            self.P.insert(0, list(map(add, self.P[0], outer)))

    def suggest(self, k: int, scaled: Vector) -> Vector:
        """The coefficients of a y from the last row of S down, or none. `scaled` is D[k]·w."""
        self.T[k] = self.T[k + 1]
        if k == 0 or self.s not in self.DIMENSIONS or not any(scaled):
            return []
        unit = self.R * self.D[k]
        t = self.solve_dual(k, [a * self.radius // unit for a in scaled])
        if t is None:
            return []
        along_units = self.packing.unpack(dot(self.along, t))
        return list(map(mul, along_units, self.scales))

    def solve_dual(self, k: int, w: Vector) -> tuple[int, ...] | None:
        """A t whose y = P·t has ⟨w, y⟩ > R·‖y‖∞, if the rounds find one."""
        unpack, R, work = self.packing.unpack, self.radius, round_work(self.s)
        W, T = self.packing.pack(w) << 16, self.T[k]
        for _ in range(self.ROUNDS):
            self.budget.spend(work)
            t = unpack(T)
            Y = dot(self.P[k], t)
            y = unpack(Y)
            if dot(w, y) > R * max(max(y), -min(y)):
                return t
            V = W + Y - T  # a real vector that projects to w
            if weight(unpack(V)) <= R:  # then no direction can cut the branch
                return None
            T = self.T[k] = T + self.packing.clip(Y + V) - Y
        return None


class Budget:
    """Counts the steps, and tells `report` now and then what share of them is done."""

    def __init__(self, steps: float, memory: float = math.inf, report: Report = None) -> None:
        self.limit, self.left, self.memory, self.report = steps, steps, memory, report
        self.spent, self.expected, self.reported, self.hopeless = 0.0, math.inf, 0.0, False

    def expect(self, steps: float) -> None:
        self.expected, self.hopeless = self.spent + steps, steps > 3 * self.left
        self.left = min(self.left, REFUTATION_STEPS) if self.hopeless else self.left

    def spend(self, steps: float) -> None:
        self.left, self.spent = self.left - steps, self.spent + steps
        if self.left < 0:
            raise self.refusal(self.expected if self.hopeless else None)
        if self.report and self.spent > self.reported + REPORT_STEPS:
            self.reported = self.spent
            self.report(min(self.spent / self.expected, 0.99))

    def refusal(self, estimate: float | None) -> TooLarge:
        steps = f"about {estimate:.2g}" if estimate else f"over {self.limit:.2g}"
        return TooLarge(
            f"verifying takes {steps} steps, and the limit is {self.limit:.2g}; "
            "raise it with max_work or --max-work"
        )


def basis_work(rule: Rule, basis: list[Vector]) -> float:
    """The steps to check a basis and to set up its `DirectionSearch`."""
    s, bits = len(basis), sum(max(map(abs, row)).bit_length() for row in basis)
    searching = s**3 * (1 + s / 50) if s in DirectionSearch.DIMENSIONS else 0
    return s * s * (s + len(rule)) * (1 + math.pow(bits / 200, 1.7)) + searching


def node_work(D: Vector) -> float:
    return (4 * len(D) + 20) * (1 + math.pow(D[-1].bit_length() / 400, 1.7))


def tree_work(D: Vector, nodes: float) -> float:
    """The steps for so many nodes that pass both tests, with those beside them that fail."""
    s, node = len(D) - 1, node_work(D)
    return nodes * (7 * node + 20 * round_work(s) if s in DirectionSearch.DIMENSIONS else node)


def round_work(s: int) -> float:
    return 25 + 2 * s + s * s / 50


def enumeration_work(D: Vector, R: int) -> float:
    """Estimate the nodes m levels down by the mean volume of a projection of the ball."""
    s, nodes, grid = len(D) - 1, 0.0, [(i + 0.5) / 16 for i in range(48)]
    for m in range(1, s):  # Kubota's formula; the integral gives the angle at a face of the ball
        angle = sum(math.exp(-(m + 1) * x * x) * math.erf(x) ** (s - m - 1) for x in grid) / 16
        log = m * math.log(2 * max(R, 1)) + math.log(angle * (s - m) / math.sqrt(math.pi))
        log += math.lgamma(s / 2 + 1) - sum(math.lgamma(x + 1) for x in (m, m / 2, (s - m) / 2))
        nodes += math.exp(min(log - (math.log(D[s]) - math.log(D[s - m])) / 2, 500))
    return tree_work(D, nodes * s / 21)  # fitted to the trees of random rules at s = 14 to 40


def residue_work(rule: Rule) -> float:
    return sum(0.7 + n.bit_length() / 400 for n, _ in rule) * (1 if len(rule) == 1 else 3)


def ball_work(rule: Rule, R: int) -> float:
    """At least the steps that `by_ball` spends."""
    s, R = len(rule[0][1]), min(R, 10**50)
    stored, sought = (min(x, 10**200) for x in (volume(s - 1, R // 2), volume(s, R - R // 2) // 2))
    calls = 2 * s * R + max(3 * s - 5, 0) * (R - R // 2) ** 2 // 2
    return CALL * calls + STORE * stored + (stored + sought + s * R) * residue_work(rule)


def ball_bytes(rule: Rule, R: int) -> int:
    return volume(len(rule[0][1]) - 1, R // 2) * sum(100 + n.bit_length() // 7 for n, _ in rule)


def parse(text: str | bytes) -> tuple[Rule, int, Vector, list[Vector]]:
    """The rule, degree, witness and basis of a certificate, with their types and shapes checked."""
    if len(text) > MAX_BYTES:
        raise TooLarge(f"a certificate of at most {MAX_BYTES >> 20} MiB would fit")
    try:
        text = text if isinstance(text, str) else text.decode(json.detect_encoding(text))
        depth = 0
        for token in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|[][{}]', text, re.DOTALL):
            depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
            if depth > MAX_DEPTH:
                raise TooLarge(f"the JSON is nested too deeply: {MAX_DEPTH} levels would fit")
        data = json.loads(text.lstrip("\ufeff"), parse_int=read_integer, object_pairs_hook=unique)
    except ValueError as error:
        raise Invalid(f"the certificate is not valid JSON: {error}") from None
    if not isinstance(data, dict):
        raise Invalid("a certificate must be a JSON object")
    if type(data.get("version")) is not int or data["version"] != VERSION:
        raise Invalid(f"the version is missing or unknown: this verifier reads version {VERSION}")
    degree, witness, pairs = data.get("degree"), data.get("witness"), data.get("generators")
    if type(degree) is not int or degree < 0:
        raise Invalid("degree must be an integer, at least 0")
    s = len(witness) if isinstance(witness, list) else 0
    if not is_vector(witness, s):
        raise Invalid("witness must be a list of integers")
    if not isinstance(pairs, list) or not pairs or not all(is_generator(p, s) for p in pairs):
        raise Invalid("generators must be pairs [order, components], each as long as the witness")
    basis = data.get("basis")
    if basis is not None and not (
        isinstance(basis, list) and len(basis) == s and all(is_vector(row, s) for row in basis)
    ):
        raise Invalid(f"basis must be {s} rows of {s} integers")
    bits = sum(n.bit_length() - 1 for n, _ in pairs)
    if max(len(pairs), len(basis or [])) > MAX_BASIS or bits > 4 * MAX_DIGITS:
        raise TooLarge(f"{MAX_BASIS} generators or rows and an N of {MAX_DIGITS} digits would fit")
    return [(n, [x % n for x in g]) for n, g in pairs], degree, data["witness"], basis or []


def is_vector(x: Any, s: int) -> bool:
    return isinstance(x, list) and len(x) == s > 0 and all(type(entry) is int for entry in x)


def is_generator(x: Any, s: int) -> bool:
    is_pair = isinstance(x, list) and len(x) == 2
    return is_pair and is_vector(x[:1], 1) and x[0] > 0 and is_vector(x[1], s)


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):  # a reader might see one value and this file the other
        raise Invalid("a key appears twice in one object")
    return dict(pairs)


def read_integer(digits: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise TooLarge(f"a number is too long: {MAX_DIGITS} digits would fit")
    return int(digits) if len(digits) < 600 else int(Decimal(digits))  # int() caps the digits


def show(x: int | Vector) -> str:
    return f"[{', '.join(map(show, x))}]" if isinstance(x, list) else str(Decimal(x))


def claim(rule: Rule, degree: int) -> str:
    """What has been proven, in words."""
    listed = "".join(f"  order {show(n)}, components {show(g)}\n" for n, g in rule)
    return (
        f"Verified: the lattice rule in dimension {len(rule[0][1])} that is generated by\n"
        f"{listed}has trigonometric degree exactly {show(degree)}."
    )


def show_progress(share: float) -> None:
    print(f"{share:4.0%}", end="\r", file=sys.stderr, flush=True)  # the verdict overwrites it


def main() -> int:
    parser = argparse.ArgumentParser(description="Verify a latwe certificate.")
    parser.add_argument("file", type=argparse.FileType("rb"), help="the certificate, or -")
    parser.add_argument("--max-work", type=float, default=MAX_WORK, metavar="STEPS")
    arguments = parser.parse_args()
    on_terminal = sys.stderr and sys.stderr.isatty()
    budget = Budget(arguments.max_work, report=show_progress if on_terminal else None)
    with contextlib.suppress(AttributeError, ValueError, OSError):  # not every system tells
        budget.memory = max(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), 2**30)
    try:
        rule, degree, witness, basis = parse(arguments.file.read(MAX_BYTES + 1))
        prove(rule, degree, witness, basis, budget)
    except Invalid as error:
        print(f"Not verified: {error}", file=sys.stderr)
        return 1
    except (TooLarge, MemoryError) as error:
        print(f"Not verified: {str(error) or 'out of memory'}", file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        return 130
    print(claim(rule, degree))
    return 0


if __name__ == "__main__":
    sys.exit(main())
