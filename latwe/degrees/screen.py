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
from ..short_vectors.shortest import ShortestVectorSearch, is_small

# A task of the kernel takes about 10 ms. The time of a rule grows like s³ at first.
TASK_CUBES = 2**19
# Gradual feeding keeps the basis in doubles, so it needs N^(1/s) well below 2^53. In more
# dimensions than this, the better basis of the general search pays.
FEEDING_BITS = 44
FEEDING_DIMENSION = 22
UNDECIDED = -1
LONG_ENTRY_BYTES = 50  # a Python int in an array, besides its digits


def screen(
    N: SupportsIndex,
    vectors: Iterable[Integers] | Integers,
    *,
    s: SupportsIndex | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> NDArray[Any]:
    """The exact trigonometric degree of each of many rank-1 rules with N points.

    Use it to pick the best of many candidates. It is far quicker than a loop over `degree`.

    Parameters
    ----------
    N : int
        The number of points of every rule.
    vectors : array or list of shape (m, s), or (m,) with `s`
        Generating vectors, or with `s`, the multipliers a of Korobov rules (1, a, …, a^(s−1)).
    s : int, optional
        The dimension of the Korobov rules.
    threads : int, optional
        The default is the cores that this process may use.
    progress : bool or callable
        True shows a bar on stderr. A callable gets (done, total) for each stage of the work.

    Returns
    -------
    ndarray of shape (m,)
        The degrees, in the order of the rules. The type is int64, or object if a degree does not
        fit in that.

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
    """The same for rows that are reduced mod N. Where s > 1, a lone entry is a multiplier.

    There are three methods, from the quickest to the most general. Each takes the rules that those
    before it left undecided.
    """
    found = np.full(len(rules), UNDECIDED, dtype=np.int64)
    if is_small(N, s):
        _in_words(N, rules, s, found, job)
    if N >= 2 and 2 <= s <= FEEDING_DIMENSION and N.bit_length() <= FEEDING_BITS * s:
        _by_feeding(N, rules, s, found, job)
    return _in_general(N, rules, s, found, job)


def _in_words(N: int, rules: NDArray[Any], s: int, found: NDArray[np.int64], job: Job) -> None:
    """Fill in `found` by the kernel for N ≤ 2^64, which needs a unit among the components."""
    size = max(1, TASK_CUBES // s**3)
    parts = [slice(start, start + size) for start in range(0, len(rules), size)]
    tasks = ((N, rules[part], s, found[part], job.isa) for part in parts)
    job.begin(len(parts), "screening")
    for _ in job.map(_small.degrees, tasks, threads=len(parts) or 1):
        job.advance()


def _by_feeding(N: int, rules: NDArray[Any], s: int, found: NDArray[np.int64], job: Job) -> None:
    """Fill in more of `found` by the kernel that reads each g_j/N digit by digit."""
    if not len(left := np.flatnonzero(found == UNDECIDED)):
        return
    size = max(1, TASK_CUBES // (s * s * max(s, N.bit_length() // 4)))
    parts = [left[start : start + size] for start in range(0, len(left), size)]
    tasks = ((N, rules[part].tolist(), s, job.isa) for part in parts)
    job.begin(len(parts), "screening")
    results = job.map(_small.degrees_by_feeding, tasks, threads=len(parts))
    for part, result in zip(parts, results, strict=True):
        found[part] = result
        job.advance()


def _in_general(
    N: int, rules: NDArray[Any], s: int, found: NDArray[np.int64], job: Job
) -> NDArray[Any]:
    """`found`, with the rest of the degrees from the search that `degree` uses."""
    if not len(left := np.flatnonzero(found == UNDECIDED)):
        return found

    def general(row: list[int], poll: Poll) -> int:
        rule = LatticeRule(N, row) if len(row) == s else LatticeRule.korobov(N, row[0], s)
        with Inside(poll) as own:
            search = ShortestVectorSearch(generators_of(rule), own, ties=False)
            search.run("auto")
        return search.weight - 1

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
