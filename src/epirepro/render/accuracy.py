"""Plots of the methods' true errors: over time, and against the work that they cost."""

from collections.abc import Sequence
from operator import itemgetter
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from epirepro.plotdata import plain
from epirepro.render import canvas
from epirepro.typeset import latex_name

if TYPE_CHECKING:
    from epirepro.audit.accuracy import Accuracy
    from epirepro.audit.work_precision import Ladder, WorkPrecision

_MOST_METHODS = 9
_MOST_STATES = 12
_ERROR_RANGE = 1e-14, 1e2
# Errors over time are taken against a reference in double precision, whose own show below this.
_LEAST_ERROR_OVER_TIME = 1e-10
_SAME_ERROR, _ROUNDING = 1e-3, 1e-12  # the relative and absolute tolerances between two errors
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
    """Each panel is a title, the measurements on one model, and the kind of method to show.

    Methods that have the same errors are drawn once, at the cost of the cheapest. The legend joins
    those that do so on every model, and a footnote names any others.
    """
    figure, axes = canvas.panel_grid(len(panels))
    shown = [_ladders(data, kind) for _, data, kind in panels]
    every = {name: ladder["label"] for ladders in shown for name, ladder in ladders.items()}
    entries = {group[0]: group for group in _equal_groups(list(every), shown)}
    lines: dict[str, Line2D] = {}
    notes = []
    for ax, (title, data, _), ladders in zip(axes, panels, shown, strict=True):
        groups = _equal_groups([name for name in entries if name in ladders], [ladders])
        for group in groups:
            equals = [ladders[name]["rungs"] for first in group for name in entries[first]]
            common = min(map(len, equals))
            _, rungs = min(((each[common - 1]["work"], each) for each in equals), key=itemgetter(0))
            work, error = np.array([(r["work"], r["error"]) for r in rungs], dtype=float).T
            index = list(entries).index(group[0])
            style = canvas.line_style(index)
            style |= {"marker": canvas.marker(index), "linewidth": 1.1}
            label = plain(" = ".join(every[name] for name in entries[group[0]]))
            (lines[group[0]],) = ax.plot(
                work, error.clip(1e-99), label=label, markersize=3.5, **style
            )
        if here := [" = ".join(map(every.__getitem__, g)) for g in groups if len(g) > 1]:
            notes.append(f"On {title}, also {'; '.join(here)}.")
        ax.margins(x=0.04)
        _error_axes(ax, "arithmetic operations", f"{plain(title)}, at $t = {data['span']:g}$")
        if not ax.lines:
            ax.set_xlim(1, 10)
    canvas.legend_below(figure, [lines[name] for name in entries if name in lines])
    canvas.add_footnote(figure, " ".join(notes))
    return figure


def _ladders(data: "WorkPrecision", kind: str) -> dict[str, "Ladder"]:
    ladders = {name: ladder.copy() for name, ladder in data["methods"].items()}
    for ladder in ladders.values():
        ladder["rungs"] = [rung for rung in ladder["rungs"] if rung["work"]]
    return {name: each for name, each in ladders.items() if each["kind"] == kind and each["rungs"]}


def _equal_groups(names: list[str], models: list[dict[str, "Ladder"]]) -> list[list[str]]:
    groups: list[list[str]] = []
    for name in names:
        same = (g for g in groups if all(_are_equal(m.get(g[0]), m.get(name)) for m in models))
        if group := next(same, None):
            group.append(name)
        else:
            groups.append([name])
    return groups


def _are_equal(first: "Ladder | None", second: "Ladder | None") -> bool:
    """Whether they have the same error on each rung that both reach. One rung of many is chance."""
    if not first or not second:
        return first is second
    a, b = (np.array([r["error"] for r in each["rungs"]], dtype=float) for each in (first, second))
    common = min(len(a), len(b))
    agree = np.allclose(a[:common], b[:common], _SAME_ERROR, _ROUNDING, equal_nan=True)
    return agree and (common > 1 or len(a) == len(b))
