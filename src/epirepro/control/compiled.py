"""A control problem as CasADi functions of the time t, states x, controls u and costates p."""

import io
import math
import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import replace
from functools import reduce
from typing import Any

import casadi as ca
import numpy as np

from epirepro.control.mesh import Mesh, Path
from epirepro.control.pontryagin import Pontryagin
from epirepro.control.problem import ControlProblem
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Arithmetic, evaluate, to_float
from epirepro.model.arrays import Array
from epirepro.model.expression import ANALYTIC_FUNCTIONS, TIME, Expr, names, negated

CVODES = {"reltol": 1e-10, "abstol": 1e-13, "max_num_steps": 50_000}
CVODES |= {"disable_internal_warnings": True, "show_eval_warnings": False}
_HALVINGS = 64  # of the range in which the best control is sought
_FAR = 1e4  # times the size of a control, in place of a bound that it lacks
_COUPLED_PASSES = 6


def _piecewise(*args: Any) -> Any:
    return ca.if_else(args[1], args[0], _piecewise(*args[2:])) if len(args) > 1 else args[0]


_SYMBOLIC = Arithmetic(
    lambda value: ca.SX(to_float(value)),
    {name: getattr(ca, name) for name in (*ANALYTIC_FUNCTIONS, "floor", "ceil")}
    | {"<": ca.lt, "<=": ca.le, ">": ca.gt, ">=": ca.ge, "==": ca.eq, "!=": ca.ne}
    | {
        "/": operator.truediv,
        "^": operator.pow,
        "pi": lambda: ca.SX(math.pi),
        "abs": ca.fabs,
        "min": lambda *args: reduce(ca.fmin, args),
        "max": lambda *args: reduce(ca.fmax, args),
        "and": lambda *args: reduce(ca.logic_and, args),
        "or": lambda *args: reduce(ca.logic_or, args),
        "not": ca.logic_not,
        "factorial": lambda constant: ca.SX(math.gamma(float(constant) + 1)),
        "piecewise": _piecewise,
    },
)


