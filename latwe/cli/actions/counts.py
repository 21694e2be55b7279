"""The subcommands that count dual vectors."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ... import plot
from ...enumerators.check import Complex, cross_check
from ...enumerators.counting import METHODS, weight_enumerator
from ...enumerators.lee import lee_enumerator
from ...enumerators.polynomial import WeightEnumerator
from ...enumerators.problem import Problem
from ...enumerators.rational import generating_function
from ...errors import InputError
from ...formats.shapes import read_values
from ...rule import LatticeRule
from ...runtime.integers import to_text
from .. import cluster, options, shared
from ..printing import emit, heading, picture, table, title


def enumerator(arguments: Namespace) -> None:
    if arguments.rational:
        return _rational(arguments)
    if arguments.lee:
        return _lee(arguments)
    rule, save = options.rule(arguments), picture(arguments.plot)
    with cluster.executor(arguments.scheduler) as executor:
        W = weight_enumerator(rule, executor=executor, **_counting(arguments))
    save(lambda ax: plot.enumerator(W, ax).set_title(f"Weight enumerator, {title(rule)}"))
    box = "no box" if arguments.d is None else f"d = {to_text(arguments.d)}"
    whole = arguments.d is not None and len(W) > arguments.d * rule.s
    _report(arguments, rule, W, box, whole, d=arguments.d)


def check(arguments: Namespace) -> bool:
    if arguments.values == "-" and "-" in (arguments.file, arguments.dual_basis):
        raise InputError("only one of the rule and the values can come from standard input")
    rule, save = options.rule(arguments), picture(arguments.plot)
    keywords, values = _counting(arguments), None
    if arguments.values is not None:
        wanted = Problem.of(rule, arguments.d, arguments.max_weight).wanted
        found = read_values(arguments.values, arguments.column, wanted)
        values = [Complex(*x) if isinstance(x, tuple) else x for x in found]
    report = cross_check(rule, values=values, **keywords)
    save(lambda ax: plot.cross_check(report, ax))
    if arguments.json:
        keys = ("ok", "mismatches", "max_error", "method", "counts")
        emit(rule, arguments.coordinates, **{key: getattr(report, key) for key in keys})
    else:
        print(report)
    return report.ok


def _rational(arguments: Namespace) -> None:
    _refuse(arguments, "--rational", "d", "max_weight", "method", "plot", "scheduler")
    rule = options.rule(arguments)
    G = generating_function(rule, **options.job(arguments))
    if arguments.json:
        return emit(rule, arguments.coordinates, numerator=G.numerator, period=G.period)
    print(f"{heading(rule)}, no box, every weight\nW(z) = {G}")


def _lee(arguments: Namespace) -> None:
    _refuse(arguments, "--lee", "d", "method", "scheduler")
    rule, save = options.rule(arguments), picture(arguments.plot)
    W = lee_enumerator(rule, max_weight=arguments.max_weight, **options.job(arguments))
    q, name = rule.generators[0][0], f"Lee enumerator, {title(rule)}"
    save(lambda ax: plot.enumerator(W, ax).set(title=name, ylabel="words $M(a)$"))
    _report(arguments, rule, W, f"Lee metric mod {to_text(q)}", len(W) > q // 2 * rule.s, q=q)


def _refuse(arguments: Namespace, mode: str, *names: str) -> None:
    """Refuse the options that mean nothing in this mode, rather than ignore them."""
    for name in names:
        if getattr(arguments, name) not in (None, "auto"):
            flag = "-d" if name == "d" else f"--{name.replace('_', '-')}"
            raise InputError(f"{flag} does not go with {mode}; leave one of them out")


def _report(
    arguments: Namespace,
    rule: LatticeRule,
    W: WeightEnumerator,
    scope: str,
    whole: bool,
    **fields: object,
) -> None:
    if arguments.json:
        fields |= {"method": W.method, "counts": W.counts, "total": W(1)}
        return emit(rule, arguments.coordinates, **fields)
    print(f"{heading(rule)}, {scope}, weights 0 to {len(W) - 1} ({W.method})")
    table(("a", "M(a)"), ((a, count) for a, count in enumerate(W.counts) if count))
    print(f"Every other M(a) is 0. {'W(1) =' if whole else 'The sum is'} {to_text(W(1))}")


def _counting(arguments: Namespace) -> dict[str, Any]:
    if arguments.d is None and arguments.max_weight is None:
        raise InputError("give -d (the box), --max-weight (the last weight to count), or both")
    keywords = {key: getattr(arguments, key) for key in ("d", "max_weight", "method")}
    return keywords | options.job(arguments)


def _box(sub: ArgumentParser) -> None:
    sub.add_argument("-d", type=shared.integer, help="count in the box {-d..d}^s")
    sub.add_argument(
        "--max-weight", type=shared.integer, metavar="A", help="count up to this weight"
    )
    sub.add_argument("--method", choices=METHODS, default="auto", help="the exact engine")


def _kind(sub: ArgumentParser) -> None:
    add = sub.add_mutually_exclusive_group().add_argument
    add("--rational", action="store_true", help="give all of W(z), as a rational function")
    add("--lee", action="store_true", help="count words mod the first order, by Lee weight")


def _check_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add(
        "--values", metavar="FILE", help="your own M(0), M(1), ...; the default is the FFT method's"
    )


COMMANDS = [
    shared.Command(
        enumerator,
        "count the dual vectors by weight",
        [shared.rule, _box, _kind, shared.plot, shared.job, shared.cluster],
        [
            "-N 38 -g 1,7,11 -d 6",
            "vector.txt -N 2^20 -s 10 -d 10 --plot W.png",
            "-N 5 -g 1,2 --rational",
            "-N 8 -g 1,3,5 --lee",
        ],
    ),
    shared.Command(
        check,
        "compare floating-point counts with exact ones",
        [shared.rule, _box, shared.plot, shared.job, _check_options, shared.rule_column],
        ["-N 1021 -g 1,76,671,967 -d 40", "-N 38 -g 1,7,11 -d 6 --values mine.txt"],
    ),
]
