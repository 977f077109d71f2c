"""Carry a stepping method from t = 0, through switches and branches, in one kind of number."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from epirepro import limits
from epirepro.errors import SolveError
from epirepro.methods.failure import UndefinedRate, undefined_rate
from epirepro.methods.pieces import boundaries, firing, piece_at
from epirepro.methods.record import MethodSpec, StepMethod, Vector, initial_values
from epirepro.model.arithmetic import FLOAT, Arithmetic, Undefined, evaluator
from epirepro.model.exact import EXACT, enclose, rational
from epirepro.model.expression import TIME, Expr
from epirepro.model.model import System

_LARGEST = 1e300
_CHATTER = 20  # crossings in a row, each a negligible time after the last
_NEGLIGIBLE = 1e-9  # as a share of the step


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
    """One run of a method. A step that meets a switch or a branch is split there."""

    def __init__(
        self, system: System, method: StepMethod, spec: MethodSpec, precision: Precision
    ) -> None:
        self._system, self._method, self._spec, self._precision = system, method, spec, precision
        self._slots = {name: slot for slot, name in enumerate((TIME.name, *system.states))}
        self._boundaries = [
            evaluator(expr, self._slots, precision.arithmetic) for expr in boundaries(system)
        ]
        self._held = [False] * len(system.switches)
        self._grid_index = 1
        self._quick_crossings = 0
        self.steps = 0  # with the trial steps that locate crossings
        self.time = precision.number(Fraction(0))
        self.values = list(map(precision.rounded, initial_values(system, precision.arithmetic)))
        self._start_piece()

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
                self.time, self.values = end, at(end) if crossed is None else crossed
                if crossed is not None:
                    self._start_piece()

    def _step(self) -> tuple[Any, Callable[[Any], Vector], Vector | None]:
        """The step's end, its states by time, and those at its end if a crossing ends it."""
        self.steps += 1
        if self.steps > 2 * limits.STEPS:
            raise SolveError(f"the run has taken too many steps by t = {float(self.time):.6g}.")
        start, rounded = self.time, self._precision.rounded
        after, length = self._stepper(start, self.values)
        end = self._next_grid_point() if length is None else rounded(start + length)
        known: list[Vector] = []

        def at(time: Any) -> Vector:
            if known and time == end:
                return known[0]
            return self._bounded(time, list(map(rounded, after(time - start))))

        if self._boundaries:
            if (values := self._unchanged(end, at)) is None:
                crossing, values = self._crossing(end, at)
                return crossing, at, values
            known.append(values)
        self._quick_crossings = 0
        return end, at, None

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

    def _sides(self, time: Any, values: Vector) -> list[Any]:
        point, sides = [time, *values], []
        for boundary in self._boundaries:
            try:
                sides.append(boundary(point))
            except Undefined:  # in a branch that is not taken
                sides.append(None)
        return sides

    def _unchanged(self, time: Any, at: Callable[[Any], Vector]) -> Vector | None:
        """The states at `time`, if the present piece holds until then."""
        try:
            values = at(time)
        except UndefinedRate:
            return None
        return values if self._sides(time, values) == self._sides_now else None

    def _crossing(self, end: Any, at: Callable[[Any], Vector]) -> tuple[Any, Vector]:
        """The first time past a boundary, by bisection to the last bit, and the states there."""
        low, high, before = self.time, end, self.values
        for _ in range(self._precision.bits + 10):
            middle = self._precision.rounded(low + (high - low) / 2)
            if not low < middle < high:
                break
            self.steps += 1
            if (values := self._unchanged(middle, at)) is None:
                high = middle
            else:
                low, before = middle, values
        is_quick = high - self.time < _NEGLIGIBLE * (end - self.time)
        self._quick_crossings = self._quick_crossings + 1 if is_quick else 0
        if self._quick_crossings > _CHATTER:
            raise SolveError(
                f"the model switches back and forth without end at t = {float(high):.6g}. "
                "Smooth the switch, or give it separate thresholds for on and off."
            )
        try:
            return high, at(high)
        except UndefinedRate:
            if self._sides(high, before) == self._sides_now:
                raise
            return high, before  # the piece is undefined only past its own end

    def _start_piece(self) -> None:
        """Apply the switches that fire now, and take up the equations that then hold."""
        precision, point = self._precision, [self.time, *self.values]

        def value_of(expr: Expr) -> Any:
            return precision.rounded(evaluator(expr, self._slots, precision.arithmetic)(point))

        try:
            for switch in firing(self._system.switches, self._held, value_of):
                for name, value in [(n, value_of(expr)) for n, expr in switch.assign.items()]:
                    point[self._slots[name]] = value
            piece = piece_at(self._system, lambda expr: precision.fraction(value_of(expr)))
            if self.steps == 0 or piece != self.piece:
                self._stepper = self._method.stepper(piece, self._spec, precision.arithmetic)
        except ArithmeticError as error:
            raise undefined_rate(self._system, point, error) from None
        self.piece: System = piece
        self.values = point[1:]
        self._sides_now = self._sides(self.time, self.values)
