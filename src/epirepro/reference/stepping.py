"""Drive one of SciPy's solvers step by step, and deal with whatever stops it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy.integrate

from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import TIME
from epirepro.model.model import System
from epirepro.reference import faults
from epirepro.reference.course import negligible, smallest_number
from epirepro.reference.segment import Curve, Segment

_ROUNDING = 2.0**-50
_LARGEST = 1e280
_WINDOW = 1000  # steps between two looks at the pace
_PATIENCE = 5000  # steps, since a transient too can be slow for a while
_MANY_STEPS = 100_000
_HOPELESS_STEPS = 100_000_000
_LOOSEST_RELATIVE = 0.5e-10

# Its start and end, the values at its end, and a way to get those in between.
Step = tuple[float, float, np.ndarray, Callable[[], Curve]]


@dataclass(frozen=True)
class Method:
    name: str
    tolerance: float  # relative
    steps: int = 1_000_000  # the most that it may take
    absolute: float | np.ndarray = 1e-140  # the least absolute tolerance


QUICK = Method("LSODA", 1e-11)


class Driver:
    """`peaks` has each state's largest size so far."""

    def __init__(self, method: Method, system: System, horizon: float) -> None:
        self._method, self._horizon, self._unit = method, horizon, float(smallest_number(system))
        self._last_look, self._relative = (0.0, 0.0), method.tolerance
        self.peaks = np.zeros(len(system.states))
        tightest = float(negligible(system)) * method.tolerance
        self.absolute = np.maximum(self.peaks + tightest, method.absolute)
        self.count = 0

    def steps(
        self, segment: Segment, values: np.ndarray, length: float, longest: float
    ) -> Iterator[Step]:
        elapsed, reach = 0.0, length
        while elapsed < length:
            instant = _ROUNDING * (8 * (segment.origin + elapsed) + _ROUNDING * length)
            if min(reach, length - elapsed) <= instant:
                yield _last_step(segment, elapsed, values, length, 1024 * instant)
                if elapsed + 1024 * instant < length:
                    raise faults.undefined_rate(segment.states, segment.rates, segment.undefined_at)
                return
            try:
                stop = min(length, elapsed + reach)
                for step in self._attempt(segment, elapsed, stop, values, longest):
                    _, elapsed, values, _ = step
                    yield step
                reach *= 2
            except Undefined:
                # Only a trial point may be at fault, or one beyond a guard. Creep up to it.
                reach = min(reach, segment.undefined_at[TIME.name] - segment.origin - elapsed) / 2

    def _attempt(
        self,
        segment: Segment,
        now: float,
        stop: float,
        values: np.ndarray,
        longest: float,
    ) -> Iterator[Step]:
        """Ends early if it loosens a tolerance."""
        solver = getattr(scipy.integrate, self._method.name)(
            segment.slope,
            now,
            values,
            stop,
            max_step=longest,
            rtol=self._relative,
            atol=self.absolute,
            **({} if self._method.name == "DOP853" else {"jac": segment.jacobian}),
        )
        while now < stop:
            solver.step()
            self.count += 1
            sizes = np.abs(solver.y)
            if not sum(sizes.tolist()) < _LARGEST or self.count > self._method.steps:
                raise self._stall(segment, now, values)
            moved = solver.t - now > _ROUNDING * now or solver.t == stop
            remaining = self._forecast(segment.origin + now) if moved else math.inf
            slow_for = self.count if moved else math.inf
            if remaining > _MANY_STEPS:
                if self._allow_for_noise(segment, now, values, solver.t - now):
                    return
                if slow_for > _PATIENCE and self._relative < _LOOSEST_RELATIVE:
                    self._relative *= 10
                    return
            if remaining > _HOPELESS_STEPS and slow_for > 4 * _PATIENCE:
                raise self._stall(segment, now, values)
            values = solver.y
            np.maximum(self.peaks, sizes, out=self.peaks)
            yield now, solver.t, values, solver.dense_output
            now = solver.t

    def _forecast(self, now: float) -> float:
        """Now and then, the steps that remain at this pace, unless it is still picking up."""
        if self.count % _WINDOW:
            return 0
        then, earlier_gain = self._last_look
        gain = now - then
        self._last_look = now, gain
        if gain > 1.5 * earlier_gain:
            return 0
        return _WINDOW * (self._horizon - now) / gain if gain > 0 else math.inf

    def _allow_for_noise(
        self, segment: Segment, elapsed: float, values: np.ndarray, step: float
    ) -> bool:
        """Give up relative accuracy in the states that rounding in their rates drowns."""
        loosest = self._method.tolerance * max(self.peaks.max(), self._unit) / 1000
        step = step or self._horizon / _MANY_STEPS
        damping = 1 + step * np.abs(segment.jacobian(elapsed, values).diagonal())
        noise = step * segment.noise(elapsed, values) / damping
        is_drowned = 100 * noise > self.absolute + self._relative * np.abs(values)
        is_drowned &= 10 * self.absolute < loosest
        self.absolute = np.where(is_drowned, loosest, self.absolute)
        return bool(is_drowned.any())

    def _stall(self, segment: Segment, elapsed: float, values: np.ndarray) -> SolveError:
        last = segment.point(elapsed, values)
        return faults.stall(segment.states, segment.rates, segment.first, last)


def _last_step(
    segment: Segment, start: float, values: np.ndarray, length: float, instant: float
) -> Step:
    """Euler's step to the end or over the edge of the domain, where a guard may take over."""
    edge = segment.undefined_at
    try:
        slope = np.array(segment.slope(start, values))
    except Undefined:
        raise faults.undefined_rate(segment.states, segment.rates, segment.undefined_at) from None
    segment.undefined_at = edge

    def curve(elapsed: float | np.ndarray) -> np.ndarray:
        return (values + np.multiply.outer(elapsed - start, slope)).T

    end = min(length, start + instant)
    return start, end, curve(end), lambda: curve
