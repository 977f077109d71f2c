"""A number computed from a paper's results, which a statement or a printed value is about."""

from typing import Literal

from pydantic import Field

from epirepro.paper.schema.fields import Expression, Positive
from epirepro.paper.schema.models import MethodRef, Variant

R0_NAMES = ("R0", "R_0")

Take = Literal[
    "final", "max", "min", "time_of_max", "time_of_min",
    "mean", "integral", "max_slope", "min_slope"
]  # fmt: skip
OfControl = Literal[
    "cost", "spending", "cases", "averted", "efficiency", "acer", "icer", "optimal", "none"
]  # fmt: skip


class Outcome(Variant):
    """A number that follows from the model alone. Give `of`, `analysis` or `control`."""

    of: Expression | None = None
    """A formula in states, parameters and t, along the reference solution."""
    analysis: Literal["R0", "growth_rate"] | None = None
    """R0, or the largest real part of an eigenvalue at the disease-free equilibrium."""
    take: Take = "final"
    """How it is reduced over time."""
    until: Positive | None = None
    """The last time, if not the paper's horizon."""
    at: Literal["endemic", "disease_free"] | None = None
    """Take `of` at this equilibrium, and not along the solution."""
    control: OfControl | None = None
    """An outcome of the optimal control. `optimal` and `none` take `of` with or without it."""
    versus: str | None = None
    """For `icer`: the key of the other strategy, if not the one that averts the next most."""

    @property
    def is_solved(self) -> bool:
        """Whether it is a formula along the solution."""
        return self.of is not None and self.at is None and self.control is None


class Quantity(Outcome):
    """A number computed from results. Give one of `of`, `error`, `printed` and `analysis`."""

    error: MethodRef | None = None
    """A method, for its largest true error in percent."""
    printed: str | None = None
    """The key of a table, for its printed rows. Of several columns, the largest result counts."""
    label: str = ""
    """What it is, in plain words. The default is made from the other keys."""
    columns: list[str] = Field(default_factory=list)
    """The states that `error` looks at, or the columns that `printed` does. The default is all."""
