"""Sort a table's rows into blocks of numbers, each under its own headings, and the text around."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path

from epirepro.errors import InputError, warn
from epirepro.paper.cells import is_blank, starts_as_number
from epirepro.paper.grid import Row
from epirepro.paper.headings import matching
from epirepro.paper.units import says_nothing, time_unit_in, unit_in

AVERAGE = re.compile(r"average|avg|mean", re.IGNORECASE)

TimeIndex = Callable[[list[str]], int | None]


@dataclass
class Block:
    header: Row
    time_index: int
    units: Row | None = None
    rows: list[Row] = field(default_factory=list)

    def is_average(self, row: Row) -> bool:
        return bool(AVERAGE.match(row.cell(self.time_index)))


class Layout:
    """`names` are what a heading may mean. `time_index` finds the time in a row of headings."""

    def __init__(
        self, path: Path, rows: list[Row], start: int, names: Collection[str], time_index: TimeIndex
    ) -> None:
        self._path, self._names, self._time_index = path, names, time_index
        # A row of units such as `days, thousands` looks like headings too.
        above = rows[start - 1] if start else None
        if above and not self._named(rows[start]) and time_index(above.cells) is not None:
            start -= bool(self._named(above))
        self.prose = rows[:start]  # titles and footnotes
        for row in self.prose:
            if sum(map(starts_as_number, row.cells)) > 1:
                self._warn(row, "this row is above the headings, so it is left out.")
        self.blocks = [Block(rows[start], time_index(rows[start].cells) or 0)]
        self._labels: list[Row] = []  # lone cells since the last row of numbers
        for row in rows[start + 1 :]:
            self._place(row, self.blocks[-1])
        for row in self._labels:
            if re.search(r"[0-9][.,][0-9]", "".join(row.cells)):
                self._warn(row, "this row is taken for a footnote, so it is left out.")
        first = self.blocks[0]
        if len(self.blocks) > 1 and not self.blocks[-1].rows:
            last = self.blocks[-1].header
            self.prose += filter(None, [self.blocks[-1].units])
            if last.cells != first.header.cells:
                self._warn(last, "no number follows this row, so it is left out.")
        self.blocks = [block for block in self.blocks if block.rows] or [first]

    def _warn(self, row: Row, message: str) -> None:
        warn(f"{self._path}:{row.line}: {message}")

    def _named(self, row: Row) -> list[str]:
        return [cell for cell in row.cells if cell and matching(cell, self._names)]

    def _place(self, row: Row, block: Block) -> None:
        time = row.cell(block.time_index)
        filled = [cell for cell in row.cells if not is_blank(cell.strip("-:"))]
        numbers = [cell for cell in row.cells if starts_as_number(cell)]
        if numbers and (starts_as_number(time) or block.is_average(row)):
            self._add(row, block)
        elif row.cells == block.header.cells:
            self._begin(Block(row, block.time_index, block.units))
        elif (index := self._time_index(row.cells)) is not None and self._named(row):
            self._begin(Block(row, index))
        elif self._holds_units(row, filled, time):
            if block.rows:
                self._begin(Block(block.header, block.time_index))
            self.blocks[-1].units = row
        elif numbers:
            self._add(row, block)
        elif block.rows and index is not None:
            self._begin(Block(row, index))
        elif block.rows and set(self._named(row)) - {time}:
            self._begin(Block(self._with_time_heading(row, block), block.time_index))
        elif len(filled) > 1:
            self._warn(row, "this row holds no number, so it is left out.")
            self.prose.append(row)
        elif filled:
            self._labels.append(row)
            self.prose.append(row)

    def _with_time_heading(self, row: Row, block: Block) -> Row:
        """New headings that name no time keep the one above."""
        index = block.time_index
        if time := row.cell(index):
            self._warn(row, f"`{time[:40]}` is taken to head the times of the rows below.")
        cells = row.cells + [""] * (index + 1 - len(row.cells))
        cells[index] = time or block.header.cell(index)
        return Row(row.line, cells)

    def _holds_units(self, row: Row, filled: list[str], time: str) -> bool:
        if filled == [time] and not (time_unit_in(time) and len(time.split()) == 1):
            return False  # a note on the whole table
        return bool(filled) and all(map(_is_unit, filled)) and not self._named(row)

    def _begin(self, block: Block) -> None:
        self.blocks.append(block)
        self._labels = []  # they were its title

    def _add(self, row: Row, block: Block) -> None:
        for label in self._labels:
            text = "".join(label.cells)
            if block.rows and (named := self._named(label)):
                raise InputError(
                    f"{self._path}:{label.line}: it is ambiguous which columns below are "
                    f"`{named[0]}`. Give these rows a full row of headings, or a file of their own."
                )
            self._warn(label, f"`{text[:40]}` is left out. The rows below keep the headings above.")
        self._labels = []
        first, heading = self.blocks[0], block.header.cell(block.time_index)
        if (
            not block.rows
            and heading in self._names
            and heading != first.header.cell(first.time_index)
        ):
            raise InputError(
                f"{self._path}:{block.header.line}: these headings have no time. Add its column."
            )
        time = row.cell(block.time_index)
        if block.is_average(row) and re.search(r"squar|rms|geom|[0-9]", time, re.IGNORECASE):
            self._warn(row, f"`{time[:40]}` is read as the plain mean of the rows.")
        if sum(not is_blank(cell) for cell in row.cells) == 1 and starts_as_number(time):
            self._warn(row, "this row has a time but no value, so none of it is judged.")
        block.rows.append(row)


def _is_unit(cell: str) -> bool:
    """`(days)` and `×10³` are units, while `1000` and `5%` are values."""
    if re.fullmatch(r"[-+−]?[0-9.,\s]+(?:[eE][-+]?[0-9]+|[×x*·].*)?\s?%?", cell) and cell != "000":
        return False
    is_short = len(cell.split()) <= 3
    return is_short and bool(unit_in(cell, 0) or time_unit_in(cell) or says_nothing(cell))
