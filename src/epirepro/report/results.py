"""A paper and the results that the stages left for it."""

import csv
import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any

from epirepro.audit.claim import Claim
from epirepro.audit.findings import Finding
from epirepro.audit.trials import StatementTrial
from epirepro.errors import InputError
from epirepro.files import read_json
from epirepro.loading import load_paper
from epirepro.paper.paper import Paper
from epirepro.pipeline import stages
from epirepro.pipeline.manifest import PAPERS_FOLDER, check_choice, find_papers
from epirepro.plotdata import FigureData
from epirepro.render.delimited import from_text_cell

_NEEDED = ("findings", "statements", "series", "analysis", "accuracy", "curves", "ensemble")


def working_folder() -> Path:
    """The nearest folder with papers: JupyterLab starts a notebook in the notebook's own."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / PAPERS_FOLDER).is_dir():
            return folder
    raise InputError(f"there is no {PAPERS_FOLDER} in or above {Path.cwd()}. Open it from there.")


def paper_by_id(paper_id: str) -> Paper:
    manifests = find_papers(working_folder())
    check_choice([paper_id], manifests)
    return load_paper(manifests[paper_id].path)


class Results:
    def __init__(self, paper: Paper, folder: Path) -> None:
        self.paper, self.folder = paper, folder

    @classmethod
    def stored(cls, paper: Paper) -> "Results":
        return cls(paper, working_folder() / "data" / "results" / paper.id)

    @classmethod
    def computed(cls, paper: Paper) -> "Results":
        """Run every stage into a temporary folder, which leaves the stored results alone."""
        scratch = tempfile.TemporaryDirectory()
        results = cls(paper, Path(scratch.name))
        results._scratch = scratch
        for stage in ("solve", "reference", "audit", "analyse", "accuracy", "curves"):
            getattr(stages, stage)(paper, results.folder)
        if paper.spec.fit:
            stages.fit(paper, results.folder)
        if paper.spec.control:
            stages.control(paper, results.folder)
        stages.shard(paper, results.folder, shard=0, shards=1, draws=0, threads=1)
        stages.ensemble(paper, results.folder, shards=1, draws=0)
        return results

    _scratch: tempfile.TemporaryDirectory[str]  # removed along with this object

    @property
    def are_current(self) -> bool:
        """Whether all that a report needs exists, and was made from the paper as it is now."""
        stamp = working_folder() / "logs" / self.paper.id / "checked"
        hashes = self.paper.input_hashes().values()
        is_stale = stamp.is_file() and not all(h in stamp.read_text("utf-8") for h in hashes)
        needed = [
            *_NEEDED,
            *(name for name in ("fit", "control") if getattr(self.paper.spec, name)),
        ]
        return not is_stale and all((self.folder / f"{name}.json").is_file() for name in needed)

    def read(self, name: str) -> Any:
        return read_json(self.folder / f"{name}.json")

    @cached_property
    def findings(self) -> list[Finding]:
        return list(self.read("findings"))

    @cached_property
    def trials(self) -> list[StatementTrial]:
        return list(self.read("statements"))

    @cached_property
    def figures(self) -> dict[str, FigureData]:
        return dict(self.read("curves"))

    @cached_property
    def claims(self) -> list[Claim]:
        csv.field_size_limit(2**31 - 1)
        with (self.folder / "claims.csv").open(encoding="utf-8", newline="") as file:
            rows: list[dict[str, Any]] = [
                {name: from_text_cell(cell) for name, cell in row.items()}
                for row in csv.DictReader(file)
            ]
        return [Claim(**row) for row in rows]
