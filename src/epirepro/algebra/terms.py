"""Expressions multiplied out into terms, and terms laid out again for reading."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce

from epirepro.model.arithmetic import Undefined
from epirepro.model.exact import enclose, exact_value, whole_exponent
from epirepro.model.expression import (
    Call,
    Expr,
    Name,
    Number,
    call,
    names,
    negated,
    number,
    product,
    total,
)
from epirepro.model.text import to_text

# Past these sizes a product or a power stays as it was written.
MOST_TERMS = 400
HIGHEST_POWER = 6
COEFFICIENT_BITS = 4000
_POWER_CHARACTERS = 2000


@dataclass(frozen=True, order=True)
class Atom:
    """A factor that is not multiplied out: a name, a function's value or a denominator."""

    text: str
    expr: Expr = field(compare=False)
    names: frozenset[str] = field(compare=False)


Monomial = tuple[tuple[Atom, int], ...]
Terms = dict[Monomial, Fraction]


def atom(expr: Expr) -> Atom:
    return Atom(to_text(expr), expr, frozenset(names(expr)))


def monomial_of(name: str) -> Monomial:
    return ((atom(Name(name)), 1),)


def names_in(monomial: Monomial) -> set[str]:
    return {name for factor, _ in monomial for name in factor.names}


def added(parts: Iterable[Terms]) -> Terms:
    result: Terms = {}
    for part in parts:
        for monomial, coefficient in part.items():
            result[monomial] = result.get(monomial, 0) + coefficient
    return {monomial: coefficient for monomial, coefficient in result.items() if coefficient}


def scaled(terms: Terms, by: Monomial = (), times: Fraction | int = 1) -> Terms:
    return {_joined(monomial, by): times * value for monomial, value in terms.items()}


def _joined(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    powers = dict(first)
    for factor, power in second:
        powers[factor] = powers.get(factor, 0) + power
    return tuple(sorted(item for item in powers.items() if item[1]))


def _raised(monomial: Monomial, exponent: int) -> Monomial:
    return tuple((factor, power * exponent) for factor, power in monomial)


def _shared(monomials: Iterable[Monomial]) -> Monomial:
    """The factors that all have, in the numerator or in the denominator."""
    first, *rest = map(dict, monomials)
    return tuple(
        (factor, min(power, *(other[factor] for other in rest), key=abs))
        for factor, power in first.items()
        if all(other.get(factor, 0) * power > 0 for other in rest)
    )


def _whole(expr: Expr) -> Terms:
    return {((atom(expr), 1),): Fraction(1)}


def canonical(terms: Terms) -> Expr:
    """The same tree for the same terms, in whichever order they come."""
    return laid_out(dict(sorted(terms.items())))


def _times(first: Terms, second: Terms) -> Terms:
    if min(len(first), len(second)) > 1 and len(first) * len(second) > MOST_TERMS:
        first = _whole(canonical(first))
    return added(scaled(second, monomial, value) for monomial, value in first.items())


def _power(base: Terms, exponent: int) -> Terms:
    if exponent < 0 and len(base) > 1:
        shared = _shared(base)
        base = scaled(_whole(canonical(scaled(base, _raised(shared, -1)))), shared)
    characters = sum(len(factor.text) for monomial in base for factor, _ in monomial)
    if len(base) == 1:
        ((monomial, value),) = base.items()
        bits = value.numerator.bit_length() + value.denominator.bit_length()
        if bits * abs(exponent) < COEFFICIENT_BITS:
            return {_raised(monomial, exponent): value**exponent}
    elif exponent > 0 and exponent * characters < _POWER_CHARACTERS:
        return reduce(_times, [base] * exponent)
    return _whole(call("^", canonical(base), number(exponent)))


def expand(expr: Expr) -> Terms:
    """The terms of `expr`, with like terms merged."""
    match expr:
        case Number(value):
            return {(): value} if value else {}
        case Name():
            return _whole(expr)
        case Call("+", args):
            return added(map(expand, args))
        case Call("neg", (arg,)):
            return scaled(expand(arg), times=-1)
        case Call("*", args):
            return reduce(_times, map(expand, args))
        case Call("/", (top, bottom)):
            return _times(expand(top), _power(expand(bottom), -1))
    if power := small_power(expr):
        return _power(expand(expr.args[0]), power)
    function = canonical_call(expr)
    return expand(function) if isinstance(function, Number) else _whole(function)


def small_power(expr: Call) -> int:
    """The exponent of a power that is worth multiplying out, and otherwise zero."""
    power = whole_exponent(expr.args[1]) if expr.op == "^" else None
    return power if power and abs(power) <= HIGHEST_POWER else 0


def canonical_call(expr: Call) -> Expr:
    """With canonical arguments, or as a number if it is a rational constant such as exp(0)."""
    function = Call(expr.op, tuple(canonical(expand(arg)) for arg in expr.args))
    with suppress(Undefined):
        if not names(function) and not (value := enclose(exact_value(function))).radius:
            return Number(value.mid)
    return function


def grouped(terms: Terms, variables: Collection[str]) -> dict[Monomial, Terms]:
    """The coefficient of each product of factors that depend on `variables`."""
    groups: dict[Monomial, Terms] = {}
    for monomial, value in terms.items():
        varying = tuple(item for item in monomial if any(n in variables for n in item[0].names))
        fixed = tuple(item for item in monomial if item not in varying)
        groups.setdefault(varying, {})[fixed] = value
    return groups


def laid_out(terms: Terms, last: Sequence[str] = ()) -> Expr:
    """A sum with shared factors drawn out. In a product, the names in `last` come last."""
    parts = []
    rest = dict(terms)
    while len(rest) > 1:
        counts = Counter((factor, power > 0) for monomial in rest for factor, power in monomial)
        best = max(counts, key=lambda item: (counts[item], item[0].text in last))
        if counts[best] == 1:
            break
        sharing = {m: rest.pop(m) for m in list(rest) if any((f, p > 0) == best for f, p in m)}
        shared = _shared(sharing)
        sign = -1 if all(value < 0 for value in sharing.values()) else 1
        inner = laid_out(scaled(sharing, _raised(shared, -1), sign), last)
        parts.append(quotient(Fraction(sign), [*_powers(shared), (inner, 1)], last))
    parts += [quotient(value, _powers(monomial), last) for monomial, value in rest.items()]
    return total(sorted(parts, key=lambda part: (is_negated(part), not isinstance(part, Number))))


def is_negated(expr: Expr) -> bool:
    return isinstance(expr, Call) and expr.op == "neg"


def _powers(monomial: Monomial) -> list[tuple[Expr, int]]:
    return [(factor.expr, power) for factor, power in monomial]


def quotient(value: Fraction, powers: Iterable[tuple[Expr, int]], last: Sequence[str] = ()) -> Expr:
    """`value` times a product of powers, as one fraction with its sign in front."""

    def position(item: tuple[Expr, int]) -> tuple[int, int, str]:
        if not isinstance(factor := item[0], Name):
            return 1, 0, ""
        if factor.name in last:
            return 2, last.index(factor.name), ""
        return 0, factor.name[0].isupper(), factor.name

    top: list[Expr] = [Number(abs(value))]
    bottom: list[Expr] = []
    for base, power in sorted(powers, key=position):
        raised = base if abs(power) == 1 else call("^", base, number(abs(power)))
        (top if power > 0 else bottom).append(raised)
    result = call("/", product(top), product(bottom)) if bottom else product(top)
    return negated(result) if value < 0 else result
