"""Read a paper file in stages, and report all that is wrong with it at once."""

from pathlib import Path

from epirepro.errors import InputError
from epirepro.model.expression import names
from epirepro.model.model import Model
from epirepro.paper.cross_checks import CrossCheck
from epirepro.paper.document import Document, Place
from epirepro.paper.locations import referenced_file
from epirepro.paper.model_checks import ModelCheck, build_model
from epirepro.paper.paper import BASE_READING, Paper, UnknownKey
from epirepro.paper.schema.entries import TableEntry
from epirepro.paper.schema.models import ModelParts
from epirepro.paper.table import read_table
from epirepro.paper.validation import Structure


def load_paper(path: Path) -> Paper:
    document = Document(path)
    structure = Structure(document)
    excused = structure.dropped
    paper = Paper(path, structure.spec, _models(document, structure))
    _read_tables(document, paper, excused)
    CrossCheck(document, paper, excused).run()
    if document.has_problems:
        raise document.failure()
    _warn_of_unused_parameters(document, paper)
    return paper


def _models(document: Document, structure: Structure) -> dict[str, Model]:
    spec = structure.spec
    base: dict[Place, ModelParts] = {("model",): spec.model}
    models = {BASE_READING: build_model(spec.model)}
    ModelCheck(document, models[BASE_READING], base, structure.dropped).run()
    for key, reading in spec.readings.items():
        if key == BASE_READING:
            document.report(("readings", key), f"`{key}` means the model itself. Rename it.")
            continue
        models[key] = build_model(spec.model, reading)
        parts: dict[Place, ModelParts] = {("readings", key): reading}
        ModelCheck(document, models[key], parts | base, structure.dropped).run()
    return models


def _read_tables(document: Document, paper: Paper, excused: set[str]) -> None:
    for key, entry in paper.spec.printed.items():
        if not isinstance(entry, TableEntry):
            continue
        try:
            states = paper.readings[paper.reading_of(entry)].states
            path = referenced_file(paper.path, entry.file)
            paper.tables[key] = read_table(key, entry, path, states)
        except UnknownKey:
            excused.add(key)  # the reference check reports it
        except InputError as error:
            excused.add(key)
            document.report(("printed", key, "file"), str(error))


def _warn_of_unused_parameters(document: Document, paper: Paper) -> None:
    used: set[str] = set()
    for model in paper.readings.values():
        tables = (model.equations, model.initial, model.parameters, model.definitions)
        used.update(names(*(expr for table in tables for expr in table.values())))
        for switch in model.switches:
            used.update(names(switch.when, *switch.assign.values()))
    for name in paper.model.parameters:
        if name not in used:
            message = f"the parameter `{name}` is unused. Remove it, or check the equations."
            document.warn(("model", "parameters", name), message)
