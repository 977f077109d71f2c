"""What the paper omits and the file supplies."""

from pydantic import Field

from epirepro import limits
from epirepro.paper.schema.fields import Expression, Formulas, Section
from epirepro.paper.schema.quantities import Take


class Alternative(Section):
    """Another choice that the text allows. It changes each statement that rests on the first."""

    label: str
    """A clause that can follow "if", such as: the symptomatic share stays at 0.31."""
    reading: str | None = None
    """Key of the reading to use instead."""
    set: Formulas = Field(default_factory=dict)
    """Parameters or initial values to use instead."""
    take: Take | None = None
    """How to reduce each formula over time instead."""
    holds: Expression | None = None
    """The condition to test instead, such as one with another tolerance."""


class Assumption(Section):
    """Something that the paper omits and this file supplies."""

    text: str
    """What is assumed."""
    reason: str
    """Why."""
    invented: bool = False
    """Whether it makes up parameter values. Figures that rest on it say so."""
    horizon: bool = False
    """Whether it supplies the file's `horizon`. Statements are then retested on others."""
    alternatives: list[Alternative] = Field(default_factory=list, max_length=limits.ALTERNATIVES)
    """Other choices, under which the statements that rest on it are retested."""
