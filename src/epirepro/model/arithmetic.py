"""Evaluate expressions in a chosen kind of number. This module has the floats."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from epirepro.errors import SolutionEnds, SolveError
from epirepro.model.expression import ANALYTIC_FUNCTIONS, UNKNOWN, Call, Expr, Name, Number

Evaluator = Callable[[Sequence[Any]], Any]


class Undefined(ArithmeticError):
    """An operation has no real, finite value. The message names it: "sqrt of -1"."""


@dataclass(frozen=True)
class Arithmetic:
    """A kind of number: how to make one, and each operator beyond `+`, `*` and `neg`.

    Unless `functions` has its own `piecewise`, only the branch that holds is evaluated.
    """

    number: Callable[[Fraction], Any]
    functions: Mapping[str, Callable[..., Any]]


def evaluate(expr: Expr, values: Mapping[str, Any], arithmetic: Arithmetic) -> Any:
    slots = {name: slot for slot, name in enumerate(values)}
    return evaluator(expr, slots, arithmetic)(list(values.values()))


def evaluator(expr: Expr, slots: Mapping[str, int], arithmetic: Arithmetic) -> Evaluator:
    """A function of a sequence that holds the value of each name at its slot."""
    return _build(expr, slots, arithmetic)[0]


def _build(expr: Expr, slots: Mapping[str, int], arithmetic: Arithmetic) -> tuple[Evaluator, bool]:
    """The evaluator, and whether it is constant and so has been computed once and for all."""
    if isinstance(expr, Name):
        return operator.itemgetter(slots[expr.name]), False
    if isinstance(expr, Number):
        value = arithmetic.number(expr.value)
        return lambda _: value, True
    if expr.op == "neg" and isinstance(inner := expr.args[0], Call) and inner.op == "*":
        expr = Call("*", (Call("neg", inner.args[:1]), *inner.args[1:]))
    built = [_build(arg, slots, arithmetic) for arg in expr.args]
    constants = [part for part, is_constant in built if is_constant]
    varying = [part for part, is_constant in built if not is_constant]
    if expr.op == "*" and constants and varying:
        return _scaled(reduce(operator.mul, [part(()) for part in constants]), varying), False
    function = _apply(expr.op, [part for part, _ in built], arithmetic)
    if not varying:
        try:
            value = function(())
        except Undefined:
            return function, False  # it may sit in a branch that is never taken
        return lambda _: value, True
    return function, False


def _apply(op: str, parts: list[Evaluator], arithmetic: Arithmetic) -> Evaluator:
    if op == UNKNOWN.op:
        raise SolveError("it needs a value that the paper does not print.")
    if op == "neg":
        (operand,) = parts
        return lambda v: -operand(v)
    if op in ("+", "*"):
        return _fold(op, parts)
    if op == "piecewise" and op not in arithmetic.functions:
        pairs, otherwise = list(zip(parts[:-1:2], parts[1::2], strict=True)), parts[-1]
        return lambda v: next((value for value, when in pairs if when(v) != 0), otherwise)(v)
    function = arithmetic.functions[op]
    return lambda v: function(*[part(v) for part in parts])


# Solvers spend most of their time in the next two, so the short cases are spelt out.


def _scaled(scale: Any, factors: list[Evaluator]) -> Evaluator:
    if len(factors) == 2:
        a, b = factors
        return lambda v: scale * a(v) * b(v)
    rest = _fold("*", factors)
    return lambda v: scale * rest(v)


def _fold(op: str, parts: list[Evaluator]) -> Evaluator:
    if len(parts) == 1:
        return parts[0]
    if len(parts) == 2:
        a, b = parts
        return (lambda v: a(v) + b(v)) if op == "+" else (lambda v: a(v) * b(v))
    if len(parts) == 3:
        a, b, c = parts
        return (lambda v: a(v) + b(v) + c(v)) if op == "+" else (lambda v: a(v) * b(v) * c(v))
    combine = operator.add if op == "+" else operator.mul
    return lambda v: reduce(combine, [part(v) for part in parts])


def conditions(truth: Callable[[Any], Any]) -> dict[str, Callable[..., Any]]:
    """Comparisons and logic for scalars; `truth` turns a bool into a number."""

    def as_number(test: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *args: truth(test(*args))

    tests: dict[str, Callable[..., Any]] = {
        "<": operator.lt,
        "<=": operator.le,
        ">": operator.gt,
        ">=": operator.ge,
        "==": operator.eq,
        "!=": operator.ne,
        "and": lambda *args: all(arg != 0 for arg in args),
        "or": lambda *args: any(arg != 0 for arg in args),
        "not": partial(operator.eq, 0),
    }
    return {op: as_number(test) for op, test in tests.items()}


def undefined(op: str, *args: float) -> Undefined:
    if op == "/":
        return Undefined("division by zero")
    if op == "^":
        return Undefined(f"{args[0]:.6g} to the power {args[1]:.6g}")
    return Undefined(f"{op} of {args[0]:.6g}")


def to_float(value: Any) -> float:
    """The nearest float, or an infinity beyond their range."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def bisected(
    holds: Callable[[Any], bool],
    low: Any,
    high: Any,
    halvings: int = 64,
    rounded: Callable[[Any], Any] = float,
) -> tuple[Any, Any]:
    """Narrow the bracket in which a condition begins to hold. It does at `high`."""
    for _ in range(halvings):
        middle = rounded((low + high) / 2)
        if not low < middle < high:
            break
        low, high = (low, middle) if holds(middle) else (middle, high)
    return low, high


def _checked(op: str, function: Callable[..., float]) -> Callable[..., float]:
    def apply(*args: float) -> float:
        try:
            return function(*args)
        except (ValueError, ArithmeticError):
            raise undefined(op, *args) from None

    return apply


_PARTIAL_FLOAT_FUNCTIONS: dict[str, Callable[..., float]] = {
    "/": lambda a, b: float(a) / float(b),
    "^": math.pow,
    "floor": lambda a: float(math.floor(a)),
    "ceil": lambda a: float(math.ceil(a)),
    "factorial": lambda a: math.gamma(a + 1),
    **{name: getattr(math, name) for name in ANALYTIC_FUNCTIONS},
}

FLOAT = Arithmetic(
    to_float,
    {op: _checked(op, function) for op, function in _PARTIAL_FLOAT_FUNCTIONS.items()}
    | conditions(float)
    | {"pi": lambda: math.pi, "abs": abs, "min": lambda *a: min(a), "max": lambda *a: max(a)},
)


def undefined_error(what: str, time: float, cause: object) -> SolveError:
    reason = f"The {what} is undefined at t = {time:.6g}: {cause}."
    return SolutionEnds(reason, "Check the formula and the values that enter it.", time)
