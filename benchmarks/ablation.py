"""What each strategy of `construct` is worth: switch it off, and see which goals get worse.

    python benchmarks/ablation.py [--work SECONDS] [--seeds COUNT] [STRATEGY ...]

Each run gets a fixed count of work on one thread, and no clock. So the table does not depend on
the machine's speed or load. A strategy is run only on the goals that use it.
"""

import argparse
import contextlib
import functools
import math
import statistics
from collections.abc import Iterator
from unittest import mock

from latwe.construction.construct import follow_plan, goal_of
from latwe.construction.for_degree import codes, orbits, packings
from latwe.construction.for_degree import plan as for_degree
from latwe.construction.for_points import (
    cbc,
    digit_by_digit,
    greedy,
    ordering,
    stretched_codes,
)
from latwe.construction.goals import Fewest, Highest
from latwe.construction.portfolio import Portfolio
from latwe.runtime.jobs import Job

FOR_DEGREE = [(3, 40), (4, 23), (5, 11), (5, 100), (6, 7), (8, 10), (8, 60), (10, 13), (13, 40)]
FOR_DEGREE += [(16, 7), (22, 5), (28, 6), (24, 30), (40, 20), (50, 6), (60, 40), (100, 30)]
FOR_DEGREE += [(300, 24), (1000, 4), (5, 10**9), (11, 100), (12, 200), (40, 100), (60, 200)]
FOR_POINTS = [(4, 2**12), (4, 2**20), (5, 999983), (6, 2**16), (8, 2**14), (10, 2**20)]
FOR_POINTS += [(14, 65521), (16, 2**18), (24, 2**20), (30, 2**14), (100, 2**14), (60, 2**20)]
FOR_POINTS += [(6, 2**40), (12, 2**30), (16, 2**31 - 1), (20, 2**40), (26, 2**30), (36, 2**30)]
FOR_POINTS += [(60, 2**27 + 1), (50, 2**32), (100, 2**30), (200, 2**28 + 1), (1000, 2**32)]
FOR_POINTS += [(4, 10**9 + 7), (8, 10**10 + 19), (10, 10**12 + 39), (14, 10**15 + 37)]
FOR_POINTS += [(18, 2**61 - 1), (24, 10**12 + 39), (30, 10**9 + 7), (34, 2**14), (130, 2**20)]
FOR_POINTS += [(6, 2**26), (10, 2**24)]
EMBEDDED = [(3, 2**16, 2**6), (5, 2**20, 2**10), (10, 2**20, 2**10), (20, 2**16, 2**8)]
EMBEDDED += [(100, 2**16, 2**10), (14, 2**14, 2**6)]
GOALS = [
    *(goal_of(s, degree) for s, degree in FOR_DEGREE),
    *(goal_of(s, N=N) for s, N in FOR_POINTS),
    *(goal_of(s, N=N, embedded_from=least) for s, N, least in EMBEDDED),
]

# Steps that are taken once. One that is switched off finds nothing.
STEPS = {
    "logarithms": (codes, "by_logarithms"),
    "powers": (codes, "by_powers"),
    "digits": (codes, "by_digits"),
    "blocks": (for_degree, "_by_blocks"),
    "stretching": (stretched_codes, "by_code"),
}
# Strategies of the portfolio, each told by its function and its arguments after the goal.
STRATEGIES = {
    "orbits": lambda f, *_: f is orbits._try,
    "shipped-packings": lambda f, *rest: f is packings._anneal and rest[0] is not None,
    "annealed-incumbent": lambda f, *rest: f is packings._anneal and rest[0] is None,
    "korobov": lambda f, *rest: f is cbc.by_bases and rest == (True, True),
    "cbc-bases": lambda f, *rest: f is cbc.by_bases and rest == (False, True),
    "cbc-degree": lambda f, *_: f is cbc.for_higher_degree,
    "greedy": lambda f, *_: f is greedy.strategy,
    "digit-by-digit": lambda f, *_: f is digit_by_digit.by_beam,
    "cbc-p2": lambda f, *rest: f is cbc.for_less_error and not rest[1],
    "cbc-p2-pairs": lambda f, *rest: f is cbc.for_less_error and rest[1],
    "exchanges": lambda f, *_: f is ordering.by_exchanges,
}


