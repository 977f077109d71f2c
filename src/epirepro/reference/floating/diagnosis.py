"""Say why a solution cannot be continued."""

import sys
from collections.abc import Iterator, Sequence

from epirepro.errors import SolutionEnds
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.expression import TIME, Call, Expr, walk
from epirepro.model.text import to_text

Point = dict[str, float]

_VANISHED = 1e-3  # of a divisor, relative to its size at the start
_EXPLODED = 1e4  # of a rate, likewise
_LARGEST_FLOAT = 1e250


def stall(states: Sequence[str], rates: Sequence[Expr], first: Point, last: Point) -> SolutionEnds:
    """The steps have shrunk to nothing at `last`, on the way from `first`."""
    remedy = "Ask for earlier times, or check the equation."
    return SolutionEnds(_reason(states, rates, first, last), remedy, last[TIME.name])


def _reason(states: Sequence[str], rates: Sequence[Expr], first: Point, last: Point) -> str:
    when = f"t = {last[TIME.name]:.6g}"
    slopes = {state: _size(rate, last) for state, rate in zip(states, rates, strict=True)}
    fastest = max(
        states, key=lambda s: slopes[s] / max(abs(last[s]), abs(first[s]), sys.float_info.min)
    )
    for state in sorted(states, key=lambda state: state != fastest):
        for divisor in _divisors(rates[states.index(state)]):
            if _size(divisor, last) < _VANISHED * _size(divisor, first):
                return (
                    f"The solution ends near {when}: division by zero in the equation of "
                    f"`{state}`, as `{to_text(divisor)}` reaches zero."
                )
    largest = max(states, key=lambda state: abs(last[state]))
    if abs(last[largest]) > _LARGEST_FLOAT:
        return f"Near {when}, `{largest}` grows beyond the range of floats."
    if slopes[fastest] > _EXPLODED * _size(rates[states.index(fastest)], first):
        return f"The solution ends near {when}, where `{fastest}` blows up."
    return f"Near {when}, `{fastest}` changes too fast to follow to the last time."


def _size(expr: Expr, point: Point) -> float:
    try:
        return abs(evaluate(expr, point, FLOAT))
    except Undefined:
        return float("inf")


def _divisors(expr: Expr) -> Iterator[Expr]:
    for node in walk(expr):
        match node:
            case Call("/", (_, divisor)) | Call("^", (divisor, Call("neg"))):
                yield divisor
