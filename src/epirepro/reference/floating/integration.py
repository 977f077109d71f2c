"""Integrate in double precision, piece by piece."""

import warnings
from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined, to_float
from epirepro.model.crossings import Crossing
from epirepro.model.events import Signs, is_timed
from epirepro.model.exact import exact_value, rational
from epirepro.model.expression import TIME
from epirepro.model.model import System
from epirepro.model.text import to_text
from epirepro.model.timeline import Piece, Timeline
from epirepro.progress import progress
from epirepro.reference.floating.driver import Driver, ScipySolver
from epirepro.reference.floating.pulses import zones
from epirepro.reference.floating.segment import NOISE, Curve, Segment, first_time

_BITS = 49  # so that floats too see the right sign on either side of a crossing
_GUARDED_STEPS = 100  # the fewest over the whole time, where a guard is watched
_ROUNDING = 1e-14
_CHATTER = 16  # crossings in next to no time


class FloatIntegration:
    """`values` has a row for each of the sorted `times`. Raises SolveError."""

    def __init__(self, system: System, times: Sequence[Any], method: ScipySolver) -> None:
        self._states, self._asked = system.states, times
        self._times = np.array(times, dtype=float)
        self._timeline = Timeline(system, _exact(times[-1]), _BITS, rigorous=False)
        self._done = 0
        self._crossings: deque[float] = deque(maxlen=_CHATTER)
        self.driver = Driver(method, system, self._times[-1])
        self.values = np.empty((len(times), len(system.states)))
        self.negative_from: dict[int, float] = {}
        self.state_switches: list[float] = []  # the times at which a state set a switch off
        with progress("solving", self._times[-1]) as self._report, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # SciPy's, about trouble that is diagnosed here
            self._run()
        self._clear_noise()

    def _run(self) -> None:
        timeline, time, crossed = self._timeline, fmpq(0), Signs()
        while True:
            if timeline.arrive(time, crossed) and not all(map(is_timed, crossed)):
                self.state_switches.append(to_float(time))
            self._settle(to_float(time))
            if time >= timeline.horizon:
                return
            piece = timeline.piece(time)
            segment = Segment(self._states, piece, self.driver.peaks)
            try:
                time, crossed = self._follow(segment, piece, time)
            except Undefined:
                raise segment.undefined_error() from None
            timeline.move([_exact(value) for value in self._y])

    def _clear_noise(self) -> None:
        """A state that only rounding takes below zero is zero."""
        noise = _ROUNDING * self.driver.peaks + 1000 * self.driver.absolute
        noise[list(self.negative_from)] = 0
        self.values[(self.values < 0) & (self.values > -noise)] = 0

    def _settle(self, time: float) -> None:
        """Take up the values at the start of a piece."""
        self._y = np.array([to_float(value) for value in self._timeline.values])
        peaks = np.maximum(self.driver.peaks, np.abs(self._y), out=self.driver.peaks)
        if not np.isfinite(peaks).all():
            state = self._states[peaks.argmax()]
            raise SolveError(f"At t = {time:.6g}, `{state}` is beyond the range of floats.")
        # Outputs at this very time were given the values before any switch.
        first, stop = (np.searchsorted(self._times, time, side) for side in ("left", "right"))
        self.values[min(first, self._done) : stop] = self._y
        self._done = int(stop)
        for index in self._negative():
            self.negative_from[index] = time

    def _negative(self) -> list[int]:
        """The states that are newly below zero by more than noise."""
        noise = NOISE * self.driver.peaks + 1000 * self.driver.absolute
        return [i for i in np.flatnonzero(self._y < -noise).tolist() if i not in self.negative_from]

    def _follow(self, segment: Segment, piece: Piece, start: fmpq) -> tuple[fmpq, Signs]:
        """Go to the end of the piece or to a crossing, and say which guards have crossed."""
        now, end = to_float(start), to_float(piece.end.late)
        segment.first = segment.point(now, self._y)
        ceiling = self._times[-1] / _GUARDED_STEPS if piece.guards else np.inf
        reached = start
        for stop, longest in zones((*piece.rates, *piece.guards), now, end):
            # A short pulse loses digits of its length if its ends are rounded first.
            goal = _exact(stop) if stop < end else piece.end.late
            segment.origin, length = to_float(reached), to_float(goal - reached)
            crossing = self._cross_zone(segment, length, min(longest, ceiling))
            if crossing is not None:
                crossed = segment.crossed(crossing, self._y)
                self._check_chatter(segment.origin + crossing, crossed or piece.guards)
                time = max(start, _exact(segment.origin) + _exact(crossing))
                if time < piece.end.early:
                    return time, crossed
                return piece.end.late, crossed | piece.end.crossed
            reached = goal
        return self._instant_of(piece.end), piece.end.crossed

    def _instant_of(self, end: Crossing) -> fmpq:
        """An output that lies on the crossing, as t = 2 does for t^2 = 4, comes after it."""
        for guard, sign in end.crossed.items():
            index = int(np.searchsorted(self._times, to_float(end.early)))
            time = _exact(self._asked[index])
            if end.early < time < end.late and not sign * exact_value(guard, {TIME.name: time}) < 0:
                return time
        return end.late

    def _cross_zone(self, segment: Segment, length: float, longest: float) -> float | None:
        """Step for this long, or until the crossing whose time is returned."""
        times = self._times
        for start, end, values, dense in self.driver.steps(segment, self._y, length, longest):
            origin, self._y = segment.origin, values
            crossing = segment.first_change(dense(), start, end) if segment.signs else None
            if crossing is not None:
                end, self._y = crossing, dense()(crossing)
            if self._done < len(times) and times[self._done] <= origin + end:
                stop = int(np.searchsorted(times, origin + end, "right"))
                self.values[self._done : stop] = dense()(times[self._done : stop] - origin).T
                self._done = stop
                self._report(origin + end)
            if min(self._y.tolist()) < 0:
                for index in self._negative():
                    self.negative_from[index] = origin + _zero_of(dense(), index, start, end)
            if crossing is not None:
                return crossing
        return None

    def _check_chatter(self, time: float, crossed: Signs) -> None:
        self._crossings.append(time)
        lasted = time - self._crossings[0]
        if len(self._crossings) == _CHATTER and lasted <= 1e-10 * time + 1e-15 * self._times[-1]:
            raise SolveError(
                f"At t = {round(time, 20):.6g} the model chatters: "
                f"`{to_text(next(iter(crossed)))}` changes sign over and over in no time. "
                "Give the switch separate thresholds for on and off, or smooth it."
            )


def _exact(value: Any) -> fmpq:
    return rational(Fraction(value))


def _zero_of(curve: Curve, index: int, start: float, end: float) -> float:
    if curve(start)[index] <= 0:
        return start
    return first_time(lambda time: curve(time)[index] < 0, start, end)
