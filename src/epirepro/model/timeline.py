"""The events of one solution, for the solvers that follow one at a time.

Values stay exact where they can, and events that depend on time alone are located here. So the
reference and the papers' methods agree on when things happen, and each watches only its states.
"""

import math
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from flint import arb, ctx, fmpq

from epirepro.errors import SolveError
from epirepro.model.arithmetic import Arithmetic, evaluate, to_float
from epirepro.model.crossings import Crossing, CrossingSearch
from epirepro.model.events import Branches, Event, Signs, departure, naming, sign_of
from epirepro.model.exact import Exact, enclose, exact_value, whole_exponent
from epirepro.model.expression import (
    BRANCHING,
    KINKS,
    TIME,
    ZERO,
    Call,
    Expr,
    Number,
    names,
    operators,
    substitute,
)
from epirepro.model.model import Model, System

PIECES = 50_000
_PIECES_BEFORE_JUDGING = 1000  # whether that limit will be passed
_LONGEST_RATIONAL_BITS = 4096  # a longer value of a switch becomes a ball
# Wherever these are defined, they have a bounded slope.
_LIPSCHITZ = {"+", "neg", "*", "/", "exp", "log", "sin", "cos", "atan", "tanh", *KINKS}


class Unprovable(Exception):
    """The proof cannot go on, for the reason given. The solution itself may be sound."""


@dataclass(frozen=True)
class Leg:
    """A piece as a solver follows it: until `end`, unless a guard on the states changes sign."""

    rates: tuple[Expr, ...]
    guards: Signs  # those on the states
    switch_guards: tuple[Signs, ...]  # for each switch, those on time too
    end: Crossing
    may_switch: bool  # whether a switch's condition can change between the two times of `end`
    # In a proof: for a guard that starts from zero, its first derivative that does not.
    departures: dict[Expr, Expr]


class Timeline:
    """Call `arrive` at each event, from t = 0 on. Then follow `leg`, and `move` to its end.

    `bits` is the precision of events in time. `watching` is the arithmetic in which the solver
    watches the guards on states, so that it finds the same signs. Without one, all is rigorous: a
    condition that the enclosures cannot decide raises Unprovable.
    """

    def __init__(
        self, system: System, horizon: fmpq, bits: int, watching: Arithmetic | None
    ) -> None:
        self.system, self.horizon = system, horizon
        self._bits, self._watching = bits, watching
        self._search = CrossingSearch(bits)
        self._held = (False,) * len(system.switches)
        self._watched: dict[Expr, Expr] = {}  # each guard of the leg, as the solver has it
        self._starts: deque[fmpq] = deque(maxlen=_PIECES_BEFORE_JUDGING)
        self._pieces = 0
        self._now: Exact = fmpq(0)
        self._take([])
        values, branches = [], Branches(self.sign, self.floor)
        for state, expr in zip(system.states, system.initial, strict=True):
            with naming(f"initial value of `{state}`", 0):
                values.append(self._exact(branches.smooth(expr)))
        self._take(values)

    def move(self, values: Sequence[Exact]) -> None:
        """Take a solver's values for the states that have a rate."""
        parts = zip(self.system.rates, self.values, values, strict=True)
        self._take([old if rate == ZERO else new for rate, old, new in parts])

    def arrive(self, time: Exact, crossed: Signs) -> bool:
        """Fire the switches that are due at `time`, and say whether there were any."""
        self._now = time
        crossed = {guard: crossed[own] for guard, own in self._watched.items() if own in crossed}
        self._event = Event(self.system.equations, self.system.switches, self, crossed)
        self._held, has_fired = self._event.fire(self._held)
        return has_fired

    def require_decided(self, conditions: Iterable[Expr], window: Exact) -> None:
        """Raise Unprovable if one may change, and so set off a switch, within this ball of time."""
        self._now = window
        for condition in conditions:
            self._event.just_after().holds(condition)

    def leg(self, start: fmpq) -> Leg:
        """What holds just after `start`, which is the time of the last event."""
        self._now = start
        self._check_pace(start)
        piece = self._event.piece()
        self._watched = {guard: self._known(guard) for guard in piece.guards}

        def watched(signs: Signs) -> Signs:
            own = {self._watched[guard]: sign for guard, sign in signs.items()}
            return {guard: sign for guard, sign in own.items() if names(guard)}

        guards, of_switches = watched(piece.guards), tuple(map(watched, piece.switch_guards))
        timed = {guard: sign for guard, sign in guards.items() if is_timed(guard)}
        switching = {g: s for g, s in timed.items() if any(g in signs for signs in of_switches)}
        turning = {guard: sign for guard, sign in timed.items() if guard not in switching}
        next_switch = self._search.first(switching, start, self.horizon)
        next_turn = self._search.first(turning, start, next_switch.early)
        end = next_turn if next_turn.early < next_switch.early else next_switch
        may_switch = end is next_switch
        # A guard that is still zero from the last event has not touched zero again.
        if self._watching and end.early < end.late and (end.crossed or start < end.early):
            end = self._search.with_coinciding(end, timed)
        rates = tuple(map(self._known, piece.rates))
        departures = {} if self._watching else self._departures(rates, watched(piece.rate_guards))
        on_states = {guard: sign for guard, sign in guards.items() if guard not in timed}
        return Leg(rates, on_states, of_switches, end, may_switch, departures)

    def _departures(self, rates: Sequence[Expr], guards: Signs) -> dict[Expr, Expr]:
        """On a threshold of the equations, a solution is unique only if they are Lipschitz."""
        tied = [guard for guard in guards if not is_timed(guard) and not self.sign(guard)]
        branching = (rate for rate in self.system.rates if BRANCHING & operators(rate))
        if tied and not all(_is_lipschitz(self._known(rate)) for rate in branching):
            raise Unprovable("a state lies on a threshold, where the solution may not be unique")
        flow = dict(zip(self.system.states, rates, strict=True))
        return {guard: departure(guard, flow, self)[0] for guard in tied}

    def _check_pace(self, time: fmpq) -> None:
        self._pieces += 1
        self._starts.append(time)
        recent = len(self._starts)
        allowed = (PIECES - self._pieces) * (time - self._starts[0]) / recent
        if recent == _PIECES_BEFORE_JUDGING and time + allowed < self.horizon:
            raise SolveError(
                f"Near t = {self.time:.6g} the model switches so often that it would pass the "
                f"limit of {PIECES:,} switches. Ask for a shorter time, or smooth the switch."
            )

    def _take(self, values: list[Exact]) -> None:
        self.values = values
        self._named = dict(zip(self.system.states, values, strict=False))
        self._constants = {
            state: Number(enclose(value).mid)
            for (state, value), rate in zip(self._named.items(), self.system.rates, strict=False)
            if rate == ZERO and (isinstance(value, fmpq) or self._watching)
        }

    def _known(self, expr: Expr) -> Expr:
        """Writing a switched parameter as its value makes `t > next_dose` a known time."""
        return substitute(expr, self._constants)

    def _exact(self, expr: Expr) -> Exact:
        # Twice the bits tell the sides of a double root apart.
        with ctx.workprec(max(2 * self._bits + 128, ctx.prec)):
            return exact_value(expr, {TIME.name: self._now, **self._named})

    # The rest makes it an `events.Instant`.

    @property
    def time(self) -> float:
        return to_float(self._now)

    def sign(self, guard: Expr) -> int:
        guard = self._known(guard)
        if self._watching and (used := set(names(guard))) - {TIME.name}:
            point = {TIME.name: self._now, **self._named}
            values = {name: self._watching.number(enclose(point[name]).mid) for name in used}
            return sign_of(evaluate(guard, values, self._watching))
        value = self._exact(guard)
        if not (self._watching or sign_of(value) or value == 0):
            raise Unprovable("a condition is too close to call")
        return sign_of(value)

    def floor(self, expr: Expr) -> int:
        return math.floor(enclose(self._exact(expr)).mid)

    def assign(self, values: Mapping[str, Expr]) -> None:
        new = {name: self._exact(expr) for name, expr in values.items()}
        for name, value in new.items():
            if isinstance(value, fmpq) and value.height_bits() > _LONGEST_RATIONAL_BITS:
                new[name] = arb(value)
        self._take(list((self._named | new).values()))


