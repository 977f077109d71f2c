"""Write the model as SBML, and with its main time course as a COMBINE archive."""

from pathlib import Path

from epirepro.files import write_text
from epirepro.paper.paper import Paper
from epirepro.sbml.archive import write_archive
from epirepro.sbml.export import sbml_text


def run(paper: Paper, results: Path) -> None:
    text = sbml_text(paper.model, paper.id, paper.title)
    write_text(results / "model.xml", text)
    write_archive(results / "model.omex", text, paper.model, paper.horizon)
