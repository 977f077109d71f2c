"""A local optimum: the best from several starts on a coarse mesh, which is then refined."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from epirepro import limits
from epirepro.control.arcs import Arc, linear_arcs
from epirepro.control.collocation import MOST_ITERATIONS, collocated
from epirepro.control.compiled import Compiled
from epirepro.control.mesh import STAGES, Mesh, Path, resampled
from epirepro.control.problem import ControlProblem
from epirepro.control.residuals import Residuals, residuals
from epirepro.control.sweep import Sweep, swept
from epirepro.errors import SolveError
from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.expression import TIME, Expr

Controls = Callable[[Array], Array]  # at given times
Refined = tuple[Path, dict[str, float]]  # with its residuals

_COARSE, _FINE = 40, 200  # even intervals, before any is split
_STARTS = 0, 0.5, 1  # constant controls, as shares of their ranges
_SECOND_TRY = 120  # iterations for a further start, once an optimum is known
_LARGEST_MOVE = 0.2  # of a state across an interval of a first mesh, relative to its size
_ROUNDS = 12  # of refinement
_NARROWEST = 1e-9  # interval, as a share of the whole time
_MOST_PARTS = 5  # into which one round splits an interval
_MET, _AIM = 3e-7, 5e-8  # an interval with a residual above the first is split to reach the second
_COST_WEIGHT = 1000  # the cost is wanted to three more digits than the path
ACCEPTED = 1e-3  # the largest residual of a path that counts as converged
_SAME_COST, _SAME_CONTROLS = 1e-3, 0.02  # relative gaps within which two optima are one


@dataclass(frozen=True)
class Optimum:
    """`cost` is the objective as the problem states it, also where that is maximised."""

    problem: ControlProblem
    path: Path
    cost: float
    controls: Array  # at the nodes of the mesh
    residuals: dict[str, float] = field(default_factory=dict)  # none, if no control is free
    sweep: Sweep | str = ""  # or why it failed
    sweep_agrees: bool = False
    arcs: dict[str, list[Arc]] = field(default_factory=dict)  # of the controls that enter linearly
    other_costs: tuple[float, ...] = ()  # of the other local optima that were met
    failed_starts: int = 0

    @property
    def is_undisputed(self) -> bool:
        """Whether every start and the sweep led to it. It may still be only a local optimum."""
        is_alone = self.sweep_agrees and not self.other_costs and not self.failed_starts
        return is_alone or not self.problem.free

    @property
    def times(self) -> Array:
        return self.path.mesh.nodes

    @property
    def costates(self) -> Array:
        """At `times`, for H = L + λ·f. There are none if no control is free."""
        if self.path.costates is None:
            return np.empty(0)
        return -self.path.costates if self.problem.maximises else self.path.costates

    def along(self, expr: Expr) -> Array:
        """A formula at `times`."""
        return self._values(expr, self.times, self.path.at_nodes, self.controls)

    def integral(self, expr: Expr) -> float:
        mesh = self.path.mesh
        return float(
            mesh.weights @ self._values(expr, mesh.times, self.path.states, self.path.controls)
        )

    def _values(self, expr: Expr, times: Array, states: Array, controls: Array) -> Array:
        names = TIME.name, *self.problem.model.states, *self.problem.controls
        values = dict(zip(names, (times, *states, *controls), strict=True))
        with np.errstate(all="ignore"):
            return evaluate(self.problem.closed(expr), values, ARRAY) + np.zeros_like(times)


def optimise(stated: ControlProblem) -> Optimum:
    """Raises SolveError if the problem is declined, or if no path meets the conditions."""
    stated.require_solvable()
    problem, sign = Compiled(stated), -1 if stated.maximises else 1
    if not stated.free:
        path = _followed(problem, _constant(problem.low), _FINE, _LARGEST_MOVE / 10)
        return Optimum(stated, path, sign * problem.total(path), _at_nodes(problem, path))
    is_unbounded = problem.is_linear & np.isinf(problem.high - problem.low)
    for name in np.array(stated.controls)[is_unbounded]:
        raise SolveError(
            f"the problem is linear in {name}, which lacks a bound, so its optimum may be an "
            "impulse. Give it both bounds"
        )
    with np.errstate(all="ignore"):
        try:
            sweep: Sweep | str = swept(problem)
        except SolveError as error:
            sweep = str(error)
        ((path, found), *others), failed = _local_optima(problem, sweep)
    cost, controls, agrees = problem.total(path), _at_nodes(problem, path), False
    if isinstance(sweep, Sweep):
        theirs = resampled(sweep.controls, sweep.times, path.mesh.times)
        is_as_good = abs(sweep.cost - cost) <= _SAME_COST * problem.cost_scale(path)
        agrees = is_as_good and _are_alike(path, theirs)
        sweep = replace(sweep, cost=sign * sweep.cost)
    costs = tuple(sign * problem.total(other) for other, _ in others)
    return Optimum(
        stated,
        path,
        sign * cost,
        controls,
        found,
        sweep,
        agrees,
        linear_arcs(problem, path),
        costs,
        failed,
    )


def _local_optima(problem: Compiled, sweep: Sweep | str) -> tuple[list[Refined], int]:
    """The best first, and how many starts led to none."""
    failures, rough, optima = [], list[Path](), list[Refined]()

    def is_new(path: Path, known: list[Path]) -> bool:
        times = path.mesh.times
        gaps = (abs(problem.total(path) - problem.total(other)) for other in known)
        controls = (resampled(other.controls, other.mesh.times, times) for other in known)
        return all(gap > _SAME_COST * problem.cost_scale(path) for gap in gaps) and not any(
            _are_alike(path, other) for other in controls
        )

    for guess in _guesses(problem, sweep):
        try:
            if is_new(
                path := collocated(problem, guess, _SECOND_TRY if optima else MOST_ITERATIONS),
                rough,
            ):
                fine, found = _refined(problem, path)
                rough.append(path)
                if is_new(fine, [known for known, _ in optima]):
                    optima.append((fine, found))
        except SolveError as error:
            failures.append(str(error))
            if optima:
                break  # the starts that are left are further off still
    if not optima:
        reason = failures[0] if failures else "the solution blows up under every constant control"
        raise SolveError(f"the optimal control did not converge: {reason}")
    return sorted(optima, key=lambda optimum: problem.total(optimum[0])), len(failures)


def _are_alike(path: Path, controls: Array) -> bool:
    gaps = abs(controls - path.controls) @ path.mesh.weights / path.mesh.nodes[-1]
    return bool(gaps.sum() <= _SAME_CONTROLS * abs(path.controls).max(axis=1).sum() + _AIM)


def _guesses(problem: Compiled, sweep: Sweep | str) -> list[Path]:
    """The cheapest first. The sweep's result is among them, so that ours is never the worse."""
    low = np.where(np.isfinite(problem.low), problem.low, np.minimum(problem.high, 1) - 2)
    high = np.where(np.isfinite(problem.high), problem.high, np.maximum(low, 0) + 1)
    guesses = []
    for share in _STARTS:
        with suppress(SolveError):
            guesses.append(_followed(problem, _constant(low + share * (high - low))))
    if isinstance(sweep, Sweep):
        with suppress(SolveError):
            guesses.append(_followed(problem, partial(resampled, sweep.controls, sweep.times)))
    return sorted(guesses, key=problem.total)


