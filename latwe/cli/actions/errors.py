"""The subcommand that computes the worst-case error, and tabulates it beside the degree."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import Any

from ... import plot
from ...degrees.table import Bounds, at_size, bounds_by_size
from ...errors import InputError
from ...formats import reals
from ...rule import LatticeRule
from ...runtime.integers import brief, to_text
from ...runtime.jobs import Job
from ...worst_case import comparison
from ...worst_case.comparison import MOST_DIGITS
from ...worst_case.enclosure import Enclosure
from ...worst_case.evaluation import DIGITS, checked_digits, prefix_errors
from ...worst_case.weights import Space
from .. import cluster, options, shared, weights
from ..printing import emit, heading, note, picture, table, title

Size = tuple[int, int]  # N and s

DEGREE_SECONDS = 5.0
LEAST_DIGITS = 6
ALL_DIMENSIONS = 40  # a table of more shows only 1, 2, 5, 10, 20, … and the last


def error(arguments: Namespace) -> bool | None:
    checked_digits(arguments.digits)
    given, save = options.given(arguments), picture(arguments.plot)
    rule, name = given.rule, f"P_{arguments.alpha}"
    tabulated = arguments.by_dimension or arguments.embedded or arguments.plot is not None
    _refuse_unused(arguments, tabulated)
    levels = [2**m for m in given.levels()] if arguments.embedded else [rule.N]
    if arguments.values is not None:
        return _check(arguments, rule, levels)
    every = arguments.by_dimension or (tabulated and not arguments.embedded)
    dimensions = list(range(1, rule.s + 1)) if every else [rule.s]
    if len(dimensions) > ALL_DIMENSIONS and not arguments.json and arguments.plot is None:
        dimensions = _usual(rule.s)
    errors = _errors(
        arguments, rule, [(N, s) for N in levels for s in dimensions], arguments.digits
    )
    P = errors[rule.N, rule.s]
    seconds = DEGREE_SECONDS if arguments.time_limit is None else arguments.time_limit
    degrees = (
        bounds_by_size(rule, levels, dimensions, seconds, **options.job(arguments))
        if tabulated
        else {}
    )
    save(lambda ax: plot.errors(errors, degrees, arguments.alpha, ax, title(rule)))
    if arguments.json:
        rows = [
            {"N": N, "s": s, **_value(x), **_degree(degrees.get((N, s)))}
            for (N, s), x in errors.items()
        ]
        fields = {**_space(arguments), **_value(P), **({"table": rows} if tabulated else {})}
        emit(rule, arguments.coordinates, **fields)
    elif tabulated:
        print(f"{heading(rule)}, {_space_text(arguments)}")
        shown = set(dimensions if len(dimensions) <= ALL_DIMENSIONS else _usual(rule.s))
        lines = (
            (_size(N, arguments.embedded), s, str(x), _degree_text(degrees[N, s]))
            for (N, s), x in errors.items()
            if s in shown
        )
        table(("N", "s", name, "degree"), lines)
    else:
        print(f"{heading(rule)}, {_space_text(arguments)}\n{name} = {P}")
        root = Decimal(f"{P:e}").sqrt(Context(min(P.digits, 4), Emin=MIN_EMIN, Emax=MAX_EMAX))
        print(f"The worst-case error is its square root, about {root:g}.")
    return None


def _refuse_unused(arguments: Namespace, tabulated: bool) -> None:
    """Refuse the options that would have no effect, rather than ignore them."""
    checking = arguments.values is not None
    if arguments.least_digits is not None and not checking:
        raise InputError("--least-digits is for the check of --values; --digits is for the result")
    if arguments.least_digits is not None and arguments.least_digits < 1:
        raise InputError(f"--least-digits must be at least 1, not {brief(arguments.least_digits)}")
    if (arguments.least_digits or 0) > MOST_DIGITS:
        raise InputError(f"--least-digits can be at most {MOST_DIGITS}, since no more are judged")
    if arguments.plot is not None and checking:
        raise InputError("--plot does not go with --values; leave one of them out")
    if arguments.time_limit is not None:
        if checking or not tabulated:
            raise InputError("--time-limit is for the degrees of --by-dimension and --embedded")
        if not arguments.time_limit >= 0:
            raise InputError(f"--time-limit must be at least 0 seconds, not {arguments.time_limit}")


def _usual(s: int) -> list[int]:
    return [*(x * 10**k for k in range(7) for x in (1, 2, 5) if x * 10**k < s), s]


def _errors(
    arguments: Namespace, rule: LatticeRule, sizes: Iterable[Size], digits: int
) -> dict[Size, Enclosure]:
    """P_α at each size, by one pass for each N."""
    found: dict[Size, Any] = dict.fromkeys(sizes)
    by_level: dict[int, list[int]] = {}
    for N, s in found:
        by_level.setdefault(N, []).append(s)
    last = max(s for _, s in found)
    space = Space.of(last, **weights.keywords(arguments, last, digits))
    with (
        cluster.executor(arguments.scheduler) as executor,
        Job(executor=executor, **options.job(arguments)) as job,
    ):
        for N in sorted(by_level, reverse=True):  # so that a job past a limit is refused at once
            values = prefix_errors(at_size(rule, N), space, job, digits, by_level[N])
            found.update(zip(((N, s) for s in by_level[N]), values, strict=True))
    return found


def _check(arguments: Namespace, rule: LatticeRule, levels: list[int]) -> bool:
    """Compare a user's values with the proven ones."""
    reported = reals.read_errors(arguments.values, arguments.column)
    sizes = _sizes(arguments, rule, levels, reported)
    least = arguments.least_digits or LEAST_DIGITS
    longest = max(comparison.written_digits(entry.text) or 0 for entry in reported)
    digits = max(arguments.digits, comparison.digits_to_judge(max(longest, least)))
    errors = _errors(arguments, rule, sizes, digits)
    pairs = list(zip(sizes, reported, strict=True))
    verdicts = [comparison.judge(x.value, x.text, errors[size], least) for size, x in pairs]
    rows = [
        (*size, errors[size].rounded(arguments.digits), entry.text, verdict)
        for (size, entry), verdict in zip(pairs, verdicts, strict=True)
    ]
    wrong = sum(not verdict.ok for verdict in verdicts)
    if arguments.json:
        listed = [
            {"N": N, "s": s, **_value(P), "value": text, "right_digits": v.digits, "ok": v.ok}
            for N, s, P, text, v in rows
        ]
        emit(rule, arguments.coordinates, **_space(arguments), ok=not wrong, values=listed)
    else:
        print(f"{heading(rule)}, {_space_text(arguments)}")
        lines = (
            (N, s, str(P), text, v.digits, "" if v.ok else "wrong") for N, s, P, text, v in rows
        )
        table(("N", "s", f"P_{arguments.alpha}", "your value", "right digits", ""), lines)
        right = f"right to {least} digits, or to the last that is written"
        print(
            f"FAILED: {wrong} of {len(rows)} are not {right}."
            if wrong
            else f"OK: each value is {right}."
        )
    if wrong and all(verdict.ok or verdict.is_root for verdict in verdicts):
        note("the values that fail are square roots of P_alpha, which is the squared error")
    return not wrong


