"""R0 as a number: the spectral radius of F V^-1 (van den Driessche and Watmough, 2002)."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from epirepro.analysis import cross_check
from epirepro.analysis.disease_free import DiseaseFree, disease_free
from epirepro.analysis.numerics import eigenvalues, rest_point, spectral_radius
from epirepro.analysis.split import new_infections
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import SolveError
from epirepro.model.arrays import Array, Functions
from epirepro.model.calculus import derivative
from epirepro.model.expression import ZERO, Expr, Name, Number, call, product, substitute, total

_ROUNDING = 1e-12  # of a difference, a product of unit vectors or an elasticity that is zero
_LEAST_GAP = 1e-9  # as a share of R0: another eigenvalue that is nearer counts as a repeat


def infected_block(field: VectorField, at: Array) -> Array:
    block = field.infected_block(at)
    if not np.isfinite(block).all():
        raise SolveError("the equations have no derivative at the disease-free equilibrium.")
    return block


class Reproduction:
    """F, V and R0 in floats at the disease-free point. Raises SolveError where there are none."""

    def __init__(self, field: VectorField, free: DiseaseFree | None = None) -> None:
        self.field = field
        self.free = free or disease_free(field)
        self.inflows = new_infections(field)
        self._infected = [field.slots[state] for state in field.infected]
        self._uninfected = [i for i in range(len(field.states)) if i not in self._infected]
        self._inflows = field.infected_slopes(list(self.inflows.values()))
        self._point = Functions(list(self.free.point(field).values()), field.names)

    def matrices(self, at: Array) -> tuple[Array, Array]:
        """F and V, if they meet the conditions under which R0 is a threshold."""
        new = self._inflows(at)
        moves = new - infected_block(self.field, at)
        remedy = "Give the split under `new_infections`."
        if not np.isfinite(new).all():
            raise SolveError(f"the new infections have no derivative without infection. {remedy}")
        moves[abs(moves) <= _ROUNDING * abs(new)] = 0
        if (new < 0).any() or (moves - np.diag(np.diag(moves)) > 0).any():
            raise SolveError(
                f"F has a negative entry, or V a positive one off its diagonal. {remedy}"
            )
        if eigenvalues(-moves)[0].real >= 0 or np.linalg.slogdet(moves).sign <= 0:
            raise SolveError(
                "without new infections the infected do not die out, so R0 is infinite."
            )
        return new, moves

    def value(self, at: Array | None = None) -> float:
        new, moves = self.matrices(self.free.at if at is None else at)
        if not np.isfinite(offspring := np.linalg.solve(moves, new)).all():
            raise SolveError("R0 is beyond the range of floats.")
        return spectral_radius(offspring)

    @cached_property
    def doubt(self) -> str:
        """Why R0 may not be the model's threshold, with the likely cause. Empty if it is sound.

        It is empty too where there is no R0 to doubt, as `value` then raises SolveError.
        """
        try:
            r0 = self.value()
        except SolveError:
            return ""
        return cross_check.doubt(self.field, self.free.at, r0, self._value_with)

    def _value_with(self, states: list[str]) -> float:
        model = replace(self.field.model, infected=(*self.field.infected, *states))
        return Reproduction(VectorField(model)).value()

    def at_setting(self, parameter: str, setting: float) -> Array:
        return self.at_settings({parameter: setting})

    def at_settings(self, settings: Mapping[str, float]) -> Array:
        """The disease-free point with these parameters changed. It is NaN where there is none."""
        at = self.free.at.copy()
        at[[self.field.slots[name] for name in settings]] = list(settings.values())
        if self.free.formulas:
            at[: len(self.field.states)] = self._point(at)
            return at
        root = rest_point(self.field.functions, at, self._uninfected, self.free.rows)
        return at * np.nan if root is None else root

    def varying(self, parameter: str) -> Callable[[float], float]:
        """R0 as a function of one parameter, with NaN where there is none."""

        def value(setting: float) -> float:
            at = self.at_setting(parameter, setting)
            with suppress(SolveError):
                if (at[: len(self.field.states)] >= 0).all():
                    return self.value(at)
            return np.nan

        return value

    def elasticities(self, at: Array | None = None) -> dict[str, float]:
        """(p / R0) dR0/dp for each parameter, with the disease-free point moving as p does.

        If F u = R0 V u and w F = R0 w V, then dR0 = w (dF - R0 dV) u / (w V u).
        """
        field, at, r0 = self.field, self.free.at if at is None else at, self.value(at)
        new, moves = self.matrices(at)
        left, sizes, right = np.linalg.svd(np.linalg.solve(moves, new) - r0 * np.eye(len(new)))
        if r0 == 0 or (len(sizes) > 1 and sizes[-2] < _LEAST_GAP * r0):
            raise SolveError("R0 is zero or a repeated eigenvalue, so it has no elasticities.")
        w, u = np.linalg.solve(moves.T, left[:, -1]), right[-1]
        if abs(left[:, -1] @ u) < _ROUNDING:
            raise SolveError("R0 is a repeated eigenvalue, so it has no elasticities.")
        count = len(field.states)
        form = Functions([self._form(w, u, r0)], field.names)
        (gradient,) = form.jacobian(at, range(len(at) - 1))
        slopes = gradient[count:] + gradient[self._uninfected] @ self._drift(at)
        result = slopes * at[count:-1] / (r0 * (w @ moves @ u))
        if not np.isfinite(result).all():
            raise SolveError("R0 has no derivative at these values, so it has no elasticities.")
        result[abs(result) < _ROUNDING] = 0
        return dict(zip(field.parameters, map(float, result), strict=True))

    def _form(self, w: Array, u: Array, r0: float) -> Expr:
        """w (F - R0 V) u, as a function of the parameters and the uninfected states."""

        def times(weight: float, expr: Expr) -> Expr:
            return product([Number(Fraction(weight)), expr])

        step = Name("the step")
        along = {s: times(part, step) for s, part in zip(self.inflows, u, strict=True)}
        rows = (
            times(weight, call("+", times(1 - r0, inflow), times(r0, self.field.rates[state])))
            for weight, (state, inflow) in zip(w, self.inflows.items(), strict=True)
        )
        slope = derivative(substitute(total(rows), along), step.name)
        return substitute(slope, {step.name: ZERO})

    def _drift(self, at: Array) -> Array:
        """The derivatives of the uninfected coordinates by the parameters."""
        functions = self.field.functions
        parameters = range(len(self.field.states), len(at) - 1)
        if self.free.formulas:
            return self._point.jacobian(at, parameters)[self._uninfected]
        by_states, by_parameters = (
            np.nan_to_num(functions.jacobian(at, columns)[self.free.rows])
            for columns in (self._uninfected, parameters)
        )
        return -np.linalg.lstsq(by_states, by_parameters)[0]
