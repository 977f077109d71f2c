"""The counts, the paper's curve and the best fit, above their residuals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from epirepro.plotdata import plain, time_label
from epirepro.render import canvas

if TYPE_CHECKING:
    from epirepro.fit.result import Fit, FittedSeries

_COUNTS: dict[str, Any] = {"color": "#333333", "marker": "o", "markersize": 3, "linestyle": ""}
_BEST, _PAPER = canvas.line_style(0), canvas.line_style(1)
_OFF_SCALE = 3  # times the counts' size, past which the paper's curve does not set the range


def draw_fit(fit: Fit) -> canvas.Plot:
    with canvas.house_style():
        if not fit["converged"]:
            return canvas.notice(f"{fit['headline']} {fit['summary']}")
        figure, axes = canvas.panel_grid(len(fit["series"]), strips=True)
        for ax, series in zip(axes, fit["series"], strict=True):
            _draw_curves(ax, series)
            strip = canvas.strip_below(ax)
            _draw_residuals(strip, series)
            name = "residual" if fit["noise"] == "normal" else "deviance\nresidual"
            strip.set(xlabel=time_label(fit["time_unit"]), ylabel=name)
        styles = {"counts": _COUNTS, "best fit": _BEST | {"marker": "o", "markersize": 3}}
        if any(series["paper_curve"] for series in fit["series"]):
            styles["the paper's values"] = _PAPER | {"marker": "x", "markersize": 4}
        canvas.legend_below(figure, [Line2D([], [], label=k, **s) for k, s in styles.items()])
        return figure


def _draw_curves(ax: Axes, series: FittedSeries) -> None:
    ax.margins(x=0.02)
    ax.plot(series["times"], series["counts"], **_COUNTS)
    ax.plot(series["curve_times"], np.array(series["curve"], dtype=float), **_BEST)
    theirs = np.array(series["paper_curve"], dtype=float)
    if len(theirs):
        top = _OFF_SCALE * max(map(abs, series["counts"]))
        bottom = ax.get_ylim()[0]
        ax.plot(series["curve_times"], theirs, **_PAPER)
        if top and (theirs > top).any():
            ax.set_ylim(bottom, top)
    ax.set_ylabel(plain(series["name"]) + ", per period" * series["is_incidence"])


def _draw_residuals(ax: Axes, series: FittedSeries) -> None:
    ax.margins(x=0.02, y=0.1)
    ax.axhline(0, color="#888888", linewidth=0.8)
    if series["paper_residuals"]:
        theirs = np.array(series["paper_residuals"], dtype=float)
        ax.plot(series["times"], theirs, "x", color=_PAPER["color"], markersize=3)
    ax.plot(series["times"], series["residuals"], "o", color=_BEST["color"], markersize=2.5)
    ax.locator_params(axis="y", nbins=4)
