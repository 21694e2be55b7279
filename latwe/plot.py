"""Pictures of an enumerator, a profile, a cross-check and errors. They need the `plot` extra.

Each function draws on the matplotlib axes `ax`, or on new ones, and returns them.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from .enumerators.check import CrossCheck
from .enumerators.polynomial import WeightEnumerator
from .errors import InputError
from .runtime import extras
from .runtime.integers import integer, quote, sequence, to_text
from .worst_case.enclosure import Enclosure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["cross_check", "enumerator", "profile"]

LABELLED_DROPS = 12
# The least degree of each colour of the heat map. The low ones matter most, so they are finest.
SHADES = (0, 1, 2, 4, 6, 8, 12, 16, 32, 64, 256, 1024)
LINEAR_DIMENSIONS = 16  # past this, the map's axis of dimensions is logarithmic
LABELLED_LEVELS = 32  # the rows of the map that have room for text
MAP_DIGITS = 95  # and the digits that fit across it


def enumerator(W: WeightEnumerator, ax: "Axes | None" = None) -> "Axes":
    """The nonzero counts against the weight. The data are log₁₀ M(a), so any size can be drawn."""
    if not isinstance(W, WeightEnumerator):
        raise InputError(f"W must come from weight_enumerator, not {quote(W)}")
    ax = _axes(ax)
    weights = [a for a, count in enumerate(W.counts) if count]
    ax.plot(weights, [math.log10(W[a]) for a in weights], "o", markersize=3.5)
    _powers_of_ten(ax)
    ax.set(xlabel="weight $a$", ylabel="dual vectors $M(a)$", title="Weight enumerator")
    ax.set_xlim(-0.5 - len(W) / 50, len(W) * 1.02 - 0.5)
    ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return ax


def profile(
    degrees: Sequence[int], ax: "Axes | None" = None, *, label: str | None = None
) -> "Axes":
    """The degree against the dimension, with the last drops marked.

    A `label` goes to the legend instead, for several profiles on one pair of axes.
    """
    values = [integer(x, "a degree", 0) for x in sequence(degrees, "degrees", "integers")]
    if not values or max(values) > 1e300:
        raise InputError("a profile to draw needs at least one degree, and none above 10^300")
    ax = _axes(ax)
    drops = [s for s in range(1, len(values) + 1) if s == 1 or values[s - 1] < values[s - 2]]
    heights = [float(x) for x in values]
    (line,) = ax.plot(range(1, len(values) + 1), heights, drawstyle="steps-post", label=label)
    ax.plot(drops, [heights[s - 1] for s in drops], "o", markersize=4, color=line.get_color())
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=1, linscale=0.3)
    ax.set(xlabel="dimension $s$", ylabel=r"degree $\rho$", title="Degree by dimension")
    ax.set_ylim(0, max(4 * heights[0] + 1, ax.get_ylim()[1]))
    if label is not None:
        ax.legend(ncols=2, fontsize="small")
        return ax
    last = math.inf
    for s in reversed(drops[-LABELLED_DROPS:]):
        if math.log(last / s) > math.log(len(values) + 1) / 16:  # or it would overlap the next
            text = f"{values[s - 1]:.7g} from $s={s}$"
            style: dict[str, Any] = {"rotation": 50, "rotation_mode": "anchor", "fontsize": "small"}
            ax.annotate(text, (s, heights[s - 1]), (5, 5), textcoords="offset points", **style)
            last = s
    ax.set_xlim(0.9, 1.1 * len(values) ** 1.12)
    ax.set_ylim(0, 4 * (heights[0] + 1) ** 1.32)
    return ax


def embedded(profiles: Mapping[int, Sequence[int]], ax: "Axes") -> "Axes":
    """The command's heat map of the degree, from the profile at N = 2^m for consecutive m."""
    levels = sorted(profiles)
    s = len(profiles[levels[0]])
    runs = {m: _runs(profiles[m]) for m in levels}
    # A column spans the dimensions in which no level drops, so there are few at any s.
    starts = sorted({first for found in runs.values() for first, _, _ in found})
    cells = [[min(profiles[m][first - 1], SHADES[-1]) for first in starts] for m in levels]
    colours = extras.load("matplotlib", "plot").colormaps["viridis"]
    bounds = [*SHADES, SHADES[-1] + 1]
    norm = extras.load("matplotlib.colors", "plot").BoundaryNorm(bounds, colours.N)
    across, up = np.array([*starts, s + 1]) - 0.5, np.arange(levels[0], levels[-1] + 2) - 0.5
    mesh = ax.pcolormesh(across, up, cells, cmap=colours, norm=norm)
    bar = ax.figure.colorbar(mesh, ax=ax, label=r"degree $\rho$")
    ranges = [f"{a}" if b == a + 1 else f"{a}–{b - 1}" for a, b in pairwise(SHADES)]
    bar.set_ticks([(a + b) / 2 for a, b in pairwise(bounds)], labels=[*ranges, f"≥ {SHADES[-1]}"])
    bar.ax.tick_params(which="both", length=0)
    ax.set(xlabel="dimension $s$", ylabel="points $N$", title="Degree by dimension and size")
    if s > LINEAR_DIMENSIONS:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:.0f}")
    else:
        ax.set_xticks(range(1, s + 1))
    shown = levels[:: -math.ceil(len(levels) / 22)]
    ax.set_yticks(shown, [f"$2^{{{m}}}$" for m in shown])
    if len(levels) <= LABELLED_LEVELS:
        for m in levels:
            _label_runs(ax, m, runs[m], s)
    return ax


