"""The equilibrium at which every infected state is zero."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import neat
from epirepro.algebra.terms import expand, laid_out
from epirepro.analysis.flows import routes
from epirepro.analysis.graphs import reached
from epirepro.analysis.numerics import eigenvalues, is_root, rest_point
from epirepro.analysis.vector_field import VectorField, constant_sums
from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, evaluate
from epirepro.model.arrays import Array
from epirepro.model.expression import (
    ONE,
    ZERO,
    Expr,
    Number,
    call,
    difference,
    names,
    product,
    substitute,
    total,
    written_out,
)

_SAME = 1e-9  # relative, for two points to be one


@dataclass(frozen=True)
class DiseaseFree:
    at: Array
    formulas: dict[str, Expr] | None  # in the parameters, if there is a closed form
    rows: list[int]  # of the field's functions, that hold there
    is_chosen: bool = False  # from a continuum
    tallies: tuple[str, ...] = ()  # states that keep growing, and enter no equation
    needs_zeros: bool = False  # it is elsewhere unless the parameters that are zero stay so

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
    best = _best(field.without_zeros)
    if not field.zeros:
        return best
    # Formulas keep the parameters that are zero, if they then give the same point.
    with suppress(SolveError):
        general = _best(field)
        if np.allclose(general.at, best.at, _SAME, 0) and (general.formulas or not best.formulas):
            return general
    rows = [row for row in best.rows if row < len(field.states)]
    return replace(best, formulas=None, rows=rows, needs_zeros=True)


def _best(field: VectorField) -> DiseaseFree:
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
    rows = [field.slots[state] for state in field.states if state not in tallies]
    rows += [count + i for i, e in enumerate(field.totals) if set(tallies).isdisjoint(names(e))]
    defaults = _before_infection(field)
    unknowns = [state for state in defaults if state not in fixed]
    slots = [field.slots[state] for state in unknowns]
    has_totals = bool(rows) and rows[-1] >= count
    equations = [*field.rates.values(), *field.levels]
    remaining = {row: expand(field.at_zero(equations[row], fixed)) for row in rows}
    rates = [laid_out(remaining[row]) for row in rows if row < count]
    levels = [laid_out(remaining[row]) for row in rows if row >= count]
    sums = constant_sums({state: remaining[field.slots[state]] for state in unknowns})
    is_solved = False
    for kept in (_group_levels(field, sums, defaults), levels):
        for solved in () if is_solved else solutions([*rates, *kept], unknowns):
            point = written_out(defaults | fixed | solved)
            if field.zeros:  # the elimination may have divided by one, which then cancels
                point = {state: neat(expr) for state, expr in point.items()}
            at = field.array(point)
            if (at[:count] >= 0).all() and is_root(field.functions, at, range(count), rows):
                is_solved = is_solved or _merit(field, at)[0]
                formulas = {state: neat(point[state]) for state in field.states}
                is_chosen = has_totals or bool(sums) or len(solved) < len(unknowns)
                yield DiseaseFree(at, formulas, rows, is_chosen, tallies)
    start = field.array(defaults | fixed)
    # An empty population is a root too, so first keep those present that start so.
    for present in () if is_solved else ([slot for slot in slots if start[slot] > 0], []):
        root = rest_point(field.functions, start, slots, rows, present)
        if root is not None and (root[:count] >= 0).all():
            rank = np.linalg.matrix_rank(np.nan_to_num(field.jacobian(root)[:, slots]))
            yield DiseaseFree(root, None, rows, has_totals or bool(rank < len(slots)), tallies)


def _group_levels(field: VectorField, sums: list[Expr], start: dict[str, Expr]) -> list[Expr]:
    """Zero while each of the `sums`, which only infection changes, is as it is at `start`."""
    conserved = set(names(*field.totals))
    levels = []
    for group in sums:
        amount = substitute(group, start)
        is_size = not conserved.isdisjoint(names(group))
        levels.append(difference(group, field.as_size(amount) if is_size else amount))
    return levels


def _before_infection(field: VectorField) -> dict[str, Expr]:
    """What a state is if the equations leave it free. Those that infection drains come first.

    A state that only the infected feed is empty. In a conserved total, its members and the
    infected go back to the susceptible states that they came from.
    """
    drained = field.touched_by_infection(-1)
    emptied = [*field.infected, *(s for s in field.touched_by_infection(1) if s not in drained)]
    others = [state for state in field.states if state not in {*drained, *emptied}]
    start = {state: field.initial[state] for state in drained + others}
    for state, origins in _origins(field, emptied, drained):
        whole = total(start[origin] for origin in origins)
        if len(origins) > 1 and evaluate(whole, field.values, FLOAT) > 0:
            # Nothing tells where these came from, so each group gets its share.
            growth = total([ONE, call("/", field.initial[state], whole)])
            start |= {origin: neat(product([start[origin], growth])) for origin in origins}
        else:
            start[origins[0]] = total([start[origins[0]], field.initial[state]])
    return start | dict.fromkeys(emptied, ZERO)


def _origins(
    field: VectorField, emptied: list[str], drained: list[str]
) -> list[tuple[str, list[str]]]:
    """The `drained` states that feed each of the `emptied` in a total. Single origins are first."""
    conserved = set(names(*field.totals))
    occupied = [state for state in emptied if state in conserved and field.initial[state] != ZERO]
    sources: dict[str, list[str]] = {state: [] for state in field.states}
    for source, target in routes(field.terms, field.variables, field.values) if occupied else ():
        if source and target in emptied:
            sources[target].append(source)
    upstream = {state: reached(sources, [state]) for state in occupied}
    found = [(state, [s for s in drained if s in upstream[state]]) for state in occupied]
    return sorted((pair for pair in found if pair[1]), key=lambda pair: len(pair[1]))