def _constant(controls: Array) -> Controls:
    return lambda times: np.tile(controls[:, None], len(times))


def _followed(
    problem: Compiled, controls: Controls, intervals: int = _COARSE, move: float = _LARGEST_MOVE
) -> Path:
    """The path under given controls, on a mesh that follows its fast parts."""
    mesh = Mesh.even(problem.until, intervals)
    for _ in range(_ROUNDS):
        path = problem.simulated(mesh, controls(mesh.times))
        moves = abs(np.diff(np.column_stack([path.start, path.states]))) / path.scales[:, None]
        moves = moves.max(axis=0).reshape(len(mesh), -1).sum(axis=1)
        mesh = mesh.split(np.clip(np.ceil(moves / move), 1, _MOST_PARTS).astype(int))
        if not len(path.mesh) < len(mesh) <= limits.CONTROL_INTERVALS:
            break
    return path


def _refined(problem: Compiled, path: Path) -> Refined:
    found = residuals(problem, path)
    for _ in range(_ROUNDS):
        mesh = path.mesh.split(_parts(path.mesh, found))
        if not len(path.mesh) < len(mesh) <= limits.CONTROL_INTERVALS:
            break
        path = collocated(problem, path.on(mesh))
        found = residuals(problem, path)
    worst = max(found.summary.values())
    if not worst <= ACCEPTED:
        raise SolveError(f"the best path found misses Pontryagin's conditions by {worst:.1g}")
    return path, found.summary


def _parts(mesh: Mesh, found: Residuals) -> Array:
    """Into how many to split each interval. Residuals fall as its width cubed, or faster."""
    worst = np.max([found.state, found.adjoint, found.control, _COST_WEIGHT * found.cost], axis=0)
    parts = np.clip(np.ceil(np.cbrt(np.nan_to_num(worst, nan=1) / _AIM)), 1, _MOST_PARTS)
    parts[(worst < _MET) | (mesh.widths < _NARROWEST * mesh.nodes[-1])] = 1
    # Every problem gets the round times of the fine mesh, but only once little else is left to do.
    is_whole = np.isclose(mesh.widths, mesh.nodes[-1] / _COARSE)
    is_due = is_whole & ((parts > 1) | (worst.max() < ACCEPTED))
    return np.where(is_due, _FINE // _COARSE, parts).astype(int)


def _at_nodes(problem: Compiled, path: Path) -> Array:
    """The control law is more accurate there than the unknowns are, wherever it has a root."""
    own = np.column_stack([path.controls[:, 0], path.controls[:, STAGES - 1 :: STAGES]])
    if path.costates is None:
        return own
    by_law = problem.best_controls(path.mesh.nodes, path.at_nodes, own, path.costates)
    is_at_bound = abs(own - by_law) <= ACCEPTED * (problem.high - problem.low)[:, None]
    return np.where(problem.is_linear[:, None] & ~is_at_bound, own, by_law)
