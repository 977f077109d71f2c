"""An SBML model in its own terms, free of libsbml and of the differences between levels.

In these formulas a species stands for what it does in SBML: usually its concentration.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from epirepro.model.expression import Expr
from epirepro.sbml.rewriting import Namespace


@dataclass
class Species:
    size: Expr  # of its compartment
    is_amount: bool  # whether formulas mean its amount
    initial_amount: Expr | None = None  # if that is what is given, although they do not
    flux: Expr | None = None  # amount per time; None if reactions may not change it


@dataclass
class SbmlQuantity:
    """A compartment, species, parameter, stoichiometry or the rate of a reaction."""

    label: str = ""
    value: Expr | None = None  # at t = 0
    rule: Expr | None = None
    rate: Expr | None = None
    species: Species | None = None

    @property
    def concentration(self) -> Species | None:
        """The species, if formulas mean its concentration."""
        return self.species if self.species and not self.species.is_amount else None

    @property
    def flux(self) -> Expr | None:
        return self.species.flux if self.species else None


@dataclass
class SbmlEvent:
    name: str
    trigger: Expr
    assign: dict[str, Expr]
    priority: Expr | None
    delay: Expr | None
    may_fire_at_start: bool
    uses_values_from_trigger_time: bool

    def rewritten(self, change: Callable[[Expr], Expr]) -> "SbmlEvent":
        return replace(
            self,
            trigger=change(self.trigger),
            priority=self.priority and change(self.priority),
            delay=self.delay and change(self.delay),
            assign={name: change(value) for name, value in self.assign.items()},
        )


@dataclass
class Network:
    title: str
    namespace: Namespace
    names: dict[str, str]  # of each SBML id
    quantities: dict[str, SbmlQuantity] = field(default_factory=dict)
    compartments: list[str] = field(default_factory=list)
    events: list[SbmlEvent] = field(default_factory=list)
