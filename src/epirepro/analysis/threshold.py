"""The part of an analysis that is about R0."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from epirepro.algebra.rational import TooLarge, factored
from epirepro.analysis.graphs import strong_components
from epirepro.analysis.next_generation import MOST_INFECTED, NextGeneration
from epirepro.analysis.numerics import rounded
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.result import (
    Block,
    Formula,
    NextGenerationResult,
    Sensitivity,
    formula,
    is_readable,
    named,
    table,
)
from epirepro.analysis.vector_field import Matrix
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array, Functions
from epirepro.model.calculus import derivative
from epirepro.model.expression import Call, Expr, Name, call, names, number, product, walk
from epirepro.model.text import to_text
from epirepro.typeset import latex_name

_OCTAVES = (0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 40)
_STEPS = 80


def crossing(function: Callable[[float], float], start: float) -> float | None:
    """The crossing that is about nearest to `start` in ratio, and within a factor of 2^40."""

    def excess(value: float) -> float:
        return function(value) - 1

    first = excess(start)
    if abs(first) < 1e-13:
        return start
    ladders = [[start * 2.0 ** (sign * k) for k in _OCTAVES] for sign in (1, -1)]
    if start == 0:
        ladders = [[2.0**k for k in range(-40, 41, 2)]]
    for rung in range(len(ladders[0])):
        for ladder in list(ladders):
            if not excess(ladder[rung]) * first > 0:
                root = _root(excess, ladder[rung - 1] if rung else start, ladder[rung])
                if abs(excess(root)) < 1e-9:
                    return root
                ladders.remove(ladder)  # the function ceases to exist on this side
    return None


def _root(function: Callable[[float], float], inner: float, outer: float) -> float:
    """The Illinois rule, or bisection while the outer end has no value."""
    near, far, was_inner = function(inner), function(outer), None
    for _ in range(_STEPS):
        guess = inner + (outer - inner) * (near / (near - far) if math.isfinite(far) else 0.5)
        value = function(guess)
        if abs(value) < 1e-15 or abs(outer - inner) < 1e-13 * abs(guess):
            break
        if is_inner := value * near > 0:
            inner, near, far = guess, value, far / 2 if was_inner else far
        else:
            outer, far, near = guess, value, near / 2 if was_inner is False else near
        was_inner = is_inner
    return guess


SEARCH_WORK = 40_000  # the size of the equations, times the parameters searched without a formula
LONGEST_ELASTICITY = 80  # characters


class Threshold:
    """Raises SolveError if there is no R0. What else is missing goes into `notes`."""

    def __init__(self, reproduction: Reproduction, notes: list[str]) -> None:
        self.reproduction, self.field, self.notes = reproduction, reproduction.field, notes
        self.value = reproduction.value()
        self.symbols: NextGeneration | None = None
        self.formula: Expr | None = None
        point = reproduction.free.formulas
        # Without a closed form for the point, the uninfected states stand for their coordinates.
        absent = dict.fromkeys(self.field.infected, number(0))
        with suppress(TooLarge, Undefined):
            self.symbols = symbols = NextGeneration(
                self.field, reproduction.inflows, point or absent
            )
            in_full = Functions([symbols.in_full(symbols.r0)], self.field.names)
            if is_readable(symbols.r0) and np.isclose(
                in_full(reproduction.free.at)[0], self.value, 1e-8, 0
            ):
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
        new, moves = self.reproduction.matrices(self.reproduction.free.at)
        stays = np.linalg.inv(moves)
        stays[abs(stays) < 1e-15 * np.diag(stays)] = 0
        return {
            "infected": list(infected),
            "split": "inferred" if self.field.model.new_infections is None else "given",
            "new_infections": named(self.reproduction.inflows),
            "F": table(infected, new, self._in_symbols("new")),
            "V": table(infected, moves, self._in_symbols("moves")),
            "V_inverse": table(infected, stays, self._in_symbols("stays")),
            "next_generation": table(infected, new @ stays, self._in_symbols("offspring")),
            "blocks": self._blocks(new @ stays),
        }

    def _blocks(self, offspring: Array) -> list[Block]:
        radii = self.symbols.radii if self.symbols and self.formula else {}
        blocks: list[Block] = []
        for block in strong_components(
            {i: np.flatnonzero(r).tolist() for i, r in enumerate(offspring)}
        ):
            states = tuple(self.field.infected[i] for i in block)
            if radius := abs(np.linalg.eigvals(offspring[np.ix_(block, block)])).max():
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

    def _elasticity(self, name: str) -> Formula | None:
        if (r0 := self._closed_form) is None:
            return None
        # Half the elasticity of a radicand is that of its root, and simplifies far better.
        base, share = (r0.args[0], "1/2") if isinstance(r0, Call) and r0.op == "sqrt" else (r0, "1")
        if any(isinstance(node, Call) and node.op in ("sqrt", "max") for node in walk(base)):
            return None
        with suppress(TooLarge, Undefined):
            top = product([number(share), Name(name), derivative(base, name)])
            if len(to_text(result := factored(call("/", top, base)))) <= LONGEST_ELASTICITY:
                return formula(result)
        return None

    def _thresholds(self, elasticities: dict[str, float]) -> dict[str, float]:
        field, r0 = self.field, self._closed_form
        searched = [name for name in field.values if r0 is None or name in names(r0)]
        effort = field.size + len(field.infected) ** 3 // 100
        most = max(3, SEARCH_WORK // (effort * (1 if self.reproduction.free.formulas else 5)))
        if r0 is None and len(searched) > most:
            searched = sorted(searched, key=lambda name: -abs(rounded(elasticities.get(name, 0))))[
                :most
            ]
            self.notes.append(
                f"The model is large, so R0 = 1 was sought only for the {most} parameters with "
                "the largest elasticities."
            )
        closed = Functions([r0], field.names) if r0 else None
        found = {}
        for name in searched:
            numerical = self.reproduction.varying(name)
            quick: Callable[[float], float] = (
                partial(self._with, closed, name) if closed else numerical
            )
            root = crossing(quick, field.values[name])
            if root is not None and abs(numerical(root) - 1) < 1e-6:
                found[name] = rounded(root)
        return found

    def _with(self, function: Functions, name: str, value: float) -> float:
        at = self.reproduction.free.at.copy()
        at[self.field.slots[name]] = value
        return float(function(at)[0])
