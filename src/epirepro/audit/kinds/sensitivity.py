"""`kind: sensitivity`. Normalised forward indices, as numbers, signs or formulas."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, ValidatorFunctionWrapHandler, WrapValidator

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind, plain_number
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.model.tokens import STAR
from epirepro.paper.cross_checks import Check
from epirepro.paper.paper import require
from epirepro.paper.printed import PrintedNumber, sign_word
from epirepro.paper.schema.fields import Digits, Formulas, Identifier
from epirepro.paper.schema.quantities import R0_NAMES

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


def _or_sign(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    return sign_word(str(value)) or validate(value)


if TYPE_CHECKING:
    _DigitsOrSign = PrintedNumber | str
else:
    _DigitsOrSign = Annotated[Digits, WrapValidator(_or_sign)]


class SensitivityEntry(SymbolicKind):
    """Sensitivity indices (p / u) du/dp, by the parameter p."""

    kind: Literal["sensitivity"]
    of: Identifier = R0_NAMES[0]
    """u: R0, a state or a definition at the endemic equilibrium, or a letter of `where`."""
    values: dict[Identifier, _DigitsOrSign] = Field(default_factory=dict)
    """Each index as printed, or just `positive` or `negative`."""
    formulas: Formulas = Field(default_factory=dict)
    """Each index as a formula, which may use R0."""

    uses_values = True

    @property
    def quantity(self) -> str:
        """`of`, without the star of an equilibrium."""
        return self.of if self.of in self.where else self.of.rstrip(STAR)

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        with check.at("of").reporting():
            known = [*R0_NAMES, *model.states, *model.definitions, *model.parameters, *self.where]
            require(self.quantity, known, "state or definition")
        check.at("values").keys(self.values, model.parameters, "parameter")
        check.at("formulas").keys(self.formulas, model.parameters, "parameter")
        check.at("formulas").formulas(self.formulas, {*self.known_names(check), *R0_NAMES})
        if not (self.values or self.formulas):
            check.report("there is nothing to check. Add `values` or `formulas`.")

    def claims(self, judge: Judge) -> Iterator[Claim]:
        rows = [
            judge.row(name, "sign", value)
            if isinstance(value, str)
            else _number(judge, name, "value", value)
            for name, value in self.values.items()
        ]
        decimals = {name: n for name, expr in self.formulas.items() if (n := plain_number(expr))}
        rows += [_number(judge, name, "formula", number) for name, number in decimals.items()]
        others = (name for name in self.formulas if name not in decimals)
        formulas = [judge.row(name, "formula", to_text(self.formulas[name])) for name in others]
        yield from judge.on_indices(rows, formulas)


def _number(judge: Judge, name: str, at: str, number: PrintedNumber) -> Claim:
    """Papers write 1 for 1.0000, and by its digits alone that would match an index of 0.5."""
    row = judge.number(name, at, number, "index")
    is_bare = number.unit == 1 and number.digits <= 1
    return replace(row, number=PrintedNumber.of(f"{number.value}.0")) if is_bare else row
