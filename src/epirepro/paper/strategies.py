"""A paper's control problem under each strategy. A scenario that sets a control holds it there."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from epirepro.control.problem import ControlProblem
from epirepro.errors import InputError, SolveError
from epirepro.model.expression import ZERO, Expr
from epirepro.model.tokens import normalise_name
from epirepro.paper.paper import Paper
from epirepro.paper.schema.control import ControlSection
from epirepro.paper.schema.models import Variant
from epirepro.paper.selection import with_settings


def control_section(paper: Paper) -> ControlSection:
    if paper.spec.control is None:
        raise InputError(
            f"{paper.path} has no section `control`. Add one with `variables`, `cost` and `until`."
        )
    return paper.spec.control


def control_problem(
    paper: Paper, *variants: Variant, values: Mapping[str, Any] = {}
) -> ControlProblem:
    """`values` are further settings, as a user gives them."""
    section = control_section(paper)
    variants = tuple(
        variant.model_copy(update={"scenario": None})
        if variant.scenario == section.scenario
        else variant
        for variant in variants
    )
    model = with_settings(paper.model_for(section, *variants), values)
    scenarios = [paper.scenario(v.scenario) for v in variants if v.scenario is not None]
    held = {*map(normalise_name, values)}.union(
        *(v.set for v in variants), *(s.set for s in scenarios)
    )
    if lacking := [name for name in section.variables if name not in model.parameters]:
        raise SolveError(f"the reading {paper.reading_of(section, *variants)} lacks {lacking[0]}")
    bounds = {
        name: (model.parameters[name],) * 2 if name in held else pair
        for name, pair in section.variables.items()
    }
    until = section.until or paper.horizon
    return ControlProblem(model, bounds, section.cost, until, section.final_cost, section.maximise)


def without_control(paper: Paper, problem: ControlProblem) -> ControlProblem:
    """With each control at its baseline: zero, or the model's value if the bounds exclude zero."""
    section = control_section(paper)
    stated = replace(problem, bounds=section.variables)
    values: dict[str, Expr] = dict.fromkeys(section.variables, ZERO)
    with suppress(SolveError):
        parameters = paper.model_for(section).parameters
        ranges = zip(stated.controls, stated.ranges, strict=True)
        values |= {name: parameters[name] for name, (low, high) in ranges if not low <= 0 <= high}
    values |= section.baseline
    model = problem.model.with_values(values)
    return replace(problem, model=model, bounds={u: (v, v) for u, v in values.items()})


def strategies(paper: Paper) -> list[str | None]:
    """Keys of scenarios. None is the problem as it is stated, unless a scenario repeats that."""
    section = control_section(paper)
    keys = section.strategies
    if keys is None:
        scenarios = paper.spec.scenarios.items()
        keys = [
            k for k, s in scenarios if k != section.scenario and s.set.keys() & section.variables
        ]
    stated = control_problem(paper)
    is_repeated = any(control_problem(paper, Variant(scenario=key)) == stated for key in keys)
    return [*keys] if is_repeated else [*keys, None]
