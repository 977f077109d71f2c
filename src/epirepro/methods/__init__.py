"""The methods that papers use, by name. `base` has the contract for adding one."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from epirepro.errors import InputError
from epirepro.methods import closed_form, stepping
from epirepro.methods.failure import explained_at_start
from epirepro.methods.nhpm import LINEARISATIONS
from epirepro.methods.pieces import first_piece
from epirepro.methods.record import Formula, FormulaMethod, MethodSpec, Vector
from epirepro.methods.table import NAMES, checked, gives_formulas, label, method_of
from epirepro.model.arithmetic import FLOAT, Arithmetic
from epirepro.model.enclosure import Solution
from epirepro.model.exact import EXACT
from epirepro.model.expression import Name, product, total
from epirepro.model.model import Model

if TYPE_CHECKING:
    import numpy as np

__all__ = [
    "NAMES",
    "checked",
    "coefficients",
    "formulas",
    "gives_formulas",
    "label",
    "linear_problem",
    "require_formulas",
    "solve",
    "trajectory",
]


def solve(model: Model, spec: MethodSpec, times: Sequence[Fraction], digits: int = 30) -> Solution:
    """The method's own values at these times, in any order. The radii cover only rounding."""
    spec, method = checked(spec), method_of(spec)
    if isinstance(method, FormulaMethod):
        rows = closed_form.rows(model, method, spec, times, digits)
    else:
        rows = stepping.rows(model, method, spec, times, digits)
    return Solution(model.states, tuple(times), tuple(rows), "method")


def trajectory(model: Model, spec: MethodSpec, times: "np.ndarray") -> "np.ndarray":
    """Doubles, with a row for each time. They are not finite where the method has diverged."""
    spec, method, times = checked(spec), method_of(spec), times.astype(float)
    if isinstance(method, FormulaMethod):
        return closed_form.curves(model, method, spec, times)
    return stepping.curves(model, method, spec, times)


def formulas(model: Model, spec: MethodSpec) -> dict[str, Formula]:
    forms = closed_form.forms(model, require_formulas(spec), checked(spec), EXACT)
    return dict(zip(model.states, map(closed_form.formula, forms), strict=True))


def coefficients(
    model: Model, spec: MethodSpec, arithmetic: Arithmetic = FLOAT
) -> dict[str, Vector]:
    """Each state's polynomial from power 0, in any arithmetic: cheap in floats, for searches."""
    method = require_formulas(spec)
    if not method.is_polynomial:
        raise InputError(f"`{method.name}` gives no polynomials. Use a method such as `taylor`.")
    forms = closed_form.forms(model, method, checked(spec), arithmetic)
    return {state: form.numerator for state, form in zip(model.states, forms, strict=True)}


def linear_problem(model: Model, spec: MethodSpec) -> Model:
    """The linear equations that an NHPM variant solves, with the parameters still as names."""
    name = method_of(spec).name
    if name not in LINEARISATIONS:
        choices = " or ".join(f"`{each}`" for each in LINEARISATIONS)
        raise InputError(f"`{name}` solves no linear problem. Use {choices}.")
    with explained_at_start(model.system()):
        system = first_piece(model, free=model.parameters)
    lines = zip(system.states, LINEARISATIONS[name](system), strict=True)
    equations = {state: total([product([a, Name(state)]), b]) for state, (a, b) in lines}
    initial = dict(zip(system.states, system.initial, strict=True))
    return replace(model, equations=equations, initial=initial, switches=(), new_infections=None)


def require_formulas(spec: MethodSpec) -> FormulaMethod:
    method = method_of(spec)
    if not isinstance(method, FormulaMethod):
        raise InputError(
            f"`{method.name}` gives numbers, not formulas. "
            "Solve with it instead, or use a series method such as `taylor`."
        )
    return method
