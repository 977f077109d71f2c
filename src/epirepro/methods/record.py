"""What a method is, and the contract for adding one.

A method is one record, in the file of its family and listed in `table.METHODS`. It is either

- a `FormulaMethod`, whose `forms` gives a function of t for each state, or
- a `StepMethod`, whose `stepper` takes one step from any point.

Either is handed smooth equations, and works in whatever `Arithmetic` it is given: rationals,
balls or floats. Switches, branches, precision, output times and the report of an undefined value
are dealt with for it. It takes any Taylor coefficients from `model.taylor`, and declares its order
of `accuracy`, which a test measures for every method of the table.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from epirepro import limits
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.enclosure import EXACTLY_ZERO, Enclosure
from epirepro.model.model import System

# Numbers of the arithmetic in use: one for each state, or for each power of t.
Vector = list[Any]


@dataclass(frozen=True)
class MethodSpec:
    """A method by name, with the options that it is run with."""

    name: str
    order: int | None = None  # degree, iterate or number of corrections; numerator degree for Padé
    step: Fraction | None = None
    hbar: Fraction | None = None  # homotopy analysis only
    denominator: int | None = None  # Padé only; the default is `order`


REFERENCE = MethodSpec("reference")


@dataclass(frozen=True)
class Term:
    """coefficient * t^power * exp(rate * t)"""

    coefficient: Enclosure
    power: int = 0
    rate: Enclosure = EXACTLY_ZERO


@dataclass(frozen=True)
class Formula:
    """A sum of terms, divided by a second sum whose constant term is 1, if there is one."""

    terms: tuple[Term, ...]
    denominator: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Form:
    """numerator(t) / denominator(t) + amplitude * (exp(rate * t) - 1), in any arithmetic."""

    numerator: Vector
    denominator: Vector | None = None
    exponential: tuple[Any, Any] | None = None  # amplitude and rate


class Step(NamedTuple):
    after: Callable[[Any], Vector]  # the states, this long after the start of the step
    length: Any = None  # chosen by the method only if it was given no step


Stepper = Callable[[Any, Vector], Step]  # from a time and the states at that time


@dataclass(frozen=True, kw_only=True)
class Method:
    name: str
    title: str
    accuracy: Callable[[MethodSpec], int]
    aliases: tuple[str, ...] = ()
    order_label: str = ", order {order}"  # follows the title; a format with MethodSpec's fields
    default_order: int | None = None  # None if the method takes no order
    orders: range = range(limits.ORDER + 1)
    options: tuple[str, ...] = ()  # which of hbar and denominator it takes


@dataclass(frozen=True, kw_only=True)
class FormulaMethod(Method):
    """With accuracy p, the error is O(t^(p+1)) as t goes to 0."""

    forms: Callable[[System, MethodSpec, Arithmetic], list[Form]]
    is_polynomial: bool = True


@dataclass(frozen=True, kw_only=True)
class StepMethod(Method):
    """With accuracy p, the error at a fixed time is O(h^p) as the step h goes to 0."""

    stepper: Callable[[System, MethodSpec, Arithmetic], Stepper]
    # One step h on y' = λy multiplies y by the polynomial in hλ with these coefficients.
    growth: Callable[[MethodSpec, float], Sequence[float]]
    adaptive: bool = False


def order_of(spec: MethodSpec) -> int:
    assert spec.order is not None, "`checked` fills it in"
    return spec.order


def initial_values(system: System, arithmetic: Arithmetic) -> Vector:
    values = []
    for state, expr in zip(system.states, system.initial, strict=True):
        try:
            values.append(evaluate(expr, {}, arithmetic))
        except ArithmeticError as error:
            raise SolveError(f"the initial value of `{state}` is undefined: {error}.") from None
    return values
