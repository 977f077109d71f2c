"""`kind: lyapunov`. Its printed derivative, and a search for a point where the function grows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.located import ENDEMIC, LocatedKind, Starred
from epirepro.model.expression import (
    COMPARISONS,
    LOGIC,
    ZERO,
    Call,
    Expr,
    Name,
    Number,
    names,
    walk,
)
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.model.tokens import STAR
from epirepro.paper.cross_checks import Check

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

_FROM_ALGEBRA = (0, 0.5, 1, 2)  # as in (S - S*)^2/2


class LyapunovEntry(LocatedKind):
    """A function that claims never to grow. `S*` is a coordinate of the equilibrium `at`."""

    kind: Literal["lyapunov"]
    function: Starred
    """The function, as printed."""
    derivative: Starred | None = None
    """What its derivative along solutions is said to equal."""
    bound: Starred | None = None
    """What that derivative is said not to exceed."""
    when: Starred | None = None
    """The theorem's condition. The default is R0 <= 1, or R0 > 1 at an endemic equilibrium."""
    region: Starred | None = None
    """The condition on the states, if not that of the usual feasible region."""

    def place(self, model: Model) -> Mapping[str, Expr] | str:
        """Without `at`, a function with I* in it is about the endemic equilibrium."""
        used = set(names(self.function, *self.where.values()))
        is_endemic = any(state + STAR in used for state in model.infected)
        return ENDEMIC if is_endemic and "at" not in self.model_fields_set else self.at

    def open_parameters(self, model: Model) -> list[Expr]:
        """A function without numbers, such as E + I, is tied to no values."""
        nodes = (node for e in (*self.formulas(), *self.where.values()) for node in walk(e))
        if any(isinstance(node, Number) and node.value not in _FROM_ALGEBRA for node in nodes):
            return []
        return [Name(name) for name, value in model.parameters.items() if value != ZERO]

    def _printed(self) -> dict[str, Expr]:
        keys = ("function", "derivative", "bound", "when", "region")
        return {key: expr for key in keys if (expr := getattr(self, key)) is not None}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        check.formulas(self._printed(), self.known_names(check))
        for key, expr in (("when", self.when), ("region", self.region)):
            if expr and not (isinstance(expr, Call) and expr.op in (*COMPARISONS, *LOGIC)):
                check.at(key).report(f"`{key}` is no condition. Write one such as `R0 <= 1`.")

    def formulas(self) -> list[Expr]:
        return list(filter(None, [self.function, self.derivative, self.bound]))

    def unjudged(self, judge: Judge) -> list[Claim]:
        printed = (("the derivative", self.derivative), ("the bound", self.bound))
        rows = [judge.row(item, "", to_text(expr)) for item, expr in printed if expr]
        sign = judge.row("the function's rate of change", "", "never positive")
        return [*rows, replace(sign, kind="property")]
