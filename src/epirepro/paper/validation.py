"""Check a document against the schema, mending each fault so that later checks can still run."""

from functools import cached_property
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from epirepro.errors import closest, suggest
from epirepro.paper.document import Document, Place
from epirepro.paper.schema import PaperSections
from epirepro.paper.vocabulary import Vocabulary

_MOST_ROUNDS = 12  # of mending, each of which may bring further faults to light
_EXPECTED = {
    "dict_type": "`key: value` pairs, each with a space after its colon",
    "model_type": "`key: value` pairs, each with a space after its colon",
    "model_attributes_type": "`key: value` pairs, each with a space after its colon",
    "list_type": "a list such as [a, b]",
    "tuple_type": "a list such as [a, b]",
    "string_type": "text",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "bool_parsing": "true or false",
}


class Validation:
    """The valid part of a paper file. Faults go to the document as problems."""

    def __init__(self, document: Document, schema: type[PaperSections]) -> None:
        self._document, self._schema = document, schema
        self._data = _unshared(document.data)
        self._mended: set[Place] = set()
        self.dropped: set[str] = set()  # keys of faulty entries; a reference to one is no new fault
        if not isinstance(self._data, dict):
            document.report((), "a paper file starts with `model:`. `epirepro new` writes one.")
            raise document.failure()
        self._vocabulary = Vocabulary(document)
        self.spec = self._validated()
        self._vocabulary.warn()

    @cached_property
    def _json_schema(self) -> dict[str, Any]:
        return self._schema.model_json_schema()

    def _validated(self) -> PaperSections:
        for _ in range(_MOST_ROUNDS):
            try:
                return self._schema.model_validate(self._data, context=self._vocabulary.parse)
            except ValidationError as failure:
                errors = failure.errors(include_url=False)
            # A wrong key also shows as a missing key or a wrong value, so it is mended first.
            misspelt = [e for e in errors if e["type"] == "extra_forbidden" or "[key]" in e["loc"]]
            located = [(self._locate(error["loc"]), error) for error in misspelt or errors]
            for place, error in reversed(located):
                self._mend(place, error)
        raise self._document.failure()

    def _locate(self, location: Place) -> Place:
        """The longest part of pydantic's location that exists in the file."""
        place: list[str | int] = []
        node = self._data
        for index, step in enumerate(location):
            if index == 2 and location[0] == "printed" and step != "[key]":
                continue  # the entry's kind, which is no key
            if not _has(node, step):
                break
            place.append(step)
            node = node[step]
        return tuple(place)

    def _mend(self, place: Place, error: ErrorDetails) -> None:
        parent = self._data
        for step in place[:-1]:
            parent = parent[step] if _has(parent, step) else None
        if error["type"] == "extra_forbidden":
            self._rename(parent, place, _keys_beside(error["loc"], self._json_schema))
            return
        is_aftereffect = any(earlier[: len(place)] == place for earlier in self._mended)
        if not is_aftereffect:
            self._document.report(place, _message(error))
        if not place or not _has(parent, place[-1]):
            return
        if error["type"] == "value_error" and error["loc"][-1] != "[key]" and not is_aftereffect:
            parent[place[-1]] = "1"  # valid as any kind of number or formula
        else:
            del parent[place[-1]]
            self.dropped.add(str(place[-1]))
        self._mended.add(place)

    def _rename(self, parent: dict[str, Any], place: Place, known: list[str]) -> None:
        key = str(place[-1])
        self._document.report(place, f"`{key}` is not a key here. {suggest(key, known)}")
        value = parent.pop(key)
        if match := closest(key, known):
            parent.setdefault(match, value)
            self._document.rename(place, match)


def _unshared(data: Any) -> Any:
    """A copy in which what aliases share is separate, so that one mend changes one place."""
    if isinstance(data, dict):
        return {key: _unshared(value) for key, value in data.items()}
    return [_unshared(item) for item in data] if isinstance(data, list) else data


def _has(node: Any, step: str | int) -> bool:
    if isinstance(node, list):
        return isinstance(step, int) and step < len(node)
    return isinstance(node, dict) and step in node


def _message(error: ErrorDetails) -> str:
    key = next((step for step in reversed(error["loc"]) if isinstance(step, str)), "the file")
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error":
            return f"in `{key}`: {context['error']}" if key != "[key]" else str(context["error"])
        case "missing" if isinstance(error["loc"][-1], str):
            return f"`{key}` is missing here. Add it."
        case "union_tag_not_found":
            return f"`{key}` has no `kind`. Add one, such as `kind: table` or `kind: series`."
        case "union_tag_invalid":
            kinds = context["expected_tags"].replace("'", "").split(", ")
            return f"`{context['tag']}` is not a kind of entry. {suggest(context['tag'], kinds)}"
        case "literal_error":
            return f"`{error['input']}` is no choice for `{key}`. Write {context['expected']}."
        case "less_than_equal" | "too_long":
            most = context.get("le", context.get("max_length"))
            return f"`{key}` is past the limit of {most}. Reduce it."
        case kind if kind in _EXPECTED:
            return f"`{key}` has the wrong form. Write {_EXPECTED[kind]}."
    return f"`{key}` is not valid. {error['msg']}."


def _keys_beside(location: Place, schema: dict[str, Any]) -> list[str]:
    """The keys that the schema allows in the section that holds `location`."""

    def section(node: dict[str, Any]) -> dict[str, Any]:
        if "anyOf" in node:
            return section(node["anyOf"][0])
        return schema["$defs"][node["$ref"].split("/")[-1]] if "$ref" in node else node

    node = schema
    for step in location[:-1]:
        if "discriminator" in node:
            node = {"$ref": node["discriminator"]["mapping"][step]}
        elif "properties" in node:
            node = node["properties"][step]
        else:
            node = node.get("items") or node["additionalProperties"]
        node = section(node)
    return list(node["properties"])
