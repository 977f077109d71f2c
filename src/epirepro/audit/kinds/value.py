"""`kind: value`. One printed number, such as a peak, its time or a final size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import Kind
from epirepro.model.expression import TIME, Name, names
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.quantity_checks import check_quantity, r0_names
from epirepro.paper.schema.fields import Digits
from epirepro.paper.schema.quantities import Quantity

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


class ValueEntry(Kind, Quantity):
    """Any quantity that a statement could be about, as printed."""

    kind: Literal["value"]
    value: Digits
    """The number, as printed."""

    is_one_formula = True
    uses_values = True

    def check(self, check: Check, model: Model) -> None:
        check_quantity(check, with_r0(self, model))

    def claims(self, judge: Judge) -> Iterator[Claim]:
        quantity = with_r0(self, judge.model)
        item = to_text(quantity.of) if quantity.of else quantity.analysis or quantity.printed
        at = self.at or (self.take if quantity.of or self.printed else "value")
        row = judge.number(item or self.control or "error", at, self.value, "value")
        yield from judge.on_value(row, quantity)


def with_r0(quantity: Quantity, model: Model) -> Quantity:
    """R0 in `of` means the reproduction number, unless the model has that name."""
    of = quantity.of
    if of is None or quantity.control or not r0_names(of, model):
        return quantity
    if isinstance(of, Name):
        return quantity.model_copy(update={"of": None, "analysis": "R0"})
    if quantity.at or not {*model.states, TIME.name}.isdisjoint(names(model.resolve(of))):
        return quantity
    # Like R0 itself, a formula in R0 and the parameters belongs to the disease-free point.
    return quantity.model_copy(update={"at": "disease_free", "take": "final", "until": None})
