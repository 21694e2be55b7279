"""Find dense lattice packings of the ℓ1 ball, for latwe/construction/for_degree/packings.json.

    python tools/make_packings.py SECONDS DIMENSION ...

It needs the `packings` extra. It spends so many seconds on each dimension, and keeps the densest
of the packings that it finds and those in the file.
"""

import json
import math
import random
import sys
import time
from pathlib import Path

import numpy as np
from flint import fmpz_mat
from scipy.optimize import linprog

import latwe
from latwe.construction.for_degree import packings
from latwe.groups import to_rows
from latwe.short_vectors.enumeration import reduction

DATA = Path(packings.__file__).with_name("packings.json")
SCALE = 10**7  # the least weight of a stored basis, about
KEPT = 10  # at a low degree, the best rule is often near a packing that is not the densest
ROUNDS = 40
RANDOM_DIMENSION = 6  # in more, a random start leads nowhere near the best


def integer_basis(basis: np.ndarray) -> list[list[int]]:
    return to_rows(fmpz_mat(np.rint(basis * SCALE).astype(int).tolist()).lll())


def shortest(basis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A reduced basis with least weight 1, and its nearly shortest vectors."""
    rows, s = integer_basis(basis), len(basis)
    radius = int(1.25 * np.abs(rows).sum(axis=1).min())
    vectors = packings.short_combinations(rows, radius, 4 * s * s, 0) @ np.array(rows, float)
    least = np.abs(vectors).sum(axis=1).min()
    return np.array(rows) / least, vectors / least


def improve(basis: np.ndarray) -> np.ndarray:
    """Minimise the trace of ε in B·(I + ε), with each short vector held along its signs."""
    s, reach = len(basis), 0.05
    basis, vectors = shortest(basis)
    for _ in range(ROUNDS):
        signs = np.sign(vectors + 1e-6 * np.random.standard_normal(vectors.shape))
        slopes = (vectors[:, :, None] * signs[:, None, :]).reshape(len(vectors), -1)
        room = (vectors * signs).sum(axis=1) - 1
        step = linprog(np.eye(s).ravel(), -slopes, room, bounds=(-reach, reach)).x
        moved, listed = shortest(basis @ (np.eye(s) + step.reshape(s, s)))
        gain = abs(np.linalg.det(basis) / np.linalg.det(moved)) - 1
        if gain > 0:
            basis, vectors = moved, listed
        if gain < 1e-5:
            reach /= 8
        if reach < 5e-4:
            break
    return basis


def density(basis: np.ndarray) -> float:
    return 1 / abs(np.linalg.det(basis)) / math.factorial(len(basis))


def entry(basis: np.ndarray) -> dict:
    """A stored packing. Its density comes from the exact degree."""
    rows = integer_basis(basis)
    rule = latwe.LatticeRule.from_dual_basis(rows)
    exact = (latwe.degree(rule) + 1) ** rule.s / (math.factorial(rule.s) * rule.N)
    return {"density": round(exact, 5), "basis": rows}


def search(s: int, seconds: float, known: list[dict]) -> list[dict]:
    """Improve random bases, good rules of low degrees, and shaken copies of the best so far."""
    found = {each["density"]: np.array(each["basis"]) / SCALE for each in known}
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        if found and random.random() < 0.5:
            start = found[random.choice(sorted(found)[-KEPT:])]
            shake = random.uniform(0.05, 0.5) / s
            start = start @ (np.eye(s) + shake * np.random.standard_normal((s, s)))
        elif s <= RANDOM_DIMENSION and random.random() < 0.7:
            start = np.random.standard_normal((s, s))
        else:
            degree, seed = random.randrange(s, 4 * s), random.getrandbits(32)
            built = latwe.construct(s, degree, time_limit=0.002 * s * s, seed=seed, threads=1)
            start = np.array(reduction.reduced_basis(built.rule.generators, lambda: None)) / degree
        basis = improve(start)
        near = [other for other in found if abs(other - density(basis)) < 3e-4]
        if all(other < density(basis) for other in near):
            found = {key: each for key, each in found.items() if key not in near}
            found[density(basis)] = basis
    return [entry(found[key]) for key in sorted(found, reverse=True)[:KEPT]]


def main() -> None:
    seconds, *dimensions = map(int, sys.argv[1:])
    for s in dimensions:
        known = [each for each in json.loads(DATA.read_text()) if len(each["basis"]) == s]
        best = search(s, seconds, known)
        print(s, [each["density"] for each in best], flush=True)
        table = [each for each in json.loads(DATA.read_text()) if len(each["basis"]) != s] + best
        table.sort(key=lambda each: len(each["basis"]))
        DATA.write_text("[\n" + ",\n".join(map(json.dumps, table)) + "\n]\n")


if __name__ == "__main__":
    main()
