"""`kind: hamiltonian`, `adjoint` and `control_law`: Pontryagin's conditions, as identities."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.model.expression import Expr, names
from epirepro.model.model import Model
from epirepro.model.tokens import STAR
from epirepro.paper.control_checks import controlled_model
from epirepro.paper.cross_checks import Check
from epirepro.paper.model_checks import check_size
from epirepro.paper.schema.fields import Expression, Formulas

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


class ControlKind(SymbolicKind):
    """It is about the model of the section `control`, and its formulas may name costates."""

    restates_model = True
    keeps_symbols = True

    @property
    @abstractmethod
    def parts(self) -> Mapping[tuple[str, ...], Expr]:
        """Each formula, by its place in the entry."""

    def check(self, check: Check, model: Model) -> None:
        from epirepro.audit.pontryagin.costates import costate_names

        if (controlled := controlled_model(check, self)) is None:
            return
        section, formulas = check.paper.spec.control, [*self.parts.values(), *self.where.values()]
        assert section
        known = self.known_names(check)
        used = [*names(*formulas), *(place[-1] for place in self.parts)]
        costates = costate_names(controlled.states, section.costates, set(used) - known)
        known |= {*costates, *section.costates.values()}
        known |= {name for name in used if name.rstrip(STAR) in known}
        check.at("where").formulas(self.where, known)
        with check.at("where").reporting():
            check_size(controlled, self.where)
        for place, expr in self.parts.items():
            check.at(*place).names(expr, known)
        self.check_keys(check, [*controlled.states, *costates], [*section.variables])

    def check_keys(self, check: Check, states: list[str], controls: list[str]) -> None:
        """`states` has the names of their costates too."""

    def claims(self, judge: Judge) -> list[Claim]:
        return judge.on_control(self)


class HamiltonianEntry(ControlKind):
    """The Hamiltonian of the control problem."""

    kind: Literal["hamiltonian"]
    formula: Expression
    """As printed, with each state's derivative written out."""

    is_one_formula = True

    @property
    def parts(self) -> Mapping[tuple[str, ...], Expr]:
        return {("formula",): self.formula}


class AdjointEntry(ControlKind):
    """The adjoint equations of the control problem."""

    kind: Literal["adjoint"]
    equations: Formulas
    """The right-hand side for each state's costate, under the name of either."""
    negated: bool | None = None
    """Whether the left-hand sides are printed as -dλ/dt. By default, either is accepted."""

    @property
    def parts(self) -> Mapping[tuple[str, ...], Expr]:
        return {("equations", key): expr for key, expr in self.equations.items()}

    def check_keys(self, check: Check, states: list[str], controls: list[str]) -> None:
        check.at("equations").keys(self.equations, states, "state")


class ControlLawEntry(ControlKind):
    """The optimal controls in terms of the states and costates."""

    kind: Literal["control_law"]
    equations: Formulas = Field(default_factory=dict)
    """Each control's formula, bare or inside min and max."""
    switching: Formulas = Field(default_factory=dict)
    """Each control's switching function, or ∂H/∂u."""

    @property
    def parts(self) -> Mapping[tuple[str, ...], Expr]:
        tables = {"equations": self.equations, "switching": self.switching}
        return {(name, key): expr for name, table in tables.items() for key, expr in table.items()}

    def check_keys(self, check: Check, states: list[str], controls: list[str]) -> None:
        if not self.parts:
            check.report("give `equations` or `switching`.")
        for name, key in self.parts:
            if key.rstrip(STAR) not in controls:
                check.at(name).keys({key: None}, controls, "control")
