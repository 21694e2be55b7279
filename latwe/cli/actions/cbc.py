"""The subcommand that builds a rule for a small worst-case error."""

import contextlib
import warnings
from argparse import ArgumentParser, Namespace

from ...errors import InputError, LimitError
from ...formats import vectors
from ...formats.sheet import Entry
from ...rule import LatticeRule
from ...runtime import files
from ...runtime.integers import brief
from ...runtime.jobs import Job
from ...worst_case.cbc import construction
from ...worst_case.enclosure import Enclosure
from ...worst_case.weights import Space
from .. import delivery, options, shared, weights
from ..printing import emit, heading, note


def cbc(arguments: Namespace) -> None:
    if arguments.weights is None and arguments.order_weights is None:
        raise InputError(
            'cbc needs --weights, which say how much each coordinate matters; try "1/j^2"'
        )
    delivery.check_output(arguments)
    s = construction.dimension(arguments.s)
    N, start = _start(arguments)
    construction.sizes(N, arguments.embedded_from)
    space = Space.of(s, **weights.keywords(arguments, s))
    request = construction.Request.of(N, space, arguments.embedded_from, start)
    g = list(request.start)
    try:
        with Job(**options.job(arguments)) as job:
            built = construction.build(request, job, g.append)
    except (KeyboardInterrupt, MemoryError, LimitError) as cause:
        if isinstance(cause, KeyboardInterrupt) or len(g) > len(request.start):
            delivery.after_a_bad_end(lambda: _deliver(arguments, request, LatticeRule(N, g), ()))
        raise
    _deliver(arguments, request, built.rule, built.errors)


def _start(arguments: Namespace) -> tuple[int, tuple[int, ...]]:
    """N, and the components that are given."""
    if arguments.start_file is None:
        if arguments.N is None:
            raise InputError("cbc needs the number of points: give -N")
        return arguments.N, ()
    rule, entry = vectors.read(arguments.start_file, arguments.N, None)
    name = files.label(arguments.start_file)
    if rule.rank > 1:
        raise InputError(f"--start needs a vector, but the rule in {name} has rank {rule.rank}")
    g = rule.g[: arguments.s]
    replaces = arguments.output not in (None, "-") and files.same(
        arguments.start_file, arguments.output
    )
    if replaces and not _holds_only(arguments.start_file, entry, rule.N, g):
        raise InputError(
            f"-o would overwrite {name}, which holds more than {len(g)} components for "
            f"N={brief(rule.N)}; give another file"
        )
    if arguments.embedded_from is None and 1 < entry.least_N < rule.N:
        note(f"{name} is embedded; to keep it so, add --embedded-from {entry.least_N}")
    return rule.N, g


def _holds_only(path: str, entry: Entry, N: int, g: tuple[int, ...]) -> bool:
    """Whether a rule that begins with these components keeps all that a file has."""
    if entry.N is None:
        return tuple(entry.g) == g
    with contextlib.suppress(InputError), warnings.catch_warnings(action="ignore"):
        whole = vectors.read_rule(path)  # a table of several rules is refused
        return (whole.N, whole.g) == (N, g)
    return False


def _deliver(
    arguments: Namespace,
    request: construction.Request,
    rule: LatticeRule,
    errors: tuple[Enclosure, ...],
) -> None:
    least_N = request.least_N if request.least_N < request.N else 1
    delivery.deliver(arguments, rule, lambda: _print(arguments, rule, errors, least_N), least_N)


def _print(
    arguments: Namespace, rule: LatticeRule, errors: tuple[Enclosure, ...], least_N: int
) -> None:
    """Without errors, the job was cut short."""
    if arguments.json:
        return emit(
            rule,
            None,
            generators=rule.generators,
            **({"embedded_from": least_N} if least_N > 1 else {}),
            alpha=arguments.alpha,
            space=arguments.space,
            p_alpha=str(errors[-1]) if errors else None,
            errors=list(map(str, errors)),
        )
    embedded = f", embedded from N = {least_N}" if least_N > 1 else ""
    outcome = f"P_{arguments.alpha} = {errors[-1]}" if errors else "stopped early"
    print(f"{heading(rule)}{embedded}: {outcome}")
    print(delivery.rule_line(arguments, rule))
    if not errors:
        source = arguments.output or "FILE"
        print(f"To go on from these components, repeat the command with --start {source}.")


def _options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("-s", type=shared.integer, required=True, metavar="DIM", help="the dimension")
    add("-N", type=shared.integer, metavar="N", help='the number of points, such as 1021 or "2^20"')
    add(
        "--embedded-from",
        type=shared.integer,
        metavar="N0",
        help="be good at N0, 2*N0, ..., N, which are powers of two",
    )
    add(
        "--start",
        dest="start_file",
        metavar="FILE",
        help="keep the components of this vector, and go on from them",
    )


COMMANDS = [
    shared.Command(
        cbc,
        "build a rule for a small worst-case error, component by component",
        [shared.output, shared.job, weights.group, _options],
        [
            '-s 100 -N 2^16 --weights "1/j^2" -o rule.txt',
            '-s 200 --weights "1/j^2" --start rule.txt -o rule.txt',
            '-s 12 -N 2^15 --embedded-from 2^9 --alpha 4 --weights "0.5^j"',
        ],
    )
]
