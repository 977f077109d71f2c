"""Check that a figure refers to things that exist."""

from __future__ import annotations

from typing import TYPE_CHECKING

from epirepro import limits
from epirepro.paper.locations import FLOW, RESERVED_FIGURES, figure_name
from epirepro.paper.schema.figures import Figure, Panel

if TYPE_CHECKING:
    from epirepro.paper.cross_checks import Check


def check_figure(check: Check, figure: Figure) -> None:
    check.assumptions(figure.assumptions)
    name, figures = figure_name(check.key), check.paper.spec.figures
    others = [figure_name(key) for key in figures if key != check.key]
    if all(other.kind != "flow" for other in figures.values()):
        others.append(FLOW)
    if name.lower() in ("all", *RESERVED_FIGURES, *map(str.lower, others)):
        check.report(f"another figure is saved as `{name}`. Rename this one.")
    if check.model(figure) is None:
        return
    curves = sum(_panel(check.at("panels", i), figure, p) for i, p in enumerate(figure.panels))
    if curves > (most := limits.CURVES_PER_FIGURE):
        check.report(f"the figure is past the limit of {most} curves. Split it.")


def _panel(check: Check, figure: Figure, panel: Panel) -> int:
    """Check a panel, and count its curves."""
    check.at("printed").keys(panel.printed, check.paper.printed_series, "printed series")
    for index, method in enumerate(panel.methods):
        check.at("methods", index).method(method)
    cases = panel.cases()
    if sum(map(bool, (panel.sweep, panel.scenarios, panel.readings))) > 1:
        check.report("keep one of `sweep`, `scenarios` and `readings`.")
    for case in cases[: limits.CURVES_PER_FIGURE]:
        if model := check.model(figure, panel, case):
            drawable = [*model.states, *model.definitions, *model.parameters]
            check.at("states").keys(panel.states, drawable, "state")
    return len(cases) * (len(panel.states) or 1) * (len(panel.methods) or 1)
