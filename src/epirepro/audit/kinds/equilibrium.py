"""`kind: equilibrium`. Every rate must vanish at the point."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from graphlib import CycleError
from typing import TYPE_CHECKING, Literal, TypeVar

from epirepro.algebra.elimination import MOST_UNKNOWNS, readable_point, solutions
from epirepro.algebra.rational import TooLarge
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SHORT, SymbolicKind, plain_number
from epirepro.digits import significant
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import (
    ZERO,
    Expr,
    Name,
    Number,
    difference,
    names,
    substitute,
    written_out,
)
from epirepro.model.model import Model
from epirepro.model.text import to_latex, to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.schema.fields import Formulas
from epirepro.typeset import latex_name

if TYPE_CHECKING:
    from epirepro.analysis.vector_field import Point
    from epirepro.audit.judge import Judge
    from epirepro.audit.symbols import Symbols

T = TypeVar("T")

_AGAINST = "an equilibrium of the equations"
_HELD = "it solves the other equations, with that of a state set to zero left out"
_AT_PRINTED_POINT = "it is taken at the printed disease-free point, which is no equilibrium"
AT_START = "it is taken with the uninfected states at their initial values"
_NEWTON_DIGITS = 14


class EquilibriumEntry(SymbolicKind):
    """A point that claims to be at rest."""

    kind: Literal["equilibrium"]
    point: Formulas
    """Each state's coordinate, which may use the others. A state left out is zero."""

    is_one_formula = True

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        self.check_by_state(check.at("point"), self.point, model)

    def claims(self, judge: Judge) -> list[Claim]:
        check = partial(_claims, judge.symbols(self.point.values()), self.point)
        return judge.attempt(check, [judge.row("point", "", _point_text(self.point))])


def coordinates(symbols: Symbols, printed: Point) -> dict[str, Expr]:
    """Every state's coordinate, with those that refer to one another solved for.

    A state left out is zero. One that is given as itself stays free.
    """
    given = {state: symbols.meaning(printed.get(state, ZERO)) for state in symbols.field.states}
    bound = {state: expr for state, expr in given.items() if expr != Name(state)}
    try:
        return given | written_out(bound)
    except CycleError:
        equations = [difference(Name(state), expr) for state, expr in bound.items()]
    found = [written_out(solved) for solved in solutions(equations, list(bound))]
    if not found:
        raise SolveError("the printed coordinates refer to one another, and could not be solved")
    # An endemic point's relations often hold without infection too, but that is not what is meant.
    best = min(found, key=lambda point: sum(expr == ZERO for expr in point.values()))
    return {state: best.get(state, Name(state)) for state in given}


def residuals(symbols: Symbols, point: Point) -> dict[str, Expr]:
    """The rates that are not zero at `point`."""
    rates = {state: substitute(rate, point) for state, rate in symbols.field.rates.items()}
    return {state: rate for state, rate in rates.items() if not symbols.vanishes(rate)}


def _point_text(point: Point) -> str:
    return ", ".join(f"{state} = {to_text(expr)}" for state, expr in point.items()) or "0"


def _claims(symbols: Symbols, printed: Point) -> list[Claim]:
    row = symbols.judge.row("point", "", _point_text(printed), _AGAINST)
    point = coordinates(symbols, printed)
    if not (moving := residuals(symbols, point)):
        at_rest = (substitute(rate, point) for rate in symbols.field.rates.values())
        return [symbols.matched(replace(row, computed=row.printed), at_rest)]
    is_numerical = not names(*point.values()) and any(map(plain_number, printed.values()))
    if is_numerical and (rows := _rounded(symbols, printed, point)):
        return rows
    cause, correct = _diagnosis(symbols, printed, point, moving)
    rates = (f"{s}' = {to_text(_residual(symbols, s, printed, r))}" for s, r in moving.items())
    return [
        replace(
            row,
            computed=_point_text(correct) if correct else "not an equilibrium",
            verdict="differs",
            cause=cause,
            detail=f"At this point {', and '.join(rates)}, where zero is needed.",
            latex=r",\quad ".join(f"{latex_name(s)} = {to_latex(e)}" for s, e in correct.items()),
        )
    ]


def _residual(symbols: Symbols, state: str, printed: Point, in_full: Expr) -> Expr:
    """In the parameters if that is short, and otherwise partly in the other coordinates."""
    zeros = {s: ZERO for s in symbols.field.states if printed.get(s, ZERO) == ZERO}
    rate = substitute(symbols.field.rates[state], zeros)
    forms = [symbols.readable(rate if state in zeros else in_full)]
    if len(to_text(forms[0])) > SHORT:
        relations = ({s: symbols.meaning(printed[s])} for s in names(rate) if s in printed)
        forms += [symbols.readable(substitute(rate, relation)) for relation in relations]
    return min(forms, key=lambda form: len(to_text(form)))


