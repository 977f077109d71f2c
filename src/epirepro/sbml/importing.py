"""An SBML file as a model with its names, ready to solve or to write as a paper file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from epirepro import limits
from epirepro.errors import InputError, located
from epirepro.loading import PaperFile
from epirepro.model.expression import (
    CONSTANTS,
    ONE,
    Call,
    Expr,
    Name,
    call,
    negated,
    product,
    substitute,
)
from epirepro.model.model import Model
from epirepro.model.parser import parse
from epirepro.model.text import to_text
from epirepro.paper.model_checks import check_size
from epirepro.paper.paper import BASE_READING, Paper
from epirepro.sbml.columns import SbmlColumns
from epirepro.sbml.conversion import Conversion
from epirepro.sbml.network import Network
from epirepro.sbml.nonfinite import with_finite_parameters
from epirepro.sbml.reader import read_network
from epirepro.sbml.rewriting import rewritten


@dataclass(frozen=True)
class Imported:
    path: Path
    title: str
    model: Model
    labels: dict[str, str]
    compartments: tuple[str, ...]
    columns: SbmlColumns

    @property
    def paper(self) -> Paper:
        """A paper that has this model and nothing else."""
        spec = PaperFile.model_construct(title=self.title)
        return Paper(self.path, spec, {BASE_READING: self.model})


def import_sbml(path: Path) -> Imported:
    """Read SBML of any level. Raises InputError for what is invalid or not supported."""
    network = read_network(path)
    conversion = Conversion(network)
    with located(str(path)):
        model = conversion.model()
        if len(model.states) > limits.STATES:
            raise InputError(f"the model is past the limit of {limits.STATES} states. Reduce it.")
        check_size(model)
        model = with_finite_parameters(model)
    compartments, columns = tuple(network.compartments), _columns(network, conversion)
    return Imported(path, network.title, model, conversion.labels, compartments, columns)


def _columns(network: Network, conversion: Conversion) -> SbmlColumns:
    """By default, what has a rate; or everything, if nothing has."""
    formulas: dict[str, Expr] = {}
    states = []
    for id_, name in network.names.items():
        quantity = network.quantities[name]
        formulas[id_] = Name(name)
        if quantity.species:
            formulas[f"[{id_}]"] = conversion.concentration(name)
        if quantity.rate or quantity.flux:
            states.append(id_)
    return SbmlColumns(formulas, tuple(states or network.names))


class _Dumper(yaml.SafeDumper):
    """In a paper file every value is text, so numbers need no quotes. Only `~` is special."""

    yaml_implicit_resolvers = {"~": [("tag:yaml.org,2002:null", re.compile("~$"))]}  # noqa: RUF012


def paper_text(imported: Imported) -> str:
    """The model as a paper file. Raises InputError if it is past the limits of one."""
    model = _readable(imported.model, imported.compartments)
    with located(f"{imported.path} does not fit in a paper file"):
        sections = {
            "equations": _texts(model.equations),
            "definitions": _texts(model.definitions),
            "parameters": _texts(model.parameters),
            "initial": _texts(model.initial),
            "switches": [{"when": _text(s.when), "set": _texts(s.assign)} for s in model.switches],
            "labels": imported.labels,
        }
    content = _filled({"title": imported.title, "model": _filled(sections)})
    text = yaml.dump(content, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=90)
    if len(text.encode()) > limits.PAPER_FILE_BYTES:
        raise InputError(f"{imported.path} is too large for a paper file. Solve it as it is.")
    return "# Imported from SBML. The name of a species stands for its amount.\n" + text


def _filled(sections: dict[str, Any]) -> dict[str, Any]:
    return {key: section for key, section in sections.items() if section}


def _text(expr: Expr) -> str:
    text = to_text(expr)
    parse(text)  # raises what is past a paper file's limits
    return text


def _texts(formulas: Mapping[str, Expr]) -> dict[str, str]:
    return {name: _text(expr) for name, expr in formulas.items()}


def _readable(model: Model, compartments: tuple[str, ...]) -> Model:
    """Leave compartments of size 1 out of formulas, and list unused constants as definitions."""
    fixed = {name for name in compartments if name not in model.switched}
    units: dict[str, Expr] = {name: ONE for name in fixed if model.parameters.get(name) == ONE}
    has_own_pi = any("pi" in t for t in (model.equations, model.parameters, model.definitions))
    pi = call("acos", negated(ONE)) if has_own_pi else CONSTANTS["pi"]
    model = rewritten(model, lambda expr: _tidied(substitute(expr, units), pi))
    used = {*model.used_names, *model.switched}
    unused = {name: expr for name, expr in model.parameters.items() if name not in used}
    return replace(
        model,
        parameters={name: expr for name, expr in model.parameters.items() if name in used},
        definitions={**model.definitions, **unused},
    )


def _tidied(expr: Expr, pi: Expr) -> Expr:
    if not isinstance(expr, Call):
        return expr
    args = [_tidied(arg, pi) for arg in expr.args]
    if expr.op == "*":
        return product(args)
    if expr.op == "/" and args[1] == ONE:
        return args[0]
    return pi if expr.op == "pi" else call(expr.op, *args)
