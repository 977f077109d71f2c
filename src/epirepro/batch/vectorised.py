"""Taylor steps on NumPy arrays. Each lane has its own clock, step size and smooth piece."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from epirepro.batch.crossings import first_crossing, guards, horner
from epirepro.batch.system import Batch, BatchSolution, BatchSystem, Failure, evaluated, unsolved
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.calculus import smooth_piece
from epirepro.model.expression import TIME, Expr
from epirepro.model.taylor import Series, SeriesGraph, TaylorExpander

# With steps of 1/e² of the radius of convergence, this order reaches double precision
# (Jorba and Zou 2005).
_ORDER = 20
_SHARE_OF_RADIUS = 0.13
# Past either limit, LSODA is the faster. The work is the steps times the size of the system.
_MOST_STEPS = 5000
_MOST_WORK = 200_000
# A lane fails after so many switches at one instant, or so many stalls in a row. A stall is a
# crossing within this share of the range from the last.
_MOST_FIRINGS, _STALL = 100, 1e-6
_BLOCK_VALUES = 2**15  # outputs computed together, few enough to stay in the cache
# A step goes this far past a crossing, as a share of the range, so as to land on the other side.
_LEAST_OVERSHOOT, _MOST_OVERSHOOT = 1e-13, 1e-8
# Nominal seconds for one lane: of an operation in a step, and of one value of output.
_STEP_COST = 4e-8
_OUTPUT_COST = 6e-8


class Vectorised:
    name = "NumPy"

    def __init__(self, system: BatchSystem) -> None:
        self.system = system

    def solve(self, batch: Batch, times: Array) -> BatchSolution:
        march = _March(self.system, batch, times)
        with np.errstate(all="ignore"):
            while len(lanes := march.running()):
                march.fire_switches(lanes)
                for group in march.by_piece(lanes):
                    march.advance(group)
        # With more states the chunks are shorter, and NumPy's overhead weighs more.
        size = (self.system.size + 4 * len(march.guards)) * (1 + len(self.system.states) / 10)
        cost = _STEP_COST * march.steps.max() * size
        return replace(march.solved, cost=cost + _OUTPUT_COST * march.solved.values[..., 0].size)


def _stacked(series: Sequence[Series], lanes: int) -> Array:
    """By power, series and lane."""
    stack = np.empty((_ORDER + 1, len(series), lanes))
    for index, coefficients in enumerate(series):
        for power, coefficient in enumerate(coefficients):
            stack[power, index] = coefficient
    return stack


def _step_size(size: Array, last_but_one: Array, last: Array) -> Array:
    size = np.where(size > 0, size, 1)
    radius = np.minimum((size / last_but_one) ** (1 / (_ORDER - 1)), (size / last) ** (1 / _ORDER))
    return _SHARE_OF_RADIUS * radius


class _Piece(NamedTuple):
    solution: TaylorExpander
    guards: SeriesGraph
    longest_step: float


class _March:
    def __init__(self, system: BatchSystem, batch: Batch, times: Array) -> None:
        self.system, self.constants, self.times = system, batch.constants, times
        self.guards, self._whole = guards(system)
        self.solved = unsolved(batch, times)
        self.state = batch.initial.copy()
        self.clock = np.zeros(len(batch))
        self.steps = np.zeros(len(batch), dtype=int)
        self.written = np.zeros(len(batch), dtype=int)  # how many of the times
        self.stalls = np.zeros(len(batch), dtype=int)
        self.held = np.zeros((len(system.switches), len(batch)), dtype=bool)

    def running(self) -> np.ndarray:
        return np.flatnonzero((self.written < len(self.times)) & (self.solved.failures == 0))

    def _constants(self, lanes: np.ndarray) -> dict[str, Array]:
        return dict(zip(self.system.constants, self.constants[:, lanes], strict=True))

    def _values(self, exprs: Sequence[Expr], lanes: np.ndarray) -> Array:
        point = dict(zip(self.system.states, self.state[:, lanes], strict=True))
        point |= {TIME.name: self.clock[lanes], **self._constants(lanes)}
        return evaluated(exprs, point, len(lanes))

    def fire_switches(self, lanes: np.ndarray) -> None:
        switches = self.system.switches
        for _ in range(_MOST_FIRINGS):
            holds = self._values([switch.when for switch in switches], lanes) != 0
            firing = holds & ~self.held[:, lanes]
            self.held[:, lanes] = holds
            if not firing.any():
                return
            for switch, fires in zip(switches, firing, strict=True):
                rows = np.array([self.system.states.index(name) for name in switch.assign], int)
                assigned = self._values(list(switch.assign.values()), lanes[fires])
                self.state[np.ix_(rows, lanes[fires])] = assigned
        self.solved.failures[lanes[firing.any(axis=0)]] = Failure.CHATTER

    def by_piece(self, lanes: np.ndarray) -> list[np.ndarray]:
        if not self.guards:
            return [lanes]
        marks = [np.sign(self._values(self.guards, lanes)), self._values(self._whole, lanes)]
        _, piece = np.unique(np.nan_to_num(np.vstack(marks), nan=2), axis=1, return_inverse=True)
        return [lanes[piece.ravel() == index] for index in range(piece.max() + 1)]

    def advance(self, lanes: np.ndarray) -> None:
        """Step lanes of one piece until half of them have finished, failed or left it."""

        def value_of(expr: Expr) -> Fraction:
            return Fraction(np.nan_to_num(self._values([expr], lanes[:1]).item()))

        states, constants = self.system.states, self._constants(lanes)
        rates = [smooth_piece(rate, value_of) for rate in self.system.rates]
        watched = [smooth_piece(guard, value_of) for guard in self.guards]
        piece = _Piece(
            TaylorExpander(states, rates, ARRAY, constants),
            SeriesGraph(watched, [TIME.name, *states], ARRAY, constants),
            self.times[-1] * self.system.longest_step(rates, watched),
        )
        moving = self.solved.failures[lanes] == 0
        while moving.any():
            moving &= self._step(lanes, moving, piece)
            if 2 * moving.sum() <= len(lanes):
                break

    def _step(self, lanes: np.ndarray, moving: np.ndarray, piece: _Piece) -> np.ndarray:
        """Take one step with the lanes that are moving, and say which can take another."""
        end, clock = self.times[-1], self.clock[lanes]
        expansion = piece.solution.expand(clock, list(self.state[:, lanes]), _ORDER)
        series = _stacked(expansion, len(lanes))
        step = _step_size(*np.abs(series[[0, -2, -1]]).max(axis=1))
        # A little past the end, so that a switch at the very end is seen.
        step = np.minimum(step, np.minimum(piece.longest_step, end * (1 + 1e-9) - clock))
        step, crosses, past = np.where(moving, step, 0), np.zeros_like(moving), np.zeros_like(step)
        if self.guards:
            watched = _stacked(piece.guards.compose([[clock, 1.0], *expansion], _ORDER), len(lanes))
            # A guard inside a branch that does not hold may be undefined.
            watched[:, ~np.isfinite(watched).all(axis=0)] = 0
            step = np.minimum(step, _step_size(*np.abs(watched[[0, -2, -1]])).min(axis=0))
            step, crosses = first_crossing(watched, step)
            crosses &= moving
            past = self._overshoot(lanes, step, crosses)
        state = horner(series, step + past)
        is_finite = np.isfinite(state).all(axis=0)
        self.solved.failures[lanes[moving & ~is_finite]] = Failure.ENDS
        moving = moving & is_finite
        # An output at the time of a switch is left to the step after it.
        self._write(lanes, series, np.where(moving, clock + step - past, -np.inf))
        moved = lanes[moving]
        self.state[:, moved], self.clock[moved] = state[:, moving], (clock + step + past)[moving]
        self.steps[moved] += 1
        moving &= self.written[lanes] < len(self.times)
        return moving & ~crosses & self._keeps_pace(lanes, moving)

    def _overshoot(self, lanes: np.ndarray, step: Array, crosses: np.ndarray) -> Array:
        """It grows while rounding keeps a lane from getting clear of a crossing."""
        end = self.times[-1]
        stalls = np.where(step < _STALL * end, self.stalls[lanes] + crosses, 0)
        self.stalls[lanes] = stalls
        self.solved.failures[lanes[stalls > _MOST_FIRINGS]] = Failure.CHATTER
        return crosses * end * np.minimum(_LEAST_OVERSHOOT * 2.0**stalls, _MOST_OVERSHOOT)

    def _keeps_pace(self, lanes: np.ndarray, moving: np.ndarray) -> np.ndarray:
        steps, done = self.steps[lanes], self.clock[lanes] / self.times[-1]
        most = min(_MOST_STEPS, _MOST_WORK / self.system.size)
        # A tenth is granted at once, for a fast start or for a blow-up to run its course.
        is_slow = moving & (steps > most * (done + 0.1))
        self.solved.failures[lanes[is_slow]] = Failure.STEPS
        return ~is_slow

    def _write(self, lanes: np.ndarray, series: Array, until: Array) -> None:
        """Write the outputs that are still due before `until`."""
        first = self.written[lanes]
        due = np.maximum(np.searchsorted(self.times, until) - first, 0)
        self.written[lanes] += due
        chosen = np.flatnonzero(due)
        if not len(chosen):
            return
        lanes, first, due = lanes[chosen], first[chosen], due[chosen]
        series, clock = series.take(chosen, axis=-1), self.clock[lanes]
        at_once = 1 + _BLOCK_VALUES // series[0].size
        for offsets in np.split(np.arange(due.max()), range(at_once, due.max(), at_once)):
            # Those with fewer outputs due repeat their last.
            rows = first + np.minimum(offsets[:, None], due - 1)
            values = horner(series, (self.times[rows] - clock)[:, None])
            self.solved.values[rows, :, lanes] = values.swapaxes(1, 2)
