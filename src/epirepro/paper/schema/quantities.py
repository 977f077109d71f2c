"""A number computed from a paper's results, which a statement or a printed value is about."""

from typing import Literal

from pydantic import Field

from epirepro.paper.schema.fields import Expression, Positive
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
    label: str = ""
    """What it is, in plain words. The default is made from the other keys."""
    take: Take = "final"
    """How `of` or `printed` is reduced over time."""
    until: Positive | None = None
    """The last time, if not the paper's horizon."""
    columns: list[str] = Field(default_factory=list)
    """The states that `error` looks at, or the columns that `printed` does. The default is all."""
