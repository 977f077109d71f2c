"""Build XML, MathML among it."""

import re
from collections.abc import Mapping
from fractions import Fraction
from xml.etree.ElementTree import Element, indent, tostring

from epirepro.digits import exact_text
from epirepro.model.expression import LOGIC, ONE, TIME, ZERO, Call, Expr, Name, Number, call
from epirepro.sbml.operators import ELEMENTS, as_condition, is_condition

TIME_SYMBOL = "http://www.sbml.org/sbml/symbols/time"

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def element(
    tag: str, *children: Element, text: str = "", **attributes: str | bool | None
) -> Element:
    made = Element(tag)
    for key, value in attributes.items():
        if value is not None:
            made.set(key, str(value).lower() if isinstance(value, bool) else value)
    made.text = text
    made.extend(children)
    return made


def document_text(root: Element) -> str:
    indent(root)
    body = _NOT_IN_XML.sub(" ", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'


def math(expr: Expr, ids: Mapping[str, str], is_trigger: bool = False) -> Element:
    """Conditions and numbers are kept apart, since not every simulator lets them mix."""
    body = _node(as_condition(expr), ids) if is_trigger else _numeric(expr, ids)
    return element("math", body, xmlns="http://www.w3.org/1998/Math/MathML")


def _numeric(expr: Expr, ids: Mapping[str, str]) -> Element:
    return _node(call("piecewise", ONE, expr, ZERO) if is_condition(expr) else expr, ids)


def _node(expr: Expr, ids: Mapping[str, str]) -> Element:
    match expr:
        case Number(value):
            return _number(value)
        case Name(TIME.name):
            return element("csymbol", text="time", encoding="text", definitionURL=TIME_SYMBOL)
        case Name(name):
            return element("ci", text=ids[name])
        case Call("pi", ()):
            return element("pi")
        case Call("piecewise", (*cases, otherwise)):
            pieces = (
                element("piece", _numeric(value, ids), _node(as_condition(when), ids))
                for value, when in zip(cases[::2], cases[1::2], strict=True)
            )
            return element("piecewise", *pieces, element("otherwise", _numeric(otherwise, ids)))
        case Call(op, args) if op in LOGIC:
            return element("apply", element(op), *(_node(as_condition(arg), ids) for arg in args))
    return element("apply", element(ELEMENTS[expr.op]), *(_numeric(a, ids) for a in expr.args))


def _number(value: Fraction) -> Element:
    text = exact_text(value)
    if "/" in text:
        parts = (_number(Fraction(part)) for part in value.as_integer_ratio())
        return element("apply", element("divide"), *parts)
    if "e" not in text:
        return element("cn", text=text)
    mantissa, exponent = text.split("e")
    separator = element("sep")
    separator.tail = exponent
    return element("cn", separator, text=mantissa, type="e-notation")
