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
        self._compiled: dict[tuple[str, bool], Engine] = {}

    def explicit(self, family: Family, trial: Batch, unrolled: bool = False) -> Engine:
        scale = np.abs(trial.initial).max(axis=0)
        is_tiny = ((scale > 0) & (scale < _SMALLEST_SCALE)).any()
        if not uses_heyoka() or not family.is_smooth or is_tiny:
            return Vectorised(family)
        from epirepro.ensemble.compiled import Compiled

        key = repr(family), unrolled
        if key not in self._compiled:
            self._compiled[key] = Compiled(family, self.threads, unrolled)
        return self._compiled[key]


def _implicit(family: Family) -> Engine:
    from epirepro.ensemble.implicit import Implicit

    return Implicit(family)


def _fires_on_equality(family: Family) -> bool:
    """Such a condition holds for an instant only, which a step past the crossing would miss."""
    nodes = (node for switch in family.switches for node in walk(switch.when))
    return any(isinstance(node, Call) and node.op in ("==", "!=") for node in nodes)


class Solver:
    """Solves members of one family at fixed times. `cost` is that of one solve."""

    def __init__(self, family: Family, times: Array, trial: Batch, engines: Engines) -> None:
        self.family, self.times = family, times
        is_instant = _fires_on_equality(family)
        self.engine = _implicit(family) if is_instant else engines.explicit(family, trial)
        tried = self._solve(self.engine, trial)
        # Taylor series also fail where the solution is not analytic, as with sqrt(I) from I = 0.
        if not is_instant and ((tried.failures == Failure.STEPS).any() or tried.failures.all()):
            implicit = _implicit(family)
            again = self._solve(implicit, trial)
            if (tried.failures == Failure.STEPS).any() or not again.failures.all():
                self.engine, tried = implicit, again
        self.cost = tried.cost

    def solve(self, batch: Batch) -> Solved:
        solved = self._solve(self.engine, batch)
        stiff = np.flatnonzero(solved.failures == Failure.STEPS)
        if len(stiff) and self.engine.name != "LSODA":
            again = self._solve(_implicit(self.family), batch[stiff])
            solved.values[..., stiff], solved.failures[stiff] = again.values, again.failures
        return solved

    def _solve(self, engine: Engine, batch: Batch) -> Solved:
        starts = np.isfinite(batch.initial).all(axis=0) & np.isfinite(batch.constants).all(axis=0)
        if starts.all():
            return engine.solve(batch, self.times)
        solved = unsolved(batch, self.times, Failure.START)
        if not starts.any():
            return solved
        part = engine.solve(batch[starts], self.times)
        solved.values[..., starts], solved.failures[starts] = part.values, part.failures
        return replace(solved, cost=part.cost)
