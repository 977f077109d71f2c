"""Drive one of SciPy's solvers step by step, and deal with whatever stops it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import scipy.integrate

from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import TIME
from epirepro.model.model import System
from epirepro.reference.floating import diagnosis
from epirepro.reference.floating.segment import Curve, Segment
from epirepro.reference.result import negligible, smallest_number

_ROUNDING = 2.0**-50  # a few units in the last place
_LARGEST = 1e280  # a state beyond this is about to overflow
_WINDOW = 1000  # steps between two looks at the pace
_PICKING_UP = 1.5  # a pace that grows by this factor from one look to the next says nothing yet
_PATIENCE = 5000  # steps, since a transient too can be slow for a while
# With more steps than the first still to come, tolerances are loosened. The second is hopeless.
_MANY_STEPS, _HOPELESS_STEPS = 100_000, 100_000_000
_LOOSEST_RELATIVE = 0.5e-10  # a tolerance below this may be loosened tenfold
_LOOSEST_ABSOLUTE = 1e-3  # times the relative tolerance and the largest state
_ERRORS_OF_TOLERANCE = 1000  # by how much local errors may add up
_NOISE_MARGIN = 100  # a tolerance must exceed the rounding in a step by this factor
# A time is too short to step over if within this many roundings. Euler's step then goes further.
_INSTANT, _LAST_STEP = 8, 1024
_FIRST_STEP = 0.1  # of the fastest time scale, where the solver's own guess fails

# Its start and end, the values at its end, and a way to get those in between.
Step = tuple[float, float, np.ndarray, Callable[[], Curve]]


@dataclass(frozen=True)
class ScipySolver:
    name: str
    tolerance: float  # relative
    steps: int = 1_000_000  # the most that it may take
    absolute: float | np.ndarray = 1e-140  # the least absolute tolerance


QUICK = ScipySolver("LSODA", 1e-11)


class Driver:
    """`peaks` has each state's largest size so far."""

    def __init__(self, method: ScipySolver, system: System, horizon: float) -> None:
        self._method, self._horizon, self._unit = method, horizon, float(smallest_number(system))
        self._last_look, self._relative = (0.0, 0.0), method.tolerance
        self.peaks = np.zeros(len(system.states))
        tightest = float(negligible(system)) * method.tolerance
        self.absolute = np.maximum(self.peaks + tightest, method.absolute)
        self.count = 0

    @property
    def noise_floor(self) -> np.ndarray:
        """A state below this is not known at all."""
        return _ERRORS_OF_TOLERANCE * self.absolute

    def steps(
        self, segment: Segment, values: np.ndarray, length: float, longest: float
    ) -> Iterator[Step]:
        """Times count from `segment.origin`, which moves up whenever the solver starts afresh."""
        reach, least = length, _ROUNDING**2 * length
        while length > 0:
            elapsed, instant = 0.0, _INSTANT * _ROUNDING * segment.origin + least
            if min(reach, length) <= instant:
                yield _last_step(segment, values, min(length, _LAST_STEP * instant))
                if _LAST_STEP * instant < length:
                    raise segment.undefined_error()
                return
            try:
                for step in self._attempt(segment, values, min(length, reach), longest):
                    _, elapsed, values, _ = step
                    yield step
                reach *= 2
            except Undefined:
                # Only a trial point may be at fault, or one beyond a guard. Creep up to it.
                reach = min(reach, segment.undefined_at[TIME.name] - segment.origin - elapsed) / 2
            segment.origin += elapsed
            length -= elapsed

    def _attempt(
        self, segment: Segment, values: np.ndarray, stop: float, longest: float
    ) -> Iterator[Step]:
        """Ends early if it loosens a tolerance."""
        now, solver = 0.0, self._started(segment, values, stop, longest)
        while True:
            self.count += 1
            sizes = np.abs(solver.y)
            if not sum(sizes.tolist()) < _LARGEST or self.count > self._method.steps:
                raise self._stall(segment, now, values)
            moved = solver.t - now > _ROUNDING * now or solver.t == stop
            remaining = self._forecast(segment.origin + now) if moved else math.inf
            if remaining > _MANY_STEPS:
                slow_for = self.count if moved else math.inf
                if self._allow_for_noise(segment, now, values, (solver.t - now) * moved):
                    return
                if slow_for > _PATIENCE and self._relative < _LOOSEST_RELATIVE:
                    self._relative *= 10
                    return
                if slow_for > 4 * _PATIENCE and remaining > _HOPELESS_STEPS:
                    raise self._stall(segment, now, values)
            np.maximum(self.peaks, sizes, out=self.peaks)
            yield now, solver.t, solver.y, solver.dense_output
            now, values = solver.t, solver.y
            if now == stop:
                return
            solver.step()

    def _started(self, segment: Segment, values: np.ndarray, stop: float, longest: float) -> Any:
        """A solver that has taken its first step, if it can."""
        start = partial(
            getattr(scipy.integrate, self._method.name),
            *(segment.slope, 0, values, stop),
            max_step=longest,
            rtol=self._relative,
            atol=self.absolute,
        )
        solver = start()
        solver.step()
        if solver.status == "failed":
            # At rest on a stiff model's slow path, LSODA guesses far too long a first step.
            stiffness = np.abs(segment.jacobian(0, values)).sum(axis=1).max()
            solver = start(first_step=stop / (1 + stop * stiffness / _FIRST_STEP))
            solver.step()
        return solver

    def _forecast(self, now: float) -> float:
        """Now and then, the steps that remain at this pace, unless it is still picking up."""
        if self.count % _WINDOW:
            return 0
        then, earlier_gain = self._last_look
        gain = now - then
        self._last_look = now, gain
        if gain > _PICKING_UP * earlier_gain:
            return 0
        return _WINDOW * (self._horizon - now) / gain if gain > 0 else math.inf

    def _allow_for_noise(
        self, segment: Segment, elapsed: float, values: np.ndarray, step: float
    ) -> bool:
        """Give up relative accuracy in the states that rounding in their rates drowns."""
        loosest = self._method.tolerance * max(self.peaks.max(), self._unit) * _LOOSEST_ABSOLUTE
        is_extinct = (step == 0) & (np.abs(values) < loosest)  # as under x' = -sqrt(x)
        step = step or self._horizon / _MANY_STEPS
        damping = 1 + step * np.abs(segment.jacobian(elapsed, values).diagonal())
        noise = step * segment.noise(elapsed, values) / damping
        is_drowned = _NOISE_MARGIN * noise > self.absolute + self._relative * np.abs(values)
        is_drowned = (is_drowned | is_extinct) & (10 * self.absolute < loosest)
        self.absolute = np.where(is_drowned, loosest, self.absolute)
        return bool(is_drowned.any())

    def _stall(self, segment: Segment, elapsed: float, values: np.ndarray) -> SolveError:
        last = segment.point(elapsed, values)
        return diagnosis.stall(segment.states, segment.rates, segment.first, last)


def _last_step(segment: Segment, values: np.ndarray, length: float) -> Step:
    """Euler's step to the end or over the edge of the domain, where a guard may take over."""
    edge = segment.undefined_at
    try:
        slope = np.array(segment.slope(0, values))
    except Undefined:
        raise segment.undefined_error() from None
    segment.undefined_at = edge

    def curve(elapsed: float | np.ndarray) -> np.ndarray:
        return (values + np.multiply.outer(elapsed, slope)).T

    return 0, length, curve(length), lambda: curve
