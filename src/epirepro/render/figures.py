"""Draw a paper's figure from its curves."""

import math
import string
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from epirepro.digits import prose_text
from epirepro.plotdata import FigureData, PanelData, curve_values
from epirepro.render import canvas

_Aspect = Literal["state", "case", "method"]
_ASPECTS: tuple[_Aspect, ...] = ("state", "case", "method")

_MARKERS_A_CURVE = 7
# A curve this many times the reference's range beyond it would flatten everything else.
_STRAY = 1.5
_SHOWN_BEYOND = 0.6  # the share of that range that the axes then show on either side
_LABEL: dict[str, Any] = {"textcoords": "offset points", "size": 8, "color": "#333333"}


def draw_figure(data: FigureData) -> canvas.Plot:
    """A flow diagram, or panels of curves with their legends."""
    with canvas.house_style():
        if "flow" in data:
            from epirepro.render.flow import draw_flow

            figure = canvas.Plot()
            draw_flow(data["flow"], figure)
            return figure
        if "missing" in data:
            return canvas.notice(f"{data['label']} is not drawn, as {data['missing']}.")
        panels = data["panels"]
        figure, axes = canvas.panel_grid(len(panels))
        for letter, ax, panel in zip(string.ascii_lowercase, axes, panels, strict=False):
            _draw_panel(ax, panel, f"({letter}) " if len(panels) > 1 else "")
        _add_legends(figure, axes, panels)
        if data["invented"]:
            canvas.mark_as_invented(figure)
        return figure


def footnote(data: FigureData) -> str:
    parts = {"Assumed:": data["assumptions"], "Warning:": data["warnings"]}
    labelled = (" ".join([word, *texts]) for word, texts in parts.items() if texts)
    return " ".join([*data["notes"], *labelled]).replace("`", "")


class _Styles:
    """Shares colour, dashes and markers among what varies, so that colour is never alone."""

    def __init__(self, panel: PanelData) -> None:
        labels: dict[_Aspect, list[str]] = {
            "case": panel["cases"],
            "state": panel["states"],
            "method": panel["methods"],
        }
        self.labels = {aspect: names for aspect, names in labels.items() if len(names) > 1}
        self.reference = panel["reference"]

    def of(self, chosen: dict[_Aspect, int]) -> dict[str, Any]:
        """The style of a curve, or of a legend entry that chooses only one aspect."""
        if not self.labels:
            return {"color": canvas.colour(0)}
        aspects = list(self.labels)
        coloured, dashed, marked = aspects[0], aspects[-1], aspects[-2:][0]
        style: dict[str, Any] = {"color": "#555555"}
        if coloured in chosen:
            style["color"] = canvas.colour(chosen[coloured])
        if dashed in chosen:
            style["linestyle"] = canvas.dashes(chosen[dashed])
        if marked in chosen and (marked != dashed or len(self.labels[dashed]) > len(canvas.DASHES)):
            style["marker"] = canvas.marker(chosen[marked])
        if dashed == "method" and chosen.get("method", -1) == self.reference:
            # Broad and pale, so that a method that agrees with it shows on top.
            style |= {"linewidth": 4, "alpha": 0.3}
            if coloured == "method":
                style["color"] = "black"
        return style

    def legend(self, aspect: _Aspect) -> list[Line2D]:
        labelled = enumerate(self.labels.get(aspect, ()))
        # Matplotlib hides a label that starts with an underscore.
        return [Line2D([], [], label=f" {text}", **self.of({aspect: i})) for i, text in labelled]


def _draw_panel(ax: Axes, panel: PanelData, prefix: str) -> None:
    times = np.array(panel["times"])
    styles = _Styles(panel)
    low, high = limits = _readable_limits(panel) or (-np.inf, np.inf)
    spaced = np.linspace(times[0], times[-1], 2 * _MARKERS_A_CURVE + 1)[1::2]
    for curve in panel["curves"]:
        style = styles.of({aspect: curve[aspect] for aspect in _ASPECTS})
        values = np.clip(curve_values(curve), low - 1e3 * (high - low), high + 1e3 * (high - low))
        if "marker" in style and "method" in styles.labels and curve["method"] != 0:
            del style["marker"]  # one set of markers is enough for curves that lie together
        ax.plot(times, values, markevery=list(np.searchsorted(times, spaced)), **style)
    _mark_reversal(ax, panel)
    title = panel["title"]
    if np.isfinite(low):
        ax.set_ylim(limits)
        title = f"{title}; " * bool(title) + "cut to the reference"
    if panel["log"]:
        ax.set_yscale("log", nonpositive="mask")
    ax.set(xlabel=panel["xlabel"], ylabel=panel["ylabel"])
    # A fixed height spares matplotlib a search for free space, which is slow.
    ax.set_title(prefix + title, y=1.0, pad=16 if _has_offset(ax) else 7)


