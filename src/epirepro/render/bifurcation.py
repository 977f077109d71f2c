"""The bifurcation diagram: equilibria against R0, as one parameter varies."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from epirepro.digits import prose_text
from epirepro.render import canvas
from epirepro.typeset import latex_name

if TYPE_CHECKING:
    from epirepro.analysis.result import Analysis, BifurcationResult, Branch
    from epirepro.plotdata import DiagramData

_STYLES: dict[str, dict[str, Any]] = {
    "stable": {"color": canvas.colour(0), "linestyle": canvas.dashes(0)},
    "unstable": {"color": canvas.colour(1), "linestyle": canvas.dashes(1)},
    "marginal": {"color": canvas.colour(2), "linestyle": canvas.dashes(3)},
}
_POINT: dict[str, Any] = {"linestyle": "", "color": "black", "clip_on": False, "zorder": 4}
_MARGIN = 0.4  # on each side of R0 = 1, the folds and the model's R0, as a share of their span
_USUAL_RANGE = 0.75, 1.5  # of R0, that is always shown if there is no fold to look at
_LEAST_SPAN = 0.02  # of R0, where those nearly coincide
_WIDEST_LINEAR = 20  # past this R0, its axis is logarithmic
_LOG_MARGIN = 3  # the factor beyond the marks on such an axis
_MOST_NAMES = 4  # of states along the axis


def draw_bifurcation(analysis: "Analysis | DiagramData") -> canvas.Plot:
    part, r0 = analysis["bifurcation"], analysis["R0"]
    assert part is not None and r0 is not None
    figure, (ax,) = canvas.panel_grid(1)
    folds = [(fold["R0"], fold["infected"]) for fold in part["folds"] if fold["R0"] is not None]
    low, high = _set_range(ax, [1, r0, *([x for x, _ in folds] or _USUAL_RANGE)])
    # The cross-check of R0 has shown that the disease-free point changes stability at 1.
    ax.plot([low, 1], [0, 0], **_STYLES["stable"])
    ax.plot([1, high], [0, 0], **_STYLES["unstable"])
    shown, top = {"stable", "unstable"}, 0.0
    for branch in part["branches"]:
        if (height := _height(branch, low, high)) is not None:
            ax.plot(branch["R0"], branch["infected"], **_STYLES[branch["stability"]])
            shown, top = shown | {branch["stability"]}, max(top, height)
    handles: list[Artist] = [
        Line2D([], [], label=name, **style) for name, style in _STYLES.items() if name in shown
    ]
    if folds:
        label = "fold, $R_0$ = " + ", ".join(prose_text(x) for x, _ in folds[:_MOST_NAMES])
        label += ", …" * (len(folds) > _MOST_NAMES)
        handles += ax.plot(
            *zip(*folds, strict=True), marker="D", mfc="white", label=label, **_POINT
        )
    points = [point["values"] for point in analysis["equilibria"] if point["feasible"]]
    own = [sum(values[state] for state in part["infected"]) for values in points]
    ax.axvline(r0, color="black", linewidth=0.8, linestyle=canvas.dashes(2))
    label = f"at the paper's values, $R_0$ = {prose_text(r0)}"
    handles += ax.plot([r0] * len(own), own, marker="o", label=label, **_POINT)
    top = max(top, *own) or 1
    ax.set_ylim(-0.05 * top, 1.08 * top)
    ax.set(xlabel=f"$R_0$, as ${part['latex']}$ varies", ylabel=_infected_label(part))
    canvas.legend_below(figure, handles)
    return figure


def _set_range(ax: Axes, marks: list[float]) -> tuple[float, float]:
    least, most = min(marks), max(marks)
    if most > _WIDEST_LINEAR and least > 0:
        ax.set_xscale("log")
        canvas.decades(ax.xaxis)
        return ax.set_xlim(least / _LOG_MARGIN, most * _LOG_MARGIN)
    margin = _MARGIN * max(most - least, _LEAST_SPAN)
    return ax.set_xlim(max(0, least - margin), most + margin)


def _height(branch: "Branch", low: float, high: float) -> float | None:
    """Its highest point between two values of R0, or None if it has none there."""
    x, y = np.array(branch["R0"]), np.array(branch["infected"])
    heights = list(y[(low <= x) & (x <= high)])
    for edge in (low, high):
        for i in np.flatnonzero((x[:-1] - edge) * (x[1:] - edge) < 0):
            heights.append(y[i] + (y[i + 1] - y[i]) * (edge - x[i]) / (x[i + 1] - x[i]))
    return float(max(heights)) if heights else None


def _infected_label(part: "BifurcationResult") -> str:
    symbols = [latex_name(state) for state in part["infected"]]
    if len(symbols) > _MOST_NAMES:
        symbols[2:-1] = [r"\cdots"]
    return f"${' + '.join(symbols)}$ at equilibrium"
