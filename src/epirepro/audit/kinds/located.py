"""What the kinds that are judged at an equilibrium share: `at`, and the names R0 and S*."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    Field,
    PlainValidator,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
)

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.audit.kinds.equilibrium import EquilibriumEntry
from epirepro.errors import InputError
from epirepro.model.expression import Expr, Name
from epirepro.model.model import Model
from epirepro.model.parser import parse
from epirepro.model.tokens import STAR
from epirepro.paper.cross_checks import Check
from epirepro.paper.paper import require
from epirepro.paper.schema.fields import Formulas, Identifier, Parse, Section, one_value

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

DISEASE_FREE, ENDEMIC = "disease_free", "endemic"
R0_NAMES = ("R0", "R_0")
TEXT = WithJsonSchema({"type": ["string", "number"]})


def read_with_stars(reader: Callable[[str, Parse], Any]) -> PlainValidator:
    """Where `at` names an equilibrium, `S*` is a name without being defined."""

    def validate(value: Any, info: ValidationInfo) -> Any:
        with_stars = isinstance(info.data.get("at", ""), str)
        read = partial(info.context, with_stars=with_stars) if info.context else parse
        try:
            return reader(one_value(value), read)
        except InputError as error:
            raise ValueError(str(error)) from None

    return PlainValidator(validate)


def _or_name(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    return value if isinstance(value, str) else validate(value)


Starred = Annotated[Expr, read_with_stars(lambda text, read: read(text)), TEXT]
if TYPE_CHECKING:
    At = Formulas | str
else:
    At = Annotated[
        Formulas, WrapValidator(_or_name), WithJsonSchema({"type": ["string", "object"]})
    ]


class _Placed(Section):
    """As the last base it puts `at` first, so that the formulas are read in its light."""

    at: At = DISEASE_FREE
    """A point, `disease_free`, `endemic`, or the key of a printed equilibrium."""


class LocatedKind(SymbolicKind, _Placed):
    """Its formulas hold at an equilibrium. The package `stability` judges them."""

    where: dict[Identifier, Starred] = Field(default_factory=dict)
    """Abbreviations that the formulas use."""

    @abstractmethod
    def formulas(self) -> list[Expr]:
        """All that it prints in symbols."""

    @abstractmethod
    def unjudged(self, judge: Judge) -> list[Claim]:
        """The rows that stand for it if it cannot be judged."""

    def open_parameters(self, model: Model) -> list[Expr]:
        """Those that it is about at any value, though its formulas may not name them."""
        return []

    def place(self, model: Model) -> Mapping[str, Expr] | str:
        return DISEASE_FREE if self.at is None else self.at

    def claims(self, judge: Judge) -> list[Claim]:
        return judge.attempt(partial(judge.on_stability, self), self.unjudged(judge))

    def known_names(self, check: Check) -> set[str]:
        known = super().known_names(check)
        return {*known, *(name + STAR for name in check.all_names), *R0_NAMES}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        if isinstance(self.at, str):
            entries = check.paper.spec.printed.items()
            keys = [key for key, entry in entries if isinstance(entry, EquilibriumEntry)]
            with check.at("at").reporting():
                require(self.at, [DISEASE_FREE, ENDEMIC, *keys], "equilibrium")
        elif self.at:
            check.at("at").keys(self.at, model.states, "state")
            check.at("at").formulas(self.at, SymbolicKind.known_names(self, check))


class CriticalKind(LocatedKind):
    """It is about the value of one parameter at which R0 = 1."""

    parameter: Identifier
    """The parameter that is varied."""

    def open_parameters(self, model: Model) -> list[Expr]:
        return [Name(self.parameter)]

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        with check.at("parameter").reporting():
            require(self.parameter, model.parameters, "parameter")
        if self.at != DISEASE_FREE:
            check.at("at").report("this kind is about the disease-free equilibrium. Remove `at`.")
