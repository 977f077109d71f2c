"""From the times or dates of a file of counts to the model's time, and what each row covers."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from statistics import median_low

from epirepro import limits
from epirepro.errors import InputError, located, warn
from epirepro.paper.cells import evident_mark, read_cell
from epirepro.paper.dates import date_text, month_end, read_dates, readings
from epirepro.paper.schema.fields import constant
from epirepro.paper.schema.fit import FitSection
from epirepro.paper.units import time_factor, time_unit_in

# Where a unit holds no fixed number of days, its mean length serves.
_MEAN_DAYS = {"month": Fraction(1461, 48), "year": Fraction(1461, 4)}
# Times that begin this many times their own span from zero, and past this, are a calendar's.
_FAR_SPANS, _FAR_TIME = 5, 1000
_SLACK = Fraction(1, 50)  # of a period, by which rounded times may miss their grid
_LONGEST_MONTH = 31
_FEWEST_TO_TELL = 4  # rows, between times that start again and times in no order
_YEAR_AND_NUMBER = re.compile(r"(?:19|20)\d\d[0-5]\d")


@dataclass(frozen=True)
class Clock:
    """*Marks* are times as the file counts them. Those of dates are days."""

    marks: list[Fraction]  # of the rows, in the file's order
    # Each reporting period from the first row's to the last row's, as its start by its end.
    # Irregular rows have none.
    periods: dict[Fraction, Fraction]
    zero: Fraction
    factor: Fraction
    notes: list[str]

    def time(self, mark: Fraction) -> float:
        return float((mark - self.zero) * self.factor)


def read_clock(
    cells: Mapping[str, str], heading: str, section: FitSection, time_unit: str, mark: str | None
) -> Clock:
    """`cells` are by their place, for messages. `mark` is the decimal mark."""
    first, given = next(iter(cells)), time_unit_in(heading)
    if given:  # as in `Week 3`
        cells = {place: re.sub(rf"(?i)^{given} ?(?=\d)", "", c) for place, c in cells.items()}
    if _are_dates(cells[first], heading):
        marks = [Fraction(day.toordinal()) for day in read_dates(cells, section.date_order)]
        return _dated(_distinct(marks, cells), section, time_unit, first)
    mark, marks = mark or evident_mark(cells.values()), []
    for place, cell in cells.items():
        with located(f"{place}: in column `{heading}`"):
            marks.append(read_cell(cell, mark).value)
    _require_one_count_of_time(marks, cells, given)
    ordered = sorted(_distinct(marks, cells))
    with located("in `start`, as the file has times and no dates"):
        if section.start and _are_dates(section.start, ""):
            raise InputError(f"`{section.start}` is a date. Write the time that is t = 0.")
        zero = constant(section.start or "0")
    is_far = ordered[0] > _FAR_TIME and ordered[0] > _FAR_SPANS * (ordered[-1] - ordered[0])
    if is_far and not section.start:
        raise InputError(
            f"{first}: the times begin far from 0, at {float(ordered[0]):g}, so it is ambiguous "
            "when the model starts. Give that time as `start` under `fit`."
        )
    notes = [f"t = 0 is at {section.start} in the column {heading}."] if zero else []
    wanted = time_unit_in(time_unit)
    factor = _factor(given, wanted, notes) if given and wanted else Fraction(1)
    return Clock(marks, _even_periods(ordered), zero, factor, notes)


def _are_dates(cell: str, heading: str) -> bool:
    """A plain number is a date, such as a spreadsheet's, only under a heading that says so."""
    is_number = False
    with suppress(InputError):
        is_number = bool(read_cell(cell, "." if "." in cell else ","))
    return not is_number or ("date" in heading.casefold() and bool(readings(cell)))


