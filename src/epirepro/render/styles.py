"""The line of each curve in a panel, and of each entry in its legend."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.lines import Line2D

from epirepro.plotdata import PanelData
from epirepro.render import canvas
from epirepro.render.coincidence import Aspect, overlaps

_BROAD = 5  # points, for a line that others lie on
_TURN = 4  # line widths, for each of the curves that take turns on such a line


def _labels_of(panel: PanelData) -> dict[Aspect, list[str]]:
    """Of what varies in it."""
    labels: dict[Aspect, list[str]] = {
        "case": panel["cases"],
        "state": panel["states"],
        "method": panel["methods"],
    }
    return {aspect: names for aspect, names in labels.items() if len(names) > 1}


class Styles:
    """Shares colour, dashes and markers among what varies, so that colour is never alone.

    A curve that others would hide is broad and pale, and they take turns on it. No line is
    transparent, so every colour is one of the legend's. Like `panels` of a figure get like lines.
    """

    def __init__(self, own: PanelData, panels: Sequence[PanelData]) -> None:
        self.labels = _labels_of(own)
        self._reference = own["reference"] if "method" in self.labels else None
        self._sources = list(dict.fromkeys(dots["label"] for p in panels for dots in p["points"]))
        alike = (panel for panel in panels if _labels_of(panel) == self.labels)
        self._lying_on: dict[tuple[Aspect, int], int] = {}
        for aspect, lower, upper in (overlap for panel in alike for overlap in overlaps(panel)):
            self._lying_on.setdefault((aspect, upper[aspect]), lower[aspect])

    def of(self, chosen: Mapping[Aspect, int], plain: bool = False) -> dict[str, Any]:
        """For a curve, or a legend entry that chooses one aspect. A `plain` line is never broad."""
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
        is_reference = chosen.get("method", -1) == self._reference
        if is_reference and coloured == "method":
            style["color"] = "black"
        if aspects == [coloured] and len(turns := self._sharing(coloured, chosen[coloured])) > 1:
            style["marker"] = canvas.marker(chosen[coloured])
            if not plain:
                pattern = _TURN - 1, _TURN * (len(turns) - 1) + 1
                style["linestyle"] = (-_TURN * turns.index(chosen[coloured]), pattern)
        if not plain and (is_reference or self._is_hidden(coloured, chosen.get(coloured))):
            style |= {"linewidth": _BROAD, "color": canvas.pale(style["color"]), "zorder": 1.9}
            if aspects == [coloured]:
                style["linestyle"] = "-"
        return style

    def of_points(self, source: str, state: int | None = None) -> dict[str, Any]:
        """Open markers, a shape for each source, in the colour of their state if it has one."""
        has_colour = state is not None and next(iter(self.labels), None) == "state"
        return {
            "color": canvas.colour(state or 0) if has_colour else "#222222",
            "marker": canvas.marker(self._sources.index(source)),
            "linestyle": "",
            "markerfacecolor": "none",
            "markeredgewidth": 0.8,
        }

    def legend_of_points(self) -> list[Line2D]:
        """For the whole figure. A lone curve, which needs no entry by itself, gets one too."""
        styles = {text: self.of_points(text) for text in self._sources}
        if styles and not self.labels:
            styles = {"Our curve": self.of({}), **styles}
        return [Line2D([], [], label=f" {text}", **style) for text, style in styles.items()]

    def _is_hidden(self, aspect: Aspect, index: int | None) -> bool:
        lower = {below for (which, _), below in self._lying_on.items() if which == aspect}
        return index in lower and (aspect, index) not in self._lying_on

    def _sharing(self, aspect: Aspect, index: int) -> list[int]:
        """Those that lie on the same curve as this one."""
        below = self._lying_on.get((aspect, index))
        return sorted(
            i for (a, i), other in self._lying_on.items() if (a, other) == (aspect, below)
        )

    def legend(self, aspect: Aspect) -> list[Line2D]:
        labelled = enumerate(self.labels.get(aspect, ()))
        # Matplotlib hides a label that starts with an underscore.
        return [Line2D([], [], label=f" {text}", **self.of({aspect: i})) for i, text in labelled]
