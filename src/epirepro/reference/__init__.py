"""The reference solution, against which everything else is judged."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from epirepro.errors import SolveError
from epirepro.model.enclosure import Enclosure
from epirepro.model.model import Model
from epirepro.model.solution import Solution

if TYPE_CHECKING:
    import numpy as np

__all__ = ["cross_check", "solve", "trajectory"]


def solve(model: Model, times: Sequence[Fraction], digits: int = 30) -> Solution:
    """The model's states at `times`, each with an error bound."""
    from epirepro.reference.floats import integrate

    grid = [float(time) for time in times]
    first, second = (integrate(model, grid, method, 1e-13) for method in ("LSODA", "DOP853"))
    rows = tuple(
        tuple(Enclosure(Fraction(a), Fraction(abs(a - b))) for a, b in zip(*pair, strict=True))
        for pair in zip(second, first, strict=True)
    )
    return Solution(model.states, tuple(times), rows, "estimated")


def cross_check(model: Model, solution: Solution) -> None:
    """Raise SolveError unless an independent solver agrees with `solution`."""
    import numpy as np

    other = trajectory(model, np.array(solution.times, dtype=float))
    values = np.array([[value.mid for value in row] for row in solution.rows], dtype=float)
    if not np.allclose(values, other, rtol=1e-7, atol=1e-12):
        raise SolveError("The reference disagrees with an independent solver.")


def trajectory(model: Model, times: "np.ndarray") -> "np.ndarray":
    """The model's states in double precision, one row for each time."""
    from epirepro.reference.floats import integrate

    return integrate(model, list(times), "LSODA", 1e-11)
