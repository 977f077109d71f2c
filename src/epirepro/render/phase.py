"""Phase portraits: one state against another."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from epirepro.plotdata import PanelData, curve_values
from epirepro.render import canvas

_START: dict[str, Any] = {"marker": "o", "linestyle": "", "mfc": "white", "zorder": 3}
_END: dict[str, Any] = {"marker": "s", "linestyle": "", "color": "black", "zorder": 4}
_ARROW_AT = 0.4  # of the length of a path


def draw_phase(panels: list[PanelData]) -> canvas.Plot:
    figure, axes = canvas.panel_grid(len(panels), 3.6 if len(panels) == 1 else None)
    lines: dict[str, Line2D] = {}
    for ax, panel in zip(axes, panels, strict=True):
        paths = [curve_values(curve) for curve in panel["curves"]]
        for first, x, y in zip(panel["curves"][::2], paths[::2], paths[1::2], strict=True):
            words = [panel["cases"][first["case"]]] * (len(panel["cases"]) > 1)
            words += [panel["methods"][first["method"]]] * (len(panel["methods"]) > 1)
            label = f" {', '.join(words)}"
            style = canvas.line_style([*lines, label].index(label))
            (lines[label],) = ax.plot(x, y, label=label, linewidth=1.3, **style)
            ax.plot(x[0], y[0], color=style["color"], **_START)
            ax.plot(x[-1], y[-1], **_END)
            _add_arrow(ax, np.column_stack([x, y]), style["color"])
        ax.set(xlabel=panel["xlabel"], ylabel=panel["ylabel"], xmargin=0.04)
        if panel["log"]:
            ax.set_yscale("log", nonpositive="mask")
    canvas.add_titles(axes, [panel["title"] for panel in panels])
    lasts = {panel["times"][-1] for panel in panels}
    end = f"at $t = {lasts.pop():g}$" if len(lasts) == 1 else "end"
    marks = (
        Line2D([], [], color="black", label="start", **_START),
        Line2D([], [], label=end, **_END),
    )
    canvas.legend_below(figure, [*(line for key, line in lines.items() if key.strip()), *marks])
    return figure


def _add_arrow(ax: Axes, path: np.ndarray, colour: str) -> None:
    path = path[np.isfinite(path).all(axis=1)]
    if len(path) < 2 or not (sizes := np.ptp(path, axis=0)).any():
        return
    along = np.cumsum(np.linalg.norm(np.diff(path, axis=0) / np.where(sizes, sizes, 1), axis=1))
    index = int(np.searchsorted(along, _ARROW_AT * along[-1]))
    arrow = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14}
    ax.annotate("", tuple(path[index + 1]), tuple(path[index]), arrowprops=arrow)
