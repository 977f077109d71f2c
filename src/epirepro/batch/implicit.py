"""One lane at a time, for models on which explicit Taylor steps fail: very stiff ones, mostly."""

import math
import warnings
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epirepro import reference
from epirepro.batch.system import CAPPED_STEP, Batch, BatchSolution, BatchSystem, Failure, unsolved
from epirepro.errors import EpireproError, EpireproWarning
from epirepro.model.arithmetic import FLOAT, Undefined
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr, Name, Number
from epirepro.model.model import Model

_TOLERANCE = 1e-9
_FLOOR = 1e-18  # the absolute tolerance, as a share of the largest initial value
_LONGEST_DENOMINATOR = 10**6
_ROUNDING = 1e-12  # by which LSODA may stop short of a time
_MOST_STEPS = 2000  # between two times of output
# Nominal seconds of one operation in the rates, and the evaluations charged for a switching solve.
_OPERATION_COST = 3e-7
_SWITCHING_EVALUATIONS = 15_000


class Implicit:
    """LSODA, which turns to backward differentiation formulas where the model is stiff."""

    name = "LSODA"

    def __init__(self, system: BatchSystem) -> None:
        self.system = system
        self._rates = system.evaluators(system.rates, FLOAT)
        self._longest_step = CAPPED_STEP if system.needs_capped_steps(system.rates) else 1
        self._evaluations = 0

    def solve(self, batch: Batch, times: Array) -> BatchSolution:
        solved, self._evaluations = unsolved(batch, times), 0
        solve_one = self._smooth if self.system.is_smooth else self._switching
        with warnings.catch_warnings():
            # Each failure is counted instead.
            warnings.simplefilter("ignore", ODEintWarning)
            warnings.simplefilter("ignore", EpireproWarning)
            for lane in range(len(batch)):
                constants, initial = batch.constants[:, lane], batch.initial[:, lane]
                reads = batch.reads[:, lane]
                values, solved.failures[lane] = solve_one(constants.tolist(), initial, reads, times)
                solved.values[: len(values), :, lane] = values
        cost = _OPERATION_COST * self.system.size * self._evaluations / len(batch)
        return replace(solved, cost=cost)

    def _smooth(
        self, constants: list[float], initial: Array, reads: Array, times: Array
    ) -> tuple[Array, Failure]:
        """The values as far as the solution goes, and why it goes no further."""

        def slope(state: Array, time: float) -> list[float]:
            self._evaluations += 1
            point = [time, *state.tolist(), *state[reads].tolist(), *constants]
            try:
                return [rate(point) for rate in self._rates]
            except Undefined:
                return [math.nan] * len(state)

        values, report = odeint(
            slope,
            initial,
            times,
            rtol=_TOLERANCE,
            atol=_FLOOR * (np.abs(initial).max() or 1),
            tcrit=times[-1:],
            hmax=times[-1] * self._longest_step,
            mxstep=_MOST_STEPS,
            full_output=True,
        )
        reached = (report["tcur"] >= times[1:] * (1 - _ROUNDING)) & np.isfinite(values[1:]).all(
            axis=1
        )
        if reached.all():
            return values, Failure.NONE
        last = reached.argmin()
        ran_out = (
            report["message"].startswith("Excess work") and np.isfinite(values[last + 1]).all()
        )
        return values[: last + 1], Failure.STEPS if ran_out else Failure.ENDS

    def _switching(
        self, constants: list[float], initial: Array, reads: Array, times: Array
    ) -> tuple[Array, Failure]:
        def exact(names: tuple[str, ...], values: list[float]) -> dict[str, Expr]:
            return {name: _simplest(value) for name, value in zip(names, values, strict=True)}

        system = self.system
        model = Model(
            system.equations,
            exact(system.states, initial.tolist()),
            exact(system.constants, constants),
            {a: Name(system.states[i]) for a, i in zip(system.aliases, reads, strict=True)},
            system.switches,
        )
        self._evaluations += _SWITCHING_EVALUATIONS
        try:
            return reference.trajectory(model, times), Failure.NONE
        except EpireproError:
            return initial[None], Failure.ENDS


def _simplest(value: float) -> Number:
    """A short fraction that rounds to it, so that `t/7 > 1/7` and `t > 1` still coincide."""
    short = Fraction(value).limit_denominator(_LONGEST_DENOMINATOR)
    return Number(short if abs(short - value) <= 2 * math.ulp(value) else Fraction(repr(value)))
