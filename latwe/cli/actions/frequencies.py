"""The subcommand that lists dual vectors: the frequencies that a rule takes for constants."""

from argparse import ArgumentParser, Namespace

import numpy as np

from ...degrees.duals import dual_vectors
from ...runtime.integers import to_text
from .. import options, shared
from ..printing import emit, heading, sparse, table

Terms = list[tuple[int, int]]
SPARE_BITS = 64  # k·g is almost never 0 modulo N·2^64, so whole Korobov powers are seldom needed


def aliases(arguments: Namespace) -> None:
    given, chosen = options.given(arguments), arguments.coordinates
    rule = given.rule
    keywords = {"d": arguments.d, "limit": arguments.limit, **options.job(arguments)}
    vectors = dual_vectors(rule, arguments.max_weight, **keywords)
    numbers = np.array(chosen or range(1, rule.s + 1))
    found = [list(zip(numbers[k != 0].tolist(), k[k != 0].tolist(), strict=True)) for k in vectors]
    weights = [sum(abs(x) for _, x in k) for k in found]
    is_power = rule.N > 1 and rule.N.bit_count() == 1
    has_levels = is_power and (bool(given.written) or given.multiplier is not None)
    levels = [_last_level(given, k) for k in found] if has_levels else None
    if arguments.json:
        last = None if levels is None else [m and 2**m for m in levels]
        return emit(rule, chosen, vectors=vectors.tolist(), weights=weights, dual_up_to=last)
    print(f"{heading(rule)}: {_summary(arguments, len(found))}")
    if found and levels:
        ends = (("every N", "-") if m is None else (f"2^{m}", f"2^{m + 1}") for m in levels)
        rows = ((a, *end, sparse(k)) for a, end, k in zip(weights, ends, found, strict=True))
        table(("weight", "dual up to", "gone at", "vector"), rows)
        if None in levels:
            print(
                "Where k·g is exactly 0, the vector is dual at every N: no more points remove it."
            )
    elif found:
        table(("weight", "vector"), zip(weights, map(sparse, found), strict=True))


def _last_level(given: options.Given, k: Terms) -> int | None:
    """The largest m with k·g ≡ 0 (mod 2^m), for g as it was written. None means that k·g = 0."""
    if (a := given.multiplier) is None:
        product = sum(x * given.written[j - 1] for j, x in k)
    else:
        modulus = given.rule.N << SPARE_BITS
        product = sum(x * pow(a, j - 1, modulus) for j, x in k) % modulus
        product = product or sum(x * a ** (j - 1) for j, x in k)
    return (product & -product).bit_length() - 1 if product else None


def _summary(arguments: Namespace, pairs: int) -> str:
    top, d = arguments.max_weight, arguments.d
    amount = f"{pairs} pair{'s' * (pairs > 1)} of dual vectors" if pairs else "no dual vector"
    weight = (
        " of the least weight" * (pairs > 0) if top is None else f" up to weight {to_text(top)}"
    )
    return amount + weight + ("" if d is None else f" in the box d = {to_text(d)}")


def _aliases_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("--max-weight", type=shared.integer, metavar="A", help="the default is the least weight")
    add("-d", type=shared.integer, help="list only those in the box {-d..d}^s")
    add("--limit", type=shared.integer, default=10**6, help="refuse more pairs than this (10^6)")


COMMANDS = [
    shared.Command(
        aliases,
        "list the dual vectors, the frequencies that are missed",
        [shared.rule, shared.job, _aliases_options],
        ["-N 38 -g 1,7,11", "vector.txt -N 2^13 --coordinates 2-5 --max-weight 8"],
    ),
]
