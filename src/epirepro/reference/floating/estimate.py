"""Solve with two solvers in double precision, and take their disagreement as the error."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from epirepro.errors import SolveError, warn
from epirepro.model.arithmetic import to_float
from epirepro.model.enclosure import Enclosure, Solution
from epirepro.model.exact import enclose, rational
from epirepro.model.model import System
from epirepro.model.timeline import Timeline, negligible
from epirepro.reference.floating.driver import QUICK, ScipySolver
from epirepro.reference.floating.integration import FloatIntegration
from epirepro.reference.result import ReferenceValues, shortened

_FIRST = ScipySolver("LSODA", 1e-12)
_EXPLICIT = ScipySolver("DOP853", 1e-13)
_IMPLICIT = ScipySolver("Radau", 1e-10)
_SAFETY = 4
_SAME_TIME = 1e-10  # relative
_LEAST_ERROR = 1e-12  # relative; two solvers can agree more closely by chance


def compare_solvers(
    system: System, times: Sequence[Fraction]
) -> tuple[FloatIntegration, np.ndarray, np.ndarray]:
    """The first solver's run, the better values, and their errors."""
    first = FloatIntegration(system, times, _FIRST)
    absolute, steps = first.driver.absolute, first.driver.count // 2 + 300
    try:
        # Unless the model is stiff, this takes far fewer steps.
        other = FloatIntegration(system, times, replace(_EXPLICIT, steps=steps, absolute=absolute))
        values = other.values
    except SolveError:
        absolute = np.maximum(absolute, float(negligible(system)))
        other = FloatIntegration(system, times, replace(_IMPLICIT, absolute=absolute))
        values = first.values
    errors = _SAFETY * np.abs(first.values - other.values) + _LEAST_ERROR * np.abs(values)
    return first, values, errors + 100 * absolute


def estimate(system: System, width: int, times: Sequence[Fraction], digits: int) -> ReferenceValues:
    """The first `width` states at the sorted, distinct `times`."""
    run, values, errors = compare_solvers(system, times)
    _warn_of_close_call(np.array(times, dtype=float), run.state_switches)
    values, errors, peaks = values[:, :width], errors[:, :width], run.driver.peaks[:width]
    sizes, tiny = np.abs(values), float(negligible(system))
    # A value that is lost in the noise of its state counts as zero.
    is_lost = sizes <= np.maximum(1000 * errors, tiny)
    scales = np.where(is_lost & (sizes < 1e-6 * peaks + tiny), peaks, sizes)
    worst = (errors / np.maximum(scales, tiny or 1e-300)).max()
    good = min(digits, max(0, int(-np.log10(max(worst, _LEAST_ERROR)) + 1e-9)))
    rows = [tuple(map(_enclosure, *row)) for row in zip(values, errors, is_lost, strict=True)]
    if times[0] == 0:
        start = Timeline(system, rational(0), 0, rigorous=False)
        start.arrive(rational(0), {})
        rows[0] = tuple(map(enclose, start.values[:width]))
    negatives = [(time, index) for index, time in run.negative_from.items() if index < width]
    return ReferenceValues(rows, good, negatives)


def _warn_of_close_call(times: np.ndarray, switches: Sequence[float]) -> None:
    """Both solvers can put the switch on the same wrong side of an output."""
    for switch in switches:
        if np.abs(times - switch).min() < _SAME_TIME * switch:
            warn(
                f"A state sets off a switch at t = {switch:.6g}, too close to an output time to "
                "say which is first. The values there may be those before it or after it."
            )
            return


def _enclosure(value: float, error: float, is_lost: bool) -> Enclosure:
    enclosure = Enclosure(Fraction(value), Fraction(error))
    return shortened(enclosure, 4) if is_lost else enclosure


_RELATIVE = 1e-8
_OF_PEAK = 1e-10


def check(system: System, solution: Solution) -> None:
    width, times = len(solution.states), sorted(set(solution.times))
    position = {time: index for index, time in enumerate(times)}
    cells = np.ix_([position[time] for time in solution.times], range(width))
    claimed = np.array([[to_float(value.mid) for value in row] for row in solution.rows])
    radii = np.array([[to_float(value.radius) for value in row] for row in solution.rows])

    run = FloatIntegration(system, times, QUICK)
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
