"""The subcommand that prints the points of a rule."""

from argparse import ArgumentParser, Namespace

from ... import nodes
from ...runtime.integers import to_text
from .. import options, shared


def points(arguments: Namespace) -> None:
    rule = options.rule(arguments)
    show = to_text if arguments.integers else repr
    within, between = (", ", "], [") if arguments.json else (" ", "\n")
    chosen = f'"coordinates": {arguments.coordinates}, ' if arguments.coordinates else ""
    start = f'{{"N": {to_text(rule.N)}, "s": {rule.s}, {chosen}"points": [['
    lead = start if arguments.json else ""
    for block in nodes.blocks(rule.generators, arguments.integers):
        print(lead + between.join(within.join(map(show, row)) for row in block.tolist()), end="")
        lead = between
    print("]]}" if arguments.json else "")


def _points_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--integers", action="store_true", help="print the numerators over N")


COMMANDS = [
    shared.Command(
        points,
        "print the nodes, one to a line",
        [shared.rule, _points_options],
        ["-N 38 -g 1,7,11", "--dual-basis basis.txt --integers"],
    ),
]
