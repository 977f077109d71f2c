"""The controls and the infected under each strategy."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from epirepro.paper.paper import Paper
from epirepro.plotdata import plain, state_label, time_label
from epirepro.render import canvas

CAPTION = "Each control, and then the infected, under each strategy. Each optimum is a local one."
_MOST_STATES = 6
_IDLE: dict[str, Any] = {"color": "#BBBBBB", "linewidth": 3.5, "zorder": 1.9}
_DEPTH = 10_000  # how far a logarithmic axis reaches below the lowest peak
_DWARFED = 30  # a curve whose peak is so many times lower than another's needs such an axis


def draw_control(paper: Paper, result: Mapping[str, Any]) -> canvas.Plot:
    rows = [row for row in result["strategies"] if row["converged"]]
    if not rows:
        return canvas.notice(f"No optimal control is drawn, as {result['message']}.")
    section, idle = paper.spec.model, result["no_control"]
    states = [name for name in rows[0]["states"] if name in paper.model.infected]
    panels = [("controls", name) for name in rows[0]["controls"]]
    panels += [("states", name) for name in (states or [*rows[0]["states"]])[:_MOST_STATES]]
    styled = [(idle, _IDLE)] * idle["converged"]
    styled += [(row, canvas.line_style(index)) for index, row in enumerate(rows)]
    with canvas.house_style():
        figure, axes = canvas.panel_grid(len(panels))
        for ax, (group, name) in zip(axes, panels, strict=True):
            shown = [(row, style) for row, style in styled if name in row[group]]
            for row, style in shown:
                ax.plot(row["times"], row[group][name], label=f" {plain(row['label'])}", **style)
            curves = [np.array(row[group][name]) for row, _ in shown]
            peaks = [curve.max() for curve in curves]
            if group == "states" and 0 < _DWARFED * min(peaks) < max(peaks):
                least = max(min(map(min, curves)), min(peaks) / _DEPTH)
                ax.set(yscale="log", ylim=(least / 2, 2 * max(peaks)))
                canvas.decades(ax.yaxis)
            ax.set(xlabel=time_label(section.time_unit), ylabel=state_label(name, section.labels))
        canvas.legend_below(figure, axes[0].get_lines())
        if result["invented"]:
            canvas.mark_as_invented(figure)
    return figure
