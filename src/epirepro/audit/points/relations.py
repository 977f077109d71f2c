"""Each printed coordinate as a relation, tested at true equilibria with random parameter values."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, islice

import numpy as np

from epirepro.analysis.numerics import rest_point
from epirepro.analysis.vector_field import Point
from epirepro.audit import random_points
from epirepro.audit.random_points import AGREEMENT, DISAGREEMENT, FEWEST_POINTS
from epirepro.audit.symbols import Symbols
from epirepro.model.arrays import Array, Functions
from epirepro.model.expression import ZERO, Expr, Name, difference, names, size, substitute

_MOST_CHOICES = 30  # of the relations from which unknowns without a definition are worked out


class Relations:
    """A point here holds the field's values, and then the unknowns that have no definition."""

    def __init__(self, symbols: Symbols, printed: Point) -> None:
        self.symbols, self.field = symbols, symbols.field
        given = {state: symbols.meaning(printed.get(state, ZERO)) for state in symbols.resting}
        self.formulas = {state: expr for state, expr in given.items() if expr != Name(state)}
        self.names = [*self.field.names, *symbols.unknowns]
        self._unknowns = list(range(len(self.field.names), len(self.names)))
        self._absent = self._staying_empty([s for s, expr in given.items() if expr == ZERO])

    def _staying_empty(self, states: list[str]) -> list[str]:
        zeros = dict.fromkeys(states, ZERO)
        kept = [s for s in states if self.symbols.vanishes(substitute(self.field.rates[s], zeros))]
        return states if kept == states else self._staying_empty(kept)

    @cached_property
    def _gaps(self) -> Functions:
        """The rates, and after them each coordinate less its formula."""
        gaps = [difference(Name(state), expr) for state, expr in self.formulas.items()]
        return Functions([*self.field.rates.values(), *gaps], self.names)

    @cached_property
    def points(self) -> list[Array]:
        """True equilibria with the same states empty. None at all if too few are found."""
        if not set(names(*self.formulas.values())) <= set(self.names):
            return []
        found = random_points.equilibria(self.symbols, self._absent)
        return list(map(self._with_unknowns, found)) if len(found) >= FEWEST_POINTS else []

    def at_model_values(self) -> Array | None:
        at = random_points.equilibrium_at_model_values(self.symbols, self._absent)
        return None if at is None else self._with_unknowns(at)

    def _with_unknowns(self, at: Array) -> Array:
        """With the values of the unknowns at which most relations hold."""
        start = np.concatenate([at, np.ones(len(self._unknowns))])
        if not self._unknowns:
            return start

        def holding(point: Array) -> int:
            return sum(self._holds_at(s, expr, [point]) for s, expr in self.formulas.items())

        best, most = start * np.nan, -1
        for choice in self._choices(start):
            if (count := holding(choice)) > most:
                best, most = choice, count
            if most >= len(self.formulas) - 1 > len(self._unknowns):
                break  # the others confirm it, and no other values would do better
        return best

    def _choices(self, start: Array) -> Iterator[Array]:
        unknowns = set(self.symbols.unknowns)
        uses = {state: unknowns & set(names(expr)) for state, expr in self.formulas.items()}
        shortest = sorted(filter(uses.get, uses), key=lambda state: size(self.formulas[state]))
        choices = combinations(shortest, len(unknowns))
        covering = (c for c in choices if unknowns == set().union(*(uses[s] for s in c)))
        for chosen in islice(covering, _MOST_CHOICES):
            gaps = Functions([difference(Name(s), self.formulas[s]) for s in chosen], self.names)
            if (at := rest_point(gaps, start, self._unknowns, range(len(chosen)))) is not None:
                yield at

    def values(self, formula: Expr, points: list[Array]) -> Array:
        function = Functions([formula], self.names)
        return np.array([function(at)[0] for at in points])

    def ratios(self, state: str, formula: Expr, points: list[Array]) -> Array:
        """The formula over the true coordinate, at each point."""
        given, true = self.values(formula, points), self.values(Name(state), points)
        with np.errstate(all="ignore"):
            return np.where(given == true, 1.0, given / true)

    def _holds_at(self, state: str, formula: Expr, points: list[Array]) -> bool:
        return bool((abs(self.ratios(state, formula, points) - 1) < AGREEMENT).all())

    def holds(self, state: str, formula: Expr) -> bool:
        meant = self.symbols.meaning(formula)
        is_usable = meant != Name(state) and set(names(meant)) <= set(self.names)
        return is_usable and self._holds_at(state, meant, self.points)

    def count_at_rest(self) -> int:
        """At how many of the parameter values some true equilibrium meets every relation.

        Newton's method may leave the equilibrium that was found, which can be one of a continuum.
        """
        field, count = self.field, len(self.field.states)
        present = [field.slots[s] for s in self.symbols.resting if s not in self._absent]
        infected = [field.slots[state] for state in field.infected if state not in self._absent]
        rows = [field.slots[state] for state in self.symbols.resting]
        rows += range(count, count + len(self.formulas))

        def is_met(start: Array) -> bool:
            at = rest_point(self._gaps, start, present + self._unknowns, rows, infected)
            return at is not None and not random_points.has_collapsed(start, at, present)

        return sum(map(is_met, self.points))

    @cached_property
    def wrong(self) -> list[str]:
        """The states whose formulas fail at every point where they have a value."""

        def fails(state: str) -> bool:
            gaps = abs(self.ratios(state, self.formulas[state], self.points) - 1)
            known = gaps[~np.isnan(gaps)]
            return len(known) >= FEWEST_POINTS and bool((known > DISAGREEMENT).all())

        return list(filter(fails, self.formulas)) if self.points else []

    def largest_gap(self) -> float:
        """Relative, among the wrong formulas."""
        ratios = [self.ratios(state, self.formulas[state], self.points) for state in self.wrong]
        return float(np.nanmax(abs(np.array(ratios) - 1)))
