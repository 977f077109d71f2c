"""Choose an engine for a family by trying it on a few draws, and solve batches with it."""

import os
from dataclasses import replace
from importlib.util import find_spec
from typing import Protocol

import numpy as np

from epirepro.ensemble.family import Batch, Failure, Family, Solved, unsolved
from epirepro.ensemble.vectorised import Vectorised
from epirepro.errors import InputError
from epirepro.model.expression import Call, walk
from epirepro.paper.sampling import Array

# heyoka's tolerance is absolute for a state vector below 1, and so too coarse for a tiny one.
_SMALLEST_SCALE = 1e-4


class Engine(Protocol):
    name: str

    def solve(self, batch: Batch, times: Array) -> Solved:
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
    """Makes engines, and compiles each family once however many variants use it."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._compiled: dict[str, Engine] = {}

    def explicit(self, family: Family, trial: Batch) -> Engine:
        scale = np.abs(trial.initial).max(axis=0)
        is_tiny = ((scale > 0) & (scale < _SMALLEST_SCALE)).any()
        if not uses_heyoka() or not family.is_smooth or is_tiny:
            return Vectorised(family)
        from epirepro.ensemble.compiled import Compiled

        key = repr(family)
        if key not in self._compiled:
            self._compiled[key] = Compiled(family, self.threads)
        return self._compiled[key]


def _implicit(family: Family) -> Engine:
    from epirepro.ensemble.implicit import Implicit

    return Implicit(family)


def _fires_on_equality(family: Family) -> bool:
    """Such a condition holds for an instant only, which a step past the crossing would miss."""
    nodes = (node for switch in family.switches for node in walk(switch.when))
    return any(isinstance(node, Call) and node.op in ("==", "!=") for node in nodes)


class Solver:
    """`cost` is that of one solve like those of the trial."""

    def __init__(self, family: Family, trial: Batch, times: Array, engines: Engines) -> None:
        self.family = family
        self._is_implicit = _fires_on_equality(family)
        self.engine = _implicit(family) if self._is_implicit else engines.explicit(family, trial)
        tried = _solved(self.engine, trial, times)
        is_stiff = (tried.failures == Failure.STEPS).any()
        # Taylor series also fail where the solution is not analytic, as with sqrt(I) from I = 0.
        if not self._is_implicit and (is_stiff or (tried.failures == Failure.ENDS).all()):
            implicit = _implicit(family)
            again = _solved(implicit, trial, times)
            if is_stiff or not again.failures.all():
                self.engine, self._is_implicit, tried = implicit, True, again
        self.cost = tried.cost

    def solve(self, batch: Batch, times: Array) -> Solved:
        solved = _solved(self.engine, batch, times)
        stiff = np.flatnonzero(solved.failures == Failure.STEPS)
        if len(stiff) and not self._is_implicit:
            again = _implicit(self.family).solve(batch[stiff], times)
            solved.values[..., stiff], solved.failures[stiff] = again.values, again.failures
        return solved


def _solved(engine: Engine, batch: Batch, times: Array) -> Solved:
    starts = np.flatnonzero(np.isfinite(np.vstack([batch.initial, batch.constants])).all(axis=0))
    if len(starts) == len(batch):
        return engine.solve(batch, times)
    solved = unsolved(batch, times, Failure.START)
    if not len(starts):
        return solved
    part = engine.solve(batch[starts], times)
    solved.values[..., starts], solved.failures[starts] = part.values, part.failures
    return replace(solved, cost=part.cost)
