"""The subcommands that find a rule, or print its points."""

import os
from argparse import Namespace
from collections.abc import Callable

from ... import nodes
from ...errors import InputError
from ...formats import writing
from ...optimal import fewest
from ...rule import LatticeRule
from ...runtime.integers import to_text
from .. import options
from ..printing import as_options, check_output, emit, heading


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


def search(arguments: Namespace) -> None:
    _check_rule_output(arguments)
    paths = [os.path.realpath(path) for path in (arguments.output, arguments.checkpoint) if path]
    if len(set(paths)) < len(paths):
        raise InputError(f"-o would overwrite the checkpoint {arguments.output}; give another file")
    keywords = {key: getattr(arguments, key) for key in ("max_rank", "time_limit", "checkpoint")}
    with options.executor(arguments.scheduler) as executor:
        keywords |= {"executor": executor, **options.job(arguments)}
        result = fewest.search(arguments.s, arguments.degree, **keywords)
    _deliver(arguments, result.rule, lambda: _print_search(arguments, result))


def _check_rule_output(arguments: Namespace) -> None:
    if arguments.output not in (None, "-"):
        check_output(arguments.output)


def _deliver(arguments: Namespace, rule: LatticeRule, report: Callable[[], None]) -> None:
    """Save a rule where -o says. It is reported even if that fails, so that no work is lost."""
    if arguments.output == "-" and not arguments.json:  # what --json prints is a rule file too
        return writing.write_rule(rule, "-")
    try:
        if arguments.output not in (None, "-"):
            writing.write_rule(rule, arguments.output)
    finally:
        report()


def _print_search(arguments: Namespace, result: fewest.SearchResult) -> None:
    rule, bound = result.rule, result.lower_bound
    if arguments.json:
        proof = {"lower_bound": bound, "optimal": result.optimal}
        return emit(rule, None, generators=rule.generators, degree=arguments.degree, **proof)
    scope = "any rank" if arguments.max_rank is None else f"rank up to {arguments.max_rank}"
    print(f"{heading(rule)}: degree at least {to_text(arguments.degree)}")
    print(f"  {as_options(rule)}")
    if result.optimal:
        print(f"Optimal: no rule of {scope} has this degree with fewer points.")
    else:
        print(f"Not proven optimal: a rule of {scope} needs at least {to_text(bound)} points.")
