"""Draw one of the figures that every report has."""

from pathlib import Path

from epirepro.errors import InputError
from epirepro.files import read_json
from epirepro.paper.locations import STUDY_FIGURES
from epirepro.paper.paper import Paper
from epirepro.render.canvas import save
from epirepro.render.studies import draw_study


def run(paper: Paper, results: Path, output: Path) -> None:
    result = results / STUDY_FIGURES[output.stem]
    figure = draw_study(output.stem, paper, read_json(result))
    if figure is None:
        raise InputError(f"{result} has nothing to draw as `{output.stem}`. Its report says why.")
    save(figure.plot, output)
