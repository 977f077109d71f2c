"""The counts that a model is fitted to, from a file that is read as tables are."""

import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from statistics import median_low

from epirepro import limits
from epirepro.errors import InputError, located, suggest, warn
from epirepro.model.arithmetic import to_float
from epirepro.model.expression import Expr
from epirepro.paper.cells import evident_mark, is_blank, read_cell, starts_as_number
from epirepro.paper.grid import Row, read_grid
from epirepro.paper.headings import matching, note_in
from epirepro.paper.periods import Clock, read_clock
from epirepro.paper.schema.fit import FitSection
from epirepro.paper.units import unit_in
from epirepro.paper.workbook import Stored
from epirepro.wording import counted

# Of several columns, the one that comes first here holds the times.
_TIME_HEADINGS = (
    r"t|time",
    r"dates?",
    r"(?:\w+ )?dates?(?: \w+){0,2}|week (?:ending|ended|starting|beginning|commencing)",
    r"days?",
    r"(?:epi ?|iso ?|year ?)?weeks?",
    r"months?",
    r"years?",
    r"(?:time|days?|weeks?|months?|years?) (?:since|after|from|post)(?: \w+){1,4}",
)
_SUMMARY = re.compile(r"(?:grand |sub)?total|sum\b|average|mean\b", re.IGNORECASE)
_LARGEST_COUNT = 1e100  # its square is still a double


@dataclass(frozen=True)
class CountSeries:
    """One column, without its empty cells. Times are the model's, and ascend."""

    name: str
    formula: Expr
    times: list[float]
    values: list[float]
    since: list[float] | None  # for incidence, when each row's period begins


@dataclass(frozen=True)
class Counts:
    path: Path
    series: list[CountSeries]
    notes: list[str]  # on how the file was read


def read_counts(path: Path, section: FitSection, time_unit: str) -> Counts:
    return _Reader(path, section).counts(time_unit)


