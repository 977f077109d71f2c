"""The paper's testable statements, and the uncertainty under which they are tested."""

from fractions import Fraction

from pydantic import Field

from epirepro.paper.schema.fields import (
    Clause,
    Constant,
    Expression,
    FigureKey,
    Identifier,
    Section,
)
from epirepro.paper.schema.quantities import Quantity


class Statement(Section):
    text: str
    """What the paper asserts, in your own words."""
    source: str = ""
    """Where it does so."""
    quantities: dict[Identifier, Quantity] = Field(default_factory=dict)
    """Named numbers to compute."""
    holds: Expression | None = None
    """A condition on the quantities that is true if the statement is."""
    for_some_time: bool = False
    """Whether it is claimed only for some first stretch of time, which the audit then finds."""
    for_any_values: bool = False
    """Whether it is claimed for any values, so that invented ones can refute it."""
    follows_from: str | None = None
    """Key of a printed entry or a statement with the same fault. The two make one finding."""
    note: str = ""
    """A remark of yours for the report, such as why the paper's result survives."""
    figures: list[FigureKey] = Field(default_factory=list)
    """Keys of the figures that show it. The default is those that `source` names."""
    uncheckable: Clause = ""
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
