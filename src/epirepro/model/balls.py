"""Evaluate expressions on balls. The result holds every value taken on them, or is NaN.

A condition that holds on only part of a ball has the value [0, 1].
"""

from collections.abc import Callable
from functools import reduce
from operator import truediv
from typing import Any

from flint import arb

from epirepro.model.arithmetic import Arithmetic
from epirepro.model.exact import rational
from epirepro.model.expression import ANALYTIC_FUNCTIONS

# An arb. FLINT's stubs do not describe how it mixes with other numbers.
Ball = Any

_EITHER = arb(0).union(arb(1))


def span(one: Any, other: Any) -> Ball:
    return arb(one).union(arb(other))


def around(radius: Ball) -> Ball:
    """A ball about zero that holds everything of at most this size."""
    return arb(0, radius.abs_upper())


def _truth(surely: bool, surely_not: bool) -> Ball:
    return arb(surely) if surely or surely_not else _EITHER


def _piecewise(*args: Ball) -> Ball:
    result = args[-1]
    for value, condition in reversed(list(zip(args[:-1:2], args[1::2], strict=True))):
        if condition != 0:
            result = value
        elif not condition.is_zero():
            result = result.union(value) if condition.is_finite() else condition
    return result


def _strict(function: Callable[..., Ball]) -> Callable[..., Ball]:
    """FLINT can give a bounded function of NaN a finite value, and so hide a singularity."""
    return lambda *args: function(*args) if all(a.is_finite() for a in args) else arb.nan()


# FLINT's comparisons are true only if they hold for every point.
_FUNCTIONS: dict[str, Callable[..., Ball]] = {
    "<": lambda a, b: _truth(a < b, a >= b),
    "<=": lambda a, b: _truth(a <= b, a > b),
    ">": lambda a, b: _truth(a > b, a <= b),
    ">=": lambda a, b: _truth(a >= b, a < b),
    "==": lambda a, b: _truth(a == b, a != b),
    "!=": lambda a, b: _truth(a != b, a == b),
    "and": lambda *args: _truth(all(a != 0 for a in args), any(a == 0 for a in args)),
    "or": lambda *args: _truth(any(a != 0 for a in args), all(a == 0 for a in args)),
    "not": lambda a: _truth(a == 0, a != 0),
    "/": truediv,
    "^": pow,
    "pi": arb.pi,
    "abs": abs,
    "min": lambda *args: reduce(arb.min, args),
    "max": lambda *args: reduce(arb.max, args),
    "factorial": lambda a: (a + 1).gamma(),
    **{name: getattr(arb, name) for name in (*ANALYTIC_FUNCTIONS, "floor", "ceil")},
}

BALL = Arithmetic(
    lambda value: arb(rational(value)),
    {op: _strict(function) for op, function in _FUNCTIONS.items()} | {"piecewise": _piecewise},
)
