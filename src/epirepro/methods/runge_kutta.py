"""Explicit Runge-Kutta methods, each given by its Butcher tableau:

    k_i = f(t + c_i h, y + h sum_j a_ij k_j),    y(t + h) = y + h sum_i b_i k_i

See Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.1.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from itertools import groupby
from operator import add
from typing import Any

from epirepro.methods.failure import undefined_rate
from epirepro.methods.record import MethodSpec, Step, StepMethod, Stepper, Vector
from epirepro.model.arithmetic import Arithmetic
from epirepro.model.model import System

Rates = Callable[[Any, Vector], Vector]


@dataclass(frozen=True)
class ButcherTableau:
    """Rows are fractions with spaces between them. Each node c_i is the sum of its row of `a`."""

    a: Sequence[str]  # for the stages after the first
    b: str

    @property
    def stages(self) -> int:
        return len(self.a) + 1

    def stability_function(self, spec: MethodSpec, h: float, z: Any) -> Any:
        return RungeKutta(self, lambda t, y: [z * y[0]], float).after(0, [1], [z], 1)[0]


def fractions(row: str) -> list[Fraction]:
    return list(map(Fraction, row.split()))


def moved(y: Vector, h: Any, slopes: Vector) -> Vector:
    return [value + h * slope for value, slope in zip(y, slopes, strict=True)]


def _by_hand(row: list[Fraction]) -> tuple[int, list[tuple[int, list[int]]]]:
    """As in h/6 (k_1 + 2 (k_2 + k_3) + k_4): the denominator, and each weight with its stages."""
    denominator = math.lcm(*(weight.denominator for weight in row))
    runs = groupby(range(len(row)), key=row.__getitem__)
    return denominator, [
        (int(weight * denominator), [*stages]) for weight, stages in runs if weight
    ]


def _sum(first: Vector, second: Vector) -> Vector:
    return list(map(add, first, second))


class RungeKutta:
    """A tableau's steps on y' = rates(t, y), with its nodes made by `number`."""

    def __init__(
        self, tableau: ButcherTableau, rates: Rates, number: Callable[[Fraction], Any]
    ) -> None:
        self.rates = rates
        rows = list(map(fractions, (*tableau.a, tableau.b)))
        self._nodes = [number(sum(row, Fraction(0))) for row in rows[:-1]]
        self._rows = list(map(_by_hand, rows))

    def attempt(self, t: Any, y: Vector, first: Vector, h: Any) -> tuple[Vector, list[Vector]]:
        """The states a step h later, and each stage's slope. `first` is the slope at the start."""
        slopes = [first]
        for stage, (denominator, terms) in enumerate(self._rows):
            total: Vector = []
            for weight, stages in terms:
                term = reduce(_sum, [slopes[j] for j in stages])
                term = term if weight == 1 else [weight * slope for slope in term]
                total = _sum(total, term) if total else term
            reached = moved(y, h if denominator == 1 else h / denominator, total)
            if stage < len(self._nodes):
                slopes.append(self.rates(t + self._nodes[stage] * h, reached))
        return reached, slopes

    def after(self, t: Any, y: Vector, first: Vector, h: Any) -> Vector:
        return self.attempt(t, y, first, h)[0]

    def step(self, t: Any, y: Vector) -> Step:
        return Step(partial(self.after, t, y, self.rates(t, y)))


def rates_of(system: System, arithmetic: Arithmetic) -> Rates:
    parts = system.evaluators(system.rates, arithmetic)

    def rates(time: Any, values: Vector) -> Vector:
        point = [time, *values]
        try:
            return [part(point) for part in parts]
        except ArithmeticError as error:
            raise undefined_rate(system, point, error) from None

    return rates


def _method(name: str, title: str, order: int, tableau: ButcherTableau, alias: str) -> StepMethod:
    def stepper(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> Stepper:
        return RungeKutta(tableau, rates_of(system, arithmetic), arithmetic.number).step

    return StepMethod(
        name=name,
        aliases=(alias,),
        title=title,
        accuracy=lambda _: order,
        stepper=stepper,
        stability_function=tableau.stability_function,
        tableau=tableau,
    )


_CLASSICAL = ButcherTableau(a=["1/2", "0 1/2", "0 0 1"], b="1/6 1/3 1/3 1/6")

EULER = _method("euler", "Euler", 1, ButcherTableau(a=[], b="1"), "forward_euler")
HEUN = _method("heun", "Heun", 2, ButcherTableau(a=["1"], b="1/2 1/2"), "improved_euler")
RK4 = _method("rk4", "RK4", 4, _CLASSICAL, "runge_kutta")
