"""`kind: eigenvalues`. Each must be one of the Jacobian's, and none of those serves twice."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.located import TEXT, LocatedKind, read_with_stars
from epirepro.errors import InputError
from epirepro.model.expression import Expr, names
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.model.tokens import normalise
from epirepro.paper.cross_checks import Check
from epirepro.paper.printed import PrintedNumber, parse_number
from epirepro.paper.schema.fields import Parse

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

IMAGINARY = "i"

_SIZE = r"[0-9.,]+(?:[eE][-+]?[0-9]+|\*10\^(?:\([-+]?[0-9]+\)|[-+]?[0-9]+))?"
_COMPLEX = re.compile(
    rf"(?P<real>[-+]?{_SIZE}(?=[-+]|$))?"
    rf"(?:(?P<sign>[-+]?)(?:(?P<before>{_SIZE})\*?[ijI]|[ij]\*?(?P<after>{_SIZE})))?"
)


class Eigenvalue(NamedTuple):
    """A formula, or else the digits of a number."""

    formula: Expr | None = None
    real: PrintedNumber | None = None
    imaginary: PrintedNumber | None = None

    @property
    def text(self) -> str:
        if self.formula is not None:
            return to_text(self.formula)
        parts = [
            part.text + unit for part, unit in ((self.real, ""), (self.imaginary, "i")) if part
        ]
        return " + ".join(parts).replace("+ -", "- ")


def _eigenvalue(text: str, read: Parse) -> Eigenvalue:
    found = _COMPLEX.fullmatch(re.sub(r"(?<![0-9])\s+|\s+(?![0-9])", "", normalise(text)))
    if found and found[0]:
        size = found["before"] or found["after"]
        real = parse_number(found["real"]) if found["real"] else None
        return Eigenvalue(None, real, parse_number(found["sign"] + size) if size else None)
    formula = read(text)
    with suppress(InputError):  # it is no one number
        if not names(formula) and (number := parse_number(text)).unit:
            return Eigenvalue(real=number)
    return Eigenvalue(formula)


def _eigenvalues(text: str, read: Parse) -> tuple[Eigenvalue, ...]:
    """With ±, a pair."""
    text = re.sub(r"\+/[-−]|\\pm\b", "±", text)
    signed = (text.translate(str.maketrans("±∓", signs)) for signs in ("+-", "-+"))
    return tuple(_eigenvalue(each, read) for each in dict.fromkeys(signed))


class EigenvaluesEntry(LocatedKind):
    """Eigenvalues of the Jacobian at an equilibrium."""

    kind: Literal["eigenvalues"]
    values: list[Annotated[tuple[Eigenvalue, ...], read_with_stars(_eigenvalues), TEXT]]
    """Numbers or formulas, in any order and perhaps not all. One with ± is a pair."""

    uses_values = True

    @property
    def listed(self) -> list[Eigenvalue]:
        return [value for pair in self.values for value in pair]

    def known_names(self, check: Check) -> set[str]:
        return {*super().known_names(check), IMAGINARY}

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        if not self.values:
            check.at("values").report("there is nothing to check. List the eigenvalues.")
        for index, (value, *_) in enumerate(self.values):
            if value.formula is not None:
                check.at("values", index).names(value.formula, self.known_names(check))

    def formulas(self) -> list[Expr]:
        return [value.formula for value in self.listed if value.formula is not None]

    def unjudged(self, judge: Judge) -> list[Claim]:
        return [
            Claim(
                judge.key,
                f"eigenvalue {count}",
                "",
                value.text,
                "",
                "uncheckable",
                kind="formula" if value.formula else "complex" if value.imaginary else "value",
                number=None if value.imaginary else value.real,
            )
            for count, value in enumerate(self.listed, start=1)
        ]
