"""Check that the section `control` refers to things that exist."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.expression import CONSTANTS, names
from epirepro.model.model import Model
from epirepro.paper.model_checks import known_names
from epirepro.paper.schema.control import ControlSection
from epirepro.paper.schema.models import Variant
from epirepro.paper.schema.quantities import Outcome

if TYPE_CHECKING:
    from epirepro.paper.cross_checks import Check


def check_control(check: Check, section: ControlSection) -> None:
    check.assumptions(section.assumptions)
    if (model := check.model(section)) is None:
        return
    controls, known = section.variables, known_names(model)
    check.at("variables").keys(controls, model.parameters, "parameter")
    constants = [*(name for name in model.parameters if name not in controls), *CONSTANTS]
    for name, bounds in controls.items():
        for bound in filter(None, bounds):
            check.at("variables", name).names(bound, constants)
    for key in ("cost", "final_cost", "cases", "spending"):
        if expr := getattr(section, key):
            check.at(key).names(expr, known)
    check.at("baseline").keys(section.baseline, controls, "control")
    check.at("baseline").formulas(section.baseline, constants)
    check.at("strategies").keys(section.strategies or (), check.paper.spec.scenarios, "scenario")
    check.at("costates").keys(section.costates, model.states, "state")
    for state, costate in section.costates.items():
        if costate in known or [*section.costates.values()].count(costate) > 1:
            remedy = "Give each costate a name of its own."
            check.at("costates", state).report(f"`{costate}` is taken. {remedy}")
    if not check.document.has_problems:
        _check_uses(check, section, model)


def _check_uses(check: Check, section: ControlSection, model: Model) -> None:
    formulas = (*model.equations.values(), section.cost)
    used = names(*(model.resolve(expr, section.variables) for expr in formulas))
    at_the_end = names(model.resolve(section.final_cost, section.variables))
    starts = model.starting_values(section.variables)
    at_the_start = names(*(starts[state] for state in model.states))
    for name, (low, high) in section.variables.items():
        place = check.at("variables", name)
        if name not in used:
            place.report(
                f"`{name}` is in neither the equations nor the cost. Put it there, or name the "
                "`reading` that has it."
            )
        if name in model.switched or name in at_the_start:
            place.report(
                f"a switch or an initial value uses `{name}`. Give that its own parameter."
            )
        if name in at_the_end:
            check.at("final_cost").report(f"the control `{name}` has no final value. Remove it.")
        with suppress(SolveError, Undefined):  # a bound without a value stops only the solve
            ends = [evaluate(model.resolve(bound), {}, FLOAT) for bound in (low, high) if bound]
            if ends != sorted(ends):
                place.report("write the bounds as [low, high].")


def controlled_model(check: Check, variant: Variant) -> Model | None:
    """That of an entry or a quantity about the control, if the file has a sound one."""
    section = check.paper.spec.control
    if section is None and "control" not in check.excused:
        check.report("this needs the section `control`, with the controls and the cost. Add it.")
    return check.model(section, variant) if section else None


def check_control_outcome(check: Check, outcome: Outcome) -> None:
    if outcome.versus is not None:
        with check.at("versus").reporting():
            check.paper.scenario(outcome.versus)
        if outcome.control != "icer":
            check.at("versus").report("`versus` goes with `control: icer`. Remove it.")
    if outcome.control is None or (model := controlled_model(check, outcome)) is None:
        return
    is_along = outcome.control in ("optimal", "none")
    if outcome.of is not None:
        check.at("of").names(outcome.of, known_names(model))
    elif is_along:
        check.report(f"`control: {outcome.control}` needs `of`, the formula to take. Add it.")
    unused = {"at", "analysis"} | (set() if is_along else {"take", "until"})
    unused |= {"of"} if outcome.control in ("cost", "spending") else set()
    for key in sorted(outcome.model_fields_set & unused):
        check.at(key).report(f"`{key}` has no use with `control: {outcome.control}`. Remove it.")