def _has_offset(ax: Axes) -> bool:
    """Whether the vertical axis has a power of ten or an offset above it."""
    formatter = ax.yaxis.get_major_formatter()
    formatter.set_locs(list(ax.yaxis.get_majorticklocs()))
    return bool(formatter.get_offset())


def _mark_reversal(ax: Axes, panel: PanelData) -> None:
    if "horizon" in panel:
        ax.axvspan(panel["horizon"], panel["times"][-1], color="#F1EDE4", linewidth=0, zorder=0)
        place: dict[str, Any] = {"xycoords": "axes fraction", "ha": "right", "va": "top"}
        ax.annotate("past our range", (1, 1), (-3, -3), **place, **_LABEL)
    for index, point in enumerate(panel.get("order_changes", ())):
        ax.plot(*point, "o", color="black", mfc="none", markersize=8, zorder=4)
        # Above and below in turn, as crossings come close together.
        shift, side = ((4, -15), "left") if index % 2 else ((-4, 9), "right")
        if point[0] < panel["times"][-1] / 8:
            side = "left"
        ax.annotate(f"t = {prose_text(point[0], 3)}", point, shift, ha=side, **_LABEL)


def _readable_limits(panel: PanelData) -> tuple[float, float] | None:
    """Limits around the reference, if some method strays so far that they are needed."""
    true = [
        curve_values(curve) for curve in panel["curves"] if curve["method"] == panel["reference"]
    ]
    if not true or panel["log"] or not np.isfinite(true).any():
        return None
    low, high = float(np.nanmin(true)), float(np.nanmax(true))
    span = high - low or abs(high) or 1.0
    everything = np.array([curve_values(curve) for curve in panel["curves"]])
    lowest, highest = float(np.nanmin(everything)), float(np.nanmax(everything))
    # Only curves that dwarf the values themselves count: a mere offset is worth seeing whole.
    if max(highest - high, low - lowest) < _STRAY * max(span, abs(low), abs(high)):
        return None
    margin = 0.05 * span
    return (
        max(lowest - margin, low - _SHOWN_BEYOND * span),
        min(highest + margin, high + _SHOWN_BEYOND * span),
    )


def _add_legends(figure: Figure, axes: list[Axes], panels: list[PanelData]) -> None:
    """Entries that all panels share go below them, and the others into their own panel."""
    styles = [_Styles(panel) for panel in panels]
    shared: list[Line2D] = []
    own: list[list[Line2D]] = [[] for _ in panels]
    for aspect in _ASPECTS:
        forms = [(style.labels.get(aspect), list(style.labels)) for style in styles]
        if all(form == forms[0] for form in forms):
            shared += styles[0].legend(aspect)
        else:
            for entries, style in zip(own, styles, strict=True):
                entries += style.legend(aspect)
    canvas.legend_below(figure, shared)
    for ax, entries in zip(axes, own, strict=True):
        if entries:
            _legend_above_curves(ax, entries)


def _legend_above_curves(ax: Axes, entries: list[Line2D]) -> None:
    """In a band at the top of the axes, which are extended to keep it clear."""
    width, height = ax.bbox.width / ax.figure.dpi, ax.bbox.height / ax.figure.dpi
    longest = max(canvas.visible_length(str(entry.get_label())) for entry in entries)
    columns = max(1, min(len(entries), int(width / (0.45 + 0.06 * longest))))
    band = min(0.6, (0.08 + 0.165 * math.ceil(len(entries) / columns)) / height)
    scale = ax.yaxis.get_transform()
    low, high = scale.transform(ax.get_ylim())
    ax.set_ylim(*scale.inverted().transform([low, low + (high - low) / (1 - band)]))
    style = {"fontsize": 8, "handlelength": 2.4, "columnspacing": 0.8, "handletextpad": 0.2}
    ax.legend(handles=entries, loc="upper center", ncols=columns, borderaxespad=0, **style)
