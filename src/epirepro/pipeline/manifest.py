"""What the workflow must know of each paper before it is checked: its inputs and its figures.

This is read at every start of Snakemake, so it is quick, and it never fails. What is wrong with a
file is for that paper's first job to say, which leaves the other papers free to be built.
"""

import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from epirepro.errors import InputError, located, suggest
from epirepro.paper.document import Document
from epirepro.paper.locations import (
    KEY,
    check_id,
    figure_name,
    figure_names,
    printed_figure_name,
    referenced_file,
)

PAPERS_FOLDER = Path("config/papers")


@dataclass(frozen=True)
class Manifest:
    path: Path

    @cached_property
    def _data(self) -> Any:
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            return Document(self.path).data
        return None

    def section(self, key: str) -> dict[str, Any]:
        """Empty if the paper has none."""
        found = self._data.get(key) if isinstance(self._data, dict) else None
        return found if isinstance(found, dict) else {}

    def _entries(self, section: str) -> dict[str, dict[str, Any]]:
        pairs = self.section(section).items()
        return {k: entry for k, entry in pairs if isinstance(entry, dict) and KEY.fullmatch(k)}

    @property
    def inputs(self) -> list[str]:
        """The paper file and those of its tables, points and counts that exist."""
        files = [self.path]
        for entry in [*self._entries("printed").values(), self.section("fit")]:
            with suppress(InputError):
                files.append(referenced_file(self.path, str(entry.get("file"))))
        return [str(path) for path in dict.fromkeys(files) if path.is_file()]

    @property
    def figures(self) -> list[str]:
        kinds = {key: str(entry.get("kind")) for key, entry in self._entries("figures").items()}
        curves = (
            k for k, entry in self._entries("printed").items() if entry.get("kind") == "curve"
        )
        return [*figure_names(kinds), *map(printed_figure_name, curves)]

    def caption(self, name: str) -> str:
        captions = {figure_name(k): e.get("caption") for k, e in self._entries("figures").items()}
        return str(captions.get(name) or "Drawn from the equations of the model.")


def check_choice(chosen: Sequence[str], manifests: Mapping[str, Manifest]) -> None:
    if not chosen:
        raise InputError(f"there is no paper in {PAPERS_FOLDER}. `epirepro new ID` writes one.")
    for paper_id in chosen:
        if paper_id not in manifests:
            remedy = suggest(paper_id, manifests)
            raise InputError(f"there is no paper `{paper_id}` in {PAPERS_FOLDER}. {remedy}")
        with located(f"{manifests[paper_id].path}: rename this file"):
            check_id(paper_id)


def find_papers(root: Path = Path()) -> dict[str, Manifest]:
    """By id. Hidden files, such as an editor's or those that macOS adds, are no papers."""
    paths = sorted((root / PAPERS_FOLDER).glob("[!.]*"))
    # Where both exist, .yaml wins over .yml.
    found = {path.stem: path for s in (".yml", ".yaml") for path in paths if path.suffix == s}
    return {paper_id: Manifest(found[paper_id]) for paper_id in sorted(found)}


def target_name(paper_id: str, home: Path) -> str:
    """The target that builds a paper: its id, unless a rule of the workflow has that name."""
    return f"{paper_id}.paper" if paper_id in _rule_names(home) else paper_id


@cache
def _rule_names(home: Path) -> set[str]:
    texts = (path.read_text("utf-8") for path in (home / "workflow" / "rules").glob("*.smk"))
    return {name for text in texts for name in re.findall(r"^rule (\w+):", text, re.MULTILINE)}
