"""The subcommand that screens Korobov multipliers, a block at a time, and keeps the best."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

import numpy as np

from ...degrees.screen import screen as degrees_of
from ...errors import InputError
from ...formats import shapes
from ...formats.sheet import excerpt
from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.integers import integer, to_text
from ...runtime.jobs import Job
from .. import options, shared
from ..printing import emit, heading, table

BLOCK_CUBES = 2**24  # over s³: the multipliers of a block, which takes a fraction of a second
LEAST_SECONDS = 3e-7  # for one multiplier


def screen(arguments: Namespace) -> None:
    shape = LatticeRule.korobov(arguments.N, 1, arguments.s)
    top, (multipliers, count) = integer(arguments.top, "--top", 1), _multipliers(arguments)
    seconds = limits.to_float(count) * LEAST_SECONDS
    limits.check_work(seconds, "screening these multipliers", "give a --range, or use `construct`")
    best: list[tuple[int, int]] = []
    done = 0
    try:
        with Job(arguments.threads, options.progress(arguments)) as job:
            size = max(4, BLOCK_CUBES // max(4, shape.s) ** 3) * job.threads
            job.begin(count, "screening")
            while done < count:
                block = multipliers[done : done + size]
                found = degrees_of(shape.N, block, s=shape.s, threads=job.threads)
                best += [(block[i], int(found[i])) for i in np.argsort(-found, kind="stable")[:top]]
                best, done = sorted(best, key=lambda pair: -pair[1])[:top], done + len(block)
                job.advance(len(block))
    except KeyboardInterrupt:
        _print(arguments, shape, best, done)
        raise
    _print(arguments, shape, best, done)


def _multipliers(arguments: Namespace) -> tuple[Sequence[int], int]:
    """Those to screen, and their number."""
    if arguments.file is not None:
        if arguments.range is not None:
            raise InputError("give the multipliers in a FILE or as a --range, not both")
        listed = shapes.read_integers(arguments.file)
        return listed, len(listed)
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
    arguments: Namespace, shape: LatticeRule, best: list[tuple[int, int]], done: int
) -> None:
    if arguments.json:
        rows = [{"multiplier": a, "degree": degree} for a, degree in best]
        return emit(shape, None, screened=done, best=rows)
    print(f"{heading(shape)}: the best of {to_text(done)} Korobov multipliers")
    table(("multiplier", "degree"), best)


def _screen_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("file", nargs="?", metavar="FILE", help="a list of multipliers; the default is all of them")
    add("-N", type=shared.integer, required=True, metavar="N", help="the number of points")
    add("-s", type=shared.integer, required=True, metavar="DIM", help="the dimension")
    add("--range", metavar="FIRST:LAST", help="screen these multipliers, with both ends")
    add("--top", type=shared.integer, default=10, metavar="K", help="print so many (10)")


COMMANDS = [
    shared.Command(
        screen,
        "find the best of many Korobov multipliers",
        [shared.job, _screen_options],
        ["-N 2^16 -s 8", "-N 2^61-1 -s 6 --range 2^40:2^40+10^5 --top 3"],
    ),
]
