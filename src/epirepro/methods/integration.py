"""Carry a stepping method from t = 0 through a model's events, in one kind of number."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from epirepro import limits
from epirepro.errors import SolveError
from epirepro.methods.failure import UndefinedRate, undefined_rate
from epirepro.methods.record import MethodSpec, StepMethod, Vector
from epirepro.model.arithmetic import FLOAT, Arithmetic, Undefined, bisected
from epirepro.model.events import Signs, crossed_guards, sign_of
from epirepro.model.exact import EXACT, enclose, rational
from epirepro.model.model import System
from epirepro.model.timeline import Timeline

_LARGEST = 1e300  # a state beyond this has overflowed
_CHATTER = 20  # events in a row, each a negligible time after the last
_NEGLIGIBLE = 1e-9  # as a share of the step
_SPARE_BITS = 10  # an event is located more finely than its time is then rounded


@dataclass(frozen=True)
class Precision:
    """Floating point with this many bits. `rounded` makes a result a plain number again."""

    bits: int
    arithmetic: Arithmetic
    rounded: Callable[[Any], Any]
    fraction: Callable[[Any], Fraction]

    def number(self, value: Fraction) -> Any:
        return self.rounded(self.arithmetic.number(value))


DOUBLES = Precision(53, FLOAT, float, Fraction)


def midpoints(bits: int) -> Precision:
    """Balls whose radii are dropped at each step, where they would only grow by wrapping."""
    balls = Arithmetic(lambda value: arb(rational(value)), EXACT.functions)
    return Precision(bits, balls, lambda x: arb(x).mid(), lambda x: enclose(x).mid)


class Integration:
    """One run of a method up to `horizon`. A step that meets an event is split there."""

    def __init__(
        self,
        system: System,
        method: StepMethod,
        spec: MethodSpec,
        precision: Precision,
        horizon: Fraction,
    ) -> None:
        self._system, self._method, self._spec, self._precision = system, method, spec, precision
        self._bits = precision.bits + _SPARE_BITS
        # The last step may end past the horizon, and an event at the horizon must be seen.
        end = rational(horizon * (1 + Fraction(_NEGLIGIBLE)))
        self._timeline = Timeline(system, end, self._bits, precision.arithmetic)
        self._grid_index = 1
        self._quick_events = 0
        self.steps = 0  # with the trial steps that locate events
        self.time = precision.number(Fraction(0))
        self.values: Vector = []
        self.piece: System | None = None
        self._arrive(fmpq(0), {})

    def through(
        self, times: Iterable[Any], proceed: Callable[["Integration"], bool] = lambda _: True
    ) -> Iterator[Vector]:
        """The states at ascending times, for as long as `proceed` allows each step.

        A time inside a step is reached by a side step, from which the run does not go on.
        """
        pending = iter(times)
        wanted = next(pending, None)
        while wanted is not None:
            if wanted <= self.time:
                yield self.values
                wanted = next(pending, None)
                continue
            if not proceed(self):
                return
            end, at, crossed = self._step()
            while wanted is not None and wanted < end:
                yield at(wanted)
                wanted = next(pending, None)
            if wanted is not None:
                self.time, self.values = end, at(end)
                if crossed is not None:
                    self._leave_piece(crossed)

    def _step(self) -> tuple[Any, Callable[[Any], Vector], Signs | None]:
        """The step's end, its states by time, and the guards that cross if an event ends it."""
        self.steps += 1
        if self.steps > 2 * limits.STEPS:
            raise SolveError(f"the run has taken too many steps by t = {float(self.time):.6g}.")
        start, rounded = self.time, self._precision.rounded
        after, length = self._stepper(start, self.values)
        end = self._next_grid_point() if length is None else rounded(start + length)

        def at(time: Any) -> Vector:
            return self._bounded(time, list(map(rounded, after(time - start))))

        if self._guards or self._timed_event is not None:
            return self._up_to_event(end, at)
        return end, at, None

    def _up_to_event(
        self, full: Any, at: Callable[[Any], Vector]
    ) -> tuple[Any, Callable[[Any], Vector], Signs | None]:
        end = full if self._timed_event is None else min(full, self._timed_event)
        values, last = self._tried(end, at)
        if 0 in last:  # look just past the end for the side that the guard goes to
            beyond = self._tried(end + _NEGLIGIBLE * (full - self.time), at)[1]
            last = [sign or later for sign, later in zip(last, beyond, strict=True)]
        crossed: Signs | None = {} if end == self._timed_event else None
        if values is None or crossed_guards(self._leg.guards, last, last):
            end, values, crossed = self._located(end, at, last)
        is_quick = crossed and end - self.time < _NEGLIGIBLE * (full - self.time)
        self._quick_events = self._quick_events + 1 if is_quick else 0
        if self._quick_events > _CHATTER:
            raise SolveError(
                f"the model switches back and forth without end at t = {float(end):.6g}. "
                "Smooth the switch, or give it separate thresholds for on and off."
            )
        return end, lambda time: values if time == end else at(time), crossed

    def _located(
        self, end: Any, at: Callable[[Any], Vector], last: Sequence[int]
    ) -> tuple[Any, Vector, Signs]:
        """The first time past the piece, to the last bit, with its states and crossed guards."""

        def is_past(time: Any) -> bool:
            self.steps += 1
            values, signs = self._tried(time, at)
            return values is None or bool(crossed_guards(self._leg.guards, signs, last))

        low, high = bisected(is_past, self.time, end, self._bits, self._precision.rounded)
        try:
            values = at(high)
        except UndefinedRate:
            # A piece may be undefined from its own end on, as sqrt(1 - t) is.
            timed = self._timed_event
            if timed is None or not timed - high < _NEGLIGIBLE * (end - self.time):
                raise
            return timed, at(low), {}
        return high, values, crossed_guards(self._leg.guards, self._signs(high, values), last)

    def _tried(self, time: Any, at: Callable[[Any], Vector]) -> tuple[Vector | None, list[int]]:
        """The states at `time`, if the piece is defined so far, and the signs of the guards."""
        try:
            values = at(time)
        except UndefinedRate:
            return None, [0] * len(self._guards)
        return values, self._signs(time, values)

    def _signs(self, time: Any, values: Vector) -> list[int]:
        point, signs = [time, *values], []
        for guard in self._guards:
            try:
                signs.append(sign_of(guard(point)))
            except Undefined:  # past another guard, as log(x) is in `x > 0 and log(x) < 1`
                signs.append(0)
        return signs

    def _next_grid_point(self) -> Any:
        step = self._spec.step
        assert step is not None
        while (end := self._precision.number(self._grid_index * step)) <= self.time:
            self._grid_index += 1
        return end

    def _bounded(self, time: Any, values: Vector) -> Vector:
        if sum(map(abs, values)) < _LARGEST:
            return values
        sizes = [abs(float(value)) for value in values]
        state = self._system.states[next((i for i, s in enumerate(sizes) if not s < _LARGEST), 0)]
        raise SolveError(
            f"`{state}` overflows at t = {float(time):.6g} under `{self._spec.name}`. "
            "Either the solution blows up, or the method needs a smaller step."
        )

    def _leave_piece(self, crossed: Signs) -> None:
        exact = self._precision.fraction
        self._timeline.move([rational(exact(value)) for value in self.values])
        if self.time == self._timed_event:
            self._arrive(self._leg.end.late, crossed | self._leg.end.crossed)
        else:
            self._arrive(max(self._last_event, rational(exact(self.time))), crossed)

    def _arrive(self, time: fmpq, crossed: Signs) -> None:
        """Apply the switches that fire now, and take up the equations that then hold."""
        precision, timeline = self._precision, self._timeline
        timeline.arrive(time, crossed)
        self._last_event, self._leg = time, timeline.leg(time)
        self.values = [precision.number(enclose(value).mid) for value in timeline.values]
        self._guards = self._system.evaluators(self._leg.guards, precision.arithmetic)
        end, self._timed_event = self._leg.end, None
        if end.early < timeline.horizon:
            middle = enclose((end.early + end.late) / 2).mid
            self._timed_event = max(self.time, precision.number(middle))
        piece = replace(self._system, rates=self._leg.rates, switches=())
        if piece != self.piece or self._method.has_memory:
            try:
                self._stepper = self._method.stepper(piece, self._spec, precision.arithmetic)
            except ArithmeticError as error:
                raise undefined_rate(piece, [self.time, *self.values], error) from None
        self.piece = piece
