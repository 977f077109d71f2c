"""Judge every claim, and find causes."""

from pathlib import Path

from epirepro.audit.outcome import audit_columns
from epirepro.files import write_json, write_text
from epirepro.paper.paper import Paper
from epirepro.pipeline.stored import read_columns
from epirepro.render.claims import claims_csv


def run(paper: Paper, results: Path) -> None:
    audit = audit_columns(read_columns(paper, results))
    write_text(results / "claims.csv", claims_csv(audit.claims))
    write_json(results / "findings.json", audit.findings)
