"""Check that the `fit` section refers to things that exist, and read its counts."""

from epirepro.model.expression import TIME
from epirepro.paper.counts import Counts, read_counts
from epirepro.paper.cross_checks import Check
from epirepro.paper.locations import referenced_file
from epirepro.paper.model_checks import known_names
from epirepro.paper.schema.fit import FitSection

_LARGEST_BOUND = 10**100


def checked_counts(check: Check, section: FitSection) -> Counts | None:
    """None if there is a fault, which is then on record."""
    check.assumptions(section.assumptions)
    if (model := check.model(section)) is None:
        return None
    check.at("free").keys(section.free, [*model.parameters, *model.states], "parameter or state")
    for name, (low, high) in section.free.items():
        if low >= high:
            check.at("free", name).report("write the bounds as [low, high], with low below high.")
        elif any(b and not 1 / _LARGEST_BOUND < abs(b) < _LARGEST_BOUND for b in (low, high)):
            check.at("free", name).report("keep each bound between 1e-100 and 1e100, or at 0.")
    for name, observed in section.observe.items():
        given = [formula for formula in (observed.of, observed.new) if formula is not None]
        if len(given) != 1:
            check.at("observe", name).report("give one formula, or one flow as {new: ...}.")
            return None
        check.at("observe", name).names(given[0], [*known_names(model), TIME.name])
    with check.at("file").reporting():
        path = referenced_file(check.paper.path, section.file)
        return read_counts(path, section, check.paper.spec.model.time_unit)
    return None
