"""Measure the true error of the paper's methods, and the work and precision of every method."""

from pathlib import Path

from epirepro.audit.accuracy import accuracy
from epirepro.audit.work_precision import work_precision
from epirepro.files import write_json
from epirepro.paper.paper import Paper
from epirepro.paper.sampling import over_range


def run(paper: Paper, results: Path) -> None:
    with over_range("The study of accuracy", paper.horizon):
        measured = {
            "accuracy": accuracy(paper.model, paper.labelled_methods(), paper.horizon),
            "work": work_precision(paper.model, paper.horizon),
        }
    write_json(results / "accuracy.json", measured)
