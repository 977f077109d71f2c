"""Many slipped versions of a model as one batch, each in a lane.

Every use of a name becomes an input or an alias of its own, and every term gets a factor, so that
one expression serves all the lanes.
"""

from collections.abc import Sequence

import numpy as np

from epirepro.audit.causes.candidates import fixed_values
from epirepro.audit.causes.slips import Slips, rewritten
from epirepro.batch.system import Batch, BatchModel
from epirepro.model.arithmetic import evaluate, to_float
from epirepro.model.arrays import ARRAY, Array, stacked
from epirepro.model.expression import (
    CONSTANTS,
    TIME,
    ZERO,
    Expr,
    Name,
    call,
    dependency_order,
    size,
)
from epirepro.model.model import Model


class SlippedModels:
    """The spaces in its names keep them apart from any in a paper file."""

    def __init__(self, model: Model) -> None:
        self._model, self._parameters = model, list(fixed_values(model))
        self._state_uses: dict[int, str] = {}
        self._parameter_uses: dict[int, str] = {}
        self._term_count = 0
        general = rewritten(model, self._own_use, self._scaled_term)
        self.size = size(*general.system(self._parameters).rates)
        given = {name: Name(f"given {name}") for name in (*self._parameters, *model.states)}
        aliases = [f"use {use}" for use in self._state_uses]
        self._general = BatchModel(general.with_values(given), aliases)
        self.system = self._general.system
        starting = CONSTANTS | {TIME.name: ZERO, **model.parameters, **model.definitions}
        starting |= model.initial
        self._starting = {name: starting[name] for name in dependency_order(starting)}

    def _own_use(self, use: int, _: str, name: str) -> Expr:
        if name in self._model.equations:
            self._state_uses[use] = name
        elif name in self._parameters:
            self._parameter_uses[use] = name
        else:
            return Name(name)
        return Name(f"use {use}")

    def _scaled_term(self, term: int, _: str, expr: Expr) -> Expr:
        self._term_count += 1
        return call("*", Name(f"term {term}"), expr)

    def batch(self, lanes: Sequence[Slips]) -> Batch:
        count, pools = len(lanes), (self._model.states, self._parameters)
        index = {name: k for pool in pools for k, name in enumerate(pool)}
        uses = self._state_uses | self._parameter_uses
        row_of = {use: row for row, use in enumerate(uses)}
        reads = np.repeat(np.array([index[n] for n in uses.values()], int)[:, None], count, axis=1)
        scales = np.ones((self._term_count, count))
        changed: dict[str, dict[int, float]] = {}
        for lane, slips in enumerate(lanes):
            for slip in slips:
                for use, name in slip.reads:
                    reads[row_of[use], lane] = index[name]
                for term, factor in slip.scales:
                    scales[term, lane] = factor
                for name, value in slip.values:
                    changed.setdefault(name, {})[lane] = to_float(value)
        values = self._at_start(changed, count)
        parameters = stacked([values[name] for name in self._parameters], count)
        state_reads, parameter_reads = np.split(reads, [len(self._state_uses)])
        used = zip(
            self._parameter_uses, np.take_along_axis(parameters, parameter_reads, 0), strict=True
        )
        inputs = {f"given {name}": row for name, row in values.items()}
        inputs |= {f"use {use}": row for use, row in used}
        inputs |= {f"term {term}": row for term, row in enumerate(scales)}
        return self._general.batch(inputs, count, state_reads)

    def _at_start(self, changed: dict[str, dict[int, float]], count: int) -> dict[str, Array]:
        values: dict[str, Array] = {}
        for name, expr in self._starting.items():
            values[name] = evaluate(expr, values, ARRAY) + np.zeros(count)
            if name in changed:
                values[name][list(changed[name])] = list(changed[name].values())
        return values
