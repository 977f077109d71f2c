"""What a method is, and the contract for adding one."""

from dataclasses import dataclass
from fractions import Fraction

from epirepro.model.enclosure import EXACTLY_ZERO, Enclosure


@dataclass(frozen=True)
class MethodSpec:
    """A method by name, with the options that it is run with."""

    name: str
    order: int | None = None  # degree, iterate or number of corrections; numerator degree for Padé
    step: Fraction | None = None
    hbar: Fraction | None = None  # homotopy analysis only
    denominator: int | None = None  # Padé only; the default is `order`


REFERENCE = MethodSpec("reference")


@dataclass(frozen=True)
class Term:
    """coefficient * t^power * exp(rate * t)"""

    coefficient: Enclosure
    power: int = 0
    rate: Enclosure = EXACTLY_ZERO


@dataclass(frozen=True)
class Formula:
    """A sum of terms, divided by a second sum whose constant term is 1, if there is one."""

    terms: tuple[Term, ...]
    denominator: tuple[Term, ...] = ()
