"""Picard's iteration y_(n+1) = y(0) + ∫ f(t, y_n), which two methods come down to.

Temimi-Ansari with L = d/dt starts it from y(0) + ∫ sources. Variational iteration with the
multiplier -1 starts it from y(0).
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from flint import fmpq, fmpq_poly

from epirepro.errors import InputError
from epirepro.methods.polynomial import integral, truncation, warn_of_truncation
from epirepro.methods.record import (
    Form,
    FormulaMethod,
    MethodSpec,
    Vector,
    initial_values,
    order_of,
)
from epirepro.methods.terms import degree, size, sources
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.exact import EXACT
from epirepro.model.expression import TIME, ZERO, Expr
from epirepro.model.model import System
from epirepro.model.taylor import SeriesGraph

# The digits of a coefficient grow with the degree, so the work goes as its cube. Either of
# these comes to some seconds.
_POLYNOMIAL_WORK = 10**9
_TRUNCATED_WORK = 2 * 10**7

_RATIONAL_POLYNOMIALS = Arithmetic(
    EXACT.number,
    {
        **EXACT.functions,
        "^": lambda a, b: a ** int(b) if isinstance(a, fmpq_poly) else EXACT.functions["^"](a, b),
    },
)


def _degrees(system: System, first: Sequence[Expr], spec: MethodSpec) -> list[int] | None:
    """The highest degree in each iterate, or None if they are not polynomials.

    It is found before any of them is computed, so that a refusal is quick.
    """
    degrees, highest, work = dict.fromkeys(system.states, 0), [], 0
    if any(degree(rate, degrees | {TIME.name: 1}) is None for rate in system.rates):
        for order in range(order_of(spec) + 1):
            if size(system) * order * truncation(order) ** 2 > _TRUNCATED_WORK:
                raise _too_costly(spec, order - 1, "would take too long")
        warn_of_truncation(spec.name, truncation(order_of(spec)))
        return None
    for order, rates in enumerate([first, *[system.rates] * order_of(spec)]):
        known = degrees | {TIME.name: 1}
        degrees = {
            state: 0 if rate == ZERO else 1 + (degree(rate, known) or 0)
            for state, rate in zip(system.states, rates, strict=True)
        }
        highest.append(max(degrees.values()))
        work += sum(each**3 for each in degrees.values())
        if order and work > _POLYNOMIAL_WORK:
            raise _too_costly(spec, order - 1, f"has degree {highest[-1]} by iterate {order}")
    return highest


def _too_costly(spec: MethodSpec, affordable: int, reason: str) -> InputError:
    return InputError(
        f"`{spec.name}` of order {spec.order} {reason} on this model. "
        f"Use order {affordable} or less, or the method `taylor`."
    )


def _along(
    system: System, rates: Sequence[Expr], iterate: list[Vector], cut: int, arithmetic: Arithmetic
) -> list[Vector]:
    """The series of the rates along an iterate."""
    clock = [arithmetic.number(Fraction(k)) for k in (0, 1)]
    graph = SeriesGraph(rates, [TIME.name, *system.states], arithmetic)
    return graph.compose([clock, *iterate], cut)


def _rational_along(system: System, rates: Sequence[Expr], iterate: list[Vector]) -> list[Vector]:
    """The same by FLINT's products, which are far quicker than sums of long fractions."""
    inputs = map(fmpq_poly, [[0, 1], *iterate])
    values = dict(zip((TIME.name, *system.states), inputs, strict=True))
    return [fmpq_poly(evaluate(rate, values, _RATIONAL_POLYNOMIALS)).coeffs() for rate in rates]


def _iterate(
    system: System, spec: MethodSpec, arithmetic: Arithmetic, from_sources: bool
) -> list[Form]:
    start = initial_values(system, arithmetic)
    iterate = [[value] for value in start]
    slopes = [series[0] for series in _along(system, system.rates, iterate, 0, arithmetic)]
    is_rational = all(isinstance(value, fmpq) for value in (*start, *slopes))
    first = sources(system, system.states) if from_sources else [ZERO] * len(system.states)
    degrees = _degrees(system, first, spec)
    for order, rates in enumerate([first, *[system.rates] * order_of(spec)]):
        if degrees and is_rational:
            along = _rational_along(system, rates, iterate)
        else:
            cut = degrees[order] if degrees else truncation(order_of(spec))
            along = _along(system, rates, iterate, cut - 1, arithmetic)
        iterate = [integral(series, value) for series, value in zip(along, start, strict=True)]
    return [Form(polynomial) for polynomial in iterate]


TAM = FormulaMethod(
    name="tam",
    aliases=("temimi_ansari", "tamimi_ansari"),
    title="TAM",
    order_label=", iterate {order}",
    default_order=3,
    accuracy=order_of,
    forms=partial(_iterate, from_sources=True),
)

VIM = FormulaMethod(
    name="vim",
    aliases=("variational_iteration", "picard"),
    title="VIM",
    order_label=", iterate {order}",
    default_order=3,
    accuracy=order_of,
    forms=partial(_iterate, from_sources=False),
)
