"""Compute the curves of a paper's figures."""

import math
from collections.abc import Mapping
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import partial

import numpy as np

from epirepro.analysis.flows import flow_graph
from epirepro.analysis.stand_ins import drawn_values, filled
from epirepro.digits import prose_text, significant
from epirepro.errors import warn, warnings_shown_by
from epirepro.methods.record import REFERENCE
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr, Name
from epirepro.model.text import to_latex
from epirepro.paper.blow_up import before_the_end
from epirepro.paper.overtaking import order_changes
from epirepro.paper.paper import Paper
from epirepro.paper.sampling import Sampler, over_range, printed_curve, time_grid
from epirepro.paper.schema.figures import Figure, Panel
from epirepro.paper.schema.models import MethodSection, Variant
from epirepro.plotdata import Curve, FigureData, PanelData, plain, state_label, time_label
from epirepro.typeset import latex_name
from epirepro.wording import listed

# With more states than this, the default is a panel for each, as one would hide the small ones.
_STATES_IN_ONE_PANEL = 4
_MOST_DEFAULT_PANELS = 12
_MOST_WARNINGS = 3  # below one figure
_LOG_TIMES = np.logspace(-4, 0, 401)  # as shares of the last
_PAST_REVERSAL = 2.5  # a figure runs to at least this many times the time of a reversal


def all_figure_data(paper: Paper, reversals: Mapping[str, float] = {}) -> dict[str, FigureData]:
    """`reversals` has, by figure, the time at which a statement that it shows turns false."""
    sampler = Sampler(warns_of_negatives=True)
    return {
        name: figure_data(paper, name, figure, sampler, reversals.get(name))
        for name, figure in paper.figures.items()
    }


def figure_data(
    paper: Paper, name: str, figure: Figure, sampler: Sampler, reversal: float | None = None
) -> FigureData:
    panels = _panels(paper, figure)
    assumptions, missing = paper.assumptions_of(figure), ""
    for panel in panels:
        for case in panel.cases():
            assumptions |= paper.assumptions_of(figure, panel, case)
            missing = missing or paper.model_for(figure, panel, case).missing_values
    if missing:
        panels, assumptions = [], {}
    texts = [assumption.text for assumption in assumptions.values()]
    if paper.assumed_horizon and any(not (panel.until or figure.until) for panel in panels):
        texts.append(paper.assumed_horizon)
    label, remarks, drawn = figure_label(paper, name), list[str](), []
    with warnings_shown_by(remarks.append):
        for panel in panels:
            horizon = panel.until or figure.until or paper.horizon
            past = significant(Fraction(_PAST_REVERSAL * (reversal or 0)), 1, ROUND_CEILING)
            until = max(horizon, Fraction(past))
            with over_range(label, until):
                draw = partial(_panel_data, paper, figure, panel, sampler)
                shown, stop = before_the_end(draw, until)
                drawn.append(shown)
                if stop:
                    warn(stop)
            if shown["times"][-1] > float(horizon):
                shown["horizon"] = float(horizon)
            if reversal is not None:
                shown["order_changes"] = order_changes(shown)
    for remark in remarks:
        warn(remark)
    data = FigureData(
        label=label,
        notes=[] if reversal is None or missing else _reversal_notes(drawn, reversal),
        warnings=remarks[:_MOST_WARNINGS],
        caption=figure.caption,
        assumptions=texts,
        invented=any(assumption.invented for assumption in assumptions.values()),
        panels=drawn,
    )
    if missing:
        data["missing"] = missing
    if figure.kind == "flow":
        # It shows the equations alone, which no assumed value or range affects.
        model = paper.model_for(figure)
        graph = flow_graph(filled(model, drawn_values(model.unvalued)))
        data.update({"flow": graph, "assumptions": []})
        data["invented"] = False
    return data


def _reversal_notes(panels: list[PanelData], reversal: float) -> list[str]:
    notes = [f"A statement that this figure shows turns false at t = {prose_text(reversal, 3)}."]
    if ends := [f"{panel['horizon']:g}" for panel in panels if "horizon" in panel]:
        notes.append(f"The shaded part lies past t = {listed(ends)}, where our range ends.")
    if times := sorted(time for panel in panels for time, _ in panel["order_changes"]):
        texts = listed(prose_text(time, 3) for time in times)
        notes.append(f"Rings mark where the curves change order, at t = {texts}.")
    return notes