def cross_check(report: CrossCheck, ax: "Axes | None" = None) -> "Axes":
    """The error of each value, beside its bound and the 1/2 at which rounding fails, as log₁₀."""
    if not isinstance(report, CrossCheck):
        raise InputError(f"report must come from cross_check, not {quote(report)}")
    ax = _axes(ax)
    with np.errstate(divide="ignore"):  # an error of 0 is left out
        if report.error_bound is not None:
            ax.plot(np.log10(report.error_bound), color="C1", label="error bound")
        ax.plot(np.log10(report.errors), "o", markersize=3.5, color="C0", label="error")
    ax.axhline(math.log10(0.5), color="C3", linestyle="--", label="1/2: rounding fails")
    if len(lost := np.flatnonzero(np.isinf(report.errors))):
        top = ax.get_xaxis_transform()
        ax.plot(lost, np.full(len(lost), 0.98), "x", color="C3", transform=top, label="not finite")
    _powers_of_ten(ax)
    title = f"Cross-check: {len(report.mismatches)} of {len(report.counts)} values round wrongly"
    ax.set(xlabel="weight $a$", ylabel="absolute error", title=title)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + (high - low) / 8)  # room for the legend
    ax.legend(loc="upper center", ncols=4, fontsize="small")
    return ax


def errors(
    values: Mapping[tuple[int, int], Enclosure],
    degrees: Mapping[tuple[int, int], tuple[int, int] | None],
    alpha: int,
    ax: "Axes",
    caption: str,
) -> "Axes":
    """The command's picture of P_α, as log₁₀, from its values and the degree's bounds by (N, s).

    It runs over the dimensions if there are several, and otherwise over the powers of two. A single
    curve has the degree beside it, where that is known exactly.
    """
    levels, dimensions = (sorted(set(column)) for column in zip(*values, strict=True))
    by_dimension = len(dimensions) > 1 or len(levels) == 1
    curves = [[(N, s) for s in dimensions] for N in levels] if by_dimension else [sorted(values)]
    across = dimensions if by_dimension else [N.bit_length() - 1 for N in levels]
    colours = extras.load("matplotlib", "plot").colormaps["viridis"]
    marker, name = "o" if len(across) <= 50 else "", f"$P_{{{alpha}}}$"
    for i, curve in enumerate(curves):
        found = [values[size] for size in curve]
        logs = [math.log10(P.significand) + P.exponent if P else math.nan for P in found]
        colour = colours(0.9 * i / (len(curves) - 1)) if len(curves) > 1 else "C0"
        label = f"$N=2^{{{levels[i].bit_length() - 1}}}$"
        ax.plot(across, logs, marker=marker, markersize=3.5, color=colour, label=label)
    _powers_of_ten(_axes(ax))
    way = "dimension" if by_dimension else "size"
    ax.set(xlabel="dimension $s$" if by_dimension else "points $N$", ylabel=name)
    ax.set_title(f"Squared worst-case error by {way}, {caption}")
    if not by_dimension:
        shown = across[:: -math.ceil(len(across) / 16)]
        ax.set_xticks(shown, [f"$2^{{{m}}}$" for m in shown])
    elif len(across) > LINEAR_DIMENSIONS:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:.0f}")
    else:
        ax.set_xticks(across)
    if len(curves) > 1:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
        return ax
    bounds = [degrees[size] for size in curves[0]]
    exact = [float(x[0]) if x and x[0] == x[1] < 1e300 else math.nan for x in bounds]
    beside = ax.twinx()
    beside.plot(across, exact, marker=marker, markersize=3.5, color="C1", drawstyle="steps-mid")
    if (highest := max((x for x in exact if x >= 0), default=0)) > 30:
        beside.set_yscale("symlog", linthresh=1, linscale=0.3)
    else:
        beside.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    beside.set_ylim(0, 1.1 * highest * (1 + (highest > 30)) + 1)
    beside.set_ylabel(r"degree $\rho$", color="C1")
    ax.yaxis.label.set_color("C0")
    return ax


def _runs(degrees: Sequence[int]) -> list[tuple[int, int, int]]:
    """The first and the last dimension of each degree, and that degree."""
    found, last = [], 0
    for degree, run in groupby(degrees):
        first, last = last + 1, last + len(list(run))
        found.append((first, last, degree))
    return found


def _label_runs(ax: "Axes", level: int, runs: list[tuple[int, int, int]], s: int) -> None:
    """Write each degree along a row of the heat map, where it has room."""
    scale, back = (math.log, math.exp) if s > LINEAR_DIMENSIONS else (float, float)
    digit = (scale(s + 0.5) - scale(0.5)) / MAP_DIGITS
    if s <= LINEAR_DIMENSIONS:  # each cell has room for its own
        runs = [(j, j, degree) for first, last, degree in runs for j in range(first, last + 1)]
    for first, last, degree in runs:
        left, right = scale(first - 0.5), scale(last + 0.5)
        if right - left >= (len(text := to_text(degree)) + 0.5) * digit:
            ink = "white" if degree < SHADES[len(SHADES) // 2] else "black"
            style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 7}
            ax.text(back((left + right) / 2), level, text, color=ink, **style)


def _powers_of_ten(ax: "Axes") -> None:
    low, high = ax.get_ylim()
    ax.set_ylim(min(low, math.floor(low + 0.5) - 0.1), max(high, math.floor(low + 0.5) + 1.1))
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    ax.yaxis.set_major_formatter(lambda power, _: f"$10^{{{round(power)}}}$")


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        ax = extras.load("matplotlib.pyplot", "plot").figure(layout="constrained").add_subplot()
    ax.grid(alpha=0.3)
    return ax
