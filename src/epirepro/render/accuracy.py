"""Plots of the methods' true errors: over time, and against the work that they cost."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from epirepro.plotdata import plain
from epirepro.render import canvas
from epirepro.typeset import latex_name

if TYPE_CHECKING:
    from epirepro.audit.accuracy import Accuracy
    from epirepro.audit.work_precision import WorkPrecision

_MOST_METHODS = 9
_MOST_STATES = 12
_ERROR_RANGE = 1e-14, 1e2
# Errors over time are taken against a reference in double precision, whose own show below this.
_LEAST_ERROR_OVER_TIME = 1e-10
KINDS = {"formula": "Series and closed forms", "stepper": "Stepping methods"}


def _error_axes(ax: Axes, xlabel: str, title: str) -> None:
    ax.set(xscale="log", yscale="log", ylim=_ERROR_RANGE, xlabel=xlabel, ylabel="relative error")
    ax.set_title(title, y=1.0)
    canvas.decades(ax.xaxis)
    canvas.decades(ax.yaxis, [1e-14, 1e-10, 1e-6, 1e-2, 1e2])


def draw_errors(data: "Accuracy", xlabel: str) -> canvas.Plot:
    """A panel for each method, with a curve for each state."""
    methods = list(data["methods"].items())[:_MOST_METHODS]
    figure, axes = canvas.panel_grid(len(methods))
    times = np.array(data["times"])
    lines: list[Line2D] = []
    earliest = times[-1] / 100
    for ax, (label, method) in zip(axes, methods, strict=True):
        errors = {
            f"${latex_name(state)}$": np.array(result["error"], dtype=float)
            for state, result in method["states"].items()
        }
        largest = np.fmax.reduce(list(errors.values()))
        earliest = min(earliest, times[largest > _LEAST_ERROR_OVER_TIME].min(initial=earliest))
        shown = errors if len(errors) <= _MOST_STATES else {"largest of any state": largest}
        lines = [
            ax.plot(times, values.clip(1e-99, 1e99), label=name, **canvas.line_style(index))[0]
            for index, (name, values) in enumerate(shown.items())
        ]
        for level in (1e-6, 1e-2):
            ax.axhline(level, color="#555555", linewidth=0.7, zorder=1)
        _error_axes(ax, xlabel, plain(label))
    for ax in axes:
        ax.set(xlim=(earliest, times[-1]), ylim=(_LEAST_ERROR_OVER_TIME, None))
    canvas.legend_below(figure, lines)
    return figure


def draw_work(panels: Sequence[tuple[str, "WorkPrecision", str]]) -> canvas.Plot:
    """Each panel is a title, the measurements on one model, and the kind of method to show."""
    figure, axes = canvas.panel_grid(len(panels))
    lines: dict[str, Line2D] = {}
    for ax, (title, data, kind) in zip(axes, panels, strict=True):
        for name, ladder in data["methods"].items():
            rungs = [(rung["work"], rung["error"]) for rung in ladder["rungs"] if rung["work"]]
            if ladder["kind"] != kind or not rungs:
                continue
            index = list(lines).index(name) if name in lines else len(lines)
            work, error = np.array(rungs, dtype=float).T
            style = canvas.line_style(index)
            style |= {"marker": canvas.marker(index), "linewidth": 1.1}
            label = plain(ladder["label"])
            (lines[name],) = ax.plot(work, error.clip(1e-99), label=label, markersize=3.5, **style)
        ax.margins(x=0.04)
        _error_axes(ax, "arithmetic operations", f"{plain(title)}, at $t = {data['span']:g}$")
        if not ax.lines:
            ax.set_xlim(1, 10)
    canvas.legend_below(figure, list(lines.values()))
    return figure
