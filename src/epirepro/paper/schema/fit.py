"""The counts that a paper fits its model to, and what may vary."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, GetPydanticSchema

from epirepro import limits
from epirepro.paper.schema.fields import Constant, Expression, Identifier, Section
from epirepro.paper.schema.models import Variant

NoiseName = Literal["normal", "poisson", "negative_binomial"]
DateOrder = Literal["dmy", "mdy", "ymd"]


class Observed(Section):
    """What a column counts. Give one of `of` and `new`."""

    of: Expression | None = None
    """Prevalence: a formula in states and parameters, at the row's time."""
    new: Expression | None = None
    """Incidence: a flow, summed over the period that ends at the row's time."""


def _by_formula(value: Any) -> Any:
    return {"of": value} if isinstance(value, str) else value


def _pair(value: Any) -> Any:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("two bounds belong here. Write them as [low, high].")
    return value


# Older releases of pydantic lose a section that only `json_schema_input_type` refers to.
_OR_TEXT = GetPydanticSchema(
    get_pydantic_json_schema=lambda schema, own: {"anyOf": [own(schema), {"type": "string"}]}
)
_Observed = Annotated[Observed, BeforeValidator(_by_formula), _OR_TEXT]
_Bounds = Annotated[tuple[Constant, Constant], BeforeValidator(_pair)]


class FitSection(Variant):
    file: str
    """The file of counts, relative to the paper file."""
    observe: dict[str, _Observed] = Field(min_length=1)
    """By heading, what each column counts: a formula, or {new: a flow}."""
    free: dict[Identifier, _Bounds] = Field(min_length=1, max_length=limits.FIT_VALUES)
    """The parameters and initial values to estimate, each with [low, high]."""
    noise: NoiseName = "normal"
    """How the counts scatter about the model. `normal` is least squares."""
    starts: int = Field(default=32, ge=1, le=limits.FIT_STARTS)
    """How many seeded points the search starts from, besides the paper's values."""
    start: str | None = None
    """The date, or the time in the file, that is the model's t = 0."""
    gaps: Literal["missing", "zero", "carried"] = "missing"
    """For incidence, what a period without a row means. `carried` adds it to the next row."""
    time: str | None = None
    """The heading of the times or dates, if it is not a usual one."""
    date_order: DateOrder | None = None
    """The order of day, month and year. Needed only where the file leaves it open."""
    decimal_mark: Literal["point", "comma"] | None = None
    """Needed only where the file leaves it open."""
    encoding: str | None = None
    """The code page of a file that is not Unicode, such as cp1253."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""
    label: str = ""
    """What the paper calls the data, such as Table 2."""
    note: str = ""
    """A remark for the report, such as the source of the counts."""
    assumptions: list[str] = Field(default_factory=list)
    """Keys of the assumptions that the fit rests on."""
