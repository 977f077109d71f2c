"""Check that statements, and the alternatives under which they are retested, make sense."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from epirepro.model.expression import CONSTANTS
from epirepro.paper.paper import require
from epirepro.paper.quantity_checks import check_quantity
from epirepro.paper.schema.assumptions import Assumption
from epirepro.paper.schema.models import Variant
from epirepro.paper.schema.statements import Statement

if TYPE_CHECKING:
    from epirepro.paper.cross_checks import Check


def check_statement(check: Check, statement: Statement) -> None:
    spec = check.paper.spec
    check.assumptions(statement.assumptions)
    check.at("figures").keys(statement.figures, spec.figures, "figure")
    check_follows_from(check, statement.follows_from, [*spec.printed, *spec.statements])
    known = [*statement.quantities, *CONSTANTS]
    if statement.holds is not None:
        check.at("holds").names(statement.holds, known)
    elif not statement.uncheckable:
        check.report("`holds` is missing. Add it, or say why `uncheckable`.")
    for name, quantity in statement.quantities.items():
        check_quantity(check.at("quantities", name), quantity)
    for assumption in filter(None, map(spec.assumptions.get, statement.assumptions)):
        for alternative in assumption.alternatives:
            if alternative.holds is not None:
                check.at("assumptions").names(alternative.holds, known)
    timed = (q for q in statement.quantities.values() if q.is_solved or q.error is not None)
    if statement.for_some_time and all(quantity.until for quantity in timed):
        check.at("for_some_time").report(
            "the stretch of time is left to the audit, so give a quantity with `of` or `error`, "
            "and without `until`."
        )


def check_follows_from(check: Check, key: str | None, known: Iterable[str]) -> None:
    if key is not None:
        with check.at("follows_from").reporting():
            require(key, [other for other in known if other != check.key], "other entry")


def check_assumption(check: Check, assumption: Assumption) -> None:
    for index, alternative in enumerate(assumption.alternatives):
        variant = Variant.model_construct(reading=alternative.reading, set=alternative.set)
        check.at("alternatives", index).model(variant)
