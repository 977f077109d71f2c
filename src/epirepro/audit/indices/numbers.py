"""Indices that are printed as numbers or as signs."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from epirepro.analysis.sensitivity import Local, Sensitivities
from epirepro.analysis.ties import tied_field
from epirepro.audit.allowances import (
    Proposal,
    Settings,
    from_double,
    other_scenarios,
    with_causes,
    within_rounding,
)
from epirepro.audit.claim import Claim
from epirepro.audit.indices.conventions import Convention, Conventions
from epirepro.audit.verdict import matches
from epirepro.digits import float_text, latex_number, rounded_text
from epirepro.errors import SolveError
from epirepro.paper.printed import PrintedNumber
from epirepro.typeset import latex_name
from epirepro.wording import SIGN_REVERSED

SQUARED = "the index is that of the square of R0"
OF_PRINTED_R0 = "the index is that of the paper's own formula for R0, which differs"
# Each with the powers of u and of p by which the index is then multiplied.
UNNORMALISED = {
    "the derivative is not normalised": (1, -1),
    "the derivative is not divided by {of}": (1, 0),
    "the derivative is not multiplied by the parameter": (0, -1),
}
_DISORDERED = "the rows are out of order"
_SOUND_DIGITS, _NOISE = 8, Fraction(1, 10**8)  # of a printed index
_ERROR = Fraction(1, 10**10)  # relative, of an index in doubles


def against(conventions: Conventions) -> str:
    return f"the index of {conventions.entry.of}"


def index_latex(conventions: Conventions, parameter: str, value: str) -> str:
    of = "R_0" if conventions.of is None else latex_name(conventions.entry.of)
    return rf"\Upsilon^{{{of}}}_{{{latex_name(parameter)}}} = {value}"


def number_claims(conventions: Conventions, rows: Sequence[Claim]) -> list[Claim]:
    judged = [
        claim
        for row in rows
        for claim in conventions.judge.attempt(partial(_claim, conventions, row), [row])
    ]
    if not any(row.verdict == "differs" for row in judged):
        return judged
    local = cache(_near)
    responding = [_responding(conventions.ours, row, local) for row in judged]
    return with_causes(responding, list(_proposals(conventions, judged)))


def _claim(conventions: Conventions, row: Claim) -> list[Claim]:
    ours, name = conventions.ours, row.item
    claim = _judged(conventions, row, ours.index(name))
    for other in () if claim.verdict == "match" else conventions.others:
        if (there := _judged(conventions, row, other.index(name))).verdict == "match":
            return [replace(there, detail=other.detail)]
    found = ours.by(name)  # which says why, if there is no index
    if claim.verdict != "differs":
        return [claim]
    if conventions.doubt:
        raise SolveError(conventions.doubt)
    if not (row.number or found.field.values[name]):
        raise SolveError(f"{name} is zero, so its index has no sign")

    def index_with(settings: Settings) -> float:
        return found.near({key: float(value) for key, value in settings.items()}).indices[name]

    claim = within_rounding(claim, found.field.parameters, index_with)
    digits = max(row.number.digits if row.number else 0, 4)
    correct = latex_number(rounded_text(Fraction(claim.computed), digits))
    return [replace(claim, latex=index_latex(conventions, name, correct))]


def _judged(conventions: Conventions, row: Claim, index: float) -> Claim:
    if math.isnan(index):
        return row
    if row.number:
        value = from_double(index, _ERROR)
        return _without_noise(conventions.judge.judged(row, value, against(conventions)))
    row = replace(row, against=against(conventions))
    if index and row.printed == ("positive" if index > 0 else "negative"):
        return replace(row, computed=row.printed, verdict="match")
    return replace(row, computed=float_text(index), verdict="differs")


def _without_noise(row: Claim) -> Claim:
    """Maple works to ten digits and prints them all, though the last two are rounding error."""
    assert row.number and row.value
    printed, true = row.number.value, row.value.mid
    if row.verdict in ("match", "close"):
        return row
    if abs(printed - true) < _NOISE * (1 + abs(true)):
        return replace(row, verdict="close", cause="it is right but for rounding error")
    if row.number.digits <= _SOUND_DIGITS or not row.number.unit:
        return row
    return replace(row, number=PrintedNumber.of(rounded_text(printed, _SOUND_DIGITS)))


def _near(found: Sensitivities, parameter: str, factor: float) -> Local | None:
    with suppress(SolveError):
        return found.near({parameter: found.field.values[parameter] * factor})
    return None


def _responding(ours: Convention, row: Claim, local: Callable[..., Local | None]) -> Claim:
    """So that the search for causes can try each parameter in another unit."""
    if not row.value or math.isnan(ours.index(row.item)):
        return row
    found = ours.by(row.item)

    def response(parameter: str, factor: float) -> float:
        there = local(found, parameter, factor) if parameter in found.field.values else None
        return there.indices[row.item] if there else math.nan

    return replace(row, responses={name: partial(response, name) for name in ours.model.parameters})


def _proposals(conventions: Conventions, rows: Sequence[Claim]) -> Iterator[Proposal]:
    ours, entry, paper = conventions.ours, conventions.entry, conventions.judge.paper

    def by(convention: Convention) -> list[float]:
        return [convention.index(row.item) for row in rows]

    true = by(ours)
    if conventions.of is None:
        yield Proposal(SQUARED, [2 * index for index in true])
    yield from (Proposal(OF_PRINTED_R0, by(own)) for own in conventions.printed_r0("differs"))
    yield _reversed(rows, true)
    yield _disordered(rows, true)
    for cause, powers in UNNORMALISED.items():
        values = [_unnormalised(ours, row.item, *powers) for row in rows]
        yield Proposal(cause.format(of=entry.of), values)
    for cause, model in other_scenarios(paper, entry):
        yield Proposal(cause, by(Convention(tied_field(model).model, conventions.of)))


def _unnormalised(ours: Convention, parameter: str, of_value: int, of_parameter: int) -> float:
    with suppress(SolveError, ZeroDivisionError):
        found = ours.by(parameter)
        factor = found.here.value**of_value * found.field.values[parameter] ** of_parameter
        return found.here.indices[parameter] * factor
    return math.nan


def _fits(row: Claim, value: float) -> bool:
    is_open = row.verdict == "differs" and math.isfinite(value)
    return bool(is_open and row.number and matches(row.number, from_double(value, _ERROR).mid))


def _reversed(rows: Sequence[Claim], true: list[float]) -> Proposal:
    values = [-i if _fits(row, -i) else math.nan for row, i in zip(rows, true, strict=True)]
    differing = sum(row.verdict == "differs" for row in rows)
    choices = math.comb(differing, sum(map(math.isfinite, values)))
    return Proposal(SIGN_REVERSED, values, math.log10(choices))


def _disordered(rows: Sequence[Claim], true: list[float]) -> Proposal:
    """Each number that differs takes the index of another such row, and no index goes twice."""
    spare = [index for row, index in zip(rows, true, strict=True) if row.verdict == "differs"]
    differing, values = len(spare), []
    for row in rows:
        values.append(next((index for index in spare if _fits(row, index)), math.nan))
        if math.isfinite(values[-1]):
            spare.remove(values[-1])
    moved = differing - len(spare)
    if moved < 2:
        return Proposal(_DISORDERED, [math.nan] * len(rows))
    return Proposal(_DISORDERED, values, math.log10(math.perm(differing, moved) - 1))
