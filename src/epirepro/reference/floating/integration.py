"""Integrate in double precision, from event to event."""

import warnings
from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations, product
from typing import Any

import numpy as np
from flint import fmpq

from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, Undefined, bisected, to_float
from epirepro.model.crossings import Crossing
from epirepro.model.events import Signs
from epirepro.model.exact import exact_value, rational
from epirepro.model.expression import TIME, Expr, names, negated, summands
from epirepro.model.model import System
from epirepro.model.text import to_text
from epirepro.model.timeline import Leg, Timeline, is_timed
from epirepro.progress import progress
from epirepro.reference.floating.driver import Driver, ScipySolver
from epirepro.reference.floating.pulses import zones
from epirepro.reference.floating.segment import NOISE, Curve, Segment

_BITS = 49  # so that floats too see the right sign on either side of a crossing
_GUARDED_STEPS = 100  # the fewest over the whole time, where a guard is watched
_ROUNDING = 1e-14  # of a state, beside its largest size so far
# The model chatters if it has this many events in next to no time: a share of the time so far,
# and a share of the range.
_CHATTER, _CHATTER_RANGE = 16, 1e-15
_GRAZE_LENGTH = 1e-4  # relative; a guard that dips below zero by noise crosses this early
SAME_TIME = 1e-10  # relative; the solvers cannot tell which of two such times is the earlier


class FloatIntegration:
    """`values` has a row for each of the sorted `times`. Raises SolveError."""

    def __init__(self, system: System, times: Sequence[Any], solver: ScipySolver) -> None:
        self._states, self._asked = system.states, times
        self._times = np.array(times, dtype=float)
        self._timeline = Timeline(system, _exact(times[-1]), _BITS, FLOAT)
        self._done = 0
        self._crossings: deque[float] = deque(maxlen=_CHATTER)
        self.driver = Driver(solver, system, self._times[-1])
        self.values = np.empty((len(times), len(system.states)))
        self.negative_from: dict[int, float] = {}
        self.state_switches: list[float] = []  # the times at which a state set a switch off
        self.doubt: tuple[float, str] | None = None  # from when on it may be quite wrong, and why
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
            leg = timeline.leg(time)
            segment = Segment(timeline.system, leg, self.driver.peaks)
            try:
                time, crossed = self._follow(segment, leg, time)
            except Undefined:
                raise segment.undefined_error() from None
            timeline.move([_exact(value) for value in self._y])
            self.doubt = self.doubt or self._doubt(segment, leg, to_float(time))

    def _doubt(self, segment: Segment, leg: Leg, time: float) -> tuple[float, str] | None:
        """Whether a switch fires, or which of two is first, may hang on rounding."""
        if segment.graze is not None and segment.graze <= time * (1 + _GRAZE_LENGTH):
            return min(segment.graze, time), "a state just touches the threshold of a switch"
        if len(leg.switch_guards) < 2 or not leg.guards:
            return None
        point = segment.point(time - segment.origin, self._y)
        near = [segment.are_near_zero(g, point, SAME_TIME * time) for g in leg.switch_guards]
        switches = zip(self._timeline.system.switches, near, strict=True)
        for (first, its), (second, others) in permutations(switches, 2):
            used = {*second.assign, *names(second.when, *second.assign.values())}
            pairs = product(its, others) if not used.isdisjoint(first.assign) else ()
            if any(not (_is_same(a, b) or (is_timed(a) and is_timed(b))) for a, b in pairs):
                return time, "two switches are due too close together to say which is first"
        return None

    def _clear_noise(self) -> None:
        """A state that only rounding takes below zero is zero."""
        noise = _ROUNDING * self.driver.peaks + self.driver.noise_floor
        noise[list(self.negative_from)] = 0
        self.values[(self.values < 0) & (self.values > -noise)] = 0

    def _settle(self, time: float) -> None:
        """Take up the values at the start of a leg."""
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
        noise = NOISE * self.driver.peaks + self.driver.noise_floor
        return [i for i in np.flatnonzero(self._y < -noise).tolist() if i not in self.negative_from]

    def _follow(self, segment: Segment, leg: Leg, start: fmpq) -> tuple[fmpq, Signs]:
        """Go to the end of the piece or to a crossing, and say which guards have crossed."""
        now, end = to_float(start), to_float(leg.end.late)
        segment.first = segment.point(now, self._y)
        ceiling = self._times[-1] / _GUARDED_STEPS if leg.guards else np.inf
        reached = start
        for stop, longest in zones((*leg.rates, *leg.guards), now, end):
            # A short pulse loses digits of its length if its ends are rounded first.
            goal = _exact(stop) if stop < end else leg.end.late
            segment.origin, length = to_float(reached), to_float(goal - reached)
            if change := self._cross_zone(segment, length, min(longest, ceiling)):
                crossing, crossed = change
                self._check_chatter(segment.origin + crossing, crossed or leg.guards)
                time = max(start, _exact(segment.origin) + _exact(crossing))
                if time < leg.end.early:
                    return time, crossed
                return leg.end.late, crossed | leg.end.crossed
            reached = goal
        return self._instant_of(leg.end), leg.end.crossed

    def _instant_of(self, end: Crossing) -> fmpq:
        """An output that lies on the crossing, as t = 2 does for t^2 = 4, comes after it."""
        for guard, sign in end.crossed.items():
            index = int(np.searchsorted(self._times, to_float(end.early)))
            time = _exact(self._asked[index])
            if end.early < time < end.late and not sign * exact_value(guard, {TIME.name: time}) < 0:
                return time
        return end.late

    def _cross_zone(
        self, segment: Segment, length: float, longest: float
    ) -> tuple[float, Signs] | None:
        """Step for this long, or until the time at which guards have crossed."""
        times = self._times
        for start, end, values, dense in self.driver.steps(segment, self._y, length, longest):
            origin, self._y = segment.origin, values
            change = segment.first_change(dense(), start, end) if segment.signs else None
            if change:
                end, self._y = change[0], dense()(change[0])
            if self._done < len(times) and times[self._done] <= origin + end:
                stop = int(np.searchsorted(times, origin + end, "right"))
                self.values[self._done : stop] = dense()(times[self._done : stop] - origin).T
                self._done = stop
                self._report(origin + end)
            if min(self._y.tolist()) < 0:
                for index in self._negative():
                    self.negative_from[index] = origin + _zero_of(dense(), index, start, end)
            if change:
                return change
        return None

    def _check_chatter(self, time: float, crossed: Signs) -> None:
        self._crossings.append(time)
        lasted = time - self._crossings[0]
        no_time = SAME_TIME * time + _CHATTER_RANGE * self._times[-1]
        if len(self._crossings) == _CHATTER and lasted <= no_time:
            raise SolveError(
                f"At t = {round(time, 20):.6g} the model chatters: "
                f"`{to_text(next(iter(crossed)))}` changes sign over and over in no time. "
                "Give the switch separate thresholds for on and off, or smooth it."
            )


def _is_same(guard: Expr, other: Expr) -> bool:
    return set(summands(guard)) in (set(summands(other)), set(summands(negated(other))))


def _exact(value: Any) -> fmpq:
    return rational(Fraction(value))


def _zero_of(curve: Curve, index: int, start: float, end: float) -> float:
    if curve(start)[index] <= 0:
        return start
    return float(bisected(lambda time: curve(time)[index] < 0, start, end)[1])
