"""The subcommands that count dual vectors."""

from argparse import Namespace
from typing import Any

from ... import plot
from ...enumerators.check import cross_check
from ...enumerators.counting import weight_enumerator
from ...errors import InputError
from ...formats.shapes import read_values
from ...runtime.integers import to_text
from .. import options
from ..printing import emit, heading, picture, table, title


def enumerator(arguments: Namespace) -> None:
    rule, save = options.rule(arguments), picture(arguments.plot)
    with options.executor(arguments.scheduler) as executor:
        W = weight_enumerator(rule, executor=executor, **_counting(arguments))
    save(lambda ax: plot.enumerator(W, ax).set_title(f"Weight enumerator, {title(rule)}"))
    if arguments.json:
        return emit(
            rule, arguments.coordinates, d=arguments.d, method=W.method, counts=W.counts, total=W(1)
        )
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
        emit(rule, arguments.coordinates, **{key: getattr(report, key) for key in keys})
    else:
        print(report)
    return report.ok


def _counting(arguments: Namespace) -> dict[str, Any]:
    if arguments.d is None and arguments.max_weight is None:
        raise InputError("give -d (the box), --max-weight (the last weight to count), or both")
    keywords = {key: getattr(arguments, key) for key in ("d", "max_weight", "method")}
    return keywords | options.job(arguments)
