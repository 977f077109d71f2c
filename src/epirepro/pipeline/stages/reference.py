"""Prove the reference value of every printed cell."""

from pathlib import Path

from epirepro.paper.paper import Paper
from epirepro.paper.solving import reference_values
from epirepro.pipeline.stored import REFERENCE, write_values


def run(paper: Paper, results: Path) -> None:
    write_values(results / REFERENCE, paper, reference_values(paper))
