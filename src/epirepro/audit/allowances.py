"""What may keep a correct number from matching, and the causes that a kind proposes itself."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from epirepro.audit.causes.computation import Target
from epirepro.audit.causes.evidence import Evidence, digits_explained, reproduces
from epirepro.audit.claim import Claim
from epirepro.audit.rounded_inputs import MOST_INPUTS, rounded_inputs
from epirepro.audit.verdict import accepted, matches
from epirepro.digits import fixed_text, significant
from epirepro.errors import InputError, SolveError
from epirepro.model.enclosure import Enclosure
from epirepro.model.expression import Expr, Number
from epirepro.model.model import Model
from epirepro.paper.paper import BASE_READING, Paper
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.schema.models import Variant
from epirepro.wording import listed

_ROUNDED = "it is within the rounding of the printed inputs"
_LONGEST_PERIOD = 30  # two digits tell the reciprocals up to here apart
_DIGITS, _SHORT_DIGITS = 12, 6  # on the first, linear algebra libraries agree
_MOST_SCENARIOS = 12
_EXACT, _EXACT_PLACES = 1e-9, 4  # a short number that is hit exactly counts as a table's usual one

Settings = Mapping[str, Fraction]


def from_double(value: float, error: Fraction) -> Enclosure:
    """With this relative error. A short decimal is exact, lest 1.125 straddle the edge of 1.13."""
    mid, short = (Fraction(significant(Fraction(value), n)) for n in (_DIGITS, _SHORT_DIGITS))
    return Enclosure(mid, Fraction(0) if mid == short else error * abs(mid))


def excused(row: Claim, values: Collection[float], reason: str) -> Claim:
    """A row that differs is only close if its number lies in the range of `values`."""
    known = [value for value in values if math.isfinite(value)]
    if row.verdict != "differs" or not (row.number and known):
        return row
    low, high = accepted(row.number)
    is_within = min(known) <= high and low <= max(known)
    return replace(row, verdict="close", cause=reason) if is_within else row


def within_rounding(
    row: Claim, inputs: Mapping[str, Expr], value_with: Callable[[Settings], float]
) -> Claim:
    """Excused if the values that `inputs` were rounded from could give its number."""
    if row.verdict != "differs" or not row.value:
        return row
    own, changes = float(row.value.mid), []
    with suppress(SolveError):
        for name, printed, low, high in islice(rounded_inputs(inputs), MOST_INPUTS):
            rise = value_with({name: high}) - own
            changes.append((rise, rise * float((low - printed) / (high - printed))))
        # The box is so small that the value is linear in it.
        row = excused(row, [own + sum(map(end, changes)) for end in (min, max)], _ROUNDED)
        for settings in _reciprocals(inputs) if row.verdict == "differs" else ():
            if row.number and math.isfinite(value := value_with(settings)):
                meant = listed(f"{name} = {exact}" for name, exact in settings.items())
                if matches(row.number, Fraction(value)):
                    return replace(row, verdict="close", cause=f"it is right for {meant}")
    return row


def _reciprocals(inputs: Mapping[str, Expr]) -> Iterator[Settings]:
    """A rate such as 0.14 may be 1/7. All that may be such, and then each alone."""
    found = {}
    for name, expr in inputs.items():
        if isinstance(expr, Number) and 1 / _LONGEST_PERIOD < expr.value < 1:
            exact = Fraction(1, round(1 / expr.value))
            if exact != expr.value == Fraction(significant(exact, 2)) and expr.value * 10 % 1:
                found[name] = exact
    yield from [found] * (len(found) > 1)
    yield from ({name: exact} for name, exact in found.items())


@dataclass(frozen=True)
class Proposal:
    cause: str
    values: Sequence[float]  # one for each row; NaN where it leaves a row alone
    fitted_digits: float = 0  # spent on choosing the rows that it changes


def other_scenarios(paper: Paper, own: Variant) -> Iterator[tuple[str, Model]]:
    """As a cause and a model, each scenario that a number may belong to instead."""
    stated = paper.model_for(own)
    for key in list(dict.fromkeys([BASE_READING, *paper.spec.scenarios]))[:_MOST_SCENARIOS]:
        with suppress(InputError):  # its reading may lack a name that `own` sets
            model = paper.model_for(
                Variant.model_construct(reading=own.reading, scenario=key, set=own.set)
            )
            is_alike = (
                model.states == stated.states
                and model.parameters.keys() == stated.parameters.keys()
            )
            if is_alike and model != stated and not model.unvalued:
                yield f"it belongs to the scenario {paper.scenario(key).label or key}", model


def with_causes(rows: Sequence[Claim], proposals: Sequence[Proposal]) -> list[Claim]:
    """The proposal that explains most rows goes first. Each must explain more than chance would."""
    marked = list(rows)
    proposals = [each for each in proposals if any(map(math.isfinite, each.values))]
    found = [(_explained(rows, proposal, len(proposals)), proposal) for proposal in proposals]
    for explained, proposal in sorted(found, key=lambda pair: -len(pair[0])):
        if not any(marked[index].cause for index in explained):
            for index in explained:
                marked[index] = replace(rows[index], cause=proposal.cause)
    return marked


def _explained(rows: Sequence[Claim], proposal: Proposal, rivals: int) -> list[int]:
    explained, distinct = [], {}
    for index, (row, value) in enumerate(zip(rows, proposal.values, strict=True)):
        if row.number and row.value and math.isfinite(value):
            number, after = row.number, Enclosure(Fraction(value))
            if number.unit * 10**_EXACT_PLACES > 1 and abs(value - number.value) < _EXACT * abs(
                value
            ):
                number = PrintedNumber.of(fixed_text(number.value, _EXACT_PLACES))
            target = Target(row.item, row=index, claim=row, number=number)
            explained += [index] * (target.differs and reproduces(target, after))
            # A number that is printed again is no new evidence.
            distinct[abs(number.value), abs(row.value.mid)] = target, row.value, after
    if not explained:
        return []
    targets, stated, proposed = zip(*distinct.values(), strict=True)
    digits = digits_explained(targets, stated, proposed, is_smooth=False)
    return explained if Evidence(digits, rivals, proposal.fitted_digits).suffices else []
