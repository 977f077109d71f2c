"""Rebuild each printed table in the paper's layout."""

from pathlib import Path

from epirepro.files import replacing, write_text
from epirepro.paper.paper import Paper
from epirepro.pipeline.stored import read_columns
from epirepro.render.tables import FORMATS, rebuilt_table


def run(paper: Paper, results: Path) -> None:
    columns = read_columns(paper, results)
    with replacing(results / "tables") as folder:
        folder.mkdir()
        for source in paper.tables:
            table = rebuilt_table(columns, source)
            for suffix, layout in FORMATS.items():
                write_text(folder / f"{source}.{suffix}", layout(table))
