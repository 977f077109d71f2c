"""The instant at which a condition such as t > 5 begins to hold.

At t = 5 itself a paper file's switch has acted, but an SBML event has not.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from epirepro.model.arithmetic import Undefined
from epirepro.model.enclosure import Solution
from epirepro.model.events import Switch
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import ONE, TIME, ZERO, Call, Expr, call, names, walk
from epirepro.model.model import Model

Solver = Callable[[Model, Sequence[Fraction]], Solution]


def inclusive(when: Expr) -> Expr:
    """The trigger with which an SBML event acts when this switch does."""
    match when:
        case Call(">", (time, limit)) | Call("<", (limit, time)) if time == TIME:
            return call(">=", TIME, limit)
        case Call("and" | "or" as op, args):
            return call(op, *map(inclusive, args))
    return when


def solve_as_sbml(solve: Solver, model: Model, times: Sequence[Fraction]) -> Solution:
    """Solve again up to each such instant, without the switch that is yet to act."""
    solution = solve(model, times)
    triggers = [model.resolve(switch.when, keep=model.switched) for switch in model.switches]
    instants = {_last_instant(node) for trigger in triggers for node in walk(trigger)}
    rows, basis = dict(zip(times, solution.rows, strict=True)), solution.basis
    for time in sorted(rows.keys() & instants):
        pairs = zip(triggers, model.switches, strict=True)
        switches = tuple(Switch(_until(time, when), switch.assign) for when, switch in pairs)
        before = solve(replace(model, switches=switches), [time])
        rows[time] = before.rows[0]
        basis = before.basis if basis == "proved" else basis
    return replace(solution, rows=tuple(rows[time] for time in times), basis=basis)


def _last_instant(condition: Expr) -> Fraction | None:
    """The 5 in t > 5 or in t <= 5."""
    match condition:
        case Call(">" | "<=", (time, limit)) | Call("<" | ">=", (limit, time)) if time == TIME:
            with suppress(Undefined):
                return None if names(limit) else enclose(exact_value(limit)).mid
    return None


def _until(time: Fraction, expr: Expr) -> Expr:
    """`expr` as it is up to and including `time`."""
    if not isinstance(expr, Call):
        return expr
    if _last_instant(expr) == time:
        return ONE if "=" in expr.op else ZERO
    return call(expr.op, *(_until(time, arg) for arg in expr.args))
