"""The equilibrium at which every infected state is zero."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import neat
from epirepro.algebra.terms import expand, laid_out, names_in
from epirepro.analysis.flows import is_gain
from epirepro.analysis.numerics import eigenvalues, is_root, rest_point
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import SolveError
from epirepro.model.arrays import Array
from epirepro.model.expression import ZERO, Expr, Number, names, substitute, written_out


@dataclass(frozen=True)
class DiseaseFree:
    at: Array
    formulas: dict[str, Expr] | None  # in the parameters, if there is a closed form
    rows: list[int]  # of the field's functions, that hold there
    is_chosen: bool = False  # from a continuum
    tallies: tuple[str, ...] = ()  # states that keep growing, and enter no equation

    def point(self, field: VectorField) -> dict[str, Expr]:
        """The formulas, or else the numbers."""
        numbers = zip(field.states, self.at, strict=False)
        return self.formulas or {state: Number(Fraction(value)) for state, value in numbers}


def disease_free(field: VectorField) -> DiseaseFree:
    """Of several, the one that is stable without infection and has the most states present."""
    if not field.infected:
        raise SolveError("the model lists no infected states. Add `infected` under `model`.")
    if not field.is_autonomous:
        raise SolveError("the equations depend on t.")
    used = {*names(*field.rates.values()), *field.infected}
    for tallies in dict.fromkeys([(), tuple(s for s in field.states if s not in used)]):
        if found := list(_candidates(field, tallies)):
            return max(found, key=lambda candidate: _merit(field, candidate.at))
    raise SolveError("no equilibrium was found at which all infected states are zero.")


def _merit(field: VectorField, at: Array) -> tuple[bool, int]:
    others = [field.slots[state] for state in field.states if state not in field.infected]
    block = field.jacobian(at)[np.ix_(others, others)]
    is_stable = bool(np.isfinite(block).all()) and all(v.real <= 0 for v in eigenvalues(block))
    return is_stable, int((at[others] > 0).sum())


def _candidates(field: VectorField, tallies: tuple[str, ...]) -> Iterator[DiseaseFree]:
    count = len(field.states)
    fixed = dict.fromkeys([*field.infected, *tallies], ZERO)
    equations = [*field.rates.values(), *field.levels]
    rows = [field.slots[state] for state in field.states if state not in tallies]
    rows += [count + i for i, e in enumerate(field.totals) if set(tallies).isdisjoint(names(e))]
    defaults = _defaults(field)
    unknowns = [state for state in defaults if state not in fixed]
    slots = [field.slots[state] for state in unknowns]
    has_totals = rows[-1] >= count
    is_solved = False
    remaining = [laid_out(expand(substitute(equations[row], fixed))) for row in rows]
    for solved in solutions(remaining, unknowns):
        point = written_out(defaults | fixed | solved)
        at = field.array(point)
        if (at[:count] >= 0).all() and is_root(field.functions, at, range(count), rows):
            is_solved = is_solved or _merit(field, at)[0]
            formulas = {state: neat(point[state]) for state in field.states}
            is_chosen = has_totals or len(solved) < len(unknowns)
            yield DiseaseFree(at, formulas, rows, is_chosen, tallies)
    start = field.array(defaults | fixed)
    # An empty population is a root too, so first keep those present that start so.
    for present in () if is_solved else ([slot for slot in slots if start[slot] > 0], []):
        root = rest_point(field.functions, start, slots, rows, present)
        if root is not None and (root[:count] >= 0).all():
            rank = np.linalg.matrix_rank(np.nan_to_num(field.jacobian(root)[:, slots]))
            yield DiseaseFree(root, None, rows, has_totals or bool(rank < len(slots)), tallies)


def _defaults(field: VectorField) -> dict[str, Expr]:
    """What a state is if the equations leave it free. Those that infection drains come first.

    A state that only the infected feed is empty, so conserved totals fall to the susceptible.
    """
    drained, fed = [], []
    for state, groups in field.groups.items():
        gains = [
            is_gain(coefficient, field.values)
            for monomial, coefficient in groups.items()
            if not names_in(monomial).isdisjoint(field.infected)
        ]
        if not all(gains):
            drained.append(state)
        elif gains:
            fed.append(state)
    others = [state for state in field.states if state not in {*drained, *fed}]
    return {state: field.initial[state] for state in drained + others} | dict.fromkeys(fed, ZERO)