def _rounded(symbols: Symbols, printed: Point, point: Point) -> list[Claim]:
    """Decimals are compared with the equilibrium that Newton's method reaches from them."""
    field = symbols.field
    if (at := field.rest_point_from(point)) is None:
        return []
    return [
        symbols.compared(
            symbols.judge.row(state, "", to_text(expr), _AGAINST),
            expr,
            Number(Fraction(significant(Fraction(at[field.slots[state]]), _NEWTON_DIGITS))),
        )
        for state, expr in printed.items()
    ]


def _diagnosis(
    symbols: Symbols, printed: Point, point: Point, moving: Mapping[str, Expr]
) -> tuple[str, Point]:
    """A cause if one is found, and the equilibrium that was meant if there is one."""
    field = symbols.field
    absent = {state: ZERO for state in field.infected or field.states if point[state] == ZERO}
    if moving.keys() <= absent.keys():
        return _HELD, {}
    meant: Point = {}
    for solved in _solved(symbols, point, absent):
        true = written_out(solved)
        is_at_rest = not residuals(symbols, true)
        if slip := _slip(symbols, printed, true):
            return slip if is_at_rest else (f"{slip[0]}; otherwise {_HELD}", {})
        is_known = field.slots.keys() >= set(names(*true.values()))
        if is_at_rest and (not meant or (is_known and (field.array(true) >= 0).all())):
            meant = {state: symbols.abbreviated(expr) for state, expr in solved.items()}
    return _omitted(symbols, printed, moving), meant


def _solved(symbols: Symbols, point: Point, absent: Point) -> Iterator[dict[str, Expr]]:
    """Solutions of the equations of the states that are not `absent`, with none of them empty."""
    field = symbols.field
    present = [state for state in field.states if state not in absent]
    rates = field.rates if field.totals else field.short_rates
    equations = [substitute(rates[state], absent) for state in present]
    for solved in solutions(equations, present) if len(present) <= MOST_UNKNOWNS else ():
        whole = readable_point({**point, **solved}, field.states)
        if all(whole[state] != ZERO for state in field.infected or present if state in present):
            yield {state: field.in_full(expr) for state, expr in whole.items()}


def _slip(symbols: Symbols, printed: Point, true: Point) -> tuple[str, Point] | None:
    """If the true point meets all printed relations but one, a slip that accounts for that one."""

    def holds(state: str, relation: Expr) -> bool:
        is_given = relation != Name(state)
        return is_given and symbols.agrees(substitute(symbols.meaning(relation), true), true[state])

    wrong = [state for state in true if not holds(state, printed.get(state, ZERO))]
    if len(wrong) != 1 or (state := wrong[0]) not in printed:
        return None
    slip = symbols.repair(printed[state], partial(holds, state))
    return slip and (slip[0], {**printed, state: slip[1]})


def _omitted(symbols: Symbols, printed: Point, moving: Mapping[str, Expr]) -> str:
    """The parameters, of those that the point lacks, without which it would be at rest."""
    unnamed = set(names(*moving.values())) - set(names(*map(symbols.meaning, printed.values())))
    enough = [
        name
        for name in symbols.field.parameters
        if name in unnamed
        and all(symbols.vanishes(substitute(rate, {name: ZERO})) for rate in moving.values())
    ]
    if not enough:
        return ""
    return f"the point is at rest if the terms in {' or '.join(enough)} are left out"


def elsewhere(symbols: Symbols, compute: Callable[[Point], T]) -> list[tuple[str, T]]:
    """A result at each other point where the paper may have linearised, with the words for it."""
    found = []
    for cause, point in _other_points(symbols):
        with suppress(TooLarge, Undefined):
            found.append((cause, compute(point)))
    return found


def _other_points(symbols: Symbols) -> Iterator[tuple[str, Point]]:
    field, paper = symbols.field, symbols.judge.paper
    for key, entry in paper.spec.printed.items():
        if isinstance(entry, EquilibriumEntry) and paper.model_for(entry).states == field.states:
            with suppress(SolveError):
                own = symbols.judge.of(key).symbols(entry.point.values())
                point = coordinates(own, entry.point)
                if all(point[s] == ZERO for s in field.infected) and residuals(symbols, point):
                    yield _AT_PRINTED_POINT, point
    yield AT_START, field.initial | dict.fromkeys(field.infected, ZERO)
