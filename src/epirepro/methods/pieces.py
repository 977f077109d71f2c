"""Switches and branches: when they act, and the smooth equations that hold in between."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Any

from epirepro.errors import SolveError
from epirepro.methods.polynomial import horner
from epirepro.methods.record import Vector
from epirepro.model.calculus import smooth_piece
from epirepro.model.exact import EXACT, enclose, exact_value, precise, rational
from epirepro.model.expression import (
    COMPARISONS,
    TIME,
    ZERO,
    Call,
    Expr,
    call,
    has_branches,
    substitute,
    walk,
)
from epirepro.model.model import Model, Switch, System
from epirepro.model.taylor import TaylorExpander

_LONGEST_CASCADE = 100
# A tie at t = 0 is broken by following the solution's series of this order for this long.
_PROBE_ORDER = 4
_PROBE_TIME = Fraction(1, 2**80)


def is_smooth(system: System) -> bool:
    return not system.switches and not any(map(has_branches, system.rates))


def boundaries(system: System) -> list[Expr]:
    """Expressions that keep their values for as long as no switch or branch can change."""
    found: list[Expr] = []
    for expr in (*system.rates, *(switch.when for switch in system.switches)):
        for node in walk(expr):
            match node:
                case Call(op, args) if op in COMPARISONS:
                    found += [Call("<", args), Call(">", args)]
                case Call("abs", (arg,)):
                    found.append(call("<", arg, ZERO))
                case Call("min" | "max", args):
                    found += [Call("<", pair) for pair in combinations(args, 2)]
                case Call("floor" | "ceil"):
                    found.append(node)
    return list(dict.fromkeys(found))


def _from_the_right(condition: Expr) -> Expr:
    """`t > 1` as `t >= 1`, since the solution at the time of a switch is the one after it."""
    match condition:
        case Call(">", (early, _)) | Call("<", (_, early)) if early == TIME:
            return Call(condition.op + "=", condition.args)
        case Call("and" | "or" as op, args):
            return Call(op, tuple(map(_from_the_right, args)))
    return condition


def firing(
    switches: Sequence[Switch], held: list[bool], value_of: Callable[[Expr], Any]
) -> Iterator[Switch]:
    """The switches that turn true, each for the caller to apply before it asks for the next.

    `held` says which conditions held before, and is brought up to date.
    """
    for _ in range(_LONGEST_CASCADE):
        holds = [value_of(_from_the_right(switch.when)) != 0 for switch in switches]
        fired = [s for s, now, was in zip(switches, holds, held, strict=True) if now and not was]
        held[:] = holds
        if not fired:
            return
        yield from fired
    raise SolveError("the switches set one another off without end. Check their conditions.")


def piece_at(system: System, value_of: Callable[[Expr], Fraction]) -> System:
    rates = tuple(smooth_piece(rate, value_of) for rate in system.rates)
    return replace(system, rates=rates, switches=())


@precise
def first_piece(model: Model, free: Collection[str] = ()) -> System:
    """The smooth equations that hold just after t = 0, in the model's own states.

    The parameters in `free` stay names.
    """
    system = model.system(free)
    if is_smooth(system):
        return system
    known = model.formulas()
    initial = dict(zip(system.states, system.initial, strict=True))

    def at_start(expr: Expr) -> Expr:
        return substitute(expr, {TIME.name: ZERO, **initial})

    def value_at_start(expr: Expr) -> Any:
        return exact_value(substitute(at_start(expr), known))

    for switch in firing(system.switches, [False] * len(system.switches), value_at_start):
        initial |= {name: at_start(expr) for name, expr in switch.assign.items()}
    switched = {name: initial.pop(name) for name in model.switched}
    rates = tuple(substitute(rate, switched) for rate in system.rates[: len(initial)])
    return _just_after_start(System(model.states, rates, tuple(initial.values())), known)


def _just_after_start(system: System, known: Mapping[str, Expr]) -> System:
    start = [exact_value(substitute(expr, known)) for expr in system.initial]

    def piece(time: Any, values: Vector) -> System:
        point = {TIME.name: time, **dict(zip(system.states, values, strict=True))}
        return piece_at(system, lambda e: enclose(exact_value(substitute(e, known), point)).mid)

    soon = rational(_PROBE_TIME)
    found = piece(soon, start)
    for order in (1, _PROBE_ORDER):
        expander = TaylorExpander(system.states, [substitute(r, known) for r in found.rates], EXACT)
        found = piece(soon, [horner(s, soon) for s in expander.expand(rational(0), start, order)])
    return found
