"""`cbc`: its arguments, its limits and its result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...embedding import least_level
from ...errors import InputError
from ...rule import LatticeRule
from ...runtime import limits
from ...runtime.integers import brief, integer, sequence
from ...runtime.jobs import Job, Progress
from ..enclosure import Enclosure
from ..evaluation import prefix_errors
from ..weights import OrderWeights, Space, Weights
from . import search
from .terms import Maker

MAX_POINTS = 2**32 - 1  # the tables hold residues in 32 bits


@dataclass(frozen=True, repr=False)
class CBCResult:
    """What `cbc` returns: the `rule`, and in `errors[j]` P_α of its first j + 1 coordinates."""

    rule: LatticeRule
    errors: tuple[Enclosure, ...]

    def __repr__(self) -> str:
        return f"<CBCResult {self.rule!r}, with P_alpha = {self.errors[-1]}>"


def cbc(
    s: int,
    *,
    N: int,
    weights: Weights,
    alpha: int = 2,
    order_weights: OrderWeights = None,
    space: str = "korobov",
    embedded_from: int | None = None,
    start: Sequence[int] | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> CBCResult:
    """Build a rank-1 rule component by component, for a small worst-case error P_α.

    Each component is proven to minimise P_α among the units from 1 to N/2, given those before it.
    A tie goes to the least, so the vector is the same on every machine. It takes O(s·N·log N) time.

    Parameters
    ----------
    s : int
        The dimension.
    N : int
        The number of points: a prime, a power of two or any other.
    weights, alpha, order_weights, space
        As in `p_alpha`. The weights say how much each coordinate matters, as in lambda j: j**-2.
    embedded_from : int, optional
        Be good at each power of two from this one up to N. Each component then minimises the worst
        ratio of P_α to that of the vector built for that number of points alone.
    start : sequence of int, optional
        Up to s leading components, which are kept as they are.
    threads, progress
        As in `weight_enumerator`. They never change the result.

    Returns
    -------
    CBCResult
        It has `rule`, and `errors`, in which entry j is `p_alpha` of the first j + 1 coordinates.

    Examples
    --------
    >>> built = cbc(6, N=1000, alpha=4, weights=lambda j: j**-2)
    >>> built.rule.g
    (1, 297, 363, 51, 439, 477)
    >>> f"{built.errors[-1]:.6e}"
    '5.935141e-6'
    """
    s = dimension(s)
    sizes(N, embedded_from)
    request = Request.of(N, Space.of(s, alpha, weights, order_weights, space), embedded_from, start)
    with Job(threads, progress) as job:
        return build(request, job)


def dimension(s: int) -> int:
    """The checked dimension."""
    s = integer(s, "s", 1)
    limits.check_size(s, limits.MAX_CONSTRUCTED_DIMENSION, "the dimension to construct a rule in")
    return s


def sizes(N: int, embedded_from: int | None) -> tuple[int, int]:
    """The checked N and least level. They are checked before the weights, which can take long."""
    N = integer(N, "N", 1)
    limits.check_size(N, MAX_POINTS, "N", "`construct` builds larger rules, for their degree")
    return N, least_level(N, embedded_from)


class Request(NamedTuple):
    """The checked arguments."""

    N: int
    space: Space
    least_N: int  # at which an embedded rule is to be good, and otherwise N
    start: list[int]

    @classmethod
    def of(
        cls, N: int, space: Space, embedded_from: int | None, start: Sequence[int] | None
    ) -> "Request":
        N, least = sizes(N, embedded_from)
        given = [] if start is None else sequence(start, "start", "integers")
        if len(given) > space.s:
            raise InputError(
                f"start has {len(given)} components, but s={space.s}; raise s, or shorten start"
            )
        kept = [integer(z, f"component {j} of start") % N for j, z in enumerate(given, 1)]
        return cls(N, space, least, kept or [1])


def build(request: Request, job: Job, report: Callable[[int], None] = lambda _: None) -> CBCResult:
    """Construct the rule, and `report` each new component as soon as it is proven."""
    g = list(request.start)
    if len(g) < request.space.s:
        finder = _search(request, job)
        for z in g:
            finder.extend(z)
        job.begin(request.space.s - len(g), "components")
        while len(g) < request.space.s:
            g.append(finder.extend())
            report(g[-1])
            job.advance()
        del finder  # with its tables
    rule = LatticeRule(request.N, g)
    return CBCResult(rule, prefix_errors(rule, request.space, job))


def _search(request: Request, job: Job) -> search.Search:
    """Refuse a job that is too large, or else set it up."""
    N, space, least, _ = request
    maker = Maker(space, job.poll)
    levels = [least << i for i in range((N // least).bit_length())] if least < N else []
    size, seconds = map(sum, zip(*(search.cost(n, maker) for n in [*levels, N]), strict=True))
    what = f"cbc for N={brief(N)}, s={space.s} and alpha={space.alpha}"
    limits.check_memory(size, what, search.ADVICE)
    limits.check_work(seconds * space.s, what, search.ADVICE)
    return search.Search(N, maker, job, [search.Search(n, maker, job) for n in levels])
