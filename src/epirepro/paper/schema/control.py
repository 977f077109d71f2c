"""The paper's problem of optimal control."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator

from epirepro import limits
from epirepro.model.expression import ZERO
from epirepro.model.tokens import normalise
from epirepro.paper.schema.fields import Expression, Formulas, Identifier, Positive
from epirepro.paper.schema.models import Variant

_FORM = "write the bounds as [low, high], such as [0, 1] or [0, inf]."
_INFINITY = ("inf", ".inf", "infinity", "∞")


def _or_absent(*signs: str) -> WrapValidator:
    def validate(value: Any, parse: ValidatorFunctionWrapHandler) -> Any:
        word = normalise(str(value)).lower().replace(" ", "")
        if word == "null" or word in (sign + name for sign in signs for name in _INFINITY):
            return None
        if word.lstrip("+-") in _INFINITY:
            raise ValueError(_FORM)
        return parse(value)

    return WrapValidator(validate)


def _pair(value: Any) -> Any:
    if not isinstance(value, list) or len(value) != 2 or None in value:
        raise ValueError(_FORM)
    return value


_Low = Annotated[Expression, _or_absent("-")]
_High = Annotated[Expression, _or_absent("", "+")]
_Bounds = Annotated[tuple[_Low, _High], BeforeValidator(_pair)]


class ControlSection(Variant):
    variables: dict[Identifier, _Bounds] = Field(min_length=1, max_length=limits.CONTROLS)
    """Parameters that become functions of time, each with its bounds. `inf` is no bound."""
    cost: Expression
    """The integrand of the objective."""
    final_cost: Expression = ZERO
    """What is added to the objective at the end."""
    until: Positive | None = None
    """The final time, if not the paper's horizon."""
    maximise: bool = False
    """Whether the objective is a benefit, to be made greatest."""
    costates: dict[Identifier, Identifier] = Field(default_factory=dict)
    """The name of each state's costate, unless it is a usual one such as lambda_S or p1."""
    strategies: list[str] | None = Field(default=None, max_length=limits.STRATEGIES)
    """Keys of the scenarios to compare. The default is those that set a control."""
    baseline: Formulas = Field(default_factory=dict)
    """The value of a control when nothing is done, if that is not zero."""
    cases: Expression | None = None
    """Its integral counts the cases. The default is the sum of the infected states."""
    spending: Expression | None = None
    """Its integral is what a strategy spends. The default is what the controls add to `cost`."""
    assumptions: list[str] = Field(default_factory=list)
    """Keys of the assumptions that its solution rests on."""
