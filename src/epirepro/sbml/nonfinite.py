"""SBML's INF and NaN. A paper file has neither, so they are written 1/0 and 0/0."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from epirepro.errors import InputError
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate, to_float
from epirepro.model.exact import Exact, exact_value
from epirepro.model.expression import (
    COMPARISONS,
    ONE,
    TIME,
    ZERO,
    Call,
    Expr,
    Number,
    call,
    dependency_order,
    names,
    negated,
    number,
    substitute,
    written_out,
)
from epirepro.model.model import Model
from epirepro.sbml.rewriting import dependencies, rewritten

INFINITY = call("/", ONE, ZERO)
NOT_A_NUMBER = call("/", ZERO, ZERO)


def literal(value: float) -> Expr:
    """The shortest decimal that reads as this float: what was written, if that had 15 digits."""
    if math.isnan(value):
        return NOT_A_NUMBER
    size = INFINITY if math.isinf(value) else Number(Fraction(repr(abs(value))))
    return negated(size) if value < 0 else size


def ieee_value(expr: Expr, values: Mapping[str, float]) -> float:
    """The value in SBML's own arithmetic, where 1/0 is INF and log(-1) is NaN."""
    import numpy as np

    from epirepro.model.arrays import ARRAY

    with np.errstate(all="ignore"):
        return float(evaluate(expr, values, ARRAY))


def value_at_start(expr: Expr, formulas: Mapping[str, Expr]) -> float:
    """The value at t = 0 of a formula in time and constants. Ties are decided exactly."""
    used = {name: formulas[name] for name in dependencies([expr], formulas) if name in formulas}
    closed = substitute(expr, written_out(used | {TIME.name: ZERO}))
    try:
        return to_float(exact_value(closed))
    except Undefined:
        return ieee_value(closed, {})


def with_finite_parameters(model: Model) -> Model:
    """Make each constant that is not finite a definition, and settle comparisons with it."""
    starting = {**model.parameters, **model.initial}
    values: dict[str, Exact] = {}
    special: dict[str, Expr] = {}
    for name in dependency_order(starting):
        formula = _settled(substitute(starting[name], special))
        used = {other: values[other] for other in names(formula)}
        try:
            values[name] = exact_value(formula, used)
        except Undefined:
            value = ieee_value(formula, {other: to_float(used[other]) for other in used})
            starting[name] = literal(value)
            if math.isfinite(value):  # as exp(-INF) is
                values[name] = exact_value(starting[name])
            else:
                special[name] = starting[name]
    for name in (*model.states, *model.switched):
        if name in special:
            raise InputError(f"`{name}` changes, but starts at INF or NaN. Give it a number.")
    model = replace(
        model,
        initial={name: starting[name] for name in model.initial},
        parameters={name: starting[name] for name in model.parameters if name not in special},
        definitions=special | {**model.definitions},
    )
    return rewritten(model, lambda expr: _settled(substitute(expr, special)))


def _special(expr: Expr) -> float | None:
    match expr:
        case Call("/", (Number(top), Number(bottom))) if bottom == 0:
            return math.inf if top else math.nan
        case Call("neg", (inner,)) if (value := _special(inner)) is not None:
            return -value
    return None


def _settled(expr: Expr) -> Expr:
    """Without the uses of INF that have a finite result, such as x < INF and x/INF."""
    if not isinstance(expr, Call):
        return expr
    args = tuple([_settled(arg) for arg in expr.args])
    special = [_special(arg) for arg in args]
    if expr.op in COMPARISONS and any(special):
        return number(int(FLOAT.functions[expr.op](*(value or 0 for value in special))))
    if expr.op == "/" and special[0] is None and math.isinf(special[1] or 0):
        return ZERO
    if expr.op in ("min", "max"):
        neutral = math.inf if expr.op == "min" else -math.inf
        args = tuple(a for a, value in zip(args, special, strict=True) if value != neutral) or args
    return Call(expr.op, args)
