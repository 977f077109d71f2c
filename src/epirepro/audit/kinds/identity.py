"""`kind: identity`. Two printed forms of one thing must agree, as in the steps of a derivation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.schema.fields import Expression, Identifier

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


class IdentityEntry(SymbolicKind):
    """A formula that claims to equal another."""

    kind: Literal["identity"]
    formula: Expression
    """As printed."""
    equals: Expression
    """What it must equal."""
    against: str = "the form that it must equal"
    """A few words for that, such as equation (3.9)."""
    symbols: list[Identifier] = Field(default_factory=list)
    """Letters that are not the model's, and that may take any value."""

    is_one_formula = True
    restates_model = True  # so t stays in it

    @property
    def standard(self) -> str:
        return self.against

    def known_names(self, check: Check) -> set[str]:
        return {*super().known_names(check), *self.symbols}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        check.at("formula").names(self.formula, self.known_names(check))
        check.at("equals").names(self.equals, self.known_names(check))

    def claims(self, judge: Judge) -> list[Claim]:
        row = judge.row("formula", "", to_text(self.formula), self.against)
        symbols = judge.symbols([self.formula, self.equals])

        def compared() -> list[Claim]:
            return [symbols.compared(row, self.formula, symbols.meaning(self.equals))]

        return judge.attempt(compared, [row])
