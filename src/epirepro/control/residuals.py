"""How far a path is from Pontryagin's conditions, interval by interval.

CVODES solves the model forward across each interval, and our derived adjoint equations backward.
It shares nothing with the collocation, so a gap at the other end is the path's own error.
"""

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from epirepro.control.compiled import CVODES, Compiled, at_points, integrating
from epirepro.control.mesh import POINTS, STAGES, WITH_START, Path, by_interval, lagrange
from epirepro.model.arrays import Array

_IDLE = 1e-3  # a costate counts as no smaller than this share of the cost, over its state's size


@dataclass(frozen=True)
class Residuals:
    """A value for each interval. The last two are shares of the cost."""

    state: Array  # the largest gap in a state, relative to that state's size
    adjoint: Array  # the same for the costates
    control: Array  # the integral of the Hamiltonian's excess over its least value
    cost: Array  # what the gaps change in the cost

    @property
    def summary(self) -> dict[str, float]:
        return {
            "state": float(self.state.max()),
            "adjoint": float(self.adjoint.max()),
            "control": float(self.control.sum()),
            "cost": float(self.cost.sum()),
        }


def residuals(problem: Compiled, path: Path) -> Residuals:
    assert path.costates is not None
    mesh, nodes, count = path.mesh, path.at_nodes, len(path.mesh)
    size, scales = problem.cost_scale(path), path.scales[:, None]
    co_scales = abs(path.costates).max(axis=1, keepdims=True) + _IDLE * size / scales
    polynomials = [nodes[:, :-1], by_interval(path.states), by_interval(path.controls)]
    given = np.vstack([mesh.nodes[:-1], mesh.widths, *polynomials])
    forward, backward = _solvers(problem, scales, co_scales, size)
    with integrating():
        starts = np.vstack([nodes[:, :-1] / scales, np.zeros(count)])
        ends = forward.map(count)(x0=starts, p=given)["xf"].full()
        back = backward.map(count)(x0=path.costates[:, 1:] / co_scales, p=given)["xf"].full()
    back = back.reshape((len(scales), STAGES, count), order="F") * co_scales[:, None]
    gaps = ends[:-1] * scales - nodes[:, 1:]
    co_gaps = back[:, -1] - path.costates[:, :-1]

    costates = np.concatenate([back[:, -2::-1], path.costates[:, None, 1:]], axis=1)
    points = mesh.times, path.states, path.controls, costates.reshape((len(scales), -1), order="F")
    excess = problem.excess(*points, problem.best_controls(*points))
    spent = at_points(problem.cost, *points[:-1])[0]
    excess, spent = ((mesh.weights * v).reshape(count, -1).sum(axis=1) for v in (excess, spent))
    effects = (gaps * path.costates[:, 1:]).sum(axis=0) + ends[-1] * size - spent
    return Residuals(
        state=abs(gaps / scales).max(axis=0),
        adjoint=abs(co_gaps / co_scales).max(axis=0),
        control=excess / size,
        cost=abs(effects) / size,
    )


def _solvers(problem: Compiled, scales: Array, co_scales: Array, size: float) -> tuple[Any, Any]:
    """Across one interval, in a time τ from 0 to 1, given the polynomials of the path there."""
    tau, start, width, y = (ca.SX.sym("s", rows) for rows in (1, 1, 1, len(scales)))
    states = ca.SX.sym("x", len(scales), STAGES + 1)
    controls = ca.SX.sym("u", len(problem.low), STAGES)
    given = ca.vertcat(start, width, ca.vec(states), ca.vec(controls))

    def point(share: Any) -> tuple[Any, Any, Any]:
        powers = ca.vertcat(*(share**power for power in range(STAGES + 1)))
        u = controls @ (lagrange(POINTS) @ powers[:STAGES])
        u = ca.fmin(ca.fmax(u, problem.low), problem.high)
        return start + share * width, states @ (lagrange(WITH_START) @ powers), u

    t, _, u = point(tau)
    rates = problem.rates(t, y * scales, u) / scales, problem.cost(t, y * scales, u) / size
    ahead = {"x": ca.vertcat(y, ca.SX.sym("cost")), "ode": width * ca.vertcat(*rates)}
    back = {"x": y, "ode": -width * problem.adjoint(*point(1 - tau), y * co_scales) / co_scales}
    shared = {"t": tau, "p": given}
    return (
        ca.integrator("forward", "cvodes", ahead | shared, 0, 1, CVODES),
        ca.integrator("backward", "cvodes", back | shared, 0, 1 - WITH_START[-2::-1], CVODES),
    )
