"""Compute the curves of all the paper's figures."""

from pathlib import Path

from epirepro.files import write_json
from epirepro.paper.curves import all_figure_data
from epirepro.paper.paper import Paper


def run(paper: Paper, results: Path) -> None:
    write_json(results / "curves.json", all_figure_data(paper))
