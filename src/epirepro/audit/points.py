"""Check a printed point: is it at rest?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from graphlib import CycleError

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import difference
from epirepro.analysis.equilibria import MOST_STATES, readable_point
from epirepro.analysis.numerics import rest_point
from epirepro.analysis.vector_field import Point
from epirepro.audit.claim import Claim
from epirepro.audit.formula_slips import explanation
from epirepro.audit.symbols import SHORT, Symbols, plain_number
from epirepro.errors import SolveError
from epirepro.model.expression import ZERO, Expr, Name, Number, names, substitute
from epirepro.model.model import written_out
from epirepro.model.text import to_latex, to_text
from epirepro.typeset import latex_name

_AGAINST = "an equilibrium of the equations"
_HELD = "it solves the other equations, with that of a state set to zero left out"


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


def point_text(point: Point) -> str:
    return ", ".join(f"{state} = {to_text(expr)}" for state, expr in point.items()) or "0"


def point_claims(symbols: Symbols, printed: Point) -> list[Claim]:
    row = symbols.row("point", "", point_text(printed), _AGAINST)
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
            computed=point_text(correct) if correct else "not an equilibrium",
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
    unknowns = [field.slots[state] for state in field.states if point[state] != ZERO]
    at = rest_point(field.functions, field.array(point), unknowns, range(len(field.states)))
    if at is None:
        return []
    return [
        symbols.compared(
            symbols.row(state, "", to_text(expr), _AGAINST),
            expr,
            Number(Fraction(f"{at[field.slots[state]]:.14g}")),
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
    for solved in solutions(equations, present) if len(present) <= MOST_STATES else ():
        whole = readable_point({**point, **solved}, field)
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
    slip = explanation(printed[state], partial(holds, state), symbols.kinds, most=200)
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
