"""The explicit Runge-Kutta methods with a fixed step: Euler's, Heun's and the classical one."""

from collections.abc import Callable, Sequence
from functools import partial
from math import factorial
from typing import Any

from epirepro.methods.failure import undefined_rate
from epirepro.methods.record import MethodSpec, Step, StepMethod, Stepper, Vector
from epirepro.model.arithmetic import Arithmetic, evaluator
from epirepro.model.expression import TIME, Call, Expr, names, product
from epirepro.model.model import System

Rates = Callable[[Any, Vector], Vector]


def _constants_gathered(expr: Expr) -> Expr:
    """The constant factors of each product as one, which an evaluator then computes only once."""
    if not isinstance(expr, Call):
        return expr
    args = [_constants_gathered(arg) for arg in expr.args]
    if expr.op == "*":
        return product([product(a for a in args if not names(a)), *filter(names, args)])
    return Call(expr.op, tuple(args))


def rates_of(system: System, arithmetic: Arithmetic) -> Rates:
    slots = {name: slot for slot, name in enumerate((TIME.name, *system.states))}
    parts = [evaluator(_constants_gathered(rate), slots, arithmetic) for rate in system.rates]

    def rates(time: Any, values: Vector) -> Vector:
        point = [time, *values]
        try:
            return [part(point) for part in parts]
        except ArithmeticError as error:
            raise undefined_rate(system, point, error) from None

    return rates


def moved(y: Vector, h: Any, slopes: Vector) -> Vector:
    return [value + h * slope for value, slope in zip(y, slopes, strict=True)]


def _euler(f: Rates, t: Any, y: Vector, k1: Vector, h: Any) -> Vector:
    return moved(y, h, k1)


def _heun(f: Rates, t: Any, y: Vector, k1: Vector, h: Any) -> Vector:
    k2 = f(t + h, moved(y, h, k1))
    return moved(y, h / 2, [a + b for a, b in zip(k1, k2, strict=True)])


def _classical(f: Rates, t: Any, y: Vector, k1: Vector, h: Any) -> Vector:
    half, sixth = h / 2, h / 6
    k2 = f(t + half, moved(y, half, k1))
    k3 = f(t + half, moved(y, half, k2))
    k4 = f(t + h, moved(y, h, k3))
    stages = zip(y, k1, k2, k3, k4, strict=True)
    return [value + sixth * (a + 2 * (b + c) + d) for value, a, b, c, d in stages]


def exponential_series(order: int) -> Sequence[float]:
    return [1 / factorial(k) for k in range(order + 1)]


def _method(
    name: str, title: str, order: int, formula: Callable[..., Vector], *aliases: str
) -> StepMethod:
    def stepper(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> Stepper:
        f = rates_of(system, arithmetic)
        return lambda t, y: Step(partial(formula, f, t, y, f(t, y)))

    return StepMethod(
        name=name,
        aliases=aliases,
        title=title,
        accuracy=lambda _: order,
        stepper=stepper,
        growth=lambda *_: exponential_series(order),
    )


EULER = _method("euler", "Euler", 1, _euler, "forward_euler")
HEUN = _method("heun", "Heun", 2, _heun, "improved_euler")
RK4 = _method("rk4", "RK4", 4, _classical, "runge_kutta")
