"""`kind: threshold`. With the parameter at that value, R0 must be 1."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.located import CriticalKind, Starred
from epirepro.model.expression import Expr
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.schema.fields import Digits

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


class ThresholdEntry(CriticalKind):
    """The critical value of a parameter, as a formula, a number or both."""

    kind: Literal["threshold"]
    formula: Starred | None = None
    """The formula, as printed."""
    value: Digits | None = None
    """The number, as printed."""

    is_one_formula = True
    uses_values = True

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        if self.formula is not None:
            check.at("formula").names(self.formula, self.known_names(check))
        elif self.value is None:
            check.report("there is nothing to check. Add `formula` or `value`.")

    def formulas(self) -> list[Expr]:
        return [self.formula] if self.formula else []

    def unjudged(self, judge: Judge) -> list[Claim]:
        rows = [judge.row(self.parameter, "formula", to_text(self.formula))] if self.formula else []
        if self.value:
            rows.append(judge.number(self.parameter, "value", self.value, "value"))
        return rows
