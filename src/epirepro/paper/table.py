"""A printed table: its times, and what each column claims to be."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import Field

from epirepro import limits
from epirepro.errors import InputError, suggest, warn
from epirepro.model.tokens import normalise
from epirepro.paper.cells import evident_mark, is_blank, read_cell, starts_as_number, with_decimals
from epirepro.paper.grid import Row, Unformatted, read_grid
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.schema.fields import Section
from epirepro.paper.schema.models import MethodSection

_TIME_HEADINGS = ("t", "time", "day", "days")
_AVERAGE = re.compile(r"average|avg|mean", re.IGNORECASE)
_MOST_FAULTS_SHOWN = 20
_LONGEST_HEADING = 40  # a longer cell is a title

Measure = Literal["percent", "relative", "absolute"]
ColumnKey = tuple[str, str]  # a table's key and a column's name


@dataclass(frozen=True)
class Column:
    """Values of `state` by `method`, or else the error of one printed column against another."""

    name: str
    cells: tuple[PrintedNumber | None, ...]
    average: PrintedNumber | None
    state: str | None = None
    method: MethodSection | None = None
    error: ColumnKey | None = None
    against: ColumnKey | None = None
    measure: Measure = "percent"


@dataclass(frozen=True)
class Table:
    path: Path
    times: tuple[PrintedNumber, ...]
    columns: dict[str, Column]


class TableFile(Section):
    """Where a table is, and how to read it."""

    file: str
    """The table's file, relative to the paper file."""
    time: str | None = None
    """The heading of the time column, if it is not t or time."""
    decimal_mark: Literal["point", "comma"] | None = None
    """Needed only where the file leaves it open."""
    decimals: int | None = Field(default=None, ge=0, le=limits.DIGITS)
    """Decimal places printed, for a file that lost its trailing zeros."""
    encoding: str | None = None
    """The code page of a file that is not Unicode, such as cp1253."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""


def _plain(heading: str) -> str:
    """A heading without spacing, subscript marks, or a bracket such as `(t)` or `(days)`."""
    heading = heading.replace("$", "")
    return re.sub(r"[\s_]", "", re.sub(r"(?<=.)\([^()]*\)\s*$", "", normalise(heading)))


def matching(heading: str, names: Iterable[str]) -> list[str]:
    """The names that `heading` may mean, by the strictest comparison that finds any."""
    candidates = list(names)
    for form in (str, _plain, lambda text: _plain(text).casefold()):
        if found := [name for name in candidates if form(name) == form(heading)]:
            return found
    return []


class TableReader:
    """`declared` has the headings that need not be states, each with whether it is left out."""

    def __init__(
        self, entry: TableFile, path: Path, states: Collection[str], declared: Mapping[str, bool]
    ) -> None:
        self.entry, self.path, self.states, self.declared = entry, path, states, declared
        self.faults: list[str] = []
        self.header, *below = read_grid(path, self._is_header, entry.encoding, entry.sheet)
        self.time_index = self._time_index(self.header.cells) or 0
        self.rows = [row for row in below if self._holds_numbers(row)]
        stated = {"point": ".", "comma": ",", None: None}[entry.decimal_mark]
        self.mark = stated or evident_mark(cell for row in self.rows for cell in row.cells)

    def table(self, describe: Callable[[Column], Column]) -> Table:
        """`describe` adds what a column claims to be. Raises InputError with every fault."""
        names = self._column_names()
        averages = [row for row in self.rows if _AVERAGE.match(row.cell(self.time_index))]
        rows = [row for row in self.rows if not _AVERAGE.match(row.cell(self.time_index))]
        if not rows:
            self._fault(self.header, "no row of numbers follows the headings. Add the rows.")
        for row in averages[1:]:
            self._fault(row, "this is a second row of averages. Keep one.")
        for row in self.rows:
            self._check_width(row)
        times = [self._time(row) for row in rows]
        columns = {}
        for index, name in names.items():
            cells = tuple(self._number(row, index, self.entry.decimals) for row in rows)
            average = self._number(averages[0], index) if averages else None
            self._check_trailing_zeros(index, rows, cells)
            try:
                columns[name] = describe(Column(name, cells, average))
            except InputError as error:
                self._fault(self.header, str(error))
        if self.faults:
            raise InputError("\n".join(self.faults[:_MOST_FAULTS_SHOWN]))
        return Table(self.path, tuple(time for time in times if time), columns)

    def _fault(self, row: Row, message: str) -> None:
        self.faults.append(f"{self.path}:{row.line}: {message}")

    def _time_index(self, cells: list[str]) -> int | None:
        headings = [self.entry.time] if self.entry.time else _TIME_HEADINGS
        for index, cell in enumerate(cells):
            # Beside `t`, a `T` is a state. Alone, it is time only if no state has its name.
            may_be_time = len(cell) < _LONGEST_HEADING and cell not in self.states
            if may_be_time and matching(cell, headings):
                return index
        return None

    def _is_header(self, cells: list[str]) -> bool:
        return sum(map(bool, cells)) > 1 and self._time_index(cells) is not None

    def _holds_numbers(self, row: Row) -> bool:
        """False for a repeated header, a rule, a row of units or a footnote."""
        if row.cells == self.header.cells:
            return False
        if any(map(starts_as_number, row.cells)):
            return True
        if sum(not is_blank(cell.strip("-:")) for cell in row.cells) > 1:
            warn(f"{self.path}:{row.line}: this row holds no number, so it is left out.")
        return False

    def _check_width(self, row: Row) -> None:
        for index, cell in enumerate(row.cells):
            if cell and index > self.time_index and not self.header.cell(index):
                remedy = "Put quotes around numbers that contain commas, or add a heading."
                count = sum(map(bool, self.header.cells))
                self._fault(row, f"`{cell[:30]}` is under none of the {count} headings. {remedy}")
                return

    def _column_names(self) -> dict[int, str]:
        """For each column that counts, its key under `columns` or else its state."""
        declared = self.declared
        names: dict[int, str] = {}
        seen: set[str] = set()
        for index, heading in enumerate(self.header.cells):
            if index == self.time_index or not heading:
                continue
            found = matching(heading, dict.fromkeys([*declared, *self.states]))
            if not found and not any(starts_as_number(r.cell(index)) for r in self.rows):
                continue  # remarks
            if not found:
                remedy = suggest(heading, [*declared, *self.states])
                message = f"the column `{heading[:40]}` is no state. {remedy}"
                self._fault(self.header, f"{message} Or describe it under `columns`.")
            elif len(found) > 1:
                options = " or ".join(f"`{name}`" for name in found)
                self._fault(self.header, f"`{heading}` is ambiguous. Write {options} exactly.")
            elif found[0] in seen:
                self._fault(self.header, f"two columns read as `{found[0]}`. Rename one.")
            elif not declared.get(found[0]):
                names[index] = found[0]
            seen.update(found)
        for name in declared:
            if name not in seen and not declared[name]:
                self._fault(self.header, f"`columns` lists `{name}`, which is no heading here.")
        return names

    def _number(self, row: Row, index: int, places: int | None = None) -> PrintedNumber | None:
        cell = row.cell(index)
        if is_blank(cell):
            return None
        try:
            number = read_cell(cell, self.mark)
            return number if places is None else with_decimals(number, places)
        except InputError as error:
            self._fault(row, f"in column `{self.header.cells[index]}`: {error}")
            return None

    def _time(self, row: Row) -> PrintedNumber | None:
        time = self._number(row, self.time_index)
        if is_blank(row.cell(self.time_index)):
            self._fault(row, "this row has no time. Give it one, or the word Average.")
        elif time and time.value < 0:
            self._fault(row, f"t = {time.text} is before the start. Count time from 0.")
        return time

    def _check_trailing_zeros(
        self, index: int, rows: list[Row], cells: tuple[PrintedNumber | None, ...]
    ) -> None:
        bare = [
            (row, number)
            for row, number in zip(rows, cells, strict=True)
            if number and isinstance(row.cell(index), Unformatted)
        ]
        if len({number.unit for _, number in bare}) > 1:
            row, number = max(bare, key=lambda pair: pair[1].unit)
            self._fault(
                row,
                f"in column `{self.header.cells[index]}`: the workbook may have dropped trailing "
                f"zeros from `{number.text}`, so the printed precision is ambiguous. Give the "
                "cells a number format, store them as text, or set `decimals` for the table.",
            )
