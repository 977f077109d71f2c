"""Draw a paper's figure from its curves."""

import math
import re
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from epirepro.digits import prose_text
from epirepro.plotdata import FigureData, PanelData, curve_values
from epirepro.render import canvas
from epirepro.render.bifurcation import draw_bifurcation
from epirepro.render.coincidence import ASPECTS, frame
from epirepro.render.contour import draw_contour
from epirepro.render.differences import difference_note, draw_difference
from epirepro.render.indices import draw_indices
from epirepro.render.phase import draw_phase
from epirepro.render.styles import Styles

_LABEL: dict[str, Any] = {"textcoords": "offset points", "size": 8, "color": "#333333"}


def draw_figure(data: FigureData) -> canvas.Plot:
    """A figure of any kind, or a notice of why there is none."""
    with canvas.house_style():
        if "flow" in data:
            from epirepro.render.flow import draw_flow

            figure = canvas.Plot()
            draw_flow(data["flow"], figure)
            return figure
        if "missing" in data:
            return canvas.notice(
                f"{data['label']} is not drawn, as {data['missing']}.".replace("`", "")
            )
        if "phase" in data:
            figure = draw_phase(data["phase"])
        elif "indices" in data:
            figure = draw_indices(data["indices"])
        elif "contour" in data:
            figure = draw_contour(data["contour"])
        elif "diagram" in data:
            figure = draw_bifurcation(data["diagram"])
        else:
            figure = _draw_panels(data["panels"])
        if data["invented"]:
            canvas.mark_as_invented(figure)
        return figure


def footnote(data: FigureData) -> str:
    notes, panels = list(data["notes"]), data["panels"]
    if strips := "; ".join(dict.fromkeys(filter(None, map(difference_note, panels)))):
        notes.append(f"Where curves coincide, the strip below shows {_unset(strips)}.")
    if any(map(frame, panels)):
        notes.append("A triangle marks where a curve leaves the frame, far from the true solution.")
    parts = {"Assumed:": data["assumptions"], "Warning:": data["warnings"]}
    labelled = (" ".join([word, *texts]) for word, texts in parts.items() if texts)
    return " ".join([*notes, *labelled]).replace("`", "")


def _unset(label: str) -> str:
    """A label as plain text: `$\\beta_{1} = 2 \\times 10^{-5}$` is `beta_1 = 2e-5`."""

    def plain_maths(match: re.Match[str]) -> str:
        return re.sub(r"\\math\w+|[\\{}]", "", match[1].replace(r" \times 10^", "e"))

    return re.sub(r"(?<!\\)\$(.*?)\$", plain_maths, label).replace(r"\$", "$")


def _draw_panels(panels: list[PanelData]) -> canvas.Plot:
    has_strip = [bool(difference_note(panel)) for panel in panels]
    figure, axes = canvas.panel_grid(len(panels), strips=any(has_strip))
    styles = [Styles(panel, panels) for panel in panels]
    for index, (ax, panel) in enumerate(zip(axes, panels, strict=True)):
        _draw_panel(ax, panel, styles[index])
        bottom = canvas.strip_below(ax) if has_strip[index] else ax
        bottom.set_xlabel(panel["xlabel"])
        if has_strip[index]:
            draw_difference(bottom, panel, styles[index])
    _add_legends(figure, axes, styles)
    _share_ranges(axes, panels)
    canvas.add_titles(axes, [panel["title"] for panel in panels])
    return figure


def _draw_panel(ax: Axes, panel: PanelData, styles: Styles) -> None:
    times, limits = np.array(panel["times"]), frame(panel)
    low, high = (-np.inf, np.inf)
    if limits:
        low, high = np.power(10, limits) if panel["log"] else limits
    for curve in panel["curves"]:
        style = styles.of({aspect: curve[aspect] for aspect in ASPECTS})
        values = curve_values(curve).clip(low - 1e3 * (high - low), high + 1e3 * (high - low))
        if len(styles.labels) > 1 and curve["method"] != len(panel["methods"]) - 1:
            style.pop("marker", None)  # one set of markers is enough for curves that lie together
        places = canvas.marker_places(times, curve["method"] + curve["case"])
        ax.plot(times, values, markevery=places, **style)
        _mark_exit(ax, times, values, (low, high), style["color"])
    for dots in panel["points"]:
        style = styles.of_points(dots["label"], dots["state"])
        ax.plot(*np.reshape(dots["points"], (-1, 2)).T, **style)
    if panel["log"]:
        ax.set_yscale("log", nonpositive="clip" if limits else "mask")
    if panel["log_time"]:
        ax.set_xscale("log")
        canvas.decades(ax.xaxis)
    if limits:
        ax.set_ylim(low, high)
    _mark_reversal(ax, panel)
    ax.set_ylabel(panel["ylabel"])


def _mark_exit(
    ax: Axes, times: np.ndarray, values: np.ndarray, limits: tuple[float, float], colour: Any
) -> None:
    outside = np.flatnonzero((values < limits[0]) | (values > limits[1]))
    if len(outside):
        is_above = bool(values[outside[0]] > limits[1])
        place = times[outside[0]], limits[is_above]
        ax.plot(*place, "^" if is_above else "v", color=colour, markersize=6, clip_on=False)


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


def _share_ranges(axes: list[Axes], panels: list[PanelData]) -> None:
    """Panels of the same states over the same times are there to be compared."""
    groups = defaultdict(list)
    for ax, panel in zip(axes, panels, strict=True):
        if not panel["own_range"] and not frame(panel):
            groups[*panel["states"], panel["times"][-1], panel["log"]].append(ax)
    for group in groups.values():
        lows, highs = zip(*(ax.get_ylim() for ax in group), strict=True)
        for ax in group:
            ax.set_ylim(min(lows), max(highs))


def _add_legends(figure: Figure, axes: list[Axes], styles: list[Styles]) -> None:
    """Entries that all panels share go below them, and the others into their own panel."""
    shared: list[Line2D] = []
    own: list[list[Line2D]] = [[] for _ in axes]
    for aspect in ASPECTS:
        forms = [[_form(entry) for entry in style.legend(aspect)] for style in styles]
        if all(form == forms[0] for form in forms):
            shared += styles[0].legend(aspect)
        else:
            for entries, style in zip(own, styles, strict=True):
                entries += style.legend(aspect)
    canvas.legend_below(figure, shared + styles[0].legend_of_points())
    for ax, entries in zip(axes, own, strict=True):
        if entries:
            _legend_above_curves(ax, entries)


def _form(entry: Line2D) -> tuple[Any, ...]:
    return entry.get_label(), entry.get_color(), entry.get_linestyle(), entry.get_marker()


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