def is_timed(guard: Expr) -> bool:
    """For a guard of a leg, in which the constants are numbers."""
    return names(guard) == [TIME.name]


def _is_lipschitz(expr: Expr) -> bool:
    """In the states, as far as its form shows."""
    if not isinstance(expr, Call) or set(names(expr)) <= {TIME.name}:
        return True
    if expr.op == "piecewise":
        is_steady = set(names(*expr.args[1::2])) <= {TIME.name}
        return is_steady and all(map(_is_lipschitz, expr.args[::2]))
    is_product = expr.op == "^" and whole_exponent(expr.args[1]) is not None
    return (is_product or expr.op in _LIPSCHITZ) and all(map(_is_lipschitz, expr.args))


class _Start:
    """The point at t = 0, where the values are formulas in parameters that `known` gives."""

    time = 0.0

    def __init__(self, system: System, known: Mapping[str, Expr]) -> None:
        self.values = {TIME.name: ZERO, **dict(zip(system.states, system.initial, strict=True))}
        self._known = known

    def _exact(self, expr: Expr) -> Exact:
        return exact_value(substitute(substitute(expr, self.values), self._known))

    def sign(self, guard: Expr) -> int:
        return sign_of(self._exact(guard))

    def floor(self, expr: Expr) -> int:
        return math.floor(enclose(self._exact(expr)).mid)

    def assign(self, values: Mapping[str, Expr]) -> None:
        self.values |= {name: substitute(expr, self.values) for name, expr in values.items()}


def first_piece(model: Model, free: Collection[str] = ()) -> System:
    """The smooth equations that hold just after t = 0, in the model's own states.

    The parameters in `free` stay names.
    """
    system = model.system(free)
    if system.is_smooth:
        return system
    start = _Start(system, model.formulas())
    event = Event(system.equations, system.switches, start, {})
    event.fire([False] * len(system.switches))
    count = len(model.states)
    switched = {name: start.values[name] for name in system.states[count:]}
    rates = tuple(substitute(rate, switched) for rate in event.piece().rates[:count])
    return System(model.states, rates, tuple(start.values[state] for state in model.states))
