"""The subcommand that screens multipliers or vectors, a block at a time, and keeps the best."""

import math
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...degrees.screen import screen as degrees_of
from ...errors import InputError
from ...formats import vectors
from ...formats.sheet import excerpt
from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.integers import integer, to_json, to_text
from ...runtime.jobs import Job
from .. import options, shared
from ..printing import emit, heading, table

BLOCK_CUBES = 2**24  # over s³: the multipliers of a block, which takes a fraction of a second
LEAST_SECONDS = 3e-7  # for one multiplier

Candidate = Any  # a multiplier, or the list of a vector's components
Scored = tuple[Candidate, int]  # with its degree


def screen(arguments: Namespace) -> None:
    shape = LatticeRule.korobov(arguments.N, 1, arguments.s)
    top, (candidates, count) = integer(arguments.top, "--top", 1), _candidates(arguments)
    seconds = limits.to_float(count) * LEAST_SECONDS
    limits.check_work(seconds, "screening these multipliers", "give a --range, or use `construct`")
    are_vectors = isinstance(candidates[0], list)
    best: list[Scored] = []
    done = 0
    try:
        with Job(arguments.threads, options.progress(arguments)) as job:
            size = max(4, BLOCK_CUBES // max(4, shape.s) ** 3) * job.threads
            job.begin(count, "screening")
            while done < count:
                block = candidates[done : done + size]
                s = None if are_vectors else shape.s
                found = degrees_of(shape.N, block, s=s, threads=job.threads)
                best, done = _best(shape.N, best, block, found, top), done + len(block)
                job.advance(len(block))
    except KeyboardInterrupt:
        _print(arguments, shape, best, done, are_vectors)
        raise
    _print(arguments, shape, best, done, are_vectors)


def _best(
    N: int, so_far: list[Scored], block: Sequence[Candidate], degrees: NDArray[Any], top: int
) -> list[Scored]:
    """The highest degrees, and among equals first the units, whose coordinates take N values."""

    def rank(scored: Scored) -> tuple[int, bool]:
        numbers = scored[0] if isinstance(scored[0], list) else [scored[0]]
        return -scored[1], any(math.gcd(x, N) > 1 for x in numbers)

    least = max([np.sort(degrees)[-top:][0], *(degree for _, degree in so_far[top - 1 :])])
    contenders = [(block[i], int(degrees[i])) for i in np.flatnonzero(degrees >= least).tolist()]
    return sorted(so_far + contenders, key=rank)[:top]


def _candidates(arguments: Namespace) -> tuple[Sequence[Candidate], int]:
    """Those to screen, and their number."""
    if arguments.file is not None:
        if arguments.range is not None:
            raise InputError("give the multipliers in a FILE or as a --range, not both")
        listed = vectors.read_candidates(arguments.file, arguments.N, arguments.s, arguments.column)
        return listed, len(listed)
    if arguments.column is not None:
        raise InputError("a column is named, but no file is given for it")
    first, last = 1, max(1, arguments.N // 2)  # a and N − a have the same degree
    if arguments.range is not None:
        ends = re.split(r":|\.\.", arguments.range)
        if len(ends) != 2:
            raise InputError(
                f"--range takes FIRST:LAST, as in 2:1000, not {excerpt(arguments.range)}"
            )
        first, last = (options.number(end, "each end of --range") for end in ends)
        if first > last:
            raise InputError(f"--range {arguments.range} is empty: it must count upward")
    return range(first, last + 1), last + 1 - first


def _print(
    arguments: Namespace, shape: LatticeRule, best: list[Scored], done: int, are_vectors: bool
) -> None:
    key, kind = ("g", "vectors") if are_vectors else ("multiplier", "Korobov multipliers")
    if arguments.json:
        rows = [{key: candidate, "degree": degree} for candidate, degree in best]
        return emit(shape, None, screened=done, best=rows)
    print(f"{heading(shape)}: the best of {to_text(done)} {kind}")
    table((key, "degree"), ((to_json(x) if are_vectors else x, degree) for x, degree in best))


def _screen_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="multipliers or vectors; by default, every multiplier",
    )
    add("-N", type=shared.integer, required=True, metavar="N", help="the number of points")
    add("-s", type=shared.integer, required=True, metavar="DIM", help="the dimension")
    add("--range", metavar="FIRST:LAST", help="screen these multipliers, with both ends")
    add("--top", type=shared.integer, default=10, metavar="K", help="print so many (10)")


COMMANDS = [
    shared.Command(
        screen,
        "find the best of many Korobov multipliers or vectors",
        [shared.job, _screen_options, shared.column],
        ["-N 2^16 -s 8", "-N 2^61-1 -s 6 --range 2^40:2^40+10^5 --top 3"],
    ),
]
