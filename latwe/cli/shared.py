"""The options that several subcommands share, and the means to declare a subcommand."""

import argparse
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import InputError
from . import options


class Command(NamedTuple):
    """A subcommand. Its action returns False if the check that it ran failed."""

    action: Callable[[argparse.Namespace], bool | None]  # whose name is the subcommand's
    summary: str
    option_groups: Sequence[Callable[[argparse.ArgumentParser], None]]
    examples: Sequence[str]


def rule(sub: argparse.ArgumentParser) -> None:
    """The ways to give a rule."""
    add = sub.add_argument_group(f"the rule ({options.WAYS_TEXT})").add_argument
    add("file", nargs="?", metavar="FILE", help="a vector, or any rule; - is standard input")
    add("-N", type=integer, metavar="N", help='the number of points, such as 1021 or "2^20"')
    add("-g", action="append", metavar="G1,G2,...", help="the generating vector")
    add("--korobov", type=integer, metavar="A", help="the vector 1, A, A^2, ...; it needs -s")
    add("--generator", action="append", metavar="ORDER:G1,G2,...", help="repeat for each generator")
    add("--dual-basis", metavar="FILE", help="a square matrix whose rows span the dual lattice")
    add("-s", type=integer, metavar="DIM", help="keep only the first DIM coordinates")
    add("--coordinates", type=_coordinates, metavar="1,4,7-9", help="keep only these, from 1")
    column(sub)


def column(sub: argparse.ArgumentParser) -> None:
    """The column to read, where a file has several that could be meant."""
    sub.add_argument("--column", metavar="NAME", help="read this column: a heading, or a number")


def rule_column(sub: argparse.ArgumentParser) -> None:
    """For a subcommand with --values, whose file takes --column."""
    sub.add_argument("--rule-column", metavar="NAME", help="the same for FILE, beside --values")


def plot(sub: argparse.ArgumentParser) -> None:
    """A picture of the result."""
    sub.add_argument("--plot", metavar="FILE", help="also draw it, as .png, .pdf or .svg")


def output(sub: argparse.ArgumentParser) -> None:
    """Where to save a rule."""
    sub.add_argument(
        "-o", "--output", metavar="FILE", help="save the rule: .json at any rank, or text at rank 1"
    )


def job(sub: argparse.ArgumentParser) -> None:
    """The options of a long job."""
    sub.add_argument("--threads", type=integer, help="the default is every core")
    progress(sub)


def progress(sub: argparse.ArgumentParser) -> None:
    """The progress bar."""
    sub.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="by default, on a terminal"
    )


def cluster(sub: argparse.ArgumentParser) -> None:
    """The workers of a cluster."""
    sub.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the workers of a Dask scheduler"
    )


def integer(text: str) -> int:
    """The type of an option such as -N 2^20."""
    try:
        return options.number(text, "it")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _coordinates(text: str) -> list[int]:
    try:
        return options.coordinates(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
