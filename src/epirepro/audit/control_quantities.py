"""Quantities of an optimal control, and why one may not be the number that a paper meant."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from epirepro.audit.holding import margin
from epirepro.errors import SolveError
from epirepro.paper.effectiveness import Counting, Strategy
from epirepro.paper.paper import BASE_READING, Paper
from epirepro.paper.sampling import reduce_over_time
from epirepro.paper.schema.models import Variant
from epirepro.paper.schema.quantities import Quantity
from epirepro.paper.schema.statements import Statement
from epirepro.paper.strategies import control_problem, control_section, strategies

if TYPE_CHECKING:
    from epirepro.control.optimum import Optimum

# Papers stop the sweep at a change of 0.1% or so, which can leave an outcome this far off.
COARSE = 0.03
COUNT_CASES = ("cases", "averted", "efficiency", "acer", "icer")
COUNT_SPENDING = ("spending", "acer", "icer")
_EXTREMES = {"time_of_max": np.argmax, "time_of_min": np.argmin}


def strategy_of(paper: Paper, quantity: Quantity, *variants: Variant) -> Strategy:
    """That of the last of `variants` to name one. The scenario `base` is no control."""
    strategy = Strategy.of(paper, control_problem(paper, *variants))
    if quantity.of is not None and quantity.control in COUNT_CASES:
        strategy = replace(strategy, counting=replace(strategy.counting, cases=quantity.of))
    is_base = BASE_READING in {variant.scenario for variant in variants} - {*paper.spec.scenarios}
    return strategy.baseline if is_base or quantity.control == "none" else strategy


def rivals(
    paper: Paper, quantity: Quantity, counting: Counting, *variants: Variant
) -> list[Strategy]:
    """The strategies that an ICER may be against, in the same setting."""
    settings = [variant.model_copy(update={"scenario": None}) for variant in variants]
    keys = [quantity.versus] if quantity.versus else strategies(paper)
    found = (strategy_of(paper, quantity, *settings, Variant(scenario=key)) for key in keys)
    return [replace(strategy, counting=counting) for strategy in found]


def control_value(paper: Paper, quantity: Quantity, *variants: Variant) -> float:
    strategy = strategy_of(paper, quantity, *variants)
    if quantity.control != "icer":
        return measure(strategy, quantity)
    others = rivals(paper, quantity, strategy.counting, *variants)
    return strategy.icer(others[0] if quantity.versus else strategy.next_best(others))


def measure(strategy: Strategy, quantity: Quantity) -> float:
    """Any but the ICER."""
    if quantity.control in ("optimal", "none"):
        return _along(strategy.optimum, quantity)
    return float(getattr(strategy, str(quantity.control)))


def _along(optimum: "Optimum", quantity: Quantity) -> float:
    assert quantity.of is not None
    whole = optimum.problem.until
    if (until := quantity.until or whole) > whole:
        raise SolveError(f"the control ends at t = {float(whole):g}")
    if quantity.take in ("integral", "mean") and until == whole:
        return optimum.integral(quantity.of) / (float(whole) if quantity.take == "mean" else 1)
    times = np.append(optimum.times[optimum.times < until - until * 1e-9], float(until))
    values = np.interp(times, optimum.times, optimum.along(quantity.of))
    if extreme := _EXTREMES.get(quantity.take):
        return float(times[extreme(values)])
    return float(reduce_over_time(quantity.take, times, values))


def doubt(paper: Paper, quantity: Quantity, *variants: Variant) -> str:
    """Why the paper could be right though our value is another, as a clause. Empty if it cannot."""
    section = control_section(paper)
    if quantity.control in COUNT_CASES and not (section.cases or quantity.of):
        return "papers count cases in several ways, and the file does not give `cases`"
    if quantity.control in COUNT_SPENDING and not section.spending:
        return "papers count costs in several ways, and the file does not give `spending`"
    if section.assumptions or (not section.until and paper.horizon_is_assumed):
        return "the control problem rests on what we assumed"
    strategy = strategy_of(paper, quantity, *variants)
    others = (
        rivals(paper, quantity, strategy.counting, *variants) if quantity.control == "icer" else []
    )
    if not all(each.optimum.is_undisputed for each in (strategy, *others)):
        return "the paper may have found another local optimum"
    return ""


def excuse(paper: Paper, statement: Statement, values: dict[str, float]) -> str:
    """Why a statement that fails on these values may yet be right, as a clause."""
    condition = statement.holds
    assert condition is not None
    of_control = {name: q for name, q in statement.quantities.items() if q.control}
    for quantity in of_control.values():
        if reason := doubt(paper, quantity, quantity):
            return reason
    best = {name: np.array(value) for name, value in values.items()}
    for name in of_control:
        moved = (best | {name: best[name] * (1 + side * COARSE)} for side in (-1, 0, 1))
        best = max(moved, key=lambda each: float(margin(condition, each)))
    if margin(condition, best) > 0:
        return f"it holds within {COARSE:.0%}, by which a coarse solve may be off"
    return ""
