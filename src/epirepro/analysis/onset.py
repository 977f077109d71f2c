"""How the endemic branch leaves the disease-free point at R0 = 1.

With w and v the right and left null vectors of the Jacobian there, the sign of a = v D²f(w, w)
decides: the bifurcation is backward if a > 0 (Castillo-Chavez and Song, 2004, theorem 4.1).
"""

from fractions import Fraction
from functools import cached_property

import numpy as np

from epirepro.analysis.numerics import ROUNDING
from epirepro.analysis.pieces import piece_at
from epirepro.analysis.reproduction import infected_block
from epirepro.analysis.result import Direction
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import SolveError
from epirepro.model.arrays import Array, Functions
from epirepro.model.calculus import derivative_along
from epirepro.model.expression import Number, product, total

_NEGLIGIBLE = 1e-9  # as a share of the terms that it is the sum of, or of the largest beside it
_FIRST_STEP = 1e-6  # the largest relative change of a state, from the disease-free point


class Onset:
    """`at` is the disease-free point at R0 = 1, and `rate` the largest on the diagonal of V.

    Raises SolveError if no one branch leaves that point.
    """

    def __init__(self, field: VectorField, at: Array, rate: float) -> None:
        self.field, self.at, self.rate = field, at, rate
        count = len(field.states)
        self._infected = infected = [field.slots[state] for state in field.infected]
        others = [slot for slot in range(count) if slot not in infected]
        slopes = field.functions.jacobian(at, range(count))
        if not np.isfinite(slopes).all():
            raise SolveError("the equations have no derivative there.")
        # In an SIS model, S has a row of zeros at R0 = 1. Scaling must not magnify its rounding.
        slopes[[slot for slot in others if abs(slopes[slot]).max() < ROUNDING * rate]] = 0
        self.left = np.zeros(count)
        right, self.left[infected] = _null_vectors(infected_block(field, at), rate)
        # The uninfected states follow, within the level of each conserved total.
        rows = [*others, *range(count, len(slopes))]
        scales = abs(slopes[rows]).max(axis=1, keepdims=True, initial=0)
        scaled = slopes[rows] / np.where(scales, scales, 1)
        pull = -scaled[:, infected] @ right
        shift, _, rank, _ = np.linalg.lstsq(scaled[:, others], pull)
        miss = abs(scaled[:, others] @ shift - pull).max(initial=0)
        if rank < len(others) or miss > _NEGLIGIBLE * (1 + abs(shift).max(initial=0)):
            raise SolveError(
                "the disease-free states form a continuum, and no single endemic branch leaves it."
            )
        shift[abs(shift) < ROUNDING * abs(shift).max(initial=0)] = 0
        self.heading = np.zeros(count)
        self.heading[infected], self.heading[others] = right, shift

    @cached_property
    def _weighted_slope(self) -> Functions:
        """v Df w, as a function of the point."""
        field = self.field
        rates = piece_at(field, self.first_point()).rates
        weighted = total(
            product([Number(Fraction(self.left[slot])), rates[slot]]) for slot in self._infected
        )
        along = {s: Number(Fraction(w)) for s, w in zip(field.states, self.heading, strict=True)}
        return Functions([derivative_along(weighted, along)], field.names)

    @cached_property
    def a(self) -> float:
        """For w = `heading` and v = `left`. It is zero if it is lost in rounding."""
        terms = self._weighted_slope.jacobian(self.at, range(len(self.heading)))[0] * self.heading
        # Terms may cancel within a derivative too, so the first-order rates also set the scale.
        scale = abs(terms).sum() + self.rate * (self.left @ self.heading) / self._population
        return float(terms.sum()) if abs(terms.sum()) > _NEGLIGIBLE * scale else 0.0

    def b(self, change: Array) -> float:
        """The rate at which v Df w grows as the point and the parameters `change`."""
        slots = np.flatnonzero(change).tolist()
        return float(self._weighted_slope.jacobian(self.at, slots)[0] @ change[slots])

    def direction(self) -> Direction:
        return "backward" if self.a > 0 else "forward" if self.a < 0 else "undecided"

    @property
    def _population(self) -> float:
        return float(self.at[: len(self.field.states)].max()) or 1.0

    def first_point(self) -> Array:
        """A point just along the branch, with every state present that is so on it."""
        count, at = len(self.field.states), self.at.copy()
        sizes = np.where(at[:count] > 0, at[:count], self._population)
        at[:count] += _FIRST_STEP * self.heading / abs(self.heading / sizes).max()
        at[:count] = at[:count].clip(min=0)
        # Some are fed only at second order, as by reinfection.
        least = _FIRST_STEP * at[self._infected].max()
        while (fed := (at[:count] == 0) & (self.field.functions(at)[:count] > 0)).any():
            at[:count][fed] = least
        return at


def _null_vectors(block: Array, rate: float) -> tuple[Array, Array]:
    """Right and left, of a singular M-matrix. No entry is negative, and the largest is 1."""
    values = np.sort(np.linalg.eigvals(block).real)
    if len(values) > 1 and values[-2] > -_NEGLIGIBLE * rate:
        raise SolveError("R0 is a repeated eigenvalue there, so several branches may meet.")
    left, _, right = np.linalg.svd(block)
    u, v = (abs(vector) / abs(vector).max() for vector in (right[-1], left[:, -1]))
    return np.where(u > ROUNDING, u, 0), np.where(v > ROUNDING, v, 0)
