"""The Dormand-Prince 4(5) pair (1980), with the default tolerances of MATLAB's ode45.

It advances by the fifth-order formula, and gives values inside a step by a fourth-order
interpolant. It is written out here, as SciPy's RK45 works only in doubles and measures the error
in a mean-square norm where ode45 takes the largest component.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

from epirepro.errors import SolveError
from epirepro.methods.failure import UndefinedRate
from epirepro.methods.record import MethodSpec, Step, StepMethod, Stepper, Vector
from epirepro.methods.runge_kutta import ButcherTableau, RungeKutta, fractions, moved, rates_of
from epirepro.model.arithmetic import Arithmetic
from epirepro.model.model import System
from epirepro.model.taylor import horner

RELATIVE_TOLERANCE = 1e-3
ABSOLUTE_TOLERANCE = 1e-6
_SMALL = ABSOLUTE_TOLERANCE / RELATIVE_TOLERANCE  # below this, a state's error is absolute
_SAFETY = 0.8  # of the step that would just meet the tolerance
_ERROR_EXPONENT = 1 / 5  # the estimate of the error goes as h^5
_MOST_GROWTH, _MOST_SHRINKING = 5.0, 0.1  # of the step, from one attempt to the next
_SHORTEST_STEP = 16  # in units of the last place of t

_TABLEAU = ButcherTableau(
    a=[
        "1/5",
        "3/40 9/40",
        "44/45 -56/15 32/9",
        "19372/6561 -25360/2187 64448/6561 -212/729",
        "9017/3168 -355/33 46732/5247 49/176 -5103/18656",
    ],
    b="35/384 0 500/1113 125/192 -2187/6784 11/84",
)
# These two also weigh a seventh slope, taken at the step's result.
_ERROR = "71/57600 0 -71/16695 71/1920 -17253/339200 22/525 -1/40"
# A stage's weight in the mean slope over a share θ of the step, by powers of θ.
_INTERPOLANT = (
    "1 -183/64 37/12 -145/128",
    "0",
    "0 1500/371 -1000/159 1000/371",
    "0 -125/32 125/12 -375/64",
    "0 9477/3392 -729/106 25515/6784",
    "0 -11/7 11/3 -55/28",
    "0 3/2 -4 5/2",
)


class _AdaptiveStepper:
    def __init__(self, formula: RungeKutta, number: Callable[[Fraction], Any]) -> None:
        self._formula, self._number = formula, number
        self._error, *self._interpolant = (
            list(map(number, fractions(row))) for row in (_ERROR, *_INTERPOLANT)
        )
        self._proposed: float | None = None

    def __call__(self, t: Any, y: Vector) -> Step:
        h, slopes = self._accepted(t, y, self._formula.rates(t, y))

        def after(length: Any) -> Vector:
            share = length / h
            weights = [horner(row, share) for row in self._interpolant]
            return moved(y, length, _weighted(weights, slopes))

        return Step(after, h)

    def _accepted(self, t: Any, y: Vector, first: Vector) -> tuple[Any, list[Vector]]:
        """The length and the slopes of the first attempt that meets the tolerances."""
        length, growth = self._proposed or _first_length(y, first), _MOST_GROWTH
        failure = SolveError(f"the step shrinks to nothing at t = {float(t):.6g}: a blow-up, say.")
        while _SHORTEST_STEP * math.ulp(float(t)) < length < math.inf:
            h = self._number(Fraction(length))
            try:
                reached, slopes = self._formula.attempt(t, y, first, h)
                slopes.append(self._formula.rates(t + h, reached))
                error = length * _relative(_weighted(self._error, slopes), y, reached)
            except UndefinedRate as undefined:
                failure, error = undefined, math.inf
            room = RELATIVE_TOLERANCE / error if error else math.inf
            factor = _SAFETY * room**_ERROR_EXPONENT
            if error <= RELATIVE_TOLERANCE:
                self._proposed = length * min(factor, growth)
                return h, slopes
            # After a first failure, the step is only halved, and the next one may not grow.
            length *= max(_MOST_SHRINKING, factor) if growth > 1 else 0.5
            growth = 1.0
        raise failure


def _stepper(system: System, spec: MethodSpec, arithmetic: Arithmetic) -> Stepper:
    formula = RungeKutta(_TABLEAU, rates_of(system, arithmetic), arithmetic.number)
    return formula.step if spec.step else _AdaptiveStepper(formula, arithmetic.number)


def _relative(vector: Vector, *scales: Vector) -> float:
    """The largest component, each against the size of its state."""
    columns = zip(vector, *scales, strict=True)
    shares = [abs(float(v)) / max(_SMALL, *(abs(float(s)) for s in rest)) for v, *rest in columns]
    return max(shares) if math.isfinite(sum(shares)) else math.inf


def _first_length(y: Vector, slopes: Vector) -> float:
    speed = _relative(slopes, y) / (_SAFETY * RELATIVE_TOLERANCE**_ERROR_EXPONENT)
    # With no end of the run to scale by, a slow start gets one unit of time.
    return 1 / max(speed, 1.0)


DOPRI45 = StepMethod(
    name="dopri45",
    aliases=("ode45", "rk45", "dormand_prince"),
    title="Dormand-Prince 4(5)",
    accuracy=lambda _: 5,
    stepper=_stepper,
    stability_function=_TABLEAU.stability_function,
    tableau=_TABLEAU,
    adaptive=True,
)


def _weighted(weights: Vector, slopes: Sequence[Vector]) -> Vector:
    return [reduce(add, map(mul, weights, column)) for column in zip(*slopes, strict=True)]
