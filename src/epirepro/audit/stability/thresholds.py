"""The rows of `kind: threshold`, and the points at which R0 = 1."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import TooLarge
from epirepro.analysis.graphs import irreducible_blocks
from epirepro.analysis.threshold import crossing
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.threshold import ThresholdEntry
from epirepro.audit.random_points import DISAGREEMENT, FEWEST_POINTS, equilibria
from epirepro.audit.stability import draws
from epirepro.audit.stability.comparison import Comparison, fits, judged_number
from epirepro.audit.stability.place import Place, per_point
from epirepro.audit.stability.spectrum import determinant
from epirepro.digits import float_text, latex_number, prose_text
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array
from epirepro.model.expression import ONE, ZERO, Expr, call, difference, names, substitute
from epirepro.typeset import latex_name

_OFF = 0.8  # times the critical value
_WITHOUT = "In it, R0 is read as its value with {} = 0."


def with_setting(place: Place, at: Array, parameter: str, setting: float) -> Array:
    moved = at.copy()
    moved[place.field.slots[parameter]] = setting
    return moved


def critical_value(place: Place, parameter: str, at: Array, r0: float = 1) -> float:
    """The nearest at which R0 has that value, or else NaN."""
    if parameter not in place.field.parameters:
        raise SolveError(f"{parameter} follows other parameters. Give it a number under `set`")

    def share(function: Callable[[Array], float], setting: float) -> float:
        return function(with_setting(place, at, parameter, setting)) / r0

    found = crossing(partial(share, place.reproductions.quick), at[place.field.slots[parameter]])
    is_confirmed = found is not None and abs(share(place.reproductions, found) - 1) < DISAGREEMENT
    return float(found or 0) if is_confirmed else np.nan


def at_threshold(place: Place, parameter: str) -> Place:
    """The disease-free point, with the parameter moved to where R0 = 1."""

    def locate(at: Array) -> Array | None:
        if place.locate(at) is None or np.isnan(setting := critical_value(place, parameter, at)):
            return None
        return place.locate(with_setting(place, at, parameter, setting))

    def samples() -> list[Array]:
        symbols = place.symbols.in_general()
        if len(found := draws.samples(symbols, locate)) >= FEWEST_POINTS:
            return found
        # A coverage has a threshold only where the disease would persist without it.
        starts = filter(draws.plausibility(symbols), equilibria(symbols, ()))
        more = (at for at in map(locate, starts) if at is not None)
        return found + list(filter(draws.plausibility(symbols), more))

    return replace(
        place,
        name=f"a value of {parameter} that gives R0 = 1",
        samples=cache(samples),
        own=cache(partial(locate, draws.model_values(place.field))),
        locate=locate,
    )


def critical_forms(place: Place, parameter: str) -> Iterator[Expr]:
    """The values at which a block of F - V is singular."""
    field, infected = place.field, place.field.infected
    for rates in (field.short_rates, field.rates):
        matrix = [[field.slope(rates[a], b, place.point) for b in infected] for a in infected]
        for block in irreducible_blocks([entry != ZERO for entry in row] for row in matrix):
            with suppress(TooLarge, Undefined):
                singular = determinant([[matrix[i][j] for j in block] for i in block])
                roots = [
                    field.in_full(s.get(parameter, ZERO))
                    for s in solutions([singular], [parameter])
                ]
                yield from (root for root in roots if parameter not in names(root))


def claims(entry: ThresholdEntry, place: Place) -> list[Claim]:
    name, judge = entry.parameter, place.symbols.judge
    critical, forms = at_threshold(place, name), cache(lambda: list(critical_forms(place, name)))
    rows = [
        replace(r, against=f"the value of {name} at which R0 = 1") for r in entry.unjudged(judge)
    ]
    if entry.formula is not None:
        rows[0] = _formula_claim(rows[0], entry.formula, place, critical, name, forms)
    if entry.value is not None:
        rows[-1] = _value_claim(rows[-1], entry, place, forms)
    return rows


def _roots(place: Place, name: str, guess: Callable[[Array], complex], at: Array) -> Array:
    """R0 may cross 1 twice, so the search also starts from the printed value."""
    starts = [at, with_setting(place, at, name, abs(guess(at)))]
    found = [critical_value(place, name, start) for start in starts if np.isfinite(start).all()]
    return np.array([root for root in found if not np.isnan(root)] or [np.nan])


def _formula_claim(
    row: Claim,
    formula: Expr,
    place: Place,
    critical: Place,
    name: str,
    forms: Callable[[], list[Expr]],
) -> Claim:
    # Off the threshold, since R0 = 1 would hide a slip in a formula such as beta/R0.
    slot = place.field.slots[name]
    moved = (
        place.locate(with_setting(place, at, name, _OFF * at[slot])) for at in critical.samples()
    )
    points = [at for at in moved if at is not None]
    place = replace(place, samples=lambda: points)
    truth = per_point(partial(_roots, place, name, place.scalar(place.meaning(formula))))
    comparison = Comparison(place, truth, forms, f"{latex_name(name)}^* = ")
    meant = place.meaning(formula)
    if not comparison.agrees(meant):
        # In 1 - 1/R0, it is the number without the intervention.
        without = replace(
            place,
            r0=substitute(place.r0, {name: ZERO}),
            reproductions=place.reproductions.with_zero(name),
        )
        other = replace(comparison, place=without)
        if other.agrees(without.meaning(formula)):
            claim = other.judged(row, formula)
            return replace(claim, detail=f"{claim.detail} {_WITHOUT.format(name)}".lstrip())
    slips = {
        "it is upside down": call("/", ONE, meant),
        f"it is the threshold of 1 - {name}": difference(ONE, meant),
    }
    return comparison.judged(row, formula, ((c, comparison.agrees(e)) for c, e in slips.items()))


def _value_claim(
    row: Claim, entry: ThresholdEntry, place: Place, forms: Callable[[], list[Expr]]
) -> Claim:
    assert entry.value
    name, printed, own = entry.parameter, float(entry.value.value), place.at_own_values()

    def true(at: Array) -> float:
        roots = _roots(place, name, lambda _: printed, at)
        if np.isnan(roots).all():  # a formula may give one that is negative, or out of reach
            roots = np.array([place.scalar(form)(at).real for form in forms()] or [np.nan])
        return float(roots[abs(roots - printed).argmin()])

    if np.isnan(value := true(own)):
        return replace(row, cause=f"no value of {name} was found that gives R0 = 1")
    claim = judged_number(place, row, true)
    if claim.verdict != "differs":
        return claim
    slips = {
        "it is a percentage, where a share is meant": 100 * value,
        f"it is the threshold of 1 - {name}": 1 - value,
    }
    if entry.formula is not None:
        slips["it follows from the printed formula"] = place.scalar(place.meaning(entry.formula))(
            own
        ).real
    r0 = place.reproductions(with_setting(place, own, name, printed))
    return replace(
        claim,
        cause=next((cause for cause, slip in slips.items() if fits(entry.value, slip)), ""),
        detail=f"With {name} = {row.printed}, R0 is {prose_text(r0)}, not 1."
        * bool(np.isfinite(r0)),
        latex=f"{latex_name(name)}^* = {latex_number(float_text(value))}",
    )
