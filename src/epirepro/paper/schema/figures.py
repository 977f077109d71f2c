"""The figures that a paper shows."""

from typing import Literal

from pydantic import Field

from epirepro.model.expression import Number
from epirepro.paper.schema.fields import Constant, Formulas, Identifier, Positive
from epirepro.paper.schema.models import MethodRef, Variant


class Panel(Variant):
    """One pair of axes, with a curve for each combination of what it lists."""

    states: list[Identifier] = Field(default_factory=list)
    """States or definitions to draw. The default is every state."""
    methods: list[MethodRef] = Field(default_factory=list)
    """Methods to draw. The default is `reference`."""
    printed: list[str] = Field(default_factory=list)
    """Keys of printed series or digitised curves, to draw as they stand."""
    sweep: dict[Identifier, list[Constant]] = Field(default_factory=dict, max_length=1)
    """A parameter and the values to give it."""
    scenarios: list[str] = Field(default_factory=list)
    """Keys of scenarios to compare."""
    readings: list[str] = Field(default_factory=list)
    """Keys of readings to compare; `base` is the model itself."""
    starts: list[Formulas] = Field(default_factory=list)
    """Initial values to compare, each a mapping like `set`."""
    until: Positive | None = None
    """The last time, if not the figure's."""
    title: str = ""
    """A few words above the axes."""
    log: bool = False
    """Use a logarithmic vertical axis."""
    log_time: bool = False
    """Use a logarithmic axis of time, for a start that is much faster than the rest."""
    own_range: bool = False
    """Do not share the vertical range with other panels of the same states and times."""

    def cases(self) -> list[Variant]:
        """The variants of the model that the panel compares; a single one if it compares none."""
        swept = [{name: Number(value)} for name, values in self.sweep.items() for value in values]
        return [
            *(Variant.model_construct(set=values) for values in (*swept, *self.starts)),
            *(Variant(scenario=key) for key in self.scenarios),
            *(Variant(reading=key) for key in self.readings),
        ] or [Variant()]


class Figure(Variant):
    caption: str = ""
    """What it shows, in your own words."""
    kind: Literal["curves", "flow", "phase", "sensitivity", "contour", "bifurcation"] = "curves"
    """What it draws. The default is curves over time."""
    panels: list[Panel] = Field(default_factory=lambda: [Panel()], min_length=1, max_length=24)
    """Its panels. The default is one, with every state."""
    until: Positive | None = None
    """The last time, if not the paper's horizon."""
    assumptions: list[str] = Field(default_factory=list)
    """Keys of the assumptions that it rests on."""
    of: Identifier | None = None
    """For `sensitivity`: R0, which is the default, or a state at the endemic equilibrium."""
    printed: str | None = None
    """For `sensitivity`: the key of printed indices to draw beside ours."""
    over: dict[Identifier, tuple[Constant, Constant]] = Field(default_factory=dict)
    """For `contour`: two parameters, across and then up, each with its range."""
    parameter: Identifier | None = None
    """For `bifurcation`: the one to vary. The default is a rate of transmission."""

    @property
    def has_panels(self) -> bool:
        return self.kind in ("curves", "phase")
