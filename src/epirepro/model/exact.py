"""Exact arithmetic: rationals for as long as a value is one, and tight balls after that.

FLINT mixes the two freely. A ball has the precision in force, so entry points that may meet one
are decorated with `precise`.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from flint import arb, ctx, fmpq

from epirepro import limits
from epirepro.model.arithmetic import (
    Arithmetic,
    Undefined,
    conditions,
    evaluate,
    to_float,
    undefined,
)
from epirepro.model.enclosure import Enclosure
from epirepro.model.expression import ANALYTIC_FUNCTIONS, Expr, names

# An fmpq or an arb. FLINT's stubs do not describe how the two mix.
Exact = Any

PRECISION_BITS = 512  # well above the most digits that can be asked for
_LARGEST_BITS = 100_000  # a power that is longer becomes a ball, and a larger value is undefined
_HIGHEST_ROOT = 100  # that is tried for being rational

P = ParamSpec("P")
R = TypeVar("R")


def precise(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def with_precision(*args: P.args, **kwargs: P.kwargs) -> R:
        with ctx.workprec(max(ctx.prec, PRECISION_BITS)):
            return function(*args, **kwargs)

    return with_precision


def rational(value: Fraction | int) -> Exact:
    return fmpq(value.numerator, value.denominator)


def enclose(value: Exact) -> Enclosure:
    if isinstance(value, arb):
        return Enclosure(_dyadic(value.mid()), _dyadic(value.rad()))
    return Enclosure(Fraction(int(value.numerator), int(value.denominator)))


def _dyadic(point: Exact) -> Fraction:
    mantissa, exponent = point.man_exp() if point.is_finite() else (0, math.inf)
    if abs(exponent) > 10 * _LARGEST_BITS:
        raise Undefined("a number far beyond the range of floats")
    return int(mantissa) * Fraction(2) ** int(exponent)


@precise
def exact_value(expr: Expr, values: Mapping[str, Exact] | None = None) -> Exact:
    return evaluate(expr, values or {}, EXACT)


def whole_exponent(exponent: Expr) -> int | None:
    """Its value, if that is a whole number which makes the power a product or its inverse."""
    with suppress(Undefined):
        value = None if names(exponent) else exact_value(exponent)
        if isinstance(value, fmpq) and value.q == 1 and abs(value) <= limits.POWER:
            return int(value)
    return None


def _finite(op: str, result: Exact, *args: Exact) -> Exact:
    if not result.is_finite() or abs(result) > arb(2) ** _LARGEST_BITS:
        raise undefined(op, *map(to_float, args))
    if result.is_exact() and abs(result) < 2**64 and (whole := result.unique_fmpz()) is not None:
        return fmpq(whole)
    return result


def _analytic(name: str) -> Callable[[Exact], Exact]:
    return lambda x: _finite(name, getattr(arb(x), name)(), x)


def _divide(top: Exact, bottom: Exact) -> Exact:
    if not abs(bottom) > 0:
        raise undefined("/")
    return top / bottom


def _power(base: Exact, exponent: Exact) -> Exact:
    if isinstance(base, fmpq) and isinstance(exponent, fmpq):
        if base == 0 and exponent < 0:
            raise undefined("/")
        root = _rational_root(base, int(exponent.q))
        if root is not None and root.height_bits() * abs(exponent.p) < _LARGEST_BITS:
            return root ** int(exponent.p)
    return _finite("^", arb(base) ** exponent, base, exponent)


def _rational_root(value: fmpq, degree: int) -> Exact | None:
    if degree == 1:
        return value
    if value < 0 or degree > _HIGHEST_ROOT:
        return None
    root = fmpq(value.p.root(degree), value.q.root(degree))
    return root if root**degree == value else None


def _sqrt(value: Exact) -> Exact:
    root = _rational_root(value, 2) if isinstance(value, fmpq) else None
    return _analytic("sqrt")(value) if root is None else root


def _floor(value: Exact) -> Exact:
    return fmpq(math.floor(enclose(value).mid))


def _centre(value: Exact) -> Exact:
    return value.mid() if isinstance(value, arb) else value


def _by_centres(compare: Callable[..., Exact]) -> Callable[..., Exact]:
    return lambda *args: compare(*map(_centre, args))


EXACT = Arithmetic(
    rational,
    {name: _analytic(name) for name in ANALYTIC_FUNCTIONS}
    | {op: _by_centres(test) for op, test in conditions(lambda holds: fmpq(int(holds))).items()}
    | {
        "/": _divide,
        "^": _power,
        "sqrt": _sqrt,
        "pi": arb.pi,
        "abs": abs,
        "min": lambda *args: min(args, key=_centre),
        "max": lambda *args: max(args, key=_centre),
        "floor": _floor,
        "ceil": lambda x: -_floor(-x),
        "factorial": lambda x: _finite("factorial", arb(x + 1).gamma(), x),
    },
)
