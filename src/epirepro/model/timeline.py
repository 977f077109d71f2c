"""The timeline of a solution: smooth pieces, and the switches between them."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined, to_float
from epirepro.model.crossings import Crossing, CrossingSearch
from epirepro.model.events import Branches, Signs, is_timed
from epirepro.model.exact import Exact, enclose
from epirepro.model.expression import TIME, ZERO, Expr, Number, names, substitute, walk
from epirepro.model.model import Switch, System
from epirepro.model.text import to_text
from epirepro.reference.floating.diagnosis import undefined_error

PIECES = 50_000
_PIECES_BEFORE_JUDGING = 1000
_CASCADE = 1000
_LONGEST_RATIONAL_BITS = 4096


@dataclass(frozen=True)
class Piece:
    """The rates hold until `end`, unless one of the `guards`, which involve states, changes sign.

    `may_switch` says whether the condition of a switch can change between the two times of `end`.
    """

    rates: tuple[Expr, ...]
    guards: Signs
    end: Crossing
    may_switch: bool


class Timeline:
    """Keeps the values exact where it can, so that both solvers agree on when things happen.

    If `rigorous`, a condition that the enclosures cannot decide raises Unprovable.
    """

    def __init__(self, system: System, horizon: fmpq, bits: int, rigorous: bool) -> None:
        self.system, self.horizon = system, horizon
        self._bits, self._rigorous = bits, rigorous
        self._search = CrossingSearch(bits)
        self._holding = [False] * len(system.switches)
        self._crossed: Signs = {}
        self._starts: deque[fmpq] = deque(maxlen=_PIECES_BEFORE_JUDGING)
        self._pieces = 0
        self.values = initial_values(system, rigorous)

    def move(self, values: Sequence[Exact]) -> None:
        """Take a solver's values for the states that have a rate."""
        parts = zip(self.system.rates, self.values, values, strict=True)
        self.values = [old if rate == ZERO else new for rate, old, new in parts]

    def arrive(self, time: Exact, crossed: Mapping[Expr, int]) -> bool:
        """Fire the switches whose conditions turn true at `time`, and say whether any did."""
        self._crossed = dict(crossed)
        fired = 0
        for ahead in (False, True):
            while due := self._due(time, ahead):
                for switch in due:
                    self._fire(switch, time)
                fired += len(due)
                if fired > _CASCADE + len(self._holding):
                    raise SolveError(
                        f"At t = {to_float(time):.6g} the switch on `{to_text(due[0].when)}` and "
                        "others set one another off without end. Make their conditions exclusive."
                    )
        return fired > 0

    def check_decided(self, conditions: Iterable[Expr], window: Exact) -> None:
        """Raise Unprovable if one may change, and so set off a switch, within this ball of time."""
        branches, constants = self._branches(window, self._crossed), self._constants()
        for condition in conditions:
            branches.holds(substitute(condition, constants))

    def piece(self, time: fmpq) -> Piece:
        """What holds just after `time`."""
        constants = self._constants()
        of_switches, of_rates = (self._branches(time, self._crossed) for _ in range(2))
        for switch in self.system.switches:
            of_switches.holds(substitute(switch.when, constants))
        rates = []
        for state, rate in zip(self.system.states, self.system.rates, strict=True):
            with _naming(f"equation of `{state}`", time):
                rates.append(of_rates.smooth(substitute(rate, constants)))
        guards = of_switches.guards | of_rates.guards
        self._check_pace(time)
        switching = self._search.first(_timed(of_switches.guards), time, self.horizon)
        turning = self._search.first(_timed(of_rates.guards), time, switching.early)
        end = turning if turning.early < switching.early else switching
        watched = {guard: sign for guard, sign in guards.items() if not is_timed(guard)}
        return Piece(tuple(rates), watched, end, end is switching)

    def _constants(self) -> dict[str, Expr]:
        """Writing a switched parameter as its value makes `t > next_dose` a known time."""
        parts = zip(self.system.states, self.system.rates, self.values, strict=True)
        return {
            state: Number(enclose(value).mid)
            for state, rate, value in parts
            if rate == ZERO and (isinstance(value, fmpq) or not self._rigorous)
        }

    def _branches(self, time: Exact, crossed: Signs, ahead: bool = True) -> Branches:
        point = {TIME.name: time, **dict(zip(self.system.states, self.values, strict=True))}
        return Branches(point, self._rigorous, ahead, crossed, bits=2 * self._bits + 128)

    def _due(self, time: Exact, ahead: bool) -> list[Switch]:
        crossed = self._crossed if ahead else dict.fromkeys(self._crossed, 0)
        branches, constants = self._branches(time, crossed, ahead), self._constants()
        due = []
        for index, switch in enumerate(self.system.switches):
            with _naming(f"condition `{to_text(switch.when)}`", time):
                holds = branches.holds(substitute(switch.when, constants))
            if holds and not self._holding[index]:
                due.append(switch)
            self._holding[index] = holds
        return due

    def _fire(self, switch: Switch, time: Exact) -> None:
        branches = self._branches(time, {}, ahead=False)
        for name, expr in switch.assign.items():
            with _naming(f"value that a switch gives `{name}`", time):
                value = branches.value(expr)
            if isinstance(value, fmpq) and value.height_bits() > _LONGEST_RATIONAL_BITS:
                value = arb(value)
            self.values[self.system.states.index(name)] = value
        self._crossed = {
            guard: sign
            for guard, sign in self._crossed.items()
            if switch.assign.keys().isdisjoint(names(guard))
        }

    def _check_pace(self, time: fmpq) -> None:
        self._pieces += 1
        self._starts.append(time)
        recent = len(self._starts)
        allowed = (PIECES - self._pieces) * (time - self._starts[0]) / recent
        if recent == _PIECES_BEFORE_JUDGING and time + allowed < self.horizon:
            raise SolveError(
                f"Near t = {to_float(time):.6g} the model switches so often that it would pass the "
                f"limit of {PIECES:,} switches. Ask for a shorter time, or smooth the switch."
            )


def initial_values(system: System, rigorous: bool) -> list[Exact]:
    values = []
    for state, expr in zip(system.states, system.initial, strict=True):
        with _naming(f"initial value of `{state}`", 0):
            values.append(Branches({}, rigorous).value(expr))
    return values


def smallest_number(system: System) -> Fraction:
    """Of those written in the model, and at most 1. It stands in for the model's units."""
    nodes = (node for expr in (*system.initial, *system.rates) for node in walk(expr))
    sizes = (abs(node.value) for node in nodes if isinstance(node, Number) and node.value)
    return min([Fraction(1), *sizes])


def negligible(system: System) -> Fraction:
    """The size below which a value is as good as zero."""
    return smallest_number(system) / 10**30


def _timed(guards: Signs) -> Signs:
    return {guard: sign for guard, sign in guards.items() if is_timed(guard)}


@contextmanager
def _naming(what: str, time: Exact) -> Iterator[None]:
    try:
        yield
    except Undefined as error:
        raise undefined_error(what, to_float(time), error) from None
