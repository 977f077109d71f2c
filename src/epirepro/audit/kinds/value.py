"""`kind: value`. One printed number, such as a peak, its time or a final size."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import Kind
from epirepro.model.expression import Name
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.model_checks import known_names
from epirepro.paper.quantity_checks import check_quantity
from epirepro.paper.schema.fields import Digits
from epirepro.paper.schema.quantities import R0_NAMES, Quantity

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
    """`of: R0` means the reproduction number, unless the model has that name."""
    of = quantity.of
    if isinstance(of, Name) and of.name in R0_NAMES and of.name not in known_names(model):
        return quantity.model_copy(update={"of": None, "analysis": "R0"})
    return quantity
