"""Trees to SymPy, node by node so that no text is ever evaluated. Every name is positive."""

from functools import partial
from typing import Any

import sympy

from epirepro.model.expression import (
    ANALYTIC_FUNCTIONS,
    COMPARISONS,
    KINKS,
    LOGIC,
    Call,
    Expr,
    Name,
    Number,
)

_FUNCTIONS: dict[str, Any] = (
    {name: getattr(sympy, name) for name in (*ANALYTIC_FUNCTIONS, "floor", "factorial")}
    | {name: getattr(sympy, name.capitalize()) for name in (*KINKS, *LOGIC)}
    | {op: partial(sympy.Rel, rop=op) for op in COMPARISONS}
    | {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "ceil": sympy.ceiling}
)


def symbol(name: str) -> Any:
    return sympy.Symbol(name, positive=True)


def to_sympy(expr: Expr) -> Any:
    match expr:
        case Number(value):
            return sympy.Rational(value.numerator, value.denominator)
        case Name(name):
            return symbol(name)
        case Call("pi", ()):
            return sympy.pi
        case Call("neg", (arg,)):
            return -to_sympy(arg)
        case Call("/", (top, bottom)):
            return to_sympy(top) / to_sympy(bottom)
        case Call("piecewise", (*cases, otherwise)):
            pairs = zip(map(to_sympy, cases[::2]), map(_condition, cases[1::2]), strict=True)
            return sympy.Piecewise(*pairs, (to_sympy(otherwise), True))
        case Call(op) if op in COMPARISONS or op in LOGIC:
            return sympy.Piecewise((1, _condition(expr)), (0, True))
    return _FUNCTIONS[expr.op](*map(to_sympy, expr.args))


def _condition(expr: Expr) -> Any:
    match expr:
        case Call(op, args) if op in COMPARISONS:
            return _FUNCTIONS[op](*map(to_sympy, args))
        case Call(op, args) if op in LOGIC:
            return _FUNCTIONS[op](*map(_condition, args))
    return sympy.Ne(to_sympy(expr), 0)
