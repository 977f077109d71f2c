"""Many slipped versions of a model at once, one in each lane of an array.

Every use of a name becomes an input of its own and every term gets a factor, so that one
expression serves all the lanes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epirepro.audit.causes.candidates import fixed_values
from epirepro.audit.causes.recurrences import Problem
from epirepro.audit.causes.slips import Slips, rewritten
from epirepro.methods.record import Vector
from epirepro.methods.terms import size
from epirepro.model.arithmetic import evaluate, evaluator, to_float
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.expression import CONSTANTS, TIME, ZERO, Expr, Name, call
from epirepro.model.model import Model, dependency_order


def stacked(values: Sequence[Any], lanes: int) -> Array:
    """As one array, though some of the values may be the same in every lane."""
    rows = np.empty((len(values), lanes))
    for row, value in zip(rows, values, strict=True):
        row[:] = value
    return rows


class Wiring:
    def __init__(self, model: Model) -> None:
        self._parameters = list(fixed_values(model))
        self._state_uses: dict[int, str] = {}
        self._parameter_uses: dict[int, str] = {}
        self._term_count = 0
        self._model = model
        self.system = rewritten(model, self._wire_use, self._wire_term).system(self._parameters)
        self.size = size(self.system)
        self.inputs = [*self.system.states, *(f"@{use}" for use in self._state_uses)]
        self.constants = [
            *self._parameters,
            *(f"@{use}" for use in self._parameter_uses),
            *(f"#{term}" for term in range(self._term_count)),
        ]
        starting = CONSTANTS | {TIME.name: ZERO, **model.parameters, **model.definitions}
        starting |= model.initial
        self._starting = {name: starting[name] for name in dependency_order(starting)}
        self._slots = {name: k for k, name in enumerate((TIME.name, *self.inputs, *self.constants))}
        self.rates = [self.compiled(rate) for rate in self.system.rates]

    def compiled(self, expr: Expr) -> Any:
        """A function of `Batch.point`."""
        return evaluator(expr, self._slots, ARRAY)

    def _wire_use(self, use: int, _: str, name: str) -> Expr:
        if name in self._model.equations:
            self._state_uses[use] = name
        elif name in self._parameters:
            self._parameter_uses[use] = name
        else:
            return Name(name)
        return Name(f"@{use}")

    def _wire_term(self, term: int, _: str, expr: Expr) -> Expr:
        self._term_count += 1
        return call("*", Name(f"#{term}"), expr)

    def batch(self, lanes: Sequence[Slips]) -> "Batch":
        count = len(lanes)
        pool = {
            name: k
            for names in (self.system.states, self._parameters)
            for k, name in enumerate(names)
        }
        uses = self._state_uses | self._parameter_uses
        row_of = {use: row for row, use in enumerate(uses)}
        reads = np.repeat(np.array([pool[n] for n in uses.values()], int)[:, None], count, axis=1)
        scales = np.ones((self._term_count, count))
        given: dict[str, dict[int, float]] = {}
        for lane, slips in enumerate(lanes):
            for slip in slips:
                for use, name in slip.reads:
                    reads[row_of[use], lane] = pool[name]
                for term, factor in slip.scales:
                    scales[term, lane] = factor
                for name, value in slip.values:
                    given.setdefault(name, {})[lane] = to_float(value)
        values = self._at_start(given, count)
        parameters = stacked([values[name] for name in self._parameters], count)
        state_reads, parameter_reads = np.split(reads, [len(self._state_uses)])
        return Batch(
            self,
            stacked([values[name] for name in self.system.states], count),
            state_reads,
            np.vstack([parameters, np.take_along_axis(parameters, parameter_reads, 0), scales]),
        )

    def _at_start(self, given: dict[str, dict[int, float]], count: int) -> dict[str, Array]:
        values: dict[str, Array] = {}
        for name, expr in self._starting.items():
            values[name] = evaluate(expr, values, ARRAY) + np.zeros(count)
            if name in given:
                values[name][list(given[name])] = list(given[name].values())
        return values


@dataclass
class Batch:
    wiring: Wiring
    start: Array  # states by lanes
    reads: NDArray[np.int_]  # the state that each use reads, by lanes
    constants: Array

    def __post_init__(self) -> None:
        self.lanes = self.start.shape[1]
        self._flat_reads = self.reads * self.lanes + np.arange(self.lanes)
        self._constant_rows = list(self.constants)

    def only(self, lanes: NDArray[np.bool_]) -> "Batch":
        start, constants = self.start.compress(lanes, 1), self.constants.compress(lanes, 1)
        return Batch(self.wiring, start, self.reads.compress(lanes, 1), constants)

    def point(self, time: Any, states: Array) -> Vector:
        return [time, *states, *states.take(self._flat_reads), *self._constant_rows]

    def rates(self, time: Any, states: Array) -> Array:
        point = self.point(time, states)
        return stacked([rate(point) for rate in self.wiring.rates], self.lanes)

    def problem(self) -> Problem:
        def spread(row: Vector) -> Vector:
            states = stacked(row, self.lanes)
            return [*states, *states.take(self._flat_reads)]

        wiring = self.wiring
        constants = dict(zip(wiring.constants, self._constant_rows, strict=True))
        return Problem(wiring.system, ARRAY, list(self.start), wiring.inputs, spread, constants)
