"""The docstring under each key of a section is its description in the JSON Schema.

Pydantic's `use_attribute_docstrings` would read the source at import, which every job pays for.
"""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import BaseModel


def describe_keys(schema: dict[str, Any], section: type[BaseModel]) -> None:
    for name, field in section.model_fields.items():
        owner = next(base for base in section.__mro__ if name in inspect.get_annotations(base))
        if text := _docstrings(owner.__module__).get((owner.__name__, name)):
            schema["properties"][field.alias or name].setdefault("description", text)


@cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    """By the names of the class and of its attribute."""
    found = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        if isinstance(node, ast.ClassDef):
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[node.name, name] = inspect.cleandoc(text)
    return found
