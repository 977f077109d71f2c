"""What each strategy of control averts and spends, and the ratios of the two."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from epirepro.control.problem import ControlProblem
from epirepro.errors import SolveError
from epirepro.model.expression import Expr, Name, difference, negated, substitute, total
from epirepro.paper.paper import Paper
from epirepro.paper.strategies import control_section, without_control

if TYPE_CHECKING:
    from epirepro.control.optimum import Optimum

_KEPT = 64  # solved problems, since tables and statements ask for the same ones again and again
_NOISE = 1e-6  # share of the cases below which two strategies avert the same
_solved: dict[str, "Optimum | SolveError"] = {}


def solved(problem: ControlProblem) -> "Optimum":
    """Raises SolveError."""
    if (key := repr(problem)) not in _solved:
        problem.require_solvable()
        from epirepro.control.optimum import optimise

        if len(_solved) == _KEPT:
            del _solved[next(iter(_solved))]
        try:
            _solved[key] = optimise(problem)
        except SolveError as error:
            _solved[key] = error
    if isinstance(found := _solved[key], SolveError):
        raise found
    return found


@dataclass(frozen=True)
class Counting:
    """The integrands that count a strategy's cases and its spending."""

    cases: Expr
    spending: Expr


def counting(paper: Paper, problem: ControlProblem) -> Counting:
    """As the file states it. By default, the infected, and what the controls add to the cost."""
    section, model = control_section(paper), problem.model
    cost = negated(problem.cost) if problem.maximises else problem.cost
    idle = without_control(paper, problem).model.parameters
    burden = substitute(model.resolve(cost, problem.bounds), {u: idle[u] for u in problem.bounds})
    cases = total(map(Name, model.infected)) if model.infected else burden
    return Counting(section.cases or cases, section.spending or difference(cost, burden))


@dataclass(frozen=True)
class Strategy:
    """Its numbers raise SolveError if it, or the model without control, cannot be solved."""

    paper: Paper
    problem: ControlProblem
    counting: Counting

    @classmethod
    def of(cls, paper: Paper, problem: ControlProblem) -> "Strategy":
        return cls(paper, problem, counting(paper, problem))

    @cached_property
    def baseline(self) -> "Strategy":
        return Strategy(self.paper, without_control(self.paper, self.problem), self.counting)

    @cached_property
    def optimum(self) -> "Optimum":
        return solved(self.problem)

    @property
    def cost(self) -> float:
        return self.optimum.cost

    @cached_property
    def cases(self) -> float:
        return self.optimum.integral(self.counting.cases)

    @cached_property
    def spending(self) -> float:
        return self.optimum.integral(self.counting.spending)

    @property
    def averted(self) -> float:
        return self.baseline.cases - self.cases

    @property
    def efficiency(self) -> float:
        """The percentage of cases averted."""
        return 100 * self.averted / self.baseline.cases if self.baseline.cases else math.nan

    @property
    def acer(self) -> float:
        """The average cost-effectiveness ratio: what it spends on each case averted."""
        return self.icer(self.baseline)

    def icer(self, other: "Strategy") -> float:
        """The incremental one: what it spends on each case that `other` does not avert."""
        gained = self.averted - other.averted
        is_distinct = abs(gained) > _NOISE * abs(self.baseline.cases)
        return (self.spending - other.spending) / gained if is_distinct else math.nan

    def next_best(self, others: "list[Strategy]") -> "Strategy":
        """The one that averts most among those that avert less, or else no control."""
        lesser = (other for other in others if other.averted < self.averted)
        return max(lesser, key=lambda other: other.averted, default=self.baseline)

    def is_dominated(self, others: "list[Strategy]") -> bool:
        """Whether another averts more, and spends no more."""
        least = self.averted + _NOISE * abs(self.baseline.cases)
        return any(o.averted > least and o.spending <= self.spending for o in others)
