"""How near many sets of slips come to the printed numbers, in floating point and on a budget."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from epirepro import methods
from epirepro.audit.causes import marching
from epirepro.audit.causes.candidates import STAGES
from epirepro.audit.causes.computation import Computation, Values
from epirepro.audit.causes.evidence import misfit, misses, sizes, units
from epirepro.audit.causes.lanes import Wiring, stacked
from epirepro.audit.causes.recurrences import (
    PICARD_METHODS,
    TAYLOR_METHODS,
    picard_rows,
    taylor_rows,
)
from epirepro.audit.causes.slips import Slip, Slips, in_force, method_slip, slipped
from epirepro.errors import EpireproError
from epirepro.methods.polynomial import horner, truncation
from epirepro.methods.record import REFERENCE, MethodSpec, Vector, order_of
from epirepro.model.arithmetic import to_float
from epirepro.model.arrays import Array

# Work is counted in operations on one lane, of which a core does about 10^9 in a second.
_BATCH_OVERHEAD = 1500  # a batch costs as much as this many further lanes
_BOOKKEEPING = 10_000  # for each lane
_EXACT_NODE = 4000  # for each node of the rates and each order, where lanes run one by one
_FLOAT_NODE = 100  # for each node and each step of a stepping method, likewise
_RERUN_LANES = 8
_MOST_STEPS = 600
_MOST_EVALUATIONS = 1200  # a longer run of fixed steps is screened by the true solution
_HIGHEST_POWER = 31
_LARGEST_ARRAY = 10_000_000
_ROUNDED_INTERMEDIATES = 1e-5
_NEARLY_TAYLOR = ("adm", "ladm")


class Residuals:
    """A miss is the computed value less the printed one, in units of the last printed digit."""

    def __init__(
        self, computation: Computation, work: float, report: Callable[[float], None]
    ) -> None:
        self._wiring = Wiring(computation.model)
        self._work, self._spent, self._report = work, 0.0, report
        self.computation, self._steps = self._within_reach(computation.sample())
        self.is_cut_short = False
        targets = self.computation.targets
        self._units, self.sizes = units(targets), sizes(targets)
        self._printed = np.array([to_float(target.number.value) for target in targets])
        self._states = np.array(
            [computation.model.states.index(target.state) for target in targets], int
        )
        row_of: dict[Fraction | None, int] = {
            t: row for row, t in enumerate(self.computation.times)
        }
        self._rows = np.array([row_of.get(target.time, 0) for target in targets], int)
        self._anchors = {computation.method: _as_floats(self.computation.values())}
        self.baseline = abs(misses(targets, self.computation.values()))
        self.differs = np.array([target.differs for target in targets], bool)
        slack = np.minimum(_ROUNDED_INTERMEDIATES * self.sizes, self.baseline / 10)
        self.tolerance = np.maximum(np.where(self.differs, slack, 1.01 * self.baseline), 1.5)

    def _within_reach(self, computation: Computation) -> tuple[Computation, int]:
        """Without the times that a stiff model takes too many steps to reach."""
        if not computation.times or _is_formula(computation.method):
            return computation, 0
        values, steps = marching.adaptively(
            self._wiring.batch([()]), computation.times, _MOST_STEPS
        )
        reached = [np.isfinite(row).all() for row in values]
        return computation.at_times(
            [t for t, ok in zip(computation.times, reached, strict=True) if ok]
        ), steps

    def affordable(self) -> int:
        """How many more lanes the budget allows in one batch."""
        spec = self.computation.method
        return max(
            0, int((self._work - self._spent - self._overhead(spec)) / self._lane_cost(spec))
        )

    def misses(self, lanes: Sequence[Slips]) -> Array:
        """One row for each lane."""
        values = np.empty((len(lanes), len(self._printed)))
        groups: dict[Slip | None, list[int]] = {}
        for lane, slips in enumerate(lanes):
            groups.setdefault(method_slip(slips), []).append(lane)
        width = max(1, _LARGEST_ARRAY // self._wiring.size)
        for other, group in groups.items():
            for chunk in (group[k : k + width] for k in range(0, len(group), width)):
                rest = [tuple(s for s in lanes[lane] if not s.method) for lane in chunk]
                values[chunk] = self._mixed(other, rest)
        far = 1e30
        return np.nan_to_num((values - self._printed) / self._units, nan=far).clip(-far, far)

    def _mixed(self, other: Slip | None, lanes: list[Slips]) -> Array:
        values = self._by(
            other.method if other and other.method else self.computation.method, lanes
        )
        if not other or other.states is None:
            return values
        chosen = [target.state in other.states for target in self.computation.targets]
        return np.where(chosen, values, self._by(self.computation.method, lanes))

    def _by(self, spec: MethodSpec, lanes: list[Slips]) -> Array:
        if not any(lanes):
            return np.tile(self._anchor(spec), (len(lanes), 1))
        if not self._has_batches(spec):
            return np.array([self._alone(spec, slips) for slips in lanes])
        self._spend(self._lane_cost(spec) * len(lanes) + self._overhead(spec))
        plain, *_ = batch = self._in_batch(spec, [(), *lanes])
        # A batch may only approximate the method. What it is off by without slips is added, and if
        # that shows in the printed digits, the method itself is run on the nearest lanes.
        offset = np.nan_to_num(self._anchor(spec) - plain, posinf=0, neginf=0)
        values = batch[1:] + offset * np.fmin(1, abs(batch[1:] / plain))
        if spec != REFERENCE and (abs(offset) > self.tolerance * self._units / 10).any():
            misfits = misfit((values - self._printed) / self._units)
            for lane in np.argsort(misfits, kind="stable")[:_RERUN_LANES]:
                if self._spent < self._work:
                    values[lane] = self._alone(spec, lanes[lane])
        return values

    def _spend(self, work: float) -> None:
        self._spent += work
        self._report(min(1, self._spent / self._work))

    def _alone(self, spec: MethodSpec, slips: Slips) -> Array:
        """By the method itself."""
        computation = self.computation
        self._spend(self._cost_alone(spec))
        if not computation.times:
            other = () if spec == computation.method else (Slip(repr(spec), method=spec),)
            return _as_floats(computation.values((*other, *slips)))
        try:
            model = slipped(computation.model, slips)
            return self._cells(methods.trajectory(model, spec, np.array(computation.times, float)))
        except (EpireproError, ArithmeticError):
            return self._printed * np.nan

    def _anchor(self, spec: MethodSpec) -> Array:
        if spec not in self._anchors:
            self._anchors[spec] = self._alone(spec, ())
        return self._anchors[spec]

    def _cells(self, rows: Array) -> Array:
        """The targets, from values indexed by time and state."""
        return rows[self._rows, self._states]

    def _has_batches(self, spec: MethodSpec) -> bool:
        if not _is_formula(spec):
            return True
        is_covered = spec.name in (*TAYLOR_METHODS, *PICARD_METHODS, *_NEARLY_TAYLOR)
        is_covered |= spec.name == "ham" and spec.hbar == -1
        is_polynomial = bool(self.computation.times) or self.computation.degree is not None
        return is_covered and is_polynomial and self.computation.is_smooth

    def _fixed_evaluations(self, spec: MethodSpec) -> int:
        """Zero unless the batch takes the method's own steps."""
        if not spec.step or spec.name not in STAGES or self._wiring.system.switches:
            return 0
        count = STAGES[spec.name] * (
            self.computation.times[-1] // spec.step + len(self.computation.times)
        )
        return count if count <= _MOST_EVALUATIONS else 0

    def _highest_power(self, spec: MethodSpec) -> int:
        if self.computation.degree is not None:
            return self.computation.degree
        return min(_HIGHEST_POWER, max(truncation(order_of(spec)), 2 ** (order_of(spec) + 1)))

    def _cost_alone(self, spec: MethodSpec) -> float:
        order = (spec.order or 0) + (spec.denominator or 0) + 1
        if _is_formula(spec):
            return _EXACT_NODE * self._wiring.size * order * (1 + order / 10)
        steps = self.computation.times[-1] / spec.step if spec.step else self._steps
        return _FLOAT_NODE * self._wiring.size * (STAGES.get(spec.name, 6) * float(steps) + 50)

    def _lane_cost(self, spec: MethodSpec) -> float:
        if not self._has_batches(spec):
            return self._cost_alone(spec)
        return self._operations(spec) + _BOOKKEEPING + 50 * len(self._printed)

    def _overhead(self, spec: MethodSpec) -> float:
        return (
            _BATCH_OVERHEAD
            * (self._operations(spec) + 20 * self._wiring.size)
            * self._has_batches(spec)
        )

    def _operations(self, spec: MethodSpec) -> float:
        order = (spec.order or 0) + 1
        if spec.name in PICARD_METHODS:
            passes = order * self._highest_power(spec) * (1 + self._highest_power(spec) / 10)
        elif _is_formula(spec):
            passes = order * (1 + order / 10)
        else:
            passes = self._fixed_evaluations(spec) or 10 * self._steps
        return passes * self._wiring.size

    def _in_batch(self, spec: MethodSpec, lanes: list[Slips]) -> Array:
        computation, batch = (
            self.computation,
            self._wiring.batch([in_force(slips) for slips in lanes]),
        )
        if not _is_formula(spec):
            if self._fixed_evaluations(spec):
                return self._cells(marching.by_fixed_steps(batch, spec, computation.times)).T
            # Some slips make the model stiffer.
            most_steps = 3 * self._steps + 150
            return self._cells(marching.adaptively(batch, computation.times, most_steps)[0]).T
        exceptions = {
            stage: self._wiring.batch([in_force(slips, stage) for slips in lanes]).problem()
            for stage in {stage for slips in lanes for slip in slips for stage in slip.stages}
        }
        if spec.name in PICARD_METHODS:
            rows = picard_rows(batch.problem(), spec, exceptions, self._highest_power(spec))
        else:
            needed = (
                spec
                if computation.times
                else replace(spec, order=min(order_of(spec), computation.degree or 0))
            )
            rows = taylor_rows(batch.problem(), needed, exceptions, self._carrying(lanes))
        return self._read([stacked(row, len(lanes)) for row in rows]).T

    def _carrying(self, lanes: list[Slips]) -> Callable[[int, Vector], Vector]:
        carried = [
            (k, slip.carried) for k, slips in enumerate(lanes) for slip in slips if slip.carried
        ]

        def passed_on(power: int, row: Vector) -> Vector:
            changed = stacked(row, len(lanes))
            for lane, (state, its_power, value) in carried:
                if its_power == power:
                    changed[self.computation.model.states.index(state), lane] = to_float(value)
            return list(changed)

        return passed_on

    def _read(self, rows: list[Array]) -> Array:
        """The targets, from coefficients indexed by power, state and lane."""
        computation = self.computation
        if computation.times:
            return self._cells(np.array([horner(rows, float(time)) for time in computation.times]))
        padded = np.array([*rows, np.zeros_like(rows[0])])
        powers = [min(target.power or 0, len(rows)) for target in computation.targets]
        factors = np.array([to_float(target.factor) for target in computation.targets])
        return padded[powers, self._states] * factors[:, None]


def _as_floats(values: Values) -> Array:
    return np.array([to_float(value.mid) if value else np.nan for value in values])


def _is_formula(spec: MethodSpec) -> bool:
    return spec != REFERENCE and methods.gives_formulas(spec)
