"""What methods need to know about the terms of a rate: sources, linear parts and degrees."""

from collections.abc import Callable, Collection, Mapping
from functools import reduce

from epirepro.methods.record import Line
from epirepro.model.exact import whole_exponent
from epirepro.model.expression import (
    ONE,
    ZERO,
    Call,
    Expr,
    Name,
    call,
    names,
    negated,
    number,
    product,
    total,
)
from epirepro.model.model import System


def linear_part(expr: Expr, unknown: Name, held: Callable[[Expr], Expr]) -> Line:
    """`expr` as slope * unknown + intercept, as if its products were multiplied out.

    Each term keeps one factor `unknown`, if it has one. Every other factor, divisor or function
    is replaced by what `held` makes of it, and a term is dropped if that is zero.
    """

    def times(left: Line, right: Line) -> Line:
        (a, b), (c, d) = left, right
        crossed = [product([a, c, held(unknown)]), product([a, d]), product([b, c])]
        return total(crossed), product([b, d])

    def split(node: Expr) -> Line:
        match node:
            case Name() if node == unknown:
                return ONE, ZERO
            case Call("+", args):
                slopes, intercepts = zip(*map(split, args), strict=True)
                return total(slopes), total(intercepts)
            case Call("neg", (arg,)):
                slope, intercept = split(arg)
                return negated(slope), negated(intercept)
            case Call("*", args):
                return reduce(times, map(split, args))
            case Call("/", (top, bottom)) if (divisor := held(bottom)) != ZERO:
                slope, intercept = split(top)
                return _over(slope, divisor), _over(intercept, divisor)
            case Call("^", (base, exponent)) if (
                names(base) and (power := whole_exponent(exponent) or 0) > 0
            ):
                return raised(split(base), power)
        return ZERO, held(node)

    def raised(line: Line, power: int) -> Line:
        (a, b), x = line, held(unknown)
        if x == ZERO:
            lowered = _power(b, power - 1)
            return product([number(power), a, lowered]), _power(b, power)
        whole = total([product([a, x]), b])
        parts = (product([_power(whole, k), _power(b, power - 1 - k)]) for k in range(power))
        return product([a, total(parts)]), _power(b, power)

    return split(expr)


def _over(top: Expr, bottom: Expr) -> Expr:
    return ZERO if top == ZERO else call("/", top, bottom)


def _power(base: Expr, power: int) -> Expr:
    if power == 0:
        return ONE
    return base if power == 1 or base == ZERO else call("^", base, number(power))


def without(variables: Collection[str]) -> Callable[[Expr], Expr]:
    """For `linear_part`: drop whatever depends on these."""
    return lambda expr: ZERO if any(name in variables for name in names(expr)) else expr


def sources(system: System, variables: Collection[str]) -> list[Expr]:
    """For each rate, the sum of its terms that hold none of `variables`."""
    pairs = zip(system.rates, system.states, strict=True)
    return [linear_part(rate, Name(state), without(set(variables)))[1] for rate, state in pairs]


def degree(expr: Expr, degrees: Mapping[str, int]) -> int | None:
    """A bound on the degree when each name is a polynomial; None if `expr` is not one."""
    if isinstance(expr, Name):
        return degrees[expr.name]
    if not isinstance(expr, Call) or not names(expr):
        return 0
    parts = [part for arg in expr.args if (part := degree(arg, degrees)) is not None]
    if len(parts) < len(expr.args):
        return None
    match expr.op, expr.args:
        case "+" | "neg", _:
            return max(parts)
        case "*", _:
            return sum(parts)
        case "/", (_, bottom) if not names(bottom):
            return parts[0]
        case "^", (_, exponent) if (power := whole_exponent(exponent)) is not None and power >= 0:
            return parts[0] * power
    return None
