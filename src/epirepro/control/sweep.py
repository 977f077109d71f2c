"""The forward-backward sweep (Lenhart and Workman, Optimal Control Applied to Biological Models).

Solve the states forward and the costates backward by RK4, move the controls part of the way to
those that make the Hamiltonian least, and repeat. Papers move half the way. That often cycles, so
the share is halved whenever a move would raise the cost.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from epirepro.control.compiled import Compiled
from epirepro.errors import SolveError
from epirepro.model.arrays import Array

STEPS = 1000
_MOST_SWEEPS = 200
_LARGEST_SHARE, _SMALLEST_SHARE = 0.5, 1e-4
# The Hamiltonian's excess, as a share of the cost: at which to stop, and at most on a stall.
_SETTLED, _ACCEPTED = 1e-11, 1e-4
_SETTLED_ON_GRID = 1e-5  # if a control is bang-bang, since its switches fall between the steps


@dataclass(frozen=True)
class Sweep:
    times: Array
    controls: Array
    cost: float
    sweeps: int


def swept(problem: Compiled) -> Sweep:
    """From controls as near to zero as their bounds allow. Raises SolveError."""
    times, count = np.linspace(0, problem.until, STEPS + 1), len(problem.start)
    forward, backward = _passes(problem, times[1])

    def ahead(controls: Array) -> tuple[Array, float, float]:
        """The states, the cost and its size."""
        start, given = np.append(problem.start, 0), np.vstack([times, controls])
        values = np.column_stack([start, forward(start, given[:, :-1], given[:, 1:]).full()])
        final = float(problem.final_cost(problem.until, values[:count, -1]))
        size = abs(np.diff(values[-1])).sum() + abs(final)
        return values[:count], values[-1, -1] + final, size or 1

    def back(states: Array, controls: Array) -> Array:
        last = problem.final_costates(problem.until, states[:, -1]).full()
        given = np.vstack([times, states, controls])[:, ::-1]
        return np.hstack([last, backward(last, given[:, :-1], given[:, 1:]).full()])[:, ::-1]

    controls = np.tile(np.clip(0, problem.low, problem.high)[:, None], STEPS + 1)
    (states, cost, size), share, sweeps = ahead(controls), _LARGEST_SHARE, 0
    while sweeps < _MOST_SWEEPS and share >= _SMALLEST_SHARE:
        sweeps += 1
        points = times, states, controls, back(states, controls)
        if not np.isfinite(points[-1]).all() or not np.isfinite(cost):
            raise SolveError(f"RK4 overflows with {STEPS:,} steps, as it does on a stiff model")
        best = problem.best_controls(*points)
        excess = np.trapezoid(problem.excess(*points, best), times) / size
        if excess <= (_SETTLED_ON_GRID if problem.is_linear[problem.free].any() else _SETTLED):
            break
        while share >= _SMALLEST_SHARE:
            moved = controls + share * (best - controls)
            if (tried := ahead(moved))[1] < cost:
                controls, (states, cost, size) = moved, tried
                share = min(1.2 * share, _LARGEST_SHARE)
                break
            share /= 2
    if not excess <= _ACCEPTED:
        raise SolveError(f"the controls have not settled after {sweeps} sweeps")
    return Sweep(times, controls, float(cost), sweeps)


def _passes(problem: Compiled, step: float) -> tuple[Any, Any]:
    count, width = len(problem.start), len(problem.low)

    def with_cost(y: Any, given: Any) -> Any:
        point = given[0], y[:count], given[1:]
        return ca.vertcat(problem.rates(*point), problem.cost(*point))

    def adjoint(y: Any, given: Any) -> Any:
        return problem.adjoint(given[0], given[1 : 1 + count], given[1 + count :], y)

    return _rk4(with_cost, count + 1, 1 + width, step), _rk4(
        adjoint, count, 1 + count + width, -step
    )


def _rk4(rates: Callable[[Any, Any], Any], size: int, inputs: int, h: float) -> Any:
    """All the steps. What is given at the two ends of a step is averaged for its middle."""
    y, first, last = ca.SX.sym("y", size), ca.SX.sym("a", inputs), ca.SX.sym("b", inputs)
    k1 = rates(y, first)
    k2 = rates(y + h / 2 * k1, (first + last) / 2)
    k3 = rates(y + h / 2 * k2, (first + last) / 2)
    k4 = rates(y + h * k3, last)
    after = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return ca.Function("rk4", [y, first, last], [after]).mapaccum(STEPS)
