"""Check formulas in t that claim to solve the equations."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from epirepro import methods
from epirepro.algebra.rational import difference, is_zero, neat
from epirepro.analysis.vector_field import VectorField
from epirepro.audit.claim import Claim
from epirepro.audit.formula_slips import explanation
from epirepro.audit.symbols import Symbols
from epirepro.methods.nhpm import LINEARISATIONS
from epirepro.methods.record import MethodSpec
from epirepro.model.calculus import derivative
from epirepro.model.expression import (
    TIME,
    ZERO,
    Expr,
    Name,
    call,
    names,
    negated,
    product,
    substitute,
    total,
)
from epirepro.model.text import to_latex, to_text
from epirepro.paper.schema.entries import SolutionEntry
from epirepro.typeset import latex_name


def solution_claims(
    symbols: Symbols, entry: SolutionEntry, field: VectorField, against: str
) -> list[Claim]:
    formulas = {state: symbols.meaning(expr) for state, expr in entry.formulas.items()}
    claims = []
    for state, printed in entry.formulas.items():
        row = symbols.row(state, "", to_text(printed), f"the solution of {against}")
        used = names(field.rates[state], formulas[state])
        if missing := [name for name in used if name in field.states and name not in formulas]:
            claims.append(replace(row, cause=f"no formula is printed for {missing[0]}"))
        else:
            claims.append(_judged(symbols, entry, field, formulas, row))
    return claims


def _residuals(field: VectorField, formulas: Mapping[str, Expr], state: str) -> dict[str, Expr]:
    """What is left of the equation and of the initial condition, under the words for each."""
    # One formula may be written in another, as R = N - S - I is.
    formulas = {name: substitute(expr, formulas) for name, expr in formulas.items()}
    slope = derivative(formulas[state], TIME.name)
    rate = substitute(field.rates[state], formulas)
    start = substitute(formulas[state], {TIME.name: ZERO})
    return {
        "Its derivative less the right-hand side is": difference(slope, rate),
        "At t = 0 it exceeds the initial value by": difference(start, field.initial[state]),
    }


def _defects(
    symbols: Symbols, field: VectorField, formulas: Mapping[str, Expr], state: str
) -> Iterator[tuple[str, Expr]]:
    for words, residual in _residuals(field, formulas, state).items():
        if not symbols.vanishes(residual):
            yield words, residual


def _judged(
    symbols: Symbols,
    entry: SolutionEntry,
    field: VectorField,
    formulas: dict[str, Expr],
    row: Claim,
) -> Claim:
    state = row.item
    if not (defects := list(_defects(symbols, field, formulas, state))):
        residuals = _residuals(field, formulas, state).values()
        return symbols.matched(replace(row, computed=row.printed), residuals)
    cause, repaired = _cause(symbols, entry, field, formulas, state)
    correct = _linear_solution(field, state) or repaired
    return replace(
        row,
        computed="no solution" if correct is None else to_text(correct),
        verdict="differs",
        cause=cause,
        detail=" ".join(
            f"{words} {to_text(symbols.readable(defect))}." for words, defect in defects
        ),
        latex="" if correct is None else f"{latex_name(state)}(t) = {to_latex(correct)}",
    )


def _cause(
    symbols: Symbols,
    entry: SolutionEntry,
    field: VectorField,
    formulas: dict[str, Expr],
    state: str,
) -> tuple[str, Expr | None]:
    """What reproduces the printed formula, and its repair if that solves the stated problem."""

    def solves(problem: VectorField, candidate: Expr) -> bool:
        trial = formulas | {state: symbols.meaning(candidate)}
        return not any(_defects(symbols, problem, trial, state))

    specs = [MethodSpec(name) for name in LINEARISATIONS] if entry.method else []
    variants = {
        f"it solves the linear problem of {methods.label(spec)}": VectorField(
            methods.linear_problem(symbols.model, spec)
        )
        for spec in specs
    }
    printed = entry.formulas[state]
    for cause, problem in variants.items():
        if solves(problem, printed):
            return cause, None
    for cause, problem in {"": field, **variants}.items():
        if slip := explanation(printed, partial(solves, problem), symbols.kinds, most=200):
            return (f"{slip[0]}; otherwise {cause}", None) if cause else slip
    return "", None


def _linear_solution(field: VectorField, state: str) -> Expr | None:
    """The solution of y' = a y + b, if that is the state's equation."""
    rate, start = field.rates[state], field.initial[state]
    a, b = neat(derivative(rate, state)), neat(substitute(rate, {state: ZERO}))
    is_linear = is_zero(difference(rate, total([product([a, Name(state)]), b])))
    if not is_linear or not field.variables.isdisjoint(names(a, b)):
        return None
    if a == ZERO:
        return total([start, product([b, TIME])])
    rest = neat(negated(call("/", b, a)))
    decay = call("exp", neat(product([a, TIME]), [TIME.name]))
    return total([rest, product([total([start, negated(rest)]), decay])])
