"""Direct collocation: the states and controls at every Radau point are the unknowns for IPOPT.

The method is L-stable, so stiff models need no small steps. The multipliers give the costates
(Hager, Numerische Mathematik 87, 2000). A control that enters linearly is constant on each
interval, since it would chatter along a singular arc otherwise.
"""

from typing import Any

import casadi as ca
import numpy as np

from epirepro.control.compiled import Compiled
from epirepro.control.mesh import (
    POINTS,
    STAGES,
    WEIGHTS,
    WITH_START,
    Path,
    by_interval,
    lagrange,
    resampled,
)
from epirepro.errors import SolveError
from epirepro.model.arrays import Array

MOST_ITERATIONS = 300
_QUIET: dict[str, Any] = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
_IPOPT: dict[str, Any] = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",  # or it would obey an ipopt.opt in the working folder
    "tol": 1e-9,
    "acceptable_tol": 1e-7,
    "acceptable_iter": 3,
    "compl_inf_tol": 1e-10,
    "acceptable_compl_inf_tol": 1e-10,
    "mu_min": 1e-12,
    "mu_strategy": "adaptive",
    "bound_relax_factor": 0,
    "bound_push": 1e-6,
    "bound_frac": 1e-6,
    # The unknowns are scaled already, and the matrix is banded.
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivot_order": 0,
}
_WARM: dict[str, Any] = {"warm_start_init_point": "yes"}
_WARM |= {f"warm_start_{name}": 1e-9 for name in ("bound_push", "bound_frac", "mult_bound_push")}
# Whether such a path is optimal is for its residuals to say.
_DONE = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Search_Direction_Becomes_Too_Small")
_FAILURES = {
    "Maximum_Iterations_Exceeded": "IPOPT ran out of iterations",
    "Diverging_Iterates": "the cost seems to fall without limit",
}
# Far from the optimum, IPOPT would buy a low cost with negative populations, so it is kept above
# zero. Near it, a bound that close would bend the costates, and is this share of a state lower.
_BELOW_ZERO = 1e-4
# The slope of each interval's polynomial at each point, as weights of its four values.
_SLOPES = lagrange(WITH_START)[:, 1:] @ (np.vander(POINTS, increasing=True) * [1, 2, 3]).T


def collocated(problem: Compiled, guess: Path, iterations: int = MOST_ITERATIONS) -> Path:
    """The local optimum on the mesh of `guess`, whose costates help too. Raises SolveError."""
    unknowns, mesh = _Unknowns(problem, guess), guess.mesh
    scales, count = unknowns.scales, len(mesh)
    # Each interval's share of the cost is then about 1, as IPOPT's tolerances assume.
    weight = count / problem.cost_scale(guess)
    program = _program(problem, unknowns, weight)
    options = _IPOPT | {"max_iter": iterations}
    first = {"x0": unknowns.packed(guess.states, guess.controls)}
    floors = np.where(problem.start > 0, 0, -_BELOW_ZERO)
    if guess.costates is not None:
        options, floors = options | _WARM, np.full_like(floors, -_BELOW_ZERO)
        costates = resampled(guess.costates, mesh.nodes, mesh.times) * np.tile(WEIGHTS, count)
        first["lam_g0"] = -weight * (costates * scales).ravel(order="F")
        lagrangian = program["f"] + ca.dot(first["lam_g0"], program["g"])
        pull = ca.Function("pull", [program["x"]], [-ca.gradient(lagrangian, program["x"])])
        is_control = unknowns.packed(0, 1) > 0
        first["lam_x0"] = pull(first["x0"]).full().ravel() * is_control
    floors = np.where(problem.stays_positive(guess), floors, -np.inf)

    solver = ca.nlpsol("collocation", "ipopt", program, _QUIET | {"ipopt": options})
    lowest = unknowns.packed(floors[:, None] * scales, problem.low[:, None])
    highest = unknowns.packed(np.inf, problem.high[:, None])
    found = solver(**first, lbx=lowest, ubx=highest, lbg=0, ubg=0)
    if (status := solver.stats()["return_status"]) not in _DONE:
        raise SolveError(_FAILURES.get(status, f"IPOPT stopped with the status {status}"))

    states, controls = unknowns.unpacked(found["x"].full())
    # A costate is the slope of the cost to come, by the state at the start of an interval.
    multipliers = found["lam_g"].full().reshape((len(scales), STAGES, count), order="F")
    costates = np.einsum("ijk,j->ik", multipliers, _SLOPES[0]) / (weight * scales)
    last = problem.final_costates(problem.until, states[:, -1]).full()
    return Path(mesh, problem.start, states, controls, np.hstack([costates, last]))


