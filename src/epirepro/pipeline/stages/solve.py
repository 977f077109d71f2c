"""Solve by each of the paper's methods: the values for its tables, and the formulas."""

from pathlib import Path

from epirepro import methods
from epirepro.files import write_json
from epirepro.paper.paper import Paper
from epirepro.paper.schema.entries import SeriesEntry
from epirepro.paper.solving import method_values
from epirepro.pipeline.stored import METHODS, write_values
from epirepro.render.series import as_latex

_DIGITS = 10


def run(paper: Paper, results: Path) -> None:
    write_values(results / METHODS, paper, method_values(paper))
    corrected = {}
    for key, entry in paper.spec.printed.items():
        if isinstance(entry, SeriesEntry) and not entry.uncheckable:
            method = paper.series_method(entry)
            formulas = methods.formulas(paper.model_for(entry), method)
            printed = {state: formulas[state] for state in entry.series}
            corrected[key] = {"method": methods.label(method), "latex": as_latex(printed, _DIGITS)}
    write_json(results / "series.json", corrected)
