"""What the eye would miss in a panel: curves that lie together, and curves that leave its frame."""

from typing import Literal, NamedTuple

import numpy as np

from epirepro.plotdata import Curve, PanelData, curve_values

Aspect = Literal["state", "case", "method"]
ASPECTS: tuple[Aspect, ...] = ("state", "case", "method")

_LINE_WIDTH = 0.012  # as a share of the frame's height
# A curve this many times the reference's range beyond it would flatten everything else.
_STRAY = 1.5
_SHOWN_BEYOND = 0.6  # the share of that range that the frame then shows on either side


class Overlap(NamedTuple):
    """Two curves that differ in one aspect, and nowhere by more than the width of a line."""

    aspect: Aspect
    lower: Curve
    upper: Curve


def heights(panel: PanelData, curves: list[Curve]) -> np.ndarray:
    """A row for each curve: its values, or their logarithms if the axis is logarithmic."""
    values = np.array([curve_values(curve) for curve in curves])
    return np.log10(np.where(values > 0, values, np.nan)) if panel["log"] else values


def frame(panel: PanelData) -> tuple[float, float] | None:
    """Heights around the reference, if some method strays so far that the axis must stop there."""
    true = heights(panel, [c for c in panel["curves"] if c["method"] == panel["reference"]])
    if not np.isfinite(true).any():
        return None
    low, high = float(np.nanmin(true)), float(np.nanmax(true))
    span = high - low or abs(high) or 1.0
    everything = heights(panel, panel["curves"])
    lowest, highest = float(np.nanmin(everything)), float(np.nanmax(everything))
    # Only curves that dwarf the values themselves count: a mere offset is worth seeing whole.
    size = max(span, 1) if panel["log"] else max(span, abs(low), abs(high))
    if max(highest - high, low - lowest) < _STRAY * size:
        return None
    margin = 0.05 * span
    return (
        max(lowest - margin, low - _SHOWN_BEYOND * span),
        min(highest + margin, high + _SHOWN_BEYOND * span),
    )


def baseline(panel: PanelData) -> int:
    """The method from which the others' distances are taken."""
    return panel["reference"] or 0


def overlaps(panel: PanelData) -> list[Overlap]:
    """Each curve that hides another, with the first that it hides."""
    curves = sorted(panel["curves"], key=lambda curve: curve["method"] != baseline(panel))
    values = heights(panel, curves)
    if not np.isfinite(values).any():
        return []
    low, high = frame(panel) or (np.nanmin(values), np.nanmax(values))
    found = []
    for j, upper in enumerate(curves):
        alike = np.isclose(values[:j], values[j], 0, _LINE_WIDTH * (high - low), equal_nan=True)
        for i in np.flatnonzero(alike.all(axis=1)):
            differing = [aspect for aspect in ASPECTS if curves[i][aspect] != upper[aspect]]
            if differing in (["case"], ["method"]):
                found.append(Overlap(differing[0], curves[i], upper))
                break
    return found
