"""Choose an engine for a system by trying it on a few draws, and solve batches with it."""

import os
from dataclasses import replace
from importlib.util import find_spec
from typing import Protocol

import numpy as np

from epirepro.batch.system import Batch, BatchSolution, BatchSystem, Failure, unsolved
from epirepro.batch.vectorised import Vectorised
from epirepro.errors import InputError
from epirepro.model.arrays import Array
from epirepro.model.expression import Call, walk

# heyoka's tolerance is absolute for a state vector below 1, and so too coarse for a tiny one.
_SMALLEST_SCALE = 1e-4


class Engine(Protocol):
    name: str

    def solve(self, batch: Batch, times: Array) -> BatchSolution:
        """From t = 0, which is the first of `times`. The batch is finite and not empty."""


def uses_heyoka() -> bool:
    wanted = os.environ.get("EPIREPRO_ENGINE", "").lower()
    if wanted not in ("", "heyoka", "numpy"):
        raise InputError(f"EPIREPRO_ENGINE is `{wanted}`. Set it to numpy or heyoka, or unset it.")
    is_installed = find_spec("heyoka") is not None
    if wanted == "heyoka" and not is_installed:
        raise InputError("EPIREPRO_ENGINE asks for heyoka, which is not installed. Unset it.")
    return is_installed and wanted != "numpy"


class Engines:
    """Makes engines, and compiles each system once however many variants use it."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._compiled: dict[str, Engine] = {}

    def explicit(self, system: BatchSystem, trial: Batch) -> Engine:
        scale = np.abs(trial.initial).max(axis=0)
        is_tiny = ((scale > 0) & (scale < _SMALLEST_SCALE)).any()
        if not uses_heyoka() or not system.is_smooth or is_tiny:
            return Vectorised(system)
        from epirepro.batch.compiled import Compiled

        key = repr(system)
        if key not in self._compiled:
            self._compiled[key] = Compiled(system, self.threads)
        return self._compiled[key]


def _implicit(system: BatchSystem) -> Engine:
    from epirepro.batch.implicit import Implicit

    return Implicit(system)


def _fires_on_equality(system: BatchSystem) -> bool:
    """Such a condition holds for an instant only, which a step past the crossing would miss."""
    nodes = (node for switch in system.switches for node in walk(switch.when))
    return any(isinstance(node, Call) and node.op in ("==", "!=") for node in nodes)


class BatchSolver:
    """`cost` is that of one solve like those of the trial."""

    def __init__(self, system: BatchSystem, trial: Batch, times: Array, engines: Engines) -> None:
        self.system = system
        self._is_implicit = _fires_on_equality(system)
        self.engine = _implicit(system) if self._is_implicit else engines.explicit(system, trial)
        tried = _solved(self.engine, trial, times)
        is_stiff = (tried.failures == Failure.STEPS).any()
        # Taylor series also fail where the solution is not analytic, as with sqrt(I) from I = 0.
        if not self._is_implicit and (is_stiff or (tried.failures == Failure.ENDS).all()):
            implicit = _implicit(system)
            again = _solved(implicit, trial, times)
            if is_stiff or not again.failures.all():
                self.engine, self._is_implicit, tried = implicit, True, again
        self.cost = tried.cost

    def solve(self, batch: Batch, times: Array) -> BatchSolution:
        solved = _solved(self.engine, batch, times)
        stiff = np.flatnonzero(solved.failures == Failure.STEPS)
        if len(stiff) and not self._is_implicit:
            again = _implicit(self.system).solve(batch[stiff], times)
            solved.values[..., stiff], solved.failures[stiff] = again.values, again.failures
        return solved


def _solved(engine: Engine, batch: Batch, times: Array) -> BatchSolution:
    starts = np.flatnonzero(np.isfinite(np.vstack([batch.initial, batch.constants])).all(axis=0))
    if len(starts) == len(batch):
        return engine.solve(batch, times)
    solved = unsolved(batch, times, Failure.START)
    if not len(starts):
        return solved
    part = engine.solve(batch[starts], times)
    solved.values[..., starts], solved.failures[starts] = part.values, part.failures
    return replace(solved, cost=part.cost)
