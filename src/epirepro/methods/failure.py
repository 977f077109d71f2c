"""Say which equation left a method without an answer."""

from collections.abc import Iterator
from contextlib import contextmanager

from epirepro.errors import SolveError
from epirepro.methods.record import Vector
from epirepro.model.arithmetic import FLOAT, evaluate, to_float
from epirepro.model.events import smooth_piece
from epirepro.model.expression import TIME
from epirepro.model.model import System
from epirepro.model.taylor import SeriesGraph


class UndefinedRate(SolveError):
    """A rate, or a derivative of it that the method needs, has no value."""


@contextmanager
def explained_at_start(system: System) -> Iterator[None]:
    try:
        yield
    except ArithmeticError as error:
        raise undefined_rate(system, [0, *system.start(FLOAT)], error) from None


def undefined_rate(system: System, point: Vector, cause: ArithmeticError) -> UndefinedRate:
    """`point` is the time and the states at which the rates, or their series, failed."""
    values = dict(zip((TIME.name, *system.states), map(to_float, point), strict=True))
    when = f"at t = {values[TIME.name]:.6g}"

    for order, problem in enumerate(("is undefined", "has no power series")):
        for state, rate in zip(system.states, system.rates, strict=True):
            try:
                if order:
                    piece = smooth_piece(rate, lambda expr: evaluate(expr, values, FLOAT))
                    graph = SeriesGraph([piece], list(values), FLOAT)
                    graph.compose([[value, 1.0] for value in values.values()], order)
                else:
                    evaluate(rate, values, FLOAT)
            except ArithmeticError as error:
                return UndefinedRate(f"the equation of `{state}` {problem} {when}: {error}.")
    return UndefinedRate(f"the model is undefined {when}: {cause}.")
