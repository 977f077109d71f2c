"""The front page, section by section, as notebooks/comparison.ipynb calls it."""

import math
from collections.abc import Sequence
from typing import Any

from IPython.display import display

from epirepro.audit.claim import tally
from epirepro.pipeline.manifest import find_papers
from epirepro.render import canvas
from epirepro.render.accuracy import KINDS, draw_work
from epirepro.report.markup import Html, show
from epirepro.report.results import Results, paper_by_id, working_folder

_MAIN_FINDINGS = 3
_PAPERS_A_FIGURE = 6


class Comparison:
    """Of the papers named, or of all. Results that are not stored are computed."""

    def __init__(self, paper_ids: Sequence[str] = ()) -> None:
        papers = map(paper_by_id, paper_ids or find_papers(working_folder()))
        stored = map(Results.stored, papers)
        self.results = [r if r.are_current else Results.computed(r.paper) for r in stored]
        self._solved = [r for r in self.results if not r.paper.model.missing_values]

    def scoreboard(self) -> None:
        rows = [
            {"paper": r.paper, "tally": tally(r.claims), "findings": r.read("findings")}
            for r in self.results
        ]
        total = tally(claim for results in self.results for claim in results.claims)
        html = Html("scoreboard", rows=rows, total=total, main=_MAIN_FINDINGS)
        display(html, metadata={"title": "epirepro: the papers compared"})

    def methods(self) -> Html:
        rows = []
        for results in self._solved:
            accuracy = results.read("accuracy")["accuracy"]
            for label, method in accuracy["methods"].items():
                row = {"paper": results.paper, "label": label, "horizon": accuracy["horizon"]}
                rows.append(row | method | _worst_of(list(method["states"].values())))
        return Html("methods", rows=rows)

    def work_against_precision(self) -> None:
        caption = "The largest error of any state. Lower and further left is better."
        measured = [(r.paper.id, r.read("accuracy")["work"]) for r in self._solved]
        for kind, label in KINDS.items():
            for start in range(0, len(measured), _PAPERS_A_FIGURE):
                group = measured[start : start + _PAPERS_A_FIGURE]
                with canvas.house_style():
                    plot = draw_work([(paper_id, work, kind) for paper_id, work in group])
                show(plot, label, caption)

    def robustness(self) -> Html:
        return Html("robustness", rows=[(r.paper, r.read("ensemble")) for r in self._solved])


def _worst_of(states: list[dict[str, Any]]) -> dict[str, float | None]:
    """Each limit for the state that reaches it first. None stands for no limit."""
    keys = ("within_1e6_until", "within_1_percent_until", "radius_of_convergence")
    return {
        key: min((state[key] for state in states), key=lambda v: math.inf if v is None else v)
        for key in keys
    }
