"""Solutions on a grid of times, in double precision, for figures and statements."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

import numpy as np

from epirepro import methods, reference
from epirepro.errors import SolveError, warn, warnings_shown_by
from epirepro.methods.record import REFERENCE, MethodSpec
from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.expression import TIME, Expr, names
from epirepro.model.model import Model
from epirepro.paper.printed import PrintedFormula, PrintedTerm
from epirepro.paper.schema.quantities import Take

_INTERVALS = 400  # enough for a curve to look smooth
_HALVINGS = 8  # of the first interval
_FINE_INTERVALS = 2000  # across the two intervals beside an extreme


def time_grid(until: Fraction) -> Array:
    """Even steps, the first of which is halved again and again for a fast start."""
    even = np.linspace(0, float(until), _INTERVALS + 1)
    return np.concatenate([[0], even[1] * 0.5 ** np.arange(_HALVINGS, 0, -1), even[1:]])


@contextmanager
def over_range(what: str, until: Fraction) -> Iterator[None]:
    """Say where the range of a failed solve comes from, since the user named no times."""
    try:
        yield
    except SolveError as error:
        raise SolveError(
            f"{error}\n{what} runs to t = {float(until):g}. To end it earlier, set `horizon` in "
            "the paper file, and any `until` that is later."
        ) from None


class Sampler:
    """Samples formulas along solutions. Each model is solved once, and its warnings repeated."""

    def __init__(self, warns_of_negatives: bool = False) -> None:
        self._warns_of_negatives = warns_of_negatives
        self._solved: dict[tuple[str, MethodSpec, bytes], tuple[Array, list[str]]] = {}

    def states(self, model: Model, method: MethodSpec, times: Array) -> Array:
        """One row for each time."""
        key = repr(model), method, times.tobytes()
        if key not in self._solved:
            remarks: list[str] = []
            with warnings_shown_by(remarks.append):
                if method == REFERENCE:
                    values = reference.trajectory(model, times, self._warns_of_negatives)
                else:
                    values = methods.trajectory(model, method, times)
            self._solved[key] = values, remarks
        values, remarks = self._solved[key]
        for remark in remarks:
            warn(remark)
        return values

    def along(self, expr: Expr, model: Model, method: MethodSpec, times: Array) -> Array:
        """A formula in time, states and parameters."""
        resolved = model.resolve(expr, keep=model.switched)
        used = set(names(resolved)) - {TIME.name}
        if not used.isdisjoint(model.switched):
            model = model.with_switched_as_states()
        values = {TIME.name: times}
        if used:
            values |= zip(model.states, self.states(model, method, times).T, strict=True)
        with np.errstate(all="ignore"):
            return evaluate(resolved, values, ARRAY) + np.zeros_like(times)

    def reduced(self, expr: Expr, model: Model, take: Take, until: Fraction) -> float:
        """One number from a formula along the reference. An extreme is found on a finer grid."""
        times = time_grid(until)
        values = self.along(expr, model, REFERENCE, times)
        best = int(values.argmax() if take == "max" else values.argmin())
        if take in ("max", "min") and 0 < best < len(times) - 1:
            times = np.linspace(times[best - 1], times[best + 1], _FINE_INTERVALS + 1)
            values = np.append(self.along(expr, model, REFERENCE, times), values[best])
        return float(reduce_over_time(take, times, values))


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
