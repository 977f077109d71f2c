"""Slips in the errors and averages that a paper works out from its own columns."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import get_args

from epirepro.audit.causes.computation import Target
from epirepro.audit.causes.evidence import (
    HINT_MARGIN,
    WINDOW,
    Cause,
    Evidence,
    digits_explained,
    reproduces,
)
from epirepro.audit.claim import Claim
from epirepro.audit.columns import Cells, Columns, Version, error_of
from epirepro.model.enclosure import Enclosure
from epirepro.paper.table import ColumnKey, Measure

_MEASURES = {"percent": "percentages", "relative": "relative errors", "absolute": "absolute errors"}
_MOST_ROWS = 200  # in a longer column, some row or other would always fit
_LEAST_OWN_DIGITS = 0.5  # that an average must explain beyond chance, to count with others


def _targets(claims: Sequence[Claim], source: str, kind: str) -> list[Target]:
    own = ((row, c) for row, c in enumerate(claims) if (c.source, c.kind) == (source, kind))
    return [
        Target(c.item, row=row, claim=c, number=c.number) for row, c in own if c.number and c.value
    ]


def in_errors(columns: Columns, claims: Sequence[Claim], source: str) -> Iterator[Cause]:
    table, everything = columns.paper.tables[source], _targets(claims, source, "error")
    row_of = {time.text: row for row, time in enumerate(table.times)}
    for name in dict.fromkeys(target.state for target in everything if target.differs):
        targets = [target for target in everything if target.state == name]
        stated, found = [target.claim.value for target in targets], {}
        trials = dict(_other_errors(columns, (source, name)))
        for phrase, cells in trials.items():
            picked = (cells[row_of[target.claim.at]] for target in targets)
            values = [None if cell is None else Enclosure(cell) for cell in picked]
            evidence = Evidence(digits_explained(targets, stated, values), len(trials))
            pairs = zip(targets, values, strict=True)
            rows = {
                t.row: phrase for t, v in pairs if t.claim.verdict != "match" and reproduces(t, v)
            }
            if evidence.suffices:
                # Another measure, such as percent, is as likely to be the paper file's slip.
                is_measure = f"instead of {_MEASURES[table.columns[name].measure]}" in phrase
                found[phrase] = Cause(
                    "method", phrase, rows, evidence, may_be_transcription=is_measure
                )
        if found:
            yield max(found.values(), key=lambda cause: len(cause.rows))


def _other_errors(columns: Columns, key: ColumnKey) -> Iterator[tuple[str, Cells]]:
    paper = columns.paper
    column = paper.column(key)
    assert column.error and column.against

    def aligned(other: ColumnKey, version: Version) -> Cells:
        times = (time.value for time in paper.tables[other[0]].times)
        by_time = dict(zip(times, version(other), strict=True))
        return [by_time.get(time.value) for time in paper.tables[key[0]].times]

    for origin, version in (("", columns.printed), (", from unrounded values", columns.rebuilt)):
        pairs = list(
            zip(aligned(column.error, version), aligned(column.against, version), strict=True)
        )
        for measure in get_args(Measure):
            if measure != column.measure:
                phrase = (
                    f"the errors are {_MEASURES[measure]} instead of {_MEASURES[column.measure]}"
                )
                yield phrase + origin, [error_of(value, true, measure) for value, true in pairs]
        phrase = "the errors are relative to the approximate value"
        yield phrase + origin, [error_of(true, value, column.measure) for value, true in pairs]
        errors = ((error_of(value, true, column.measure), value, true) for value, true in pairs)
        signed = [e if not e or (value or 0) > (true or 0) else -e for e, value, true in errors]
        yield "the errors keep their sign" + origin, signed
        yield "the errors keep the opposite sign" + origin, [e and -e for e in signed]


def in_averages(columns: Columns, claims: Sequence[Claim], source: str) -> Iterator[Cause]:
    """One average seldom has digits enough, so those with the same slip count together."""
    differing = [target for target in _targets(claims, source, "average") if target.differs]
    found: dict[str, dict[int, tuple[str, float]]] = {}
    most_trials = 1
    for target in differing:
        trials = list(_other_averages(columns, (source, target.state)))
        most_trials = max(most_trials, len(trials))
        fits = [trial for trial in trials if reproduces(target, Enclosure(trial[2]))]
        if fits:
            phrase, text, value = fits[0]
            digits = digits_explained([target], [target.claim.value], [Enclosure(value)])
            ties = "".join(f" (or, equally, {other})" for _, other, _ in fits[1:3])
            if digits >= math.log10(len(trials)) + _LEAST_OWN_DIGITS:
                found.setdefault(phrase, {})[target.row] = text + ties, digits
    for phrase, rows in found.items():
        tried = math.comb(len(differing), len(rows)) * most_trials ** len(rows)
        evidence = Evidence(sum(digits for _, digits in rows.values()), tried)
        if evidence.suffices:
            yield Cause("method", phrase, {row: text for row, (text, _) in rows.items()}, evidence)


def near_averages(
    columns: Columns, claims: Sequence[Claim], source: str, causes: Sequence[Cause]
) -> Iterator[tuple[int, str]]:
    """Hints, by row. A kind of slip that other averages of the table show is tried first."""
    explained = {row for cause in causes for row in cause.rows}
    targets = [target for target in _targets(claims, source, "average") if target.differs]
    shown = {cause.phrase for cause in causes if any(t.row in cause.rows for t in targets)}
    for target in (target for target in targets if target.row not in explained):
        number, every = target.number, list(_other_averages(columns, (source, target.state)))
        assert target.claim.value
        far = min(abs(target.claim.value.mid - number.value), abs(number.value))
        for trials in filter(None, ([trial for trial in every if trial[0] in shown], every)):
            _, text, value = min(trials, key=lambda trial: abs(trial[2] - number.value))
            near = max(2 * abs(value - number.value), Fraction(WINDOW) * number.unit)
            if far > near * len(trials) * 10**HINT_MARGIN:
                mean = f"{float(value):.{max(number.digits, 2)}g}"
                hint = (
                    f"If {text}, that of {target.state} is {mean}, near the printed {number.text}."
                )
                yield target.row, hint
                break


def inflated_columns(columns: Columns, claims: Sequence[Claim]) -> set[tuple[str, str]]:
    """Those in which errors that are not zero are printed as one unit where they round to none.

    Each of them could have gone either way, so it counts as the toss of a coin.
    """
    tiny = [
        target
        for source in columns.paper.tables
        for target in _targets(claims, source, "error")
        if target.claim.value and 0 < target.claim.value.mid < target.number.unit / 2
        if "e" not in target.number.text.lower()
    ]
    evidence = Evidence(len(tiny) * math.log10(2), 1)
    if not evidence.suffices or any(t.number.value != t.number.unit for t in tiny):
        return set()
    return {(target.claim.source, target.claim.item) for target in tiny}


def _other_averages(columns: Columns, key: ColumnKey) -> Iterator[tuple[str, str, Fraction]]:
    """The kind of slip, the slip itself, and the average that it gives."""
    pairs = zip(columns.paper.tables[key[0]].times, columns.printed(key), strict=True)
    cells = [(time.text, cell) for time, cell in pairs if cell is not None]
    count = len(cells)
    total = (Columns.mean(cell for _, cell in cells) or Fraction(0)) * count
    divisors = {1, count - 1, count + 1, sum(cell != 0 for _, cell in cells)} - {0, count}
    for divisor in sorted(divisors):
        phrase = f"the sum is divided by {divisor} instead of {count}"
        yield phrase, phrase, total / divisor
    for time, cell in cells if 1 < count <= _MOST_ROWS else ():
        if cell:
            phrase = "one row is left out of the sum"
            yield phrase, f"the row at t = {time} is left out of the sum", (total - cell) / count
            phrase = "one row is left out of the average"
            yield (
                phrase,
                f"the row at t = {time} is left out of the average",
                (total - cell) / (count - 1),
            )