def _sizes(
    arguments: Namespace, rule: LatticeRule, levels: list[int], reported: list[reals.Reported]
) -> list[Size]:
    """The N and s that each of a user's values is for."""
    count, path = len(reported), arguments.values
    if reported and any(entry.s is not None or entry.N is not None for entry in reported):
        sizes = [(rule.N if x.N is None else x.N, rule.s if x.s is None else x.s) for x in reported]
        for N, s in sizes:
            if not 1 <= s <= rule.s:
                raise InputError(
                    f"{path} has a value for s={brief(s)}, but the rule has s={rule.s}"
                )
            if N != rule.N and (rule.rank > 1 or N < 1 or rule.N % N):
                raise InputError(
                    f"{path} has a value for N={brief(N)}, which is neither the rule's "
                    f"N={brief(rule.N)} nor, at rank 1, a divisor of it"
                )
        return sizes
    every = arguments.by_dimension or (count > 1 and not arguments.embedded)
    sizes = [(N, s) for N in levels for s in (range(1, rule.s + 1) if every else [rule.s])]
    if count != len(sizes):
        raise InputError(
            f"{path} has {count} values, where the table has {len(sizes)} rows, from "
            f"N={brief(sizes[0][0])} and s={sizes[0][1]}; give a column named s or N to place them"
        )
    return sizes


def _space(arguments: Namespace) -> dict[str, object]:
    return {"alpha": arguments.alpha, "space": arguments.space, "digits": arguments.digits}


def _space_text(arguments: Namespace) -> str:
    orders = "" if arguments.order_weights is None else f", order weights {arguments.order_weights}"
    return f"{arguments.space.title()} space, weights {arguments.weights or 1}{orders}"


def _value(P: Enclosure) -> dict[str, str]:
    lower, upper = P.decimal_bounds()
    return {"p_alpha": str(P), "lower": lower, "upper": upper}


def _degree(bounds: Bounds | None) -> dict[str, object]:
    exact = bounds[0] if bounds and bounds[0] == bounds[1] else None
    return {"degree": exact, "degree_bounds": bounds}


def _degree_text(bounds: Bounds | None) -> str:
    return " to ".join(map(to_text, dict.fromkeys(bounds))) if bounds else "?"


def _size(N: int, as_power: bool) -> str:
    return f"2^{N.bit_length() - 1}" if as_power else to_text(N)


def _error_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--digits", type=shared.integer, default=DIGITS, help=f"to prove, {DIGITS} by default")
    add("--by-dimension", action="store_true", help="tabulate over the first 1, 2, ... coordinates")
    add("--embedded", action="store_true", help="tabulate over N = 2^m, up to the rule's N")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"for all the degrees of a table, {DEGREE_SECONDS:g} by default; then it has bounds",
    )
    add("--values", metavar="FILE", help="check your own values of P_alpha")
    add(
        "--least-digits",
        type=shared.integer,
        metavar="D",
        help=f"that must be right in each of the values, {LEAST_DIGITS} by default",
    )


COMMANDS = [
    shared.Command(
        error,
        "compute the squared worst-case error P_alpha, with proven digits",
        [
            shared.rule,
            weights.group,
            _error_options,
            shared.rule_column,
            shared.plot,
            shared.job,
            shared.cluster,
        ],
        [
            "-N 1000 -g 1,297,363 --alpha 4 --weights 1,0.5,0.25",
            'vector.txt -s 100 --weights "1/j^2" --embedded --plot error.png',
            'vector.txt -s 20 --weights "j^-3" --order-weights "factorial(j)" --by-dimension',
            "vector.txt -s 10 --alpha 4 --weights weights.txt --values mine.txt",
        ],
    ),
]
