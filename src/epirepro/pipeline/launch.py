"""Before Snakemake starts: catch the slips that it would report at length, or not at all."""

import re
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from epirepro.errors import InputError, closest
from epirepro.loading import load_paper
from epirepro.paper.locations import is_id
from epirepro.pipeline.manifest import PAPERS_FOLDER, Manifest, find_papers
from epirepro.pipeline.project import copy_example, example_ids


def prepared(arguments: Sequence[str]) -> tuple[str, ...]:
    """The arguments, with the id in place of each paper file. Each paper named is checked."""
    papers = find_papers()
    previous = ["", *arguments]
    # Only a word that cannot be the value of a long option is surely a target.
    targets = [
        w for w, p in zip(arguments, previous, strict=False) if not re.fullmatch(r"--[\w-]+", p)
    ]
    ids = {word: found for word in targets if (found := _paper_meant(word, papers))}
    if not papers:
        for example in example_ids():
            copy = copy_example(example, example)[0]
            print(f"Copied a bundled paper to {copy}", file=sys.stderr)
    with warnings.catch_warnings(action="ignore"):  # the paper's first job shows them
        for paper_id in ids.values():
            load_paper(papers[paper_id].path)
    return tuple(ids.get(word, word) for word in arguments)


def _paper_meant(word: str, papers: dict[str, Manifest]) -> str | None:
    for paper_id, manifest in papers.items():
        if word == paper_id or Path(word) == manifest.path:
            return paper_id
    for stray in (word, f"{word}.yaml"):
        if stray.endswith(".yaml") and Path(stray).is_file() and Path(stray).parent == Path():
            raise InputError(f"the pipeline reads papers from {PAPERS_FOLDER}. Move {stray} there.")
    if is_id(word) and not Path(word).exists() and (match := closest(word, papers)):
        raise InputError(f"there is no paper `{word}` in {PAPERS_FOLDER}. Did you mean `{match}`?")
    return None
