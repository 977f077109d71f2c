"""Check a printed point: is it at rest?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from graphlib import CycleError

from epirepro.analysis.algebra import difference
from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.elimination import solutions
from epirepro.analysis.equilibria import closed_forms
from epirepro.analysis.field import Point
from epirepro.analysis.numerics import rest_point
from epirepro.audit.claim import Claim
from epirepro.audit.slips import explanation
from epirepro.audit.symbols import Symbols, plain_number
from epirepro.errors import SolveError
from epirepro.model.expression import ZERO, Expr, Name, Number, names, substitute
from epirepro.model.model import written_out
from epirepro.model.text import to_latex, to_text
from epirepro.typeset import latex_name

MOST_STATES = 20  # for the search for a slip
_AGAINST = "an equilibrium of the equations"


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


def residuals(symbols: Symbols, point: Point) -> Iterator[tuple[str, Expr]]:
    """The rates that are not zero at `point`."""
    for state, rate in symbols.field.rates.items():
        if not symbols.vanishes(residual := substitute(rate, point)):
            yield state, residual


def point_claims(symbols: Symbols, printed: Point) -> list[Claim]:
    row = symbols.row("point", "", point_text(printed), _AGAINST)
    point = coordinates(symbols, printed)
    if not (moving := dict(residuals(symbols, point))):
        return [replace(row, computed=row.printed, verdict="match")]
    if not names(*point.values()) and any(map(plain_number, printed.values())):
        if rows := _rounded(symbols, printed, point):
            return rows
    cause, correct = _slip(symbols, printed) or (_omitted(symbols, moving), _true(symbols, point))
    rates = (f"{s}' = {to_text(_residual(symbols, s, printed, r))}" for s, r in moving.items())
    return [
        replace(
            row,
            computed=point_text(correct) if correct else "no equilibrium",
            verdict="differs",
            cause=cause,
            detail=f"At this point {', and '.join(rates)}, where zero is needed.",
            latex=r",\quad ".join(f"{latex_name(s)} = {to_latex(e)}" for s, e in correct.items()),
        )
    ]


def point_text(point: Point) -> str:
    return ", ".join(f"{state} = {to_text(expr)}" for state, expr in point.items()) or "0"


def _residual(symbols: Symbols, state: str, printed: Point, in_full: Expr) -> Expr:
    """In the parameters, or in the other coordinates if only the zeros make it non-zero."""
    zeros = {s: ZERO for s in symbols.field.states if printed.get(s, ZERO) == ZERO}
    if state in zeros:
        return symbols.readable(substitute(symbols.field.rates[state], zeros))
    return symbols.readable(in_full)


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


def _slip(symbols: Symbols, printed: Point) -> tuple[str, Point] | None:
    for state, expr in printed.items() if len(symbols.field.states) <= MOST_STATES else ():

        def holds(candidate: Expr, state: str = state) -> bool:
            try:
                point = coordinates(symbols, {**printed, state: candidate})
            except SolveError:
                return False
            # A repair that empties a state has made another point of it.
            return not any(residuals(symbols, point)) and not any(
                symbols.vanishes(point[s]) for s, given in printed.items() if given != ZERO
            )

        if expr != ZERO and (slip := explanation(expr, holds, symbols.kinds, most=80)):
            return slip[0], {**printed, state: slip[1]}
    return None


def _omitted(symbols: Symbols, moving: Mapping[str, Expr]) -> str:
    """The parameters without which the point would be at rest."""
    used = names(*moving.values())
    # Without a parameter that the point itself has, there would be another point.
    named = names(*map(symbols.meaning, getattr(symbols.entry, "point", {}).values()))
    enough = [
        name
        for name in symbols.field.parameters
        if name in used
        and name not in named
        and all(symbols.vanishes(substitute(rate, {name: ZERO})) for rate in moving.values())
    ]
    if not enough:
        return ""
    return f"the point is at rest if the terms in {' or '.join(enough)} are left out"


def _true(symbols: Symbols, point: Point) -> Point:
    """The equilibrium with the same infected states present, if it has a closed form."""
    field = symbols.field
    absent = {state for state in field.infected or field.states if point[state] == ZERO}
    if field.infected and absent == set(field.infected):
        try:
            return disease_free(field).formulas or {}
        except SolveError:
            return {}
    for rest in closed_forms(field):
        formulas = rest.formulas or {}
        if absent == {s for s in field.infected or field.states if formulas[s] == ZERO}:
            return {state: field.in_full(expr) for state, expr in formulas.items()}
    return {}
