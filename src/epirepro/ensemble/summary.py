"""Join the shards of an ensemble, and reduce them to its summary."""

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import numpy as np

from epirepro.batch.system import REASONS
from epirepro.digits import json_float
from epirepro.ensemble.plan import SamplingPlan
from epirepro.ensemble.prcc import SPARE_DRAWS, prcc
from epirepro.ensemble.result import (
    Bands,
    Correlation,
    Estimate,
    Failures,
    Index,
    OutputIndices,
    ParameterRange,
    Prcc,
    Sobol,
    StatementShare,
    Summary,
)
from epirepro.ensemble.sample import numerical_parameters
from epirepro.ensemble.shard import DOES_NOT_HOLD, HOLDS, Arrays
from epirepro.ensemble.study import Study
from epirepro.errors import InputError
from epirepro.model.arrays import Array
from epirepro.paper.blow_up import within_reach
from epirepro.paper.paper import Paper
from epirepro.paper.schema.models import Variant

_LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]  # the quantiles that bound the bands
_CONFIDENCE = 0.95
_RESAMPLES = 299  # of the bootstrap: enough to place the ends of an interval on a plot
_plain = partial(json_float, digits=10)  # all that the solvers vouch for
# An output that varies by less than this share of its size shows only the solver's error.
_NOISE = 1e-8


def summarise(
    paper: Paper, shards: Iterable[Mapping[str, np.ndarray]], draws: int | None = None
) -> Summary:
    """Bands, Sobol indices, PRCC and each statement's share of the draws, as plain data.

    `shards` are all the results of `run_shard`, in any order, with the same `draws`. Raises
    InputError if one is missing, or if they were planned differently.
    """
    plan, results = _joined(shards)
    paper, stop = within_reach(paper) if plan.stops_early else (paper, "")
    study, uncertainty = Study(paper, draws), paper.spec.uncertainty
    verdicts = zip(study.statements.items(), results["verdicts"], strict=True)
    return Summary(
        paper=paper.id,
        engines=plan.engines,
        seed=uncertainty.seed,
        spread=float(uncertainty.spread),
        ranges=[
            ParameterRange(name=name, low=_plain(r.low), high=_plain(r.high), default=r.is_default)
            for name, r in study.ranges.items()
        ],
        held=[name for name in numerical_parameters(paper.model) if name not in study.ranges],
        draws_asked=study.asked,
        draws=plan.draws,
        solves=plan.draws * len(study.runs) + plan.index_solves,
        failed=int(np.count_nonzero(results["failures"])),
        failures=_counted(results["failures"]),
        bands=_bands(study, results["curves"]),
        sobol=_sobol(study, plan, results, uncertainty.seed),
        prcc=_prcc(study, plan.prcc_draws, results["drawn_outputs"]),
        statements=[_share(key, statement.text, found) for (key, statement), found in verdicts],
        notes=[*filter(None, [stop]), *_notes(study, plan, results)],
    )


def _joined(shards: Iterable[Mapping[str, np.ndarray]]) -> tuple[SamplingPlan, Arrays]:
    plans: set[str] = set()
    parts: dict[str, dict[int, np.ndarray]] = {}
    for shard in shards:
        plans.add(str(shard["plan"]))
        for key in shard.keys() - {"plan"}:
            name, _, number = key.rpartition("_")
            parts.setdefault(name, {})[int(number)] = shard[key]
    if len(plans) > 1:
        raise InputError("the shards differ in their draws or engine. Run them all again alike.")
    plan = SamplingPlan(**json.loads(plans.pop())) if plans else None
    if plan is None or len(set().union(*parts.values())) != len(plan.chunks()):
        raise InputError("a shard of the ensemble is missing. Run them all.")
    return plan, {
        name: np.concatenate([chunks[number] for number in sorted(chunks)], axis=-1)
        for name, chunks in parts.items()
    }


def _counted(codes: np.ndarray) -> list[Failures]:
    counts = {reason: int(np.count_nonzero(codes == code)) for code, reason in REASONS.items()}
    return [Failures(reason=reason, count=count) for reason, count in counts.items() if count]


def _bands(study: Study, curves: Array) -> Bands:
    reached = np.all(np.isfinite(curves), axis=1)
    quantiles = np.full((curves.shape[1], len(_LEVELS), len(curves)), np.nan)
    with np.errstate(all="ignore"):
        for row in np.flatnonzero(reached.any(axis=1)):
            quantiles[..., row] = np.quantile(curves[row][:, reached[row]], _LEVELS, axis=1).T
    return Bands(
        draws=curves.shape[-1],
        times=study.base.times[study.band_rows].tolist(),
        reached=reached.sum(axis=1).tolist(),
        levels=list(_LEVELS),
        states={
            state: [list(map(_plain, level)) for level in levels]
            for state, levels in zip(study.base.model.states, quantiles.tolist(), strict=True)
        },
    )


def _sobol(study: Study, plan: SamplingPlan, results: Arrays, seed: int) -> Sobol:
    draws, solves = plan.index_draws, plan.index_solves
    sobol = Sobol(draws=draws, solves=solves, confidence=_CONFIDENCE, failures=[], outputs=[])
    if draws:
        sobol["failures"] = _counted(results["index_failures"])
        for label, values in zip(study.outputs, results["outputs"], strict=True):
            design = values.reshape(-1, draws)
            sobol["outputs"].append(_indices(label, design, list(study.ranges), seed))
    return sobol


