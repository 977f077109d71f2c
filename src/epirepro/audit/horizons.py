"""Retest a statement on shorter and longer horizons, and find where its verdict changes."""

from contextlib import suppress
from decimal import ROUND_DOWN
from fractions import Fraction

import numpy as np

from epirepro.audit.columns import Columns
from epirepro.audit.holding import holds_with, is_met, margin, measured
from epirepro.audit.quantities import Quantities
from epirepro.audit.trials import HorizonSweep, turning
from epirepro.digits import json_float, prose_text, rounded_float, significant
from epirepro.errors import SolveError, unwarned
from epirepro.methods.record import REFERENCE
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr
from epirepro.paper.paper import Paper
from epirepro.paper.sampling import reduce_over_time, time_grid
from epirepro.paper.schema.quantities import Quantity
from epirepro.paper.schema.statements import Statement
from epirepro.wording import listed

REACH = 4  # the factor by which a horizon is shortened and lengthened
_BRIEFEST = 1e-7  # share of the horizon, from which a statement about some first stretch is tried
_SPACING = 0.012  # relative, from one horizon to the next
_TIMES = 1600  # evenly spaced, beside the horizons themselves
_NOISE = 1e-7  # share of a quantity's size that may be the solver's error
_TURN_DIGITS, _VALUE_DIGITS = 3, 7


def follows_horizon(quantity: Quantity) -> bool:
    return quantity.until is None and (quantity.is_solved or quantity.error is not None)


def sweep(
    quantities: Quantities, statement: Statement, values: dict[str, float], holds: bool
) -> HorizonSweep | None:
    """None if it cannot be solved. `values` and `holds` are the results at the paper's horizon."""
    assumed = float(quantities.paper.horizon)
    shortest = assumed * (_BRIEFEST if statement.for_some_time else 1 / REACH)
    # A solution that blows up is retested as far as it reaches.
    for longest in (assumed * REACH, assumed * REACH**0.5, assumed):
        count = round(np.log(longest / shortest) / _SPACING)
        horizons = np.union1d(np.geomspace(shortest, longest, count), [assumed])
        with unwarned(), suppress(SolveError):
            swept = {
                name: _by_horizon(quantities, quantity, horizons)
                if follows_horizon(quantity)
                else np.full(len(horizons), values[name])
                for name, quantity in statement.quantities.items()
            }
            assert statement.holds is not None
            return _swept(statement.holds, horizons, swept, assumed, holds)
    return None


def is_retested(paper: Paper, statement: Statement) -> bool:
    is_open = paper.horizon_is_assumed or statement.for_some_time
    return is_open and any(map(follows_horizon, statement.quantities.values()))


def ending(statement: Statement, turn: float) -> Statement:
    """With its last time just short of `turn`."""
    until = Fraction(significant(Fraction(turn) * Fraction(199, 200), 2, ROUND_DOWN))
    quantities = {
        name: q.model_copy(update={"until": until}) if follows_horizon(q) else q
        for name, q in statement.quantities.items()
    }
    return statement.model_copy(update={"quantities": quantities})


def reversals(paper: Paper) -> dict[str, float]:
    """By figure, the first horizon past ours at which a statement that it shows ceases to hold."""
    quantities, found = Quantities(paper, Columns(paper, {}, {}).printed), dict[str, float]()
    for statement in paper.spec.statements.values():
        figures = paper.figures_showing(statement)
        is_tested = figures and not (statement.uncheckable or statement.for_some_time)
        if is_tested and is_retested(paper, statement) and holds_with(quantities, statement):
            swept = sweep(quantities, statement, measured(quantities, statement), True)
            later = [turn for turn in swept["turns"] if turn >= swept["assumed"]] if swept else []
            for name in figures if later else ():
                found[name] = min(later[0], found.get(name, later[0]))
    return found


def note(sweep: HorizonSweep, for_some_time: bool) -> str:
    turns = [prose_text(turn, 3) for turn in sweep["turns"]]
    first, last = (prose_text(sweep["horizons"][end], 3) for end in (0, -1))
    verb = "holds" if sweep["holds"][0] else "fails"
    if for_some_time and sweep["holds"][0]:
        return f"It holds up to t = {turns[0]}." if turns else f"It holds to t = {last} at least."
    if not turns:
        return f"It {verb} for every horizon from {first} to {last}."
    changes = f" It changes at t = {listed(turns)}." * (len(turns) > 2)
    ours = f"We had assumed a horizon of {prose_text(sweep['assumed'])}, and tried up to {last}."
    return f"It {turning(sweep)}.{changes} {ours}"


def _by_horizon(quantities: Quantities, quantity: Quantity, horizons: Array) -> Array:
    """One solve serves every horizon, as each is a first part of the longest."""
    paper = quantities.paper
    even = np.linspace(0, horizons[-1], _TIMES + 1)
    times = np.unique(np.concatenate([time_grid(paper.horizon), even, horizons]))
    # Times that differ only by rounding would give slopes of pure noise.
    times = times[np.append(np.diff(times) > _NOISE * times[1:], True)]
    ends = np.searchsorted(times, horizons)
    if quantity.of is None:
        return np.maximum.accumulate(quantities.errors(quantity, times))[ends]
    along = quantities.sampler.along(quantity.of, paper.model_for(quantity), REFERENCE, times)
    with np.errstate(all="ignore"):
        return np.array(
            [reduce_over_time(quantity.take, times[: end + 1], along[: end + 1]) for end in ends]
        )


def _swept(
    condition: Expr, horizons: Array, values: dict[str, Array], assumed: float, holds: bool
) -> HorizonSweep:
    margins, verdicts = margin(condition, values), is_met(condition, values)
    is_clear = abs(margins) > _noise(condition, values, margins)
    # Outwards from the paper's horizon, a verdict stands until another is clear of the noise.
    start = int(np.searchsorted(horizons, assumed))
    verdicts[start] = holds
    outwards = [(i, i - 1) for i in range(start + 1, len(horizons))]
    outwards += [(i, i + 1) for i in reversed(range(start))]
    for index, inner in outwards:
        verdicts[index] = verdicts[index if is_clear[index] else inner]
    changes = np.flatnonzero(verdicts[:-1] != verdicts[1:])
    return HorizonSweep(
        assumed=assumed,
        horizons=horizons.tolist(),
        holds=verdicts.tolist(),
        values={
            name: [json_float(value, _VALUE_DIGITS) for value in series.tolist()]
            for name, series in values.items()
        },
        turns=[_turn(horizons[i : i + 2], margins[i : i + 2]) for i in changes],
    )


def _noise(condition: Expr, values: dict[str, Array], margins: Array) -> Array:
    """How far the solver's error in the quantities could move the margin."""
    noise = np.zeros_like(margins)
    for name, series in values.items():
        size = np.maximum.accumulate(np.nan_to_num(abs(series), posinf=0))
        with np.errstate(all="ignore"):
            moved = margin(condition, values | {name: series + _NOISE * size}) - margins
        noise += np.nan_to_num(abs(moved))
    return noise


def _turn(horizons: Array, margins: Array) -> float:
    """Where the margin passes zero, between two horizons."""
    is_bracket = np.isfinite(margins).all() and margins.prod() < 0
    share = margins[0] / (margins[0] - margins[1]) if is_bracket else 0.5
    return rounded_float(float(horizons[0] + share * np.ptp(horizons)), _TURN_DIGITS)
