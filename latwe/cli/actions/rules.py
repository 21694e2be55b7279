"""The subcommands that find a rule, or print its points."""

from argparse import Namespace

from ... import nodes
from ...optimal import fewest
from ...runtime.integers import to_text
from .. import options
from ..printing import as_options, emit, heading


def points(arguments: Namespace) -> None:
    rule = options.rule(arguments)
    show = to_text if arguments.integers else repr
    within, between = (", ", "], [") if arguments.json else (" ", "\n")
    lead = f'{{"N": {to_text(rule.N)}, "s": {rule.s}, "points": [[' if arguments.json else ""
    for block in nodes.blocks(rule.generators, arguments.integers):
        print(lead + between.join(within.join(map(show, row)) for row in block.tolist()), end="")
        lead = between
    print("]]}" if arguments.json else "")


def search(arguments: Namespace) -> None:
    keywords = {key: getattr(arguments, key) for key in ("max_rank", "time_limit", "checkpoint")}
    with options.executor(arguments.scheduler) as executor:
        keywords |= {"executor": executor, **options.job(arguments)}
        result = fewest.search(arguments.s, arguments.degree, **keywords)
    rule, bound = result.rule, result.lower_bound
    if arguments.json:
        proof = {"lower_bound": bound, "optimal": result.optimal}
        return emit(rule, generators=rule.generators, degree=arguments.degree, **proof)
    scope = "any rank" if arguments.max_rank is None else f"rank up to {arguments.max_rank}"
    print(f"{heading(rule)}: degree at least {to_text(arguments.degree)}")
    print(f"  {as_options(rule)}")
    if result.optimal:
        print(f"Optimal: no rule of {scope} has this degree with fewer points.")
    else:
        print(f"Not proven optimal: a rule of {scope} needs at least {to_text(bound)} points.")