def _indices(label: str, design: Array, parameters: list[str], seed: int) -> OutputIndices:
    if failed := np.count_nonzero(~np.isfinite(design)):
        note = (
            f"It has no value in {failed} of {design.size} solves, so its variance over the ranges "
            "is undefined. Narrow the ranges to get indices."
        )
        return OutputIndices(output=label, indices=[], note=note)
    design = design / (np.abs(design).max() or 1)  # its squares must not overflow
    if np.ptp(design[:2]) <= _NOISE:
        return OutputIndices(output=label, indices=[], note="It is the same in every draw.")

    def estimate(numbers: Array) -> Estimate:
        value, low, high = map(_plain, numbers)
        return Estimate(value=value, low=low, high=high)

    found = zip(parameters, _sobol_indices(design, seed), strict=True)
    indices = [Index(parameter=p, first=estimate(s), total=estimate(st)) for p, (s, st) in found]
    return OutputIndices(output=label, indices=indices, note="")


def _prcc(study: Study, draws: int, solved: Array) -> Prcc:
    result = Prcc(draws=draws, confidence=_CONFIDENCE, outputs=[])
    if not study.ranges:
        return result
    drawn, outputs = study.draws(np.arange(draws)), dict(zip(study.outputs, solved, strict=True))
    if study.base.model.infected and (threshold := study.threshold(Variant())):
        outputs = {"R0": threshold.values("R0", drawn, draws), **outputs}
    sample = np.array(list(drawn.values()))
    for label, values in outputs.items():
        note = _why_no_prcc(values, len(sample))
        found = [] if note else prcc(sample, values, _CONFIDENCE).tolist()
        coefficients = [
            Correlation(parameter=name, value=value, low=low, high=high, p_value=p)
            for name, numbers in zip(study.ranges, found, strict=False)
            for value, low, high, p in [map(_plain, numbers)]
        ]
        result["outputs"].append({"output": label, "coefficients": coefficients, "note": note})
    return result


def _why_no_prcc(values: Array, parameters: int) -> str:
    if len(values) < parameters + SPARE_DRAWS:
        return f"There are too few draws for {parameters} parameters. Ask for more."
    if failed := np.count_nonzero(~np.isfinite(values)):
        return f"It has no value in {failed} of {len(values)} draws. Narrow the ranges."
    return "It is the same in every draw." * bool(np.ptp(values) <= _NOISE * abs(values).max())


def _share(key: str, text: str, verdicts: np.ndarray) -> StatementShare:
    holds, opposed = (int(np.count_nonzero(verdicts == code)) for code in (HOLDS, DOES_NOT_HOLD))
    return StatementShare(
        key=key,
        text=text,
        holds=holds,
        does_not_hold=opposed,
        failed=len(verdicts) - holds - opposed,
        failures=_counted(verdicts),
        share=holds / len(verdicts),
    )


def _notes(study: Study, plan: SamplingPlan, results: Arrays) -> Iterator[str]:
    if not study.ranges:
        yield "No parameter varies, so there is a single draw and there are no Sobol indices."
        return
    if plan.draws < study.asked:
        yield f"The work budget allows {plan.draws} of the {study.asked} draws asked for."
    if plan.band_draws < plan.draws:
        yield f"The bands rest on the first {plan.band_draws} draws, to bound the memory."
    if not plan.index_draws:
        yield "There are too few draws within the work budget for Sobol indices. Ask for more."
    elif plan.index_draws < plan.draws:
        yield f"The Sobol indices rest on the first {plan.index_draws} draws, to bound the work."
    if results["failures"].any():
        yield "At each time, the bands describe the draws that have not failed before it."


def _sobol_indices(outputs: Array, seed: int) -> Array:
    """With bootstrap intervals, from one output by sample (A, B, then each AB) and draw.

    The result is by parameter, by first order and total, and by estimate, low and high.
    """
    from scipy import stats  # slow to import, and no shard needs it

    parameters, draws = len(outputs) - 2, outputs.shape[1]
    if parameters == 1:  # on which SciPy fails
        return _sobol_indices(outputs[[0, 1, 2, 2]], seed)[:1]

    def estimate(chosen: np.ndarray) -> Array:
        sample = outputs[:, None, chosen]
        design = {"f_A": sample[0], "f_B": sample[1], "f_AB": sample[2:]}
        found = stats.sobol_indices(func=design, n=draws)
        return np.column_stack([found.first_order.ravel(), found.total_order.ravel()])

    with warnings.catch_warnings():
        # A parameter without any effect has a degenerate interval, and rightly so.
        warnings.simplefilter("ignore", stats.DegenerateDataWarning)
        # The result's own `bootstrap` adds a jackknife, whose time is quadratic in the draws.
        interval = stats.bootstrap(
            [np.arange(draws)],
            estimate,
            n_resamples=_RESAMPLES,
            vectorized=False,
            method="percentile",
            confidence_level=_CONFIDENCE,
            rng=np.random.default_rng(seed),
        ).confidence_interval
    return np.stack([estimate(np.arange(draws)), interval.low, interval.high], axis=-1)
