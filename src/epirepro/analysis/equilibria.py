"""The equilibria other than the disease-free one: closed forms, and a numerical search."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from epirepro.algebra.elimination import MOST_UNKNOWNS, readable_point, solutions
from epirepro.analysis.graphs import reached
from epirepro.analysis.numerics import NEWTON_STEPS, TINY, is_root, rest_point
from epirepro.analysis.vector_field import VectorField
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr, names, written_out

MOST_STARTS = 8  # of Newton's method, for each set of infected states
SEARCH_WORK = 2_500_000  # about the number of operations on arrays
_SOLVE_SHARE = 300  # a linear solve in n unknowns costs n^3 over this many such operations
_SEEDS = 0.2, 0.002  # much infection and little, as shares of the largest state
# Two roots are one if each coordinate agrees to this share of itself, or is noise.
_SAME = 1e-6
_NOISE = 1e-12  # as a share of the largest coordinate, or of the largest singular value
_LEAST_INFECTION = 1e-11  # a smaller share of the largest coordinate is none


@dataclass(frozen=True)
class Rest:
    at: Array
    formulas: dict[str, Expr] | None = None  # with abbreviations; one may use other coordinates


def equilibria(field: VectorField, disease_free: Array | None) -> list[Rest]:
    """Those with some infection, or all if no state is infected. The list may be incomplete."""
    count = len(field.states)
    marked = [field.slots[state] for state in field.infected]
    found: list[Rest] = []
    for rest in (*closed_forms(field), *_searched(field, disease_free)):
        x = rest.at[:count]
        largest = abs(x).max()
        is_new = not any(np.allclose(x, r.at[:count], _SAME, _NOISE * largest) for r in found)
        if is_new and (not marked or (abs(x[marked]) > _LEAST_INFECTION * largest).any()):
            found.append(rest)
    return sorted(found, key=lambda r: (bool((r.at[:count] < 0).any()), -np.count_nonzero(r.at)))


def closed_forms(field: VectorField) -> Iterator[Rest]:
    """Isolated equilibria that elimination reaches, and that are real at the model's values."""
    count = len(field.states)
    if count > MOST_UNKNOWNS:
        return
    # Abbreviations would hide the cancellations that conserve a total.
    rates = field.rates if field.totals else field.short_rates
    for solved in solutions([*rates.values(), *field.levels], field.states):
        if len(solved) == count:
            formulas = readable_point(solved, field.states)
            at = field.array(written_out(field.abbreviations | formulas))
            if is_root(field.functions, at, range(count), range(count)):
                yield Rest(at, formulas)


def _supports(field: VectorField) -> list[list[str]]:
    """Sets of infected states that can persist without the rest: all, and what each leads to."""
    uses = {state: set(names(field.rates[state])) for state in field.infected}
    feeds = {state: [other for other in uses if state in uses[other]] for state in uses}
    sets = [frozenset(uses), *(frozenset(reached(feeds, [state])) for state in uses)]
    return [[state for state in uses if state in support] for support in dict.fromkeys(sets)]


def _starts(field: VectorField, disease_free: Array | None) -> Iterator[Array]:
    """Ever more scattered points, in turn with much infection and with little."""
    count, generator = len(field.states), np.random.default_rng(0)
    centre = field.array(field.initial) if disease_free is None else disease_free
    typical = abs(centre[:count]).max() or abs(field.array(field.initial)[:count]).max() or 1
    for attempt in range(MOST_STARTS):
        start = centre.copy()
        start[:count][centre[:count] == 0] = typical * _SEEDS[attempt % 2]
        start[:count] *= 10 ** generator.uniform(-attempt / 4, attempt / 8, count)
        yield start


def _searched(field: VectorField, disease_free: Array | None) -> Iterator[Rest]:
    count = len(field.states)
    rows = range(count + len(field.totals))
    runs = max(1, SEARCH_WORK // (NEWTON_STEPS * (field.size + count**3 // _SOLVE_SHARE)))
    supports = _supports(field)[: min(runs, MOST_UNKNOWNS)]
    for support in supports:
        absent = [field.slots[state] for state in field.infected if state not in support]
        unknowns = [slot for slot in range(count) if slot not in absent]
        for start in islice(_starts(field, disease_free), runs // len(supports)):
            start[absent] = 0
            positive = [field.slots[state] for state in support]
            at = rest_point(field.functions, start, unknowns, rows, positive)
            if at is None or (support and at[:count].min() < 0):
                continue
            if _is_isolated(field, at):
                yield Rest(at)


def _is_isolated(field: VectorField, at: Array) -> bool:
    slopes = np.nan_to_num(field.functions.jacobian(at, range(len(field.states))))
    slopes *= np.where(at == 0, 1, abs(at))[: len(field.states)]
    slopes /= abs(slopes).max(axis=1, keepdims=True) + TINY
    return bool(np.linalg.matrix_rank(slopes, rtol=_NOISE) == len(field.states))
