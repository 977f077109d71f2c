"""`kind: equilibrium`. Every rate but a tally's must vanish at the point; `points` judges it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from graphlib import CycleError
from typing import TYPE_CHECKING, Literal, TypeVar

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import TooLarge, neat
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import ZERO, Expr, Name, difference, names, product, written_out
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.model_checks import known_names
from epirepro.paper.schema.fields import Formulas
from epirepro.paper.schema.quantities import R0_NAMES

if TYPE_CHECKING:
    from epirepro.analysis.vector_field import Point
    from epirepro.audit.judge import Judge
    from epirepro.audit.symbols import Symbols

T = TypeVar("T")

_AT_PRINTED_POINT = "it is taken at the printed disease-free point, which is no equilibrium"
AT_START = "it is taken with the uninfected states at their initial values"


class EquilibriumEntry(SymbolicKind):
    """A point that claims to be at rest."""

    kind: Literal["equilibrium"]
    point: Formulas
    """Each state's coordinate, which may use the others or be itself. A state left out is zero."""

    is_one_formula = True

    @property
    def abbreviations(self) -> Mapping[str, Expr]:
        """A letter that is given as itself is an unknown, like a coordinate."""
        return {name: expr for name, expr in self.where.items() if expr != Name(name)}

    def known_names(self, check: Check) -> set[str]:
        return {*super().known_names(check), *R0_NAMES}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        self.check_by_state(check.at("point"), self.point, model)

    def claims(self, judge: Judge) -> list[Claim]:
        row = judge.row("point", "", point_text(self.point))
        return judge.attempt(partial(self._judged, judge), [row])

    def _judged(self, judge: Judge) -> list[Claim]:
        printed = self.point.values()
        symbols, used = judge.symbols(printed), names(*printed, *self.where.values())
        defined = {*known_names(judge.model), *self.where}
        if not (letters := [name for name in R0_NAMES if name in used and name not in defined]):
            return judge.at_rest(symbols, self.point)
        attempts = []
        for note, r0 in _meanings_of_r0(symbols):
            rows = judge.at_rest(judge.symbols(printed, dict.fromkeys(letters, r0)), self.point)
            attempts.append([replace(row, detail=f"{row.detail} {note}".strip()) for row in rows])
            if all(row.verdict == "match" for row in rows):
                return attempts[-1]
        if not attempts:
            raise SolveError("R0 has no closed form here. Give the paper's under `where`")
        return attempts[0]


def _meanings_of_r0(symbols: Symbols) -> Iterator[tuple[str, Expr]]:
    """The likeliest first, each with a sentence if it is not ours."""
    printed = list(symbols.printed_r0_formulas())
    yield from (("R0 is read as the paper's formula for it.", formula) for formula in printed)
    if true := symbols.r0_formula():
        yield "", true
        if not printed:
            yield "R0 is read as the square of the spectral radius.", neat(product([true, true]))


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


def point_text(point: Point) -> str:
    return ", ".join(f"{state} = {to_text(expr)}" for state, expr in point.items()) or "0"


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
                if all(point[s] == ZERO for s in field.infected) and symbols.residuals(point):
                    yield _AT_PRINTED_POINT, point
    yield AT_START, field.initial | dict.fromkeys(field.infected, ZERO)
