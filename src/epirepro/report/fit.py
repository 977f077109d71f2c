"""The part of a report on the fit to counts."""

from typing import Any

from IPython.display import display

from epirepro.render.fit_text import HEADINGS, estimate_cells
from epirepro.render.studies import draw_study
from epirepro.report.markup import Html, show_plot
from epirepro.report.results import Results


def show_fit(results: Results) -> None:
    fit = results.read("fit")
    named = [*fit["parameters"].items(), *([("R_0", fit["R0"])] if fit["R0"] else [])]
    rows = [(name, estimate_cells(estimate)) for name, estimate in named]
    context: dict[str, Any] = {"paper": results.paper, "fit": fit}
    display(Html("fit", part="estimates", headings=HEADINGS, rows=rows, **context))
    if fit["converged"] and (figure := draw_study("fit", results.paper, fit)):
        show_plot(figure.plot, figure.label, figure.caption)
    display(Html("fit", part="notes", **context))
