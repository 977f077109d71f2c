"""The paper's testable statements, and the uncertainty under which they are tested."""

from fractions import Fraction
from typing import Literal

from pydantic import Field

from epirepro.paper.schema.fields import Constant, Expression, Identifier, Positive, Section
from epirepro.paper.schema.models import MethodRef, Variant

Take = Literal["final", "max", "min", "mean", "max_slope", "min_slope"]


class Quantity(Variant):
    """A number computed from results. Give one of `of`, `error`, `printed` and `analysis`."""

    of: Expression | None = None
    """A formula in states, parameters and t, along the reference solution."""
    error: MethodRef | None = None
    """A method, for its largest true error in percent."""
    printed: str | None = None
    """The key of a table, for its printed rows. Of several columns, the largest result counts."""
    analysis: Literal["R0", "growth_rate"] | None = None
    """R0, or the largest real part of an eigenvalue at the disease-free equilibrium."""
    take: Take = "final"
    """How `of` or `printed` is reduced over time."""
    until: Positive | None = None
    """The last time, if not the paper's horizon."""
    columns: list[str] = Field(default_factory=list)
    """The states that `error` looks at, or the columns that `printed` does. The default is all."""


class Statement(Section):
    text: str
    """What the paper asserts, in your own words."""
    source: str = ""
    """Where it does so."""
    quantities: dict[Identifier, Quantity] = Field(default_factory=dict)
    """Named numbers to compute."""
    holds: Expression | None = None
    """A condition on the quantities that is true if the statement is."""
    uncheckable: str = ""
    """What the paper omits, if that makes the statement impossible to judge."""
    assumptions: list[str] = Field(default_factory=list)
    """Keys of the assumptions that its audit rests on."""


class Uncertainty(Section):
    spread: Constant = Fraction(1, 5)
    """Each numerical parameter without a range varies by this share of its value."""
    ranges: dict[Identifier, tuple[Constant, Constant]] = Field(default_factory=dict)
    """Lowest and highest values of single parameters."""
    fixed: list[Identifier] = Field(default_factory=list)
    """Parameters that do not vary."""
    draws: int | None = Field(default=None, ge=16, le=2**24)
    """The base sample size, rounded up to a power of two."""
    seed: int = Field(default=0, ge=0)
    """Seed of the quasi-random sample."""
