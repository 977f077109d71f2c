"""Solve algebraic equations in symbols, by splitting them into factors and substituting.

Only generic cases are followed: a coefficient that is not identically zero is divided by. So a
caller checks each solution, and does not take the list to be complete.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from epirepro.algebra.rational import TooLarge, factored, neat, numerator_factors
from epirepro.algebra.terms import Terms, grouped, is_negated, laid_out, names_in
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import (
    Expr,
    call,
    dependency_order,
    names,
    negated,
    number,
    product,
    substitute,
    total,
)
from epirepro.model.text import to_text

_SHORT = 60  # characters of a coordinate that needs no other to be readable
MOST_UNKNOWNS = 12  # with more, closed forms are too long to be of use
SPARE_STEPS = 120  # substitutions allowed beyond one for each unknown


@dataclass(frozen=True)
class _Factor:
    terms: Terms
    unknowns: frozenset[str]
    cost: tuple[int, ...]  # of solving it: first 0 or 1 if linear, 2 if quadratic, and else 3
    unknown: str | None = None  # the best one to solve for
    coefficients: tuple[Terms, ...] = ()  # of its powers, from the lowest


_Equation = list[_Factor]  # it holds if one of the factors is zero


def solutions(equations: Sequence[Expr], unknowns: Sequence[str]) -> Iterator[dict[str, Expr]]:
    """Values that make all `equations` zero. Earlier unknowns are solved for by preference.

    A value may use other unknowns, though not in a circle. An unknown without a value is free.
    """
    rank = {name: index for index, name in enumerate(unknowns)}
    pending: list[tuple[list[_Equation], dict[str, Expr]]] = []
    with suppress(TooLarge, Undefined):
        pending.append((_prepared(equations, rank), {}))
    steps = len(unknowns) + SPARE_STEPS
    while pending and steps >= 0:
        system, solved = pending.pop()
        if not system:
            yield solved
            continue
        chosen = min(system, key=lambda eq: (max((f.cost for f in eq), default=()), len(eq)))
        others = [equation for equation in system if equation is not chosen]
        for factor in reversed(chosen):
            with suppress(TooLarge, Undefined):
                for unknown, root in _roots(factor):
                    steps -= 1
                    pending.append((_with(others, unknown, root, rank), solved | {unknown: root}))


def _prepared(equations: Sequence[Expr], rank: dict[str, int]) -> list[_Equation]:
    split = (numerator_factors(equation) for equation in equations)
    return [
        [factor for terms in factors if (factor := _studied(terms, rank)).unknowns]
        for factors in split
        if factors is not None
    ]


def _with(
    system: list[_Equation], unknown: str, root: Expr, rank: dict[str, int]
) -> list[_Equation]:
    result = []
    for equation in system:
        if any(unknown in factor.unknowns for factor in equation):
            changed = substitute(product(laid_out(f.terms) for f in equation), {unknown: root})
            result += _prepared([changed], rank)
        else:
            result.append(equation)
    return result


def _studied(terms: Terms, rank: dict[str, int]) -> _Factor:
    unknowns = frozenset(name for monomial in terms for name in names_in(monomial) if name in rank)
    best = _Factor(terms, unknowns, (3,))
    for unknown in unknowns:
        groups = grouped(terms, {unknown})
        if any(factor.text != unknown for monomial in groups for factor, _ in monomial):
            continue  # it is inside a function
        by_power = {sum(power for _, power in m): part for m, part in groups.items()}
        degree = max(by_power)
        if degree > (2 if len(unknowns) == 1 else 1):
            continue
        varies = any(not unknowns.isdisjoint(names_in(m)) for m in by_power[degree])
        cost = (2 if degree == 2 else int(varies), len(unknowns), len(terms), rank[unknown])
        if cost < best.cost:
            coefficients = tuple(by_power.get(power, {}) for power in range(degree + 1))
            best = _Factor(terms, unknowns, cost, unknown, coefficients)
    return best


def _roots(factor: _Factor) -> Iterator[tuple[str, Expr]]:
    if factor.unknown is None:
        return
    match [laid_out(coefficient) for coefficient in factor.coefficients]:
        case [b, a]:
            yield factor.unknown, factored(call("/", negated(b), a))
        case [c, b, a]:
            if is_negated(a):
                a, b, c = (neat(negated(coefficient)) for coefficient in (a, b, c))
            radicand = total([neat(call("^", b, number(2))), neat(product([number(-4), a, c]))])
            for root in (call("sqrt", radicand), negated(call("sqrt", radicand))):
                top = total([root, neat(negated(b))])
                yield factor.unknown, call("/", top, neat(product([number(2), a])))


def readable_point(solved: dict[str, Expr], states: Sequence[str]) -> dict[str, Expr]:
    """Each coordinate in the parameters alone if that is short, and otherwise in the others."""
    closed: dict[str, Expr] = {}
    shown = {}
    for state in dependency_order(solved):
        shown[state] = solved[state]
        if not closed.keys().isdisjoint(names(solved[state])):
            expr = neat(substitute(solved[state], closed), states)
            if len(to_text(expr)) <= max(_SHORT, len(to_text(solved[state]))):
                shown[state] = expr
        if len(to_text(shown[state])) <= _SHORT:
            closed[state] = shown[state]
    return {state: shown[state] for state in states}
