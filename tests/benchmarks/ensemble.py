"""The speed of ensembles, as ratios from one run. It takes about two minutes.

Ratios on one core compare CPU time, and those across cores compare the time on the clock.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from epirepro.batch.solver import uses_heyoka
from epirepro.batch.vectorised import Vectorised
from epirepro.ensemble import run_shard, summarise
from epirepro.ensemble.study import Study
from epirepro.loading import load_paper
from epirepro.model.arithmetic import FLOAT, evaluator
from epirepro.model.expression import Call, Name

PAPERS = Path(__file__).parents[2] / "config" / "papers"
SOLVES = 10_000
TIMES = np.linspace(0, 100, 11)
ACCURACY = 1e-9
TOLERANCES = [1e-9, 1e-10, 1e-11, 1e-12, 1e-13]
FLOOR = 1e-30  # the baselines' absolute tolerance, since the accuracy asked for is relative
TARGETS = {"DOP853": 1000, "libRoadRunner": 50, "bare": 1.3, "cores": 1.6, "NumPy": 100}


def timed(function, clock=time.process_time):
    """The time taken, and the result."""
    start = clock()
    result = function()
    return clock() - start, result


def members(batch):
    return zip(batch.constants.T.tolist(), batch.initial.T.tolist(), strict=True)


def scipy_loop(system):
    from scipy.integrate import solve_ivp

    slots = {name: slot for slot, name in enumerate((*system.states, *system.constants))}
    rates = [evaluator(rate, slots, FLOAT) for rate in system.rates]

    def slope(_, state, *constants):
        point = [*state.tolist(), *constants]
        return [rate(point) for rate in rates]

    def solve(batch, tolerance):
        options = {"method": "DOP853", "t_eval": TIMES, "rtol": tolerance, "atol": FLOOR}
        runs = (solve_ivp(slope, (0, TIMES[-1]), y, args=c, **options) for c, y in members(batch))
        return np.array([run.y for run in runs]).T

    return solve


def roadrunner_loop(system):
    import roadrunner

    ids = {name: f"v{index}" for index, name in enumerate((*system.states, *system.constants))}

    def mathml(expr):
        if isinstance(expr, Name):
            return f"<ci>{ids[expr.name]}</ci>"
        assert isinstance(expr, Call)
        operator = {"+": "plus", "*": "times", "neg": "minus", "/": "divide"}[expr.op]
        return f"<apply><{operator}/>{''.join(map(mathml, expr.args))}</apply>"

    values = "".join(f'<parameter id="{v}" value="0" constant="false"/>' for v in ids.values())
    rules = "".join(
        f'<rateRule variable="{ids[state]}">'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML">{mathml(rate)}</math></rateRule>'
        for state, rate in zip(system.states, system.rates, strict=True)
    )
    runner = roadrunner.RoadRunner(
        '<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">'
        f"<model><listOfParameters>{values}</listOfParameters>"
        f"<listOfRules>{rules}</listOfRules></model></sbml>"
    )
    runner.timeCourseSelections = [ids[state] for state in system.states]
    runner.integrator.absolute_tolerance = FLOOR
    runner.integrator.maximum_num_steps = 10**6
    slots = np.array(list(map(runner.model.getGlobalParameterIds().index, ids.values())), np.int32)

    def solve(batch, tolerance):
        runner.integrator.relative_tolerance = tolerance
        runs = []
        for constants, initial in members(batch):
            runner.model.setGlobalParameterValues(slots, np.array([*initial, *constants]))
            runs.append(np.array(runner.simulate(0, TIMES[-1], len(TIMES))).T)
        return np.array(runs).T

    return solve


def bare_heyoka(system):
    """heyoka's defaults in a plain loop, without any check, on the same tidied equations."""
    import heyoka

    from epirepro.batch.compiled import equations

    lanes = heyoka.recommended_simd_size()
    zeros = np.zeros((len(system.states), lanes))
    integrator = heyoka.taylor_adaptive_batch(equations(system), zeros)
    grid = np.repeat(TIMES[:, None], lanes, axis=1)

    def solve(batch):
        values = np.empty((len(TIMES), *batch.initial.shape))
        for start in range(0, len(batch), lanes):
            integrator.set_time(0.0)
            integrator.state[:] = batch.initial[:, start : start + lanes]
            integrator.pars[:] = batch.constants[:, start : start + lanes]
            values[..., start : start + lanes] = integrator.propagate_grid(grid)[-1]
        return values

    return solve


def with_engine(engine):
    return lambda batch: engine.solve(batch, TIMES).values