class _Unknowns:
    """Interval by interval, the scaled states at its points, and then the scaled controls."""

    def __init__(self, problem: Compiled, guess: Path) -> None:
        self.mesh, self.scales = guess.mesh, guess.scales[:, None]
        reach = problem.high - problem.low
        units = np.where(np.isfinite(reach), reach, abs(guess.controls).max(axis=1))
        self.units = np.where(units > 0, units, 1)[:, None]
        own = np.arange(STAGES * len(units)).reshape(STAGES, -1)
        shared = np.where(problem.is_linear, own[0], own).ravel()
        self._kept, places = np.unique(shared, return_inverse=True)
        self.state_rows = STAGES * len(self.scales)
        self.control_rows: Array = self.state_rows + places  # of each control at each point
        self.rows = self.state_rows + len(self._kept)

    def packed(self, states: Array | float, controls: Array | float) -> Array:
        every = np.ones(STAGES * len(self.mesh))
        states, controls = states / self.scales * every, controls / self.units * every
        return np.vstack([by_interval(states), by_interval(controls)[self._kept]]).ravel(order="F")

    def unpacked(self, values: Array) -> tuple[Array, Array]:
        values = values.reshape((self.rows, -1), order="F")
        states = values[: self.state_rows].reshape((len(self.scales), -1), order="F")
        controls = values[self.control_rows].reshape((len(self.units), -1), order="F")
        return states * self.scales, controls * self.units


def _program(problem: Compiled, unknowns: _Unknowns, weight: float) -> dict[str, Any]:
    mesh, scales = unknowns.mesh, unknowns.scales
    values = ca.MX.sym("w", unknowns.rows, len(mesh))
    ends = values[unknowns.state_rows - len(scales) : unknowns.state_rows, :]
    starts = ca.horzcat(problem.start[:, None] / scales, ends)[:, : len(mesh)]
    intervals = _interval(problem, unknowns).map(len(mesh))
    defects, costs = intervals(starts, values, by_interval(mesh.times[None]), mesh.widths[None])
    cost = ca.sum2(costs) + problem.final_cost(problem.until, ends[:, -1] * scales)
    return {"x": ca.vec(values), "f": weight * cost, "g": ca.vec(defects)}


def _interval(problem: Compiled, unknowns: _Unknowns) -> Any:
    """The defects of one interval's polynomial at its points, and its cost."""
    scales = unknowns.scales
    start, values = ca.SX.sym("start", len(scales)), ca.SX.sym("w", unknowns.rows)
    times, width = ca.SX.sym("t", STAGES), ca.SX.sym("h")
    states = ca.reshape(values[: unknowns.state_rows], -1, STAGES)
    controls = ca.reshape(values[unknowns.control_rows.tolist()], -1, STAGES)
    slopes = ca.horzcat(start, states) @ _SLOPES
    defects, cost = [], 0
    for j in range(STAGES):
        point = times[j], states[:, j] * scales, controls[:, j] * unknowns.units
        defects.append(slopes[:, j] - width * problem.rates(*point) / scales)
        cost += width * WEIGHTS[j] * problem.cost(*point)
    return ca.Function("interval", [start, values, times, width], [ca.vertcat(*defects), cost])
