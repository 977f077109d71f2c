"""Judge printed equations, solutions, equilibria, matrices and R0, as identities in symbols."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from epirepro import methods
from epirepro.algebra.rational import TooLarge
from epirepro.analysis.vector_field import VectorField
from epirepro.audit.claim import Claim
from epirepro.audit.matrices import matrix_claims, r0_formula_claim, r0_value_claim
from epirepro.audit.points import point_claims, point_text
from epirepro.audit.solutions import solution_claims
from epirepro.audit.symbols import Symbols
from epirepro.audit.verdict import unjudged
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import ZERO, Expr
from epirepro.model.text import to_text
from epirepro.paper.paper import Paper
from epirepro.paper.schema.entries import (
    EquationsEntry,
    EquilibriumEntry,
    FormulaEntry,
    MatrixEntry,
    R0Entry,
    SolutionEntry,
)
from epirepro.typeset import latex_name

# A check, and the rows that stand for it if it cannot be made.
_Check = tuple[Callable[[], list[Claim]], list[Claim]]


def formula_claims(paper: Paper, key: str) -> list[Claim]:
    entry = paper.spec.printed[key]
    assert isinstance(entry, FormulaEntry)
    claims = []
    for check, rows in _checks(paper, key, entry):
        reason = entry.uncheckable
        try:
            claims += [] if reason else check()
        except SolveError as error:
            reason = str(error).removesuffix(".")
        except Undefined as error:
            reason = f"the correct form is undefined: {error}"
        except TooLarge:
            reason = "the correct form is too large to write in symbols"
        claims += [replace(row, cause=reason) for row in rows if reason]
    return claims


def _checks(paper: Paper, key: str, entry: FormulaEntry) -> Iterable[_Check]:
    read = partial(Symbols, paper, key, entry)

    def row(item: str, at: str, printed: str) -> Claim:
        return Claim(key, item, at, printed, "", "uncheckable")

    def by_state(formulas: dict[str, Expr]) -> list[Claim]:
        return [row(state, "", to_text(expr)) for state, expr in formulas.items()]

    match entry:
        case EquationsEntry(equations=printed):
            yield partial(_equation_claims, read(printed.values()), entry), by_state(printed)
        case SolutionEntry(formulas=printed):
            symbols = read(printed.values())
            yield (
                lambda: solution_claims(symbols, entry, *_problem(symbols, entry)),
                by_state(printed),
            )
        case EquilibriumEntry(point=printed):
            rows = [row("point", "", point_text(printed))]
            yield partial(point_claims, read(printed.values()), printed), rows
        case MatrixEntry(rows=matrix):
            symbols = read(cell for cells in matrix for cell in cells)
            field = symbols.field
            states = entry.states or list(
                field.states if entry.of == "jacobian" else field.infected
            )
            rows = [
                row(state, other, to_text(cell))
                for state, cells in zip(states, matrix, strict=True)
                for other, cell in zip(states, cells, strict=True)
                if cell != ZERO
            ]
            yield partial(matrix_claims, symbols, entry, states), rows
        case R0Entry(formula=formula, value=value):
            symbols = read([formula or ZERO])
            if formula is not None:
                rows = [row("R0", "formula", to_text(formula))]
                yield lambda: [r0_formula_claim(symbols, formula)], rows
            if value is not None:
                rows = [unjudged(key, "R0", "value", value, "value", "")]
                yield lambda: [r0_value_claim(symbols, value, formula)], rows


def _problem(symbols: Symbols, entry: EquationsEntry | SolutionEntry) -> tuple[VectorField, str]:
    """The equations that the entry is about, and a few words for them."""
    if entry.method is None:
        return symbols.field, "the model's equations"
    spec = symbols.paper.method(entry.method)
    words = f"the linear problem of {symbols.paper.method_label(entry.method)}"
    return VectorField(methods.linear_problem(symbols.model, spec)), words


def _equation_claims(symbols: Symbols, entry: EquationsEntry) -> list[Claim]:
    field, against = _problem(symbols, entry)
    claims = []
    for state, printed in entry.equations.items():
        rate = field.rates[state]
        # The model's own layout is the best, unless a dropped state or a method has littered it.
        correct = symbols.readable(rate) if entry.method or symbols.foreign else rate
        claim = symbols.compared(
            symbols.row(state, "", to_text(printed), against), printed, correct
        )
        left = rf"\frac{{d{latex_name(state)}}}{{dt}}"
        claims.append(replace(claim, latex=claim.latex and f"{left} = {claim.latex}"))
    return claims
