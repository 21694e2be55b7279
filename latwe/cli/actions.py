"""What each subcommand does. An action returns False if the check that it ran failed."""

from argparse import Namespace
from typing import Any

from .. import nodes, plot
from ..certificates import certificate, verifier
from ..degrees import degree as degrees
from ..degrees import profile as dimensions
from ..enumerators.check import cross_check
from ..enumerators.counting import weight_enumerator
from ..errors import InputError
from ..formats.shapes import read_values
from ..optimal import fewest
from ..rule import LatticeRule
from ..runtime import files
from ..runtime.integers import brief, to_json, to_text
from . import options
from .printing import as_options, emit, heading, picture, sparse, table


def enumerator(arguments: Namespace) -> None:
    rule, save = options.rule(arguments), picture(arguments.plot)
    with options.executor(arguments.scheduler) as executor:
        W = weight_enumerator(rule, executor=executor, **_counting(arguments))
    save(lambda ax: plot.enumerator(W, ax).set_title(f"Weight enumerator, {_title(rule)}"))
    if arguments.json:
        return emit(rule, d=arguments.d, method=W.method, counts=W.counts, total=W(1))
    box = "no box" if arguments.d is None else f"d = {to_text(arguments.d)}"
    print(f"{heading(rule)}, {box}, weights 0 to {len(W) - 1} ({W.method})")
    table(("a", "M(a)"), ((a, count) for a, count in enumerate(W.counts) if count))
    whole = arguments.d is not None and len(W) > arguments.d * rule.s
    print(f"Every other M(a) is 0. {'W(1) =' if whole else 'The sum is'} {to_text(W(1))}")


def check(arguments: Namespace) -> bool:
    if arguments.values == "-" and "-" in (arguments.file, arguments.dual_basis):
        raise InputError("only one of the rule and the values can come from standard input")
    rule, save = options.rule(arguments), picture(arguments.plot)
    values = None if arguments.values is None else read_values(arguments.values)
    report = cross_check(rule, values=values, **_counting(arguments))
    save(lambda ax: plot.cross_check(report, ax))
    if arguments.json:
        keys = ("ok", "mismatches", "max_error", "method", "counts")
        emit(rule, **{key: getattr(report, key) for key in keys})
    else:
        print(report)
    return report.ok


def degree(arguments: Namespace) -> None:
    rule, job = options.rule(arguments), options.job(arguments)
    if arguments.time_limit is None:
        lower = upper = degrees.degree(rule, method=arguments.method, **job)
    elif arguments.method == "auto":
        lower, upper = degrees.degree_bounds(rule, time_limit=arguments.time_limit, **job)
    else:
        raise InputError("--time-limit uses both engines, so it does not go with --method")
    if arguments.json:
        emit(rule, degree=lower if lower == upper else None, lower=lower, upper=upper)
    elif lower == upper:
        print(f"{heading(rule)}: degree {to_text(lower)}")
    else:
        print(f"{heading(rule)}: degree at least {to_text(lower)} and at most {to_text(upper)}")


def profile(arguments: Namespace) -> None:
    (rule, least_N), save = options.rule_and_least_N(arguments), picture(arguments.plot)
    if arguments.embedded:
        return _embedded(arguments, rule, least_N, save)
    drops = dimensions.drops(rule, **options.job(arguments))
    whole = dimensions.expand(drops, rule.s)
    save(lambda ax: plot.profile(whole, ax).set_title(f"Degree by dimension, {_title(rule)}"))
    if arguments.json:
        return emit(rule, profile=whole, drops=[drop._asdict() for drop in drops])
    print(heading(rule))
    rows = ((s, degree, sparse(witness) + _cause(witness)) for s, degree, witness in drops)
    table(("from s", "degree", "witness"), rows)


def certify(arguments: Namespace) -> None:
    rule, to_file = options.rule(arguments), arguments.output not in (None, "-")
    if to_file:
        files.check_writable(arguments.output)
    found = certificate.certify(rule, **options.job(arguments))
    if to_file:
        files.write(arguments.output, f"{found.to_json()}\n".encode())
    if to_file and not arguments.json:
        print(f"{heading(rule)}: degree {to_text(found.degree)}, certified in {arguments.output}")
    else:
        print(found.to_json())


def verify(arguments: Namespace) -> None:
    rule = options.rule(arguments) if options.has_rule(arguments) else None
    text = files.read(arguments.certificate)
    generators, proven = certificate.proven(text, rule, arguments.max_work)
    if arguments.json:
        print(to_json({"generators": generators, "degree": proven}))
    else:
        print(verifier.claim(generators, proven))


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


def _counting(arguments: Namespace) -> dict[str, Any]:
    if arguments.d is None and arguments.max_weight is None:
        raise InputError("give -d (the box), --max-weight (the last weight to count), or both")
    keywords = {key: getattr(arguments, key) for key in ("d", "max_weight", "method")}
    return keywords | options.job(arguments)


def _embedded(arguments: Namespace, rule: LatticeRule, least_N: int, save: Any) -> None:
    """The profile at each N = 2^m up to the rule's."""
    top = rule.N.bit_length() - 1
    if rule.rank > 1 or 2**top != rule.N or top == 0:
        raise InputError(f"--embedded needs rank 1 and a power of two, not {heading(rule)}")
    levels = range(max(1, (least_N - 1).bit_length()) if least_N < rule.N else 1, top + 1)
    job = options.job(arguments)
    found = {m: dimensions.profile(LatticeRule(2**m, rule.g), **job) for m in levels}
    save(lambda ax: [plot.profile(found[m], ax, label=f"$N=2^{{{m}}}$") for m in levels[-10:]])
    if arguments.json:
        return emit(rule, embedded=[{"N": 2**m, "profile": found[m]} for m in levels])
    usual = [x * 10**k for k in range(7) for x in (1, 2, 5)]
    shown = range(2, rule.s) if rule.s <= 12 else [s for s in usual if 1 < s < rule.s]
    columns = [*shown, rule.s]
    print("The degree of the first s coordinates")
    rows = ((f"2^{m}", *(found[m][s - 1] for s in columns)) for m in levels)
    table(["N", *(f"s={s}" for s in columns)], rows)


def _cause(witness: tuple[int, ...]) -> str:
    """What a witness of weight 1 or 2 says about the vector."""
    terms, last = [(j, x) for j, x in enumerate(witness, 1) if x], len(witness)
    (j, x), *rest = terms
    if not rest:
        return {1: f"  (component {j} is 0)", 2: f"  (component {j} is N/2)"}.get(x, "")
    if abs(x) == 1 and rest == [(last, 1)]:
        return f"  (component {last} {'repeats' if x < 0 else 'is minus'} component {j})"
    return ""


def _title(rule: LatticeRule) -> str:
    return f"N = {brief(rule.N)}, s = {rule.s}"
