"""Plots of what uncertain parameters do: bands, Sobol indices and the elasticities of R0."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from epirepro.plotdata import plain, state_label
from epirepro.render import canvas
from epirepro.typeset import latex_name

if TYPE_CHECKING:
    from epirepro.analysis.result import Sensitivity
    from epirepro.ensemble.result import Bands, OutputIndices

MOST_PANELS = 12
MOST_BARS = 10


def draw_bands(bands: "Bands", xlabel: str, meanings: Mapping[str, str]) -> canvas.Plot:
    states = list(bands["states"].items())[:MOST_PANELS]
    figure, axes = canvas.panel_grid(len(states))
    levels, middle = bands["levels"], len(bands["levels"]) // 2
    handles: list[Artist] = []
    for ax, (state, quantiles) in zip(axes, states, strict=True):
        values = np.array(quantiles, dtype=float)
        handles = [*ax.plot(bands["times"], values[middle], color="black", label="median")]
        for outer in reversed(range(middle)):
            label = f"middle {levels[-1 - outer] - levels[outer]:.0%} of draws"
            style: dict[str, Any] = {
                "facecolor": canvas.colour(0),
                "alpha": 0.18 + 0.25 * outer,
                "label": label,
            }
            handles.append(
                ax.fill_between(bands["times"], values[outer], values[-1 - outer], **style)
            )
        ax.set(xlabel=xlabel, ylabel=state_label(state, meanings))
    canvas.legend_below(figure, handles)
    return figure


def _room_for(names: Sequence[str]) -> float:
    """The margin, in inches, that holds the longest name."""
    return 0.3 + 0.075 * max(map(len, names))


def _name_rows(ax: Axes, names: Sequence[str]) -> None:
    ax.set_yticks(range(len(names)), [f"${latex_name(name)}$" for name in names])
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.grid(axis="y", visible=False)


def draw_indices(outputs: Sequence["OutputIndices"]) -> canvas.Plot:
    """For each output, the parameters with the largest total index."""
    names = [index["parameter"] for output in outputs for index in output["indices"]]
    figure, axes = canvas.panel_grid(len(outputs), 2.4, _room_for(names))
    kinds: dict[Literal["first", "total"], str] = {"first": "first order", "total": "total"}
    for ax, output in zip(axes, outputs, strict=True):
        ranked = sorted(output["indices"], key=lambda index: -(index["total"]["value"] or 0))
        ranked = ranked[:MOST_BARS]
        for place, (kind, label) in enumerate(kinds.items()):
            estimates = [[i[kind]["low"], i[kind]["value"], i[kind]["high"]] for i in ranked]
            low, value, high = np.array(estimates, dtype=float).T
            rows = np.arange(len(ranked)) + 0.36 * place - 0.18
            ax.hlines(rows, low, high, color=canvas.colour(place))
            style: dict[str, Any] = {"color": canvas.colour(place), "marker": canvas.marker(place)}
            ax.plot(value, rows, linestyle="", label=label, **style)
        _name_rows(ax, [index["parameter"] for index in ranked])
        ax.margins(x=0.04)
        ax.set_xlabel("Sobol index")
        ax.set_title(_typeset_output(output["output"]), y=1.0, fontsize=9)
    canvas.legend_below(figure, list(axes[0].lines))
    return figure


def _typeset_output(text: str) -> str:
    """Such as `peak of E + I`, with its states as symbols."""
    measure, _, formula = text.rpartition(" of ")
    states = formula.split(" + ")
    if not all(state.isidentifier() for state in states):
        return plain(text)
    return f"{measure} of ${' + '.join(map(latex_name, states))}$"


def draw_elasticities(parameters: Sequence["Sensitivity"]) -> canvas.Plot:
    ranked = sorted(parameters, key=lambda parameter: -abs(parameter["elasticity"] or 0))
    ranked = ranked[: 2 * MOST_BARS]
    names = [parameter["parameter"] for parameter in ranked]
    figure, (ax,) = canvas.panel_grid(1, 0.21 * (len(names) + 1), _room_for(names))
    values = [parameter["elasticity"] or 0 for parameter in ranked]
    colours = [canvas.colour(int(value > 0)) for value in values]
    bars = ax.barh(range(len(ranked)), values, color=colours, height=0.65)
    ax.bar_label(
        bars, [f"{value:+.3g}".replace("-", "−") for value in values], padding=3, fontsize=8
    )
    _name_rows(ax, names)
    ax.axvline(0, color="black", linewidth=0.8)
    ax.use_sticky_edges = False
    ax.margins(x=0.15)
    ax.set_xlabel("elasticity of $R_0$")
    return figure
