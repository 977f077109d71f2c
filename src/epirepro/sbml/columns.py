"""Chosen columns of a solution: states, parameters, definitions and concentrations."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from epirepro.errors import InputError, suggest, warn
from epirepro.model.arithmetic import Arithmetic, Undefined, evaluate, to_float
from epirepro.model.balls import BALL
from epirepro.model.enclosure import Enclosure, Solution
from epirepro.model.events import Branches, sign_of
from epirepro.model.exact import EXACT, Exact, enclose, precise, rational
from epirepro.model.expression import CONSTANTS, TIME, ZERO, Expr, Name, dependency_order, names
from epirepro.model.model import Model
from epirepro.model.tokens import normalise_name
from epirepro.sbml.instants import Solver
from epirepro.sbml.nonfinite import ieee_value
from epirepro.sbml.rewriting import dependencies

Selection = list[tuple[str, Expr]]  # each column's heading and formula


@dataclass(frozen=True)
class SbmlColumns:
    formulas: dict[str, Expr]  # of each id, and of `[id]` for a species
    default: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class _NotFinite(Enclosure):
    text: str = "NaN"

    def written(self, digits: int) -> tuple[str, str]:
        return self.text, "NaN"


def select_columns(text: str | None, model: Model, sbml: SbmlColumns | None) -> Selection:
    """Each heading in a list such as `S1,[S2],k1`, and its formula. By default, the states."""
    own = (*model.equations, *model.parameters, *model.definitions)
    known = {name: Name(name) for name in own} | (sbml.formulas if sbml else {})
    if text is None:
        text = ",".join((sbml and sbml.default) or model.states)
    columns = []
    for heading in filter(None, map(str.strip, text.split(","))):
        formula = known.get(heading) or known.get(normalise_name(heading))
        if formula is None and heading.strip("[]") in known:
            raise InputError(
                f"in the columns: only a species of an SBML file has a concentration. "
                f"Write `{heading.strip('[]')}`."
            )
        if formula is None:
            raise InputError(f"in the columns: there is no `{heading}`. {suggest(heading, known)}")
        columns.append((heading, formula))
    if not columns:
        raise InputError("the list of columns is empty. Name at least one.")
    return columns


def solve_columns(
    solve: Solver, model: Model, times: Sequence[Fraction], columns: Selection
) -> Solution:
    """The solution with `columns` in the place of its states."""
    model = model.with_followers()
    wanted = [formula for _, formula in columns]
    formulas = CONSTANTS | {**model.parameters, **model.definitions}
    needed = set(dependencies(wanted, formulas))
    model = _with_states(model, [name for name in model.switched if name in needed])
    solution = solve(model, times)
    derived = {n: formulas[n] for n in needed if n in formulas and n not in model.equations}
    rows = _RowEvaluator({name: derived[name] for name in dependency_order(derived)}, columns)
    values = tuple(
        rows.at(time, dict(zip(solution.states, row, strict=True)))
        for time, row in zip(solution.times, solution.rows, strict=True)
    )
    basis = "estimated" if rows.has_guessed and solution.basis == "proved" else solution.basis
    return Solution(tuple(heading for heading, _ in columns), solution.times, values, basis)


def _with_states(model: Model, parameters: list[str]) -> Model:
    """A solution holds only states, so these switched parameters become states."""
    return replace(
        model,
        equations={**model.equations} | dict.fromkeys(parameters, ZERO),
        initial={**model.initial} | {name: model.parameters[name] for name in parameters},
        parameters={n: expr for n, expr in model.parameters.items() if n not in parameters},
    )


class _RowEvaluator:
    """Carries the states' error bounds through formulas, in ball arithmetic.

    A ball that straddles a jump is taken to lie on it, as x does at t = 1 if x' = 1. That, and a
    value that only floats give, is a guess: the bounds are then no longer proved.
    """

    def __init__(self, formulas: dict[str, Expr], columns: Selection) -> None:
        self.formulas = formulas
        self.columns = columns
        self.has_guessed = False
        computed = (formula for _, formula in columns if not isinstance(formula, Name))
        self.inputs = set(names(*formulas.values(), *computed))
        extremes = {"min": lambda *args: _extreme(-1, args), "max": lambda *args: _extreme(1, args)}
        self.arithmetic = Arithmetic(rational, {**EXACT.functions} | extremes)

    @precise
    def at(self, time: Fraction, states: dict[str, Enclosure]) -> tuple[Enclosure, ...]:
        values = {name: _ball(value) for name, value in states.items() if name in self.inputs}
        values[TIME.name] = rational(time)
        for name, formula in self.formulas.items():
            values[name] = self._value(formula, values)
        return tuple(
            states[formula.name]
            if isinstance(formula, Name) and formula.name in states
            else self._covering(_cell(heading, self._value(formula, values)), formula, values)
            for heading, formula in self.columns
        )

    def _covering(self, cell: Enclosure, formula: Expr, values: dict[str, Exact]) -> Enclosure:
        """After a guess, with a bound that allows for the other side of each jump."""
        if not self.has_guessed or isinstance(cell, _NotFinite):
            return cell
        balls = {name: arb(value) for name, value in values.items()}
        for name, definition in self.formulas.items():
            balls[name] = evaluate(definition, balls, BALL)
        if not (every := evaluate(formula, balls, BALL)).is_finite():
            return cell
        hull = enclose(every)
        return Enclosure(cell.mid, max(cell.radius, abs(hull.mid - cell.mid) + hull.radius))

    def _value(self, formula: Expr, values: dict[str, Exact]) -> Exact:
        """An exact number or a ball, or else a float that is not finite."""
        used = {name: values[name] for name in names(formula)}
        if not any(isinstance(value, float) for value in used.values()):
            with suppress(Undefined):
                return self._on_balls(formula, used)
        value = ieee_value(formula, {name: to_float(value) for name, value in used.items()})
        if not math.isfinite(value):
            return value
        self.has_guessed = True
        return arb(value, math.ulp(value) if value else 0)

    def _on_balls(self, formula: Expr, values: dict[str, Exact]) -> Exact:
        def value_of(expr: Expr) -> Exact:
            return evaluate(expr, values, self.arithmetic)

        def sign(guard: Expr) -> int:
            value = value_of(guard)
            self.has_guessed |= not sign_of(value) and enclose(value).radius > 0
            return sign_of(value)

        branches = Branches(sign, lambda e: math.floor(enclose(value_of(e)).mid), keeps_kinks=True)
        return value_of(branches.smooth(formula))


def _ball(value: Enclosure) -> Exact:
    mid = rational(value.mid)
    return mid + arb(0, 1) * rational(value.radius) if value.radius else mid


def _extreme(sign: int, args: tuple[Exact, ...]) -> Exact:
    spans = [enclose(sign * arg) for arg in args]
    low, high = max(span.low for span in spans), max(span.high for span in spans)
    return sign * _ball(Enclosure((low + high) / 2, (high - low) / 2))


def _cell(heading: str, value: Exact) -> Enclosure:
    if not isinstance(value, float):
        return enclose(value)
    text = {math.inf: "INF", -math.inf: "-INF"}.get(value, "NaN")
    warn(f"`{heading}` has no finite value at some times, and is written {text} there.")
    return _NotFinite(Fraction(0), text=text)