class Race:
    """Every contender solves the same draws. The slow ones solve the first few, scaled up."""

    def __init__(self, paper_id, checked):
        study = Study(load_paper(PAPERS / f"{paper_id}.yaml"), None)
        self.system = study.base.batch_model.system
        self.batch = study.base.batch_model.batch(study.draws(np.arange(SOLVES)), SOLVES)
        self.checked = self.batch[np.arange(checked)]
        self.truth = scipy_loop(self.system)(self.checked, 2.3e-14)
        self.seconds = {}
        print(f"\n{paper_id}: {SOLVES} solves on [0, 100], with output at {len(TIMES)} times")
        print(f"  errors: the largest relative one in {checked} draws, against DOP853 at 2.3e-14")

    def error(self, values):
        return np.abs(values[..., : len(self.checked)] / self.truth - 1).max()

    def record(self, name, seconds, values, note=""):
        self.seconds[name], error = seconds, self.error(values)
        note += f" MISSES {ACCURACY}" * (not error <= ACCURACY)
        print(f"  {name:26}{seconds:10.3f} s  error {error:.1e} {note}", flush=True)

    def enter(self, name, solve, solves, note=""):
        seconds, values = timed(partial(solve, self.batch[np.arange(solves)]))
        note += f" scaled from {solves} solves" * (solves < SOLVES)
        self.record(name, seconds * SOLVES / solves, values, note)

    def enter_in_turns(self, solvers, repeats, clock=time.process_time):
        """Medians of alternating runs, since a shared machine's speed drifts within seconds."""
        seconds, values = {name: [] for name in solvers}, {}
        for _ in range(repeats):
            for name, solve in solvers.items():
                taken, values[name] = timed(partial(solve, self.batch), clock)
                seconds[name].append(taken)
        for name in solvers:
            self.record(name, np.median(seconds[name]), values[name])

    def enter_baseline(self, name, solve, solves):
        """At the loosest tolerance that is accurate enough."""
        accurate = (t for t in TOLERANCES if self.error(solve(self.checked, t)) <= ACCURACY)
        tolerance = next(accurate, TOLERANCES[-1])
        self.enter(name, partial(solve, tolerance=tolerance), solves, note=f" at {tolerance},")

    def ratio(self, slow, fast, target=None, at_most=False):
        ratio, verdict = self.seconds[slow] / self.seconds[fast], ""
        if target:
            is_met = ratio <= target if at_most else ratio >= target
            verdict = f"target {'≤' if at_most else '≥'} {target}: {'met' if is_met else 'MISSED'}"
        print(f"  {slow + ' / ' + fast:46}{ratio:9.2f}  {verdict}")


def race(paper_id, checked, slow_solves, numpy_solves, repeats, targets):
    race = Race(paper_id, checked)
    system = race.system
    race.enter_baseline("DOP853", scipy_loop(system), slow_solves)
    race.enter_baseline("libRoadRunner", roadrunner_loop(system), 500)
    race.enter("NumPy", with_engine(Vectorised(system)), numpy_solves)
    race.ratio("DOP853", "NumPy", targets.get("NumPy"))
    if not uses_heyoka():
        return
    from epirepro.batch.compiled import Compiled

    seconds, engine = timed(partial(Compiled, system))
    print(f"  {'compiling, apart':26}{seconds:10.3f} s")
    race.enter_in_turns(
        {"heyoka": with_engine(engine), "bare heyoka": bare_heyoka(system)}, repeats
    )
    cores = {"one core": with_engine(engine), "two cores": with_engine(Compiled(system, 2))}
    race.enter_in_turns(cores, repeats, time.perf_counter)
    race.ratio("DOP853", "heyoka", targets.get("DOP853"))
    race.ratio("libRoadRunner", "heyoka", targets.get("libRoadRunner"))
    race.ratio("heyoka", "bare heyoka", targets.get("bare"), at_most=True)
    race.ratio("one core", "two cores", targets.get("cores"))


def whole_stage(draws):
    """The solves, the CPU time without imports and compiling, and the peak memory in MB."""
    paper = load_paper(PAPERS / "dengue_cpem.yaml")
    # Each statement would multiply the solves, and adds one byte to a draw.
    paper.spec.statements.clear()
    summarise(paper, [run_shard(paper, 0, 1, draws=64)], 64)
    seconds, summary = timed(lambda: summarise(paper, [run_shard(paper, 0, 1, draws=draws)], draws))
    assert summary["draws"] == draws
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return summary["solves"], seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def million_draws():
    print("dengue_cpem without its statements: run_shard and summarise, each in a new process")
    rates = []
    for draws in (2**17, 2**20):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            solves, seconds, megabytes = pool.submit(whole_stage, draws).result()
        rates.append((draws, seconds))
        print(f"  {draws:8} draws {solves:8} solves {seconds:7.1f} s  peak {megabytes:.0f} MB")
    (few, short), (many, long) = rates
    print(f"  {many // few} times the draws take {long / short:.1f} times as long")
    print("  (the solves beyond the draws are for the indices, and are the same in both)")
    print(f"  target < 1000 MB: {'met' if megabytes < 1000 else 'MISSED'}")


if __name__ == "__main__":
    million_draws()
    race("dengue_cpem", 16, 100, SOLVES, 41, TARGETS)
    race("zika_sterile", 2, 4, 1024, 3, {})
