"""Limit a solver's step so that it cannot pass over a narrow feature of the forcing."""

import math
from collections.abc import Iterator, Sequence

from flint import arb, arb_poly, ctx

from epirepro.model.expression import TIME, Call, Expr, names, operators, walk
from epirepro.reference.validated.taylor_models import TaylorModels
from epirepro.reference.validated.vector_field import FieldEnclosure

_BITS, _LENGTH = 64, 7  # the precision and the terms of the short polynomials
# One follows the forcing if it is off by a share of its size there, a share of its largest size so
# far, or next to nothing.
_OF_LOCAL_SIZE, _OF_LARGEST_SIZE, _LEAST_SIZE = 1e-4, 1e-13, 1e-30
_FINEST = 2.0**-40  # the width of a cell, relative to its time
_SINGULAR_CELLS = 20  # of that width in a row, before the forcing counts as undefined
_SPREAD = 8  # of the cells' widths in one zone
_CELLS_AHEAD = 1000  # of the solver, which is what gives up if the pace is hopeless


def zones(exprs: Sequence[Expr], start: float, end: float) -> Iterator[tuple[float, float]]:
    """The end of each zone of [start, end], and the longest step that is safe in it."""
    forcing = list(dict.fromkeys(part for expr in exprs for part in _functions_of_time(expr)))
    if not forcing:
        yield end, math.inf
        return
    low, narrowest, widest = start, math.inf, 0.0
    for count, (high, width) in enumerate(_cells(forcing, start, end), 1):
        if not (count % _CELLS_AHEAD and widest / _SPREAD <= width <= narrowest * _SPREAD):
            yield low, narrowest
            narrowest, widest = width, width
        low, narrowest, widest = high, min(narrowest, width), max(widest, width)
    yield end, narrowest


def _functions_of_time(expr: Expr) -> Iterator[Expr]:
    """Each is judged against its own size, so that a small pulse on a large base counts too."""
    for node in walk(expr):
        is_curved = isinstance(node, Call) and node.op not in ("+", "neg")
        if is_curved and names(node) == [TIME.name] and "factorial" not in operators(node):
            yield node


def _cells(forcing: Sequence[Expr], low: float, end: float) -> Iterator[tuple[float, float]]:
    """The end and width of intervals where the forcing is proved close to a short polynomial."""
    with ctx.workprec(_BITS):
        field = FieldEnclosure([], forcing)
    width, floors, singular = end - low, [_LEAST_SIZE] * len(forcing), 0
    while low < end:
        with ctx.workprec(_BITS):
            algebra = TaylorModels(arb(min(width, end - low)), _LENGTH)
            enclosures = field.along([arb_poly([low, 1])], algebra)
            ends = [(u[0], u(algebra.step)) for u in enclosures]
            sizes = [max(first.abs_lower(), last.abs_lower()) for first, last in ends]
            followed = all(
                last.is_finite() and last.rad() <= _OF_LOCAL_SIZE * size + floor
                for (_, last), size, floor in zip(ends, sizes, floors, strict=True)
            )
        if not followed and width > _FINEST * max(low, _FINEST * end):
            width /= 2
            continue
        singular = 0 if followed else singular + 1
        if singular > _SINGULAR_CELLS:
            yield end, math.inf  # the forcing is undefined here, as the solver will find
            return
        low = min(low + width, end)
        yield low, width
        if followed:
            pairs = zip(floors, sizes, strict=True)
            floors = [max(floor, _OF_LARGEST_SIZE * min(float(size), 1)) for floor, size in pairs]
        width *= 2
