"""Taylor steps compiled by heyoka, for as many lanes at once as a SIMD register holds."""

import copy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import heyoka
import numpy as np

from epirepro.batch.system import CAPPED_STEP, Batch, BatchSolution, BatchSystem, Failure
from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.exact import whole_exponent
from epirepro.model.expression import TIME, Call, Expr, Name, names

_MOST_STEPS = 50_000
# Unrolled code runs nearly twice as fast as the compact kind, but compiles slowly if large.
_MOST_UNROLLED = 200
# Nominal seconds for one lane: of an operation in a step, and of one value of output.
_STEP_COST = 5e-9
_OUTPUT_COST = 2e-8

# The cache would be written to the home folder.
if hasattr(heyoka.llvm_state, "set_diskcache_enabled"):
    heyoka.llvm_state.set_diskcache_enabled(False)
heyoka.set_logger_level_error()


def equations(system: BatchSystem) -> list[tuple[Any, Any]]:
    variables = [heyoka.expression(f"y{index}") for index in range(len(system.states))]
    symbols = {name: heyoka.par[index] for index, name in enumerate(system.constants)}
    symbols |= {TIME.name: heyoka.time, **dict(zip(system.states, variables, strict=True))}
    return [
        (symbols[s], _translated(r, symbols))
        for s, r in zip(system.states, system.rates, strict=True)
    ]


def _translated(expr: Expr, symbols: dict[str, Any]) -> Any:
    if isinstance(expr, Name):
        return symbols[expr.name]
    if not isinstance(expr, Call) or not names(expr):
        return heyoka.expression(float(evaluate(expr, {}, ARRAY)))
    args = [_translated(arg, symbols) for arg in expr.args]
    match expr.op:
        case "+":
            return heyoka.sum(args)
        case "*":
            return heyoka.prod(args)
        case "neg":
            return -args[0]
        case "/":
            return args[0] / args[1]
        case "^":
            whole = whole_exponent(expr.args[1])
            if whole is not None and whole >= 0:
                return _power(args[0], whole)
            return args[0] ** args[1]
    return getattr(heyoka, expr.op)(*args)


def _power(base: Any, exponent: int) -> Any:
    """By squaring: heyoka's general rule divides by the base, which may be zero."""
    if exponent < 2:
        return base if exponent else heyoka.expression(1.0)
    square = _power(base, exponent // 2) ** 2
    return square * base if exponent % 2 else square


class Compiled:
    name = "heyoka"

    def __init__(self, system: BatchSystem, threads: int = 1, unrolls: bool = True) -> None:
        self.system = system
        self._longest_step = CAPPED_STEP if system.needs_capped_steps(system.rates) else 1
        self.width = heyoka.recommended_simd_size()
        heyoka.set_nthreads(threads)
        integrator = heyoka.taylor_adaptive_batch(
            equations(system),
            np.zeros((len(system.states), self.width)),
            compact_mode=not unrolls or system.size > _MOST_UNROLLED,
            opt_level=1,  # more takes longer to compile, and runs no faster
        )
        self._integrators = [integrator, *(copy.copy(integrator) for _ in range(threads - 1))]
        self._first_steps = 0  # those that the first lanes of the last batch took

    def solve(self, batch: Batch, times: Array) -> BatchSolution:
        count = len(batch)
        if missing := -count % self.width:
            batch = batch[np.minimum(np.arange(count + missing), count - 1)]
        solved = BatchSolution(
            self._propagate(batch, times)[..., :count], np.zeros(count, dtype=np.int8)
        )
        steps = self._first_steps
        # One lane that fails stops the others, so each of them runs again by itself.
        for lane in np.flatnonzero(~np.isfinite(solved.values[-1]).all(axis=0)):
            alone = self._propagate(batch[np.full(self.width, lane)], times)[..., 0]
            solved.values[..., lane], steps = alone, max(steps, self._first_steps)
            if not np.isfinite(alone[-1]).all():
                ran_out = self._first_steps >= _MOST_STEPS
                solved.failures[lane] = Failure.STEPS if ran_out else Failure.ENDS
        cost = _STEP_COST * steps * self.system.size + _OUTPUT_COST * solved.values[..., 0].size
        return replace(solved, cost=cost)

    def _propagate(self, batch: Batch, times: Array) -> Array:
        width = self.width
        # Without padding, rows would lie a power of two apart and compete for the cache.
        values = np.empty((len(times), len(batch.initial), len(batch) + width))[..., :-width]
        grid = np.repeat(times[:, None], width, axis=1)
        longest = float(times[-1] * self._longest_step)
        starts = iter(range(0, len(batch), width))  # each thread takes the next that is left

        def work(integrator: Any) -> None:
            state, constants = integrator.state, integrator.pars
            given = batch.constants[: len(constants)]
            for start in starts:
                lanes = slice(start, start + width)
                integrator.set_time(0.0)
                state[:], constants[:] = batch.initial[:, lanes], given[:, lanes]
                values[..., lanes] = integrator.propagate_grid(
                    grid, max_steps=_MOST_STEPS, max_delta_t=longest
                )[-1]
                if not start:
                    self._first_steps = max(lane[3] for lane in integrator.propagate_res)

        if len(self._integrators) == 1 or len(batch) == width:
            work(self._integrators[0])
        else:
            with ThreadPoolExecutor(len(self._integrators)) as pool:
                list(pool.map(work, self._integrators))
        return values
