"""What a switch or a branch means. Every solver takes it from here.

A *guard* is a smooth expression whose sign decides a comparison, `piecewise`, `abs`, `min`, `max`,
`floor` or `ceil`. While no guard changes its sign, the equations are one smooth *piece*. A solver
follows that piece, locates the next *event*, at which a guard reaches zero, and comes back here.

1. A switch fires when its condition turns true, at the instant of an event or just after it. So
   `t > 1`, `t >= 1` and `t == 1` all fire at t = 1. A condition that holds at t = 0 fires there.
2. Switches that fire together act in the order listed. Each evaluates all of its right-hand sides
   before it assigns any. Then the conditions are looked at again, until none turns true.
3. The solution at the time of an event is the one after it, and the next piece has the branches
   that hold just after it.
4. A parameter given by a formula follows that formula, until a switch sets it.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol

from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, Undefined, undefined_error
from epirepro.model.calculus import derivative_along
from epirepro.model.expression import (
    BRANCHING,
    COMPARISONS,
    KINKS,
    ONE,
    ZERO,
    Call,
    Expr,
    Name,
    call,
    dependency_order,
    names,
    negated,
    number,
    size,
    substitute,
    total,
)
from epirepro.model.text import to_text

Signs = dict[Expr, int]  # of guards: -1, 0 or 1

# Switches that still set one another off after this many rounds are taken never to stop.
_LONGEST_CASCADE = 1000
# The side to which a guard leaves zero is sought in this many derivatives, up to this size.
_HIGHEST_CONTACT = 4
_LARGEST_DERIVATIVE = 2000


@dataclass(frozen=True)
class Switch:
    """Each time that `when` turns true, assign new values to parameters or states."""

    when: Expr
    assign: Mapping[str, Expr]


class EndlessSwitching(SolveError):
    """The switches of one event set one another off for ever."""


class Instant(Protocol):
    """What a solver knows of the solution at an event. Its expressions have no branches."""

    @property
    def time(self) -> float:
        """For messages."""

    def sign(self, guard: Expr) -> int: ...

    def floor(self, expr: Expr) -> int:
        """It may be off by one."""

    def assign(self, values: Mapping[str, Expr]) -> None: ...


@dataclass(frozen=True)
class Piece:
    """The `rates` hold, and no switch fires, while each guard keeps its sign."""

    rates: tuple[Expr, ...]
    rate_guards: Signs
    switch_guards: tuple[Signs, ...]  # for each switch

    def __hash__(self) -> int:
        return hash((self.rates, *self.guards.items()))

    @property
    def guards(self) -> Signs:
        groups = (*self.switch_guards, self.rate_guards)
        return {guard: sign for signs in groups for guard, sign in signs.items()}


def sign_of(value: Any) -> int:
    """Zero for a ball that holds zero, and for NaN."""
    return int(value > 0) - int(value < 0)


@dataclass
class Branches:
    """Chooses branches by the signs of their guards, and notes those signs in `guards`."""

    sign: Callable[[Expr], int]
    floor: Callable[[Expr], int]
    keeps_kinks: bool = False  # for values alone, `abs`, `min` and `max` need no choice
    guards: Signs = field(default_factory=dict)

    def holds(self, condition: Expr) -> bool:
        match condition:
            case Call("and", args):
                return all(map(self.holds, args))
            case Call("or", args):
                return any(map(self.holds, args))
            case Call("not", (arg,)):
                return not self.holds(arg)
            case Call(op, (left, right)) if op in COMPARISONS:
                order = self._compare(self.smooth(left), self.smooth(right))
                return bool(FLOAT.functions[op](order, 0))
        return self._noted(self.smooth(condition)) != 0

    def smooth(self, expr: Expr) -> Expr:
        """`expr` without branches."""
        if not isinstance(expr, Call):
            return expr
        if expr.op not in BRANCHING or (self.keeps_kinks and expr.op in KINKS):
            return Call(expr.op, tuple([self.smooth(arg) for arg in expr.args]))
        match expr.op, expr.args:
            case "piecewise", (*cases, otherwise):
                pairs = zip(cases[::2], cases[1::2], strict=True)
                return self.smooth(next((v for v, when in pairs if self.holds(when)), otherwise))
            case "abs", (arg,):
                inner = self.smooth(arg)
                return negated(inner) if self._noted(inner) < 0 else inner
            case "min" | "max", args:
                best, *others = map(self.smooth, args)
                for other in others:
                    if self._compare(other, best) == (1 if expr.op == "max" else -1):
                        best = other
                return best
            case "floor", (arg,):
                return number(self._whole_part(self.smooth(arg)))
            case "ceil", (arg,):
                return number(-self._whole_part(negated(self.smooth(arg))))
        return number(self.holds(expr))

    def _whole_part(self, expr: Expr) -> int:
        whole = self.floor(expr)
        if self._compare(expr, number(whole)) < 0:
            whole -= 1
        elif self._compare(expr, number(whole + 1)) >= 0:
            whole += 1
        for end in (whole, whole + 1):
            self._compare(expr, number(end))  # both ends are guards
        return whole

    def _compare(self, left: Expr, right: Expr) -> int:
        return 0 if left == right else self._noted(total([left, negated(right)]))

    def _noted(self, guard: Expr) -> int:
        sign = self.guards[guard] = self.sign(guard)
        return sign


def smooth_piece(expr: Expr, value_of: Callable[[Expr], Any]) -> Expr:
    """`expr` without branches, as it holds at the point where `value_of` evaluates."""
    branches = Branches(lambda e: sign_of(value_of(e)), lambda e: math.floor(value_of(e)))
    return branches.smooth(expr)


def departure(guard: Expr, rates: Mapping[str, Expr], point: Instant) -> tuple[Expr, int]:
    """The first of the guard and its derivatives along `rates` that is not zero, with its sign."""
    sign = point.sign(guard)
    for _ in range(_HIGHEST_CONTACT):
        if sign or size(guard) > _LARGEST_DERIVATIVE:
            break
        guard = derivative_along(guard, rates)
        try:
            sign = point.sign(guard)
        except Undefined:
            break
    return guard, sign


def crossed_guards(before: Signs, now: Sequence[int], later: Sequence[int]) -> Signs:
    """The guards that have crossed by `now`, with their new signs.

    One that is zero counts with the sign that it has `later`, so that rounding cannot part `x >= 1`
    from `x > 1`.
    """
    after = (sign or next_sign for sign, next_sign in zip(now, later, strict=True))
    pairs = zip(before.items(), after, strict=True)
    return {guard: new for (guard, old), new in pairs if new and new != old}


class Event:
    """An instant at which switches may fire and branches change. The start is one too.

    `crossed` has the guards that the solver has located at zero here, with their signs afterwards.
    """

    def __init__(
        self, rates: Mapping[str, Expr], switches: Sequence[Switch], point: Instant, crossed: Signs
    ) -> None:
        self._rates, self._switches, self._point = rates, switches, point
        self._crossed = dict(crossed)
        self._moving = {state for state, rate in rates.items() if rate != ZERO}

    def is_timed(self, guard: Expr) -> bool:
        """Whether nothing in the guard moves but time."""
        return self._moving.isdisjoint(names(guard))

    def fire(self, held: Sequence[bool]) -> tuple[tuple[bool, ...], bool]:
        """From the conditions that held just before: those that hold after, and if any fired."""
        now, after = self._conditions()
        spent = [was and holds for was, holds in zip(held, now, strict=True)]
        for rounds in range(_LONGEST_CASCADE):
            active = [a or b for a, b in zip(now, after, strict=True)]
            triples = zip(self._switches, active, spent, strict=True)
            due = [switch for switch, is_active, is_spent in triples if is_active and not is_spent]
            if not due:
                return tuple(after), rounds > 0
            for switch in due:
                self._assign(switch)
            spent, (now, after) = active, self._conditions()
        raise EndlessSwitching(
            f"At t = {self._point.time:.6g} the switch on `{to_text(due[0].when)}` and "
            "others set one another off without end. Make their conditions exclusive."
        )

    def piece(self) -> Piece:
        """What holds just after the event."""
        by_switch = [self.just_after() for _ in self._switches]
        for branches, switch in zip(by_switch, self._switches, strict=True):
            self._holds(branches, switch)
        rates, guards = self._rates_just_after()
        return Piece(tuple(rates.values()), guards, tuple(each.guards for each in by_switch))

    def _rates_just_after(self) -> tuple[dict[str, Expr], Signs]:
        """A state on a threshold moves off it by the rates, which may depend on its side.

        So the choice is repeated until it confirms itself. If it never does, the state is left on
        the threshold, and the solver will find it sliding.
        """
        on_threshold = rates, guards = self._chosen(self.just_after())
        if all(sign or self.is_timed(guard) for guard, sign in guards.items()):
            return on_threshold
        for _ in range(_HIGHEST_CONTACT + 1):
            earlier, (rates, guards) = rates, self._chosen(self.just_after(rates))
            if rates == earlier:
                return rates, guards
        return on_threshold

    def _chosen(self, branches: Branches) -> tuple[dict[str, Expr], Signs]:
        rates = {}
        for state, rate in self._rates.items():
            with naming(f"equation of `{state}`", self._point.time):
                rates[state] = branches.smooth(rate)
        return rates, branches.guards

    def _at_instant(self) -> Branches:
        def sign(guard: Expr) -> int:
            return 0 if guard in self._crossed else self._point.sign(guard)

        return Branches(sign, self._point.floor)

    def just_after(self, rates: Mapping[str, Expr] | None = None) -> Branches:
        """Without `rates`, a state that is on a threshold stays there until the next event."""

        def sign(guard: Expr) -> int:
            if guard in self._crossed:
                return self._crossed[guard]
            if rates is None and not self.is_timed(guard):
                return self._point.sign(guard)
            return departure(guard, rates or {}, self._point)[1]

        return Branches(sign, self._point.floor)

    def _conditions(self) -> tuple[list[bool], list[bool]]:
        now, after = self._at_instant(), self.just_after()
        return (
            [self._holds(now, switch) for switch in self._switches],
            [self._holds(after, switch) for switch in self._switches],
        )

    def _holds(self, branches: Branches, switch: Switch) -> bool:
        with naming(f"condition `{to_text(switch.when)}`", self._point.time):
            return branches.holds(switch.when)

    def _assign(self, switch: Switch) -> None:
        assigned = "` or `".join(switch.assign)
        branches = Branches(self._point.sign, self._point.floor)
        with naming(f"value that a switch gives `{assigned}`", self._point.time):
            self._point.assign({n: branches.smooth(expr) for n, expr in switch.assign.items()})
        self._crossed = {
            guard: sign
            for guard, sign in self._crossed.items()
            if switch.assign.keys().isdisjoint(names(guard))
        }


@contextmanager
def naming(what: str, time: float) -> Iterator[None]:
    try:
        yield
    except Undefined as error:
        raise undefined_error(what, time, error) from None


def with_followers(
    parameters: Mapping[str, Expr], switches: Sequence[Switch], taken: Collection[str]
) -> tuple[dict[str, Expr], tuple[Switch, ...]]:
    """The parameters and switches, with the last rule above spelt out as assignments.

    It concerns a parameter that one switch sets, while another changes what its formula uses. That
    other switch then assigns it too, unless a new parameter, not in `taken`, says that it is set.
    """
    assigned = {name for switch in switches for name in switch.assign}
    followers: list[str] = []
    for name in dependency_order(parameters) if switches else ():
        if not {*assigned, *followers}.isdisjoint(names(parameters[name])):
            followers.append(name)
    flags = {name: f"{name}_is_set" for name in followers if name in assigned}
    while any(flag in taken for flag in flags.values()):
        flags = {name: f"{flag}_" for name, flag in flags.items()}

    def spelt_out(switch: Switch) -> Switch:
        new = dict(switch.assign)
        for name in followers:
            if name not in new and not new.keys().isdisjoint(names(parameters[name])):
                new[name] = substitute(parameters[name], new)
                if name in flags:
                    is_set = call(">", Name(flags[name]), ZERO)
                    new[name] = call("piecewise", Name(name), is_set, new[name])
        marks = {flag: ONE for name, flag in flags.items() if name in switch.assign}
        return Switch(switch.when, {n: e for n, e in new.items() if n in assigned} | marks)

    return {**parameters} | dict.fromkeys(flags.values(), ZERO), tuple(map(spelt_out, switches))
