"""Jobs at the edges of each method, against the more general way that they would otherwise take."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from unittest import mock

from measure import duration, ratio, rule, size, table, timed

from latwe import fft_enumerator, generating_function, screen, weight_enumerator
from latwe.degrees import screen as screening
from latwe.enumerators import rational
from latwe.enumerators.modular import engine as modular
from latwe.runtime import costs

SCREENED = 2000


def multipliers(N: int) -> list[int]:
    rng = random.Random(0)
    return [rng.randrange(N) | 1 for _ in range(SCREENED)]


def row(
    name: str, job: Callable[..., object], other: str, switch: tuple[object, str, object]
) -> list[str]:
    """Time a job on one thread, as it is and with one attribute replaced by `switch`."""
    call = partial(job, threads=1)
    ours = timed(call)
    with mock.patch.object(*switch):
        general = timed(call)
    return [name, duration(ours), other, duration(general), ratio(general / ours)]


def speed() -> None:
    def rows() -> Iterator[list[str]]:
        yield row(
            f"the modular engine at {size(2**20, 100, 2)}",
            partial(weight_enumerator, rule(2**20, 100), 2, method="modular"),
            "the recurrence",
            (modular, "MOST_GROUP_DEGREE", 0),
        )
        yield row(
            f"`fft_enumerator` at {size(2**20, 5, 100)}",
            partial(fft_enumerator, rule(2**20, 5), 100),
            "no closed form",
            (costs, "FFT_QUOTIENT", 1.0),
        )
        yield row(
            f"`generating_function` at {size(65521, 3)}",
            partial(generating_function, rule(65521, 3)),
            "the exact engines",
            (rational, "PARTIAL_FRACTIONS_POINTS", 2**64),
        )
        for s in (4, 8, 16):
            yield row(
                f"`screen`, {SCREENED} Korobov rules at {size(2**128, s)}",
                partial(screen, 2**128, multipliers(2**128), s=s),
                "the general search",
                (screening, "FEEDING_DIMENSION", 0),
            )

    header = ["Job", "Time", "Baseline", "Its time", "Ratio"]
    table("Long boxes, wide boxes and long moduli, on one thread", header, rows())
