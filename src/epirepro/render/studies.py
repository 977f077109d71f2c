"""The figures that every report has, beside the paper's own."""

from dataclasses import dataclass
from typing import Any

from epirepro.paper.paper import Paper
from epirepro.plotdata import time_label
from epirepro.render import accuracy, canvas, uncertainty


@dataclass(frozen=True)
class StudyFigure:
    plot: canvas.Plot
    label: str
    caption: str


def draw_study(name: str, paper: Paper, data: Any) -> StudyFigure | None:
    """One of `STUDY_FIGURES`, from the result that it names. None if that has nothing to show."""
    with canvas.house_style():
        figure = _DRAWERS[name](paper, data)
        if figure and any(assumption.invented for assumption in paper.assumptions_of().values()):
            canvas.mark_as_invented(figure.plot)
    return figure


def _accuracy(paper: Paper, data: Any) -> StudyFigure | None:
    if not data["accuracy"]["methods"]:
        return None
    plot = accuracy.draw_errors(data["accuracy"], time_label(paper.spec.model.time_unit))
    caption = "Each method's error against the reference. The grey lines mark 10⁻⁶ and 1%."
    return StudyFigure(plot, "True error over time", caption)


def _work_precision(paper: Paper, data: Any) -> StudyFigure:
    plot = accuracy.draw_work([(title, data["work"], k) for k, title in accuracy.KINDS.items()])
    caption = (
        "The largest error of any state as the order rises or the step shrinks, for every method "
        "on this model. Lower and further left is better. Methods with the same series lie on "
        "one another where they cost the same."
    )
    return StudyFigure(plot, "Work against precision", caption)


def _elasticities(paper: Paper, data: Any) -> StudyFigure | None:
    parameters = [parameter for parameter in data["parameters"] if parameter["elasticity"]]
    if not parameters:
        return None
    caption = "The change in R0, in percent, for a rise of one percent in each parameter."
    return StudyFigure(uncertainty.draw_elasticities(parameters), "Elasticities of R0", caption)


def _bands(paper: Paper, data: Any) -> StudyFigure | None:
    bands, section = data["bands"], paper.spec.model
    if not data["ranges"] or not bands["states"]:
        return None
    plot = uncertainty.draw_bands(bands, time_label(section.time_unit), section.labels)
    caption = f"The spread of the trajectories over {bands['draws']:,} draws of the parameters."
    if len(bands["states"]) > uncertainty.MOST_PANELS:
        caption += f" These are the first {uncertainty.MOST_PANELS} states."
    return StudyFigure(plot, "Bands", caption)


def _sensitivity(paper: Paper, data: Any) -> StudyFigure | None:
    sobol = data["sobol"]
    outputs = [output for output in sobol["outputs"] if output["indices"]]
    if not outputs:
        return None
    caption = (
        "The share of each output's variance that a parameter causes alone (first order) and with "
        f"others (total), with {sobol['confidence']:.0%} confidence intervals. Each panel has at "
        f"most the {uncertainty.MOST_BARS} weightiest parameters."
    )
    plot = uncertainty.draw_indices(outputs[: uncertainty.MOST_PANELS])
    return StudyFigure(plot, "Sobol indices", caption)


_DRAWERS = {
    "accuracy": _accuracy,
    "work_precision": _work_precision,
    "elasticities": _elasticities,
    "bands": _bands,
    "sensitivity": _sensitivity,
}
