"""Compute the figures that come from the analysis of a model, and not from its solution."""

from contextlib import suppress
from fractions import Fraction

import numpy as np

from epirepro import analysis
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.ties import tied_field
from epirepro.digits import json_float
from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, evaluate, to_float
from epirepro.model.expression import Number
from epirepro.model.model import Model
from epirepro.paper.paper import Paper
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.schema.figures import Figure
from epirepro.paper.schema.quantities import R0_NAMES
from epirepro.plotdata import ContourData, DiagramData, IndexBar, IndexData, plain, state_label
from epirepro.typeset import latex_name

_CONTOUR_POINTS = 41  # along each parameter
_DIGITS = 7


def index_data(paper: Paper, figure: Figure, model: Model) -> IndexData:
    """In the order of the printed entry, if there is one, and the other parameters by size."""
    from epirepro.analysis.sensitivity import indices

    entry = paper.spec.printed.get(figure.printed or "")
    of, printed = figure.of or getattr(entry, "of", "R0"), getattr(entry, "values", {})
    if of not in (*R0_NAMES, *model.states, *model.definitions):
        raise SolveError(f"{of} is not R0, a state or a definition.")
    found = indices(model, "R0" if of in R0_NAMES else of)
    bars = []
    for name in dict.fromkeys([*printed, *sorted(found, key=lambda name: -abs(found[name]))]):
        number = printed.get(name)
        value = to_float(number.value) if isinstance(number, PrintedNumber) else None
        if name in printed or found[name]:
            bars.append(IndexBar(parameter=name, computed=found.get(name), printed=value))
    if not bars:
        raise SolveError(f"no parameter moves {of}.")
    return IndexData(
        of="$R_0$" if of in R0_NAMES else f"${latex_name(of)}$ at the endemic equilibrium",
        source=plain(paper.source_label(figure.printed)) if figure.printed else "",
        bars=bars,
    )


def contour_data(paper: Paper, figure: Figure, model: Model) -> ContourData:
    """The other parameters stay fixed, but for those whose formulas hold one of the two."""
    own = {} if model.unvalued else model.starting_values()
    point = [evaluate(own[name], {}, FLOAT) for name in figure.over if own]
    # As numbers other than zero, the two are free to vary and keep their terms.
    middles = [(low + high) / 2 or high for low, high in figure.over.values()]
    values = [Fraction(repr(v)) or m for v, m in zip(point or [0, 0], middles, strict=True)]
    model = model.with_values(dict(zip(figure.over, map(Number, values), strict=True)))
    if model.missing_values:
        raise SolveError(model.missing_values)
    reproduction = Reproduction(tied_field(model))
    field = reproduction.field
    if reproduction.doubt:
        raise SolveError(reproduction.doubt)
    for name in figure.over.keys() - set(field.parameters):
        raise SolveError(f"{name} is unused, or cannot vary alone.")

    def r0(*setting: float) -> float | None:
        with suppress(SolveError), np.errstate(all="ignore"):
            at = reproduction.at_settings(dict(zip(figure.over, setting, strict=True)))
            if np.isfinite(at).all() and (at[: len(field.states)] >= 0).all():
                return json_float(reproduction.value(at), _DIGITS)
        return None

    xs, ys = (np.linspace(float(a), float(b), _CONTOUR_POINTS) for a, b in figure.over.values())
    rows = [[r0(x, y) for x in xs] for y in ys]
    if len({value for row in rows for value in row} - {None}) < 2:
        raise SolveError("R0 is undefined over these ranges, or does not change.")
    xlabel, ylabel = (state_label(name, paper.spec.model.labels) for name in figure.over)
    return ContourData(
        xlabel=xlabel, ylabel=ylabel, x=xs.tolist(), y=ys.tolist(), R0=rows, point=point
    )


def diagram_data(figure: Figure, model: Model) -> DiagramData:
    result = analysis.analyse(model, figure.parameter)
    part, r0 = result["bifurcation"], result["R0"]
    able = [row["parameter"] for row in result["parameters"] if (row["threshold"] or 0) > 0]
    if r0 is not None and figure.parameter and figure.parameter not in able:
        raise SolveError(f"no value of {figure.parameter} alone was found that brings R0 to 1.")
    if not part or not part["branches"] or r0 is None:
        about = (note for note in result["notes"] if "R0" in note or "branch" in note)
        raise SolveError(
            result["R0_doubt"] or next(about, "the model has no R0 to draw it against.")
        )
    return DiagramData(bifurcation=part, R0=r0, equilibria=result["equilibria"])
