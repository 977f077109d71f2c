"""Taylor steps on NumPy arrays. Each lane has its own clock, step size and smooth piece.

The step is a share of the radius of convergence, which the last two terms estimate (Jorba and Zou,
2005). Its relative error is about that share to the power of the order.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from epirepro.batch.crossings import Watch
from epirepro.batch.system import CAPPED_STEP, Batch, BatchSolution, BatchSystem, Failure, unsolved
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import ARRAY, Array, stacked
from epirepro.model.events import EndlessSwitching, Event, Piece, Signs
from epirepro.model.expression import Expr
from epirepro.model.taylor import Series, TaylorExpander, horner

_MOST_WORK = 200_000  # steps times the size of the system; past it, LSODA is the faster
# A lane chatters after so many events in a row, each within this share of the range from the last.
_MOST_STALLS, _STALL = 100, 1e-6
# An output this share of the range before an event is taken to be on it, and so comes after it.
_ON_EVENT = 1e-12
_PAST_END = 1e-9  # steps go on for this share of the range, so that an event at its end is seen
_BLOCK_VALUES = 2**15  # outputs computed together, few enough to stay in the cache
# Nominal seconds for one lane: of an operation in a step, and of one value of output.
_STEP_COST, _OUTPUT_COST = 4e-8, 6e-8
_GUARD_SIZE = 4  # the operations that a guard counts as
# With more states the chunks are shorter and NumPy's overhead weighs more: twice, at this many.
_STATES_TO_DOUBLE_COST = 10


@dataclass(frozen=True)
class StepControl:
    """The defaults reach double precision."""

    order: int = 20
    share_of_radius: float = 0.13
    small_state: float = 1  # errors are relative down to this share of the largest state
    capped_step: float = CAPPED_STEP
    most_steps: int = 5000
    # The share of those that a lane has from the outset, for a fast start or for a blow-up to run
    # its course. It earns the others as it covers the range.
    head_start: float = 0.1

    def step(self, sizes: Array, series: Array) -> Array:
        """From the size of each series, and its coefficients by power, series and lane."""
        ratios = (np.where(sizes > 0, sizes, 1) / abs(series[-2:])).min(axis=1)
        roots = np.array([[1 / (self.order - 1)], [1 / self.order]])
        return self.share_of_radius * (ratios**roots).min(axis=0)


class Vectorised:
    name = "NumPy"

    def __init__(self, system: BatchSystem, control: StepControl | None = None) -> None:
        self.system, self.control = system, control or StepControl()

    def solve(self, batch: Batch, times: Array) -> BatchSolution:
        run = _Lanes(self.system, self.control, batch, times)
        with np.errstate(all="ignore"):
            run.solve()
        steps, size = int(run.steps.max()), self.system.size + _GUARD_SIZE * run.most_guards
        overhead = 1 + len(self.system.states) / _STATES_TO_DOUBLE_COST
        outputs = run.solved.values[..., 0].size
        cost = _STEP_COST * steps * size * overhead + _OUTPUT_COST * outputs
        return replace(run.solved, cost=cost, steps=steps)


class _Group:
    """An `events.Instant` for the lanes that give the same answers as the first of them.

    The others drop out of `agree`, and meet their event in a later group.
    """

    def __init__(self, system: BatchSystem, batch: Batch, clock: Array, state: Array) -> None:
        self._system, self._batch, self._clock, self.state = system, batch, clock, state
        self.agree, self.time = np.ones(len(batch), dtype=bool), float(clock[0])

    def _values(self, exprs: Sequence[Expr]) -> Array:
        point = self._batch.point(self._clock, self.state)
        return stacked([f(point) for f in self._system.evaluators(exprs, ARRAY)], len(self._batch))

    def _common(self, values: Array) -> int:
        if not np.isfinite(values[0]):
            self.agree &= ~np.isfinite(values)
            raise Undefined("it has no value")
        self.agree &= values == values[0]
        return int(values[0])

    def sign(self, guard: Expr) -> int:
        return self._common(np.sign(self._values([guard])[0]))

    def floor(self, expr: Expr) -> int:
        return self._common(np.floor(self._values([expr])[0]))

    def assign(self, values: Mapping[str, Expr]) -> None:
        rows = [self._system.states.index(name) for name in values]
        self.state[rows] = self._values(list(values.values()))


_Held = tuple[bool, ...]  # for each switch, whether its condition holds


class _Lanes:
    """Lanes that meet the same event, or follow the same piece, are dealt with together."""

    def __init__(
        self, system: BatchSystem, control: StepControl, batch: Batch, times: Array
    ) -> None:
        self.system, self.control, self.batch, self.times = system, control, batch, times
        self.solved = unsolved(batch, times)
        self.state, self.clock = batch.initial.copy(), np.zeros(len(batch))
        self.steps, self.written, self.stalls = np.zeros((3, len(batch)), dtype=int)
        self.most_guards = 0
        self._arriving: dict[tuple[_Held, tuple[tuple[Expr, int], ...]], list[Array]]
        self._arriving = defaultdict(list)
        self._following: dict[tuple[_Held, Piece], list[Array]] = defaultdict(list)

    def solve(self) -> None:
        self._arrive(np.arange(len(self.batch)), (False,) * len(self.system.switches), {})
        self.solved.values[0], self.written[:] = self.state, 1
        while self._following and len(self.times) > 1:
            following, self._following = self._following, defaultdict(list)
            for (held, piece), groups in following.items():
                self._follow(np.concatenate(groups), held, piece)
            while self._arriving:
                (held, crossed), groups = self._arriving.popitem()
                self._arrive(np.concatenate(groups), held, dict(crossed))

    def _arrive(self, lanes: Array, held: _Held, crossed: Signs) -> None:
        system = self.system
        while len(lanes):
            group = _Group(system, self.batch[lanes], self.clock[lanes], self.state[:, lanes])
            event = Event(system.equations, system.switches, group, crossed)
            try:
                after = event.fire(held)[0], event.piece()
                self._following[after].append(lanes[group.agree])
                self.state[:, lanes[group.agree]] = group.state[:, group.agree]
            except SolveError as error:
                failure = Failure.CHATTER if isinstance(error, EndlessSwitching) else Failure.ENDS
                self.solved.failures[lanes[group.agree]] = failure
            lanes = lanes[~group.agree]

    def _follow(self, lanes: Array, held: _Held, piece: Piece) -> None:
        """Step until half of the lanes have finished, failed or left the piece."""
        system, end = self.system, self.times[-1]
        problem = system.problem(self.batch[lanes])
        try:
            watch = Watch(system, piece, problem, end)
            expander = TaylorExpander(
                system.states, piece.rates, ARRAY, problem.constants, problem.aliases
            )
        except Undefined:  # it has no Taylor series
            self.solved.failures[lanes] = Failure.ENDS
            return
        self.most_guards = max(self.most_guards, len(watch.guards))
        is_capped = system.needs_capped_steps(piece.rates, watch.guards)
        longest = end * self.control.capped_step if is_capped else np.inf
        moving = np.ones(len(lanes), dtype=bool)
        while 2 * moving.sum() > len(lanes):
            moving, stops, crossed = self._step(lanes, moving, expander, watch, longest)
            if stops.any():
                patterns, which = np.unique(crossed[:, stops], axis=1, return_inverse=True)
                for index, signs in enumerate(patterns.T):
                    pairs = tuple(
                        (g, int(s)) for g, s in zip(watch.guards, signs, strict=True) if s
                    )
                    self._arriving[held, pairs].append(lanes[stops][which.ravel() == index])
        if moving.any():
            self._following[held, piece].append(lanes[moving])

    def _step(
        self, lanes: Array, moving: Array, expander: TaylorExpander, watch: Watch, longest: float
    ) -> tuple[Array, Array, Array]:
        """Step the moving lanes. Gives those that go on, those at an event, and what crossed."""
        end, clock, control = self.times[-1], self.clock[lanes], self.control
        expansion = expander.expand(clock, list(self.state[:, lanes]), control.order)
        series = _by_power(expansion, len(lanes))
        sizes = np.maximum(abs(series[0]), control.small_state * abs(series[0]).max(axis=0))
        step = np.minimum(control.step(sizes, series), longest)
        step = np.where(moving, np.minimum(step, end * (1 + _PAST_END) - clock), 0)
        stops, crossed = np.zeros_like(moving), np.empty((0, len(lanes)))
        if watch.guards:
            guards = _by_power(watch.series(clock, expansion), len(lanes))
            is_defined = np.isfinite(guards).all(axis=(0, 1))
            step = np.where(
                is_defined, np.minimum(step, control.step(abs(guards[0]), guards)), np.nan
            )
            step, stops, crossed = watch.cut(guards, step)
        state = horner(series, step)
        self._fail(lanes, moving & ~np.isfinite(state).all(axis=0), Failure.ENDS)
        moving = moving & (self.solved.failures[lanes] == Failure.NONE)
        self._write(lanes, series, np.where(moving, clock + step - _ON_EVENT * end, -np.inf))
        moved = lanes[moving]
        self.state[:, moved], self.clock[moved] = state[:, moving], (clock + step)[moving]
        self.steps[moved] += 1
        self.stalls[moved] = np.where(step < _STALL * end, self.stalls[lanes] + stops, 0)[moving]
        moving &= self.written[lanes] < len(self.times)
        self._fail(lanes, moving & (self.steps[lanes] > self._allowed_steps(lanes)), Failure.STEPS)
        self._fail(lanes, moving & (self.stalls[lanes] > _MOST_STALLS), Failure.CHATTER)
        moving &= self.solved.failures[lanes] == Failure.NONE
        return moving & ~stops, moving & stops, crossed

    def _fail(self, lanes: Array, chosen: Array, failure: Failure) -> None:
        self.solved.failures[lanes[chosen]] = failure

    def _allowed_steps(self, lanes: Array) -> Array:
        most = min(self.control.most_steps, _MOST_WORK / self.system.size)
        return most * (self.clock[lanes] / self.times[-1] + self.control.head_start)

    def _write(self, lanes: Array, series: Array, until: Array) -> None:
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


def _by_power(series: Sequence[Series], lanes: int) -> Array:
    """By power, series and lane."""
    stack = np.empty((len(series[0]), len(series), lanes))
    for index, coefficients in enumerate(series):
        for power, coefficient in enumerate(coefficients):
            stack[power, index] = coefficient
    return stack
