"""`kind: equations`. Each right-hand side must be the model's, as an identity."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.model.calculus import derivative_along
from epirepro.model.expression import Name
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.schema.fields import Formulas
from epirepro.paper.schema.models import MethodRef, MethodSection
from epirepro.typeset import latex_name

if TYPE_CHECKING:
    from epirepro.analysis.vector_field import VectorField
    from epirepro.audit.judge import Judge
    from epirepro.audit.symbols import Symbols


class EquationsEntry(SymbolicKind):
    """Right-hand sides that claim to restate the model."""

    kind: Literal["equations"]
    equations: Formulas
    """The derivative of each state, or of a definition such as the total N, as printed."""
    method: MethodRef | None = None
    """Compare with the linear problem that this method solves, instead of the model."""

    restates_model = True

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        check.at("method").method(self.method)
        place = check.at("equations")
        place.keys(self.equations, [*model.states, *model.definitions], "state")
        place.formulas(self.equations, self.known_names(check))

    def claims(self, judge: Judge) -> list[Claim]:
        rows = (judge.row(state, "", to_text(expr)) for state, expr in self.equations.items())
        return judge.attempt(partial(self._compared, judge.symbols(self.equations.values())), rows)

    def _compared(self, symbols: Symbols) -> Iterator[Claim]:
        field, against = stated_problem(symbols, self.method)
        for state, printed in self.equations.items():
            rate = field.rates.get(state) or derivative_along(
                symbols.meaning(Name(state)), field.rates
            )
            # The model's own layout is best, unless a sum, a dropped state or a method litters it.
            is_tidy = state in field.states and not (self.method or symbols.foreign)
            correct = rate if is_tidy else symbols.readable(rate)
            row = symbols.judge.row(state, "", to_text(printed), against)
            claim = symbols.compared(row, printed, correct)
            left = rf"\frac{{d{latex_name(state)}}}{{dt}}"
            yield replace(claim, latex=claim.latex and f"{left} = {claim.latex}")


def stated_problem(symbols: Symbols, method: MethodSection | None) -> tuple[VectorField, str]:
    """The equations that an entry is about, and a few words for them."""
    if method is None:
        return symbols.field, "the model's equations"
    paper = symbols.judge.paper
    words = f"the linear problem of {paper.method_label(method)}"
    return symbols.problem(paper.method(method)), words
