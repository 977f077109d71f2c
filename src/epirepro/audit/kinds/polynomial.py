"""`kind: polynomial`. It is judged up to a constant factor, coefficient by coefficient."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.located import DISEASE_FREE, ENDEMIC, TEXT, LocatedKind, read_with_stars
from epirepro.errors import InputError
from epirepro.model.expression import Expr, Name, names, substitute, written_out
from epirepro.model.model import Model
from epirepro.model.powers import coefficients, factors_in
from epirepro.model.text import to_text
from epirepro.model.tokens import STAR
from epirepro.paper.cross_checks import Check
from epirepro.paper.paper import require
from epirepro.paper.schema.fields import Identifier, Parse

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


def _left_side(text: str, read: Parse) -> Expr:
    return read(re.sub(r"=\s*0\s*$", "", text))


class PolynomialEntry(LocatedKind):
    """The characteristic polynomial or a factor of it, or the equation of the endemic points."""

    kind: Literal["polynomial"]
    of: Literal["characteristic", "endemic"]
    """Whether its roots are eigenvalues, or the values of `variable` at the endemic equilibria."""
    variable: Identifier
    """Its unknown. For `endemic`, a state or a definition such as the force of infection."""
    formula: Annotated[Expr, read_with_stars(_left_side), TEXT]
    """The polynomial, as printed, with or without `= 0`."""

    uses_values = True

    @property
    def unknown(self) -> str:
        """The variable, without the star of an equilibrium."""
        return self.variable if self.variable in self.where else self.variable.rstrip(STAR)

    def place(self, model: Model) -> Mapping[str, Expr] | str:
        return ENDEMIC if self.of == "endemic" and self.at == DISEASE_FREE else self.at

    def factors(self) -> list[list[Expr]]:
        """The coefficients of each factor as it is printed, from the constant term up."""
        twins = {self.unknown + STAR * count: Name(self.unknown) for count in (1, 2)}
        if self.of != "endemic":  # λ* may be a force of infection, beside an eigenvalue λ
            twins = {self.variable: Name(self.unknown)}
        where = {n: substitute(e, twins) for n, e in self.where.items() if n != self.unknown}
        # Only the letters that hide the variable are written out.
        hiding = {n: where[n] for n, e in written_out(where).items() if self.unknown in names(e)}
        formula = substitute(substitute(self.formula, twins), written_out(hiding))
        parts = [formula] if self.of == "endemic" else factors_in(formula, self.unknown)
        return [coefficients(part, self.unknown) for part in parts]

    def known_names(self, check: Check) -> set[str]:
        return {*super().known_names(check), self.variable, self.unknown}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        check.at("formula").names(self.formula, self.known_names(check))
        if self.of == "endemic":
            with check.at("variable").reporting():
                known = [*model.states, *model.definitions, *self.where]
                require(self.unknown, known, "state or definition")
        with check.at("formula").reporting():
            if all(len(factor) < 2 for factor in self.factors()):
                raise InputError(f"`{self.variable}` is not in the formula. Correct `variable`.")

    def formulas(self) -> list[Expr]:
        return [coefficient for factor in self.factors() for coefficient in factor]

    def unjudged(self, judge: Judge) -> list[Claim]:
        return [judge.row("the polynomial", "", to_text(self.formula))]
