"""A smooth piece in floats: its rates, and where on a step its guards change sign."""

import math
from collections.abc import Callable, Sequence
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
    evaluate,
    evaluator,
    to_float,
    undefined,
)
from epirepro.model.balls import BALL
from epirepro.model.events import Signs, sign_of
from epirepro.model.expression import TIME
from epirepro.model.timeline import Piece
from epirepro.reference.floating.diagnosis import Point, undefined_error

# The states at a time within one step.
Curve = Callable[[Any], np.ndarray]

NOISE = 1e-9  # relative to a state's largest size so far
_BISECTIONS = 64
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

    def __init__(self, states: Sequence[str], piece: Piece, peaks: np.ndarray) -> None:
        self.states, self.rates, self.signs, self._peaks = states, piece.rates, piece.guards, peaks
        self._latest = to_float(piece.end.early)  # the rates may be undefined after it
        slots = {name: slot for slot, name in enumerate((TIME.name, *states))}
        self._rates = [evaluator(rate, slots, _FLOAT) for rate in piece.rates]
        self._guards = [evaluator(guard, slots, _FLOAT) for guard in piece.guards]
        self.origin = 0.0
        self.first: Point = {}
        self.undefined_at: Point = {}

    def point(self, elapsed: float, values: Sequence[float] | np.ndarray) -> Point:
        named = zip(self.states, map(float, values), strict=True)
        return {TIME.name: self.origin + elapsed, **dict(named)}

    def slope(self, elapsed: float, values: np.ndarray) -> list[float]:
        return self._evaluate(self._rates, elapsed, values)

    def jacobian(self, elapsed: float, values: np.ndarray) -> np.ndarray:
        """Roughly, by differences. It serves only to judge stiffness."""
        shifts = 1e-8 * np.where(values, np.abs(values), np.where(self._peaks, self._peaks, 1))
        moved = np.array([self.slope(elapsed, values + shift) for shift in np.diag(shifts)])
        return np.nan_to_num((moved - self.slope(elapsed, values)).T / shifts)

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
        """NaN counts as a change, since `x > 0 and log(x) < 1` is sound where log(x) is not."""
        try:
            return self._evaluate([guard], elapsed, values)[0]
        except Undefined:
            return math.nan

    def _levels(self, elapsed: float, values: np.ndarray) -> list[float]:
        return [self._level(guard, elapsed, values) for guard in self._guards]

    def crossed(self, elapsed: float, values: np.ndarray) -> Signs:
        """The guards that have a new sign, each with it."""
        pairs = zip(self.signs.items(), self._levels(elapsed, values), strict=True)
        return {
            guard: sign_of(level)
            for (guard, old), level in pairs
            if sign_of(level) != old and not math.isnan(level)
        }

    def first_change(self, curve: Curve, start: float, end: float) -> float | None:
        """The first time in (start, end] at which some guard has changed its sign."""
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
            suspects.append(self._lowest(curve, index, signs[index], *times[[sample, sample + 2]]))

        def has_changed(time: float) -> bool:
            return bool((np.sign(self._levels(time, curve(time))) != signs).any())

        high = next(filter(has_changed, sorted(suspects)), None)
        return None if high is None else first_time(has_changed, start, high)

    def _lowest(self, curve: Curve, index: int, sign: int, low: float, high: float) -> float:
        def margin(share: float) -> float:
            time = low + share * (high - low)
            return sign * self._level(self._guards[index], time, curve(time))

        best = minimize_scalar(margin, bounds=(0, 1), method="bounded", options={"xatol": 1e-9})
        return low + best.x * (high - low)


def first_time(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Where a condition that holds at `high` begins to."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if not low < middle < high:
            break
        low, high = (low, middle) if holds(middle) else (middle, high)
    return float(high)
