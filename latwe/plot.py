"""Pictures of an enumerator, a profile and a cross-check. They need the `plot` extra.

Each function draws on the matplotlib axes `ax`, or on new ones, and returns them.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .enumerators.check import CrossCheck
from .enumerators.polynomial import WeightEnumerator
from .errors import InputError
from .runtime import extras
from .runtime.integers import integer, quote, sequence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["cross_check", "enumerator", "profile"]

LABELLED_DROPS = 12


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
