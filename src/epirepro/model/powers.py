"""A polynomial in one name, taken apart with its coefficients left as they were written."""

from functools import reduce
from itertools import zip_longest

from epirepro import limits
from epirepro.errors import InputError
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
    size,
    total,
)
from epirepro.model.text import to_text


def coefficients(expr: Expr, name: str) -> list[Expr]:
    """From the constant term up. Raises InputError if `expr` is no polynomial in `name`."""
    if name not in names(expr):
        return [expr]
    match expr:
        case Name():
            return [ZERO, ONE]
        case Call("+", args):
            parts = (coefficients(arg, name) for arg in args)
            return _trimmed([total(alike) for alike in zip_longest(*parts, fillvalue=ZERO)])
        case Call("neg", (arg,)):
            return [negated(part) for part in coefficients(arg, name)]
        case Call("*", args):
            return reduce(times, (coefficients(arg, name) for arg in args))
        case Call("/", (top, bottom)) if name not in names(bottom):
            return [c if c == ZERO else call("/", c, bottom) for c in coefficients(top, name)]
        case Call("^", (base, exponent)) if (power := whole_exponent(exponent) or 0) > 0:
            return reduce(times, [coefficients(base, name)] * power)
    raise InputError(
        f"`{to_text(expr)[:40]}` is no polynomial in `{name}`. Use only whole powers of it."
    )


def _trimmed(parts: list[Expr]) -> list[Expr]:
    while len(parts) > 1 and parts[-1] == ZERO:
        parts.pop()
    return parts


def times(first: list[Expr], second: list[Expr]) -> list[Expr]:
    """The coefficients of a product."""
    degree = len(first) + len(second) - 2
    nodes = size(*first) * len(second) + size(*second) * len(first)
    if degree > limits.DEGREE or nodes > limits.EXPANDED_NODES:
        raise InputError(
            f"multiplied out, the polynomial is past the limit of degree {limits.DEGREE} or of "
            f"{limits.EXPANDED_NODES:,} symbols. Give each factor an entry of its own."
        )
    pairs = [(i + j, a, b) for i, a in enumerate(first) for j, b in enumerate(second)]
    return _trimmed(
        [total(product([a, b]) for k, a, b in pairs if k == power) for power in range(degree + 1)]
    )


def factors_in(expr: Expr, name: str) -> list[Expr]:
    """The written factors that have `name` in them. A power is so many factors."""
    match expr:
        case Call("*", args):
            return [factor for arg in args for factor in factors_in(arg, name)]
        case Call("neg", (arg,)):
            return factors_in(arg, name)
        case Call("^", (base, power)) if 0 < (count := whole_exponent(power) or 0) <= limits.DEGREE:
            if len(parts := factors_in(base, name)) * count <= limits.DEGREE:
                return parts * count
    return [expr] if name in names(expr) else []


def polynomial(parts: list[Expr], name: str) -> Expr:
    """With these coefficients, by falling powers."""
    higher = (call("^", Name(name), number(power)) for power in range(2, len(parts)))
    powers: list[Expr] = [ONE, Name(name), *higher]
    return total(reversed([product(term) for term in zip(parts, powers, strict=False)]))
