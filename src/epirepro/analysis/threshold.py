"""The part of an analysis that is about R0."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from epirepro.algebra.rational import TooLarge
from epirepro.analysis.graphs import irreducible_blocks
from epirepro.analysis.next_generation import MOST_INFECTED, NextGeneration
from epirepro.analysis.numerics import ROUNDING, bracketed_root, rounded, spectral_radius
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.result import (
    Block,
    FormulaText,
    NextGenerationResult,
    Sensitivity,
    formula,
    is_readable,
    matrix_result,
    named,
)
from epirepro.analysis.sensitivity import index_formula
from epirepro.analysis.vector_field import Matrix
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array, Functions
from epirepro.model.expression import Call, Expr, names, number, operators
from epirepro.model.text import to_text
from epirepro.typeset import latex_name

SEARCH_WORK = 40_000  # the size of the equations, times the parameters searched without a formula
_FEWEST_SEARCHED = 3  # parameters, whatever the work
_EIGENVALUE_SHARE = 100  # the eigenvalues for n states cost n^3 over this many nodes
_NEWTON_COST = 5  # the factor by which a disease-free point without a formula adds to the work
LONGEST_ELASTICITY = 80  # characters

_OCTAVES = (0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 40)  # from a value, at which a bracket is sought
_EPSILON = 1e-15  # a few units in the last place of 1
# How near to 1 R0 must be at a root, lest that be a jump: by the function searched, and by F V^-1.
_AT_ROOT, _CONFIRMED = 1e-9, 1e-6
_AGREEMENT = 1e-8  # relative, of R0's formula with its number; otherwise the formula is dropped


def crossing(function: Callable[[float], float], start: float) -> float | None:
    """The crossing that is about nearest to `start` in ratio, and within a factor of 2^40."""

    def excess(value: float) -> float:
        return function(value) - 1

    first = excess(start)
    if abs(first) < ROUNDING:
        return start
    ladders = [[start * 2.0 ** (sign * k) for k in _OCTAVES] for sign in (1, -1)]
    if start == 0:
        ladders = [[2.0**k for k in range(-40, 41, 2)]]
    for rung in range(len(ladders[0])):
        for ladder in list(ladders):
            if not excess(ladder[rung]) * first > 0:
                inner = ladder[rung - 1] if rung else start
                root = bracketed_root(excess, inner, ladder[rung], _EPSILON)
                if abs(excess(root)) < _AT_ROOT:
                    return root
                ladders.remove(ladder)  # the function ceases to exist on this side
    return None


class Threshold:
    """Raises SolveError if there is no R0. What else is missing goes into `notes`."""

    def __init__(self, reproduction: Reproduction, notes: list[str]) -> None:
        self.reproduction, self.field, self.notes = reproduction, reproduction.field, notes
        self.at, self.value = reproduction.free.at, reproduction.value()
        self.symbols: NextGeneration | None = None
        self.formula: Expr | None = None
        # Without a closed form for the point, the uninfected states stand for their coordinates.
        point = reproduction.free.formulas or dict.fromkeys(self.field.infected, number(0))
        with suppress(TooLarge, Undefined):
            self.symbols = symbols = NextGeneration(self.field, reproduction.inflows, point)
            (value,) = Functions([symbols.in_full(symbols.r0)], self.field.names)(self.at)
            if is_readable(symbols.r0) and np.isclose(value, self.value, _AGREEMENT, 0):
                self.formula = symbols.r0
        if self.symbols is None:
            notes.append(
                f"With more than {MOST_INFECTED} infected states, F, V and R0 are given as numbers."
            )
        elif self.formula is None:
            notes.append("R0 has no short closed form, and is given as a number.")

    def _in_symbols(self, part: str) -> Matrix | None:
        with suppress(TooLarge, Undefined):
            return getattr(self.symbols, part, None)
        return None

    def next_generation(self) -> NextGenerationResult:
        infected = self.field.infected
        new, moves = self.reproduction.matrices(self.at)
        stays = np.linalg.inv(moves)
        stays[abs(stays) < _EPSILON * np.diag(stays)] = 0
        return {
            "infected": list(infected),
            "split": "inferred" if self.field.model.new_infections is None else "given",
            "new_infections": named(self.reproduction.inflows),
            "F": matrix_result(infected, new, self._in_symbols("new")),
            "V": matrix_result(infected, moves, self._in_symbols("moves")),
            "V_inverse": matrix_result(infected, stays, self._in_symbols("stays")),
            "next_generation": matrix_result(infected, new @ stays, self._in_symbols("offspring")),
            "blocks": self._blocks(new @ stays),
        }

    def _blocks(self, offspring: Array) -> list[Block]:
        radii = self.symbols.radii if self.symbols and self.formula else {}
        blocks: list[Block] = []
        for block in irreducible_blocks(offspring.tolist()):
            states = tuple(self.field.infected[i] for i in block)
            if radius := spectral_radius(offspring[np.ix_(block, block)]):
                shown = formula(radii[states]) if states in radii else None
                blocks.append({"states": list(states), "value": rounded(radius), "formula": shown})
        return blocks

    def parameters(self) -> list[Sensitivity]:
        elasticities: dict[str, float] = {}
        try:
            elasticities = self.reproduction.elasticities()
        except SolveError as error:
            self.notes.append(str(error))
        thresholds = self._thresholds(elasticities)
        return [
            {
                "parameter": name,
                "latex": latex_name(name),
                "value": value,
                "elasticity": rounded(elasticities[name]) if elasticities else None,
                "elasticity_formula": self._elasticity(name) if elasticities.get(name) else None,
                "threshold": thresholds.get(name),
            }
            for name, value in self.field.values.items()
        ]

    @property
    def _closed_form(self) -> Expr | None:
        """R0 in the parameters alone."""
        if self.symbols and self.formula and self.reproduction.free.formulas:
            return self.symbols.in_full(self.formula)
        return None

    def _elasticity(self, name: str) -> FormulaText | None:
        if (r0 := self._closed_form) is None:
            return None
        radicand = r0.args[0] if isinstance(r0, Call) and r0.op == "sqrt" else r0
        if operators(radicand) & {"sqrt", "max"}:
            return None
        with suppress(TooLarge, Undefined):
            if len(to_text(result := index_formula(r0, name))) <= LONGEST_ELASTICITY:
                return formula(result)
        return None

    def _thresholds(self, elasticities: dict[str, float]) -> dict[str, float]:
        field, r0 = self.field, self._closed_form
        searched = [name for name in field.values if r0 is None or name in names(r0)]
        effort = field.size + len(field.infected) ** 3 // _EIGENVALUE_SHARE
        effort *= 1 if self.reproduction.free.formulas else _NEWTON_COST
        most = max(_FEWEST_SEARCHED, SEARCH_WORK // effort)
        if r0 is None and len(searched) > most:
            searched.sort(key=lambda name: -abs(rounded(elasticities.get(name, 0))))
            del searched[most:]
            self.notes.append(
                f"The model is large, so R0 = 1 was sought only for the {most} parameters with "
                "the largest elasticities."
            )
        closed = Functions([r0], field.names) if r0 else None
        found = {}
        for name in searched:
            numerical = self.reproduction.varying(name)
            quick = partial(self._with, closed, name) if closed else None
            root = crossing(quick or numerical, field.values[name])
            if root is not None and abs(numerical(root) - 1) < _CONFIRMED:
                found[name] = rounded(root)
        return found

    def _with(self, function: Functions, name: str, value: float) -> float:
        at = self.at.copy()
        at[self.field.slots[name]] = value
        return float(function(at)[0])