class _Reader:
    def __init__(self, path: Path, section: FitSection) -> None:
        self.path, self.section = path, section
        rows, start = read_grid(path, self._is_header, section.encoding, section.sheet)
        # A title or a row of units may look like headings too.
        self.header = max(rows[: start + 1], key=self._likeness)
        self.time_index = self._time_index(self.header.cells) or 0
        self.columns = {name: self._column(name) for name in section.observe}
        self.rows = [row for row in rows if row.line > self.header.line and self._holds_data(row)]
        if not 2 <= len(self.rows) <= limits.FIT_ROWS:
            raise InputError(
                f"{self._at(self.header)}: {counted(len(self.rows), 'row')} of counts under these "
                f"headings. A fit takes from 2 to the limit of {limits.FIT_ROWS}."
            )
        cells = (row.cell(index) for row in self.rows for index in self.columns.values())
        self.mark = {"point": ".", "comma": ",", None: evident_mark(cells)}[section.decimal_mark]

    def counts(self, time_unit: str) -> Counts:
        cells = {self._at(row): row.cell(self.time_index) for row in self.rows}
        heading = self.header.cell(self.time_index)
        clock = read_clock(cells, heading, self.section, time_unit, self.mark)
        notes = list(clock.notes)
        series = [self._series(name, clock, notes) for name in self.columns]
        total, free = sum(len(one.values) for one in series), len(self.section.free)
        if total <= free:
            raise InputError(
                f"{self.path} has {counted(total, 'count')}, too few to estimate "
                f"{counted(free, 'value')}. Add counts, or list fewer under `free`."
            )
        return Counts(self.path, series, list(dict.fromkeys(notes)))

    def _at(self, row: Row) -> str:
        return f"{self.path}:{row.line}"

    def _time_index(self, cells: list[str]) -> int | None:
        others = {i: cell for i, cell in enumerate(cells) if cell not in self.section.observe}
        if self.section.time:
            found = (i for i, cell in others.items() if matching(cell, [self.section.time], True))
            return next(found, None)
        words = {
            index: " ".join(re.findall(r"[^\W_]+", re.split(r"[(\[,]| in ", cell)[0])).casefold()
            for index, cell in others.items()
        }
        found = (i for usual in _TIME_HEADINGS for i in words if re.fullmatch(usual, words[i]))
        return next(found, None)

    def _is_header(self, cells: list[str]) -> bool:
        return sum(map(bool, cells)) > 1 and self._time_index(cells) is not None

    def _likeness(self, row: Row) -> tuple[bool, int, int]:
        named = sum(bool(matching(cell, self.section.observe)) for cell in row.cells if cell)
        return self._is_header(row.cells), named, row.line

    def _column(self, name: str) -> int:
        headings, place = self.header.cells, self._at(self.header)
        found = [i for i, heading in enumerate(headings) if heading == name]
        found = found or [i for i, heading in enumerate(headings) if matching(heading, [name])]
        if not found:
            remedy = suggest(name, filter(None, headings))
            raise InputError(f"{place}: there is no column `{name}`. {remedy}")
        if len(found) > 1:
            raise InputError(f"{place}: two columns read as `{name}`. Rename one.")
        heading = headings[found[0]]
        if heading != name and unit_in(note_in(heading), 0):
            raise InputError(
                f"{place}: `{heading}` has a scale. Write that heading in full under `observe`, "
                "with a formula in the same scale."
            )
        return found[0]

    def _holds_data(self, row: Row) -> bool:
        time = row.cell(self.time_index)
        cells = [row.cell(index) for index in self.columns.values()]
        if not any(map(starts_as_number, cells)):
            if unit := next(filter(None, (unit_in(cell, 0) for cell in cells)), None):
                raise InputError(
                    f"{self._at(row)}: `{unit.text[:40]}` is a scale. Remove this row, and give "
                    "`observe` a formula in that scale."
                )
            # Without a count it is a title, a footnote or headings again, or else a gap.
            return bool(re.match(r"-?\d|\w{3,9}[., -]+\d\d?\b.*\d\d$|\w{3,9} \d{4}$", time))
        if _SUMMARY.match(time or row.cell(0)):
            warn(f"{self._at(row)}: the row `{(time or row.cell(0))[:40]}` is left out.")
            return False
        if is_blank(time):
            raise InputError(f"{self._at(row)}: this row has no time. Give it one, or remove it.")
        for index, cell in enumerate(row.cells):
            if cell and index > self.time_index and not any(self.header.cells[index:]):
                raise InputError(
                    f"{self._at(row)}: `{cell[:30]}` is under no heading. Put quotes around "
                    "numbers and dates that contain commas, or add a heading."
                )
        return True

    def _count(self, row: Row, name: str) -> float | None:
        if is_blank(cell := row.cell(self.columns[name])):
            return None
        with located(f"{self._at(row)}: in column `{name}`"):
            value = read_cell(cell, self.mark).value
            if cell.endswith("%") or abs(value) > _LARGEST_COUNT:
                raise InputError(f"`{cell[:40]}` is no count. Write a plain number.")
            if self.mark is None and "." in cell and not isinstance(cell, Stored):
                warn(
                    f"{self._at(self.header)}: in column `{name}`, a point before three digits is "
                    "ambiguous. It is read as a decimal point. Settle that with `decimal_mark`."
                )
            if self.section.noise != "normal" and (value < 0 or value.denominator > 1):
                raise InputError(
                    f"`{cell[:40]}` is not a whole number from 0, as `{self.section.noise}` needs. "
                    "Correct or empty it, or use `noise: normal`."
                )
        return to_float(value)

    def _series(self, name: str, clock: Clock, notes: list[str]) -> CountSeries:
        observed = self.section.observe[name]
        counts = (self._count(row, name) for row in self.rows)
        cells = dict(sorted(zip(clock.marks, counts, strict=True)))
        if empty := sum(count is None for count in cells.values()):
            notes.append(f"Left out of {name}: {counted(empty, 'cell')} without a count.")
        since = None if observed.new is None else self._periods(cells, clock, notes)
        known = {mark: count for mark, count in sorted(cells.items()) if count is not None}
        # A period that ends at t = 0 lies wholly before the model starts.
        kept = [m for m in known if m > clock.zero or (m == clock.zero and since is None)]
        if not kept or kept[-1] == clock.zero:
            raise InputError(f"{self._at(self.header)}: `{name}` has no count after t = 0.")
        if early := len(known) - len(kept):
            notes.append(f"Left out of {name}: {counted(early, 'count')} from before t = 0.")
            if not self.section.start:
                warn(f"{self._at(self.header)}: {notes[-1]} An earlier `start` would keep them.")
        formula = observed.of if observed.new is None else observed.new
        assert formula is not None
        return CountSeries(
            name,
            formula,
            [clock.time(mark) for mark in kept],
            [known[mark] for mark in kept],
            None if since is None else [max(clock.time(since[mark]), 0) for mark in kept],
        )

    def _periods(
        self, cells: dict[Fraction, float | None], clock: Clock, notes: list[str]
    ) -> dict[Fraction, Fraction]:
        """The start of each row's period. Where gaps mean zero, `cells` gains those rows."""
        marks, gaps = list(cells), self.section.gaps
        if not clock.periods and gaps == "zero":
            raise InputError(f"{self.path}: the rows are irregular. Remove `gaps: zero`.")
        if not clock.periods or gaps == "carried":
            why = "" if clock.periods else "The rows are irregular. "
            notes.append(f"{why}Each count of new cases is summed since the row before.")
            first = clock.periods.get(marks[0], min(clock.zero, marks[0]))
            return {end: start for start, end in pairwise([first, *marks])}
        length = median_low(end - start for end, start in clock.periods.items()) * clock.factor
        notes.append(f"Each count of new cases covers one period, of length {float(length):.4g}.")
        if absent := [end for end in clock.periods if end not in cells]:
            fate = "counted as zero" if gaps == "zero" else "left out, and not counted as zero"
            notes.append(f"Without a row, and so {fate}: {counted(len(absent), 'period')}.")
            cells |= dict.fromkeys(absent, 0.0) if gaps == "zero" else {}
        return clock.periods
