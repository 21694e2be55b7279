"""The subcommand that prints the points of a rule."""

from argparse import ArgumentParser, Namespace
from fractions import Fraction

from ... import nodes
from ...runtime.integers import to_text
from .. import options, shared, weights


def points(arguments: Namespace) -> None:
    rule = options.rule(arguments)
    show = to_text if arguments.integers else repr
    within, between = (", ", "], [") if arguments.json else (" ", "\n")
    chosen = f'"coordinates": {arguments.coordinates}, ' if arguments.coordinates else ""
    start = f'{{"N": {to_text(rule.N)}, "s": {rule.s}, "rank": {rule.rank}, {chosen}"points": [['
    lead = start if arguments.json else ""
    shift = None if arguments.shift is None else _shift(arguments.shift, rule.s)
    for block in nodes.blocks(rule.generators, arguments.integers, arguments.order, shift):
        print(lead + between.join(within.join(map(show, row)) for row in block.tolist()), end="")
        lead = between
    print("]]}" if arguments.json else "")


def _shift(text: str, s: int) -> list[Fraction]:
    found = weights.parse(text, "--shift")
    if callable(found):
        return [found(j) for j in range(1, s + 1)]
    return found if isinstance(found, list) else [found]


def _points_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--integers", action="store_true", help="print the numerators over N")
    add("--order", choices=nodes.ORDERS, default="linear", help="QMCPy's is radical-inverse")
    add("--shift", metavar="X1,X2,...", help="add this modulo 1: a list, a file or a formula in j")


COMMANDS = [
    shared.Command(
        points,
        "print the nodes, one to a line",
        [shared.rule, _points_options],
        [
            "-N 38 -g 1,7,11",
            "--dual-basis basis.txt --integers",
            "-N 1024 -g 1,275 --order radical-inverse --shift 0.3,0.7",
        ],
    ),
]
