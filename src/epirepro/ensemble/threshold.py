"""R0 and the growth rate of a small outbreak, for each draw."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from epirepro.analysis.numerics import eigenvalues
from epirepro.analysis.reproduction import Reproduction, infected_block
from epirepro.analysis.ties import tied_field
from epirepro.errors import SolveError
from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.model import Model


class DrawnThreshold:
    """`drawn` is `model` with names in place of the values that vary.

    Raises SolveError if `model` has no disease-free point or no split into F and V.
    """

    def __init__(self, model: Model, drawn: Model) -> None:
        self._reproduction = Reproduction(tied_field(model))
        formulas = drawn.formulas()
        self._formulas = {name: formulas[name] for name in self._reproduction.field.parameters}

    def values(self, analysis: str, drawn: Mapping[str, Array], count: int) -> Array:
        """`analysis` is R0 or growth_rate. A draw that has none gives NaN."""
        reproduction, found = self._reproduction, np.full(count, np.nan)
        with np.errstate(all="ignore"):
            settings = {
                name: np.broadcast_to(evaluate(formula, drawn, ARRAY), count)
                for name, formula in self._formulas.items()
            }
            for draw in range(count):
                at = reproduction.at_settings({n: values[draw] for n, values in settings.items()})
                with suppress(SolveError):
                    if not (at[: len(reproduction.field.states)] >= 0).all():
                        continue
                    if analysis == "R0":
                        found[draw] = reproduction.value(at)
                    else:
                        found[draw] = eigenvalues(infected_block(reproduction.field, at))[0].real
        return found