def _require_one_count_of_time(
    marks: list[Fraction], cells: Mapping[str, str], unit: str | None
) -> None:
    """A calendar numbers its days, weeks and months afresh, as in 52, 1 or 201552, 201601."""
    if unit not in ("day", "week", "month") or len(marks) < _FEWEST_TO_TELL:
        return
    steps = [later - earlier for earlier, later in pairwise(marks)]
    onward = 1 if median_low(steps) > 0 else -1
    turns = [index for index, step in enumerate(steps, 1) if step * onward < 0]
    if len(turns) != 1 or (marks[-1] - marks[0]) * onward > 0:
        turns = []
    if all(_YEAR_AND_NUMBER.fullmatch(cell) for cell in cells.values()):
        turns = [index for index, mark in enumerate(marks) if mark // 100 != marks[0] // 100]
    if turns:
        place, cell = list(cells.items())[turns[0]]
        example = {"day": "2015-10-19", "week": "2015-W43", "month": "2015-10"}[unit]
        raise InputError(
            f"{place}: the {unit}s seem to start again at `{cell}`. Number them on, or write "
            f"each as {example}. If the rows are only out of order, sort them."
        )


def _distinct(marks: list[Fraction], cells: Mapping[str, str]) -> list[Fraction]:
    seen = set()
    for mark, (place, cell) in zip(marks, cells.items(), strict=True):
        if mark in seen:
            raise InputError(f"{place}: `{cell}` comes again. Give each time or day one row.")
        seen.add(mark)
    return marks


def _dated(marks: list[Fraction], section: FitSection, time_unit: str, place: str) -> Clock:
    ordered = sorted(marks)
    periods = _monthly_periods(ordered) or _even_periods(ordered)
    usual = median_low(later - earlier for earlier, later in pairwise(ordered))
    if section.start:
        (day,) = read_dates({"in `start`": section.start}, section.date_order)
        zero = Fraction(day.toordinal())
    elif any(observed.new is not None for observed in section.observe.values()):
        zero = periods.get(ordered[0], ordered[0] - usual)
    else:
        zero = ordered[0]
    if (wanted := time_unit_in(time_unit)) is None and time_unit:
        raise InputError(f"dates cannot be counted in `{time_unit}`. Use days, weeks or years.")
    if not time_unit and usual > 1:
        warn(
            f"{place}: the dates are {usual} days apart, and the model's rates are taken to be "
            "per day. Say whether they are with `time_unit`."
        )
    when = date_text(date.fromordinal(max(int(zero), 1)))
    notes = [f"t = 0 is the end of {when}, and time is in {wanted or 'day'}s."]
    return Clock(marks, periods, zero, _factor("day", wanted or "day", notes), notes)


def _factor(given: str, wanted: str, notes: list[str]) -> Fraction:
    factor = time_factor(given, wanted)
    if factor is None:
        given_days, wanted_days = (time_factor(u, "day") or _MEAN_DAYS[u] for u in (given, wanted))
        factor = given_days / wanted_days
    if factor != 1:
        longer, shorter = (given, wanted) if factor > 1 else (wanted, given)
        length = float(max(factor, 1 / factor))
        notes.append(f"The file's {given}s become {wanted}s, at {length:g} {shorter}s a {longer}.")
    return factor


def _even_periods(marks: Sequence[Fraction]) -> dict[Fraction, Fraction]:
    """Rows are regular if most are one period apart, and the others a whole number of periods."""
    steps = [later - earlier for earlier, later in pairwise(marks)]
    period = median_low(steps)
    counts = [max(round(step / period), 1) for step in steps]
    is_off = (abs(step / period - n) > _SLACK * n for step, n in zip(steps, counts, strict=True))
    if any(is_off) or 2 * counts.count(1) <= len(counts) or sum(counts) > limits.OUTPUT_POINTS:
        return {}
    ends = [marks[0] - period, marks[0]]
    for mark, step, count in zip(marks, steps, counts, strict=False):
        ends += [mark + step * part / count for part in range(1, count + 1)]
    return {end: start for start, end in pairwise(ends)}


def _monthly_periods(marks: Sequence[Fraction]) -> dict[Fraction, Fraction]:
    """For dates on one day of the month, or on its last. Months differ in length."""
    days = [date.fromordinal(int(mark)) for mark in marks]
    are_ends = all(day == month_end(day.year, day.month) for day in days)
    if not are_ends and len({day.day for day in days}) > 1:
        return {}

    def mark_of(months: Fraction) -> Fraction:
        last = month_end(max(int(months) // 12, 1), int(months) % 12 + 1)
        wanted = _LONGEST_MONTH if are_ends else days[0].day
        return Fraction((last - timedelta(max(last.day - wanted, 0))).toordinal())

    months = _even_periods([Fraction(12 * day.year + day.month - 1) for day in days])
    return {mark_of(end): mark_of(start) for end, start in months.items()}
