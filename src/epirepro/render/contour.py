"""Contours of R0 over two parameters."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from epirepro.digits import prose_text
from epirepro.plotdata import ContourData
from epirepro.render import canvas

_SHOWN = 0.9  # the quantile of R0 up to which there are contours, as it may have a pole at an edge
_DIES_OUT, _SPREADS = "#DCECF5", "#FBE6D7"


def draw_contour(data: ContourData) -> canvas.Plot:
    figure, (ax,) = canvas.panel_grid(1, 3.6)
    r0 = np.ma.masked_invalid(np.array(data["R0"], dtype=float))
    grid, least, most = (data["x"], data["y"], r0), r0.min(), r0.max()
    ax.contourf(*grid, levels=[-1, 1, max(most, 1) + 1], colors=[_DIES_OUT, _SPREADS])
    ticks = MaxNLocator(8).tick_values(least, np.quantile(r0.compressed(), _SHOWN))
    if levels := [level for level in ticks if least < level < most and not np.isclose(level, 1)]:
        lines = ax.contour(*grid, levels=levels, colors="#555555", linewidths=0.8)
        ax.clabel(lines, fmt=prose_text, fontsize=8)
    handles: list[Artist] = []
    if least < 1:
        handles.append(Patch(color=_DIES_OUT, label="$R_0 < 1$"))
    if least < 1 < most:
        ax.contour(*grid, levels=[1], colors="black", linewidths=2.2)
        handles.append(Line2D([], [], color="black", linewidth=2.2, label="$R_0 = 1$"))
    if most > 1:
        handles.append(Patch(color=_SPREADS, label="$R_0 > 1$"))
    if r0.count() < r0.size:
        handles.append(Patch(facecolor="white", edgecolor="#999999", label="no $R_0$"))
    ranges = data["x"], data["y"]
    if data["point"] and all(
        r[0] <= v <= r[-1] for v, r in zip(data["point"], ranges, strict=True)
    ):
        label = "the paper's values"
        handles += ax.plot(*data["point"], "o", color="black", clip_on=False, label=label)
    ax.set(xlabel=data["xlabel"], ylabel=data["ylabel"])
    ax.grid(visible=False)
    canvas.legend_below(figure, handles)
    return figure
