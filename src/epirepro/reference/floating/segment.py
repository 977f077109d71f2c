"""A smooth piece in floats: its rates, and where on a step its guards change sign."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from flint import arb, ctx
from scipy.optimize import minimize_scalar

from epirepro.errors import SolveError
from epirepro.model.arithmetic import (
    FLOAT,
    Arithmetic,
    Evaluator,
    Undefined,
    bisected,
    evaluate,
    to_float,
    undefined,
    undefined_error,
)
from epirepro.model.arrays import state_jacobian
from epirepro.model.balls import BALL
from epirepro.model.calculus import derivative_along
from epirepro.model.events import Signs, crossed_guards, sign_of
from epirepro.model.expression import TIME, Expr, summands
from epirepro.model.model import System
from epirepro.model.timeline import Leg
from epirepro.reference.floating.diagnosis import Point

# The states at a time within one step.
Curve = Callable[[Any], np.ndarray]

NOISE = 1e-9  # relative to a state's largest size so far
_SWIFT = 1e-8  # share of the time so far, within which a guard that crosses leaves the noise
_DIP_RESOLUTION = 1e-9  # of the time of a guard's lowest value, as a share of its bracket
# Where guards are sampled in a step. Those next to its ends show a dip that is close to one.
_SHARES = np.array([0, 1e-3, 0.25, 0.5, 0.75, 1 - 1e-3, 1])


def _saturating(op: str, function: Callable[..., float]) -> Callable[..., float]:
    """Overflow gives infinity, so that a steep logistic 1/(1 + exp(-k t)) stays defined."""

    def apply(*args: float) -> float:
        try:
            return function(*args)
        except OverflowError:
            return math.inf
        except ValueError:
            raise undefined(op, *args) from None

    return apply


_GROWING: dict[str, Callable[..., float]] = {"exp": math.exp, "cosh": math.cosh, "^": math.pow}
_FLOAT = Arithmetic(
    to_float, {**FLOAT.functions, **{op: _saturating(op, f) for op, f in _GROWING.items()}}
)


class Segment:
    """Counts time from `origin`, so that the first steps after a switch can be very short."""

    def __init__(self, system: System, leg: Leg, peaks: np.ndarray) -> None:
        self.states, self.rates, self.signs = system.states, leg.rates, leg.guards
        self._peaks = peaks
        self._latest = to_float(leg.end.early)  # the rates may be undefined after it
        self._rates = system.evaluators(leg.rates, _FLOAT)
        self._guards = system.evaluators(leg.guards, _FLOAT)
        self._switch_guards = {guard for signs in leg.switch_guards for guard in signs}
        self.graze: float | None = None  # when a switch's guard first came too near zero to call
        self.origin = 0.0
        self.first: Point = {}
        self.undefined_at: Point = {}

    def point(self, elapsed: float, values: Sequence[float] | np.ndarray) -> Point:
        named = zip(self.states, map(float, values), strict=True)
        return {TIME.name: self.origin + elapsed, **dict(named)}

    def slope(self, elapsed: float, values: np.ndarray) -> list[float]:
        return self._evaluate(self._rates, elapsed, values)

    def jacobian(self, elapsed: float, values: np.ndarray) -> np.ndarray:
        """It serves only to judge stiffness, so a slope without a value counts as zero."""
        point = np.array([self.origin + elapsed, *values])
        return np.nan_to_num(state_jacobian(self.states, self.rates)(point))

    def noise(self, elapsed: float, values: np.ndarray) -> np.ndarray:
        """How far rounding may put each rate off."""
        with ctx.workprec(53):
            point = self.point(elapsed, values)
            balls = {name: arb(value, abs(value) * 2.0**-53) for name, value in point.items()}
            return np.array([float(evaluate(rate, balls, BALL).rad()) for rate in self.rates])

    def _evaluate(
        self, functions: Sequence[Evaluator], elapsed: float, values: np.ndarray
    ) -> list[float]:
        time = min(self.origin + float(elapsed), self._latest)
        try:
            point = [time, *values.tolist()]
            return [function(point) for function in functions]
        except Undefined:
            self.undefined_at = self.point(elapsed, values)
            # A state that is zero may be computed as just below it, where sqrt is undefined.
            is_noise = (values < 0) & (values > -NOISE * self._peaks)
            point = [time, *np.where(is_noise, 0, values).tolist()]
            return [function(point) for function in functions]

    def undefined_error(self) -> SolveError:
        """Names the equation that was last found undefined."""
        point = self.undefined_at
        for state, rate in zip(self.states, self.rates, strict=True):
            try:
                evaluate(rate, point, _FLOAT)
            except Undefined as error:
                return undefined_error(f"equation of `{state}`", point[TIME.name], error)
        return undefined_error("model", point[TIME.name], "a value is out of range")

    def _level(self, guard: Evaluator, elapsed: float, values: np.ndarray) -> float:
        """NaN is no fault, since `x > 0 and log(x) < 1` is sound where log(x) is not."""
        try:
            return self._evaluate([guard], elapsed, values)[0]
        except Undefined:
            return math.nan

    def _levels(self, elapsed: float, values: np.ndarray) -> list[float]:
        return [self._level(guard, elapsed, values) for guard in self._guards]

    def first_change(self, curve: Curve, start: float, end: float) -> tuple[float, Signs] | None:
        """The first time in (start, end] at which guards have crossed, and their new signs."""
        times = start + (end - start) * _SHARES
        times[-1] = end
        pairs = zip(times, curve(times).T, strict=True)
        samples = np.array([self._levels(*pair) for pair in pairs])
        signs = np.array(list(self.signs.values()))
        suspects = list(times[1:][(np.sign(samples[1:]) != signs).any(axis=1)])
        # A guard can also dip through zero and return between two samples.
        margins = samples * signs
        is_dip = (margins[1:-1] < margins[:-2]) & (margins[1:-1] <= margins[2:])
        for sample, index in zip(*np.nonzero(is_dip), strict=True):
            suspects.append(self._lowest(curve, index, *times[[sample, sample + 2]]))

        def change(time: float, later: Sequence[int]) -> tuple[Signs, bool]:
            """The crossed guards, and whether the piece is over: NaN too shows that it is."""
            levels = self._levels(time, curve(time))
            crossed = crossed_guards(self.signs, list(map(sign_of, levels)), later)
            return crossed, bool(crossed) or any(map(math.isnan, levels))

        unknown = [0] * len(signs)
        high = next((time for time in sorted(suspects) if change(time, unknown)[1]), None)
        if high is None:
            return None
        last = list(map(sign_of, self._levels(high, curve(high))))
        time = float(bisected(lambda time: change(time, last)[1], start, high)[1])
        return time, change(time, last)[0]

    def _lowest(self, curve: Curve, index: int, low: float, high: float) -> float:
        """When a guard comes nearest to the other side of zero."""
        guard, sign = list(self.signs.items())[index]

        def margin(share: float) -> float:
            time = low + share * (high - low)
            return sign * self._level(self._guards[index], time, curve(time))

        options = {"xatol": _DIP_RESOLUTION}
        best = minimize_scalar(margin, bounds=(0, 1), method="bounded", options=options)
        time = low + best.x * (high - low)
        if guard in self._switch_guards and self.graze is None:
            point = self.point(low, curve(low))
            scale = sum(abs(evaluate(term, point, _FLOAT)) for term in summands(guard))
            # Just after a clean crossing, the first steps can be so short that only noise shows.
            is_swift = NOISE * scale < _SWIFT * (self.origin + time) * self._speed(guard, point)
            is_graze = abs(best.fun) < NOISE * scale and not is_swift
            self.graze = self.origin + time if is_graze else None
        return time

    def are_near_zero(self, guards: Signs, point: Point, within: float) -> list[Expr]:
        """Those that the flow takes through zero within this time, before or after `point`."""
        near = []
        for guard in guards:
            with suppress(Undefined):
                if abs(evaluate(guard, point, _FLOAT)) < within * self._speed(guard, point):
                    near.append(guard)
        return near

    def _speed(self, guard: Expr, point: Point) -> float:
        flow = dict(zip(self.states, self.rates, strict=True))
        with suppress(Undefined):
            return float(abs(evaluate(derivative_along(guard, flow), point, _FLOAT)))
        return 0
