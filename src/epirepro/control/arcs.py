"""Where a control that enters linearly is at a bound, and where it is singular."""

from itertools import groupby
from typing import TypedDict

import numpy as np

from epirepro.control.compiled import Compiled
from epirepro.control.mesh import STAGES, Path
from epirepro.digits import rounded_float

_AT_BOUND = 0.01  # share of a control's range
_BRIEF = 0.01  # share of the time; a shorter stretch between the bounds is only a switch
_DIGITS = 5


class Arc(TypedDict):
    kind: str  # low, high or singular
    end: float


def linear_arcs(problem: Compiled, path: Path) -> dict[str, list[Arc]]:
    found, nodes = {}, path.mesh.nodes
    for index in np.flatnonzero(problem.is_linear & (problem.low < problem.high)):
        low, high = problem.low[index], problem.high[index]
        shares = (path.controls[index, ::STAGES] - low) / (high - low)
        kinds = np.select([shares < _AT_BOUND, shares > 1 - _AT_BOUND], ["low", "high"], "singular")
        arcs: list[Arc] = []
        for kind, run in groupby(range(len(kinds)), key=kinds.item):
            intervals = list(run)
            start, end = nodes[intervals[0]], nodes[intervals[-1] + 1]
            if kind == "singular" and end - start < _BRIEF * nodes[-1]:
                continue
            if arcs and arcs[-1]["kind"] == kind:
                arcs.pop()
            arcs.append(Arc(kind=kind, end=rounded_float(end, _DIGITS)))
        found[problem.problem.controls[index]] = arcs
    return found
