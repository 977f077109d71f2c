"""Equilibria and R0 at random values of the parameters, for formulas that symbols cannot settle.

A point is an array of the vector field: the states, then the parameters, then the time.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from epirepro.analysis.numerics import rest_point
from epirepro.audit.symbols import Symbols
from epirepro.errors import SolveError
from epirepro.model.arrays import Array, Functions
from epirepro.model.expression import Expr, names

FEWEST_POINTS = 3  # on which a verdict may rest
# Relative gaps in doubles: two values agree below the first, and disagree above the second.
AGREEMENT, DISAGREEMENT = 1e-9, 1e-6
ROUNDING_GAP = 0.05  # what a decimal of two digits in a formula may leave
_POINTS, _ATTEMPTS = 8, 32
# Values of one size let no term hide behind a larger one, and keep a share below 1.
ALIKE = 0.15, 0.85
NEARBY = 0.5, 1.0  # times the model's value
_COLLAPSE = 1e-7  # what Newton's method shrinks by this factor is on its way to zero
_SIZES = 1, 1e2, 1e4, 1e6  # of the states at the start, in turn, if parameters have set values


def varied_slots(symbols: Symbols) -> list[int]:
    field = symbols.field
    return [field.slots[name] for name in field.parameters if name not in symbols.values]


def has_collapsed(start: Array, end: Array, slots: Sequence[int]) -> bool:
    return bool((end[list(slots)] <= _COLLAPSE * start[list(slots)]).any())


def equilibria(symbols: Symbols, absent: Collection[str]) -> list[Array]:
    """Equilibria at which just the `absent` states are empty, each at other parameter values.

    Newton's method moves the parameters too, so it need not be told where such a point exists.
    """
    return list(islice(_equilibria(symbols, absent, varied_slots(symbols)), _POINTS))


def equilibrium_at_model_values(symbols: Symbols, absent: Collection[str]) -> Array | None:
    return next(_equilibria(symbols, absent, []), None)


def _equilibria(symbols: Symbols, absent: Collection[str], varied: list[int]) -> Iterator[Array]:
    field, generator = symbols.field, np.random.default_rng(0)
    present = [field.slots[state] for state in symbols.resting if state not in absent]
    infected = [field.slots[state] for state in field.infected if state not in absent]
    rows = [field.slots[state] for state in symbols.resting]
    totals = enumerate(field.totals, start=len(field.states))
    rows += [row for row, total in totals if set(names(total)) <= set(symbols.resting)]
    sizes = (1,) if len(varied) == len(field.parameters) else _SIZES
    unknowns = present + varied
    for attempt in range(_ATTEMPTS if varied else _POINTS):
        start = np.array([*[0.0] * len(field.states), *field.values.values(), 0.0])
        start[unknowns] = generator.uniform(*ALIKE, len(unknowns))
        start[present] *= sizes[attempt % len(sizes)]
        at = rest_point(field.functions, start, unknowns, rows, infected) if unknowns else None
        if at is not None and not has_collapsed(start, at, unknowns):
            yield at


class ReproductionNumbers:
    """Disease-free points, each with its R0: near the model's values, and far from them."""

    def __init__(self, symbols: Symbols) -> None:
        self._symbols = symbols
        self._samples = list(islice(_reproduction_numbers(symbols), 2 * _POINTS))

    def __len__(self) -> int:
        return len(self._samples)

    def largest_gap(self, formula: Expr) -> float | None:
        """Relative to R0. None if the formula has a value at too few points."""
        field, meant = self._symbols.field, self._symbols.meaning(formula)
        if not set(names(meant)) <= set(field.names):
            return None
        function = Functions([meant], field.names)
        gaps = [abs(function(at)[0] / r0 - 1) for at, r0 in self._samples if r0]
        known = [float(gap) for gap in gaps if np.isfinite(gap)]
        return max(known) if len(known) >= FEWEST_POINTS else None

    def refuting_gap(self, formula: Expr) -> float:
        """The largest gap, or zero if rounding may account for it."""
        gap = self.largest_gap(formula) or 0
        return gap if gap >= (ROUNDING_GAP if self._symbols.has_decimals else DISAGREEMENT) else 0

    def agrees(self, formula: Expr) -> bool:
        gap = self.largest_gap(formula)
        return gap is not None and gap < AGREEMENT


def _reproduction_numbers(symbols: Symbols) -> Iterator[tuple[Array, float]]:
    field, reproduction, varied = symbols.field, symbols.reproduction, varied_slots(symbols)
    free, count, generator = reproduction.free, len(field.states), np.random.default_rng(0)
    coordinates = Functions([free.point(field)[state] for state in field.states], field.names)
    uninfected = [field.slots[state] for state in field.states if state not in field.infected]
    for attempt in range(2 * _ATTEMPTS):
        start = free.at.copy()
        alike = generator.uniform(*ALIKE, len(varied))
        nearby = start[varied] * generator.uniform(*NEARBY, len(varied))
        start[varied] = alike if attempt % 2 else nearby
        start[:count] = coordinates(start)
        at = start if free.formulas else rest_point(field.functions, start, uninfected, free.rows)
        present = [slot for slot in uninfected if free.at[slot] > 0]
        if at is not None and (at[present] > 0).all() and not has_collapsed(start, at, present):
            with suppress(SolveError):
                yield at, reproduction.value(at)
