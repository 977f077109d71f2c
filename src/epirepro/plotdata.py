"""What a figure is drawn from. It is plain data, so drawing needs neither a paper nor a solver."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypedDict

import numpy as np

from epirepro.model.arrays import Array
from epirepro.typeset import latex_name

_LONGEST_MEANING = 32  # that fits along an axis


class Curve(TypedDict):
    # Each is an index into the panel's list of that name.
    state: int
    case: int
    method: int
    values: list[float | None]  # None where not finite


class PrintedPoints(TypedDict):
    label: str
    state: int
    points: list[tuple[float, float]]  # times and values


class PanelData(TypedDict):
    # Labels are matplotlib text: maths between dollar signs, and any other dollar escaped.
    title: str
    xlabel: str
    ylabel: str
    log: bool
    log_time: bool
    own_range: bool  # whether it keeps its vertical range beside panels of the same states
    times: list[float]
    states: list[str]
    cases: list[str]
    methods: list[str]
    reference: int | None  # which of the methods is the reference
    curves: list[Curve]
    points: list[PrintedPoints]
    horizon: NotRequired[float]  # where the assumed range ends, if the curves run past it
    order_changes: NotRequired[list[tuple[float, float]]]  # the time and height of each


class IndexBar(TypedDict):
    parameter: str
    computed: float | None
    printed: float | None


class IndexData(TypedDict):
    of: str
    source: str  # of the printed ones
    bars: list[IndexBar]


class ContourData(TypedDict):
    xlabel: str
    ylabel: str
    x: list[float]
    y: list[float]
    R0: list[list[float | None]]  # a row for each y
    point: list[float]  # the paper's own values, or empty


class DiagramData(TypedDict):
    """What a bifurcation diagram needs of an `analysis.Analysis`."""

    bifurcation: Any
    R0: float | None
    equilibria: Any


class FigureData(TypedDict):
    label: str  # such as Figure 3
    caption: str
    assumptions: list[str]
    notes: list[str]  # on how to read it
    warnings: list[str]  # from the solvers
    invented: bool  # whether it rests on invented parameters
    panels: list[PanelData]
    missing: NotRequired[str]  # why it cannot be drawn
    entry: NotRequired[str]  # the key of the printed entry that it belongs to
    # In place of panels:
    flow: NotRequired[Any]  # the graph of `analysis.flows`
    phase: NotRequired[list[PanelData]]  # each with its two states in turn
    indices: NotRequired[IndexData]
    contour: NotRequired[ContourData]
    diagram: NotRequired[DiagramData]


def curve_values(curve: Curve) -> Array:
    """With NaN where it is not finite."""
    return np.array(curve["values"], dtype=float)


def plain(text: str) -> str:
    """A user's text as a label that matplotlib does not read as maths."""
    return text.replace("$", r"\$")


def time_label(unit: str) -> str:
    return f"$t$ ({plain(unit)})" if unit else "$t$"


def state_label(state: str, meanings: Mapping[str, str]) -> str:
    meaning = meanings.get(state, "")
    fits = 0 < len(meaning) < _LONGEST_MEANING
    return f"{plain(meaning)}, " * fits + f"${latex_name(state)}$"
