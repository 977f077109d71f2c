"""Read a paper file in stages, and report all that is wrong with it at once."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, get_args

from pydantic import Field, create_model

from epirepro.audit.kinds import KINDS, AnyKind, one_of
from epirepro.audit.kinds.base import Kind
from epirepro.errors import InputError
from epirepro.model.model import Model
from epirepro.paper.cross_checks import Check, cross_check
from epirepro.paper.document import Document, Place
from epirepro.paper.model_checks import ModelCheck, build_model
from epirepro.paper.paper import BASE_READING, Paper, UnknownKey
from epirepro.paper.scaling import Scaling, check_absolute_errors
from epirepro.paper.scenario_table import ScenarioTable
from epirepro.paper.schema import PaperSections
from epirepro.paper.schema.fields import Key
from epirepro.paper.schema.models import ModelParts
from epirepro.paper.table import ColumnKey, TableFile
from epirepro.paper.validation import Validation
from epirepro.paper.vocabulary import names_in


class PaperFile(PaperSections):
    """A paper: its model, its methods, what it printed, what it claims and what it shows."""

    printed: dict[Key, AnyKind] = Field(default_factory=dict)
    """Tables, series and formulas, as printed."""


def json_schema() -> dict[str, Any]:
    """The JSON Schema of the paper file, for editors."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | PaperFile.model_json_schema()


def load_paper(path: Path) -> Paper:
    """The paper file at `path`, with its tables. Raises InputError with each fault and its line."""
    document = Document(path)
    validation = Validation(document, _schema_for(document.data))
    excused = validation.dropped
    paper = Paper(path, validation.spec, _models(document, validation))
    _read_tables(document, paper, excused)
    cross_check(Check(document, paper, excused))
    if paper.spec.fit:
        from epirepro.paper.fit_checks import checked_counts

        counts = checked_counts(Check(document, paper, excused).at("fit"), paper.spec.fit)
        paper = replace(paper, counts=counts)
    if not document.has_problems:
        _scale_tables(document, paper)
    if document.has_problems:
        raise document.failure()
    _warn_of_unused_parameters(document, paper)
    return paper


def _schema_for(data: Any) -> type[PaperSections]:
    """With just the kinds that a sound file uses, as every job pays for each that is built."""
    if not isinstance(data, dict) or not data.keys() <= PaperFile.model_fields.keys():
        return PaperFile
    printed = data.get("printed") or {}
    entries = printed.values() if isinstance(printed, dict) else [None]
    used = {str(entry.get("kind")) if isinstance(entry, dict) else "" for entry in entries}
    by_name = {get_args(kind.model_fields["kind"].annotation)[0]: kind for kind in KINDS}
    if not used <= by_name.keys():
        return PaperFile
    # A union needs two members.
    return _with_kinds(frozenset([*KINDS[:2], *(by_name[name] for name in used)]))


@cache
def _with_kinds(kinds: frozenset[type[Kind]]) -> type[PaperSections]:
    printed: Any = dict[Key, one_of(kinds)]  # type: ignore[misc]
    return create_model("PaperFile", __base__=PaperSections, printed=(printed, {}))


def _models(document: Document, validation: Validation) -> dict[str, Model]:
    spec = validation.spec
    base: dict[Place, ModelParts] = {("model",): spec.model}
    models = {BASE_READING: build_model(spec.model)}
    ModelCheck(document, models[BASE_READING], base, validation.dropped).run()
    for key, reading in spec.readings.items():
        if key == BASE_READING:
            document.report(("readings", key), f"`{key}` means the model itself. Rename it.")
            continue
        models[key] = build_model(spec.model, reading)
        parts: dict[Place, ModelParts] = {("readings", key): reading}
        ModelCheck(document, models[key], parts | base, validation.dropped).run()
    return models


def _read_tables(document: Document, paper: Paper, excused: set[str]) -> None:
    for key, entry in paper.spec.printed.items():
        try:
            if isinstance(table := entry.table(paper, key), ScenarioTable):
                paper.scenario_tables[key] = table
            elif table:
                paper.tables[key] = table
            if points := entry.digitised(paper):
                paper.digitised[key] = points
        except UnknownKey:
            excused.add(key)  # the cross-check reports it
        except InputError as error:
            excused.add(key)
            document.report(("printed", key, "file"), str(error))


def _scale_tables(document: Document, paper: Paper) -> None:
    """This may solve a model, so it waits until the file is known to be sound."""
    entries = {key: e for key, e in paper.spec.printed.items() if isinstance(e, TableFile)}
    entries = {key: entry for key, entry in entries.items() if key in paper.tables}
    scaled: set[ColumnKey] = set()
    for key, entry in entries.items():
        with document.reporting(("printed", key, "scale")):
            printed = paper.tables[key].columns
            table = paper.tables[key] = Scaling(paper, key, entry).table()
            scaled |= {(key, n) for n, c in table.columns.items() if c.cells != printed[n].cells}
    for key, entry in entries.items():
        with document.reporting(("printed", key, "scale")):
            check_absolute_errors(paper, key, entry, scaled)


def _warn_of_unused_parameters(document: Document, paper: Paper) -> None:
    used = {name for model in paper.readings.values() for name in model.used_names}
    spec = paper.spec
    used.update(
        names_in([spec.printed, spec.statements, spec.remarks, spec.scenarios, spec.figures])
    )
    used.update(names_in([part.new_infections for part in (spec.model, *spec.readings.values())]))
    used.update(names_in(spec.fit))
    used.update(name for f in spec.figures.values() for panel in f.panels for name in panel.states)
    used.update([*names_in(spec.control), *(spec.control.variables if spec.control else ())])
    for name in paper.model.parameters:
        if name not in used:
            message = f"the parameter `{name}` is unused. Remove it, or check the equations."
            document.warn(("model", "parameters", name), message)