def figure_label(paper: Paper, name: str) -> str:
    figure = paper.figures[name]
    if not paper.spec.figures and figure.kind == "curves":
        return "The solution"  # ours, and no figure of the paper
    if name.startswith("fig") and name[3:4].isdigit():
        return f"Figure {name[3:]}"
    words = name.replace("_", " ").capitalize()
    return f"{words} diagram" if figure.kind == "flow" else words


def _panels(paper: Paper, figure: Figure) -> list[Panel]:
    if figure.kind == "flow":
        return []
    states = paper.model_for(figure).states
    if "panels" in figure.model_fields_set or len(states) <= _STATES_IN_ONE_PANEL:
        return figure.panels
    size = math.ceil(len(states) / _MOST_DEFAULT_PANELS)
    groups = (states[start : start + size] for start in range(0, len(states), size))
    return [Panel(states=list(group)) for group in groups]


def _panel_data(
    paper: Paper, figure: Figure, panel: Panel, sampler: Sampler, until: Fraction
) -> PanelData:
    times = float(until) * _LOG_TIMES if panel.log_time else time_grid(until)
    cases = panel.cases()
    models = [paper.model_for(figure, panel, case) for case in cases]
    states = panel.states or [s for s in models[0].states if all(s in m.states for m in models)]
    sections = panel.methods or [MethodSection(name=REFERENCE.name)]
    methods = [paper.method(section) for section in sections]
    curves = [
        _curve(s, c, m, sampler.along(Name(state), model, method, times))
        for m, method in enumerate(methods)
        for c, model in enumerate(models)
        for s, state in enumerate(states)
    ]
    for m, source in enumerate(panel.printed, len(methods)):
        series = paper.printed_series[source]
        shown = ((s, series[state]) for s, state in enumerate(states) if state in series)
        curves += [_curve(s, 0, m, printed_curve(formula, times)) for s, formula in shown]
    case_labels = [_case_label(paper, case) for case in cases]
    method_labels = [plain(paper.method_label(section)) for section in sections]
    printed_labels = [f"{plain(paper.source_label(key))}, as printed" for key in panel.printed]
    # What every curve shares goes above the axes instead of into the legend.
    shared = [
        plain(panel.title) or _settings(panel.set),
        case_labels[0] if len(cases) == 1 else "",
        method_labels[0] if len(methods) == 1 and panel.methods and not panel.printed else "",
    ]
    return PanelData(
        title=", ".join(filter(None, shared)),
        xlabel=time_label(paper.spec.model.time_unit),
        ylabel=_ylabel(states, paper.spec.model.labels),
        log=panel.log,
        log_time=panel.log_time,
        own_range=panel.own_range,
        times=times.tolist(),
        states=[f"${latex_name(state)}$" for state in states],
        cases=case_labels,
        methods=method_labels + printed_labels,
        reference=methods.index(REFERENCE) if REFERENCE in methods else None,
        curves=curves,
    )


def _curve(state: int, case: int, method: int, values: Array) -> Curve:
    finite = [value if math.isfinite(value) else None for value in values.tolist()]
    return Curve(state=state, case=case, method=method, values=finite)


def _ylabel(states: list[str], meanings: Mapping[str, str]) -> str:
    if len(states) == 1:
        return state_label(states[0], meanings)
    shown = states if len(states) <= 6 else states[:3]
    return ", ".join(f"${latex_name(state)}$" for state in shown) + ", ..." * (shown != states)


def _settings(values: Mapping[str, Expr]) -> str:
    # Matplotlib cannot typeset a list of cases, which is too long for a title in any case.
    formulas = (f"${latex_name(name)} = {to_latex(expr)}$" for name, expr in values.items())
    return ", ".join(formula for formula in formulas if r"\begin" not in formula)


def _case_label(paper: Paper, case: Variant) -> str:
    if case.scenario is not None:
        return plain(paper.scenario(case.scenario).label or case.scenario)
    if case.reading is not None:
        reading = paper.spec.readings.get(case.reading)
        return plain((reading and reading.label) or case.reading)
    return _settings(case.set)
