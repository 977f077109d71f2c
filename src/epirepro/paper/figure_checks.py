"""Check that a figure refers to things that exist."""

from __future__ import annotations

from typing import TYPE_CHECKING

from epirepro import limits
from epirepro.model.model import Model
from epirepro.paper.locations import FLOW, RESERVED_FIGURES, figure_name
from epirepro.paper.paper import require
from epirepro.paper.schema.figures import Figure, Panel
from epirepro.paper.schema.quantities import R0_NAMES

if TYPE_CHECKING:
    from epirepro.paper.cross_checks import Check

_LARGEST = 10**100
# Keys that only one kind of figure has.
_KIND_OF_KEY = {
    "of": "sensitivity",
    "printed": "sensitivity",
    "over": "contour",
    "parameter": "bifurcation",
}


def check_figure(check: Check, figure: Figure) -> None:
    check.assumptions(figure.assumptions)
    name, figures = figure_name(check.key), check.paper.spec.figures
    others = [figure_name(key) for key in figures if key != check.key]
    if all(other.kind != "flow" for other in figures.values()):
        others.append(FLOW)
    others += check.paper.printed_figures
    if name.lower() in ("all", *RESERVED_FIGURES, *map(str.lower, others)):
        check.report(f"another figure is saved as `{name}`. Rename this one.")
    for key, kind in _KIND_OF_KEY.items():
        if getattr(figure, key) and figure.kind != kind:
            remedy = "Move it into a panel." if key == "printed" else "Remove it, or set that kind."
            check.at(key).report(f"here `{key}` is only for `kind: {kind}`. {remedy}")
    if (model := check.model(figure)) is None:
        return
    if not figure.has_panels and figure.kind != "flow":
        _analysed(check, figure, model)
        return
    curves = sum(_panel(check.at("panels", i), figure, p) for i, p in enumerate(figure.panels))
    if curves > (most := limits.CURVES_PER_FIGURE):
        check.report(f"the figure is past the limit of {most} curves. Split it.")


def _analysed(check: Check, figure: Figure, model: Model) -> None:
    for key in {"panels", "until"} & figure.model_fields_set:
        check.at(key).report(f"`kind: {figure.kind}` has no `{key}`. Remove it.")
    entries = check.paper.spec.printed
    indices = {k: e for k, e in entries.items() if getattr(e, "kind", "") == "sensitivity"}
    for key, known, what in (
        ("of", [*R0_NAMES, *model.states, *model.definitions], "state"),
        ("printed", indices, "printed sensitivity"),
        ("parameter", model.parameters, "parameter"),
    ):
        if name := getattr(figure, key):
            with check.at(key).reporting():
                require(name, known, what)
    if figure.of and figure.printed:
        check.report("the printed entry says what its indices are of. Remove `of`.")
    if figure.kind == "contour" and len(figure.over) != 2:
        check.report("give two parameters, as in `over: {beta: [0, 1], gamma: [0.1, 1]}`.")
    check.at("over").keys(figure.over, model.parameters, "parameter")
    for name, (low, high) in figure.over.items():
        if not -_LARGEST < low < high < _LARGEST:
            check.at("over", name).report("write the range as [low, high].")


def _panel(check: Check, figure: Figure, panel: Panel) -> int:
    """Check a panel, and count its curves."""
    printed = [*check.paper.printed_series, *check.paper.digitised]
    check.at("printed").keys(panel.printed, printed, "printed series or curve")
    if figure.kind == "phase" and (len(panel.states) != 2 or panel.printed or panel.log_time):
        check.report(
            "a phase portrait needs two states, and has no `printed` or `log_time`. "
            "Write `panels: [{states: [S, I]}]`."
        )
    for index, method in enumerate(panel.methods):
        check.at("methods", index).method(method)
    cases = panel.cases()
    if sum(map(bool, (panel.sweep, panel.scenarios, panel.readings, panel.starts))) > 1:
        check.report("keep one of `sweep`, `scenarios`, `readings` and `starts`.")
    for case in cases[: limits.CURVES_PER_FIGURE]:
        if model := check.model(figure, panel, case):
            drawable = [*model.states, *model.definitions, *model.parameters]
            check.at("states").keys(panel.states, drawable, "state")
    return len(cases) * (len(panel.states) or 1) * (len(panel.methods) or 1)