@contextmanager
def integrating() -> Iterator[None]:
    """CasADi prints its account of a failed integration, and raises a RuntimeError."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        try:
            yield
        except RuntimeError:
            raise SolveError("the solution blows up or becomes undefined") from None


def at_points(function: Any, *args: Any) -> Array:
    """A column of results for each column of the arguments, the first of which is the time."""
    return function.map(len(args[0]))(args[0][None], *args[1:]).full()


class Compiled:
    """Always a minimisation. `adjoint` and `final_costates` are our own derivatives, in symbols."""

    def __init__(self, problem: ControlProblem) -> None:
        if problem.maximises:
            cost, final_cost = negated(problem.cost), negated(problem.final_cost)
            problem = replace(problem, cost=cost, final_cost=final_cost, maximises=False)
        self.problem, model, conditions = problem, problem.model, Pontryagin.of(problem)
        self.start, self.until = np.array(problem.start), float(problem.until)
        self.low, self.high = np.array(problem.ranges).T
        self.is_linear = np.array([conditions.is_linear(u) for u in problem.controls])
        free = set(problem.free)
        self.free = [problem.controls.index(name) for name in problem.free]
        slopes = {u: conditions.in_full(conditions.gradient(u)) for u in free}
        are_coupled = any(free.intersection(names(slopes[u])) - {u} for u in free)
        self._passes = _COUPLED_PASSES if are_coupled else 1

        groups = [TIME.name], model.states, problem.controls, [*conditions.costates.values()]
        t, x, u, _ = vectors = [ca.SX.sym("x", len(group)) for group in groups]
        values = {n: v[i] for g, v in zip(groups, vectors, strict=True) for i, n in enumerate(g)}

        def function(inputs: list[Any], exprs: Sequence[Expr]) -> Any:
            rows = (evaluate(problem.closed(expr), values, _SYMBOLIC) for expr in exprs)
            return ca.Function("f", inputs, [ca.cse(ca.densify(ca.vertcat(*rows)))])

        self.rates = function([t, x, u], [*model.equations.values()])
        self.cost = function([t, x, u], [problem.cost])
        self.final_cost = function([t, x], [problem.final_cost])
        self.hamiltonian = function(vectors, [conditions.hamiltonian])
        self.adjoint = function(vectors, [conditions.adjoint(s) for s in model.states])
        self.final_costates = function([t, x], [conditions.final_value(s) for s in model.states])
        self._minimiser = self._pointwise_minimiser(vectors)

    def _pointwise_minimiser(self, vectors: list[Any]) -> Any:
        """One control at a time: where ∂H/∂u turns positive, or a bound that is better."""
        t, x, given, p = vectors
        slopes = ca.gradient(self.hamiltonian(*vectors), given)
        u = ca.SX(given)

        def with_value(index: int, value: Any) -> Any:
            return ca.vertcat(*(value if i == index else u[i] for i in range(u.numel())))

        for i in self.free:
            curvature = ca.jacobian(slopes[i], given[i])
            at = ca.Function("slopes", vectors, [slopes[i], curvature])
            if ca.depends_on(curvature, given[i]):
                reach = _FAR * (1 + ca.fabs(u[i]))
                low, high = ca.fmax(self.low[i], u[i] - reach), ca.fmin(self.high[i], u[i] + reach)
                for _ in range(_HALVINGS):
                    middle = (low + high) / 2
                    rises = at(t, x, with_value(i, middle), p)[0] >= 0
                    low, high = ca.if_else(rises, low, middle), ca.if_else(rises, middle, high)
                u = with_value(i, low)
            else:
                slope, bend = at(t, x, u, p)
                root = ca.fmin(ca.fmax(u[i] - slope / bend, self.low[i]), self.high[i])
                # A concave Hamiltonian falls towards either end, whether or not that has a bound.
                far = u[i] + _FAR * (1 + ca.fabs(u[i])) * (1 if np.isinf(self.high[i]) else -1)
                far = ca.fmin(ca.fmax(far, self.low[i]), self.high[i])
                is_endless = np.isinf(self.high[i] - self.low[i])
                rest = ca.if_else(bend < 0, far, u[i]) if is_endless else u[i]
                u = with_value(i, ca.if_else(bend > 0, root, rest))
            for bound in filter(np.isfinite, (self.low[i], self.high[i])):
                there = with_value(i, bound)
                is_better = self.hamiltonian(t, x, there, p) < self.hamiltonian(t, x, u, p)
                u = ca.if_else(is_better, there, u)
        return ca.Function("minimiser", vectors, [ca.cse(u)])

    def best_controls(self, t: Array, x: Array, u: Array, p: Array) -> Array:
        """Those that make the Hamiltonian least at each time."""
        for _ in range(self._passes):
            u = at_points(self._minimiser, t, x, u, p)
        return u

    def excess(self, t: Array, x: Array, u: Array, p: Array, best: Array) -> Array:
        """Of the Hamiltonian over its least value. It is zero along an optimal path."""
        given, least = (at_points(self.hamiltonian, t, x, v, p)[0] for v in (u, best))
        return np.maximum(given - least, 0)

    def _costs(self, path: Path) -> Array:
        running = at_points(self.cost, path.mesh.times, path.states, path.controls)[0]
        final = float(self.final_cost(self.until, path.states[:, -1]))
        return np.append(path.mesh.weights * running, final)

    def total(self, path: Path) -> float:
        return float(self._costs(path).sum())

    def cost_scale(self, path: Path) -> float:
        """The size of the cost, even where its parts cancel."""
        return float(abs(self._costs(path)).sum()) or 1.0

    def stays_positive(self, path: Path) -> Array:
        """For each state, whether it is a population: it never falls once it is zero."""
        times, found = path.mesh.times, self.start >= 0
        corners = (np.clip(sign * _FAR, self.low, self.high)[:, None] for sign in (-1, 1))
        for controls in (path.controls, *(np.tile(corner, len(times)) for corner in corners)):
            for index in np.flatnonzero(found):
                states = abs(path.states)
                states[index] = 0
                found[index] = (at_points(self.rates, times, states, controls)[index] >= 0).all()
        return found

    def simulated(self, mesh: Mesh, controls: Array) -> Path:
        """With each control constant up to the point at which it is given."""
        (first, x, u), tau, width = self.rates.sx_in(), ca.SX.sym("tau"), ca.SX.sym("h")
        sizes = abs(self.start)
        scales = np.where(sizes > 0, sizes, min(sizes[sizes > 0], default=1))[:, None]
        rates = width * self.rates(first + tau * width, x * scales, u) / scales
        equations = {"t": tau, "x": x, "p": ca.vertcat(first, width, u), "ode": rates}
        times = np.append(0, mesh.times)
        given = np.vstack([times[:-1], np.diff(times), controls])
        with integrating():
            # It starts afresh at each point, as the controls jump there.
            steps = ca.integrator("step", "cvodes", equations, 0, 1, CVODES).mapaccum(
                len(times) - 1
            )
            states = steps(x0=self.start[:, None] / scales, p=given)["xf"].full() * scales
        return Path(mesh, self.start, states, controls)
