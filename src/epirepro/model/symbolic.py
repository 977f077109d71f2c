"""The bridge to SymPy, built node by node so that no text is ever evaluated."""

from fractions import Fraction
from typing import Any

import sympy

from epirepro.errors import SolveError
from epirepro.model.expression import (
    ANALYTIC_FUNCTIONS,
    COMPARISONS,
    CONSTANTS,
    LOGIC,
    Call,
    Expr,
    Name,
    Number,
    call,
    negated,
)

_FUNCTIONS: dict[str, Any] = {name: getattr(sympy, name) for name in ANALYTIC_FUNCTIONS} | {
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "floor": sympy.floor,
    "ceil": sympy.ceiling,
    "factorial": sympy.factorial,
    "and": sympy.And,
    "or": sympy.Or,
    "not": sympy.Not,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "==": sympy.Eq,
    "!=": sympy.Ne,
}
_OPERATORS = {function: op for op, function in _FUNCTIONS.items()}


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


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


def from_sympy(term: Any) -> Expr:
    """The tree of a real SymPy expression, with its signs and fractions laid out for reading."""
    if term.is_Symbol:
        return Name(term.name)
    if term in (sympy.pi, sympy.E):
        return CONSTANTS["pi" if term == sympy.pi else "e"]
    if term.is_Add:
        terms = sorted(term.as_ordered_terms(), key=lambda t: t.could_extract_minus_sign())
        return call("+", *map(from_sympy, terms))
    if (term.is_Mul or term.is_Rational) and term.could_extract_minus_sign():
        return negated(from_sympy(-term))
    if term.is_Rational:
        return Number(Fraction(term.p, term.q))
    if term.is_Mul or term.is_Pow:
        top, bottom = sympy.fraction(term, exact=True)
        if bottom != 1:
            return call("/", from_sympy(top), from_sympy(bottom))
    if term.is_Mul:
        return call("*", *map(from_sympy, term.as_ordered_factors()))
    if term.is_Pow and term.exp == sympy.S.Half:
        return call("sqrt", from_sympy(term.base))
    if isinstance(term, sympy.Piecewise) and term.args[-1].cond is sympy.true:
        parts = [part for case in term.args for part in case.args]
        return call("piecewise", *map(from_sympy, parts[:-1]))
    if term.func in _OPERATORS:
        return call(_OPERATORS[term.func], *map(from_sympy, term.args))
    raise SolveError(f"{term} has no real closed form.")
