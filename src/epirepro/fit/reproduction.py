"""R0 as a function of the free values."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.ties import tied_field
from epirepro.digits import prose_text
from epirepro.errors import SolveError
from epirepro.fit.prediction import Box
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr, Name, Number
from epirepro.model.model import Model

_DIFFERENCE = 1e-7  # in the unit cube. The gradient only steers the search along the profile
_PROBE = 0.3  # a step in the cube that shows whether R0 moves at all
_SMALL = 1e-3  # added before the logarithm, as R0 may be zero on a bound


class FittedR0:
    """Raises SolveError if the model has no sound R0 at `best`, a point of the cube."""

    def __init__(self, model: Model, box: Box, best: Array) -> None:
        # A free initial value becomes a parameter, as it may set the size of the population.
        taken = {*model.parameters, *model.definitions, *model.states}
        tail = "_0" * max(map(len, taken))
        self._names = [name + tail * (name in model.initial) for name in box.names]
        values = [Number(Fraction(f"{value:.12g}")) for value in box.values(best)]
        parameters = {**model.parameters, **dict(zip(self._names, values, strict=True))}
        starts: dict[str, Expr] = {s: Name(s + tail) for s in box.names if s in model.initial}
        model = replace(model, parameters=parameters, initial={**model.initial, **starts})
        self._box, self._reproduction = box, Reproduction(tied_field(model))
        value = self._reproduction.value()
        if doubt := self._reproduction.doubt:
            raise SolveError(doubt)
        moved = best + np.diag(np.where(best > 0.5, -_PROBE, _PROBE))
        if all(math.isclose(self.value(point), value) for point in moved):
            raise SolveError(f"it is {prose_text(value)}, and the free values do not change it")

    def value(self, point: Array) -> float:
        """NaN where there is none."""
        reproduction = self._reproduction
        pairs = zip(self._names, self._box.values(point), strict=True)
        settings = {name: value for name, value in pairs if name in reproduction.field.parameters}
        with suppress(SolveError), np.errstate(all="ignore"):
            return reproduction.value(reproduction.at_settings(settings))
        return math.nan

    def profiled(self, point: Array) -> tuple[float, Array]:
        """Its logarithm, which is nearly linear in the cube, and the gradient of that."""
        steps = np.where(point > 0.5, -_DIFFERENCE, _DIFFERENCE)
        here, *beside = np.log([self.value(p) + _SMALL for p in (point, *(point + np.diag(steps)))])
        return here, (np.array(beside) - here) / steps