@contextlib.contextmanager
def without(absent: str | None, used: set[str]) -> Iterator[None]:
    """Switch one strategy off, and note the names of those that could have mattered."""
    whole_run = Portfolio.run

    def run(portfolio, strategies, *arguments, **keywords):
        names = [
            next((name for name, test in STRATEGIES.items() if test(x.func, *x.args[1:])), "")
            for x in strategies
        ]
        used.update(names)
        kept = [x for x, name in zip(strategies, names, strict=True) if name != absent]
        whole_run(portfolio, kept, *arguments, **keywords)
        portfolio.spent += math.inf if strategies and not kept else 0

    def step(name, function, *arguments):
        found = None if name == absent else function(*arguments)
        used.update([name] if found or name in ("blocks", "stretching") else [])
        return found

    with contextlib.ExitStack() as stack:
        stack.enter_context(mock.patch.object(Portfolio, "run", run))
        for name, (module, attribute) in STEPS.items():
            wrapped = functools.partial(step, name, getattr(module, attribute))
            stack.enter_context(mock.patch.object(module, attribute, wrapped))
        yield


def outcome(goal: Fewest | Highest, work: float, seeds: int) -> tuple[float, float]:
    """Means of two logarithms, of which less is better.

    The first is of N, or of 1 over the least weight at a level. The second is of P_2 at a level.
    """
    found = []
    for seed in range(seeds):
        with Job(1) as job:
            portfolio = Portfolio(job, seed, lambda _: None, work, binding=True)
            follow_plan(goal, portfolio)
        first, _, tie = portfolio.incumbent.merit
        if isinstance(goal, Fewest):
            found.append((math.log(-first), 0))
        else:
            error = -tie if isinstance(tie, float) and math.isfinite(tie) else 0
            found.append((-math.log(first) / len(goal.levels), error / len(goal.levels)))
    return statistics.fmean(x for x, _ in found), statistics.fmean(y for _, y in found)


def label(goal: Fewest | Highest) -> str:
    if isinstance(goal, Fewest):
        return f"s={goal.s} ρ={goal.degree}"
    N = goal.N if goal.N & (goal.N - 1) else f"2^{goal.N.bit_length() - 1}"
    return f"s={goal.s} N={N}{' embedded' * goal.embedded}"


def change(goal: Fewest | Highest, whole: tuple[float, float], part: tuple[float, float]) -> str:
    """How a result differs without a strategy: in N or the least weight, or else in P_2."""
    if abs(part[0] - whole[0]) > 1e-3:
        if isinstance(goal, Fewest):
            exponent = (part[0] - whole[0]) / math.log(10)
            return f"N ×{10**exponent:.3g}" if exponent < 6 else f"N ×10^{exponent:.0f}"
        return f"weight ×{math.exp(whole[0] - part[0]):.3f}"
    return f"P_2 ×{math.exp(part[1] - whole[1]):.2f}" if abs(part[1] - whole[1]) > 0.02 else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="STRATEGY", default=[*STEPS, *STRATEGIES])
    parser.add_argument("--work", type=float, default=1, help="for each run")
    parser.add_argument("--seeds", type=int, default=2)
    arguments = parser.parse_args()
    changes: dict[str, list[str]] = {name: [] for name in arguments.names}
    for goal in GOALS:
        used: set[str] = set()
        with without(None, used):
            whole = outcome(goal, arguments.work, arguments.seeds)
        for name in used & changes.keys():
            with without(name, set()):
                text = change(goal, whole, outcome(goal, arguments.work, arguments.seeds))
            changes[name].append(text and f"{label(goal)}: {text}")
    print("| Without | Goals that use it | What changes |\n|---|--:|---|")
    for name, texts in changes.items():
        print(f"| {name} | {len(texts)} | {'; '.join(filter(None, texts)) or 'nothing'} |")


if __name__ == "__main__":
    main()
