"""libsbml's formulas to expression trees, with function definitions written out."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import libsbml

from epirepro import limits
from epirepro.errors import InputError, suggest
from epirepro.model.expression import (
    CONSTANTS,
    ONE,
    TIME,
    ZERO,
    Call,
    Expr,
    Name,
    call,
    negated,
    number,
    substitute,
)
from epirepro.model.tokens import exact
from epirepro.sbml.nonfinite import literal
from epirepro.sbml.operators import applied
from epirepro.sbml.rates import RATE_OF
from epirepro.sbml.source import unsupported

Scope = Mapping[str, Expr]

_CONSTANTS: dict[int, Expr] = {
    libsbml.AST_NAME_TIME: TIME,
    libsbml.AST_NAME_AVOGADRO: number("6.02214179e23"),  # as Level 3 fixes it
    libsbml.AST_CONSTANT_E: CONSTANTS["e"],
    libsbml.AST_CONSTANT_PI: CONSTANTS["pi"],
    libsbml.AST_CONSTANT_TRUE: ONE,
    libsbml.AST_CONSTANT_FALSE: ZERO,
}
_ELEMENTS = {
    getattr(libsbml, name): name.rpartition("_")[2].lower()
    for name in dir(libsbml)
    if name.startswith(("AST_FUNCTION_", "AST_LOGICAL_", "AST_RELATIONAL_"))
    or name in ("AST_PLUS", "AST_MINUS", "AST_TIMES", "AST_DIVIDE", "AST_POWER")
}


class Translator:
    def __init__(self, model: Any) -> None:
        self.functions = {f.getId(): f for f in model.getListOfFunctionDefinitions()}
        self.has_text_formulas = model.getLevel() == 1
        self.bodies: dict[str, Expr | None] = {}  # None while it is being translated
        self.written = 0

    def translate(self, node: Any, scope: Scope) -> Expr:
        return self.within_limits(self._expression(node, scope))

    def within_limits(self, expr: Expr) -> Expr:
        """Count the nodes as they would be written: a shared subtree hides its true size."""
        pending = [(expr, 1)]
        while pending:
            node, depth = pending.pop()
            self.written += 1
            if self.written > limits.EXPANDED_NODES or depth > limits.EXPANDED_DEPTH:
                raise too_large()
            if isinstance(node, Call):
                pending.extend((arg, depth + 1) for arg in node.args)
        return expr

    def _expression(self, node: Any, scope: Scope) -> Expr:
        kind = node.getType()
        if node.isNumber():
            return _number(node)
        if kind in _CONSTANTS:
            # In Level 1, `pi` is a name like any other if the model defines it.
            own = scope.get(node.getName()) if self.has_text_formulas else None
            return own or _CONSTANTS[kind]
        if kind == libsbml.AST_NAME:
            if (name := node.getName()) not in scope:
                raise InputError(f"`{name}` is not defined. {suggest(name, scope)}")
            return scope[name]
        if kind == libsbml.AST_FUNCTION_DELAY:
            raise unsupported("this formula has a delay", "Only ordinary equations are solved.")
        args = [self._expression(child, scope) for child in _operands(node)]
        if kind == libsbml.AST_FUNCTION:
            return self._call(node.getName(), args)
        if kind == libsbml.AST_FUNCTION_RATE_OF and len(args) == 1:
            return call(RATE_OF, *args)
        return applied(_ELEMENTS.get(kind) or node.getName(), args)

    def _call(self, name: str, args: list[Expr]) -> Expr:
        function = self.functions.get(name)
        if function is None or function.getBody() is None:
            raise InputError(f"the function `{name}` is not defined. Write its formula out.")
        own = [function.getArgument(i).getName() for i in range(function.getNumArguments())]
        if len(own) != len(args):
            raise InputError(f"`{name}` takes {len(own)} arguments, not {len(args)}. Correct it.")
        slots = [f"#{argument}" for argument in own]  # so that one named t is not time
        if name not in self.bodies:
            self.bodies[name] = None
            scope = dict(zip(own, map(Name, slots), strict=True))
            self.bodies[name] = self.translate(function.getBody(), scope)
        if (body := self.bodies[name]) is None:
            raise InputError(f"the function `{name}` calls itself. SBML does not allow that.")
        return self.within_limits(substitute(body, dict(zip(slots, args, strict=True))))


def too_large() -> InputError:
    return InputError(
        f"written out, the formulas are past the limit of {limits.EXPANDED_NODES} terms or "
        f"{limits.EXPANDED_DEPTH} levels. Nest fewer of them in one another."
    )


def _operands(node: Any) -> list[Any]:
    """libsbml turns a long sum or product into a deep tree of pairs. Undo that."""
    associative = node.getType() if node.getType() in (libsbml.AST_PLUS, libsbml.AST_TIMES) else 0
    found, pending = [], [node]
    while pending:
        part = pending.pop()
        if part is node or part.getType() == associative:
            pending.extend(part.getChild(i) for i in reversed(range(part.getNumChildren())))
        else:
            found.append(part)
    return found


def _number(node: Any) -> Expr:
    if node.isRational():
        return call("/", literal(node.getNumerator()), literal(node.getDenominator()))
    if node.getType() == libsbml.AST_REAL_E and math.isfinite(mantissa := node.getMantissa()):
        size = number(Fraction(repr(abs(mantissa))) * exact(f"1e{node.getExponent()}"))
        return negated(size) if mantissa < 0 else size
    return literal(node.getInteger() if node.isInteger() else node.getReal())
