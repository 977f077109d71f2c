"""Methods that step by the Taylor coefficients at each point: multistep DTM, and CPEM.

The Chebyshev polynomial-exponential method fits a cubic plus a multiple of exp(-2t) to the first
four total derivatives g, g', g'', g''' of the solution, and steps along that:

    y + h g + h² g'/2 + h³ g''/6 + w(h) g''',    w(h) = (exp(-2h) - 1 + 2h - 2h² + 4h³/3) / 16

As printed in (3.12) of Dharmalingam, Jeeva and Alessa, the 1/2 is missing.
"""

from collections.abc import Callable
from functools import partial
from math import factorial
from typing import Any

from epirepro.methods.failure import undefined_rate
from epirepro.methods.record import MethodSpec, Step, StepMethod, Stepper, Vector, order_of
from epirepro.model.arithmetic import FLOAT, Arithmetic
from epirepro.model.model import System
from epirepro.model.taylor import TaylorExpander, horner


def _stepper(
    system: System, arithmetic: Arithmetic, order: int, formula: Callable[..., Vector]
) -> Stepper:
    expander = TaylorExpander(system.states, system.rates, arithmetic)

    def step(t: Any, y: Vector) -> Step:
        try:
            return Step(partial(formula, expander.expand(t, y, order)))
        except ArithmeticError as error:
            raise undefined_rate(system, [t, *y], error) from None

    return step


def _multistep(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> Stepper:
    return _stepper(
        system, arithmetic, order_of(spec), lambda rows, h: [horner(r, h) for r in rows]
    )


def _quartic_share(h: Any, arithmetic: Arithmetic) -> Any:
    """w(h) over Taylor's h⁴/24. For a small step it is summed, as the terms of w cancel."""
    x = -2 * h
    if h > 1:
        return 24 * (arithmetic.functions["exp"](x) - 1 - x - x * x / 2 - x * x * x / 6) / x**4
    term = x / 5
    share, k = 1 + term, 5
    while share + term != share:  # also ends when a ball can no longer tell them apart
        k += 1
        term = term * x / k
        share = share + term
    return share


def _cpem(name: str, title: str, quadratic: int, accuracy: int, *aliases: str) -> StepMethod:
    """`quadratic` is the h² term as a multiple of Taylor's."""

    def stepper(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> Stepper:
        def formula(rows: list[Vector], h: Any) -> Vector:
            share = _quartic_share(h, arithmetic)
            return [horner((a, b, quadratic * c, d, share * e), h) for a, b, c, d, e in rows]

        return _stepper(system, arithmetic, 4, formula)

    def stability_function(spec: MethodSpec, h: float, z: Any) -> Any:
        return horner([1, 1, quadratic / 2, 1 / 6, _quartic_share(h, FLOAT) / 24], z)

    return StepMethod(
        name=name,
        aliases=aliases,
        title=title,
        accuracy=lambda _: accuracy,
        stepper=stepper,
        stability_function=stability_function,
    )


def _exponential_series(spec: MethodSpec, h: float, z: Any) -> Any:
    return horner([1 / factorial(k) for k in range(order_of(spec) + 1)], z)


CPEM = _cpem("cpem", "CPEM", 1, 4, "chebyshev_exponential")
CPEM_PRINTED = _cpem("cpem_printed", "CPEM as printed", 2, 1)

MSDTM = StepMethod(
    name="msdtm",
    aliases=("multistep_dtm",),
    title="multistep DTM",
    default_order=4,
    orders=range(1, 61),
    accuracy=order_of,
    stepper=_multistep,
    stability_function=_exponential_series,
)
