"""The source files that each stage uses, so that Snakemake reruns it when one of them changes."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from epirepro.files import read_json, write_json

PACKAGE = Path(__file__).parents[1]
_STAGES = PACKAGE / "pipeline" / "stages.py"
# Parsing every module would cost more than the rest of an idle run, so the findings are kept.
_KEPT = Path(".snakemake", "imports.json")


@cache
def stage_sources(stage: str, *also: str) -> list[str]:
    """All that the stage and the modules `also` can import, and the files that those read."""
    (function,) = (node for node in _stages().body if getattr(node, "name", "") == stage)
    shared = (node for node in _stages().body if not isinstance(node, ast.FunctionDef))
    names = [*also, *(name for node in (function, *shared) for name in uses(node))]
    if any(parameter.arg == "paper" for parameter in function.args.args):
        names.append("epirepro.loading")  # by which the runner reads it
    found: set[Path] = set()
    pending, before = [file for name in names for file in _files(name)], dict(_known())
    while pending:
        if (path := pending.pop()) not in found:
            found.add(path)
            pending.extend(_used_by(path))
    found |= {_STAGES, _STAGES.with_name("__main__.py"), _STAGES.with_name("__init__.py")}
    if _known() != before and _KEPT.parent.is_dir():
        with suppress(OSError):
            write_json(_KEPT, _known())
    here = Path.cwd()
    return sorted(str(p.relative_to(here) if p.is_relative_to(here) else p) for p in found)


def uses(node: ast.AST) -> Iterator[str]:
    """The dotted names that this code imports when it runs, and as `./name` the files beside it."""
    children = list(ast.iter_child_nodes(node))
    match node:
        case ast.If(ast.Name("TYPE_CHECKING"), _, otherwise):
            children = [*otherwise]
        case ast.Import(names):
            yield from (alias.name for alias in names)
        case ast.ImportFrom(module, names):
            yield from (f"{module}.{alias.name}" for alias in names)
        case ast.Call(ast.Attribute(ast.Call(_, [ast.Name("__file__")]), "with_name"), [name]):
            yield f"./{ast.literal_eval(name)}"
    for child in children:
        yield from uses(child)


@cache
def _stages() -> Any:
    return ast.parse(_STAGES.read_bytes())


@cache
def _known() -> dict[str, Any]:
    """By module's path: its time and size when it was parsed, and what it uses."""
    with suppress(OSError, ValueError):
        return dict(read_json(_KEPT))
    return {}


@cache
def _files(name: str) -> list[Path]:
    """The files of the packages and the module in a dotted name, short of the top."""
    top, *parts = name.split(".")
    paths = (PACKAGE.joinpath(*parts[: length + 1]) for length in range(len(parts)))
    options = (file for path in paths for file in (path / "__init__.py", path.with_suffix(".py")))
    return [file for file in options if file.is_file()] if top == PACKAGE.name else []


@cache
def _used_by(path: Path) -> list[Path]:
    if path.suffix != ".py":
        return []
    stamp = [path.stat().st_mtime_ns, path.stat().st_size]
    if _known().get(str(path), [None])[0] != stamp:
        names = dict.fromkeys(uses(ast.parse(path.read_bytes())))
        _known()[str(path)] = [stamp, [n for n in names if n.startswith(("./", PACKAGE.name))]]
    used: list[Path] = []
    for name in _known()[str(path)][1]:
        if name.startswith("./"):
            beside = path.parent / name
            used += beside.iterdir() if beside.is_dir() else [beside]
        else:
            used += _files(name)
    return used
