"""Numbers that are off by a power of ten or a unit of time: as printed, or through their time.

A parameter of a table or series is rescaled in the beam search, where it can join other slips.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np

from epirepro import methods, reference
from epirepro.audit.causes.candidates import fixed_values, other_value, starting_values
from epirepro.audit.causes.computation import Computation, Target, Values
from epirepro.audit.causes.evidence import (
    NEARER,
    Cause,
    Evidence,
    Explanation,
    digits_explained,
    misses,
    reproduced_rows,
    reproduces,
)
from epirepro.audit.scales import POWERS_OF_TEN, SCALES, UNITS_OF_TIME, scaled_by
from epirepro.audit.verdict import without_padding
from epirepro.digits import exact_text
from epirepro.methods.record import MethodSpec
from epirepro.model.arithmetic import to_float
from epirepro.model.arrays import Array
from epirepro.model.enclosure import Enclosure
from epirepro.wording import listed

_TIME_FACTORS = [*UNITS_OF_TIME, *POWERS_OF_TEN[:4]]  # up to 100, as a longer run costs more
_SCREENED_TIMES = 2  # the first that differ, at which a factor of time is chosen
_MOST_CONFIRMED = 2  # factors of time; 365 and 365.25 are hard to tell apart in a screen
_AS_GOOD = 0.3  # digits; within these, the more usual factor is named
_LEAST_GAP = 0.25  # of a state's change since the start; another unit of time makes more
_RIVALS_WITHIN = 10  # a candidate further from a number than this factor had no chance to hit it


def _digits(targets: Sequence[Target], after: Values) -> float:
    """A round number is a power of ten from many others, so its run of zeros explains nothing."""
    before = [target.claim.value for target in targets]
    bare = [replace(target, number=without_padding(target.number)) for target in targets]
    return min(digits_explained(each, before, after) for each in (targets, bare))


def _times(targets: Sequence[Target], factor: Fraction) -> Values:
    return [target.claim.value and target.claim.value.times(factor) for target in targets]


def _cause(computation: Computation, values: Values, phrase: str, evidence: Evidence) -> Cause:
    rows = dict.fromkeys(reproduced_rows(computation, values), phrase)
    return Cause("print", phrase, rows, evidence, may_be_transcription=True)


def by_factor(computation: Computation) -> Explanation:
    """Whole columns or series in another unit, such as thousands or percent."""
    words = {factor: scaled_by(factor) for factor in SCALES}
    if computation.times and (total := sum(starting_values(computation.model).values())) > 0:
        whole = f"of the initial total, {exact_text(Fraction(total))}"
        words.setdefault(1 / Fraction(total), f"given as shares {whole}")
        words.setdefault(100 / Fraction(total), f"given in percent {whole}")
    columns: dict[tuple[str, str], list[Target]] = {}
    for target in computation.targets:
        columns.setdefault((target.claim.source, target.claim.item), []).append(target)
    alike: dict[Fraction, list[Target]] = {}
    for column in columns.values():
        if factor := _common_factor(column, list(words)):
            alike.setdefault(factor, []).extend(column)
    changed: dict[int, Enclosure | None] = {}
    causes = []
    for factor, targets in alike.items():
        values, items = _times(targets, factor), dict.fromkeys(t.claim.item for t in targets)
        choices = len(words) * math.comb(len(columns), len(items))
        # A lone number is left to the misprints.
        if len(targets) > 1 and (evidence := Evidence(_digits(targets, values), choices)).suffices:
            phrase = f"the values of {listed(items)} are {words[factor]}"
            causes.append(_cause(replace(computation, targets=targets), values, phrase, evidence))
            changed |= {target.row: value for target, value in zip(targets, values, strict=True)}
    return Explanation([changed.get(t.row, t.claim.value) for t in computation.targets], causes)


def _common_factor(column: list[Target], factors: list[Fraction]) -> Fraction | None:
    """The one that reproduces most of a column, if the median ratio points to any."""
    pairs = [(t.number.value, t.claim.value.mid) for t in column if t.differs and t.claim.value]
    ratios = sorted(printed / value for printed, value in pairs if printed * value > 0)
    if not ratios:
        return None
    middle = ratios[len(ratios) // 2]
    near = (factor for factor in factors if middle / 2 < factor < 2 * middle)
    counts = {factor: sum(map(reproduces, column, _times(column, factor))) for factor in near}
    best = max(counts, key=counts.__getitem__, default=None)
    return best if best and 2 * counts[best] > len(ratios) else None


def by_unit_of_time(computation: Computation) -> Explanation:
    """The times in one unit and the rates in another."""
    sample, claimed = computation.sample(), computation.method
    factors = _likely_time_factors(sample)
    trials = [(claimed, factor) for factor in factors]
    if step := claimed.step:  # it may be in either unit
        trials += [(replace(claimed, step=step * factor), factor) for factor in factors]
    digits = {trial: _digits(sample.targets, _at_other_times(sample, *trial)) for trial in trials}
    evidence = Evidence(max(digits.values(), default=0), len(_TIME_FACTORS) * (2 if step else 1))
    if not evidence.suffices:
        return Explanation(computation.values())
    spec, factor = next(trial for trial in trials if digits[trial] > evidence.digits - _AS_GOOD)
    values = _at_other_times(computation, spec, factor)
    phrase = f"the times{' and the step' * (spec != claimed)} are {scaled_by(factor)}"
    return Explanation(values, [_cause(computation, values, phrase, evidence)])


def _at_other_times(computation: Computation, spec: MethodSpec, factor: Fraction) -> Values:
    targets = computation.targets
    if not computation.times:
        return [t.claim.value and t.claim.value.times(factor ** (t.power or 0)) for t in targets]
    with computation.attempt():
        times = [time * factor for time in computation.times]
        columns = computation.solved(computation.model, spec, times)
        rows: dict[Fraction | None, int] = {t: row for row, t in enumerate(computation.times)}
        return [columns[target.state][rows[target.time]] for target in targets]
    return [None] * len(targets)


def _likely_time_factors(computation: Computation) -> list[Fraction]:
    if not computation.times:
        return _TIME_FACTORS if computation.degree else []
    model, start = computation.model, starting_values(computation.model)
    far = [
        t
        for t in computation.targets
        if t.differs and t.time and (value := t.claim.value)
        if abs(t.number.value - value.mid) > _LEAST_GAP * abs(value.mid - start[t.state])
    ]
    times = sorted({t.time for t in far if t.time})[:_SCREENED_TIMES]
    targets = [target for target in far if target.time in times]
    printed = np.array([to_float(target.number.value) for target in targets])
    stated = np.array([to_float(t.claim.value.mid) for t in targets if t.claim.value])
    cells = [times.index(t.time) + 1 for t in targets if t.time]
    states = [model.states.index(target.state) for target in targets]
    solve: Callable[[Array], Array] = partial(reference.trajectory, model)
    if methods.gives_formulas(computation.method):
        solve = partial(methods.trajectory, model, computation.method)
    shares: dict[Fraction, float] = {}  # of the gap, that is left
    for factor in _TIME_FACTORS if targets else ():
        with computation.attempt():
            grid = np.array([0, *times], float) * float(factor)
            values = solve(grid)[cells, states]
            shares[factor] = float(np.median(abs((values - printed) / (stated - printed))))
    # A coarse step is far from the true solution that screens it.
    most = 1 / 2 if computation.method.step else 1 / NEARER
    likely = [factor for factor, share in shares.items() if share < most]
    nearest = sorted(likely, key=shares.__getitem__)[:_MOST_CONFIRMED]
    return [factor for factor in likely if factor in nearest]


@dataclass(frozen=True)
class _Trial:
    parameter: str | None  # that is rescaled, if it is not the numbers themselves
    phrase: str
    values: Values


def in_values(computation: Computation) -> Explanation:
    """R0 or the coordinates of an equilibrium, with one parameter or one number rescaled."""
    targets, trials = computation.targets, list(_trials(computation))
    rivals = _rivals(targets, trials)
    fitting = [trial for trial in trials if all(map(reproduces, targets, trial.values))]
    # Where a parameter that is all but zero fits, no one factor is shown.
    vanishing = {t.parameter for t in fitting if _fits_without(targets, t.parameter)}
    evidence = {trial.phrase: Evidence(_digits(targets, trial.values), rivals) for trial in fitting}
    passing = [t for t in fitting if evidence[t.phrase].suffices and t.parameter not in vanishing]
    if not passing:
        return Explanation(computation.values())
    best, ties = passing[0], [trial.phrase for trial in passing[1:]]
    text = best.phrase + (f" (or, equally, {', or '.join(ties)})" if ties else "")
    cause = _cause(computation, best.values, text, evidence[best.phrase])
    cause = replace(cause, kind="model" if best.parameter else "print", phrase=best.phrase)
    return Explanation(best.values, [replace(cause, ties=ties)])


def _trials(computation: Computation) -> Iterator[_Trial]:
    targets, stated = computation.targets, fixed_values(computation.model)

    def alone(factors: list[Fraction]) -> Iterator[_Trial]:
        differing = [target for target in targets if target.differs]
        for factor in factors if len(differing) == 1 else ():
            values = [_times([t], factor)[0] if t.differs else t.claim.value for t in targets]
            phrase = f"the value of {differing[0].claim.item} is {scaled_by(factor)}"
            yield _Trial(None, phrase, values)

    # In the order of their likelihood: a result has an exponent, and a rate has a unit of time.
    yield from alone(POWERS_OF_TEN)
    for name in (name for name in targets[0].claim.responses if stated.get(name)):
        for factor in SCALES:
            phrase = other_value(name, stated[name] * factor, stated[name])
            yield _Trial(name, phrase, _responses(targets, name, factor))
    yield from alone(UNITS_OF_TIME)


def _responses(targets: Sequence[Target], parameter: str, factor: Fraction) -> Values:
    found = (target.claim.responses[parameter](float(factor)) for target in targets)
    return [Enclosure(Fraction(value)) if math.isfinite(value) else None for value in found]


def _fits_without(targets: Sequence[Target], parameter: str | None) -> bool:
    """With it ten times beyond the smallest or the largest factor that is tried."""
    ends = min(SCALES) / 10, max(SCALES) * 10
    return parameter is not None and any(
        all(map(reproduces, targets, _responses(targets, parameter, end))) for end in ends
    )


def _rivals(targets: Sequence[Target], trials: Sequence[_Trial]) -> int:
    """How many could have hit by chance: those that give different numbers of the printed size."""

    def is_near(target: Target, value: Enclosure | None) -> bool:
        size = abs(target.number.value)
        return not value or size / _RIVALS_WITHIN < abs(value.mid) < size * _RIVALS_WITHIN

    near = [trial for trial in trials if all(map(is_near, targets, trial.values))]
    unknown = sum(None in trial.values for trial in near)
    known = (trial.values for trial in near if None not in trial.values)
    return unknown + len({tuple(misses(targets, values).round()) for values in known})
