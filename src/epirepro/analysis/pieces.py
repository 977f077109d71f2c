"""The smooth pieces of equations that have a `min`, a `max` or cases."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from epirepro.analysis.vector_field import VectorField
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array, Functions
from epirepro.model.events import Branches, Piece, Signs, sign_of
from epirepro.model.exact import exact_value
from epirepro.model.expression import (
    COMPARISONS,
    STEP_FUNCTIONS,
    Call,
    Expr,
    names,
    substitute,
    walk,
)


def every_piece(field: VectorField) -> Iterator[Piece]:
    """One for each choice of the guards' signs, zero included. A `floor` keeps its first value."""
    pending: list[Signs] = [{}]

    def sign(chosen: Signs, guard: Expr) -> int:
        if field.variables.isdisjoint(names(guard)):
            return sign_of(exact_value(substitute(guard, field.parameters)))
        if guard not in chosen:
            pending.extend(chosen | {guard: other} for other in (-1, 0))
            chosen[guard] = 1
        return chosen[guard]

    while pending:
        with suppress(Undefined):
            yield _piece(field, partial(sign, pending.pop(0)), field.array(field.initial))


def has_jumps(field: VectorField) -> bool:
    """Whether a rate may jump as the states change."""
    nodes = (node for rate in field.rates.values() for node in walk(rate))
    tests = (n for n in nodes if isinstance(n, Call) and n.op in (*COMPARISONS, *STEP_FUNCTIONS))
    return not field.variables.isdisjoint(names(*tests))


def piece_at(field: VectorField, at: Array, crossed: Signs | None = None) -> Piece:
    """The one that holds at a point. `crossed` has the guards at zero, with the signs to take."""
    return _piece(field, lambda g: (crossed or {}).get(g) or sign_of(_value(field, g, at)), at)


def _piece(field: VectorField, sign: Callable[[Expr], int], at: Array) -> Piece:
    def floor(expr: Expr) -> int:
        value = _value(field, expr, at)
        return math.floor(value) if math.isfinite(value) else 0

    branches = Branches(sign, floor)
    return Piece(tuple(map(branches.smooth, field.rates.values())), branches.guards, ())


def _value(field: VectorField, expr: Expr, at: Array) -> float:
    return float(Functions([expr], field.names)(at)[0])
