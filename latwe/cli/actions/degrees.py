"""The subcommands that find degrees."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ... import plot
from ...degrees import degree as degrees
from ...degrees import profile as dimensions
from ...errors import InputError
from ...rule import LatticeRule
from ...runtime.integers import to_text
from ...runtime.jobs import Job
from .. import options, shared
from ..printing import emit, heading, picture, sparse, table, terms, title


def degree(arguments: Namespace) -> None:
    rule, job = options.rule(arguments), options.job(arguments)
    if arguments.time_limit is not None and arguments.method != "auto":
        raise InputError("--time-limit uses both engines, so it does not go with --method")
    try:
        if arguments.time_limit is None:
            lower = upper = degrees.degree(rule, method=arguments.method, **job)
        else:
            lower, upper = degrees.degree_bounds(rule, time_limit=arguments.time_limit, **job)
    except KeyboardInterrupt as stop:
        if bounds := getattr(stop, "degree_bounds", None):
            _print_degree(arguments, rule, *bounds)
        raise
    _print_degree(arguments, rule, lower, upper)


def _print_degree(arguments: Namespace, rule: LatticeRule, lower: int, upper: int) -> None:
    if arguments.json:
        exact = lower if lower == upper else None
        emit(rule, arguments.coordinates, degree=exact, lower=lower, upper=upper)
    elif lower == upper:
        print(f"{heading(rule)}: degree {to_text(lower)}")
    else:
        print(f"{heading(rule)}: degree at least {to_text(lower)} and at most {to_text(upper)}")


def profile(arguments: Namespace) -> None:
    given, save = options.given(arguments), picture(arguments.plot)
    rule, chosen = given.rule, arguments.coordinates
    if arguments.embedded:
        return _embedded(arguments, rule, given.levels(), save)
    drops: list[dimensions.Drop] = []
    try:
        with Job(**options.job(arguments)) as job:
            drops.extend(dimensions.drops(rule, job))
    except KeyboardInterrupt:
        if drops and not arguments.json:
            _print_drops(rule, drops, chosen)
            print(f"Beyond s = {drops[-1].s} the degree may fall further.")
        raise
    whole = dimensions.expand(drops, rule.s)
    save(lambda ax: plot.profile(whole, ax).set_title(f"Degree by dimension, {title(rule)}"))
    if arguments.json:
        return emit(rule, chosen, profile=whole, drops=[drop._asdict() for drop in drops])
    _print_drops(rule, drops, chosen)


def _print_drops(rule: LatticeRule, drops: list[dimensions.Drop], chosen: list[int] | None) -> None:
    print(heading(rule))
    named = ((s, degree, terms(witness, chosen)) for s, degree, witness in drops)
    rows = ((s, degree, sparse(witness) + _cause(witness)) for s, degree, witness in named)
    table(("from s", "degree", "witness"), rows)


def _embedded(arguments: Namespace, rule: LatticeRule, levels: range, save: Any) -> None:
    """The profile at each N = 2^m up to the rule's."""
    job = options.job(arguments)
    found = {m: dimensions.profile(LatticeRule(2**m, rule.g), **job) for m in levels}
    save(lambda ax: plot.embedded(found, ax))
    if arguments.json:
        profiles = [{"N": 2**m, "profile": found[m]} for m in levels]
        return emit(rule, arguments.coordinates, embedded=profiles)
    usual = [x * 10**k for k in range(7) for x in (1, 2, 5)]
    shown = range(2, rule.s) if rule.s <= 12 else [s for s in usual if 1 < s < rule.s]
    columns = [*shown, rule.s]
    print("The degree of the first s coordinates")
    rows = ((f"2^{m}", *(found[m][s - 1] for s in columns)) for m in levels)
    table(["N", *(f"s={s}" for s in columns)], rows)


def _cause(witness: list[tuple[int, int]]) -> str:
    """What a witness of weight 1 or 2 says about the vector."""
    ((j, x), *rest), last = witness, witness[-1][0]
    if not rest:
        return {1: f"  (component {j} is 0)", 2: f"  (component {j} is N/2)"}.get(x, "")
    if abs(x) == 1 and rest == [(last, 1)]:
        return f"  (component {last} {'repeats' if x < 0 else 'is minus'} component {j})"
    return ""


def _degree_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--method", choices=degrees.METHODS, default="auto")
    add("--time-limit", type=float, metavar="SECONDS", help="after this, print proven bounds")


def _profile_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--embedded", action="store_true", help="tabulate over N = 2^m, up to the rule's N")


COMMANDS = [
    shared.Command(
        degree,
        "find the trigonometric degree",
        [shared.rule, shared.job, _degree_options],
        ["-N 2^31 --korobov 65539 -s 3", "vector.txt -N 2^89-1 --time-limit 2"],
    ),
    shared.Command(
        profile,
        "show where the degree drops with the dimension",
        [shared.rule, shared.plot, shared.job, _profile_options],
        ["vector.txt --plot profile.png", "vector.txt -s 100 --embedded"],
    ),
]
