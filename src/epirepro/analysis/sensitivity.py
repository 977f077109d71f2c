"""Normalised forward sensitivity indices, or elasticities: (p / u) du/dp for each parameter p.

u is R0, or a formula at an endemic equilibrium (Chitnis, Hyman and Cushing, 2008).
"""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from epirepro.algebra.rational import factored
from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.numerics import TINY, eigenvalues
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.ties import tied_field
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import InputError, SolveError, suggest
from epirepro.model.arithmetic import FLOAT, evaluate
from epirepro.model.arrays import Array, Functions
from epirepro.model.calculus import derivative
from epirepro.model.expression import Call, Expr, Name, Number, call, names, number, product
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
        raise InputError(
            f"`{of}` is not R0, a state or a definition. {suggest(of, [R0, *known])}".rstrip()
        )
    model.require_values()
    field = tied_field(model)
    value, found = value_and_indices(field, of)
    for name in model.parameters.keys() - found.keys():
        with suppress(SolveError):
            same, alone = value_and_indices(tied_field(held(model, [name])), of)
            if name in alone and np.isclose(same, value, atol=0):
                found[name] = alone[name]
    return {name: found[name] for name in model.parameters if name in found}


def held(model: Model, parameters: Iterable[str]) -> Model:
    """With these parameters as numbers, so that they no longer follow their formulas."""
    start = model.starting_values()
    values = {name: evaluate(start[name], {}, FLOAT) for name in parameters}
    return model.with_values({name: Number(Fraction(repr(v))) for name, v in values.items()})


def value_and_indices(field: VectorField, of: str) -> tuple[float, dict[str, float]]:
    """For the independent parameters."""
    if of == R0:
        reproduction = Reproduction(field)
        return reproduction.value(), reproduction.elasticities()
    return at_equilibrium(field.without_tallies, of, endemic_point(field))


def endemic_point(field: VectorField) -> Array:
    """The only endemic equilibrium, or else the only stable one, of the field without tallies."""
    if not field.is_autonomous:
        raise SolveError("the equations depend on t, so there is no endemic equilibrium.")
    core, free = field.without_tallies, None
    with suppress(SolveError):
        free = field.restricted(disease_free(field).at, core)
    points = [rest.at for rest in Equilibria(core, free) if rest.at[: len(core.states)].min() >= 0]
    if not points:
        raise SolveError("no endemic equilibrium was found at these values.")
    if len(points) > 1:
        points = [at for at in points if _is_stable(core.jacobian(at))]
    if len(points) != 1:
        raise SolveError("there are several endemic equilibria, and not just one is stable.")
    return points[0]


def _is_stable(jacobian: Array) -> bool:
    return bool(np.isfinite(jacobian).all()) and eigenvalues(jacobian)[0].real <= 0


def at_equilibrium(field: VectorField, of: str, at: Array) -> tuple[float, dict[str, float]]:
    """By implicit differentiation: f(x, p) = 0 gives f_x dx/dp = -f_p. Conserved totals stay."""
    formula, count = field.resolve(Name(of)), len(field.states)
    if not set(names(formula)) <= set(field.names):
        raise SolveError(f"{of} only counts, and does not come to rest.")
    output = Functions([formula], field.names)
    (value,) = output(at)
    if not (np.isfinite(value) and value):
        raise SolveError(f"{of} is zero or undefined at the endemic equilibrium.")
    # In relative changes, so that states of very different sizes are solved for equally well.
    units = np.concatenate([np.where(at[:count] == 0, 1, at[:count]), at[count:-1]])
    slopes = field.functions.jacobian(at, range(len(units))) * units
    slopes /= abs(slopes[:, :count]).max(axis=1, keepdims=True) + TINY
    if not np.isfinite(slopes).all() or np.linalg.cond(slopes[:, :count]) > _WORST_CONDITION:
        raise SolveError("the endemic equilibrium does not move smoothly with the parameters.")
    drift = -np.linalg.lstsq(slopes[:, :count], slopes[:, count:])[0]
    (gradient,) = output.jacobian(at, range(len(units))) * units / value
    result = gradient[count:] + gradient[:count] @ drift
    result[abs(result) < _ROUNDING] = 0
    return float(value), dict(zip(field.parameters, map(float, result), strict=True))


def index_formula(formula: Expr, parameter: str) -> Expr:
    """The index of a formula in the parameters. May raise TooLarge."""
    # Half the index of a radicand is that of its root, and simplifies far better.
    is_root = isinstance(formula, Call) and formula.op == "sqrt"
    base = formula.args[0] if isinstance(formula, Call) and is_root else formula
    top = product([number("1/2" if is_root else 1), Name(parameter), derivative(base, parameter)])
    return factored(call("/", top, base))
