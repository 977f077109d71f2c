"""The Taylor series about t = 0, under the names and with the slip that papers give it."""

from fractions import Fraction

from epirepro.methods.record import (
    Form,
    FormulaMethod,
    MethodSpec,
    Vector,
    initial_values,
    order_of,
)
from epirepro.methods.terms import sources
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.expression import TIME
from epirepro.model.model import System
from epirepro.model.taylor import SeriesGraph, TaylorExpander


def taylor_series(system: System, order: int, arithmetic: Arithmetic) -> list[Vector]:
    expander = TaylorExpander(system.states, system.rates, arithmetic)
    zero = arithmetic.number(Fraction(0))
    return expander.expand(zero, initial_values(system, arithmetic), order)


def _taylor(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> list[Form]:
    return [Form(series) for series in taylor_series(system, order_of(spec), arithmetic)]


def _repeated_source(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> list[Form]:
    """(k + 1) Y(k + 1) = F(k) + Λ at every k, though a constant Λ transforms to Λ δ(k)."""
    variables = [TIME.name, *system.states]
    graph = SeriesGraph(system.rates, variables, arithmetic)
    constants = [evaluate(source, {}, arithmetic) for source in sources(system, variables)]
    rows = [initial_values(system, arithmetic)]
    for k in range(order_of(spec)):
        rates = graph.push([arithmetic.number(Fraction(k == 1)), *rows[-1]])
        if k:
            rates = [rate + source for rate, source in zip(rates, constants, strict=True)]
        rows.append([rate / (k + 1) for rate in rates])
    return [Form(list(series)) for series in zip(*rows, strict=True)]


TAYLOR = FormulaMethod(
    name="taylor",
    aliases=("tsm", "taylor_series"),
    title="Taylor",
    default_order=4,
    accuracy=order_of,
    forms=_taylor,
)

# The differential transform of y is its sequence of Taylor coefficients.
DTM = FormulaMethod(
    name="dtm",
    aliases=("differential_transform",),
    title="DTM",
    default_order=4,
    accuracy=order_of,
    forms=_taylor,
)

DTM_REPEATED_SOURCE = FormulaMethod(
    name="dtm_repeated_source",
    title="DTM with repeated sources",
    default_order=4,
    accuracy=lambda spec: min(order_of(spec), 1),
    forms=_repeated_source,
)
