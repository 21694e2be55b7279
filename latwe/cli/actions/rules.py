"""The subcommands that find a rule of a high degree: construct and search."""

import contextlib
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Callable, Iterator

from ...construction import construct as construction
from ...construction import units
from ...construction.goals import Fewest, Highest
from ...construction.results import Construction
from ...optimal import fewest
from ...rule import LatticeRule
from ...runtime.integers import brief, to_text
from .. import cluster, delivery, options, shared, weights
from ..printing import as_options, emit, heading, note

HOPELESS_SECONDS = 10**7  # some months; the estimate of a proof is rough


def search(arguments: Namespace) -> None:
    delivery.check_output(arguments)

    def watch(seconds: float) -> None:
        if seconds > HOPELESS_SECONDS and arguments.time_limit is None:
            note(
                "A proof of the fewest points is out of reach at this size. "
                f"`latwe construct -s {arguments.s} --degree {arguments.degree}` finds a good rule "
                "in seconds, and Ctrl-C prints the best so far."
            )

    run = fewest.Search(arguments.s, arguments.degree, arguments.max_rank, watch)

    def deliver() -> None:
        if result := run.result:
            delivery.deliver(arguments, result.rule, lambda: _print_search(arguments, result))

    with _delivering(deliver), cluster.executor(arguments.scheduler) as executor:
        job = options.job(arguments)
        run.run(arguments.time_limit, arguments.checkpoint, executor=executor, **job)


def construct(arguments: Namespace) -> None:
    delivery.check_output(arguments)
    names = ("s", "degree", "N", "max_rank", "embedded_from", "coprime")
    asked = {name: getattr(arguments, name) for name in names}
    gammas = None if arguments.weights is None else weights.parse(arguments.weights, "--weights")
    goal = construction.goal_of(**asked, weights=gammas)
    any_rank = arguments.max_rank is None and not arguments.coprime
    if any_rank and isinstance(goal, Fewest) and _holds_rank_1(arguments.output):
        note(f"{arguments.output} holds a rule of rank 1; a .json file would allow any rank")
        goal = goal._replace(max_rank=1)
    least_N = goal.least_N if isinstance(goal, Highest) and goal.embedded else 1
    found: deque[Construction] = deque(maxlen=1)

    def deliver() -> None:
        if found:
            built = found[-1]
            delivery.deliver(arguments, built.rule, lambda: _print_built(arguments, built), least_N)
            _warn_of_few_values(built.rule)

    with _delivering(deliver), cluster.executor(arguments.scheduler) as executor:
        job = options.job(arguments)
        construction.build(
            goal, arguments.time_limit, arguments.seed, found.append, executor=executor, **job
        )


@contextlib.contextmanager
def _delivering(deliver: Callable[[], None]) -> Iterator[None]:
    """Hand over the best rule when the block ends, even by Ctrl-C or a failed cluster."""
    try:
        yield
    except (KeyboardInterrupt, MemoryError, cluster.ClusterFailed):
        delivery.after_a_bad_end(deliver)
        raise
    deliver()


def _holds_rank_1(output: str | None) -> bool:
    return output not in (None, "-") and not str(output).lower().endswith(".json")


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


def _print_built(arguments: Namespace, built: Construction) -> None:
    rule = built.rule
    if arguments.json:
        keys = ("degree", "method", "lower_bound", "upper_bound", "optimal", "embedded", "planted")
        fields = {key: value for key in keys if (value := getattr(built, key)) is not None}
        return emit(rule, None, generators=rule.generators, **fields)
    print(f"{heading(rule)}: degree {to_text(built.degree)} ({built.method})")
    print(delivery.rule_line(arguments, rule))
    if built.embedded:
        degrees = ", ".join(to_text(level["degree"]) for level in built.embedded)
        print(f"The degrees from N = {brief(built.embedded[0]['N'])} up are {degrees}.")
    if built.planted:
        print(
            "The last component was planted: it holds the degree down to one that could be proven "
            "in the time. A longer --time-limit may give a higher degree."
        )
    verdict = "Optimal" if built.optimal else "Proven bound"
    if built.lower_bound is not None:
        print(f"{verdict}: any rule of this degree has at least {brief(built.lower_bound)} points.")
    elif built.upper_bound is not None:
        vectors = "no vector whose components are coprime to N"
        print(f"{verdict}: {vectors} has a degree above {brief(built.upper_bound)}.")


def _warn_of_few_values(rule: LatticeRule) -> None:
    """Such a coordinate is integrated as if by a rule with only so many points."""
    values = units.distinct_values(rule)
    if poor := sum(count * count < rule.N for count in values):
        others = f", and {poor} of the {rule.s} take fewer than sqrt(N)" if poor > 1 else ""
        note(
            f"warning: coordinate {values.index(min(values)) + 1} takes only {brief(min(values))} "
            f"distinct values{others}. That is bad for most integrands. With --coprime each takes "
            "N values, though N may be larger."
        )


def _construct_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("-s", type=shared.integer, required=True, metavar="DIM", help="the dimension")
    add("--degree", type=shared.integer, help="seek few points for at least this degree")
    add("-N", type=shared.integer, metavar="N", help="or a high degree for exactly so many points")
    add("--max-rank", type=shared.integer, metavar="RANK", help="the default is any rank")
    add(
        "--coprime",
        action="store_true",
        help="rank 1 with components coprime to N, so that each coordinate takes N values",
    )
    add(
        "--embedded-from",
        type=shared.integer,
        metavar="N0",
        help="be good at N0, 2*N0, ..., N points, for powers of two such as 1024",
    )
    add(
        "--weights",
        metavar="WEIGHTS",
        help="with -N, those of the error P_2, which breaks ties and orders the components: "
        f"{weights.FORMS}; the default is 0.2/j^2",
    )
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="the default is 10")
    add("--seed", type=shared.integer, default=0, help="another one makes other tries")


def _search_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("-s", type=shared.integer, required=True, metavar="DIM", help="the dimension")
    add("--degree", type=shared.integer, required=True, help="the least degree")
    add("--max-rank", type=shared.integer, metavar="RANK", help="the default is any rank")
    add("--time-limit", type=float, metavar="SECONDS", help="after this, print the best so far")
    add("--checkpoint", metavar="FILE", help="keep the state here, and resume from it")


COMMANDS = [
    shared.Command(
        construct,
        "build a good rule in seconds",
        [shared.output, shared.job, shared.cluster, _construct_options],
        [
            "-s 10 -N 2^20 -o rule.txt",
            "-s 8 --degree 10 --coprime",
            "-s 5 -N 2^20 --embedded-from 2^10",
        ],
    ),
    shared.Command(
        search,
        "find the rule with the fewest points for a degree",
        [shared.output, shared.job, shared.cluster, _search_options],
        ["-s 4 --degree 4 -o rule.json", "-s 5 --degree 9 --checkpoint state.json --time-limit 60"],
    ),
]
