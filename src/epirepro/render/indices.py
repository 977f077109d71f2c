"""Bars of sensitivity indices, with the printed ones beside them if there are any."""

from typing import Any

import numpy as np

from epirepro.plotdata import IndexData
from epirepro.render import canvas

_MOST_BARS = 40


def draw_indices(data: IndexData) -> canvas.Plot:
    bars = data["bars"][:_MOST_BARS]
    names = [bar["parameter"] for bar in bars]
    series = {"computed": [bar["computed"] for bar in bars]}
    if any(bar["printed"] is not None for bar in bars):
        series[f"{data['source']}, as printed"] = [bar["printed"] for bar in bars]
    is_paired = len(series) > 1
    height = (0.32 if is_paired else 0.21) * (len(names) + 1)
    figure, (ax,) = canvas.panel_grid(1, height, canvas.room_for(names))
    for place, (label, values) in enumerate(series.items()):
        rows, widths = np.arange(len(bars)), [value or 0 for value in values]
        if is_paired:
            style: dict[str, Any] = {
                "color": canvas.colour(place),
                "hatch": "////" * place,
                "edgecolor": "white",
            }
            drawn = ax.barh(rows + 0.4 * place - 0.2, widths, 0.4, label=label, lw=0, **style)
        else:
            drawn = ax.barh(rows, widths, 0.65, color=[canvas.colour(int(w > 0)) for w in widths])
        texts = ["" if value is None else f"{value:+.3g}".replace("-", "−") for value in values]
        ax.bar_label(drawn, texts, padding=3, fontsize=8)
    canvas.name_rows(ax, names)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.use_sticky_edges = False
    ax.margins(x=0.15)
    ax.set_xlabel(f"sensitivity index of {data['of']}")
    if len(bars) < len(data["bars"]):
        ax.set_title(f"The first {len(bars)} of {len(data['bars'])} parameters", y=1.0)
    canvas.legend_below(figure, ax.get_legend_handles_labels()[0])
    return figure
