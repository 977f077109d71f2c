"""Integrate a batch. Results are indexed by time, state and lane, and are NaN where it failed."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from epirepro.audit.causes.lanes import Batch, stacked
from epirepro.methods.record import MethodSpec
from epirepro.model.arrays import Array

_TOLERANCE = 1e-7
_NEGLIGIBLE_STATE = 1e-9  # as a share of the largest
_SWITCH_RESOLUTION = 1e-8  # as a share of the last time


class _Tableau(NamedTuple):
    stages: Sequence[Any]  # the weights of each stage after the first
    result: Any


_TABLEAUX = {
    "euler": _Tableau([], [1]),
    "heun": _Tableau([[1]], [1 / 2, 1 / 2]),
    "rk4": _Tableau([[1 / 2], [0, 1 / 2], [0, 0, 1]], [1 / 6, 1 / 3, 1 / 3, 1 / 6]),
}


def _combined(weights: Any, slopes: list[Array]) -> Any:
    return sum(weight * slope for weight, slope in zip(weights, slopes, strict=False) if weight)


def _step(batch: Batch, tableau: _Tableau, t: Any, y: Array, h: Any) -> tuple[Array, list[Array]]:
    slopes = [batch.rates(t, y)]
    for weights in tableau.stages:
        slopes.append(batch.rates(t + h * sum(weights), y + h * _combined(weights, slopes)))
    return y + h * _combined(tableau.result, slopes), slopes


def by_fixed_steps(batch: Batch, spec: MethodSpec, times: Sequence[Fraction]) -> Array:
    assert spec.step
    tableau, h = _TABLEAUX[spec.name], float(spec.step)
    y, done, rows = batch.start, 0, []
    for time in times:
        steps, rest = divmod(time, spec.step)
        for k in range(done, steps):
            y = _step(batch, tableau, k * h, y, h)[0]
        done = steps
        rows.append(_step(batch, tableau, steps * h, y, float(rest))[0] if rest else y)
    return np.array(rows)


class _Switches:
    def __init__(self, batch: Batch) -> None:
        wiring = batch.wiring
        row = wiring.system.states.index
        self._tests = [wiring.compiled(switch.when) for switch in wiring.system.switches]
        self._assignments = [
            {row(name): wiring.compiled(expr) for name, expr in switch.assign.items()}
            for switch in wiring.system.switches
        ]

    def holding(self, batch: Batch, t: Array, y: Array) -> Any:
        point = batch.point(t, y) if self._tests else []
        return stacked([test(point) for test in self._tests], batch.lanes) != 0

    def fire(self, batch: Batch, t: Array, y: Array, held: Any) -> Any:
        """Change `y` in place where a condition has turned true, and say which hold after that."""
        firing = self.holding(batch, t, y) & ~held
        for lanes, assignments in zip(firing, self._assignments, strict=True):
            if lanes.any():
                point = batch.point(t, y.copy())
                for row, value in assignments.items():
                    y[row] = np.where(lanes, value(point), y[row])
        return self.holding(batch, t, y)


def adaptively(batch: Batch, times: Sequence[Fraction], most_steps: int) -> tuple[Array, int]:
    """By the Dormand-Prince pair, each lane with its own steps. Also gives the steps taken."""
    from scipy.integrate import RK45

    pair, switches = _Tableau(RK45.A[1:], RK45.B), _Switches(batch)
    stops = np.array([*times, times[-1]], dtype=float)
    results = np.full((len(times), *batch.start.shape), np.nan)
    lanes, due = np.arange(batch.lanes), np.zeros(batch.lanes, int)
    t, y, h = np.zeros(batch.lanes), batch.start.copy(), np.full(batch.lanes, stops[-1] / 100)
    held = switches.fire(batch, t, y, np.False_)
    for steps in range(1, most_steps + 1):  # noqa: B007
        arrives = t + h >= stops[due]
        length = np.where(arrives, stops[due] - t, h)
        after, slopes = _step(batch, pair, t, y, length)
        error = length * _combined(RK45.E, [*slopes, batch.rates(t + length, after)])
        sizes = np.maximum(abs(y), abs(after))
        scale = _TOLERANCE * (sizes + _NEGLIGIBLE_STATE * sizes.max(axis=0)) + 1e-300
        ratio = np.nan_to_num((abs(error) / scale).max(axis=0), nan=np.inf)
        crosses = (switches.holding(batch, t + length, after) & ~held).any(axis=0)
        crosses &= length > _SWITCH_RESOLUTION * stops[-1]
        accepted = (ratio <= 1) & ~crosses
        arrives &= accepted
        h = np.where(arrives, h, length * np.clip(0.9 * ratio**-0.2, 0.1, 5))
        h = np.where(crosses, length / 8, h)
        t = np.where(arrives, stops[due], np.where(accepted, t + length, t))
        y = np.where(accepted, after, y)
        held = switches.fire(batch, t, y, held)
        new = arrives & (due < len(times))
        results[due[new], :, lanes[new]] = y[:, new].T
        due += new
        running = (due < len(times)) & (h > 1e-13 * stops[-1])
        if not running.any():
            break
        if running.mean() < 0.6:
            batch, y, held = batch.only(running), y[:, running], held[:, running]
            lanes, due, t, h = lanes[running], due[running], t[running], h[running]
    return results, steps
