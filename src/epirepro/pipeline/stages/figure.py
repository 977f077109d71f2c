"""Draw one figure."""

from pathlib import Path

from epirepro.errors import InputError, suggest
from epirepro.files import read_json
from epirepro.render.canvas import save
from epirepro.render.figures import draw_figure, footnote


def run(curves: Path, output: Path) -> None:
    figures = read_json(curves)
    if output.stem not in figures:
        raise InputError(f"there is no figure `{output.stem}`. {suggest(output.stem, figures)}")
    data = figures[output.stem]
    save(draw_figure(data), output, footnote(data))
