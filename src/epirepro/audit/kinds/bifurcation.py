"""`kind: bifurcation`. Its direction at R0 = 1, and Castillo-Chavez and Song's a and b."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.located import TEXT, CriticalKind, read_with_stars
from epirepro.errors import InputError
from epirepro.model.expression import Expr
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.printed import parse_number, sign_word
from epirepro.paper.schema.fields import Identifier, Parse

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


def components(states: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Each name such as w2 or v_2, its vector and its state."""
    for count, state in enumerate(states, start=1):
        for vector in "wv":
            yield f"{vector}{count}", vector, state
            yield f"{vector}_{count}", vector, state


def _coefficient(text: str, read: Parse) -> Expr | str:
    with suppress(InputError):  # as one number, it may have lost the height of its exponent
        return read(parse_number(text).text)
    return sign_word(text) or read(text)


Coefficient = Annotated[Expr | str, read_with_stars(_coefficient), TEXT]


class BifurcationEntry(CriticalKind):
    """In formulas, w1, w2, ... and v1, v2, ... are the right and the left eigenvector."""

    kind: Literal["bifurcation"]
    direction: Literal["forward", "backward"] | None = None
    """As the paper states it."""
    a: Coefficient | None = None
    """The coefficient whose sign gives the direction, as a number, a formula or just a sign."""
    b: Coefficient | None = None
    """The coefficient with the derivative by the parameter."""
    states: list[Identifier] | None = None
    """The states in the order of the eigenvectors' components, if not the model's."""

    uses_values = True

    @property
    def printed(self) -> dict[str, Expr | str]:
        return {name: e for name, e in (("a", self.a), ("b", self.b)) if e is not None}

    @property
    def coefficients(self) -> dict[str, Expr]:
        """Those that are more than a sign."""
        return {name: e for name, e in self.printed.items() if not isinstance(e, str)}

    def known_names(self, check: Check) -> set[str]:
        states = max((model.states for model in check.paper.readings.values()), key=len)
        return {*super().known_names(check), *(name for name, _, _ in components(states))}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        check.formulas(self.coefficients, self.known_names(check))
        check.at("states").keys(self.states or (), model.states, "state")
        if not (self.direction or self.printed):
            check.report("there is nothing to check. Add `direction`, `a` or `b`.")

    def formulas(self) -> list[Expr]:
        return list(self.coefficients.values())

    def unjudged(self, judge: Judge) -> list[Claim]:
        rows = [
            replace(judge.row(name, "", each), kind="property")
            if isinstance(each, str)
            else judge.row(name, "", to_text(each))
            for name, each in self.printed.items()
        ]
        if self.direction:
            rows.insert(
                0, replace(judge.row("the bifurcation", "", self.direction), kind="property")
            )
        return rows
