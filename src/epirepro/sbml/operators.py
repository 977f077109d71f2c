"""MathML's operators, by element name, in terms of those that a paper file has."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import pairwise

from epirepro.errors import InputError
from epirepro.model.expression import (
    ANALYTIC_FUNCTIONS,
    COMPARISONS,
    LOGIC,
    ONE,
    ZERO,
    Call,
    Expr,
    call,
    negated,
    number,
    substitute,
)
from epirepro.model.parser import parse
from epirepro.sbml.nonfinite import NOT_A_NUMBER

# Each operator of a paper file that MathML has too, and its element there.
ELEMENTS = (
    {name: f"arc{name[1:]}" if name[0] == "a" else name for name in ANALYTIC_FUNCTIONS}
    | {name: name for name in ("abs", "floor", "factorial", "min", "max", *LOGIC)}
    | dict(zip(COMPARISONS, ("lt", "leq", "gt", "geq", "eq", "neq"), strict=True))
    | {"log": "ln", "sqrt": "root", "ceil": "ceiling"}
    | {"+": "plus", "neg": "minus", "*": "times", "/": "divide", "^": "power"}
)

_UNARY = {
    ELEMENTS[op]: f"{op}(x)" for op in (*ANALYTIC_FUNCTIONS, "abs", "floor", "ceil", "factorial")
} | {
    "not": "not x",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "cot": "cos(x)/sin(x)",
    "sech": "1/cosh(x)",
    "csch": "1/sinh(x)",
    "coth": "1/tanh(x)",
    "arcsec": "acos(1/x)",
    "arccsc": "asin(1/x)",
    "arccot": "piecewise(-acos(0), x < 0, acos(0)) - atan(x)",  # atan(1/x), but smooth from 0 on
    "arcsech": "acosh(1/x)",
    "arccsch": "asinh(1/x)",
    "arccoth": "atanh(1/x)",
}
_QUOTIENT = "piecewise(ceil(x/y), x/y < 0, floor(x/y))"
# The degree of a root and the base of a logarithm come first.
_BINARY = {
    "divide": "x/y",
    "power": "x^y",
    "root": "y^(1/x)",
    "log": "log(y)/log(x)",
    "neq": "x != y",
    "implies": "not x or y",
    "quotient": _QUOTIENT,
    "rem": f"x - y*{_QUOTIENT}",
}
_TEMPLATES = {
    (element, count): parse(text)
    for count, table in ((1, _UNARY), (2, _BINARY))
    for element, text in table.items()
}


def is_condition(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.op in (*COMPARISONS, *LOGIC)


def as_condition(expr: Expr) -> Expr:
    return expr if is_condition(expr) else call("!=", expr, ZERO)


def _joined(op: str, empty: Expr, args: Sequence[Expr]) -> Expr:
    flat = [
        part
        for arg in args
        for part in (arg.args if isinstance(arg, Call) and arg.op == op else [arg])
    ]
    return call(op, *flat) if len(flat) > 1 else next(iter(flat), empty)


def _logic(op: str, empty: Expr, args: Sequence[Expr]) -> Expr:
    return _joined(op, empty, [as_condition(arg) for arg in args])


def _chain(op: str, args: Sequence[Expr]) -> Expr:
    return _joined("and", ONE, [call(op, *pair) for pair in pairwise(args)])


def _xor(args: Sequence[Expr]) -> Expr:
    return reduce(partial(call, "!="), map(as_condition, args)) if args else ZERO


def _piecewise(args: Sequence[Expr]) -> Expr:
    complete = args if len(args) % 2 else [*args, NOT_A_NUMBER]
    return call("piecewise", *complete) if len(complete) > 1 else complete[0]


_N_ARY: dict[str, Callable[[Sequence[Expr]], Expr]] = {
    "plus": partial(_joined, "+", ZERO),
    "times": partial(_joined, "*", ONE),
    "min": partial(_joined, "min", NOT_A_NUMBER),
    "max": partial(_joined, "max", NOT_A_NUMBER),
    "and": partial(_logic, "and", ONE),
    "or": partial(_logic, "or", ZERO),
    "xor": _xor,
    "piecewise": _piecewise,
    **{ELEMENTS[op]: partial(_chain, op) for op in COMPARISONS if op != "!="},
}


def applied(element: str, args: Sequence[Expr]) -> Expr:
    match element, args:
        case "minus", [x]:
            return negated(x)
        case "minus", [x, y]:
            return applied("plus", [x, negated(y)])
        case "root", [degree, x] if degree == number(2):
            return call("sqrt", x)
        case "log", [x]:
            return applied("log", [number(10), x])
        case "arccot", [Call("neg", (x,))]:
            # The function is odd and jumps at 0, where simulators go by the sign of the zero.
            return negated(applied(element, [x]))
    if element in _N_ARY:
        return _N_ARY[element](args)
    if (element, len(args)) not in _TEMPLATES:
        raise InputError(f"SBML has no `{element}` of {len(args)} arguments. Correct the formula.")
    return substitute(_TEMPLATES[element, len(args)], dict(zip("xy", args, strict=False)))
