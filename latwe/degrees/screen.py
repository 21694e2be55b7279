"""screen: the exact degrees of many rules with one N."""

import itertools
from collections.abc import Iterable, Sequence, Sized
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..rule import Integers, LatticeRule, generators_of
from ..runtime import limits
from ..runtime.integers import check_unmasked, integer, sequence
from ..runtime.jobs import Inside, Job, Poll, Progress
from ..short_vectors.enumeration import _small
from ..short_vectors.shortest import Hunt, is_small

# A task of the kernel takes about 10 ms. The time of a rule grows like s³ at first.
TASK_CUBES = 2**19
LONG_ENTRY_BYTES = 50  # a Python int in an array, besides its digits


def screen(
    N: SupportsIndex,
    vectors: Iterable[Integers] | Integers,
    *,
    s: SupportsIndex | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> NDArray[Any]:
    """The exact degree of each of many rank-1 rules with N points.

    Parameters
    ----------
    N : int
    vectors : array or list of shape (m, s), or (m,) with `s`
        Generating vectors, or with `s`, the multipliers of Korobov rules.
    s : int, optional
        The dimension of the Korobov rules.
    threads, progress
        As for `weight_enumerator`.

    Returns
    -------
    ndarray of shape (m,)
        The type is int64, or object if a degree does not fit in that.

    Examples
    --------
    >>> screen(38, [[1, 7, 11], [1, 2, 3]]).tolist()
    [5, 2]
    >>> screen(1021, range(72, 77), s=4).tolist()
    [4, 8, 6, 6, 8]
    """
    N = LatticeRule(N, [1]).N
    dimension = None if s is None else LatticeRule.korobov(N, 1, s).s
    rules = _reduced(vectors, N, korobov=s is not None)
    if dimension == 1:  # the vector is (1), whatever the multiplier
        rules = np.full_like(rules, 1 % N)
    with Job(threads, progress) as job:
        return degrees(N, rules, dimension or rules.shape[1], job)


def degrees(N: int, rules: NDArray[Any], s: int, job: Job) -> NDArray[Any]:
    """The same for rows that are reduced mod N. Where s > 1, a lone entry is a multiplier."""
    found = np.full(len(rules), -1, dtype=np.int64)
    if is_small(N, s):
        size = max(1, TASK_CUBES // s**3)
        parts = [slice(start, start + size) for start in range(0, len(rules), size)]
        tasks = ((N, rules[part], s, found[part], job.isa) for part in parts)
        job.begin(len(parts), "screening")
        for _ in job.map(_small.degrees, tasks, threads=len(parts) or 1):
            job.advance()
    if not len(left := np.flatnonzero(found < 0)):
        return found

    def general(row: list[int], poll: Poll) -> int:
        rule = LatticeRule(N, row) if len(row) == s else LatticeRule.korobov(N, row[0], s)
        with Inside(poll) as own:
            hunt = Hunt(generators_of(rule), own, ties=False)
            hunt.run("auto")
        return hunt.weight - 1

    job.begin(len(left), "screening")
    exact = found.astype(object)
    rows = ((rules[i].tolist(),) for i in left)
    for i, degree in zip(left, job.map(general, rows, threads=len(left)), strict=True):
        exact[i] = degree
        job.advance()
    return exact if exact.max() >= 2**63 else exact.astype(np.int64)


def _reduced(vectors: Any, N: int, korobov: bool) -> NDArray[Any]:
    """A table of residues, with one column for multipliers. Its type is uint64 if N allows."""
    name = "the multipliers" if korobov else "vectors"
    if isinstance(vectors, range):
        size = max(0, -((vectors.start - vectors.stop) // vectors.step))
        each = 32 if N <= 2**64 else LONG_ENTRY_BYTES + N.bit_length() / 4
        limits.check_memory(limits.to_float(size) * each, name, "screen them in parts")
        if max(abs(vectors.start), abs(vectors.stop), abs(vectors.step)) < 2**62:
            # Given the ends, np.arange would find the length in floats, and can be one short.
            vectors = np.arange(size, dtype=np.int64) * vectors.step + vectors.start
    check_unmasked(vectors, name)
    if not (isinstance(vectors, np.ndarray) and vectors.dtype.kind in "iu"):
        vectors = _table(sequence(vectors, name, "integers" if korobov else "vectors"), korobov)
    if (vectors.size and vectors.ndim != (1 if korobov else 2)) or vectors.ndim == 0:
        raise InputError(
            f"{name} have the shape {vectors.shape}; give an (m, s) table of vectors, "
            "or a flat list of Korobov multipliers with s="
        )
    if vectors.size == 0:
        if len(vectors):
            raise InputError("each vector is empty: a rule needs at least one component")
        return np.zeros((0, 1), np.uint64)
    rules = np.asarray(vectors).reshape(len(vectors), -1)
    if rules.dtype.kind == "O" or N >= 2**63:
        rules = rules.astype(object) % N
    else:
        rules = rules.astype(np.uint64 if rules.dtype.kind == "u" else np.int64, copy=False)
        rules = rules if rules.min() >= 0 and rules.max() < N else rules % N
    return np.ascontiguousarray(rules, np.uint64) if N <= 2**64 else rules


def _table(items: list[Any], korobov: bool) -> NDArray[Any]:
    """An array of the items, or of their entries, each of which is checked to be an integer."""
    nested = bool(items) and isinstance(items[0], Sized) and not isinstance(items[0], str)
    rows: Sequence[Sequence[Any]] = [items]
    if nested:
        rows = items
        if set(map(type, items)) - {list, tuple}:
            rows = [sequence(row, f"vectors[{i}]", "integers") for i, row in enumerate(items)]
        if len(lengths := set(map(len, rows))) > 1:
            raise InputError(f"the vectors differ in length: {sorted(lengths)}")
    entries = list(itertools.chain.from_iterable(rows))
    if set(map(type, entries)) - {int}:
        entries = [integer(x, "each multiplier" if korobov else "each component") for x in entries]
    try:
        table = np.array(entries, dtype=np.int64)
    except OverflowError:
        table = np.array(entries, dtype=object)
    return table.reshape(len(rows), len(rows[0])) if nested else table
