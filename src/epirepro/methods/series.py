"""The Taylor series about t = 0, under the names and with the slip that papers give it."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from operator import add

from epirepro.methods.record import (
    Form,
    FormulaMethod,
    MethodSpec,
    Problem,
    Recurrence,
    Stages,
    Vector,
    order_of,
)
from epirepro.methods.terms import sources
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.expression import TIME
from epirepro.model.model import System


def _transform(problem: Problem, repeats_sources: bool) -> Callable[[int, Vector], Vector]:
    """A function from the states' coefficients Y(k) to the rates' F(k), for each k in turn."""
    graph, arithmetic = problem.graph(problem.system.rates), problem.arithmetic
    terms = sources(problem.system, [TIME.name, *problem.unknowns]) if repeats_sources else []
    repeated = [evaluate(term, problem.constants, arithmetic) for term in terms]

    def rates(k: int, coefficients: Vector) -> Vector:
        found = graph.push([arithmetic.number(Fraction(k == 1)), *coefficients])
        return list(map(add, found, repeated)) if k and repeated else found

    return rates


def _series(stages: Stages, spec: MethodSpec, highest: int, repeats_sources: bool) -> list[Vector]:
    """(k + 1) Y(k + 1) = F(k). A constant source Λ transforms to Λ δ(k), unless it is repeated."""
    usual = _transform(stages.problem, repeats_sources)
    others = {order: _transform(p, repeats_sources) for order, p in stages.exceptions.items()}
    rows = [stages.problem.start]
    for k in range(min(order_of(spec), highest)):
        row = stages.passed_on(k, rows[-1])
        special = {order: rates(k, row) for order, rates in others.items() if order > k}
        rows.append([rate / (k + 1) for rate in special.get(k + 1, usual(k, row))])
    return [list(series) for series in zip(*rows, strict=True)]


TAYLOR_RECURRENCE = Recurrence("order", partial(_series, repeats_sources=False), order_of)
_REPEATING = Recurrence("order", partial(_series, repeats_sources=True), order_of)
REPEATED_SOURCE = {"the constant source is added at every order": "dtm_repeated_source"}


def _forms(
    recurrence: Recurrence, system: System, spec: MethodSpec, arithmetic: Arithmetic
) -> list[Form]:
    stages = Stages(Problem.of(system, arithmetic))
    return list(map(Form, recurrence.series(stages, spec, order_of(spec))))


TAYLOR = FormulaMethod(
    name="taylor",
    aliases=("tsm", "taylor_series"),
    title="Taylor",
    default_order=4,
    accuracy=order_of,
    forms=partial(_forms, TAYLOR_RECURRENCE),
    recurrence=TAYLOR_RECURRENCE,
    slips=REPEATED_SOURCE,
)

# The differential transform of y is its sequence of Taylor coefficients.
DTM = replace(TAYLOR, name="dtm", aliases=("differential_transform",), title="DTM")

DTM_REPEATED_SOURCE = FormulaMethod(
    name="dtm_repeated_source",
    title="DTM with repeated sources",
    default_order=4,
    accuracy=lambda spec: min(order_of(spec), 1),
    forms=partial(_forms, _REPEATING),
    recurrence=_REPEATING,
)
