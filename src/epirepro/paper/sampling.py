"""Solutions on a grid of times, in double precision, for figures and statements."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from epirepro import methods, reference
from epirepro.methods.base import REFERENCE, MethodSpec
from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY
from epirepro.model.expression import TIME, Expr, names
from epirepro.model.model import Model
from epirepro.paper.printed import PrintedFormula, PrintedTerm
from epirepro.paper.schema.statements import Take

Array = NDArray[np.float64]

_INTERVALS = 400


def time_grid(until: Fraction) -> Array:
    """Even steps, the first of which is halved again and again for a fast start."""
    even = np.linspace(0, float(until), _INTERVALS + 1)
    return np.concatenate([[0], even[1] * 0.5 ** np.arange(8, 0, -1), even[1:]])


class Sampler:
    """Samples formulas along solutions, and solves each model once."""

    def __init__(self) -> None:
        self._solved: dict[tuple[str, MethodSpec, Fraction], Array] = {}

    def states(self, model: Model, method: MethodSpec, until: Fraction) -> Array:
        """One row for each time of `time_grid(until)`."""
        key = repr(model), method, until
        if key not in self._solved:
            times = time_grid(until)
            self._solved[key] = (
                reference.trajectory(model, times)
                if method == REFERENCE
                else methods.trajectory(model, method, times)
            )
        return self._solved[key]

    def along(self, expr: Expr, model: Model, method: MethodSpec, until: Fraction) -> Array:
        """A formula in time, states and parameters, on `time_grid(until)`."""
        resolved = model.resolve(expr, keep=model.switched)
        used = set(names(resolved)) - {TIME.name}
        if not used.isdisjoint(model.switched):
            model = model.with_switched_as_states()
        values = {TIME.name: time_grid(until)}
        if used:
            values |= zip(model.states, self.states(model, method, until).T, strict=True)
        with np.errstate(all="ignore"):
            return evaluate(resolved, values, ARRAY) + np.zeros_like(values[TIME.name])


def printed_curve(formula: PrintedFormula, times: Array) -> Array:
    """A printed series as it stands."""

    def total(terms: Sequence[PrintedTerm]) -> Array:
        values = np.zeros_like(times)
        for term in terms:
            growth = np.exp(float(term.rate.value) * times) if term.rate else 1
            values += float(term.coefficient.value) * times**term.power * growth
        return values

    with np.errstate(all="ignore"):
        return total(formula.terms) / (total(formula.denominator) if formula.denominator else 1)


def reduce_over_time(take: Take, times: Array, values: Array) -> Array:
    """One number from each series of `values`, whose first axis is time."""
    match take:
        case "final":
            return values[-1]
        case "max":
            return values.max(axis=0)
        case "min":
            return values.min(axis=0)
        case "mean":
            return np.asarray(np.trapezoid(values, times, axis=0) / (times[-1] - times[0]))
    slopes = (np.diff(values, axis=0).T / np.diff(times)).T
    return slopes.max(axis=0) if take == "max_slope" else slopes.min(axis=0)
