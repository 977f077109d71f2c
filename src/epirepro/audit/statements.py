"""Judge a paper's statements, by computing the quantities that they are about."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from epirepro.audit.claim import Claim
from epirepro.audit.columns import Cells
from epirepro.errors import SolveError
from epirepro.methods.record import REFERENCE
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.expression import CONSTANTS, substitute
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.paper import Paper
from epirepro.paper.sampling import Sampler, reduce_over_time, time_grid
from epirepro.paper.schema.statements import Quantity, Statement
from epirepro.paper.table import ColumnKey

SOURCE = "statements"


class StatementJudge:
    """`cells` gives the rows of a table's column, for statements about the paper's own tables."""

    def __init__(self, paper: Paper, cells: Callable[[ColumnKey], Cells]) -> None:
        self.paper, self.cells = paper, cells
        self._sampler = Sampler()

    def claims(self) -> Iterator[Claim]:
        for key, statement in self.paper.spec.statements.items():
            yield self.claim(key, statement)

    def claim(self, key: str, statement: Statement) -> Claim:
        claim = Claim(SOURCE, key, statement.source, statement.text, "", "uncheckable")
        claim = replace(claim, kind="statement", cause=statement.uncheckable)
        if statement.uncheckable or statement.holds is None:
            return claim
        try:
            values = {name: self.value(quantity) for name, quantity in statement.quantities.items()}
            holds = is_true(statement, values)
        except (SolveError, Undefined) as error:
            return replace(claim, cause=f"a quantity has no value: {error}")
        return replace(
            claim,
            computed="; ".join(f"{name} = {value:.7g}" for name, value in values.items()),
            verdict="match" if holds else "differs",
            against=to_text(statement.holds),
            detail=self._default_range(statement),
        )

    def _default_range(self, statement: Statement) -> str:
        """A verdict may hang on a horizon that the user never chose."""
        solved = (q for q in statement.quantities.values() if q.of or q.error)
        return "" if all(quantity.until for quantity in solved) else self.paper.assumed_horizon

    def value(self, quantity: Quantity) -> float:
        value = self._value(quantity, self.paper.model_for(quantity))
        if np.isnan(value):
            raise SolveError("it is undefined somewhere in the range")
        return value

    def _value(self, quantity: Quantity, model: Model) -> float:
        until = quantity.until or self.paper.horizon
        if quantity.of is not None:
            return self._sampler.reduced(quantity.of, model, quantity.take, until)
        if quantity.error is not None:
            chosen = [model.states.index(state) for state in quantity.columns or model.states]
            times = time_grid(until)
            true = self._sampler.states(model, REFERENCE, times)[:, chosen]
            approximate = self._sampler.states(model, self.paper.method(quantity.error), times)
            with np.errstate(all="ignore"):
                errors = np.abs(approximate[:, chosen] / true - 1)[true != 0]
            # A method that has overflowed has an infinite error.
            return 100 * float(np.where(np.isnan(errors), np.inf, errors).max(initial=0))
        if quantity.printed is not None:
            names = quantity.columns or self.paper.tables[quantity.printed].columns
            return max(self._of_column(quantity, (quantity.printed, name)) for name in names)

        from epirepro import analysis

        value = analysis.r0(model) if quantity.analysis == "R0" else analysis.growth_rate(model)
        if quantity.analysis == "R0" and (doubt := analysis.r0_doubt(model)):
            raise SolveError(doubt.removesuffix("."))
        return value

    def _of_column(self, quantity: Quantity, key: ColumnKey) -> float:
        rows = [
            (time.value, cell)
            for time, cell in zip(self.paper.tables[key[0]].times, self.cells(key), strict=True)
            if cell is not None and time.value <= (quantity.until or time.value)
        ]
        if len(rows) < (2 if "slope" in quantity.take else 1):
            raise SolveError(f"the column {key[1]} has too few rows")
        times, values = np.array(sorted(rows), dtype=float).T
        # A table's average is the mean of its rows, however unevenly they are spaced.
        is_mean = quantity.take == "mean"
        return float(values.mean() if is_mean else reduce_over_time(quantity.take, times, values))


def is_true(statement: Statement, values: Mapping[str, float]) -> bool:
    assert statement.holds is not None
    constants = {name: expr for name, expr in CONSTANTS.items() if name not in values}
    return bool(evaluate(substitute(statement.holds, constants), values, FLOAT))
