"""Taylor's recurrence and Picard's iteration, with room for a slip between two stages.

They run on exact numbers to confirm a cause, and on arrays to residuals many candidates at once.
A result has a row for each power of t, which holds one coefficient for each state.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from operator import add
from typing import Any

from epirepro.methods.record import MethodSpec, Vector, initial_values, order_of
from epirepro.methods.terms import degree, sources
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.expression import TIME, Expr, names
from epirepro.model.model import System
from epirepro.model.taylor import SeriesGraph

REPEATED_SOURCE = "dtm_repeated_source"
TAYLOR_METHODS = ("taylor", "dtm", "hpm", REPEATED_SOURCE)
PICARD_METHODS = ("tam", "vim")


@dataclass(frozen=True)
class Problem:
    """A system whose rates read `inputs`, which `spread` fills from the states."""

    system: System
    arithmetic: Arithmetic
    start: Vector
    inputs: Sequence[str]
    spread: Callable[[Vector], Vector] = list
    constants: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, system: System, arithmetic: Arithmetic) -> "Problem":
        return cls(system, arithmetic, initial_values(system, arithmetic), system.states)

    def series(self, rates: Sequence[Expr]) -> Callable[[int, Vector], Vector]:
        """A function from row k of the states to row k of the rates, for k = 0, 1, ... in turn."""
        graph = SeriesGraph(rates, [TIME.name, *self.inputs], self.arithmetic, self.constants)

        def push(k: int, row: Vector) -> Vector:
            if not k:
                graph.clear()
            return graph.push([self.arithmetic.number(Fraction(k == 1)), *self.spread(row)])

        return push


def taylor_rows(
    problem: Problem,
    spec: MethodSpec,
    exceptions: dict[int, Problem],
    passed_on: Callable[[int, Vector], Vector],
) -> list[Vector]:
    """Some orders may solve another problem. `passed_on` gives the row that later ones use."""

    def recurrence(problem: Problem) -> Callable[[int, Vector], Vector]:
        push = problem.series(problem.system.rates)
        if spec.name != REPEATED_SOURCE:
            return push
        terms = sources(problem.system, [TIME.name, *problem.inputs])
        repeated = [evaluate(term, problem.constants, problem.arithmetic) for term in terms]
        return lambda k, row: list(map(add, push(k, row), repeated)) if k else push(k, row)

    usual, rows = recurrence(problem), [problem.start]
    others = {order: recurrence(other) for order, other in exceptions.items()}
    for k in range(order_of(spec)):
        row = passed_on(k, rows[-1])
        special = {order: push(k, row) for order, push in others.items() if order > k}
        rows.append([rate / (k + 1) for rate in special.get(k + 1, usual(k, row))])
    return rows


def picard_rows(
    problem: Problem, spec: MethodSpec, exceptions: dict[int, Problem], highest: int
) -> list[Vector]:
    """The iterate up to the power `highest`. Some iterations may solve another problem."""
    system = problem.system
    zeros = [problem.arithmetic.number(Fraction(0))] * len(system.states)
    unit_degrees = dict.fromkeys(names(*system.rates), 1) | dict.fromkeys(problem.constants, 0)
    gains = [degree(rate, unit_degrees) for rate in system.rates]
    gain = max(highest if each is None else each for each in gains)

    def integrated(push: Callable[[int, Vector], Vector], rows: list[Vector]) -> list[Vector]:
        powers = range(min(highest, gain * max(len(rows) - 1, 1) + 1))
        rates = (push(k, rows[k] if k < len(rows) else zeros) for k in powers)
        return [problem.start, *([rate / (k + 1) for rate in row] for k, row in enumerate(rates))]

    rows = [problem.start]
    if spec.name == "tam":
        rows = integrated(problem.series(sources(system, problem.inputs)), rows)
    usual = problem.series(system.rates)
    for iteration in range(1, order_of(spec) + 1):
        other = exceptions.get(iteration)
        rows = integrated(other.series(other.system.rates) if other else usual, rows)
    return rows
