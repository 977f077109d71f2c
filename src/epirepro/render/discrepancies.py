"""The small plots beside a finding: printed against computed, and a statement by horizon."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from epirepro.audit.claim import Claim
from epirepro.audit.trials import StatementTrial
from epirepro.digits import prose_text
from epirepro.model.arrays import Array
from epirepro.paper.printed import PrintedNumber
from epirepro.plotdata import plain
from epirepro.render import canvas
from epirepro.typeset import latex_name

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 5.2, 0.8, 0.15, 0.25, 0.48  # inches
_PRINTED, _COMPUTED, _FAILS = canvas.colour(1), canvas.colour(0), "#FBE4D0"
_VISIBLE = 0.03  # a gap below this share of the values' range is drawn by itself
_WIDE_RANGE = 300  # the ratio from which an axis is logarithmic
_MOST_CURVES, _MOST_BARS = 6, 30
_LABEL_CHARACTERS = 68


def _small_axes(height: float = 1.6) -> tuple[canvas.Plot, Axes]:
    total = _BOTTOM + height + _TOP
    figure = canvas.Plot((_WIDTH, total))
    box = _LEFT / _WIDTH, _BOTTOM / total, 1 - (_LEFT + _RIGHT) / _WIDTH, height / total
    ax = figure.add_axes(box)
    ax.yaxis.set_major_locator(MaxNLocator(4))
    return figure, ax


def _printed_and_computed(rows: Sequence[Claim]) -> tuple[Array, Array]:
    pairs = [(PrintedNumber.of(row.printed).value, Fraction(row.computed)) for row in rows]
    printed, computed = np.array(pairs, dtype=float).T
    return printed, computed


def draw_by_time(rows: Sequence[Claim], name: str, time_label: str) -> canvas.Plot:
    """One column of a table. `name` is matplotlib text."""
    times = [float(PrintedNumber.of(row.at).value) for row in rows]
    printed, computed = _printed_and_computed(rows)
    with canvas.house_style():
        figure, ax = _small_axes()
        if np.abs(printed - computed).max() < _VISIBLE * np.ptp(computed):
            ax.axhline(0, color=_COMPUTED)
            ax.plot(times, printed - computed, "o:", color=_PRINTED)
            ax.set_ylabel("printed − computed")
        else:
            ax.plot(times, computed, ".-", color=_COMPUTED, label="computed")
            ax.plot(times, printed, "o", color=_PRINTED, mfc="none", ms=6, label="printed")
            canvas.legend_below(figure, list(ax.lines))
        ax.set_title(name, y=1.0, loc="right")
        ax.set_xlabel(time_label)
        ax.margins(x=0.03)
    return figure


def draw_paired_bars(rows: Sequence[Claim]) -> canvas.Plot:
    """Sensitivity indices, in the paper's order."""
    rows = rows[:_MOST_BARS]
    printed, computed = _printed_and_computed(rows)
    places = np.arange(len(rows))
    with canvas.house_style():
        figure, ax = _small_axes(0.24 * (len(rows) + 1))
        hatched: dict[str, Any] = {"hatch": "////", "edgecolor": "white", "linewidth": 0}
        bars: list[Artist] = [
            ax.barh(places - 0.19, printed, 0.38, color=_PRINTED, **hatched)[0],
            ax.barh(places + 0.19, computed, 0.38, color=_COMPUTED)[0],
        ]
        for bar, label in zip(bars, ("printed", "computed"), strict=True):
            bar.set_label(label)
        ax.set_yticks(places, [f"${latex_name(row.item)}$" for row in rows])
        ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel="sensitivity index")
        ax.grid(axis="y", visible=False)
        ax.axvline(0, color="black", linewidth=0.8)
        ax.use_sticky_edges = False
        ax.margins(x=0.05)
        canvas.legend_below(figure, bars)
    return figure


def _shortened(label: str) -> str:
    """In the middle, as its end names the case."""
    half = _LABEL_CHARACTERS // 2
    return label if len(label) <= _LABEL_CHARACTERS else f"{label[: half - 1]}…{label[-half:]}"


def draw_sweep(trial: StatementTrial, time_label: str) -> canvas.Plot:
    """A statement's quantities against the last time, shaded where it fails."""
    sweep = trial["sweep"]
    assert sweep
    horizons = np.array(sweep["horizons"])
    with canvas.house_style():
        figure, ax = _small_axes()
        for index, quantity in enumerate(trial["quantities"][:_MOST_CURVES]):
            label = plain(_shortened(quantity["label"]))
            values = np.array(sweep["values"][quantity["name"]], dtype=float)
            ax.plot(horizons, values, label=label, **canvas.line_style(index))
        handles = [*ax.lines, Patch(color=_FAILS, label="the statement fails")]
        if horizons[-1] > _WIDE_RANGE * horizons[0]:
            ax.set_xscale("log")
            canvas.decades(ax.xaxis)
        ends = [horizons[0], *sweep["turns"], horizons[-1]]
        for start in range(int(sweep["holds"][0]), len(ends) - 1, 2):
            ax.axvspan(ends[start], ends[start + 1], color=_FAILS, linewidth=0, zorder=0)
        ours = f"our horizon, {prose_text(sweep['assumed'])}"
        handles.append(ax.axvline(sweep["assumed"], color="black", linewidth=0.8, label=ours))
        ax.set_xlabel(f"if the run ends at {time_label}")
        canvas.legend_below(figure, handles)
    return figure
