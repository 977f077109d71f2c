"""Solve one shard of an ensemble. A chunk gives the same numbers whichever shard it falls to."""

import json
import logging
from dataclasses import asdict, replace

import numpy as np

from epirepro.batch.solver import BatchSolver, Engines
from epirepro.batch.system import BatchSolution, Failure, evaluated
from epirepro.ensemble.plan import make_plan
from epirepro.ensemble.study import Case, Study
from epirepro.errors import InputError
from epirepro.model.arrays import Array
from epirepro.model.expression import with_constants
from epirepro.paper.blow_up import within_reach
from epirepro.paper.paper import Paper
from epirepro.paper.schema.statements import Statement
from epirepro.progress import progress

# What becomes of a statement in one draw, besides a Failure.
HOLDS, DOES_NOT_HOLD = 0, -1

_TRIAL_DRAWS = 8  # from which a solver chooses its engine and counts its cost
_THRESHOLD_COST = 2e-4  # nominal seconds for one R0

Arrays = dict[str, np.ndarray]


def run_shard(
    paper: Paper, shard: int, shards: int, threads: int = 1, draws: int | None = None
) -> Arrays:
    """Solve shard number `shard` of `shards`, counted from 0, into arrays for `summarise`.

    The paper's own `draws` comes first. Raises InputError if there is no such shard, or if the
    number of draws is past its limit.
    """
    if not 0 <= shard < shards:
        raise InputError(f"there is no shard {shard} of {shards}. Count them from 0.")
    ensemble = _Ensemble(Study(paper, draws), threads)
    if ensemble.solvers[ensemble.study.base].trial_failed:
        paper, stop = within_reach(paper)
        if stop:
            ensemble = _Ensemble(Study(paper, draws), threads)
            ensemble.plan = replace(ensemble.plan, stops_early=True)
    plan = ensemble.plan
    logging.getLogger("epirepro").info(
        "%s: shard %d of %d, %d draws in all, engine: %s",
        *(paper.id, shard + 1, shards, plan.draws, ", ".join(plan.engines)),
    )
    arrays = {"plan": np.array(json.dumps(asdict(plan)))}
    chunks = list(enumerate(plan.chunks()))[shard::shards]
    with progress("ensemble", len(chunks)) as report:
        for done, (number, (for_indices, span)) in enumerate(chunks, 1):
            solve = ensemble.for_indices if for_indices else ensemble.for_draws
            results = solve(np.arange(span.start, span.stop))
            arrays |= {f"{name}_{number}": array for name, array in results.items()}
            report(done)
    return arrays


class _Ensemble:
    """Results have one draw or solve to each place along their last axis."""

    def __init__(self, study: Study, threads: int) -> None:
        self.study = study
        self.solvers: dict[Case, BatchSolver] = {}
        count = _TRIAL_DRAWS if study.ranges else 1
        engines, drawn = Engines(threads), study.draws(np.arange(count))
        for run in study.runs:
            trial = run.batch_model.batch(drawn, count)
            self.solvers[run] = BatchSolver(run.batch_model.system, trial, run.times, engines)
        solvers = self.solvers.values()
        names = list(dict.fromkeys(solver.engine.name for solver in solvers))
        costs = [solver.cost for solver in solvers]
        stated = (
            q for statement in study.statements.values() for q in statement.quantities.values()
        )
        costs += [_THRESHOLD_COST for quantity in stated if quantity.analysis]
        self.plan = make_plan(study, costs, names)

    def for_indices(self, solves: np.ndarray) -> Arrays:
        """Saltelli's design: the samples A and B, then A with each parameter in turn from B."""
        study, run = self.study, self.study.index_run
        sample, indices = np.divmod(solves, self.plan.index_draws)
        parameters = np.arange(len(study.ranges))[:, None]
        drawn = study.draws(indices, swapped=(sample == 1) | (sample == parameters + 2))
        batch = run.batch_model.batch(drawn, len(solves))
        solved = self.solvers[study.base].solve(batch, run.times)
        outputs = [run.measure(output, drawn, solved.values) for output in study.outputs.values()]
        return {
            "outputs": np.where(solved.failures, np.nan, outputs),
            "index_failures": solved.failures,
        }

    def for_draws(self, indices: np.ndarray) -> Arrays:
        study, drawn = self.study, self.study.draws(indices)
        results: Arrays = {}
        quantities: dict[str, Arrays] = {key: {} for key in study.statements}
        failed = {key: np.zeros(len(indices), dtype=np.int8) for key in study.statements}
        for run, wanted in study.runs.items():
            solved = self.solvers[run].solve(run.batch_model.batch(drawn, len(indices)), run.times)
            if run is study.base:
                results = {"failures": solved.failures, **self._curves(indices, solved.values)}
                results |= self._outputs(indices, drawn, solved)
            for key, name in wanted:
                quantity = study.statements[key].quantities[name]
                quantities[key][name] = run.measure(quantity, drawn, solved.values)
                failed[key] = np.where(failed[key], failed[key], solved.failures)
        for key, statement in study.statements.items():
            for name, quantity in statement.quantities.items():
                if quantity.analysis and (threshold := study.threshold(quantity)):
                    quantities[key][name] = threshold.values(quantity.analysis, drawn, len(indices))
        verdicts = [
            _verdicts(s, quantities[key], failed[key]) for key, s in study.statements.items()
        ]
        return results | {"verdicts": np.array(verdicts, np.int8).reshape(-1, len(indices))}

    def _outputs(self, indices: np.ndarray, drawn: Arrays, solved: BatchSolution) -> Arrays:
        """Those of the draws that the rank correlations rest on."""
        study, is_kept = self.study, indices < self.plan.prcc_draws
        if not is_kept.any():
            return {}
        outputs = [
            study.base.measure(each, drawn, solved.values) for each in study.outputs.values()
        ]
        return {"drawn_outputs": np.where(solved.failures, np.nan, outputs)[:, is_kept]}

    def _curves(self, indices: np.ndarray, values: Array) -> Arrays:
        """Only the first draws keep their curves, which bounds the memory."""
        is_kept = indices < self.plan.band_draws
        if not is_kept.any():
            return {}
        states = len(self.study.base.model.states)
        return {"curves": values[self.study.band_rows, :states][..., is_kept]}


def _verdicts(statement: Statement, quantities: Arrays, failures: np.ndarray) -> np.ndarray:
    assert statement.holds is not None
    holds = evaluated([with_constants(statement.holds, quantities)], quantities, len(failures))[0]
    is_undefined = np.isnan([holds, *quantities.values()]).any(axis=0)
    verdicts = np.where(holds != 0, HOLDS, DOES_NOT_HOLD)
    return np.select([failures != 0, is_undefined], [failures, Failure.QUANTITY], verdicts)
