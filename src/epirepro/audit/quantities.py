"""Compute the quantities that statements and printed values are about."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from epirepro.audit.columns import Cells
from epirepro.errors import SolveError
from epirepro.methods.record import REFERENCE
from epirepro.model.arrays import Array, Functions
from epirepro.model.expression import Expr, Number, names, substitute
from epirepro.model.model import Model
from epirepro.paper.paper import Paper
from epirepro.paper.quantity_checks import r0_names
from epirepro.paper.sampling import Sampler, reduce_over_time, time_grid
from epirepro.paper.schema.quantities import Quantity
from epirepro.paper.table import ColumnKey


class Quantities:
    """`cells` gives the rows of a table's column, for quantities of the paper's own tables."""

    def __init__(self, paper: Paper, cells: Callable[[ColumnKey], Cells]) -> None:
        self.paper, self.cells = paper, cells
        self.sampler = Sampler()

    def value(self, quantity: Quantity) -> float:
        if quantity.control:
            from epirepro.audit.control_quantities import control_value

            if np.isnan(value := control_value(self.paper, quantity, quantity)):
                raise SolveError("no further cases are averted")
            return value
        return self.value_in(self.paper.model_for(quantity), quantity)

    def value_in(self, model: Model, quantity: Quantity) -> float:
        """In this model, whichever the quantity itself selects."""
        value = self._value(quantity, model)
        if np.isnan(value):
            raise SolveError("it is undefined somewhere in the range")
        return value

    def _value(self, quantity: Quantity, model: Model) -> float:
        until = quantity.until or self.paper.horizon
        if quantity.of is not None and quantity.at:
            from epirepro.analysis.stand_ins import settled

            return settled(partial(_at_equilibrium, quantity.of, quantity.at), model)
        if quantity.of is not None:
            return self.sampler.reduced(quantity.of, model, quantity.take, until)
        if quantity.error is not None:
            return float(self.errors(quantity, time_grid(until)).max())
        if quantity.printed is not None:
            columns = quantity.columns or self.paper.tables[quantity.printed].columns
            return max(self._of_column(quantity, (quantity.printed, name)) for name in columns)

        from epirepro import analysis

        return _r0(model) if quantity.analysis == "R0" else analysis.growth_rate(model)

    def errors(self, quantity: Quantity, times: Array) -> Array:
        """At each time, the largest true error of the quantity's method, in percent."""
        assert quantity.error is not None
        model = self.paper.model_for(quantity)
        chosen = [model.states.index(state) for state in quantity.columns or model.states]
        true = self.sampler.states(model, REFERENCE, times)[:, chosen]
        approximate = self.sampler.states(model, self.paper.method(quantity.error), times)
        with np.errstate(all="ignore"):
            errors = np.where(true != 0, np.abs(approximate[:, chosen] / true - 1), 0)
        # A method that has overflowed has an infinite error.
        return 100 * np.where(np.isnan(errors), np.inf, errors).max(axis=1)

    def _of_column(self, quantity: Quantity, key: ColumnKey) -> float:
        rows = [
            (time.value, cell)
            for time, cell in zip(self.paper.tables[key[0]].times, self.cells(key), strict=True)
            if cell is not None and time.value <= (quantity.until or time.value)
        ]
        if len(rows) < (2 if "slope" in quantity.take else 1):
            raise SolveError(f"the column {key[1]} has too few rows")
        times, values = np.array(sorted(rows), dtype=float).T
        if quantity.take.startswith("time_of"):
            return float(times[values.argmax() if "max" in quantity.take else values.argmin()])
        # A table's average is the mean of its rows, however unevenly they are spaced.
        is_mean = quantity.take == "mean"
        return float(values.mean() if is_mean else reduce_over_time(quantity.take, times, values))


def _r0(model: Model) -> float:
    from epirepro import analysis

    value = analysis.r0(model)
    if doubt := analysis.r0_doubt(model):
        raise SolveError(doubt.removesuffix("."))
    return value


def _at_equilibrium(formula: Expr, which: str, model: Model) -> float:
    from epirepro.analysis.disease_free import disease_free
    from epirepro.analysis.equilibria import endemic_equilibrium
    from epirepro.analysis.ties import tied_field

    field = tied_field(model)
    if which == "endemic":
        field, at = field.without_tallies, endemic_equilibrium(field).at
    else:
        at = disease_free(field).at
    r0 = {name: Number(Fraction(_r0(model))) for name in r0_names(formula, model)}
    formula = field.resolve(substitute(formula, r0))
    if tallies := set(names(formula)) - set(field.names):
        raise SolveError(f"{min(tallies)} only counts, and does not come to rest")
    return float(Functions([formula], field.names)(at)[0])
