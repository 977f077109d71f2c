"""Normalised forward sensitivity indices, or elasticities: (p / u) du/dp for each parameter p.

u is R0, or a formula at an endemic equilibrium (Chitnis, Hyman and Cushing, 2008).
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from epirepro.algebra.rational import TooLarge, factored
from epirepro.analysis.equilibria import endemic_equilibrium
from epirepro.analysis.numerics import TINY, rest_point
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.ties import tied_field
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import InputError, SolveError, suggest
from epirepro.model.arrays import Array, Functions
from epirepro.model.calculus import derivative
from epirepro.model.expression import Call, Expr, Name, call, names, number, product
from epirepro.model.model import Model

R0 = "R0"

_ROUNDING = 1e-11  # an index that is smaller is zero
_WORST_CONDITION = 1e9  # of a scaled Jacobian; beyond it, an equilibrium is too near a fold


def indices(model: Model, of: str = R0) -> dict[str, float]:
    """By parameter, the index of R0, or of a state or a definition at the endemic equilibrium.

    A parameter that is a formula follows those in it. Its own index is for a change in it alone,
    and is left out if that has no meaning, as for births that must equal deaths. Raises SolveError
    if there is no R0, or no single endemic equilibrium to choose.
    """
    if of != R0 and of not in (known := [*model.states, *model.definitions]):
        raise InputError(f"`{of}` is not R0, a state or a definition. {suggest(of, [R0, *known])}")
    model.require_values()
    formula = None if of == R0 else Name(of)
    value, found, _ = Sensitivities(tied_field(model), formula).here
    for name in model.parameters.keys() - found.keys():
        with suppress(SolveError):
            alone = Sensitivities(tied_field(held(model, [name])), formula).here
            if name in alone.indices and np.isclose(alone.value, value, atol=0):
                found[name] = alone.indices[name]
    return {name: found[name] for name in model.parameters if name in found}


def held(model: Model, parameters: Iterable[str]) -> Model:
    """With these parameters at their values, so that they no longer follow their formulas."""
    start = model.starting_values()
    return model.with_values({name: start[name] for name in parameters})


class Local(NamedTuple):
    value: float
    indices: dict[str, float]  # by independent parameter
    at: Array


class Sensitivities:
    """Those of a formula at the endemic equilibrium, or without one, of R0. Raises SolveError."""

    def __init__(self, field: VectorField, of: Expr | None = None) -> None:
        self.field = field if of is None else field.without_tallies
        self.formula = of and field.resolve(of)
        self.rest = None
        if self.formula is None:
            self.reproduction = Reproduction(field)
            at = self.reproduction.free.at
        elif tallies := set(names(self.formula)) - set(self.field.names):
            raise SolveError(f"{min(tallies)} only counts, and does not come to rest.")
        elif field.variables.isdisjoint(names(self.formula)):
            at = self.field.array(self.field.initial)
        else:
            self.rest = endemic_equilibrium(field)
            at = self.rest.at
        self.here = self._local(at)

    def near(self, settings: Mapping[str, float]) -> Local:
        """With other values of some parameters, on the same branch of equilibria."""
        field, count = self.field, len(self.field.states)
        if self.formula is None:
            return self._local(self.reproduction.at_settings(settings))
        start = self.here.at.copy()
        start[[field.slots[name] for name in settings]] = list(settings.values())
        if self.rest is None:
            return self._local(start)
        present = [slot for slot in range(count) if start[slot]]
        infected = [slot for slot in present if field.states[slot] in field.infected]
        rows = range(count + len(field.totals))
        if (at := rest_point(field.functions, start, present, rows, infected)) is None:
            raise SolveError("the endemic equilibrium is lost at other values.")
        return self._local(at)

    def _local(self, at: Array) -> Local:
        if self.formula is None:
            return Local(self.reproduction.value(at), self.reproduction.elasticities(at), at)
        output, count = Functions([self.formula], self.field.names), len(self.field.states)
        (value,) = output(at)
        # In relative changes, so that states of very different sizes are solved for equally well.
        units = np.concatenate([np.where(at[:count] == 0, 1, at[:count]), at[count:-1]])
        (gradient,) = output.jacobian(at, range(len(units))) * units
        if not (value and np.isfinite([value, *gradient]).all()):
            raise SolveError("what the indices are of is zero or undefined, so it has none.")
        moved = gradient[:count] @ self._drift(at, units) if self.rest else 0
        result = (gradient[count:] + moved) / value
        result[abs(result) < _ROUNDING] = 0
        found = dict(zip(self.field.parameters, map(float, result), strict=True))
        return Local(float(value), found, at)

    def _drift(self, at: Array, units: Array) -> Array:
        """f(x, p) = 0 gives f_x dx/dp = -f_p. Conserved totals are among the rows of f."""
        count = len(self.field.states)
        slopes = self.field.functions.jacobian(at, range(len(units))) * units
        slopes /= abs(slopes[:, :count]).max(axis=1, keepdims=True) + TINY
        if not np.isfinite(slopes).all() or np.linalg.cond(slopes[:, :count]) > _WORST_CONDITION:
            raise SolveError("the endemic equilibrium does not move smoothly with the parameters.")
        return -np.linalg.lstsq(slopes[:, :count], slopes[:, count:])[0]


def index_formula(formula: Expr, parameter: str) -> Expr:
    """The index of a formula in the parameters, factored unless it is too large for that."""
    base, share = formula, number(1)
    # Half the index of a radicand is that of its root, and simplifies far better.
    if isinstance(formula, Call) and formula.op == "sqrt":
        base, share = formula.args[0], number("1/2")
    index = call("/", product([share, Name(parameter), derivative(base, parameter)]), base)
    with suppress(TooLarge):
        return factored(index)
    return index
