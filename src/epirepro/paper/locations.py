"""Where a paper file may point, and what it may be called."""

import re
from collections.abc import Mapping
from pathlib import Path

from epirepro.errors import InputError

ID = r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}"
KEY = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")  # of a figure or a printed entry
# These already name a report or a target of the workflow.
_TAKEN = ("all", "comparison", "index")

# The keys of the figures that a paper gets without asking.
TRAJECTORIES, FLOW = "1", "flow"
# Figures of the report that no paper declares, and the result that each is drawn from.
STUDY_FIGURES = {
    "accuracy": "accuracy.json",
    "work_precision": "accuracy.json",
    "elasticities": "analysis.json",
    "bifurcation": "analysis.json",
    "bands": "ensemble.json",
    "sensitivity": "ensemble.json",
    "prcc": "ensemble.json",
    "fit": "fit.json",
}
# Paper files are free to use these names, and their own figure then has the file.
YIELDING_FIGURES = ("bifurcation", "prcc", "fit")
RESERVED_FIGURES = tuple(name for name in STUDY_FIGURES if name not in YIELDING_FIGURES)


def figure_name(key: str) -> str:
    return f"fig{key}" if key[0].isdigit() else key


def printed_figure_name(key: str) -> str:
    """Of the figure that draws a digitised entry over our curves."""
    return f"printed_{key}"


def figure_names(kinds: Mapping[str, str]) -> dict[str, str]:
    """The key of each figure by its file name, given the kinds of those that are declared."""
    keys = [*kinds] or [TRAJECTORIES]
    if "flow" not in kinds.values():
        keys.append(FLOW)
    return {figure_name(key): key for key in keys}


def is_id(paper_id: str) -> bool:
    return bool(re.fullmatch(ID, paper_id)) and paper_id.lower() not in _TAKEN


def check_id(paper_id: str) -> None:
    if not is_id(paper_id):
        raise InputError(
            f"`{paper_id}` cannot be a paper's id. Use up to 64 of a-z, A-Z, 0-9, _ and -, "
            f"starting with a letter or a digit, and none of: {', '.join(_TAKEN)}."
        )


def referenced_file(paper_file: Path, reference: str) -> Path:
    """The file that `reference` names, which must lie in the paper's working folder.

    That folder is the one above config/papers, or else the paper file's own, or the current one
    if the paper file lies below it. Links are followed before the check.
    """
    folder = paper_file.parent.resolve()
    roots = [folder.parents[1] if folder.parts[-2:] == ("config", "papers") else folder]
    if folder.is_relative_to(Path.cwd()) and Path.cwd() != Path(Path.cwd().anchor):
        roots.append(Path.cwd())
    try:
        target = (folder / reference.replace("\\", "/")).resolve()
        target.exists()
    except (OSError, ValueError, RuntimeError):
        raise InputError(f"`{reference[:60]}` is not a usable file name. Correct it.") from None
    if not any(target.is_relative_to(root) for root in roots):
        raise InputError(f"`{reference}` lies outside the working folder. Copy the file into it.")
    return target.relative_to(Path.cwd()) if target.is_relative_to(Path.cwd()) else target
