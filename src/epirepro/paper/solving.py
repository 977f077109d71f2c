"""Solve a model by a method or by the reference, whichever is named."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from epirepro import methods, reference
from epirepro.methods.base import REFERENCE, MethodSpec
from epirepro.model.enclosure import Enclosure
from epirepro.model.model import Model
from epirepro.model.solution import Solution
from epirepro.model.text import exact_text


def solve_by(
    model: Model, method: MethodSpec, times: Sequence[Fraction], digits: int, bounds: bool = False
) -> Solution:
    """With `bounds`, a method's values get radii that reach the true solution."""
    if method == REFERENCE:
        return reference.solve(model, times, digits)
    solution = methods.solve(model, method, times, digits)
    if not bounds:
        return solution
    truth = reference.solve(model, times, digits)
    rows = tuple(
        tuple(
            Enclosure(value.mid, abs(value.mid - true.mid) + true.radius)
            for value, true in zip(row, true_row, strict=True)
        )
        for row, true_row in zip(solution.rows, truth.rows, strict=True)
    )
    return replace(solution, rows=rows, basis=truth.basis)


def solution_rows(solution: Solution, digits: int, bounds: bool) -> Iterator[list[str]]:
    """A header, and a row of text for each time."""
    extra = [*(f"{state}_bound" for state in solution.states), "basis"]
    yield ["t", *solution.states, *(extra if bounds else ())]
    for time, row in zip(solution.times, solution.rows, strict=True):
        written = [value.written(digits) for value in row]
        extra = [*(bound for _, bound in written), solution.basis]
        yield [exact_text(time), *(value for value, _ in written), *(extra if bounds else ())]
