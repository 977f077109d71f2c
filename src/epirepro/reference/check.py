"""Compare a solution with solvers that share no recurrence with the proof."""

import numpy as np

from epirepro.errors import SolveError
from epirepro.model.arithmetic import to_float
from epirepro.model.model import System
from epirepro.model.solution import Solution
from epirepro.reference.estimate import compare_solvers
from epirepro.reference.floats import Integration
from epirepro.reference.stepping import QUICK

_RELATIVE = 1e-8
_OF_PEAK = 1e-10


def check(system: System, solution: Solution) -> None:
    width, times = len(solution.states), sorted(set(solution.times))
    position = {time: index for index, time in enumerate(times)}
    cells = np.ix_([position[time] for time in solution.times], range(width))
    claimed = np.array([[to_float(value.mid) for value in row] for row in solution.rows])
    radii = np.array([[to_float(value.radius) for value in row] for row in solution.rows])

    run = Integration(system, times, QUICK)
    allowed = radii + _RELATIVE * np.abs(claimed)
    allowed += (_OF_PEAK * run.driver.peaks + 1000 * run.driver.absolute)[:width]
    if (np.abs(claimed - run.values[cells]) <= allowed).all():
        return
    # On a sensitive model it is the floats that are wrong, and then two solvers disagree too.
    _, values, errors = compare_solvers(system, times)
    apart = np.argwhere(np.abs(claimed - values[cells]) > allowed + errors[cells])
    if len(apart):
        row, column = apart[0]
        raise SolveError(
            f"The reference gives `{solution.states[column]}` = {claimed[row, column]:.12g} at "
            f"t = {float(solution.times[row]):.6g}, but independent solvers give "
            f"{values[cells][row, column]:.12g}. Trust neither, and report this with the model."
        )
