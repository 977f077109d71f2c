"""The strip below a panel that shows what lies between its coinciding curves."""

import numpy as np
from matplotlib.axes import Axes

from epirepro.plotdata import Curve, PanelData, curve_values
from epirepro.render import canvas
from epirepro.render.coincidence import ASPECTS, Overlap, baseline, overlaps
from epirepro.render.styles import Styles

_NOISE = 1e-10  # of the solvers, as a share of a curve's size


def _compared(panel: PanelData) -> list[Overlap]:
    """The cases that coincide. Else, if methods do, every method beside the baseline."""
    found = overlaps(panel)
    if (cases := [overlap for overlap in found if overlap.aspect == "case"]) or not found:
        return cases
    bases = {(c["state"], c["case"]): c for c in panel["curves"] if c["method"] == baseline(panel)}
    others = (curve for curve in panel["curves"] if curve["method"] != baseline(panel))
    return [Overlap("method", bases[c["state"], c["case"]], c) for c in others]


def difference_note(panel: PanelData) -> str:
    """What its strip shows, or empty if it needs none."""
    if not (pairs := _compared(panel)):
        return ""
    if pairs[0].aspect == "method":
        base = "the reference" if panel["reference"] is not None else panel["methods"][0]
        return f"each method's distance from {base}, down to 10⁻¹⁰ of the curve's size"
    names = panel["cases"]
    texts = (f"{names[pair.upper['case']]} minus {names[pair.lower['case']]}" for pair in pairs)
    return "; ".join(dict.fromkeys(texts))


def draw_difference(ax: Axes, panel: PanelData, styles: Styles) -> None:
    pairs, times = _compared(panel), np.array(panel["times"])
    is_signed = pairs[0].aspect == "case"
    for _, lower, upper in pairs:
        gap, noise = curve_values(upper) - curve_values(lower), _NOISE * _size(lower)
        shown = (
            np.where(np.abs(gap) < noise, 0, gap) if is_signed else np.abs(gap).clip(noise, 1e99)
        )
        style = styles.of({aspect: upper[aspect] for aspect in ASPECTS}, plain=True)
        spacing = canvas.marker_places(times, upper["method"] + upper["case"])
        ax.plot(times, shown, **style, markevery=spacing, linewidth=1.2, markersize=3.5)
    if is_signed:
        ax.axhline(0, color="#555555", linewidth=0.7, zorder=1)
        ax.locator_params(axis="y", nbins=3)
        ax.yaxis.set_major_formatter(lambda value, _: f"{value:.3g}".replace("-", "−"))
    else:
        ax.set_yscale("log", nonpositive="mask")
        low, high = ax.get_ylim()
        ax.set_ylim(low / 2, max(high, 100 * low))
        canvas.decades(ax.yaxis, most=4)
    ax.set_ylabel("difference" if is_signed else "distance", size=9)


def _size(curve: Curve) -> float:
    return float(np.nanmax(np.abs(curve_values(curve)), initial=0)) or 1.0
