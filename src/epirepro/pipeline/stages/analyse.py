"""Analyse the model from its equations."""

from pathlib import Path

from epirepro.analysis import analyse
from epirepro.files import write_json
from epirepro.paper.paper import Paper


def run(paper: Paper, results: Path) -> None:
    write_json(results / "analysis.json", analyse(paper.model))
