"""Derivatives of expression trees."""

from collections.abc import Mapping

from epirepro.model.expression import (
    ONE,
    TIME,
    ZERO,
    Call,
    Expr,
    Name,
    call,
    names,
    negated,
    product,
    substitute,
    total,
)
from epirepro.model.parser import parse

_SLOPES = {
    name: parse(slope)
    for name, slope in {
        "exp": "exp(x)",
        "log": "1/x",
        "sqrt": "0.5/sqrt(x)",
        "sin": "cos(x)",
        "cos": "-sin(x)",
        "tan": "1 + tan(x)^2",
        "asin": "1/sqrt(1 - x^2)",
        "acos": "-1/sqrt(1 - x^2)",
        "atan": "1/(1 + x^2)",
        "sinh": "cosh(x)",
        "cosh": "sinh(x)",
        "tanh": "1 - tanh(x)^2",
        "asinh": "1/sqrt(x^2 + 1)",
        "acosh": "1/sqrt(x^2 - 1)",
        "atanh": "1/(1 - x^2)",
        "abs": "piecewise(-1, x < 0, 1)",
        "factorial": "0/0",  # it has no slope in these functions, and so no series
    }.items()
}


def slope(function: str, argument: Expr) -> Expr:
    """The derivative of a function of one variable, at `argument`."""
    return substitute(_SLOPES[function], {"x": argument})


def derivative(expr: Expr, name: str) -> Expr:
    """The partial derivative, away from any jump."""
    if not isinstance(expr, Call):
        return ONE if expr == Name(name) else ZERO
    args = expr.args
    inner = [derivative(arg, name) for arg in args]
    if all(part == ZERO for part in inner):
        return ZERO
    match expr.op:
        case "+":
            return total(inner)
        case "neg":
            return negated(inner[0])
        case "*":
            varying = (i for i, part in enumerate(inner) if part != ZERO)
            return total(product([*args[:i], inner[i], *args[i + 1 :]]) for i in varying)
        case "/":
            return call("/", total([inner[0], negated(product([expr, inner[1]]))]), args[1])
        case "^":
            base, exponent = args
            lowered = call("^", base, total([exponent, negated(ONE)]))
            by_base = product([exponent, lowered, inner[0]])
            return total([by_base, product([expr, call("log", base), inner[1]])])
        case "piecewise":
            return call("piecewise", *(args[i] if i % 2 else d for i, d in enumerate(inner)))
        case "min" | "max":
            pairs = zip(inner[:-1], args[:-1], strict=True)
            cases = (part for d, arg in pairs for part in (d, call("==", arg, expr)))
            return call("piecewise", *cases, inner[-1])
        case op if op in _SLOPES:
            return product([slope(op, args[0]), inner[0]])
    return ZERO


def derivative_along(expr: Expr, rates: Mapping[str, Expr]) -> Expr:
    """The total derivative by time, along solutions of y' = rates: the Lie derivative."""
    moving = {TIME.name: ONE, **rates}
    return total(product([derivative(expr, n), moving[n]]) for n in names(expr) if n in moving)
