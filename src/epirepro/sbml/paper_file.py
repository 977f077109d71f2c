"""An imported model as the text of a paper file."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import yaml

from epirepro import limits
from epirepro.errors import InputError
from epirepro.model.expression import (
    CONSTANTS,
    ONE,
    Call,
    Expr,
    call,
    names,
    negated,
    product,
    substitute,
)
from epirepro.model.model import Model
from epirepro.model.parser import parse
from epirepro.model.text import to_text
from epirepro.sbml.importing import Imported
from epirepro.sbml.rewriting import driving_formulas, rewritten


class _Dumper(yaml.SafeDumper):
    """In a paper file every value is text, so numbers need no quotes. Only `~` is special."""

    yaml_implicit_resolvers = {"~": [("tag:yaml.org,2002:null", re.compile("~$"))]}  # noqa: RUF012


def paper_text(imported: Imported) -> str:
    model = _readable(imported.model, imported.compartments)
    try:
        sections = {
            "equations": _texts(model.equations),
            "definitions": _texts(model.definitions),
            "parameters": _texts(model.parameters),
            "initial": _texts(model.initial),
            "switches": [{"when": _text(s.when), "set": _texts(s.assign)} for s in model.switches],
            "labels": imported.labels,
        }
    except InputError as error:
        raise InputError(f"{imported.path} does not fit in a paper file: {error}") from None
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
    formulas = [*driving_formulas(model), *model.parameters.values(), *model.definitions.values()]
    used = {*names(*formulas), *model.switched}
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
