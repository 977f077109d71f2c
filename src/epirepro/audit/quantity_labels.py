"""A quantity in plain words, such as "average exposed humans (no control)"."""

from epirepro.digits import exact_text
from epirepro.model.expression import Call, Expr, Name, Number, names
from epirepro.model.text import to_text
from epirepro.paper.paper import Paper
from epirepro.paper.schema.quantities import R0_NAMES, Quantity
from epirepro.wording import listed

TAKES = {
    "final": "final value",
    "max": "largest value",
    "min": "smallest value",
    "time_of_max": "time of the peak",
    "time_of_min": "time of the lowest value",
    "mean": "average",
    "max_slope": "largest slope",
    "min_slope": "smallest slope",
}
_OF_CONTROL = {
    "cost": "objective at a local optimum",
    "spending": "cost of the controls",
    "cases": "cases under control",
    "averted": "cases averted",
    "efficiency": "percentage of cases averted",
    "acer": "cost for each case averted",
    "icer": "incremental cost for each case averted",
}
_UNDER = {"optimal": " under optimal control", "none": " without control"}
_ANALYSES = {"R0": "R0", "growth_rate": "growth rate of a small outbreak"}


def quantity_label(paper: Paper, quantity: Quantity) -> str:
    """Its own label says what is measured. The case in which it is measured is added."""
    case = ", ".join(_case(paper, quantity))
    return (quantity.label or measure_label(paper, quantity)) + f" ({case})" * bool(case)


def measure_label(paper: Paper, quantity: Quantity) -> str:
    take = TAKES.get(quantity.take, quantity.take.replace("_", " "))
    take = f"{quantity.at.replace('_', '-')} level" if quantity.at else take
    until = f" up to t = {exact_text(quantity.until)}" if quantity.until else ""
    columns = listed(quantity.columns)
    if quantity.control in _OF_CONTROL:
        return _OF_CONTROL[quantity.control]
    until += _UNDER.get(str(quantity.control), "")
    if quantity.of is not None:
        if quantity.at == "disease_free" and set(R0_NAMES).intersection(names(quantity.of)):
            take = "value"
        meanings = paper.spec.model.labels
        meaning = meanings.get(quantity.of.name) if isinstance(quantity.of, Name) else None
        return f"{take} of {meaning or to_text(quantity.of)}{until}"
    if quantity.error is not None:
        within = f" in {columns}" * bool(columns)
        return f"largest error of {paper.method_label(quantity.error)}{within}{until}, in percent"
    if quantity.printed is not None:
        which = columns if len(quantity.columns) == 1 else "the highest column"
        return f"{take} of {which} in {paper.source_label(quantity.printed)}"
    return _ANALYSES.get(str(quantity.analysis), str(quantity.analysis))


def _case(paper: Paper, quantity: Quantity) -> list[str]:
    parts = [_setting(name, value) for name, value in quantity.set.items()]
    if quantity.scenario is not None:
        parts.insert(0, paper.scenario(quantity.scenario).label or quantity.scenario)
    if reading := paper.spec.readings.get(quantity.reading or ""):
        parts.insert(0, reading.label or str(quantity.reading))
    return parts


def _setting(name: str, value: Expr) -> str:
    own = Name(name)
    match value:
        case Call("*", (Number() as factor, other) | (other, Number() as factor)) if other == own:
            return f"{name} times {to_text(factor)}"
        case Call("/", (other, Number() as divisor)) if other == own:
            return f"{name} divided by {to_text(divisor)}"
    return f"{name} {'changed to' if name in names(value) else '='} {to_text(value)}"
