"""The source files that each stage uses, so that Snakemake reruns it when one of them changes."""

import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]

# A pattern, since parsing every module would cost more than the rest of an idle run.
_IMPORT = re.compile(r"^\s*from (epirepro[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_RESOURCE = re.compile(r'Path\(__file__\)\.with_name\("([^"]+)"\)')


@cache
def stage_sources(stage: str, *also: str) -> list[str]:
    """All that the stage and the modules `also` can import, and the files that those read."""
    found: set[Path] = set()
    modules = [f"epirepro.pipeline.stages.{stage}", *also]
    pending = [file for module in modules for file in _files(module)]
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending.extend(_used_by(path))
    # The runner is not followed: it loads a paper only for the stages that import one.
    found |= {PACKAGE / "pipeline" / "__main__.py", PACKAGE / "errors.py"}
    here = Path.cwd()
    return sorted(str(p.relative_to(here) if p.is_relative_to(here) else p) for p in found)


@cache
def _files(module: str) -> list[Path]:
    """The file of a module and of each package above it, short of the top."""
    parts = module.split(".")[1:]
    paths = (PACKAGE.joinpath(*parts[: length + 1]) for length in range(len(parts)))
    options = (file for path in paths for file in (path / "__init__.py", path.with_suffix(".py")))
    return [file for file in options if file.is_file()]


@cache
def _used_by(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    text = path.read_text(encoding="utf-8")
    used = [
        file
        for module, names in _IMPORT.findall(text)
        for name in re.findall(r"\w+", names)
        for file in _files(f"{module}.{name}" if name.islower() else module)
    ]
    for resource in map(path.with_name, _RESOURCE.findall(text)):
        used.extend(resource.iterdir() if resource.is_dir() else [resource])
    return used
