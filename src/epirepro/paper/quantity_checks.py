"""Check that a quantity refers to things that exist."""

from __future__ import annotations

from typing import TYPE_CHECKING

from epirepro.model.expression import Expr, names
from epirepro.model.model import Model
from epirepro.paper.control_checks import check_control_outcome
from epirepro.paper.model_checks import known_names
from epirepro.paper.paper import require
from epirepro.paper.schema.quantities import R0_NAMES, Outcome, Quantity

if TYPE_CHECKING:
    from epirepro.paper.cross_checks import Check


def r0_names(formula: Expr, model: Model) -> list[str]:
    """Those in the formula that stand for the reproduction number."""
    return [name for name in names(formula) if name in R0_NAMES and name not in known_names(model)]


def check_quantity(check: Check, quantity: Quantity) -> None:
    given = [quantity.control or quantity.of, quantity.error, quantity.printed, quantity.analysis]
    if sum(part is not None for part in given) != 1:
        check.report("give exactly one of `of`, `error`, `printed`, `analysis`.")
    if quantity.control:
        check_control_outcome(check, quantity)
    if quantity.control or (model := check.model(quantity)) is None:
        return
    check_outcome(check, quantity, model)
    if quantity.error is not None:
        check.at("error").method(quantity.error)
        check.at("columns").keys(quantity.columns, model.states, "state")
    if quantity.printed is not None:
        with check.at("printed").reporting():
            require(quantity.printed, check.paper.tables, "table")
            for name in quantity.columns:
                check.paper.column((quantity.printed, name))


def check_outcome(check: Check, outcome: Outcome, model: Model) -> None:
    if outcome.control or outcome.versus:
        check_control_outcome(check, outcome)
    elif outcome.of is not None:
        check.at("of").names(outcome.of, [*known_names(model), *(R0_NAMES if outcome.at else ())])
    if outcome.at and (outcome.of is None or outcome.until or outcome.take != "final"):
        check.at("at").report("an equilibrium goes with `of`, and has no `take` or `until`.")
