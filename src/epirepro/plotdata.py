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
    horizon: NotRequired[float]  # where the assumed range ends, if the curves run past it
    order_changes: NotRequired[list[tuple[float, float]]]  # the time and height of each


class FigureData(TypedDict):
    label: str  # such as Figure 3
    caption: str
    assumptions: list[str]
    notes: list[str]  # on how to read it
    warnings: list[str]  # from the solvers
    invented: bool  # whether it rests on invented parameters
    panels: list[PanelData]
    missing: NotRequired[str]  # why there are no panels
    flow: NotRequired[Any]  # for a flow diagram, the graph of `analysis.flows`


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
