"""Check printed Jacobians, next-generation matrices and R0."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import TypeVar

from epirepro.algebra.rational import TooLarge
from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.next_generation import NextGeneration
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.result import matrix_latex
from epirepro.analysis.split import new_infections
from epirepro.analysis.vector_field import Matrix, Point
from epirepro.audit.claim import Claim
from epirepro.audit.points import coordinates, residuals
from epirepro.audit.symbols import Symbols
from epirepro.audit.verdict import number_claim
from epirepro.digits import rounded_text
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.enclosure import Enclosure
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import ZERO, Expr, call, names, number, substitute
from epirepro.model.text import to_text
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.schema.entries import EquilibriumEntry, MatrixEntry

T = TypeVar("T")

_MATRICES = {
    "jacobian": ("the Jacobian", ""),
    "F": ("the matrix F", "new"),
    "V": ("the matrix V", "moves"),
    "V_inverse": ("the inverse of V", "stays"),
    "next_generation": ("the next-generation matrix", "offspring"),
}
_AT_PRINTED_POINT = "it is taken at the printed disease-free point, which is no equilibrium"
_AT_START = "it is taken with the uninfected states at their initial values"
_SQUARED = "it is the square of the spectral radius, which has the same threshold"
_R0 = "the spectral radius of the next-generation matrix"
_FLOAT_ERROR = Fraction(1, 10**10)


def _disease_free(symbols: Symbols) -> Point:
    free = disease_free(symbols.field)
    if free.formulas is None:
        raise SolveError("the disease-free equilibrium has no closed form")
    return free.formulas


def _other_points(symbols: Symbols) -> Iterator[tuple[str, Point]]:
    """Where else the paper may have linearised, with the words for it."""
    field, paper = symbols.field, symbols.paper
    for key, entry in paper.spec.printed.items():
        if isinstance(entry, EquilibriumEntry) and paper.model_for(entry).states == field.states:
            with suppress(SolveError):
                own = Symbols(paper, key, entry, entry.point.values())
                point = coordinates(own, entry.point)
                if all(point[s] == ZERO for s in field.infected) and residuals(symbols, point):
                    yield _AT_PRINTED_POINT, point
    yield _AT_START, field.initial | dict.fromkeys(field.infected, ZERO)


def _elsewhere(
    symbols: Symbols, compute: Callable[[Point], T]
) -> Callable[[], list[tuple[str, T]]]:
    @cache
    def results() -> list[tuple[str, T]]:
        found = []
        for cause, point in _other_points(symbols):
            with suppress(TooLarge, Undefined):
                found.append((cause, compute(point)))
        return found

    return results


def _matrix(symbols: Symbols, entry: MatrixEntry, states: list[str], point: Point) -> Matrix:
    field = symbols.field
    if entry.of == "jacobian":
        return [[field.slope(field.rates[a], b, point) for b in states] for a in states]
    if strays := [state for state in states if state not in field.infected]:
        raise SolveError(f"{strays[0]} is not listed as infected")
    whole = getattr(NextGeneration(field, new_infections(field), point), _MATRICES[entry.of][1])
    order = [field.infected.index(state) for state in states]
    return [[field.in_full(whole[i][j]) for j in order] for i in order]


def matrix_claims(symbols: Symbols, entry: MatrixEntry, states: list[str]) -> list[Claim]:
    point = _disease_free(symbols) if entry.at is None else coordinates(symbols, entry.at)
    correct = _matrix(symbols, entry, states, point)
    elsewhere = _elsewhere(symbols, lambda other: _matrix(symbols, entry, states, other))
    claims = []
    for i, cells in enumerate(entry.rows):
        for j, cell in enumerate(cells):
            if cell == ZERO == correct[i][j]:
                continue
            row = symbols.row(states[i], states[j], to_text(cell), _MATRICES[entry.of][0])
            # A state's name in an entry stands for its coordinate.
            printed = substitute(symbols.meaning(cell), point)
            is_open = entry.at is None and not symbols.agrees(printed, correct[i][j])
            causes = (
                (c for c, m in elsewhere() if symbols.agrees(printed, m[i][j])) if is_open else ()
            )
            claims.append(symbols.compared(row, printed, correct[i][j], next(iter(causes), "")))
    latex = matrix_latex([[symbols.abbreviated(cell) for cell in cells] for cells in correct])
    return [replace(c, latex=latex) if c.verdict == "differs" else c for c in claims]


def _r0(symbols: Symbols, point: Point) -> Expr:
    matrices = NextGeneration(symbols.field, new_infections(symbols.field), point)
    return matrices.in_full(matrices.r0)


def _value(symbols: Symbols, expr: Expr) -> Enclosure | None:
    closed = substitute(expr, symbols.field.parameters)
    with suppress(Undefined):
        return None if names(closed) else enclose(exact_value(closed))
    return None


def r0_formula_claim(symbols: Symbols, formula: Expr) -> Claim:
    row = symbols.row("R0", "formula", to_text(formula), _R0)
    reproduction = Reproduction(symbols.field)
    true = reproduction.value()
    point = reproduction.free.point(symbols.field)
    printed = substitute(symbols.meaning(formula), point)
    value = _value(symbols, printed)
    numbers = (
        ""
        if value is None
        else (f"At the model's values it gives {rounded_text(value.mid, 7)}, and R0 is {true:.7g}.")
    )
    try:
        correct = _r0(symbols, _disease_free(symbols))
    except (TooLarge, SolveError):
        # Numbers can refute an identity, but not prove it.
        if value is None or abs(value.mid - Fraction(true)) <= _FLOAT_ERROR * Fraction(true):
            return replace(row, cause="R0 has no closed form to compare with", detail=numbers)
        return replace(row, computed=f"{true:.10g}", verdict="differs", detail=numbers)
    if symbols.agrees(printed, correct):
        return symbols.compared(row, printed, correct)
    others = [
        *_elsewhere(symbols, lambda p: _r0(symbols, p))(),
        (_SQUARED, call("^", correct, number(2))),
    ]
    cause, other = next(((c, r0) for c, r0 in others if symbols.agrees(printed, r0)), ("", ZERO))
    if cause == _AT_START and reproduction.free.is_chosen:
        # Any point of a continuum is as good as the one chosen here.
        return replace(symbols.compared(row, printed, other), detail=f"{cause.capitalize()}.")
    claim = symbols.compared(row, printed, correct, cause)
    if claim.verdict != "differs":
        return claim
    return replace(claim, detail=numbers or claim.detail, latex=f"R_0 = {claim.latex}")


def r0_value_claim(symbols: Symbols, printed: PrintedNumber, formula: Expr | None) -> Claim:
    reproduction = Reproduction(symbols.field)
    true = Fraction(reproduction.value())
    exact = None
    with suppress(TooLarge, SolveError):
        exact = _value(symbols, _r0(symbols, _disease_free(symbols)))

    def judged(value: Enclosure) -> Claim:
        return number_claim(symbols.key, "R0", "value", printed, value, "value", _R0)

    claim = judged(exact or Enclosure(true, _FLOAT_ERROR * true))
    if claim.verdict != "differs":
        return claim
    others = [*_elsewhere(symbols, lambda p: _r0(symbols, p))(), (_SQUARED, number(true**2))]
    if formula is not None:
        own = substitute(symbols.meaning(formula), reproduction.free.point(symbols.field))
        others.append(("it follows from the printed formula", own))
    values = ((cause, _value(symbols, expr)) for cause, expr in others)
    causes = (cause for cause, value in values if value and judged(value).verdict == "match")
    return replace(claim, cause=next(causes, ""))
